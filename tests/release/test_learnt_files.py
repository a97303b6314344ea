"""What a release learnt from a survey or from months gives the same estimates now."""

import json
from pathlib import Path

import pytest

import geopursuit as gp

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/estimates.json"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, name):
    # The solvers stop at a tolerance, which rounding may move.
    return pytest.approx(json.loads((release / "estimates.json").read_text())[name], rel=1e-3)


def test_the_error_bars_of_a_survey(release):
    model = gp.load_model(release / "survey.json.xz")
    bars = model.standard_deviation((10.5, [10.2, 10.8], 6.39e6), "gravity_anomaly")
    assert bars.tolist() == recorded(release, "survey")


@pytest.mark.filterwarnings("ignore:.* not (restored|replaced|removed)")
def test_a_new_month_of_water(release):
    (month,) = gp.water([release / "2007-01.gfc"], learnt=release / "learnt.json.xz").months
    assert month.mean_over(release / "basin.txt", "water_height") == recorded(release, "water")
