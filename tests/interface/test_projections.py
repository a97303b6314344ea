"""From a table in a map projection to grids, maps and tables in it, and basins from a GIS."""

import csv
import json
from dataclasses import replace

import boule
import numpy as np
import pyogrio.raw
import pyproj
import pytest
import rasterio
import shapely

import geopursuit as gp
from gis_files import write_features, write_raster
from surveys import GRAVITY

UTM = pyproj.Proj("EPSG:32632")


def field(east, north):
    return 10 * np.sin((east - 3e5) / 3e3) * np.cos((north - 5e6) / 4e3)


def positions(east, north, height=100.0):
    return boule.WGS84.geodetic_to_spherical((*UTM(east, north, inverse=True), 0 * east + height))


@pytest.fixture(scope="module")
def model():
    """Of lines 500 m apart, with rows each 100 m."""
    north, east = (each.ravel() for each in np.mgrid[5e6:5.004e6:9j, 3e5:3.05e5:51j])
    values = field(east, north) + np.random.default_rng(0).normal(0, 0.1, east.size)
    return gp.fit(
        gp.Observations(positions(east, north), values, quantity=GRAVITY, line=north, crs=32632)
    ).model


@pytest.fixture
def saved(model, command, tmp_path):
    """Runs a command in a folder that holds model.json."""
    model.save(tmp_path / "model.json")
    return command


def test_a_geotiff_lies_where_gdal_says_and_is_empty_where_the_data_say_nothing(saved):
    saved("export model.json -o a.tif --spacing 300 --region 300000/330100/5000000/5004000")
    with rasterio.open("a.tif") as file:
        assert (file.crs.to_epsg(), file.res, file.units) == (32632, (300, 300), ("mGal", "mGal"))
        (near, near_bar), (far, far_bar) = file.sample([(302400, 5001800), (329400, 5001800)])
    assert near == pytest.approx(field(302400, 5001800), abs=0.2)
    assert np.isnan(far)
    assert far_bar > 10 * near_bar


@pytest.mark.parametrize("name", ["a.nc", "a.csv", "a.tif"])
def test_a_projected_grid_reads_back(saved, model, name):
    saved(f"export model.json -o {name} --spacing 1000 --height 300")
    data = gp.read_observations(name, height=300 if name == "a.tif" else None)
    assert data.values == pytest.approx(model.predict(data.coordinates, GRAVITY), abs=1e-3)


@pytest.mark.parametrize("crs", [None, "EPSG:4326"])
def test_a_spacing_is_kept_exactly(model, crs):
    spacing = 0.007 if crs else 700
    region = (6.45, 6.5, 45.13, 45.16) if crs else None
    grid = model.grid(spacing, GRAVITY, region=region, surface="ground", crs=crs)
    for axis in grid.dims:
        assert np.diff(grid[axis]) == pytest.approx(spacing, rel=1e-9)


def test_degrees_are_not_taken_for_metres(saved):
    assert "give the crs EPSG:4326" in saved("export model.json -o a.tif --region 6/7/45/46", 2).err


def test_a_map_keeps_its_colours_between_lines_and_fades_far_from_them(model):
    grid = model.grid(250, GRAVITY, region=(3e5, 3.3e5, 5e6, 5.004e6), surface="ground")
    axes = gp.plot.field(grid, model=model)
    veil = axes.collections[1].get_array()[..., 3]
    assert veil[:, :20].max() == 0
    assert veil[:, -1].min() > 0.8
    assert axes.get_xlim() == (3e5, 3.3e5)


@pytest.mark.parametrize("pole", ["north", "south"])
def test_a_global_grid_from_above_a_pole(pole):
    axes = gp.plot.field(gp.Model([gp.Harmonic(3, 1)], [1.0]).grid(5), pole=pole)
    assert axes.get_xlim() == axes.get_ylim() == pytest.approx((-42, 42))


@pytest.mark.filterwarnings("ignore:.*a value is missing")
def test_predict_returns_the_user_s_rows_with_text_that_stays_text(saved, tmp_path):
    rows = ["=A1;302000;5002000;-0,5;007", "B 2;;5002000;100;x", "-C;303000;5001000;100;"]
    (tmp_path / "p.csv").write_text("\n".join([f"station;x;y;z;{GRAVITY}", *rows, ""]))
    header, first, second, third = csv.reader(saved("predict model.json p.csv").out.splitlines())
    assert header == ["station", "x", "y", "z", f"given_{GRAVITY}", GRAVITY]
    assert first[:5] == ["'=A1", "302000", "5002000", "-0.5", "007"]
    assert second == ["B 2", "", "5002000", "100", "x", ""]
    assert (third[0], float(third[5])) == ("'-C", pytest.approx(field(303000, 5001000), abs=0.2))


def test_components_are_turned_between_the_grid_s_north_and_the_true_one(command):
    """Finite differences along the grid's axes, 2.5 degrees off the true ones."""
    truth = gp.Model([gp.Kernel(5.5, 44.97, 0.9975), gp.Kernel(5.6, 44.9, 0.9976)], [1e-4, -1e-4])
    east, north = np.random.default_rng(0).uniform(
        [[2.1e5], [4.99e6]], [[2.4e5], [5.02e6]], (2, 200)
    )

    def at(across, upward):
        return truth.predict(positions(east + 20 * across, north + 20 * upward)) * 1e9 / 20**2

    measured = {
        "gradient_uv": (at(0, 1) + at(0, -1) - at(1, 0) - at(-1, 0)) / 2,
        "gradient_north_east": (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4,
    }
    points = positions(east, north)
    sets = [
        gp.Observations(points, values, None, name, crs=32632, north="grid")
        for name, values in measured.items()
    ]
    model = gp.fit(sets).model
    for name, values in measured.items():
        true = truth.predict(points, name)
        assert np.std(model.predict(points, name) - true) < 0.2 * np.std(values - true)
    dots = gp.plot.residuals(truth, sets[0]).collections[0].get_array()
    assert np.std(dots) < 0.01 * np.std(sets[0].values)
    truth.save("truth.json")
    np.savetxt("p.txt", np.c_[east, north], header="easting northing")
    line = "predict truth.json p.txt --height 100 --crs EPSG:32632 --north grid --quantity"
    measured["gradient_north_north"] = at(0, 1) + at(0, -1) - 2 * at(0, 0)
    for name, values in measured.items():
        written = np.loadtxt(command(f"{line} {name}").out.splitlines()[1:], delimiter=",")
        assert np.std(written[:, -1] - values) < 0.01 * np.std(values)
    with pytest.raises(ValueError, match="only with a gradient_north_east at the same points"):
        gp.fit([sets[0], replace(sets[1], north="true")])


LAKE = gp.Model([gp.Kernel(9, 46, 0.9)], [1.0])


@pytest.mark.parametrize("ending", ["shp", "gpkg", "geojson", "kml"])
def test_each_feature_gets_a_mean_and_mean_over_says_that_it_joins_them(command, tmp_path, ending):
    boxes = [shapely.box(4e5, 5e6, 5e5, 5.1e6), shapely.box(6e5, 5e6, 7e5, 5.2e6)]
    path = write_features(tmp_path / f"a.{ending}", boxes, "EPSG:32632", Name=["../west", "east"])
    LAKE.save("model.json")
    basins = json.loads(command(f"info model.json --basins a.{ending} --json").out)["basins"]
    assert [each["name"] for each in basins] == ["../west", "east"]
    areas, means = ([each[key] for each in basins] for key in ("area", "mean"))
    assert areas == pytest.approx([1e10, 2e10], rel=1e-3)
    with pytest.warns(UserWarning, match="2 features are joined"):
        assert LAKE.mean_over(path) == pytest.approx(np.average(means, weights=areas), rel=1e-4)


@pytest.mark.parametrize("kind", ["tif", "xyz"])
def test_a_mask_is_a_basin_and_numbers_make_several(tmp_path, kind):
    marks = np.zeros((6, 8))
    marks[1:3, 2:5], marks[4, 6] = 7, 12
    path = write_raster(tmp_path / "mask", marks, (5, 50), 1, "EPSG:4326")
    if kind == "xyz":
        north, east = np.mgrid[49.5:44:-1, 5.5:13]
        np.savetxt(path, np.c_[east.ravel(), north.ravel(), marks.ravel()])
    outlines = gp.read_outlines(path)
    assert list(outlines) == ["7", "12"]
    box = [(7, 47), (10, 47), (10, 49), (7, 49)]
    assert LAKE.mean_over(outlines["7"]) == pytest.approx(LAKE.mean_over(box), rel=1e-9)


@pytest.mark.parametrize(("name", "count"), [("river", 405), ("greenland", 253)])
def test_the_areas_of_real_basins_agree_with_pyproj(data_folder, name, count):
    path = data_folder / f"geography/{name}_basins.zip"
    facts, _, encoded, _ = pyogrio.raw.read(path)
    unproject = pyproj.Transformer.from_crs(facts["crs"], 4326, always_xy=True).transform
    shapes = shapely.segmentize(shapely.from_wkb(encoded), 0.1 if name == "river" else 1e4)
    shapes = shapely.orient_polygons(shapely.transform(shapes, unproject, interleaved=False))
    expected = [pyproj.Geod(ellps="WGS84").geometry_area_perimeter(each)[0] for each in shapes]
    outlines = gp.read_outlines(path).values()
    assert len(outlines) == count
    ellipsoid = LAKE._body.ellipsoid
    assert [each.area_on(ellipsoid) for each in outlines] == pytest.approx(expected, rel=1e-3)
