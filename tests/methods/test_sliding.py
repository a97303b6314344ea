from functools import cache

import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from oracles import RADIUS, cartesian, relative_error
from samples import GROUND, SOURCES, dense_data, earth, images_of, observe, scattered, surface_error

CONTRIVED = gp.Model(
    [
        *(gp.Harmonic(*pair) for pair in ((9, -5), (5, -5), (2, 0))),
        *(gp.Kernel(*centre) for centre in ((-90, 45, 0.5), (0, -45, 0.75), (90, 45, 0.9))),
    ],
    np.ones(6),
)


def centre_of(atom):
    return cartesian(atom.longitude, atom.latitude, atom.scale)


def assert_same_atoms(model, truth):
    """Each true atom has its own match, at its place and with its coefficient."""

    def is_match(found, atom):
        if found.family == atom.family == "kernel":
            return np.linalg.norm(centre_of(found) - centre_of(atom)) < 0.005
        return found == atom

    assert len(model) == len(truth)
    for atom, expected in zip(truth.atoms, truth.coefficients, strict=True):
        matches = [is_match(found, atom) for found in model.atoms]
        assert model.coefficients[matches].tolist() == [pytest.approx(expected, rel=0.02)], atom


def test_a_few_sources_are_recovered_without_settings():
    result = gp.fit(observe(CONTRIVED, gp.reuter_grid(50, RADIUS + 500e3), noise=0.02))
    assert result.stop_reason == "no_signal"
    assert_same_atoms(result.model, CONTRIVED)
    assert (np.diff([step.objective for step in result.history]) <= 0).all()


def test_the_papers_contrived_field(data_folder):
    data = gp.read_observations(data_folder / "problems/contrived_500km.csv")
    result = gp.fit(data, regularization=6.104e-7, noise_level=0.05)
    assert_same_atoms(result.model, CONTRIVED)
    assert surface_error(result.model, CONTRIVED) < 0.006


@pytest.mark.parametrize(
    ("rows", "is_final", "sketched"),
    [(60000, False, True), (60000, True, False), (20000, False, False)],
)
def test_a_slide_on_the_way_is_sketched_from_a_sample_of_many_rows(rows, is_final, sketched):
    data = observe(SOURCES, scattered(rows), noise=0.05)
    misplaced = [SOURCES.atoms[0], gp.Kernel(33.0, 18.0, 0.77), gp.Kernel(-104.0, -43.0, 0.63)]
    is_sketch, claimed, before, after = load_probes().State(data, 1e-6, misplaced).refine(is_final)
    noise = np.sum((data.values - SOURCES.predict(data.coordinates)) ** 2)
    assert is_sketch == sketched
    assert abs(claimed - after) < (0.05 if sketched else 1e-5) * (before - after)
    assert after - noise < 0.01 * (before - noise)


def test_few_sources_are_recovered_through_sketched_slides():
    result = gp.fit(observe(SOURCES, scattered(60000), noise=0.05), regularization=1e-6)
    assert_same_atoms(result.model, SOURCES)
    assert (np.diff([step.objective for step in result.history]) <= 0).all()


@pytest.mark.parametrize("seed", range(3))
def test_the_model_never_has_more_atoms_than_steps(seed):
    data = observe(earth(), gp.reuter_grid(30, RADIUS + 500e3), noise=0.05, seed=seed)
    history = gp.fit(data, regularization=1e-5, noise_level=0, max_iterations=25).history
    assert [step for step in history if step.atom_count > step.iteration] == []


def test_the_coefficients_end_optimal():
    data = dense_data()
    model = gp.fit(data, regularization=1e-4, noise_level=0, max_iterations=37).model
    images = images_of(model.atoms, data.coordinates)
    products = [
        [load_probes().sobolev_product(left, right) for left in model.atoms]
        for right in model.atoms
    ]
    expected = np.linalg.solve(
        images.T @ images + 1e-4 * np.array(products), images.T @ data.values
    )
    assert relative_error(model.coefficients, expected) < 1e-5


@cache
def fit_in_unit(method, factor):
    data = dense_data(20)
    return gp.fit(gp.Observations(data.coordinates, factor * data.values), method)


@pytest.mark.parametrize("factor", [1e-6, 1e6])
@pytest.mark.parametrize(
    ("method", "share"), [("sliding", 0.3), ("lrfmp", 1e-5), ("tikhonov", 1e-5)]
)
def test_data_in_another_unit_give_the_same_field(method, share, factor):
    """To a share of the field's own error."""
    plain, scaled = fit_in_unit(method, 1), fit_in_unit(method, factor)
    assert scaled.regularization == pytest.approx(plain.regularization, rel=1e-6)
    difference = relative_error(scaled.model.predict(GROUND) / factor, plain.model.predict(GROUND))
    assert difference < share * surface_error(plain.model, earth())


@pytest.mark.parametrize("method", ["lrfmp", "lrofmp", "sliding"])
def test_going_on_from_a_saved_model(method, tmp_path):
    options = {"regularization": 1e-4, "noise_level": 0, "max_iterations": 10}
    first = gp.fit(dense_data(), method, **options)
    first.model.save(tmp_path / "model.json")
    second = gp.fit(dense_data(), method, initial=gp.load_model(tmp_path / "model.json"), **options)
    assert [step.iteration for step in second.history] == list(range(11, 21))
    assert second.history[0].objective < first.history[-1].objective
    assert surface_error(second.model, earth()) < surface_error(first.model, earth())
