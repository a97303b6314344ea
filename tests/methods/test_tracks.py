"""Noise that is correlated along the track, and many rows as few."""

import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from oracles import OBSERVED, relative_error
from samples import autoregressive, earth, observe, scattered, surface_error, track
from surveys import rms

SECONDS = 30.0 * np.delete(np.arange(12500), np.r_[700:703, 3000:3400, 9000])


def observed(noise, time, order=slice(None)):
    points = track(SECONDS)
    clean = earth().predict(points)
    values = clean + 0.05 * clean.std() * noise[(SECONDS / 30).astype(int)] / noise.std()
    time = None if time is None else time[order]
    return gp.Observations([each[order] for each in points], values[order], time=time)


def test_times_lower_the_error_under_coloured_noise():
    noise = autoregressive(12500, 0.97)
    order = np.random.default_rng(1).permutation(SECONDS.size)
    blind = gp.fit(observed(noise, None, order), "collocation")
    told = gp.fit(observed(noise, SECONDS), "collocation")
    assert surface_error(told.model, earth()) < 0.85 * surface_error(blind.model, earth())
    assert told.noise[0] == pytest.approx(0.05 * earth().predict(track(SECONDS)).std(), rel=0.15)
    shuffled = gp.fit(observed(noise, SECONDS + 1e9, order), "collocation")
    with pytest.warns(UserWarning, match="taken as a track"):
        in_order = gp.fit(observed(noise, None), "collocation")
    for other in (shuffled, in_order):
        assert surface_error(other.model, earth()) == pytest.approx(
            surface_error(told.model, earth()), rel=0.03
        )


def test_the_errors_of_fields_that_vary_across_the_track_are_those_of_their_sigmas():
    """Whitening red noise all but hides the nearly sectoral harmonics, which so settle last."""
    seconds = 30.0 * np.arange(20000)
    truth, noise = earth(40), autoregressive(seconds.size, 1.96, -0.9604)
    values = truth.predict(track(seconds)) + 0.1 * noise / noise.std()
    result = gp.fit(gp.Observations(track(seconds), values, time=seconds), "collocation")
    found = result.model.to_harmonics(30)
    degree, order = np.indices((31, 31))
    chosen = (order >= 10) & (order <= degree) & (degree - order < 6)
    errors = (found.cilm - truth.cut(max_degree=30).cilm)[:, chosen]
    assert np.std(errors) / rms(found.sigma[:, chosen]) == pytest.approx(1, abs=0.35)


def test_noise_that_lasts_along_a_grid_gets_a_warning():
    points = gp.reuter_grid(40, radius=7.5e6)
    values = earth().predict(points) + 5 * autoregressive(points[0].size, 0.9)
    with pytest.warns(UserWarning, match="passes for signal"):
        gp.fit(gp.Observations(points, values), "collocation", max_degree=15)


def test_times_change_nothing_under_white_noise_or_for_a_pursuit():
    white, coloured = autoregressive(12500), autoregressive(12500, 0.97)
    for noise, options in (
        (white, {"method": "collocation"}),
        (coloured, {"regularization": 1e-6, "max_iterations": 5}),
    ):
        blind, told = (gp.fit(observed(noise, time), **options).model for time in (None, SECONDS))
        assert blind == told


@pytest.mark.parametrize(
    ("times", "cause"),
    [(np.zeros(500), "repeat"), (np.arange(500.0) ** 3 % 9973, "no regular step")],
)
def test_times_that_are_no_track_warn(times, cause):
    data = observe(earth(), scattered(500), noise=0.05)
    with pytest.warns(UserWarning, match=cause):
        gp.fit(gp.Observations(data.coordinates, data.values, time=times), "collocation")


@pytest.mark.parametrize("weights", [(), (0.9,), (1.6, -0.8)])
def test_whitening_inverts_the_true_covariance(weights):
    whitening, transposed = load_probes().whitening_of(autoregressive(200_000, *weights), 40)
    response = np.zeros(2000)
    response[0] = 1
    for row in range(1, 2000):
        response[row] = sum(
            each * response[row - lag] for lag, each in enumerate(weights, 1) if lag <= row
        )
    lags = np.correlate(response, response, "full")[1999:]
    covariance = lags[np.abs(np.subtract.outer(range(40), range(40)))]
    assert whitening @ covariance @ whitening.T == pytest.approx(np.eye(40), abs=0.04)
    assert transposed == pytest.approx(whitening.T, abs=1e-12)


@pytest.mark.parametrize("quantity", OBSERVED)
@pytest.mark.parametrize("noise", [0.05, 1e-4])
def test_condensed_rows_have_the_misfit_of_all(quantity, noise):
    longitude, latitude, radius = scattered(6000, low=450e3, high=480e3)
    points = (longitude / 20, latitude / 10, radius)
    data = observe(earth(), points, quantity, noise, with_sigma=True)
    sigma = data.sigma * np.random.default_rng(0).uniform(0.7, 1.4, 6000)
    sets = [
        gp.Observations(points, data.values, sigma, quantity, second=data.second),
        observe(earth(), scattered(40), noise=0.1, with_sigma=True),
    ]
    for field in (earth(), earth(60) if noise > 0.01 else earth(170)):
        rows, misfit = load_probes().condensed_misfit(sets, field)
        residuals = [
            (each.values - field.predict(each.coordinates, each.quantity, second=each.second))
            / each.sigma
            for each in sets
        ]
        assert rows < 3000
        assert misfit == pytest.approx(sum(map(np.vdot, residuals, residuals)), rel=0.005)


@pytest.mark.parametrize(
    "options", [{}, {"method": "lrfmp", "regularization": 1e-5, "max_iterations": 30}]
)
def test_the_data_error_is_that_of_the_real_rows(options):
    data = observe(earth(), scattered(50000, low=1500e3, high=1550e3), noise=0.05)
    result = gp.fit(data, **options)
    expected = relative_error(result.model.predict(data.coordinates), data.values)
    assert result.data_error == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("count", [8000, 50000])
def test_noise_in_a_few_spots_is_not_taken_for_signal(count):
    random = np.random.default_rng(0)
    spots = [gp.Kernel(*random.uniform(-80, 80, 2), 0.85) for _ in range(40)]
    truth = gp.Model(spots, random.standard_normal(40) ** 3)
    points = scattered(count, low=800e3, high=800e3)
    clean = truth.predict(points)
    sizes = 0.2 * np.abs(clean) + 0.01 * clean.std()
    values = clean + sizes * random.standard_normal(count)
    told, learnt = (
        gp.fit(gp.Observations(points, values, each), "collocation").model for each in (sizes, None)
    )
    assert surface_error(learnt, truth) < 1.2 * surface_error(told, truth)


def test_rows_that_do_not_condense_are_counted_against_the_memory():
    data = gp.Observations(scattered(400_000, low=0, high=0), np.ones(400_000))
    with pytest.raises(MemoryError, match="condense to no fewer than 400000"):
        gp.fit(data, "collocation", memory_limit=4e8)
