import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from oracles import RADIUS, flat
from samples import GROUND, SOURCES, dense_data, earth
from surveys import Landscape, rms, spherical


def distance(model, field):
    """Over the whole sphere, by coefficients far beyond either."""
    difference = model.to_harmonics(500) - field
    return np.sqrt(difference.degree_variances().sum() / field.degree_variances().sum())


@pytest.mark.parametrize("tolerance", [0.5, 0.1, 0.04])
def test_the_tolerance_holds_with_far_fewer_atoms_than_harmonics_need(tolerance):
    field = earth(40)
    model = field.compress(tolerance)
    assert 0.7 * tolerance < distance(model, field) <= tolerance
    squares = np.sort(field.cilm.ravel() ** 2)
    harmonics = np.count_nonzero(np.cumsum(squares) > tolerance**2 * squares.sum())
    assert len(model) <= (0.5 if tolerance < 0.5 else 1) * harmonics
    assert (model.gm, model.reference_radius) == (field.gm, field.radius)


def test_a_few_sources_come_back():
    model = SOURCES.to_harmonics(120).compress(0.001)
    kernels = sorted(
        (atom.scale, atom.longitude, atom.latitude)
        for atom in model.atoms
        if atom.family == "kernel"
    )
    assert len(model) == 3
    assert np.array(kernels) == pytest.approx(np.array([(0.6, -100, -45), (0.8, 30, 20)]), abs=0.1)


@pytest.mark.parametrize("tolerance", [0, 1e-9])
def test_a_model_that_cannot_shrink_stays(tolerance):
    assert SOURCES.compress(tolerance) == SOURCES
    assert distance(earth(6).compress(tolerance), earth(6)) <= tolerance + 1e-15


def test_nothing_gives_no_atoms():
    assert (
        len(gp.Harmonics(np.zeros((2, 5, 5))).compress()) == len(gp.Model([], []).compress()) == 0
    )


def test_the_normal_field_becomes_the_reference():
    cilm = earth(20).cilm.copy()
    cilm[0, 0, 0], cilm[0, 2, 0] = 1, -4.84165e-4
    field = gp.Harmonics(cilm)
    model = field.compress(0.1)
    size = field.predict(GROUND, "geoid_height").std()
    for quantity, unit in (("potential", 9.8), ("geoid_height", 1)):
        errors = model.predict(GROUND, quantity, restore=True) - field.predict(GROUND, quantity)
        assert 0.05 < rms(errors) / (unit * size) < 0.105


def test_the_bars_grow_by_the_difference():
    model = gp.fit(dense_data(), "collocation", reference=earth(4)).model
    smaller = model.compress(0.4)
    assert smaller.reference == model.reference
    growth = smaller.standard_deviation(GROUND) ** 2 - model.standard_deviation(GROUND) ** 2
    differences = smaller.predict(GROUND) - model.predict(GROUND)
    assert growth.mean() == pytest.approx(np.mean(differences**2), rel=0.2)


@pytest.mark.parametrize("tolerance", [-0.1, 2, float("nan"), "some"])
def test_a_bad_tolerance_is_named(tolerance):
    for field in (SOURCES, earth(6)):
        with pytest.raises((ValueError, TypeError), match="tolerance"):
            field.compress(tolerance)


def test_too_fine_a_field_is_refused():
    with pytest.raises(ValueError, match="beyond degree 1200"):
        gp.Model([gp.Kernel(0, 0, 0.9999), gp.Kernel(0, 0.01, 0.9999)], [1, 1], RADIUS).compress()


def test_the_closed_forms_match_differences_of_spectra():
    random = np.random.default_rng(0)
    kernels, harmonics = random.uniform(-0.4, 0.4, (3, 3)), [5, 11]

    def spectrum(point):
        values = flat(gp.Model([gp.Kernel(*spherical(point))], [1]).to_harmonics(80).cilm)
        return values / values[0] / np.sqrt(4 * np.pi)

    columns = [*map(spectrum, kernels.T), *(np.arange(81**2) == each for each in harmonics)]
    steps = 1e-5 * np.eye(3)
    columns += [
        (spectrum(x + step) - spectrum(x - step)) / 2e-5 for x in kernels.T for step in steps
    ]
    weights = 1 + 7 * 0.9 ** (2 * np.floor(np.sqrt(np.arange(81**2))))
    expected = np.array(columns) * weights @ np.array(columns).T
    gram = load_probes().gram_with_slopes(kernels, harmonics, 7, 0.9)
    assert np.tril(gram) == pytest.approx(np.tril(expected), abs=1e-6)


def test_a_compressed_survey_s_bars_grow_by_the_difference(tmp_path):
    land = Landscape(width=3000e3, relief=0, shallowest=0.1)
    model = gp.fit(land.observe(land.scatter(100), 0.1)).model
    model.compress(0.1).compress(0.3).save(tmp_path / "small.json")
    small, points = gp.load_model(tmp_path / "small.json"), land.scatter(20, 10e3)
    for quantity in ("gravity_anomaly", "geoid_height"):
        lost = small.predict(points, quantity) - model.predict(points, quantity)
        bars, own = (each.standard_deviation(points, quantity) for each in (model, small))
        assert own == pytest.approx(np.hypot(bars, lost), rel=1e-6)
        assert (own > (1 + 1e-4) * bars).any()
