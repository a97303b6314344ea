"""Collocation of surveys as they come: anywhere, with flaws, and of several kinds."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import geopursuit as gp
from oracles import RADIUS
from samples import dense_data
from surveys import GRAVITY, InformedEstimate, Landscape, beside, rms


def gravity(points, values, **more):
    return gp.Observations(points, values, quantity=GRAVITY, **more)


def error_of(result, land):
    """At the same new places for every fit of one landscape."""
    return rms(land.errors(result.model, replace(land).scatter(300, reach=0.4)))


@pytest.fixture(scope="module")
def usual():
    land = Landscape()
    data = land.observe(land.scatter(800), 1.0)
    return land, data, gp.fit(data)


@pytest.mark.parametrize(
    "place",
    [
        {"latitude": 90},
        {"longitude": 180, "latitude": -17},
        {"longitude": -78, "latitude": 0, "elevation": 4000, "relief": 0.01},
        {"latitude": 31.5, "elevation": -400},
        {"width": 2800, "relief": 0.01},
        {"width": 2800e3, "relief": 3e-4},
    ],
    ids=["pole", "date line", "Andes", "Dead Sea", "100 m apart", "100 km apart"],
)
def test_a_survey_anywhere_needs_no_settings(place):
    land = Landscape(**place)
    data = land.observe(land.scatter(800), 1.0)
    result = gp.fit(data)
    assert (result.method, result.stop_reason, result.outliers) == ("collocation", "converged", ())
    assert result.noise[0] == pytest.approx(1, abs=0.15)
    points = land.scatter(300, reach=0.4)
    errors = land.errors(result.model, points)
    assert rms(errors) < 1.1 * rms(land.errors(InformedEstimate(land, data, 1.0), points))
    assert 0.6 < rms(errors / result.model.standard_deviation(points, GRAVITY)) < 1.3


def test_repeated_stations_average_their_noise():
    land = Landscape()
    points = land.scatter(250)
    result = gp.fit(land.observe(tuple(np.tile(part, 4) for part in points), 1.0))
    assert result.noise[0] == pytest.approx(1, abs=0.1)
    assert rms(land.errors(result.model, points)) < 0.55


def test_exact_copies_do_not_pass_for_measurements_without_noise(usual):
    land, data, plain = usual
    rows = np.r_[: len(data), : len(data) : 2]
    result = gp.fit(gravity(tuple(part[rows] for part in data.coordinates), data.values[rows]))
    assert result.noise == pytest.approx(plain.noise, rel=0.03)
    assert error_of(result, land) == pytest.approx(error_of(plain, land), rel=0.05)


@pytest.mark.parametrize("mean", [-200, 1000])
def test_a_mean_far_from_zero_costs_nothing(usual, mean):
    land, data, plain = usual
    model = gp.fit(gravity(data.coordinates, data.values + mean)).model
    points = Landscape().scatter(300)
    assert rms(land.errors(model, points) - mean) < 1.1 * rms(land.errors(plain.model, points))


@pytest.mark.parametrize("size", [100, 1e9])
def test_gross_errors_are_reported_and_spoil_nothing(usual, size):
    land, data, plain = usual
    errors = np.zeros(len(data))
    errors[7::100] = size * np.resize([1, -1], 8)
    result = gp.fit(gravity(data.coordinates, data.values + errors))
    sets, rows, found = zip(*result.outliers, strict=True)
    assert (set(sets), list(rows)) == ({0}, np.flatnonzero(errors).tolist())
    assert found == pytest.approx(errors[7::100], rel=0.15)
    assert error_of(result, land) < 1.1 * error_of(plain, land)


def test_an_outlier_is_named_by_the_set_and_the_rows_of_the_caller():
    land = Landscape()
    first, second = (land.observe(land.scatter(300), 1.0) for _ in range(2))
    rows = np.r_[:300, 40]
    values = (second.values + 100 * (np.arange(300) == 40))[rows]
    result = gp.fit([first, gravity(tuple(part[rows] for part in second.coordinates), values)])
    assert [outlier[:2] for outlier in result.outliers] == [(1, 40), (1, 300)]


def test_a_given_sigma_is_believed_and_weighs_the_stations():
    land, sigma = Landscape(), np.resize([0.2, 8.0], 800)
    data = land.observe(land.scatter(800), sigma, sigma=sigma)
    weighted, plain = gp.fit(data), gp.fit(gravity(data.coordinates, data.values))
    assert weighted.noise == pytest.approx([rms(sigma)])
    assert error_of(weighted, land) < 0.7 * error_of(plain, land)


def test_ground_air_and_orbit_fit_jointly_and_each_learns_its_noise():
    # Smooth between the ground stations, or their noise could not be told from the field.
    land = Landscape(shallowest=0.1)
    ground = land.observe(land.scatter(300), 1.0)
    high, low = land.scatter(150, 250e3, reach=3), land.scatter(150, 200e3, reach=3)
    second = beside(low, "potential_difference")
    differences = land.truth(low, "potential") - land.truth(second, "potential")
    differences += land.random.normal(0, 1e-3, 150)
    result = gp.fit(
        [
            ground,
            land.observe(land.scatter(600, 3000), 2.0, "gravity_anomaly"),
            land.observe(high, 1e-3, "radial_gradient"),
            gp.Observations(low, differences, quantity="potential_difference", second=second),
        ]
    )
    assert (result.method, result.stop_reason) == ("collocation", "converged")
    assert result.noise == pytest.approx([1, 2, 1e-3, 1e-3], rel=0.3)
    assert error_of(result, land) < 0.85 * error_of(gp.fit(ground), land)


def flight_lines(land, count):
    """Level, 5 km up and 10 km apart."""
    east, north = np.meshgrid(np.linspace(-0.5, 0.5, 11), np.linspace(-0.5, 0.5, count))
    return replace(land, relief=0).at(east.T.ravel(), north.T.ravel(), 5000)


def test_lone_airborne_lines_are_continued_to_the_ground():
    land = Landscape(width=100e3, elevation=0, relief=0, shallowest=0.1)
    data = land.observe(flight_lines(land, 100), 0.5, line=np.repeat(range(11), 100))
    with pytest.warns(UserWarning, match="set 0 is taken to be airborne"):
        result = gp.fit(data)
    points = land.scatter(200, reach=0.35)
    errors = land.errors(result.model, points)
    change = land.truth(points) - land.truth((*points[:2], points[2] + 5000))
    assert rms(errors) < 0.4 * rms(change)
    assert rms(errors / result.model.standard_deviation(points, GRAVITY)) < 1.5


@pytest.mark.filterwarnings("ignore:set 0 is taken to")
@pytest.mark.parametrize(("sigma", "strides"), [(None, range(4, 9)), (0.5, [1])])
def test_filtered_lines_are_thinned_unless_they_have_a_sigma(sigma, strides):
    land = Landscape(width=100e3, elevation=0, relief=0, shallowest=0.1)
    lines = flight_lines(land, 200)
    values = land.truth(lines) + gaussian_filter1d(land.random.normal(0, 2, 2200), 6)
    assert gp.fit(gravity(lines, values, sigma=sigma)).levelling[0].stride in strides


def test_three_places_are_too_few_however_often_they_are_visited():
    land = Landscape()
    with pytest.raises(ValueError, match="only 3 places"):
        gp.fit(land.observe(tuple(np.tile(part, 10) for part in land.scatter(3)), 1.0))


def test_five_stations_give_honest_error_bars():
    land = Landscape()
    model = gp.fit(land.observe(land.scatter(5), 1.0)).model
    points = land.scatter(100)
    assert rms(land.errors(model, points) / model.standard_deviation(points, GRAVITY)) < 3


def test_zeros_give_zeros():
    land = Landscape()
    result, points = gp.fit(gravity(land.scatter(100), np.zeros(100))), land.scatter(10)
    assert result.stop_reason == "converged"
    assert not result.model.predict(points, GRAVITY).any()
    assert np.isfinite(result.model.standard_deviation(points, GRAVITY)).all()


@pytest.mark.parametrize("method", ["auto", "collocation"])
@pytest.mark.parametrize("radius", [1200.0, 6371.0, 500e3])
def test_a_height_given_as_a_radius_is_refused(usual, radius, method):
    _, data, _ = usual
    with pytest.raises(ValueError, match="a height given as a radius"):
        gp.fit(gravity((*data.coordinates[:2], radius), data.values), method)


def test_a_given_sphere_is_the_ground(usual):
    with pytest.raises(ValueError, match="below"):
        gp.fit(usual[1], reference_radius=RADIUS)


def test_a_valley_between_hills_is_clear_of_the_atoms_but_the_rock_below_is_not():
    land = Landscape(width=10e3, relief=0.04)
    model = gp.fit(land.observe(land.scatter(600), 0.2)).model
    points = land.scatter(1000, reach=0.45)
    highest = max(atom.scale for atom in model.atoms) * model.reference_radius
    assert np.mean(points[2] < highest) > 0.3
    assert rms(land.errors(model, points) / model.standard_deviation(points, GRAVITY)) < 1.3
    for ask in (model.predict, model.standard_deviation):
        with pytest.raises(ValueError, match="below the centre of the model's sharpest atom"):
            ask(land.scatter(1, -3000, reach=0.3), GRAVITY)


def test_steep_ground_between_the_stations_is_clear_of_the_atoms():
    land = Landscape(width=10e3, relief=0.06)
    model = gp.fit(land.observe(land.scatter(900), 0.5)).model
    points = land.scatter(3000)
    assert rms(land.errors(model, points)) < rms(land.truth(points)) / 5


def test_dense_airborne_lines_are_not_taken_for_the_ground():
    east, north = np.meshgrid(
        np.linspace(-0.5, 0.5, 60), np.linspace(-0.5, 0.5, 3000), indexing="ij"
    )
    lines = Landscape(relief=0).at(east.ravel(), north.ravel(), 5000)
    data = gp.Observations(lines, np.sin(9 * east * north).ravel(), quantity=GRAVITY)
    with pytest.warns(UserWarning, match="taken to be airborne"):
        gp.fit(data, callback=lambda step: True)


def first_step(data, **options):
    with warnings.catch_warnings(action="ignore"):  # So few data suit no pursuit.
        return gp.fit(data, callback=lambda step: True, **options)


@pytest.fixture(scope="module")
def highland():
    """Above the sphere, so that every method takes it."""
    land = Landscape(latitude=0, width=6000e3, elevation=45e3, relief=0)
    return land.observe(land.scatter(12), 1.0)


def test_auto_takes_collocation_unless_a_pursuit_is_asked_for(highland):
    land = Landscape()
    in_orbit = land.observe(land.scatter(30, 300e3, reach=5), 0.01)
    assert first_step(highland).method == "collocation"
    assert first_step(highland, threads=1, noise_level=None, gm=3.986e14).method == "collocation"
    assert first_step([in_orbit, highland]).method == "collocation"
    assert first_step(dense_data()).method == "collocation"


@pytest.mark.parametrize(
    "setting",
    [
        {"regularization": 1e-9},
        {"regularization": 1.0},
        {"noise_level": 0.1},
        {"max_iterations": 4000},
        {"max_degree": 10},
        {"dictionary": [gp.Harmonic(2, 0)]},
        {"initial": gp.Model([gp.Harmonic(2, 0)], [1.0])},
    ],
    ids=lambda setting: "{}={!s:.8}".format(*next(iter(setting.items()))),
)
def test_a_setting_of_a_pursuit_asks_for_one_and_is_named(highland, setting):
    result = first_step(highland, **setting)
    assert (result.method, result.deciding_setting) == ("sliding", *setting)


def test_a_setting_at_its_default_asks_for_nothing(highland):
    result = first_step(highland, regularization="auto", max_iterations=5000)
    assert (result.method, result.deciding_setting) == ("collocation", None)


def test_collocation_refuses_the_setting_of_a_pursuit(highland):
    with pytest.raises(ValueError, match="noise_level is given, but that is a setting of the"):
        gp.fit(highland, "collocation", noise_level=0.1)
