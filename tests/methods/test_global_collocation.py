"""Collocation on data from orbit, and the default that builds on it."""

import pickle
from functools import cache

import numpy as np
import pytest

import geopursuit as gp
from oracles import OBSERVED, RADIUS, design_matrix, relative_error
from samples import GROUND, SOURCES, dense_data, earth, observe, partner, scattered, surface_error
from surveys import rms

DEGREE = 32
DEVIATIONS = np.where(np.arange(DEGREE + 1) > 0, 3e-6 / (np.arange(DEGREE + 1) + 1) ** 2, 0)


def kaula_field(seed=0):
    shape = (2, DEGREE + 1, DEGREE + 1)
    return gp.Harmonics(DEVIATIONS[:, None] * np.random.default_rng(seed).standard_normal(shape))


def wiener(data, points, quantity="potential", second=None):
    """By dense algebra, with the true spectrum and noise: the estimate and its error bars."""
    scale = np.sqrt(4 * np.pi) * earth().gm / RADIUS
    roots = scale * np.repeat(DEVIATIONS, 2 * np.arange(DEGREE + 1) + 1)
    rows = design_matrix(data.coordinates, DEGREE, data.quantity, data.second)
    rows *= roots / data.sigma[:, None]
    inverse = np.linalg.inv(rows.T @ rows + np.eye(roots.size))
    targets = design_matrix(points, DEGREE, quantity, second) * roots
    estimate = targets @ (inverse @ (rows.T @ (data.values / data.sigma)))
    return estimate, np.sqrt(np.sum((targets @ inverse) * targets, axis=1))


def within_bars(model, truth, points=GROUND):
    errors = np.abs(model.predict(points) - truth.predict(points))
    return np.mean(errors < 1.96 * model.standard_deviation(points))


def squeezed(points, east=1.0, north=1.0):
    return east * points[0], north * points[1], points[2]


@cache
def kaula_fit(quantity):
    points = scattered(2200, low=1300e3, high=1400e3)
    data = observe(kaula_field(), points, quantity, 0.03, with_sigma=True)
    return data, gp.fit(data, "collocation")


@pytest.fixture(scope="module")
def estimate():
    return gp.fit(dense_data(40), "collocation")


@pytest.fixture(scope="module")
def by_default():
    """The fit of the same data without a method, and the steps that its callback saw."""
    steps = []
    return gp.fit(dense_data(40), callback=steps.append), steps


@pytest.mark.parametrize("quantity", OBSERVED)
def test_the_estimate_comes_close_to_the_filter_that_knows_the_spectrum(quantity):
    data, result = kaula_fit(quantity)
    points = scattered(400, 1, 0, 0)
    truth = kaula_field().predict(points)
    best, _ = wiener(data, points)
    assert (result.model.predict(points) - truth).std() < 1.1 * (best - truth).std()
    assert result.noise[0] == pytest.approx(data.sigma[0], rel=0.05)
    assert (result.method, result.stop_reason) == ("collocation", "converged")


@pytest.mark.parametrize("quantity", ["potential", "potential_difference", "radial_gradient"])
def test_the_bars_match_dense_algebra_where_the_truth_has_all_that_counts(quantity):
    data, result = kaula_fit("potential")
    points = scattered(300, 2, 1100e3, 1600e3)
    second = partner(points, quantity)
    ratios = result.model.standard_deviation(points, quantity, second=second)
    ratios /= wiener(data, points, quantity, second)[1]
    assert np.quantile(ratios, [0.05, 0.5, 0.95]) == pytest.approx([0.85, 1, 1.2], abs=0.15)


def test_the_bars_of_a_deflection_are_those_of_a_short_difference():
    model = kaula_fit("potential")[1].model
    longitude, latitude, radius = squeezed(scattered(200, 3, 100e3, 100e3), north=0.8)
    beside = (longitude, latitude + 0.01, radius)
    slopes = model.standard_deviation(
        (longitude, latitude, radius), "potential_difference", second=beside
    )
    expected = np.degrees(slopes / (radius * np.radians(0.01)) / 9.5) * 3600
    bars = model.standard_deviation((longitude, latitude, radius), "deflection_north")
    assert np.median(bars / expected) == pytest.approx(1, abs=0.05)


def test_the_bars_include_the_degrees_that_the_data_cannot_resolve(estimate):
    model = estimate.model
    assert model.max_degree < 45
    assert 0.88 < within_bars(model, earth()) < 0.99


@pytest.mark.parametrize(("count", "east", "north"), [(2200, 1, 0.78), (800, 0.2, 0.4)])
def test_the_bars_grow_in_a_polar_gap_and_beside_a_region(count, east, north):
    points = squeezed(scattered(count, low=1100e3, high=1120e3), east, north)
    data = observe(kaula_field(), points, noise=0.01, with_sigma=True)
    model = gp.fit(data, "collocation").model
    inside, poles = (
        squeezed(scattered(100, 1, 0, 0), 0.5 * east, 0.5 * north),
        ([0, 0], [90, -90], [RADIUS] * 2),
    )
    ratio = model.standard_deviation(poles).mean() / model.standard_deviation(inside).mean()
    expected = wiener(data, np.array(poles, float))[1].mean() / wiener(data, inside)[1].mean()
    assert expected > 1.5
    assert 0.5 * expected < ratio < 1.5 * expected
    assert within_bars(model, kaula_field(), inside) > 0.85


def test_a_field_that_is_rough_in_one_place_gains_much():
    random = np.random.default_rng(0)
    bumps = [gp.Kernel(*random.uniform(-25, 25, 2), random.uniform(0.8, 0.93)) for _ in range(150)]
    truth = gp.Model(bumps, random.standard_normal(150))
    data = observe(truth, gp.reuter_grid(50, RADIUS + 500e3), noise=0.05)
    result = gp.fit(data, "collocation")
    ladder = result.regularization * np.logspace(-1.5, 1.5, 7)
    uniform = (gp.fit(data, "tikhonov", regularization=each).model for each in ladder)
    assert surface_error(result.model, truth) < 0.8 * min(
        surface_error(each, truth) for each in uniform
    )
    rough, smooth = result.model.standard_deviation(([0, 180], [0, 0], RADIUS))
    assert rough > 4 * smooth


def test_noisy_patches_are_found_and_count_less():
    points = gp.reuter_grid(50, RADIUS + 700e3)
    clean = earth().predict(points)
    sigma = clean.std() * np.where(np.sin(np.radians(points[0])) > 0, 0.3, 0.01)
    values = clean + sigma * np.random.default_rng(0).standard_normal(clean.size)
    told, learnt = (
        gp.fit(gp.Observations(points, values, each), "collocation") for each in (sigma, None)
    )
    blind = gp.fit(gp.Observations(points, values), "tikhonov")
    errors = [surface_error(each.model, earth()) for each in (told, learnt, blind)]
    assert errors[1] < (errors[0] + errors[2]) / 2


def test_sets_in_different_units_need_no_sigma():
    sets = [
        observe(earth(), scattered(1200, seed, 900e3, 950e3), quantity, noise, with_sigma=True)
        for seed, (quantity, noise) in enumerate([("potential", 0.01), ("radial_gradient", 0.2)])
    ]
    bare = [gp.Observations(each.coordinates, each.values, None, each.quantity) for each in sets]
    assert gp.fit(bare).noise == pytest.approx([each.sigma[0] for each in sets], rel=0.1)


def test_a_signal_in_high_degrees_alone_is_found():
    truth = earth(70).cut(50)
    data = observe(truth, gp.reuter_grid(90, RADIUS + 250e3), noise=0.1)
    assert surface_error(gp.fit(data, "collocation").model, truth) < 0.15


def test_a_signal_in_high_degrees_is_found_through_the_aliasing_of_scattered_points():
    data = observe(earth(120).cut(31), scattered(2000, low=500e3, high=500e3), noise=0.1)
    assert gp.fit(data, "collocation").data_error < 0.15


def test_the_degree_that_anomalies_miss_is_not_invented():
    data = observe(earth(), gp.reuter_grid(40, RADIUS + 500e3), "gravity_anomaly", 0.05)
    assert surface_error(gp.fit(data).model, earth()) < 0.1


def test_noise_that_grows_with_the_signal_is_found():
    points = gp.reuter_grid(50, RADIUS + 700e3)
    clean = earth().predict(points)
    sizes = 0.2 * np.abs(clean) + 0.01 * clean.std()
    values = clean + sizes * np.random.default_rng(0).standard_normal(clean.size)
    told, learnt = (
        gp.fit(gp.Observations(points, values, each), "collocation").model for each in (sizes, None)
    )
    assert surface_error(learnt, earth()) < 1.08 * surface_error(told, earth())


def test_noise_free_data_converge():
    result = gp.fit(observe(earth(), scattered(300)), "collocation")
    assert result.stop_reason == "converged"
    assert result.data_error < 0.01


@pytest.mark.parametrize("count", [1, 20])
def test_a_few_rows_of_their_own_do_not_count_as_exact(count):
    odd = gp.Observations(scattered(count, 1), np.zeros(count))
    result = gp.fit([dense_data(), odd], "collocation")
    assert result.noise[1] > result.noise[0]
    assert result.model.max_degree < 45


def test_the_bar_of_a_difference_is_the_same_across_a_pole():
    model, first = kaula_fit("potential")[1].model, (0, 89.99, RADIUS)
    across, beside = (
        model.standard_deviation(first, "potential_difference", second=second)
        for second in ((180, 89.99, RADIUS), (0, 89.97, RADIUS))
    )
    assert across == pytest.approx(beside, rel=0.05)


def test_the_default_compresses_and_says_so(estimate, by_default):
    result, _ = by_default
    assert (estimate.uncompressed_atoms, result.uncompressed_atoms) == (None, len(estimate.model))
    assert len(result.model) < 0.3 * len(estimate.model)
    assert f"compressed from {len(estimate.model)}" in repr(result)
    assert surface_error(result.model, earth()) < 1.04 * surface_error(estimate.model, earth())
    ratios = result.model.standard_deviation(GROUND) / estimate.model.standard_deviation(GROUND)
    assert 1 < np.median(ratios) < 1.03


def test_the_history_and_the_lambda_describe_the_compressed_fit(by_default):
    result, steps = by_default
    data = dense_data(40)
    assert tuple(steps) == result.history
    assert [step.iteration for step in steps] == list(range(1, result.model.iterations + 1))
    error = relative_error(result.model.predict(data.coordinates), data.values)
    assert steps[-1].data_error == result.data_error == pytest.approx(error, rel=1e-6)
    assert steps[-1].atom_count == len(result.model)
    assert 0.2 < result.regularization / gp.fit(data, "tikhonov").regularization < 5
    lambdas = [trial.regularization for trial in result.regularization_curve]
    assert len(lambdas) > 3
    assert lambdas == sorted(lambdas)


def test_the_default_finds_a_few_sources():
    steps = []
    data = observe(SOURCES, gp.reuter_grid(40, RADIUS + 500e3), noise=0.02)
    result = gp.fit(data, callback=steps.append)
    assert result.method == "sliding"
    assert sorted(atom.family for atom in result.model.atoms) == ["harmonic", "kernel", "kernel"]
    assert len(steps) == len(result.history)
    assert result.model == gp.fit(data, "sliding").model


def test_neither_threads_nor_units_change_the_estimate():
    data = observe(earth(), scattered(2500, low=1900e3, high=1950e3), noise=0.05)
    one, three = (gp.fit(data, threads=count).model for count in (1, 3))
    assert one == three
    assert np.array_equal(one.standard_deviation(GROUND), three.standard_deviation(GROUND))
    plain, scaled = (
        gp.fit(gp.Observations(data.coordinates, factor * data.values), "collocation").model
        for factor in (1, 2.0**-70)
    )
    assert relative_error(2.0**70 * scaled.coefficients, plain.coefficients) < 1e-9


def test_the_bars_survive_a_file_and_a_pickle(tmp_path):
    model = gp.fit(dense_data()).model
    model.save(tmp_path / "model.json")
    for copy in (gp.load_model(tmp_path / "model.json"), pickle.loads(pickle.dumps(model))):
        assert np.array_equal(copy.standard_deviation(GROUND), model.standard_deviation(GROUND))


def test_a_stop_leaves_the_estimate_so_far():
    result = gp.fit(dense_data(), callback=lambda step: step.iteration == 2)
    assert (result.stop_reason, len(result.history)) == ("callback", 2)
    assert surface_error(result.model, earth()) < 0.25
    assert result.model.standard_deviation(GROUND).min() > 0


@pytest.mark.parametrize("method", ["auto", "collocation"])
@pytest.mark.parametrize("scale", [0, 1])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_nothing_or_pure_noise_gives_next_to_nothing(method, scale):
    points = scattered(1500)
    values = scale * np.random.default_rng(0).normal(size=1500)
    result = gp.fit(gp.Observations(points, values), method)
    assert rms(result.model.predict(points)) < 0.15
    assert result.stop_reason == ("no_signal" if scale else "no_improvement")


@pytest.mark.parametrize("count", [1, 2, 9])
def test_a_handful_of_values_warns(count):
    with pytest.warns(UserWarning, match="cannot tell signal from noise"):
        model = gp.fit(observe(earth(), scattered(count)), "collocation").model
    assert np.isfinite(model.standard_deviation(GROUND)).all()
