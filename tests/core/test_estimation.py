"""An observable, a nuisance parameter, a noise model and a prior that only tests/cpp defines."""

import numpy as np
import pytest
from scipy.linalg import block_diag

import geopursuit as gp
from building import load_probes
from oracles import RADIUS, degrees_up_to, design_matrix, relative_error
from samples import earth, observe, scattered
from surveys import GRAVITY, Landscape, cartesian, rms, spherical

# As in other_kinds.hpp: the order, and each term's weight and direction on north, east and up.
OBSERVABLES = {
    "slanted_gravity": (1, [(-1e5, (0.6, 0.64, 0.48))]),
    "skew_gradient": (2, [(1e9, (0.6, 0.64, 0.48)), (-1e9, (0.8, -0.6, 0))]),
    "radial_gradient": (2, [(1e9, (0, 0, 1))]),
    "gravity_disturbance": (1, [(-1e5, (0, 0, 1))]),
    "potential": (0, [(1, (0, 0, 1))]),
}
STENCILS = {
    0: {0: 1},
    1: {-2: 1 / 12, -1: -2 / 3, 1: 2 / 3, 2: -1 / 12},
    2: {-2: -1 / 12, -1: 4 / 3, 0: -5 / 2, 1: 4 / 3, 2: -1 / 12},
}


def differenced(potential, points, name, step):
    """By finite differences of a function of Cartesian positions."""
    longitude, latitude, _ = np.broadcast_arrays(*points)
    axes = [(longitude, latitude + 90), (longitude + 90, 0 * latitude), (longitude, latitude)]
    frame = np.array([cartesian((*each, 1.0)) for each in axes])
    order, terms = OBSERVABLES[name]
    return (
        sum(
            weight
            * share
            * potential(cartesian(points) + place * step * np.tensordot(direction, frame, 1))
            for weight, direction in terms
            for place, share in STENCILS[order].items()
        )
        / step**order
    )


@pytest.mark.parametrize("name", ["slanted_gravity", "skew_gradient"])
@pytest.mark.parametrize(
    "atom", [gp.Kernel(10, 40, 0.9), gp.Harmonic(7, -3), gp.Harmonic(0, 0)], ids=str
)
def test_a_new_observable_matches_finite_differences(name, atom):
    points = np.c_[scattered(30), [25, 90, 6.9e6]]
    values, _ = load_probes().observe([atom], [1.0], points, name)
    expected = differenced(
        lambda at: gp.Model([atom], [1]).predict(spherical(at)), points, name, 4e3
    )
    assert relative_error(values, expected) < 1e-6


@pytest.mark.parametrize("name", ["slanted_gravity", "skew_gradient"])
def test_a_new_observable_s_gain_is_the_mean_square_over_the_orders(name):
    point, order = ([12.0], [34.0], [RADIUS]), OBSERVABLES[name][0]
    unit = {1: 1e5, 2: 1e9}[order] / RADIUS**order
    for degree in (0, 1, 2, 9):
        pairs = [
            load_probes().observe([gp.Harmonic(degree, each)], [1.0], point, name)
            for each in range(-degree, degree + 1)
        ]
        squares = np.mean([values**2 for values, _ in pairs]) * 4 * np.pi / unit**2
        assert pairs[0][1][degree] == pytest.approx(squares, rel=1e-9)


@pytest.mark.parametrize("first", OBSERVABLES)
@pytest.mark.parametrize("second", OBSERVABLES)
def test_covariances_match_finite_differences_of_the_kernel(first, second):
    one, other, layer = ([10.0], [20.0], [1.01 * RADIUS]), ([17.0], [26.0], [1.04 * RADIUS]), 0.9

    def kernel(p, q):
        radii = np.linalg.norm(p) * np.linalg.norm(q) / RADIUS**2
        t, cosine = layer**2 / radii, np.sum(p * q) / radii / RADIUS**2
        return (1 - t**2) / (4 * np.pi * radii * (1 - 2 * t * cosine + t**2) ** 1.5)

    expected = differenced(
        lambda p: differenced(lambda q: kernel(p, q), other, second, 15e3), one, first, 15e3
    )
    found = load_probes().layer_covariance(one, first, other, second, layer)
    assert found == pytest.approx(expected, rel=1e-4)


def test_a_survey_of_a_new_observable_gives_gravity_within_its_bars():
    land = Landscape(shallowest=0.1)
    sparse, stations, points = (
        land.observe(land.scatter(40), 0.3),
        land.scatter(400),
        land.scatter(200, reach=0.4),
    )

    def potential(at):
        return land.truth(spherical(at), "potential")

    values = differenced(potential, stations, "skew_gradient", 200) + land.random.normal(
        0, 0.3, 400
    )
    sets = [sparse, gp.Observations(stations, values, quantity="radial_gradient")]
    found, bars, *_ = load_probes().collocate_other_kinds(
        sets, "skew_gradient", np.empty((400, 0)), points
    )
    errors = found - land.truth(points)
    assert rms(errors) < 0.8 * rms(land.errors(gp.fit(sparse).model, points))
    assert 0.5 < rms(errors / bars) < 1.5


def test_nuisance_parameters_leave_a_survey_s_solution_learning_and_bars():
    land = Landscape()
    first, second = (land.observe(land.scatter(count), 0.5) for count in (60, 300))
    points = land.scatter(200, reach=0.4)
    # A drift, and a parameter that one row has to itself. They follow the two levels.
    design = np.c_[np.linspace(-1, 1, 300), np.arange(300) == 7]

    def collocate(parameters, design):
        spoilt = gp.Observations(
            second.coordinates, second.values + design @ parameters, quantity=GRAVITY
        )
        return load_probes().collocate_other_kinds([first, spoilt], GRAVITY, design, points)

    planted = np.array([-40.0, 1e3])
    found, bars, parameters, noise, gross = collocate(planted, design)
    clean, _, zeros, clean_noise, _ = collocate(0 * planted, design)
    assert rms(found - clean) < 0.05 * rms(bars)
    assert noise == pytest.approx(clean_noise, rel=1e-3)
    assert parameters - zeros == pytest.approx([0, 0, *planted], abs=0.02)
    assert abs(zeros[2]) < 0.5
    assert gross[60 + 7] == 0
    assert 0.6 < rms((found - land.truth(points)) / bars) < 1.4
    known_bars = collocate(np.empty(0), np.empty((300, 0)))[1]
    assert 1 < np.median(bars / known_bars) < 1.3


@pytest.mark.parametrize("rows", [400, 1500], ids=["dual", "primal"])
def test_arcs_with_parameters_and_noise_of_their_own_from_orbit(rows):
    random, correlation, field = np.random.default_rng(0), 0.7, earth(12)
    clean = observe(field, scattered(rows))
    arcs = np.arange(rows) // 512
    design = np.c_[np.ones(rows), np.arange(rows) % 512 / 512]
    whitening = np.eye(rows) - correlation * np.diag(np.diff(arcs) == 0, -1)
    drift = np.sum(design * random.normal(0, 1e4, (3, 2))[arcs], axis=1)
    values = clean.values + np.linalg.solve(whitening, random.normal(0, 2, rows)) + drift
    spectrum, variance, errors = load_probes().collocate_globally_other_kinds(
        gp.Observations(clean.coordinates, values), design, arcs.tolist(), correlation
    )
    images = design_matrix(clean.coordinates, 12)
    truth = np.linalg.lstsq(images, clean.values)[0]
    columns = np.c_[images[:, 1:], block_diag(*(design[arcs == each] for each in np.unique(arcs)))]
    plain = np.linalg.lstsq(whitening @ columns, whitening @ values)[0][:168]
    # The mean is next to an offset.
    seen = degrees_up_to(12) > 0
    missed = np.linalg.norm((spectrum - truth)[seen])
    assert missed < 1.05 * np.linalg.norm(plain - truth[seen])
    assert np.linalg.norm(np.array(errors)[:, seen]) == pytest.approx(missed, rel=0.3)
    assert variance == pytest.approx(4, rel=0.25)


@pytest.fixture
def system():
    random = np.random.default_rng(1)
    roots = [random.normal(size=(size, 2 * size)) for size in (15, 40)]
    design, nuisance, values = (random.normal(size=(40, size)) for size in (15, 3, 4))
    return design, *(root @ root.T for root in roots), nuisance, values


def test_a_new_prior_matches_the_textbook_s_formulas(system):
    design, prior, noise, nuisance, values = system
    fields, parameters, failure = load_probes().solve_other_prior(*system, 200)
    inverse = np.linalg.inv(design @ prior @ design.T + noise)
    beta = np.linalg.solve(nuisance.T @ inverse @ nuisance, nuisance.T @ inverse @ values)
    assert failure == ""
    assert relative_error(parameters, beta[:, 0]) < 1e-7
    assert relative_error(fields, prior @ design.T @ inverse @ (values - nuisance @ beta)) < 1e-7


def test_the_solver_says_how_it_failed(system):
    design, prior, noise, *rest = system
    assert "not solved in 2 iterations" in load_probes().solve_other_prior(*system, 2)[2]
    assert "singular" in load_probes().solve_other_prior(design, -prior, -noise, *rest, 50)[2]


def test_only_a_preconditioner_gets_a_ridge():
    nearly_singular = np.array([[1, 1 - 1e-13], [1 - 1e-13, 1]])
    exact, ridged = (
        np.linalg.norm(root(nearly_singular), 2) ** -2
        for root in (load_probes().inverse_root, load_probes().ridged_inverse_root)
    )
    assert (exact, ridged) == pytest.approx((1e-13, 1e-11), rel=0.02, abs=0)
    with pytest.raises(RuntimeError, match="singular in double precision"):
        load_probes().inverse_root(np.ones((2, 2)))
