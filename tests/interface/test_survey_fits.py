"""What the commands that fit say of a survey, and which method they take for it."""

import json
from pathlib import Path

import numpy as np
import pytest

import geopursuit as gp
from samples import rows_of
from surveys import Landscape

LAND = Landscape()
DATA = LAND.observe(LAND.scatter(200), 0.3)
SPOILT = 17


@pytest.fixture
def stations(tmp_path):
    """A row with a gap comes first, so that lines and rows differ."""
    table = np.c_[(*DATA.coordinates, DATA.values)]
    table[SPOILT, 3] += 300
    header = "lon,lat,r,gravity_disturbance\n20,-30,6375000,"
    (tmp_path / "days").mkdir()
    for name in ("stations.csv", "days/first.csv"):
        np.savetxt(tmp_path / name, table, delimiter=",", header=header, comments="")
    return table


def test_the_summary_names_the_method_the_noise_and_the_outliers(command, stations):
    line = "fit stations.csv -o model.json --outliers bad.csv --history steps.jsonl"
    summary = json.loads(command(f"{line} --json").out)
    (noise,) = summary["noise"]
    assert (summary["method"], noise["file"], noise["unit"]) == (
        "collocation",
        "stations.csv",
        "mGal",
    )
    worst, listed = summary["outliers"]["worst"][0], rows_of("bad.csv")
    assert (worst["line"], worst["longitude"]) == (SPOILT + 3, stations[SPOILT, 0])
    assert worst["error"] == pytest.approx(300, abs=30)
    assert (len(listed), listed[0]["line"]) == (summary["outliers"]["count"], str(SPOILT + 3))

    stages = [json.loads(step)["stage"] for step in Path("steps.jsonl").read_text().splitlines()]
    assert (stages[0], stages[-1]) == ("prior", "solver")
    command("plot steps.jsonl --kind convergence -o steps.svg")


def test_a_checkpoint_of_collocation_is_resumed_by_collocation(command, stations):
    line = "fit stations.csv -o model.json --checkpoint saved.json --resume --progress"
    assert "fitting" in command(line).err
    printed = command(line).out
    assert "collocation" in printed
    assert f"mGal in stations.csv, line {SPOILT + 3}, at longitude" in printed


@pytest.mark.parametrize("flag", ["--schedule constant", "--regularization auto", "--restart 100"])
def test_a_flag_of_a_pursuit_at_its_default_does_not_ask_for_one(command, stations, flag):
    assert "collocation" in command(f"fit stations.csv -o model.json {flag}").out


def test_series_many_fits_and_the_estimator_take_collocation(command, stations):
    for status in ("fitted", "skipped"):
        command("series days -o models --workers 1")
        (row,) = rows_of("models/series.csv")
        assert (row["status"], row["method"], row["noise_unit"]) == (status, "collocation", "mGal")
    estimator = gp.MatchingPursuit(DATA.quantity).fit(DATA.coordinates, DATA.values)
    assert estimator.result_.method == gp.fit_many([DATA])[0].method == "collocation"


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("-o new.json --history new.json", "--output and --history both name"),
        ("-o new.json --history a.csv --outliers days/../a.csv", "--history and --outliers both"),
        ("-o new.json --checkpoint a.json --outliers a.json", "--checkpoint and --outliers both"),
        ("-o new.json --outliers stations.csv", "is an input too"),
        ("-o new.json --initial days/first.csv --history days/first.csv", "is an input too"),
        ("-o days/first.csv --geoid days/first.csv", "is an input too"),
        ("-o days/first.csv --dictionary days/first.csv", "is an input too"),
        ("-o new.json --outliers a.csv --max-iterations 3", "needs the method collocation"),
        ("-o new.json --columns value=4 --columns value=4", "once for each of the 1 files"),
    ],
)
def test_outputs_that_clash_are_refused_before_the_fit(command, stations, flags, complaint):
    assert complaint in command(f"fit stations.csv {flags}", 2).err
    assert not Path("new.json").exists()


def test_the_earths_radii_are_doubted_on_mars(command, stations):
    assert "name the right 'body'" in command("info stations.csv --body mars").err


def test_predictions_state_their_body(command):
    gp.Model([gp.Kernel(0, 0, 0.5)], [1], 1738e3, gm=4.9028e12).save("moon.json")
    Path("points.csv").write_text("lon,lat,height\n1,2,5000\n")
    command("predict moon.json points.csv -o values.csv")
    assert gp.read_observations("values.csv").body.label == "moon"
