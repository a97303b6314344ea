from functools import cache

import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from oracles import ONE_OF_EACH, dense_pursuit, design_matrix, sobolev_weights, spectrum_of
from samples import dense_data, earth, images_of, observe, scattered

DEGREE = 90
LAMBDA = 1e-3


@cache
def small_problem():
    """The atoms, the data, and from series alone the weighted images and the Sobolev products."""
    centres = list(zip(*scattered(24, 3)[:2], np.linspace(0.3, 0.75, 24), strict=True))
    atoms = [
        *(gp.Harmonic(degree, order) for degree in (3, 4) for order in range(-3, 4)),
        *(gp.Kernel(*centre) for centre in centres[::2]),
        *(gp.Wavelet(*centre) for centre in centres[1::2]),
        *(gp.Slepian(east, north, 40, 10, 3) for east, north, _ in centres[:4]),
    ]
    plain = observe(earth(12), scattered(120), noise=0.05)
    data = gp.Observations(plain.coordinates, plain.values, np.linspace(0.5, 2, 120))
    spectra = np.array([spectrum_of(atom, DEGREE) for atom in atoms]).T
    images = design_matrix(data.coordinates, DEGREE) @ spectra / data.sigma[:, None]
    return atoms, data, images, spectra.T * sobolev_weights(DEGREE) @ spectra


def coefficients_by(atoms, model):
    found = dict(zip(model.atoms, model.coefficients, strict=True))
    return np.array([found.get(atom, 0) for atom in atoms])


@pytest.mark.parametrize(("method", "restart"), [("rfmp", 1), ("rofmp", 7)])
@pytest.mark.parametrize("schedule", ["constant", "decreasing"])
@pytest.mark.parametrize("iterative", [False, True])
def test_steps_match_the_papers_formulas(method, restart, schedule, iterative):
    atoms, data, images, products = small_problem()
    options = {"dictionary": atoms, "regularization": LAMBDA, "noise_level": 0, "restart": restart}
    expected = dense_pursuit(
        images,
        products,
        data.values / data.sigma,
        lambda step: LAMBDA / (step if schedule == "decreasing" else 1),
        18,
        restart,
        iterative,
    )
    for steps, (column, coefficients, objective) in enumerate(expected, 1):
        result = gp.fit(
            data, method, max_iterations=steps, schedule=schedule, iterative=iterative, **options
        )
        assert result.history[-1].atom == atoms[column]
        assert result.history[-1].objective == pytest.approx(objective, rel=1e-10)
        assert np.allclose(coefficients_by(atoms, result.model), coefficients, rtol=1e-8, atol=1e-8)


def test_rfmp_converges_to_the_regularised_normal_equation():
    atoms, data, images, products = small_problem()
    result = gp.fit(
        data, "rfmp", dictionary=atoms, regularization=0.01, noise_level=0, max_iterations=10**5
    )
    expected = np.linalg.solve(
        images.T @ images + 0.01 * products, images.T @ (data.values / data.sigma)
    )
    assert result.stop_reason == "no_improvement"
    assert np.allclose(
        coefficients_by(atoms, result.model), expected, atol=1e-4 * np.abs(expected).max()
    )


@pytest.mark.parametrize(("method", "restart"), [("rfmp", 1), ("rofmp", 25)])
@pytest.mark.parametrize("layout", ["rings", "scattered"])
def test_screening_picks_what_exhaustive_evaluation_picks(method, restart, layout):
    centres = list(zip(*gp.reuter_grid(7)[:2], strict=True))
    atoms = [
        *gp.Dictionary.manual()[:81],
        *(gp.Slepian(east, north, 45, 0, 1) for east, north in centres[::3]),
        *(
            kind(*centre, scale)
            for kind in (gp.Kernel, gp.Wavelet)
            for scale in (0.75, 0.9, 0.97)
            for centre in centres
        ),
    ]
    data = (
        dense_data() if layout == "rings" else observe(earth(), scattered(900, low=0), noise=0.05)
    )
    images = images_of(atoms, data.coordinates)
    products = exact_products(tuple(atoms))
    expected = [
        atoms[column]
        for column, *_ in dense_pursuit(images, products, data.values, lambda _: 1e-5, 60, restart)
    ]
    result = gp.fit(
        data,
        method,
        dictionary=atoms,
        regularization=1e-5,
        noise_level=0,
        max_iterations=60,
        restart=restart,
    )
    assert [step.atom for step in result.history] == expected


@cache
def exact_products(atoms):
    lower = np.zeros((len(atoms), len(atoms)))
    for row, column in zip(*np.tril_indices(len(atoms)), strict=True):
        lower[row, column] = load_probes().sobolev_product(atoms[row], atoms[column])
    return lower + np.tril(lower, -1).T


def test_a_learnt_dictionary_applied_iteratively_retraces_its_learning(tmp_path):
    options = {"regularization": 1e-4, "noise_level": 0, "max_iterations": 12}
    learnt = gp.fit(dense_data(), "lrfmp", **options)
    learnt.model.dictionary().save(tmp_path / "atoms.json")
    applied = gp.fit(
        dense_data(),
        "rfmp",
        dictionary=gp.load_dictionary(tmp_path / "atoms.json"),
        iterative=True,
        **options,
    )
    assert applied.model.atoms == learnt.model.atoms
    assert np.allclose(applied.model.coefficients, learnt.model.coefficients)


def test_merging_takes_turns_and_drops_repeats():
    first, second, third, fourth = ONE_OF_EACH
    merged = gp.Dictionary.merge(
        [gp.Dictionary([first, second, fourth]), gp.Dictionary([third, first])]
    )
    assert list(merged) == [first, third, second, fourth]


def test_screening_allows_for_an_initial_model_of_sharper_atoms():
    centres = list(zip(*gp.reuter_grid(8)[:2], strict=True))
    atoms = [gp.Kernel(*centre, scale) for scale in (0.8, 0.9, 0.99) for centre in centres]
    initial = gp.Model([gp.Kernel(*centres[30], 0.999)], [0.01])
    options = {"regularization": 1e-5, "noise_level": 0, "max_iterations": 1, "initial": initial}

    def first_step(offered):
        return gp.fit(dense_data(), "rfmp", dictionary=offered, **options).history[0]

    best = min((first_step([atom]) for atom in atoms), key=lambda step: step.objective)
    assert first_step(atoms).atom == best.atom
