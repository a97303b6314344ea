"""The estimate from monthly fields, in a closed loop."""

import numpy as np
import pytest

import geopursuit as gp
from geopursuit import _core
from wet_world import WetWorld, filtered, stokes_per_metre, striped_covariances

DEGREE, MONTHS = 24, 60


def coefficients(result):
    return np.array([month["cilm"] for month in result["months"]])


@pytest.fixture(scope="module")
def loop():
    world = WetWorld(DEGREE, MONTHS)
    data = world.signal() + world.noise(striped_covariances(DEGREE))
    return world, data, world.fit(data, basins=list(map(world.quadrature, world.basins)))


def wiener_filtered(data, baseline):
    """As DDK is, with the true noise and a power law of several strengths."""
    for power in 10.0 ** np.arange(-5, -2.4, 0.5):
        signal = np.diag(power * stokes_per_metre(DEGREE) ** 2 / (1 + np.arange(DEGREE + 1)) ** 2)
        matrices = signal @ np.linalg.inv(signal + striped_covariances(DEGREE))
        yield filtered(matrices, data - data[baseline].mean(axis=0))


def test_the_maps_beat_the_best_filter_that_knows_the_noise(loop):
    world, data, result = loop
    filters = wiener_filtered(data, slice(None))
    errors = [world.map_error(world.maps_on_sphere(months)) for months in filters]
    assert 0 < np.argmin(errors) < len(errors) - 1
    assert world.map_error(world.maps_of(result)) < 0.8 * min(errors)


def test_the_bars_of_basins_hold_the_truth(loop):
    world, _, result = loop
    held = world.within_bars(result["basins"])
    assert held.mean() > 0.85
    assert held.mean(axis=1).min() > 0.8
    # In so small a world the bars are wide, but by less than a factor of 2.
    halved = [each | {"deviations": each["deviations"] / 2} for each in result["basins"]]
    assert world.within_bars(halved).mean() < 0.95


def test_the_error_map_holds_the_truth(loop):
    world, _, result = loop
    errors = world.maps_of(result) - np.tensordot(world.histories[::5], world.patterns, 1)
    held = abs(errors) < 1.96 * world.maps_of(result, "water_height_standard_deviation")
    for region in (world.land, ~world.land):
        assert 0.88 < world.mean(held, region).mean() < 0.995


def test_the_trend_is_resolved_better_than_a_month_and_no_better_than_the_data(loop):
    maps, finest = loop[2]["maps"], np.pi * 6378e3 / DEGREE
    assert 0.8 * finest < maps["trend_resolution"].min() < 2 * finest
    assert maps["trend_resolution"].min() < maps["resolution"].min()


def test_sea_level_is_the_water_that_the_land_has_lost(loop):
    world, _, result = loop
    truth = world.histories @ world.mean(world.patterns, ~world.land)
    assert np.std(result["ocean"]["heights"] - truth) < 0.1 * truth.std()
    assert result["ocean_area"] == pytest.approx(361.9e12, rel=0.01)  # Eakins and Sharman (2010).


def test_the_second_bar_of_a_trend_is_the_scatter_of_slopes_under_such_weather(loop):
    """The rivers' weather has a correlation of 0.85 from month to month."""
    world, _, result = loop
    steps = np.random.default_rng(0).normal(size=(MONTHS, 4000))
    weather = np.tril(0.85 ** np.subtract.outer(*[np.arange(MONTHS)] * 2)) @ steps
    waves = [wave(2 * np.pi * k * world.years) for k in (1, 2) for wave in (np.cos, np.sin)]
    design = np.column_stack([world.years - 2005, np.ones(MONTHS), *waves])
    terms, squares = np.linalg.lstsq(design, weather, rcond=None)[:2]
    ratios = []
    for basin in result["basins"]:
        own = np.linalg.lstsq(design, basin["heights"], rcond=None)[1]
        ratios.append(basin["trend_variability"] / terms[0].std() / np.sqrt(own / squares.mean()))
    assert np.median(ratios) == pytest.approx(1, abs=0.3)


def test_a_basin_is_the_mean_of_the_maps(loop):
    world, _, result = loop
    longitude, latitude, weights = world.quadrature(world.basins[0])
    maps = [result["maps"]["water_height"][7], result["maps"]["trend"]]
    means = np.average(result["learnt"].evaluate(maps, longitude, latitude), 1, weights)
    assert means == pytest.approx([result["basins"][0]["heights"][7], result["basins"][0]["trend"]])


def test_the_fields_are_those_of_the_maps_on_the_ellipsoid(loop):
    world, _, result = loop
    summed = world.stokes(world.maps_of(result))
    ours = coefficients(result)[::5, :, : DEGREE + 1, : DEGREE + 1]
    errors, sizes = (each / stokes_per_metre(DEGREE)[:, None] for each in (ours - summed, summed))
    assert np.linalg.norm(errors) < 0.07 * np.linalg.norm(sizes)


def test_volumes_become_the_coefficients_of_a_plain_sum(loop):
    world = loop[0]
    volumes = (world.patterns[:1] * world.area).reshape(1, -1) * 6378136.3**2
    places = (each.ravel() for each in world.places)
    (field,) = _core.fields_of_volumes(*places, volumes, DEGREE, None)
    expected = world.stokes(world.patterns[:1])[0]
    np.testing.assert_allclose(field["cilm"], expected, atol=1e-5 * abs(expected).max())


def test_a_flood_in_a_quiet_sea_comes_back(loop):
    world, data, result = loop
    distance = np.arccos(world.unit @ world.unit[72, 128])  # At 45° S and 120° W.
    flood = 0.5 * (distance < 0.1)
    flood -= ~world.land * (flood * world.area).sum() / world.area[~world.land].sum()
    flooded = data[48:].copy()
    flooded[5] += world.stokes(flood[None])[0]
    settings = {"learnt": result["learnt"], "basins": [world.quadrature(distance < 0.25)]}
    before, after = (
        world.fit(np.concatenate([data[:48], months]), slice(48, None), **settings)["basins"][0]
        for months in (data[48:], flooded)
    )
    found = after["heights"][5] - before["heights"][5]
    assert found == pytest.approx(world.mean(flood, distance < 0.25), rel=0.15)


def test_poor_months_are_recognised(loop):
    assert set(np.argsort(loop[2]["noise"])[-3:]) <= set(range(5, MONTHS, 17))


def test_what_was_learnt_serves_new_months_and_survives_its_file(loop):
    world, data, _ = loop
    static = np.tril(np.random.default_rng(1).normal(0, 1e-7, data.shape[1:]))
    first = world.fit(data + static, slice(48))
    learnt, notes = _core.WaterPrior.from_text(first["learnt"].text('[[[[[[[[["é\\'))
    assert notes == '[[[[[[[[["é\\'
    later = world.fit(data + static, slice(48, None), learnt=learnt)
    single = world.fit(data + static, slice(55, 56), learnt=first["learnt"])
    again = world.fit(data + static, slice(55, 56), learnt=learnt, threads=1)
    assert np.array_equal(coefficients(single), coefficients(again))

    truth = world.signal()
    truth = (truth - truth[:48].mean(axis=0)) / stokes_per_metre(DEGREE)[:, None]
    for result, chosen in [(later, slice(48, None)), (single, slice(55, 56))]:
        ours = coefficients(result)[..., : DEGREE + 1, : DEGREE + 1]
        errors = [
            np.linalg.norm(cilm / stokes_per_metre(DEGREE)[:, None] - truth[chosen])
            for cilm in (ours, *(each[chosen] for each in wiener_filtered(data, slice(48))))
        ]
        assert errors[0] < min(errors[1:])


def test_the_result_does_not_depend_on_the_threads_or_the_basins(loop):
    world, data, result = loop
    shares = []
    alone = world.fit(data, progress=shares.append, threads=1)
    assert np.array_equal(coefficients(alone), coefficients(result))
    assert np.array_equal(alone["ocean"]["deviations"], result["ocean"]["deviations"])
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_progress_reaches_its_end_for_a_series_too_short_for_slow_waves(loop):
    world, data, _ = loop
    shares = []
    world.fit(data, slice(36), progress=shares.append)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("chosen", "settings", "error", "words"),
    [
        (slice(35), {}, ValueError, "at least 36 months"),
        (slice(None, None, -1), {}, ValueError, "month 1: its year"),
        (slice(None), {"baseline": (1990.0, 1991.0)}, ValueError, "no month lies in the baseline"),
        (slice(None), {"borders": [([0.0], [0.0], [1e-9])]}, ValueError, "border 0 is too narrow"),
        (slice(None), {"gad": [gp.Harmonics(np.zeros((2, 3, 3)))]}, ValueError, "gad has 1 fields"),
        (slice(None), {"memory_limit": 1e6}, MemoryError, "needs about"),
    ],
)
def test_a_series_that_cannot_be_fitted_is_refused(loop, chosen, settings, error, words):
    with pytest.raises(error, match=words):
        loop[0].fit(loop[1], chosen, **settings)


def test_months_without_noise_are_refused(loop):
    world, data, _ = loop
    with pytest.raises(ValueError, match="no noise to learn"):
        world.fit(0 * data)


def test_a_month_far_from_all_others_is_not_taken_to_be_free_of_noise():
    world = WetWorld(DEGREE, 130)
    data = world.signal() + world.noise(striped_covariances(DEGREE))
    assert world.fit(data, [*range(40), 129])["noise"][-1] >= 1
