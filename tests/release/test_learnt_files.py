"""What a release learnt from a survey or from months gives the same estimates now."""

import json
from pathlib import Path

import pytest
import xarray

import geopursuit as gp
from release.interface import predictions

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/estimates.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, name):
    # The solvers stop at a tolerance, which rounding may move.
    return pytest.approx(json.loads((release / "estimates.json").read_text())[name], rel=1e-3)


@each_release
def test_the_error_bars_of_a_survey(release):
    model = gp.load_model(release / "survey.json.xz")
    bars = model.standard_deviation((10.5, [10.2, 10.8], 6.39e6), "gravity_anomaly")
    assert bars.tolist() == recorded(release, "survey")


@each_release
def test_what_the_models_of_collocation_predict(release):
    for name, quantities in json.loads((release / "predictions.json").read_text()).items():
        found = predictions(release / name)
        for quantity, then in quantities.items():
            assert found[quantity]["values"] == pytest.approx(then["values"], rel=1e-8), name
            assert found[quantity]["bars"] == pytest.approx(then["bars"], rel=1e-3), name


@pytest.mark.filterwarnings("ignore:.* not (restored|replaced|removed)")
@each_release
def test_a_new_month_of_water(release):
    (month,) = gp.water([release / "2007-01.gfc"], learnt=release / "learnt.json.xz").months
    assert month.mean_over(release / "basin.txt", "water_height") == recorded(release, "water")


@pytest.mark.filterwarnings("ignore:.* not (restored|replaced|removed)")
def test_a_pickled_result_that_has_only_fields_is_saved(tmp_path):
    release = Path(__file__).parent / "0.2.0"
    result = gp.water([release / "2007-01.gfc"], learnt=release / "learnt.json.xz")
    heights = result.at(5, 5)
    del vars(result)["ocean"], vars(result)["_mascons"]
    result.save(tmp_path / "water.nc", 10)
    assert xarray.load_dataset(tmp_path / "water.nc").water_height.sel(
        longitude=5, latitude=5
    ).values == pytest.approx(heights, abs=1e-5)


@pytest.mark.parametrize("grid", sorted(Path(__file__).parent.glob("*/lines.tif")))
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_geotiff_opens_where_it_was_written(grid):
    data = gp.read_observations(grid, height=305)
    model = gp.load_model(grid.with_suffix(".json.xz"))
    assert model.predict(data.coordinates, data.quantity) == pytest.approx(data.values, abs=0.2)
