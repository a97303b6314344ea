"""The solvers under an L2 penalty and correlated noise, which only tests/cpp defines."""

import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from geopursuit._atoms import decode_atom
from oracles import dense_pursuit, design_matrix, relative_error, spectrum_of
from samples import earth, images_of, observe, scattered

ROWS, BLOCK, CORRELATION, LAMBDA, DEGREE = 700, 512, 0.8, 0.5, 8
DATA = observe(earth(12), scattered(ROWS), noise=0.05)
WHITENING = np.eye(ROWS) - CORRELATION * np.diag(np.arange(1, ROWS) % BLOCK > 0, -1)
# So many that they are screened.
ATOMS = [
    kind(east, north, scale)
    for kind, scale in ((gp.Kernel, 0.6), (gp.Wavelet, 0.75))
    for east, north in zip(*gp.reuter_grid(11)[:2], strict=True)
]


@pytest.fixture(scope="module")
def results():
    return load_probes().solve_other_kinds(DATA, CORRELATION, LAMBDA, ATOMS, DEGREE)


def test_the_minimiser_matches_a_dense_solve(results):
    matrix = WHITENING @ design_matrix(DATA.coordinates, DEGREE)
    normal = matrix.T @ matrix + LAMBDA * np.eye(matrix.shape[1])
    expected = np.linalg.solve(normal, matrix.T @ WHITENING @ DATA.values)
    assert relative_error(results["minimiser"], expected) < 1e-8


def test_a_finite_dictionary_takes_the_steps_of_the_dense_formulas(results):
    images = images_of(ATOMS, DATA.coordinates)
    spectra = np.array([spectrum_of(atom, 70) for atom in ATOMS])
    steps = list(
        dense_pursuit(
            WHITENING @ images,
            spectra @ spectra.T,
            WHITENING @ DATA.values,
            lambda _: LAMBDA,
            10,
            4,
        )
    )
    atoms, _, objective = results["finite"]
    assert list(map(decode_atom, atoms)) == list(dict.fromkeys(ATOMS[step[0]] for step in steps))
    assert objective == pytest.approx(steps[-1][2], rel=1e-10)


def test_learning_and_sliding_lower_the_true_objective(results):
    objectives = []
    for name in ("finite", "learnt", "slid"):
        atoms, coefficients, objective = results[name]
        model = gp.Model(map(decode_atom, atoms), coefficients)
        misfit = np.sum((WHITENING @ (DATA.values - model.predict(DATA.coordinates))) ** 2)
        field = model.to_harmonics(400)
        energy = 4 * np.pi * (field.gm / field.radius) ** 2 * field.degree_variances().sum()
        assert objective == pytest.approx(misfit + LAMBDA * energy, rel=1e-5)
        objectives.append(objective)
    assert (np.diff(objectives) < 0).all()
