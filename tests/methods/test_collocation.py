"""The estimate and its error bars, against dense algebra and known fields."""

import json

import numpy as np
import pytest
from numpy.polynomial.legendre import legval

import geopursuit as gp
from building import load_probes
from oracles import CLOSED_FORMS, OBSERVED, RADIUS, degree_factors, relative_error, source_matrix
from samples import earth
from surveys import GRAVITY, InformedEstimate, Landscape, beside, cartesian, rms, spherical


def without_long_waves(path, **changes):
    """Edits a saved survey, and returns its uncertainty."""
    content = json.loads(path.read_text())
    content["uncertainty"] |= {"unseen_variances": [0.0], **changes}
    path.write_text(json.dumps(content))
    return content["uncertainty"]


def kriging_shares(system, covariances, design, levels):
    """By Lagrange's multipliers: the data's shares in each target, and what they explain."""
    zeros = np.zeros((design.shape[1],) * 2)
    sides = np.vstack([covariances, np.outer(levels, np.ones(covariances.shape[1]))])
    shares = np.linalg.solve(np.block([[system, design], [design.T, zeros]]), sides)
    return shares[: len(system)], np.sum(shares * sides, axis=0)


class DenseCollocation:
    """The textbook's formulas, on the atoms and the noise that a fit of these sets learns."""

    def __init__(self, sets, path):
        gp.fit(sets).model.save(path)
        self.levelled = np.array(without_long_waves(path)["sets_with_levels"])
        self.model = gp.load_model(path)
        self.sphere = self.model.reference_radius
        self.sources, self.variances, noise = load_probes().learnt_prior(sets, self.sphere)
        images = np.vstack([self.images(s.coordinates, s.quantity, s.second) for s in sets])
        self.weighted = images * self.variances
        self.system = self.weighted @ images.T + np.diag(noise)
        self.values = np.concatenate([each.values for each in sets])
        self.design = np.repeat(range(len(sets)), list(map(len, sets)))[:, None] == self.levelled

    def images(self, points, quantity, second):
        return source_matrix(points, self.sources, quantity, second, self.sphere)

    def predict(self, points, quantity, second):
        """The values and their standard deviations."""
        images = self.images(points, quantity, second)
        levels = (self.levelled == 0) & quantity.startswith("gravity")
        shares, explained = kriging_shares(
            self.system, self.weighted @ images.T, self.design, levels
        )
        return self.values @ shares, np.sqrt(images**2 @ self.variances - explained)


@pytest.fixture(scope="module", params=["ground", "joint"])
def dense(request, tmp_path_factory):
    land = Landscape()
    # So few stations would put their noise into a finest layer, which the atoms hold only roughly.
    count, sigma = (400, None) if request.param == "ground" else (200, 1.0)
    sets = [land.observe(land.scatter(count), 1.0, sigma=sigma)]
    if request.param == "joint":
        sets.append(land.observe(land.scatter(60, 4000), 1.0, "radial_gradient", sigma=1.0))
        sets.append(land.observe(land.scatter(20), 0.05, "potential", sigma=0.05))
    path = tmp_path_factory.mktemp("dense") / "model.json"
    return DenseCollocation(sets, path), land.scatter(40, np.repeat([0, 5000], 20), reach=0.45)


@pytest.mark.parametrize("quantity", CLOSED_FORMS)
def test_values_and_error_bars_match_dense_algebra_on_the_same_atoms(dense, quantity):
    oracle, points = dense
    second = beside(points, quantity)
    values, deviations = oracle.predict(points, quantity, second)
    # The solver stops at a fiftieth of the noise.
    assert rms((oracle.model.predict(points, quantity, second=second) - values) / deviations) < 0.05
    ratios = oracle.model.standard_deviation(points, quantity, second=second) / deviations
    if quantity in ("potential", "geoid_height", "radial_gradient"):
        # The bars take each layer for a continuum. These feel most what the atoms leave out of it:
        # its far parts, and its finest detail.
        assert 0.8 < ratios.min() < ratios.max() < 1.5
    else:
        assert np.median(ratios) == pytest.approx(1, abs=0.1)
        assert ratios == pytest.approx(1, abs=0.3)


def series_covariances(prior, one, other):
    """By Legendre series, for rows of (points, quantity, first layers) above the sphere."""
    result = 0
    places = [cartesian(points) for points, _, _ in (one, other)]
    radii = [np.linalg.norm(place, axis=1) for place in places]
    cosines = places[0] @ places[1].T / np.outer(*radii)
    for layer, variance in enumerate(prior["variances"]):
        depth = prior["finest_depth"] * 2**layer
        n = np.arange(int(18 / depth) + 20)[:, None]
        left, right = (
            (layer >= first)
            * np.exp(-n * depth)
            * (RADIUS / r) ** (n + 1)
            * degree_factors(quantity, n, r)
            for (_, quantity, first), r in zip((one, other), radii, strict=True)
        )
        terms = ((2 * n + 1) * left)[:, :, None] * right[:, None]
        result += variance * legval(cosines, terms, tensor=False) / (4 * np.pi)
    return result


@pytest.mark.parametrize("quantity", [name for name in OBSERVED if "difference" not in name])
def test_the_error_bars_of_a_small_survey_match_the_series_of_its_saved_prior(quantity, tmp_path):
    land, path = Landscape(latitude=0, width=1500e3, elevation=9000), tmp_path / "model.json"
    data = land.observe(land.scatter(50), 1.0, quantity)
    gp.fit(data, reference_radius=RADIUS).model.save(path)
    prior = without_long_waves(path, patches=[])  # The variances are then the same everywhere.

    places = [prior["sets"][0]["first"][name] for name in ("longitude", "latitude", "radius")]
    stations = np.array(places), quantity, np.array(prior["first_layers"])
    system = series_covariances(prior, stations, stations) + np.diag(prior["noise_variances"])
    points = land.scatter(8, np.geomspace(1, 300e3, 8), reach=0.7)
    for wanted in {quantity, GRAVITY, "potential"}:
        targets = points, wanted, 0
        covariances = series_covariances(prior, stations, targets)
        design = np.ones((50, len(prior["sets_with_levels"])))
        # An anomaly and a disturbance share their level.
        levels = design[0] * (wanted.split("_")[0] == quantity.split("_")[0])
        explained = kriging_shares(system, covariances, design, levels)[1]
        expected = np.sqrt(np.diag(series_covariances(prior, targets, targets)) - explained)
        assert gp.load_model(path).standard_deviation(points, wanted) == pytest.approx(expected)


@pytest.fixture(scope="module")
def precise():
    land = Landscape()
    data = land.observe(land.scatter(1000), 0.1)
    return land, gp.fit(data).model, InformedEstimate(land, data, 0.1)


def test_a_model_satisfies_the_equation_of_laplace(precise):
    _, model, _ = precise
    centres, step = cartesian(Landscape().scatter(20)), 30.0

    def potential(places):
        return model.predict(spherical(places))

    bends = [
        potential(centres + offset) - 2 * potential(centres) + potential(centres - offset)
        for offset in step * np.eye(3)
    ]
    assert rms(np.sum(bends, axis=0)) < 1e-4 * rms(bends)


@pytest.mark.parametrize(
    ("height", "quantity"), [(2e3, GRAVITY), (-1e3, GRAVITY), (0, "radial_gradient")]
)
def test_a_known_field_is_continued_as_well_as_by_its_true_covariance(precise, height, quantity):
    land, model, informed = precise
    points = Landscape().scatter(300, height, reach=0.3)
    ours, best = (rms(land.errors(each, points, quantity)) for each in (model, informed))
    assert ours < 1.1 * best


@pytest.mark.parametrize("height", [10e3, 2e3, -1e3])
def test_continuing_up_and_down_gives_most_of_what_the_height_changes(precise, height):
    land, model, _ = precise
    points = Landscape().scatter(300, height, reach=0.3)
    ground = (*points[:2], points[2] - height)
    change = land.truth(points) - land.truth(ground)
    found = model.predict(points, GRAVITY) - model.predict(ground, GRAVITY)
    assert relative_error(found, change) < 1 / 3


def test_the_error_bars_grow_away_from_the_stations_and_shrink_with_height(precise):
    land, model, _ = precise
    east = np.array([0, 0.55, 0.8])
    inside, edge, outside = model.standard_deviation(land.at(east, 0 * east), GRAVITY)
    assert 5 * inside < edge < outside
    heights = np.array([-1e3, 0, 2e3])
    column = model.standard_deviation(land.at(0 * heights, 0 * heights, heights), GRAVITY)
    assert column[0] > column[1] > column[2] > 0


def test_the_error_bars_follow_a_field_that_is_rough_in_one_half():
    land = Landscape(shallowest=0.02)
    is_west = land.masses @ cartesian((land.longitude + 90, 0, 1)) < 0
    land.strengths[is_west] /= 10
    model = gp.fit(land.observe(land.scatter(800), 0.1)).model
    east, north = land.random.uniform([[0.2], [-0.45]], 0.45, (2, 300))
    smooth, rough = land.at(-east, north), land.at(east, north)
    bars = [model.standard_deviation(points, GRAVITY) for points in (smooth, rough)]
    assert np.median(bars[1]) > 2 * np.median(bars[0])
    for points, deviations in zip((smooth, rough), bars, strict=True):
        assert 0.5 < rms(land.errors(model, points) / deviations) < 1.5


def test_remove_and_restore_gives_a_geoid_that_the_region_alone_does_not_hold():
    land = Landscape()
    stations, points = land.scatter(600), land.scatter(100, reach=0.3)
    values = land.observe(stations, 0.5).values + earth().predict(stations, GRAVITY)
    model = gp.fit(gp.Observations(stations, values, quantity=GRAVITY), reference=earth()).model
    truth = land.truth(points, "potential") + earth().predict(points)
    restored = model.predict(points, restore=True)
    assert relative_error(restored, truth) < 0.2 * relative_error(model.predict(points), truth)
