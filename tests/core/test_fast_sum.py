import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from oracles import CLOSED_FORMS, OBSERVED, RADIUS, relative_error, source_matrix
from samples import scattered
from surveys import Landscape, beside, cartesian


def region(count, **place):
    """Stations, and as many sources at depths from their spacing to a tenth of the width."""
    land = Landscape(**place)
    depths = land.width * np.geomspace(0.01, 0.1, count)
    return land.scatter(count), land.scatter(count, -depths)


def clusters(count):
    land = Landscape()
    reach = np.geomspace(1e-4, 0.5, count)
    stations = tuple(np.tile(part, 2) for part in land.scatter(count // 2, reach=reach[::2]))
    return stations, land.scatter(count, -reach * land.width / 10, reach)


def profile(count):
    land, along = Landscape(), np.linspace(-0.5, 0.5, count)
    return land.at(along, 0 * along), land.at(along, 0 * along, -2000)


LAYOUTS = {
    "region": region,
    "pole": lambda count: region(count, latitude=90),
    "tiny": lambda count: region(count, width=2e3),
    "globe": lambda count: (scattered(count), scattered(count, 1, -500e3, -50e3)),
    "clusters": clusters,
    "profile": profile,
}


@pytest.mark.parametrize(
    ("layout", "quantity", "slack"),
    [("region", quantity, 1) for quantity in OBSERVED]
    + [(layout, "gravity_disturbance", 1) for layout in list(LAYOUTS)[1:]]
    + [(layout, "gravity_disturbance", 40) for layout in LAYOUTS],
)
def test_both_directions_match_direct_sums_and_are_transposes(layout, quantity, slack):
    points, below = LAYOUTS[layout](3000)
    sources = cartesian(below).T / RADIUS
    weights, values = np.random.default_rng(0).normal(size=(2, 3000))
    data = gp.Observations(points, values, quantity=quantity, second=beside(points, quantity))
    image, adjoint = load_probes().fast_sums(data, sources, weights, slack)

    some = tuple(part[::100] for part in points)
    rows = source_matrix(some, sources, quantity, beside(some, quantity))
    columns = source_matrix(points, sources[:, ::100], quantity, data.second)
    assert relative_error(image[::100], rows @ weights) < 1e-4 * slack
    assert relative_error(adjoint[::100], values @ columns) < 1e-4 * slack
    # Conjugate gradients need the symmetry far more exactly than the sums.
    size = np.linalg.norm(values) * np.linalg.norm(image)
    assert abs(values @ image - adjoint @ weights) < 1e-11 * size


@pytest.fixture(scope="module")
def large_model():
    points, (longitude, latitude, radius) = region(8200, latitude=-50)
    kernels = map(gp.Kernel, longitude, latitude, radius / RADIUS)
    return gp.Model(kernels, np.random.default_rng(0).normal(size=radius.size)), points


@pytest.mark.parametrize("quantity", CLOSED_FORMS)
def test_a_large_prediction_matches_a_few_of_its_rows_summed_directly(large_model, quantity):
    model, points = large_model
    some = tuple(part[::40] for part in points)
    fast = model.predict(points, quantity, second=beside(points, quantity))[::40]
    direct = model.predict(some, quantity, second=beside(some, quantity))
    assert 0 < relative_error(fast, direct) < 1e-8
