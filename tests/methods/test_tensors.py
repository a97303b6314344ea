"""Horizontal derivatives of the potential: the tensor's components, and deflections."""

import numpy as np
import pytest

import geopursuit as gp
from samples import earth
from surveys import Landscape, cartesian, rms, spherical

AXES = {"north": 0, "east": 1, "down": 2}
COMPONENTS = ["north_north", "east_east", "north_east", "north_down", "east_down"]


def axes_at(points):
    down = -cartesian((*points[:2], 1.0))
    east = cartesian((points[0] + 90, 0.0, 1.0))
    return np.cross(east, down), east, down


def differenced(potential, points, component, step):
    """In Eötvös."""
    if component == "uv":
        north, east = (differenced(potential, points, each, step) for each in COMPONENTS[:2])
        return (north - east) / 2
    one, other = (step * axes_at(points)[AXES[name]] for name in component.split("_"))
    corners = (
        first * second * potential(spherical(cartesian(points) + first * one + second * other))
        for first in (-1, 1)
        for second in (-1, 1)
    )
    return 1e9 * sum(corners) / (2 * step) ** 2


FIELDS = {
    "harmonics": earth(30),
    "atoms": gp.Model(
        [
            gp.Kernel(10, 80, 0.9),
            gp.Wavelet(-40, 5, 0.8),
            gp.Harmonic(7, -3),
            gp.Slepian(0, 60, 30),
        ],
        [50, -20, 10, 5],
    ),
}
POINTS = np.array([[0, 100, -170, 20, -45], [0, 89.9, -40, 75, 10], np.linspace(6.4e6, 7e6, 5)])


@pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
@pytest.mark.parametrize("component", [*COMPONENTS, "uv"])
def test_components_match_finite_differences(field, component):
    expected = differenced(field.predict, POINTS, component, 300.0)
    found = field.predict(POINTS, f"gradient_{component}")
    assert found == pytest.approx(expected, abs=1e-4 * abs(expected).max())


@pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
def test_the_trace_is_zero_and_the_horizontal_gradient_a_length(field):
    north, east, _, *horizontal = (field.predict(POINTS, f"gradient_{each}") for each in COMPONENTS)
    assert north + east == pytest.approx(-field.predict(POINTS, "radial_gradient"), rel=1e-9)
    assert field.predict(POINTS, "horizontal_gradient") == pytest.approx(np.hypot(*horizontal))


def test_what_a_gradiometer_measures_gives_the_vertical_gradient():
    land = Landscape(width=20e3, shallowest=0.1)
    stations, points = land.scatter(400), land.scatter(100, reach=0.35)
    sets = []
    for component in ("north_east", "uv"):
        values = differenced(lambda at: land.truth(at, "potential"), stations, component, 5.0)
        noisy = values + land.random.normal(0, 1, 400)
        sets.append(gp.Observations(stations, noisy, quantity=f"gradient_{component}"))
    result = gp.fit(sets)
    errors = land.errors(result.model, points, "radial_gradient")
    assert result.noise == pytest.approx([1, 1], rel=0.25)
    assert errors.std() < 0.1 * land.truth(points, "radial_gradient").std()
    assert rms(errors / result.model.standard_deviation(points, "radial_gradient")) < 2


def test_deflections_alone_give_gravity():
    land = Landscape(shallowest=0.1)
    stations, points = land.scatter(300), land.scatter(100, reach=0.3)
    sets = []
    for name, axis in zip(AXES, axes_at(stations)[:2], strict=False):
        ahead, behind = (
            land.truth(spherical(cartesian(stations) + step * axis), "potential")
            for step in (1, -1)
        )
        seconds = 3600 * np.degrees((behind - ahead) / 2 / 9.79) + land.random.normal(0, 0.1, 300)
        sets.append(gp.Observations(stations, seconds, quantity=f"deflection_{name}"))
    assert land.errors(gp.fit(sets).model, points).std() < 0.15 * land.truth(points).std()


@pytest.mark.parametrize("method", ["lrfmp", "sliding", "tikhonov"])
@pytest.mark.parametrize("quantity", ["gradient_uv", "deflection_east"])
def test_other_methods_refuse_horizontal_derivatives_by_name(method, quantity):
    with pytest.raises(ValueError, match=f"'{method}' cannot fit a {quantity}"):
        gp.fit(gp.Observations(POINTS, np.arange(5), quantity=quantity), method)
