import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from oracles import OBSERVED, RADIUS, design_matrix, relative_error, sobolev_weights
from samples import dense_data, earth, memory_needed, observe, scattered, surface_error, track
from surveys import rms


def dense_system(data, degree):
    matrix = (
        design_matrix(data.coordinates, degree, data.quantity, data.second) / data.sigma[:, None]
    )
    return matrix, data.values / data.sigma


@pytest.mark.parametrize("quantity", OBSERVED)
@pytest.mark.parametrize("region", [1, 0.3], ids=["global", "regional"])
def test_tikhonov_matches_a_dense_solve(quantity, region):
    longitude, latitude, radius = scattered(400)
    data = observe(
        earth(), (region * longitude, region * latitude, radius), quantity, 0.05, with_sigma=True
    )
    matrix, values = dense_system(data, 14)
    expected = np.linalg.solve(
        matrix.T @ matrix + 1e-6 * np.diag(sobolev_weights(14)), matrix.T @ values
    )
    result = gp.fit(data, "tikhonov", regularization=1e-6, max_degree=14)
    assert result.stop_reason == "converged"
    assert relative_error(result.model.coefficients, expected) < 1e-6


def test_tikhonov_needs_few_iterations_on_precise_data_along_tracks():
    along = np.tile(np.linspace(-80, 80, 150), 2)  # Each point twice.
    sets = [
        observe(earth(), (longitude, along, RADIUS + 400e3), quantity, 1e-4, with_sigma=True)
        for longitude, quantity in zip((0, 20, 40, 60, 80), OBSERVED, strict=True)
    ]
    matrices, values = zip(*(dense_system(data, 45) for data in sets), strict=True)
    root = np.sqrt(sobolev_weights(45))
    left, singular, right = np.linalg.svd(np.vstack(matrices) / root, full_matrices=False)
    expected = right.T @ (singular / (singular**2 + 1e-7) * (left.T @ np.hstack(values))) / root
    result = gp.fit(sets, "tikhonov", regularization=1e-7, max_degree=45, max_iterations=100)
    assert load_probes().is_dual(sets, 1e-7, 45, 100, 1e10)
    assert result.stop_reason == "converged"
    assert relative_error(result.model.coefficients, expected) < 1e-6


def test_tikhonov_gets_the_same_model_without_spare_memory():
    longitude, latitude, radius = scattered(3000)
    data = observe(earth(), (0.5 * longitude, 0.5 * latitude, radius), noise=0.02)
    options = {"regularization": 1e-7, "max_degree": 30}
    needed = memory_needed(data, method="tikhonov", **options)
    tight, ample = (
        gp.fit(data, "tikhonov", memory_limit=limit, **options).model for limit in (needed, 1e10)
    )
    sides = [load_probes().is_dual([data], 1e-7, 30, 100, spare) for spare in (1e6, 1e10)]
    assert sides == [False, True]
    assert relative_error(tight.coefficients, ample.coefficients) < 1e-6


def test_the_curve_matches_exact_cross_validation():
    data = observe(earth(), scattered(500, low=1500e3, high=1600e3), noise=0.05, with_sigma=True)
    matrix, values = dense_system(data, 45)
    eigenvalues, vectors = np.linalg.eigh(matrix / sobolev_weights(45) @ matrix.T)
    result = gp.fit(data, "tikhonov")
    assert len(result.regularization_curve) > 5
    for trial in result.regularization_curve:
        kept = eigenvalues / (eigenvalues + trial.regularization)
        error = np.linalg.norm((1 - kept) * (vectors.T @ values)) / np.linalg.norm(values)
        assert trial.data_error == pytest.approx(error, rel=0.01)
        assert trial.degrees_of_freedom == pytest.approx(kept.sum(), abs=2 * np.sqrt(kept.sum()))


@pytest.mark.parametrize("noise", [0.02, 0.2])
def test_without_settings_a_dense_field_comes_close_to_the_best_tikhonov(noise):
    data = dense_data(40, noise)
    result = gp.fit(data)
    ladder = result.regularization * np.logspace(-1.5, 1.5, 13)
    best = min(
        surface_error(gp.fit(data, "tikhonov", regularization=each).model, earth())
        for each in ladder
    )
    assert result.stop_reason == "converged"
    assert surface_error(result.model, earth()) < 1.08 * best
    assert result.estimated_noise_level == pytest.approx(noise, rel=0.1)


@pytest.mark.parametrize("method", ["sliding", "lrfmp", "tikhonov"])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_pure_noise_gives_next_to_nothing(method, seed):
    points = scattered(1500, seed)
    model = gp.fit(
        gp.Observations(points, np.random.default_rng(seed).normal(size=1500)), method
    ).model
    assert rms(model.predict(points)) < 0.1
    assert method == "tikhonov" or len(model) == 0


def test_a_choice_at_either_end_of_the_range_warns():
    points = gp.reuter_grid(16, RADIUS + 500e3)
    with pytest.warns(UserWarning, match="upper end"):
        gp.fit(gp.Observations(points, (-1.0) ** np.arange(points[0].size)), "tikhonov")
    with pytest.warns(UserWarning, match="lower end"):
        gp.fit(observe(earth(5), points), "tikhonov")


@pytest.mark.parametrize("method", ["sliding", "lrfmp", "rofmp", "tikhonov"])
def test_a_noise_level_out_of_reach_says_so(method):
    options = {"dictionary": gp.Dictionary.starting()[:50]} if method == "rofmp" else {}
    result = gp.fit(dense_data(20), method, regularization=1e-3, noise_level=0.001, **options)
    assert result.stop_reason == "noise_level_unreachable"


@pytest.mark.parametrize("method", ["sliding", "lrfmp"])
@pytest.mark.parametrize("cover", ["region", "polar gaps"])
def test_partial_cover_is_fitted_well_where_it_is(method, cover):
    def within(points, share):
        longitude, latitude, radius = points
        return (
            (0.2 * share * longitude + 180, 0.35 * share * latitude, radius)
            if cover == "region"
            else (longitude, 0.75 * share * latitude, radius)
        )

    data = observe(earth(20), within(scattered(1200), 1), noise=0.02)
    result = gp.fit(data, method, max_iterations=400)
    assert surface_error(result.model, earth(20), within(scattered(500, 1, 0, 0), 0.7)) < 0.05


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("count", [450, 500, 700])
def test_tikhonov_fits_a_short_track_with_next_to_no_lambda(count):
    seconds = 10.0 * np.arange(count)
    longitude, latitude, _ = track(seconds)
    points = longitude, latitude, RADIUS + 900e3 * (3 - 2 * np.cos(seconds / 900))
    data = observe(earth(), points, noise=1e-4)
    assert gp.fit(data, "tikhonov", regularization=1e-18, max_iterations=100).data_error < 1e-3
