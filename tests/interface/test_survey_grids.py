"""Grids, error bars and maps of a survey's model."""

import json
from functools import cache
from pathlib import Path

import boule
import numpy as np
import pytest
import xarray
from matplotlib.figure import Figure

import geopursuit as gp
from geopursuit import plot
from samples import SOURCES, earth
from surveys import GRAVITY, Landscape, cartesian, rms

SMALL = "--region 19.6/20.4/-30.6/-29.8 --spacing 0.2"


@cache
def survey(**where):
    land = Landscape(shallowest=0.1, **where)
    data = land.observe(land.scatter(250), 0.1)
    return land, data, gp.fit(data).model


@pytest.fixture
def model(tmp_path, monkeypatch):
    """Saved, and with atoms that fail the test if anything asks for them."""
    survey()[2].save(tmp_path / "model.json")
    monkeypatch.setattr(gp.Model, "atoms", property(lambda _: pytest.fail("atoms were made")))
    return survey()[2]


def nodes_of(grid):
    axes = (
        grid[name].broadcast_like(grid).values.ravel()
        for name in ("longitude", "latitude", "height")
    )
    return boule.WGS84.geodetic_to_spherical(tuple(axes))


def level(height, name="z"):
    axes = {"lat": np.linspace(-28, -32, 9), "lon": np.linspace(18, 22, 9)}
    return xarray.DataArray(np.full((9, 9), float(height)), axes, name=name)


@pytest.mark.parametrize(
    ("where", "west", "east"),
    [
        ({}, 18.9, 21.1),
        ({"longitude": 180, "latitude": 60}, 178, 182),
        ({"latitude": -89.8}, -180, 180),
    ],
)
def test_the_default_grid_frames_the_stations_on_their_ground(where, west, east):
    land, data, model = survey(**where)
    grid = model.grid(quantity=GRAVITY, surface="ground")
    assert grid.longitude.values[[0, -1]] == pytest.approx([west, east], abs=0.15)
    longitude, latitude, height = boule.WGS84.spherical_to_geodetic(data.coordinates)
    places = {"longitude": ("row", (longitude - west) % 360 + west), "latitude": ("row", latitude)}
    assert rms(grid.height.interp(places).values - height) < 0.3 * height.std()
    truth = land.truth(data.coordinates)
    assert rms(grid.interp(places).values - truth) < 0.05 * truth.std()


def test_steep_ground_is_lifted_clear_of_the_atoms():
    land = Landscape(width=3e3, relief=0)
    east, north = land.random.uniform(-0.5, 0.5, (2, 600))
    cliff = land.at(east, north, np.where(np.abs(east) < 0.12, 1000, 0))
    model = gp.fit(land.observe(cliff, 0.1)).model
    grid = model.grid(0.001, GRAVITY, surface="ground")
    assert " m above the smoothed ground" in grid.evaluated_on
    assert np.isfinite(grid).all()


def test_flight_lines_are_gridded_at_their_height(command):
    land = Landscape(shallowest=0.1, relief=0, elevation=5000)
    east, north = np.meshgrid(np.linspace(-0.4, 0.4, 4), np.linspace(-0.4, 0.4, 100))
    with pytest.warns(UserWarning, match="airborne"):
        model = gp.fit(land.observe(land.at(east.ravel(), north.ravel()), 0.1)).model
    model.save("air.json")
    assert "5000 m above WGS84" in command(f"export air.json -o air.csv {SMALL}").out
    with pytest.raises(ValueError, match="no stations on the ground"):
        model.grid(surface="ground")


def test_error_bars_go_beside_the_values(command, model):
    summary = json.loads(
        command(f"export model.json -o grid.nc {SMALL} --standard-deviation --json").out
    )
    assert (summary["quantity"], summary["spacing"]) == (GRAVITY, pytest.approx([0.2, 0.2]))
    assert summary["evaluated_on"].startswith("the smoothed ground")
    with xarray.open_dataset("grid.nc") as file:
        grid = file[GRAVITY].load()
        bars = file[grid.ancillary_variables].load()
    assert (bars.units, grid.height.standard_name) == ("mGal", "height_above_reference_ellipsoid")
    assert np.allclose(grid.values.ravel(), model.predict(nodes_of(grid), GRAVITY))
    assert np.allclose(bars.values.ravel(), model.standard_deviation(nodes_of(grid), GRAVITY))

    command(f"export model.json -o grid.csv {SMALL} --standard-deviation")
    command("predict model.json grid.csv -o values.csv --standard-deviation")
    for name in ("grid.nc", "grid.csv", "values.csv"):
        assert np.allclose(gp.read_observations(name).values, grid.values.ravel())
    for name in ("grid.csv", "values.csv"):
        assert np.allclose(gp.read_observations(name).sigma, bars.values.ravel())


@pytest.mark.parametrize(
    ("flags", "height", "shape"),
    [
        (f"--height 2000 {SMALL}", 2000, (5, 5)),
        (f"--height 2000 --geoid geoid.nc {SMALL}", 2030, (5, 5)),
        ("--surface ground.nc", 1800, (4, 5)),
        ("--surface ground.nc --geoid geoid.nc --spacing 0.25", 1830, (7, 9)),
        ("--surface floor.nc --geoid geoid.nc", 30, (4, 5)),
    ],
)
def test_the_surface_of_a_grid(command, model, flags, height, shape):
    for name, each in {"geoid": 30, "ground": 1800, "floor": -4000}.items():
        level(each).to_netcdf(f"{name}.nc")
    command(f"export model.json -o grid.nc {flags}")
    with xarray.open_dataset("grid.nc") as file:
        grid = file[GRAVITY].load()
    assert grid.shape == shape
    assert np.allclose(grid.height, height)
    assert np.allclose(grid.values.ravel(), model.predict(nodes_of(grid), GRAVITY))


def test_a_surface_in_python_keeps_its_nodes_and_gaps():
    surface = level(3000).where(level(0).lon > 18)
    grid = earth(6).grid(surface=surface)
    plain = earth(6).grid(0.5, region=(18, 22, -32, -28), height=3000, ellipsoid=True)
    assert np.allclose(grid, plain.where(plain.longitude > 18), equal_nan=True)
    with pytest.warns(UserWarning, match="count from sea level"):
        SOURCES.grid(surface=level(3000, "elevation"))
    with pytest.raises(ValueError, match="covers longitudes 18 to 22"):
        SOURCES.grid(surface=surface, region=(10, 20, -31, -29))


def test_height_anomalies_and_deflections_by_remove_and_restore(command):
    _, data, residual = survey()
    field = earth(20)
    field.save("field.gfc")
    table = np.c_[(*data.coordinates, data.values + field.predict(data.coordinates, GRAVITY))]
    np.savetxt("stations.csv", table, header=f"lon lat r {GRAVITY}", comments="")
    command("fit stations.csv -o model.json --reference field.gfc")
    for quantity, unit, name in (
        ("geoid_height", "m", "height anomaly"),
        ("deflection_east", "arc_second", "east deflection of the vertical"),
    ):
        line = f"export model.json -o grid.nc {SMALL} --quantity {quantity}"
        assert "lacks the long wavelengths" in command(line).err
        assert not command(f"{line} --restore").err
        with xarray.open_dataset("grid.nc") as file:
            grid = file[quantity].load()
        expected = sum(each.predict(nodes_of(grid), quantity) for each in (field, residual))
        assert (grid.units, grid.long_name) == (unit, name)
        assert grid.values.ravel() == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("export plain.json -o a.nc --standard-deviation", "'collocation' gives them"),
        (f"export model.json -o a.nc {SMALL} --height -20000", "Give a higher --height"),
        ("export model.json -o a.nc --geoid ground.nc", "--surface or a --height"),
        ("export model.json -o a.nc --surface ground.nc --height 0", "either --surface or"),
        ("export model.json -o a.nc --surface ground.nc --region 0/5/0/5", "fewer than two rows"),
        ("export model.json -o ground.nc --surface ground.nc", "is an input too"),
    ],
)
def test_grids_that_cannot_be_made(command, model, line, complaint):
    SOURCES.save("plain.json")
    level(1800).to_netcdf("ground.nc")
    assert complaint in command(line, 2).err


def test_info_and_pictures_need_no_atoms(command, model):
    summary = json.loads(command("info model.json --json").out)
    assert (summary["error_bars"], summary["stations"][0]["count"]) == (True, 250)
    assert summary["region"] == pytest.approx([18.9, 21.1, -31.1, -29.2], abs=0.15)
    assert (
        "_standard_deviation"
        in command(f"plot model.json -o a.png {SMALL} --standard-deviation").out
    )
    assert Path("a.png").stat().st_size
    axes = plot.atoms(model, axes=Figure().add_subplot())
    assert list(axes.get_xlim()) == summary["region"][:2]
    assert len(axes.collections[0].get_offsets()) == len(model)


@pytest.mark.parametrize(
    ("where", "region"),
    [
        ({"longitude": 180, "latitude": 60}, (174, -174, 57, 63)),
        ({"latitude": -89.8}, (-180, 180, -90, -87)),
    ],
)
def test_a_map_shows_the_stations_and_fades_far_from_them(where, region):
    _, data, model = survey(**where)
    grid = model.grid((0.2, 2), GRAVITY, region=region, height=2000, ellipsoid=True)
    _, veil, stations = plot.field(grid, model=model, axes=Figure().add_subplot()).collections
    assert len(stations.get_offsets()) == len(data)
    apart = cartesian(nodes_of(grid))[:, None] - cartesian(data.coordinates)
    distance, grey = np.linalg.norm(apart, axis=-1).min(axis=1), veil.get_array()[..., 3].ravel()
    assert grey[distance < 15e3].max() < 0.05
    assert grey[distance > 100e3].min() > 0.8
