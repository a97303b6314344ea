import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from oracles import OBSERVED, RADIUS, design_matrix, relative_error
from samples import SOURCES, dense_data, earth, observe, scattered, surface_error

PLACES = {
    "anywhere": (40.0, 25.0),
    "north pole": (0.0, 90.0),
    "south pole": (0.0, -90.0),
    "date line": (180.0, -10.0),
}
PLANTED = {
    "kernel": lambda place: gp.Kernel(*place, 0.85),
    "wavelet": lambda place: gp.Wavelet(*place, 0.8),
    "slepian": lambda place: gp.Slepian(*place, 38.0, 25.0, 3),
}
SEARCHES = {
    "scan": {},
    "direct": {"search": "direct", "direct_evaluations": 1500, "max_degree": 10},
}


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("family", PLANTED)
def test_a_planted_atom_is_found_in_one_step(family, place, search):
    truth = gp.Model([PLANTED[family](PLACES[place])], [3.0])
    data = observe(truth, gp.reuter_grid(25, RADIUS + 400e3))
    result = gp.fit(
        data, "lrfmp", regularization=0, noise_level=0, max_iterations=1, **SEARCHES[search]
    )
    assert result.model.atoms[0].family == family
    assert surface_error(result.model, truth) < 1e-3


@pytest.mark.parametrize("search", SEARCHES)
def test_a_planted_harmonic_sets_the_learnt_degree(search):
    truth = gp.Model([gp.Harmonic(9, -4)], [2.0])
    result = gp.fit(
        observe(truth, scattered(600)),
        "lrofmp",
        regularization=0,
        noise_level=1e-9,
        **SEARCHES[search],
    )
    assert (result.model.atoms, result.model.max_degree) == (truth.atoms, 9)


@pytest.mark.parametrize("method", ["lrfmp", "lrofmp", "sliding"])
@pytest.mark.parametrize("seed", range(2))
def test_the_objective_never_rises_and_is_the_models_own(method, seed):
    data = observe(earth(), scattered(700, seed), noise=0.05, seed=seed)
    result = gp.fit(data, method, regularization=1e-4, noise_level=0, max_iterations=50, restart=20)
    objectives = [np.sum(data.values**2), *(step.objective for step in result.history)]
    assert (np.diff(objectives) <= 0).all()
    misfit = np.sum((data.values - result.model.predict(data.coordinates)) ** 2)
    field = result.model.to_harmonics(700)
    penalty = (
        4
        * np.pi
        * (field.gm / RADIUS) ** 2
        * field.degree_variances()
        @ (np.arange(701) + 0.5) ** 4
    )
    assert objectives[-1] == pytest.approx(misfit + 1e-4 * penalty, rel=1e-8)
    assert result.data_error == pytest.approx(np.sqrt(misfit / objectives[0]), rel=1e-8)
    assert (result.stop_reason, len(result.history)) == ("max_iterations", 50)


@pytest.mark.parametrize("quantity", OBSERVED)
@pytest.mark.parametrize("method", ["rofmp", "lrfmp", "lrofmp", "sliding", "tikhonov"])
def test_a_planted_field_is_recovered_from_each_quantity(method, quantity):
    # A difference all but misses degree 0 and an anomaly degree 1, so the field has neither.
    truth = gp.Model([gp.Harmonic(4, -2), gp.Harmonic(6, 1), gp.Harmonic(2, 2)], [1, -2, 1])
    data = observe(truth, gp.reuter_grid(36, RADIUS + 900e3), quantity, 0.002, with_sigma=True)
    options = {"dictionary": [*truth.atoms, *SOURCES.atoms]} if method == "rofmp" else {}
    result = gp.fit(data, method, noise_level=0.003, **options)
    assert surface_error(result.model.to_harmonics().cut(1), truth) < 0.02


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "tikhonov"}, {"method": "lrofmp", "max_iterations": 15, **SEARCHES["direct"]}],
)
def test_two_quantities_fill_each_others_gaps(options):
    points = np.array(scattered(1600))
    north = observe(SOURCES, points[:, points[1] > -10], "potential", 0.005, with_sigma=True)
    south = observe(
        SOURCES, points[:, points[1] < 10], "gravity_disturbance", 0.005, with_sigma=True
    )
    assert surface_error(gp.fit([north, south], **options).model, SOURCES) < 0.05


@pytest.mark.filterwarnings("ignore:.*lower end")
@pytest.mark.parametrize("quantity", OBSERVED)
def test_sliding_finds_few_sources_in_data_too_sparse_for_tikhonov(quantity):
    data = observe(SOURCES, gp.reuter_grid(20, RADIUS + 300e3), quantity, 0.002)
    model = gp.fit(data).model
    assert len(model) == 3
    assert surface_error(model, SOURCES) < 0.01


def test_differences_along_the_real_orbit(data_folder):
    rows = np.loadtxt(data_folder / "orbits/grace_fo_2021-07-17.csv", delimiter=",", skiprows=1).T
    values = SOURCES.predict(rows[:3]) - SOURCES.predict(rows[3:])
    values += 0.01 * values.std() * np.random.default_rng(0).standard_normal(values.size)
    data = gp.Observations(rows[:3], values, quantity="potential_difference", second=rows[3:])
    assert surface_error(gp.fit(data).model, SOURCES) < 0.01


@pytest.mark.parametrize("family", ["harmonic", "slepian", "kernel", "wavelet"])
@pytest.mark.parametrize("method", ["lrofmp", "sliding"])
def test_only_the_given_families_are_learnt(method, family):
    result = gp.fit(dense_data(), method, families=[family], regularization=1e-4, max_iterations=6)
    assert {atom.family for atom in result.model.atoms} == {family}


def test_a_starting_dictionary_adds_candidates():
    truth = gp.Model([gp.Harmonic(15, 2)], [1])
    result = gp.fit(
        observe(truth, scattered(600)),
        "lrfmp",
        dictionary=truth.atoms,
        max_degree=4,
        regularization=0,
        noise_level=1e-6,
    )
    assert result.model.atoms == truth.atoms


@pytest.mark.parametrize(
    ("method", "atoms", "error"),
    [("lrfmp", 637, 0.120), ("lrofmp", 550, 0.119), ("sliding", 180, 0.1)],
)
def test_the_papers_experiment(data_folder, method, atoms, error):
    data = gp.read_observations(data_folder / "problems/egm2008_500km.csv")
    truth = np.load(data_folder / "problems/truth.npz")
    result = gp.fit(data, method, regularization=1.888e-5, noise_level=0.05)
    values = result.model.predict((truth["longitude"], truth["latitude"][:, None], RADIUS))
    assert result.stop_reason == "noise_level"
    assert len(result.history) <= atoms
    assert relative_error(values, truth["egm2008"]) <= error


@pytest.mark.parametrize("quantity", ["potential", "radial_gradient"])
@pytest.mark.parametrize("is_shuffled", [False, True], ids=["ring by ring", "row by row"])
def test_harmonics_are_ranked_by_the_norms_of_their_images(quantity, is_shuffled):
    random = np.random.default_rng(0)
    points = np.array(gp.reuter_grid(24, RADIUS + 400e3))
    beside_pole = [[0, 50], [90, 90 - 1e-7], points[2, :2]]
    points = np.hstack([beside_pole, points[:, points[0] % 360 < 300]])
    points = tuple(random.permutation(points, axis=1) if is_shuffled else points)
    weights = random.uniform(0.5, 2, points[0].size)
    norms = load_probes().ranking_norms(
        gp.Observations(points, weights, None, quantity), weights, 30
    )
    expected = np.sum((weights[:, None] * design_matrix(points, 30, quantity)) ** 2, axis=0)
    assert norms == pytest.approx(expected, rel=1e-10, abs=0)
