import json

import boule
import numpy as np
import pyshtools
import pytest

import geopursuit as gp
from oracles import GM, RADIUS, relative_error
from samples import SOURCES, earth, scattered

POINTS = scattered(30)


def test_sums_and_means_are_those_of_the_potentials():
    first, second = earth(10), gp.Harmonics(earth(14).cilm, 1.1 * GM, 0.95 * RADIUS)
    left, right = first.predict(POINTS), second.predict(POINTS)
    assert relative_error((first - second).predict(POINTS), left - right) < 1e-12
    assert (
        relative_error(gp.Harmonics.mean([second, first]).predict(POINTS), (left + right) / 2)
        < 1e-12
    )
    with pytest.warns(UserWarning, match="tide systems differ"):
        first + gp.Harmonics(first.cilm, tide_system="zero-tide")


def test_cutting_keeps_both_bounds():
    assert np.flatnonzero(earth().cut(5, 7).degree_variances()).tolist() == [5, 6, 7]


@pytest.mark.parametrize("distance", [100e3, 300e3, 8000e3])
def test_the_gaussian_matches_its_integral(distance):
    nodes, weights = np.polynomial.legendre.leggauss(1500)
    window = weights * np.exp(-np.log(2) * (1 - nodes) / (1 - np.cos(distance / RADIUS)))
    expected = window @ np.polynomial.legendre.legvander(nodes, 300) / window.sum()
    smoothed = gp.Harmonics(np.ones((2, 301, 301))).smooth(gaussian=distance)
    assert np.allclose(smoothed.cilm[0, :, 0], expected, rtol=0, atol=1e-9)


def test_the_cubic_polynomial():
    smoothed = gp.Harmonics(np.ones((2, 41, 41))).smooth(cubic=5)
    assert smoothed.cilm[0, [0, 16, 32, 40], 0].tolist() == [1, 0.5, 0, 0]


def test_to_and_from_pyshtools():
    handed = earth(12).to_pyshtools()
    taken = gp.Harmonics.from_pyshtools(handed.convert(normalization="schmidt", csphase=-1))
    assert isinstance(handed, pyshtools.SHGravCoeffs)
    assert relative_error(taken.cut(1).cilm, earth(12).cilm) < 1e-14  # pyshtools sets degree 0.


def test_the_geoid_of_a_whole_field_is_above_the_normal_ellipsoid():
    wgs84 = boule.WGS84
    cilm = np.zeros((2, 1, 1))
    cilm[0] = 1
    latitude = np.linspace(-90, 90, 7)
    _, geocentric, radius = wgs84.geodetic_to_spherical((0, latitude, 0))
    spin = (wgs84.angular_velocity * radius * np.cos(np.radians(geocentric))) ** 2 / 2
    disturbing = GM / radius - (wgs84.reference_normal_gravity_potential - spin)
    heights = gp.Harmonics(cilm).predict((0, geocentric, radius), "geoid_height")
    assert np.allclose(heights, disturbing * radius**2 / GM, rtol=0, atol=1e-4)


def test_a_regional_grid_across_the_date_line():
    grid = SOURCES.grid(5, "gravity_anomaly", region=(170, -160, -10, 20), height=1e5)
    assert (grid.shape, grid.attrs["units"]) == ((7, 7), "mGal")
    expected = SOURCES.predict((-170, 5, RADIUS + 1e5), "gravity_anomaly")
    assert grid.sel(longitude=190, latitude=5).item() == pytest.approx(expected)


def sine(degrees):
    return np.sin(np.radians(degrees))


# Means of sin(latitude) + cos(latitude) cos(longitude).
TILTED = gp.Model([gp.Harmonic(1, 0), gp.Harmonic(1, 1)], 2 * [np.sqrt(4 * np.pi / 3)])
ACROSS = sine(30) / 2 - sine(10) / np.radians(10) * (np.pi / 12 + sine(60) / 4) / sine(30)


@pytest.mark.parametrize(
    ("polygon", "expected"),
    [
        ([(170, 0), (-170, 0), (-170, 30), (170, 30)], ACROSS),
        ([(170, 30), (190, 30), (190, 0), (170, 0), (170, 30)], ACROSS),
        ([(east, -60) for east in range(0, 360, 30)], -(1 + sine(60)) / 2),
        ([(-180, 0), (180, 0), (180, 30), (-180, 30)], sine(30) / 2),
    ],
    ids=["date line", "closed and clockwise", "pole", "band"],
)
def test_means_over_polygons(polygon, expected):
    assert TILTED.mean_over(polygon) == pytest.approx(expected, rel=1e-9)


def test_a_geojson_polygon_with_a_hole(tmp_path):
    def box(west, east):
        return [[west, 0], [east, 0], [east, 30], [west, 30]]

    (tmp_path / "basin.json").write_text(
        json.dumps({"type": "Polygon", "coordinates": [box(170, 210), box(190, 210)]})
    )
    assert TILTED.mean_over(tmp_path / "basin.json") == pytest.approx(ACROSS)


def test_verde_cross_validates_the_estimator():
    import verde

    points = scattered(400)
    values = SOURCES.predict(points) + 0.01 * np.random.default_rng(0).standard_normal(400)
    estimator = gp.MatchingPursuit(method="lrofmp", regularization=1e-2, max_iterations=20)
    weights = np.full(400, 1e4)
    assert verde.cross_val_score(estimator, points, values, weights).min() > 0.98
    expected = 1 - np.sum((values - estimator.fit(points, values).predict(points)) ** 2) / (
        400 * values.var()
    )
    assert estimator.score(points, values) == pytest.approx(expected)
    with pytest.raises(TypeError, match="'damping' is not a keyword"):
        gp.MatchingPursuit(damping=1)
