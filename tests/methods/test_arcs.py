"""Biases and drag along an orbit, and data that are no field of the body."""

import numpy as np
import pytest

import geopursuit as gp
from oracles import relative_error
from samples import earth, track
from surveys import rms

SECONDS = 120.0 * np.arange(3600)
POINTS = [*track(SECONDS)[:2], np.full(SECONDS.size, 7.4e6)]
ARCS = np.arange(SECONDS.size) // 120
CLEAN = earth().cut(max_degree=20).predict(POINTS)
NOISE = np.random.default_rng(0).normal(0, 0.5, SECONDS.size)
OFFSETS, DRIFTS = np.random.default_rng(1).normal(0, 100, (2, ARCS.max() + 1))
DRAG = OFFSETS[ARCS] + DRIFTS[ARCS] * (np.arange(SECONDS.size) % 120 / 119 - 0.5)


def error_of(result):
    return relative_error(result.model.predict(POINTS), CLEAN)


def test_offsets_and_drifts_come_back_within_their_bars():
    order = np.random.default_rng(2).permutation(SECONDS.size)
    labels = np.char.add("arc ", ARCS.astype(str))
    points, values = np.array(POINTS)[:, order], (CLEAN + NOISE + DRAG)[order]
    other = gp.Observations(np.array(POINTS)[:, ::90], (CLEAN - NOISE)[::90])
    result = gp.fit(
        [other, gp.Observations(points, values, time=SECONDS[order], line=labels[order])]
    )
    (levelling,) = result.levelling
    assert (levelling.set, result.warnings) == (1, ())
    assert result.noise[1] == pytest.approx(0.5, rel=0.1)
    assert error_of(result) < 0.005
    arcs = [ARCS[order][line.first_row] for line in levelling.lines]
    assert [line.label for line in levelling.lines] == [f"arc {arc}" for arc in arcs]
    for name, truth in (("offset", OFFSETS), ("drift", DRIFTS)):
        found, bars = np.transpose([getattr(line, name) for line in levelling.lines])
        assert 0.5 < rms((found - truth[arcs]) / bars) < 1.5


@pytest.mark.parametrize("method", ["tikhonov", "lrofmp"])
def test_the_other_methods_get_the_rows_less_the_arcs(method):
    options = {"max_iterations": 60, "noise_level": 0} if method == "lrofmp" else {}
    plain, dragged = (
        gp.fit(data, method, regularization=1e-9, **options)
        for data in (
            gp.Observations(POINTS, CLEAN + NOISE),
            gp.Observations(POINTS, CLEAN + NOISE + DRAG, line=ARCS),
        )
    )
    assert len(dragged.levelling[0].lines) == OFFSETS.size
    assert error_of(dragged) < 1.3 * error_of(plain) + 0.002


@pytest.mark.filterwarnings("ignore:the first fit")
@pytest.mark.parametrize("method", ["collocation", "tikhonov"])
def test_spikes_are_measured_beside_the_arcs(method):
    spikes, arcs = 1000.0 * (np.arange(SECONDS.size) == 700), np.r_[ARCS[:-1], -1]
    data = gp.Observations(POINTS, CLEAN + NOISE + DRAG + spikes, line=arcs)
    result = gp.fit(data, method)
    assert result.outliers == ((0, 700, pytest.approx(1000, abs=2)),)
    assert error_of(result) < 0.005
    assert result.levelling[0].lines[-1].drift == (0, np.inf)
    residuals = gp.plot._residuals(result.model, data)
    assert np.std(residuals[ARCS[700] != ARCS]) == pytest.approx(0.5, rel=0.1)


def test_arcs_must_leave_something():
    with pytest.raises(ValueError, match="1800 labels in 'line' for 3600 rows"):
        gp.fit(gp.Observations(POINTS, CLEAN, line=np.arange(SECONDS.size) // 2))


@pytest.mark.parametrize("reference", [None, earth().cut(max_degree=10)])
def test_positions_that_do_not_turn_with_the_body_are_noticed(reference):
    inertial = (POINTS[0] + 360 * SECONDS / 86164) % 360, *POINTS[1:]
    keywords = {"method": "collocation", "reference": reference, "max_degree": 20}
    with pytest.warns(UserWarning, match="not behave like a field that is fixed to the body"):
        gp.fit(gp.Observations(inertial, CLEAN + NOISE, time=SECONDS), **keywords)
    tides = 3 * np.sin(SECONDS / 500)
    assert (
        gp.fit(gp.Observations(POINTS, CLEAN + NOISE + tides, time=SECONDS), **keywords).warnings
        == ()
    )
