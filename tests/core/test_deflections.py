import numpy as np
import pyshtools
import pytest

import geopursuit as gp
from oracles import DEFLECTIONS, ONE_OF_EACH, RADIUS, cartesian, normal_gravity, relative_error
from samples import earth, scattered
from surveys import spherical

ARC_SECONDS = 3600 * np.degrees(1)


def positions(count):
    longitude, latitude, radius = scattered(count, low=0, high=1e4)
    longitude[:6], latitude[:6] = [0, 77, -130, 180, 10, -180], [90, 90, -90, -90, 89.9999, 0]
    return longitude, latitude, radius


def by_differences(field, points, quantity):
    """Steps along great circles, which cross a pole as they do any other place."""
    longitude, latitude, radius = points
    towards = (longitude, latitude + 90) if "north" in quantity else (longitude + 90, 0 * latitude)
    step = 1e-5

    def potential(angle):
        moved = cartesian(longitude, latitude, np.cos(angle)) + cartesian(*towards, np.sin(angle))
        return field.predict((*spherical(moved.T)[:2], radius))

    slope = (potential(step) - potential(-step)) / (2 * step * radius)
    return -ARC_SECONDS * slope / normal_gravity(points)


@pytest.mark.parametrize("quantity", DEFLECTIONS)
@pytest.mark.parametrize("atom", ONE_OF_EACH, ids=lambda atom: type(atom).__name__)
def test_deflections_of_an_atom_are_the_slopes_of_its_potential(atom, quantity):
    model, points = gp.Model([atom], [100.0]), positions(30)
    expected = by_differences(model, points, quantity)
    assert np.allclose(model.predict(points, quantity), expected, 0, 1e-6 * np.abs(expected).max())


@pytest.mark.parametrize("quantity", DEFLECTIONS)
@pytest.mark.parametrize("count", [8, 3000])
def test_deflections_of_harmonics_are_the_slopes_of_their_potential(count, quantity):
    points = positions(count)
    expected = by_differences(earth(60), points, quantity)
    assert np.allclose(earth(60).predict(points, quantity), expected, 0, 1e-5)


def test_deflections_of_harmonics_match_pyshtools_on_a_grid_with_both_poles():
    field = earth(30)
    grids = pyshtools.SHGravCoeffs.from_array(field.cilm, field.gm, field.radius, set_degree0=False)
    grids = grids.expand(a=RADIUS, f=0, normal_gravity=False, extend=True)
    points = (*np.meshgrid(grids.theta.lons(), grids.theta.lats()), RADIUS)
    gravity = normal_gravity(tuple(np.broadcast_arrays(*points)))
    for quantity, pull in zip(DEFLECTIONS, (-grids.theta.data, grids.phi.data), strict=True):
        # At the poles themselves, pyshtools gives 0.
        found, expected = field.predict(points, quantity), -ARC_SECONDS * pull / gravity
        assert relative_error(found[1:-1], expected[1:-1]) < 1e-6
        poles = tuple(part[[0, -1]].ravel() for part in np.broadcast_arrays(*points))
        assert np.allclose(found[[0, -1]].ravel(), by_differences(field, poles, quantity), 0, 1e-5)


def test_the_plumb_line_leans_towards_a_mass():
    """So the zenith leans away from it: north of it, the astronomical latitude is the larger."""
    model = gp.Model([gp.Kernel(20, 30, 0.99)], [1.0])
    assert model.predict((20, 30.5, RADIUS), "deflection_north") > 0
    assert model.predict((20.5, 30, RADIUS), "deflection_east") > 0


@pytest.mark.parametrize("quantity", DEFLECTIONS)
def test_restoring_adds_the_deflections_of_the_reference(quantity):
    model, points = gp.Model(ONE_OF_EACH, np.ones(4), reference=earth(20)), positions(10)
    added = model.predict(points, quantity, restore=True) - model.predict(points, quantity)
    assert np.allclose(added, earth(20).predict(points, quantity))
