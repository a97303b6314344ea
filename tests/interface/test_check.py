import json

import boule
import numpy as np
import pandas
import pytest
from scipy.spatial.distance import pdist

import geopursuit as gp
from geopursuit._validation import blocks_of
from oracles import level_field
from samples import earth, scattered, track
from surveys import Landscape, cartesian

QUANTITY = "gravity_disturbance"


def write(name, points, **columns):
    places = dict(zip(("longitude", "latitude", "radius"), points, strict=True))
    pandas.DataFrame(places | columns).to_csv(name, index=False)


def write_survey(name="stations.csv", count=300, sigma=1.0, level=0, **columns):
    land = Landscape()
    points = land.scatter(count)
    values = land.responses(points, QUANTITY) @ land.strengths + level
    write(name, points, **columns, **{QUANTITY: land.random.normal(values, sigma)})


def check(command, line):
    return json.loads(command(f"check {line} --json").out)


def test_each_row_is_predicted_by_a_fit_without_its_fold(command):
    write_survey()
    summary = check(command, "stations.csv --folds 3 -o errors.csv")
    rows, data = pandas.read_csv("errors.csv"), gp.read_observations("stations.csv")
    points, is_hidden = np.array(data.coordinates), (rows["fold"] == 2).to_numpy()
    result = gp.fit(gp.Observations(points[:, ~is_hidden], data.values[~is_hidden], None, QUANTITY))
    errors = result.model.predict(points[:, is_hidden], QUANTITY) - data.values[is_hidden]
    bars = result.model.standard_deviation(points[:, is_hidden], QUANTITY)
    assert rows["fold"].value_counts().tolist() == [100] * 3
    assert rows["line"].tolist() == list(range(2, 302))
    assert rows["error"][is_hidden].tolist() == pytest.approx(errors)
    assert rows["standard_deviation"][is_hidden].tolist() == pytest.approx(
        np.hypot(bars, result.noise[0])
    )
    assert summary["rms"] == pytest.approx(np.sqrt(np.mean(rows["error"] ** 2)))
    assert 0.88 < summary["within_95_bars"] < 0.99


def test_blocks_are_harder_than_rows(command):
    write_survey()
    rows, blocks = (
        check(command, f"stations.csv {flags}") for flags in ("", "--hide blocks --block-size 5e4")
    )
    assert blocks["rms"] > 1.2 * rows["rms"]
    assert blocks["expected_rms"] > 1.2 * rows["expected_rms"]


@pytest.mark.parametrize("place", [{}, {"latitude": 90}, {"longitude": 180}, {"longitude": 0}])
def test_blocks_have_their_size_anywhere(place):
    points = Landscape(**place).scatter(3000)
    blocks = blocks_of(gp.Observations(points, np.zeros(3000)), 2e4)
    widths = [pdist(cartesian(points)[blocks == each]).max(initial=0) for each in np.unique(blocks)]
    assert 1.8e4 < np.median(widths) < max(widths) < 4e4


def test_a_hidden_row_has_its_own_sigma_and_its_sets_offset(command):
    sigma = np.tile([0.5, 30], 50)
    write_survey("few.csv", 100, sigma, level=200, **{"sigma [mGal]": sigma})
    write_survey("many.csv", 600)
    summary = check(command, "few.csv many.csv --folds 2")
    assert abs(summary["mean"]) < 8
    assert min(summary["narrowest_bars_hold"], summary["widest_bars_hold"]) >= 0.8


def test_hidden_arcs_of_an_orbit_lose_their_offsets(command):
    seconds = 120.0 * np.arange(1500)
    arcs, random = np.arange(1500) // 150, np.random.default_rng(0)
    values = (
        random.normal(earth(10).predict(track(seconds)), 1) + 500 * random.normal(size=10)[arcs]
    )
    write("orbit.csv", track(seconds), potential=values, arc=arcs, time_s=seconds)
    summary = check(command, "orbit.csv --hide lines --folds 2")
    assert (summary["lines"], summary["rms"]) == (10, pytest.approx(1.1, abs=0.3))


def test_disturbing_potentials_beside_whole_ones(command):
    normal, random = level_field(boule.WGS84), np.random.default_rng(0)
    normal.cut(max_degree=2).save("reference.gfc")
    for seed, (name, field) in enumerate(
        {"whole": normal + earth(8), "disturbing": earth(8)}.items()
    ):
        points = scattered(500, seed, 900e3, 1000e3)
        write(f"{name}.csv", points, potential=random.normal(field.predict(points), 1))
    summary = check(command, "disturbing.csv whole.csv --reference reference.gfc --folds 2")
    assert summary["rms"] == pytest.approx(1.1, abs=0.3)


def test_copies_of_a_row_are_hidden_together(command):
    write_survey(count=100)
    pandas.concat([pandas.read_csv("stations.csv")] * 2).to_csv("twice.csv", index=False)
    once, twice = (check(command, f"{name}.csv --folds 2") for name in ("stations", "twice"))
    assert twice["rms"] == pytest.approx(once["rms"], rel=0.01)


def test_a_station_under_the_sources_is_counted_and_left_out(command):
    write_survey()
    table = pandas.read_csv("stations.csv")
    table.loc[7, "radius"] -= 2e4
    table.to_csv("stations.csv", index=False)
    summary = check(command, "stations.csv --folds 2 -o errors.csv")
    errors = pandas.read_csv("errors.csv")["error"]
    assert np.flatnonzero(errors.isna()).tolist() == [7]
    assert "1 of the hidden rows lie under" in summary["warnings"][-1]
    assert summary["rms"] == pytest.approx(np.sqrt(np.mean(errors.dropna() ** 2)))


def test_an_error_of_a_fit_names_the_fold(command):
    write_survey(count=4)
    assert "with fold 1 hidden" in command("check stations.csv", status=2).err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--hide lines", "needs a column of the lines' labels"),
        ("--block-size 1000", "needs --hide blocks"),
        ("--hide blocks --block-size 9e6", "too few blocks"),
        ("--hide blocks --block-size nan", "must be finite"),
        ("-o stations.csv", "is an input too"),
    ],
)
def test_what_cannot_be_checked_is_refused(command, flags, cause):
    write_survey()
    assert cause in command(f"check stations.csv {flags}", status=2).err


def test_a_model_in_place_of_points_is_named(command):
    gp.Model([], []).save("model.json")
    assert "it is a saved model file" in command("check model.json", status=2).err
