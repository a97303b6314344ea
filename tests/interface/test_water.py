"""`water` and its command, from files to files."""

import json
import pickle
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas
import pyproj
import pytest
import shapely
import xarray

import geopursuit as gp
from geopursuit import _core
from geopursuit._files.grids.storage import opened_storage
from monthly_files import (
    LAKE,
    calendar_months,
    gsm_text,
    lake_level,
    load,
    middle,
    write_month,
    write_notes,
    year_of,
)
from samples import rows_of

PERIODS = calendar_months(2004, 38)
LEVELS = lake_level(np.array([year_of(period) for period in PERIODS]))
LEVELS -= LEVELS[:36].mean()


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    """Learnt from 36 months. Two more lie in another folder."""
    root, signal = tmp_path_factory.mktemp("water"), load()
    files = [
        write_month(root / ("months" if index < 36 else "new"), period, signal=signal)
        for index, period in enumerate(PERIODS)
    ]
    notes = write_notes(root, PERIODS)
    np.savetxt(root / "lake.txt", LAKE)
    result = gp.water(root / "months", baseline="all", basins=[root / "lake.txt"], **notes)
    result.save_learnt(root / "learnt.json")
    flags = " ".join(f"--{name.replace('_', '-')} {path}" for name, path in notes.items())
    return SimpleNamespace(root=root, files=files, notes=notes, result=result, flags=flags)


def test_the_result_holds_the_lake(series):
    result, lake = series.result, series.result.basins["lake"]
    assert (result.periods, result.warnings) == (tuple(PERIODS[:36]), ())
    assert result.months[5].epoch == middle(PERIODS[5])
    np.testing.assert_allclose(lake["water_height"], LEVELS[:36], atol=0.02)
    assert result.months[5].mean_over(LAKE, "water_height") == pytest.approx(LEVELS[5], abs=0.02)
    assert lake["water_height_trend"] == pytest.approx(0.05, abs=0.01)
    outline = shapely.Polygon(LAKE).segmentize(0.1)
    area = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(outline)[0]
    np.testing.assert_allclose(lake["gigatonnes"], lake["water_height"] * area / 1e9, rtol=1e-5)


def test_the_maps_are_given_at_any_places(series):
    result = series.result
    assert result.at([-60, -61], [[-5], [-6], [-7]]).shape == (36, 3, 2)
    assert result.at(-60, -5, "annual_amplitude") > 0.2 > result.at(100, 40, "annual_amplitude")
    with pytest.raises(ValueError, match="have the maps water_height, "):
        result.at(0, 0, "height")
    with pytest.raises(ValueError, match="latitude"):
        result.at(0, 91)


def test_displacement_follows_farrell_for_one_harmonic():
    """PREM has h = -1.4224 at degree 10, and the Earth a mean density of 5496 at this radius."""
    cilm = np.zeros((2, 11, 11))
    cilm[0, 10, 0] = 1e-10
    field = gp.Harmonics(cilm, disturbing=True)
    water, rise = (
        field.predict((0.0, 80.0, field.radius), name)
        for name in ("water_height", "vertical_displacement")
    )
    assert rise / water == pytest.approx(3 * 1000 / 5495 * -1.4224 / 21, rel=1e-3)


def test_gad_is_added_at_sea_alone(series, tmp_path):
    pressure = np.zeros((2, 21, 21))
    for index, period in enumerate(PERIODS[:36]):
        pressure[0, 0, 0] = 1e-9 * (3 + (-1) ** index)
        name, text = gsm_text(period, pressure, product="GAD")
        (tmp_path / name).write_text(text)
    write_month(tmp_path, PERIODS[-1])
    with pytest.warns(UserWarning, match="GAD of UTCSR, release 6 has no such month"):
        restored = gp.water(series.files, gad=tmp_path, baseline="all", **series.notes)
    plain, places = series.result, ([-140, -60], [0, -5])
    height = 1e-9 * 5.9722e24 / 1000 / (4 * np.pi * 6378136.3**2)
    added = (restored.at(*places) - plain.at(*places))[0]
    assert added == pytest.approx([height, 0], rel=1e-3, abs=1e-9)
    np.testing.assert_allclose(restored.ocean["water_height"], plain.ocean["water_height"])
    with pytest.raises(ValueError, match="and not GAD"):
        gp.water(series.files, gad=[gp.read_harmonics(series.files[0])], **series.notes)
    with pytest.raises(ValueError, match="cannot go with learnt"):
        gp.water(series.files[-1], gad=tmp_path, learnt=plain, **series.notes)


def soil_model(levels):
    """As GLDAS has it: in kg m-2, stamped with the first of each month, and empty at sea."""
    east, north = np.arange(-179, 180, 2.0), np.arange(-89, 90, 2.0)
    cilm = load()
    cilm[0, 2:4, 0] = 0  # The notes replace these in the months.
    field = gp.Harmonics(cilm, disturbing=True)
    pattern = 1000 * field.predict((east, north[:, None], field.radius), "water_height")
    pattern[-1] = np.nan
    grids = ("time", "lat", "lon"), 500 + levels[:, None, None] * pattern / 2, {"units": "kg m-2"}
    times = [start for start, _ in PERIODS[: len(levels)]]
    return xarray.Dataset(
        {"soil": grids, "snow": grids, "heat": (*grids[:2], {"units": "K"})},
        {"time": times, "lat": north, "lon": east},
    )


def test_a_hydrology_model_leaves_the_groundwater(series, tmp_path):
    years = np.array([year_of(period) for period in PERIODS[:36]])
    groundwater = 0.05 * (years - years.mean())
    soil_model(LEVELS[:36] - groundwater).to_netcdf(tmp_path / "model.nc")
    model = {"hydrology": tmp_path / "model.nc", "hydrology_variables": ["soil", "snow"]}
    around = [(-100, -40), (-20, -40), (-20, 30), (-100, 30)]
    pond = [(10, 10), (10.02, 10), (10, 10.02)]
    borders = {"lake": LAKE, "around": around, "pond": pond}
    outlines = {"basins": {"lake": LAKE}, "borders": borders}
    with pytest.warns(UserWarning, match="no such month|the borders .*pond"):
        result = gp.water(series.files[:37], baseline="all", **model, **outlines, **series.notes)
    np.testing.assert_allclose(result.basins["lake"]["water_height"], groundwater, atol=0.01)
    assert list(result.left_out.values()) == ["model.nc has no such month"]
    assert result.corrections["borders"] == "the coast, lake, around"
    assert {3, 5} <= set(json.loads(result._learnt.prior.text(""))["regions"][::2])
    sea, plain = result.ocean["water_height"], series.result.ocean["water_height"]
    assert np.std(sea - plain) < 0.2 * plain.std()
    with pytest.raises(ValueError, match="its own coast and borders"):
        gp.water(series.files[-1], learnt=result, coast=False, **series.notes)


@pytest.mark.parametrize(
    ("names", "cause"),
    [((), "several variables"), ("heat", "the unit of heat is 'K'"), ("ice", "no grid in time")],
)
def test_a_hydrology_model_is_not_guessed(series, tmp_path, names, cause):
    soil_model(LEVELS[:2]).to_netcdf(tmp_path / "model.nc")
    with pytest.raises(ValueError, match=cause):
        gp.water(series.root / "months", hydrology=tmp_path / "model.nc", hydrology_variables=names)


def stored_volumes(model, folder):
    model.to_netcdf(folder / "model.nc")
    with opened_storage(folder / "model.nc", ["soil"]) as storage:
        return storage.volumes([0, 1]).sum(axis=1)


def test_a_region_that_is_cut_out_across_the_seam_keeps_its_mass(tmp_path):
    model = soil_model(LEVELS[:2]).sel(lon=slice(-20, 50))
    parted = model.assign_coords(lon=model.lon % 360).sortby("lon")
    assert stored_volumes(parted, tmp_path) == pytest.approx(stored_volumes(model, tmp_path))


@pytest.mark.parametrize(
    ("where", "gap", "cause"), [(1, np.nan, "no values for 2004-02"), ((1, 5, 5), -9999, "a gap")]
)
def test_a_gap_in_a_hydrology_model_is_no_water(tmp_path, where, gap, cause):
    model = soil_model(LEVELS[:2])
    model.soil[where] = gap
    with pytest.raises(ValueError, match=cause):
        stored_volumes(model, tmp_path)


def test_a_notebook_shows_the_months_and_the_trend(series):
    shown, trend = series.result._repr_html_(), series.result.basins["lake"]["gigatonnes_trend"]
    assert "36, from 2004-01-01" in shown
    assert f"lake: {trend:.1f} ± " in shown


def test_what_was_learnt_serves_from_a_file_a_result_or_a_pickle(series):
    sources = series.root / "learnt.json", series.result, pickle.loads(pickle.dumps(series.result))
    new = [gp.water(series.files[-1], learnt=source, **series.notes) for source in sources]
    means = [result.months[0].mean_over(LAKE, "water_height") for result in new]
    assert means == pytest.approx([LEVELS[-1]] * 3, abs=0.02)
    assert np.ptp(means) < 1e-4
    assert (new[0].trend, new[0].corrections) == (None, series.result.corrections)


def test_what_was_learnt_refuses_months_that_are_prepared_otherwise(series, tmp_path):
    model = gp.Harmonics(np.full((2, 21, 21), 1e-13))
    for month, changes, cause in [
        (series.files[-1], {"degree_one": None}, "degree 1 from TN-13"),
        (series.files[-1], {"low_degrees": None}, "C20 and C30 from TN-14"),
        (series.files[-1], {"gia": model}, "the glacial model of GIA.txt"),
        (series.files[-1], {"baseline": "all"}, "its own baseline"),
        (write_month(tmp_path, PERIODS[0], centre="JPLEM"), {}, "only for CSR release 6"),
        (write_month(tmp_path, PERIODS[0], degree=10), {}, "needs degree 20"),
    ]:
        with pytest.raises(ValueError, match=cause):
            gp.water(month, learnt=series.result, **series.notes | changes)


def test_a_damaged_new_month_is_known_without_others_to_compare(series):
    month = gp.read_harmonics(series.files[-1])
    cilm = month.cilm.copy()
    cilm[0, 5, 3] += 1e-8
    damaged = replace(month, cilm=cilm)
    with pytest.raises(ValueError, match="it is damaged"):
        gp.water([damaged], learnt=series.result, **series.notes)
    with pytest.warns(UserWarning, match="it is damaged"):
        result = gp.water([series.files[-2], damaged], learnt=series.result, **series.notes)
    assert result.periods == (PERIODS[-2],)
    assert result.months[0].mean_over(LAKE, "water_height") == pytest.approx(LEVELS[-2], abs=0.02)


def test_the_command_writes_everything(series, command, tmp_path):
    (tmp_path / "gnss.csv").write_text("station,lon,lat\nNAUS,-60.06,-3.02\nBRAZ,-47.88,-15.95\n")
    printed = command(
        f"water {series.root}/months -o w.nc {series.flags} --basin {series.root}/lake.txt "
        "--spacing 5 --save-learnt learnt.json --coefficients fields --stations gnss.csv "
        "--progress --json"
    )
    summary = json.loads(printed.out)
    assert (summary["months"], summary["source"]) == (36, "CSR release 6, to degree 20")
    assert summary["basins"][0]["water_height_trend"] == pytest.approx(0.05, abs=0.01)
    assert "holds only 36 months" in summary["warnings"][0]
    assert "fitting" in printed.err
    written = {path.name for path in tmp_path.iterdir()}
    assert written == {"gnss.csv", summary["output"], *summary["other_outputs"]}
    assert {"w-trend.png", "w-annual-amplitude.png", "w-basin-lake.png", "w-trends.csv"} < written

    cube = xarray.load_dataset("w.nc")
    assert cube.water_height.dims == ("time", "latitude", "longitude")
    assert (cube.water_height.shape, cube.water_height.dtype) == ((36, 36, 72), np.float32)
    assert cube.time.values[1] == np.datetime64("2004-02-15T12")
    assert list(cube.time_bounds.values[1]) == list(map(np.datetime64, PERIODS[1]))
    assert cube.attrs["degree_one"] == "TN-13_GEOC_CSR_RL0602.txt"
    lake = cube.sel(longitude=slice(-75, -45), latitude=slice(-20, 10)).mean(["longitude"])
    assert float(lake.trend.mean()) == pytest.approx(0.05, abs=0.01)
    assert float(lake.annual_amplitude.mean()) == pytest.approx(0.2, abs=0.02)

    february = gp.read_harmonics("fields/water_20040201-20040229.gfc")
    assert february.epoch == middle(PERIODS[1])
    inland = cube.sel(latitude=-2.5, longitude=slice(-70, -55))
    heights = february.predict((inland.longitude, -2.5, february.radius), "water_height")
    # The coefficients blur the coast, which is a step of the lattice away.
    np.testing.assert_allclose(inland.water_height[1], heights, rtol=0.1)
    assert (cube.water_height_standard_deviation > 0).all()
    assert (cube.resolution > 5e5).all()

    stations = pandas.read_csv("w-displacement.csv")
    assert list(stations.columns) == ["station", "lon", "lat", "date", "vertical_displacement"]
    manaus = stations[stations.station == "NAUS"]
    assert manaus.date.iloc[1] == "2004-02-15"
    assert np.corrcoef(manaus.vertical_displacement, LEVELS[:36])[0, 1] < -0.99
    sea = pandas.read_csv("w-sea-level.csv")
    assert summary["sea_level"]["area"] == pytest.approx(3.6e14, rel=0.02)
    assert np.corrcoef(sea.water_height, LEVELS[:36])[0, 1] < -0.9

    rows = rows_of("w-basin-lake.csv")
    assert list(rows[1].values())[:3] == ["2004-02-15", "2004-02-01", "2004-03-01"]
    assert [float(row["water_height"]) for row in rows] == pytest.approx(LEVELS[:36], abs=0.02)
    assert all(float(row["gigatonnes_standard_deviation"]) > 0 for row in rows)


def test_a_new_month_loads_no_slow_library(series, tmp_path):
    line = (
        f"water {series.files[-1]} -o new.nc {series.flags} --learnt {series.root}/learnt.json "
        f"--basin {series.root}/lake.txt --json"
    )
    program = [sys.executable, "-X", "importtime", "-m", "geopursuit", *line.split()]
    done = subprocess.run(program, cwd=tmp_path, capture_output=True, text=True)
    assert json.loads(done.stdout)["basins"][0]["gigatonnes_trend"] is None
    assert [name for name in ("matplotlib", "xarray") if f" {name}\n" in done.stderr] == []
    cube = xarray.load_dataset(tmp_path / "new.nc")
    assert (cube.water_height.shape, "trend" in cube) == ((1, 360, 720), False)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{root}/new -o w.nc", "at least 36 months, but the series has 2"),
        ("{root}/months -o w.nc --memory-limit 1000", "memory"),
        ("{root}/months -o w.nc --learnt {root}/lake.txt", "lake.txt: "),
    ],
)
def test_a_refusal_writes_nothing(series, command, tmp_path, line, cause):
    assert cause in command(f"water {line.format(root=series.root)}", 2).err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o absent/w.nc", "No such file"),
        ("-o w.csv", "must end in .nc"),
        ("-o w.nc --save-learnt absent/learnt.json", "No such file"),
        ("-o w.nc --save-learnt w.nc", "one would destroy the other"),
        ("-o w.nc --save-learnt {root}/lake.txt --basin {root}/lake.txt", "is an input too"),
        ("-o w.nc --coefficients {root}/lake.txt", "no folder"),
        ("-o w.nc --spacing 0", "spacing is 0"),
        ("-o w.nc --baseline 2004", "start/end"),
        ("-o w.nc --basin {root}/lake.txt --basin {root}/lake.txt", "two basins are named lake"),
    ],
)
def test_mistakes_are_found_before_the_fit(series, command, monkeypatch, flags, cause):
    monkeypatch.delattr(_core, "fit_water")
    assert cause in command(f"water {series.root}/months {flags.format(root=series.root)}", 2).err


def test_the_cube_is_written_where_no_thread_can_start(series, monkeypatch, tmp_path):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    series.result.save(tmp_path / "usual.nc", spacing=30)
    with monkeypatch.context() as patch:
        patch.setattr("geopursuit._water.cube._VALUES_AT_ONCE", 1)
        patch.setattr("threading.Thread.start", refuse)
        series.result.save(tmp_path / "alone.nc", spacing=30)
    usual, alone = (xarray.load_dataset(tmp_path / name) for name in ("usual.nc", "alone.nc"))
    xarray.testing.assert_identical(alone, usual)


def test_ctrl_c_leaves_the_earlier_cube(series, command, monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("geopursuit._water.cube.maps_at", interrupt)
    (tmp_path / "w.nc").write_text("earlier")
    learnt = f"--learnt {series.root}/learnt.json"
    command(f"water {series.root}/new -o w.nc {series.flags} {learnt} --spacing 10", 130)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
