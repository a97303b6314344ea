import itertools
from dataclasses import replace

import mpmath
import numpy as np
import pyshtools
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geopursuit as gp
from building import load_probes
from oracles import (
    OBSERVED,
    ONE_OF_EACH,
    RADIUS,
    cartesian,
    design_matrix,
    relative_error,
    slepian_spectrum,
    sobolev_weights,
    spectrum_of,
)
from samples import partner, scattered

DEGREE = 130
POINTS = scattered(12, low=0)
POINTS[1][:2] = 90, -90


@pytest.mark.parametrize("quantity", [*OBSERVED, "geoid_height"])
@pytest.mark.parametrize("atom", ONE_OF_EACH, ids=repr)
def test_each_quantity_of_each_family_matches_its_series(atom, quantity):
    second = partner(POINTS, quantity)
    expected = design_matrix(POINTS, DEGREE, quantity, second) @ spectrum_of(atom, DEGREE)
    model = gp.Model([atom], [1])
    # Aloft, boule leaves out the small part of normal gravity that lies along the ellipsoid.
    tolerance = 3e-7 if quantity == "geoid_height" else 1e-10
    assert relative_error(model.predict(POINTS, quantity, second=second), expected) < tolerance
    through_harmonics = model.to_harmonics(DEGREE).predict(POINTS, quantity, second=second)
    assert relative_error(through_harmonics, expected) < tolerance


@pytest.mark.parametrize(
    ("degree", "love"), [(2, -0.30252982), (5, -0.10367910), (696, -0.00310554)]
)
def test_water_height_follows_wahr(degree, love):
    model = gp.Model([gp.Harmonic(degree, 1)], [1])
    ground = (POINTS[0], POINTS[1], RADIUS)
    earth_density = 3 * model.gm / (4 * np.pi * 6.6743e-11 * RADIUS**3)
    factor = earth_density / 3000 * (2 * degree + 1) / (1 + love)
    expected = factor * model.predict(ground) * RADIUS**2 / model.gm
    assert relative_error(model.predict(ground, "water_height"), expected) < 1e-7


@pytest.mark.parametrize("atom", ONE_OF_EACH, ids=repr)
def test_water_height_of_each_family_is_that_of_its_coefficients(atom):
    model = gp.Model([atom], [1])
    expected = model.to_harmonics(300).predict(POINTS, "water_height")
    assert relative_error(model.predict(POINTS, "water_height"), expected) < 1e-10


@pytest.mark.parametrize(("left", "right"), list(itertools.product(ONE_OF_EACH, repeat=2)))
def test_sobolev_products_match_their_series(left, right):
    right = gp.Harmonic(3, -2) if left != right and isinstance(right, gp.Harmonic) else right
    expected = spectrum_of(left, DEGREE) * sobolev_weights(DEGREE) @ spectrum_of(right, DEGREE)
    assert load_probes().sobolev_product(left, right) == pytest.approx(
        expected, rel=1e-10, abs=1e-11
    )


@pytest.mark.parametrize("scale", [0.0, 0.1, 0.9, 0.999])
def test_sobolev_closed_form_holds_near_the_surface(scale):
    with mpmath.workdps(40):
        q, cosine = mpmath.mpf(scale) ** 2, mpmath.cos(mpmath.radians(mpmath.mpf(0.01)))
        total, legendre, previous = 0, mpmath.mpf(1), 0
        for n in range(int(30 / (1 - scale))):
            total += (2 * n + 1) * mpmath.mpf(n + 0.5) ** 4 * q**n * legendre
            legendre, previous = (
                ((2 * n + 1) * cosine * legendre - n * previous) / (n + 1),
                legendre,
            )
        expected = float(total * (1 - q) ** 2 / (1 + q))
    product = load_probes().sobolev_product(gp.Kernel(0, 0, scale), gp.Kernel(0.01, 0, scale))
    assert product == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(("cap_radius", "band_limit"), [(45, 5), (70, 3), (25, 12)])
def test_slepians_match_pyshtools(cap_radius, band_limit):
    caps = pyshtools.Slepian.from_cap(cap_radius, band_limit)
    for index in range(14):
        atom = gp.Slepian(33.0, -20.0, cap_radius, 50.0, index, band_limit)
        # The cosine comes first here. pyshtools may have the pair the other way round.
        tied = np.flatnonzero(np.isclose(caps.eigenvalues, caps.eigenvalues[index], 1e-9, 0))
        wanted = sorted(tied, key=lambda other: -caps.orders[other])[index - tied[0]]
        expected = slepian_spectrum(replace(atom, index=int(wanted)))
        assert abs(spectrum_of(atom, band_limit) @ expected) == pytest.approx(1, abs=1e-10)


@settings(max_examples=15)
@given(st.floats(-360, 360), st.floats(-90, 90), st.floats(0.01, 179.99), st.floats(-360, 360))
def test_the_slepians_of_any_cap_are_orthonormal(longitude, latitude, cap_radius, spin):
    atoms = [gp.Slepian(longitude, latitude, cap_radius, spin, index, 3) for index in range(16)]
    spectra = np.array([spectrum_of(atom, 3) for atom in atoms])
    assert np.allclose(spectra @ spectra.T, np.eye(16), atol=1e-12)


def test_presets_have_the_papers_sizes():
    assert (len(gp.Dictionary.starting()), len(gp.Dictionary.manual())) == (13903, 95152)


def test_prediction_reaches_down_to_the_sharpest_centre():
    model = gp.Model([gp.Kernel(0, 0, 0.5)], [1])
    deep = ([10.0], [5.0], [0.8 * RADIUS])
    expected = design_matrix(deep, DEGREE) @ spectrum_of(model.atoms[0], DEGREE)
    assert model.predict(deep) == pytest.approx(expected, rel=1e-10)
    with pytest.raises(ValueError, match=r"row 1.*sharpest atom"):
        model.predict((0, 0, [RADIUS, 0.4 * RADIUS]))


def test_a_sharp_atom_blocks_prediction_only_near_itself():
    model = gp.Model([gp.Kernel(10, 0, 0.9995)], [1])
    grid = model.grid(5, ellipsoid=True)
    pole, centre = np.array([0, 0, 6356752.314245 / RADIUS]), cartesian(10, 0, 0.9995)
    norm = np.sqrt((1 + 0.9995**2) / (4 * np.pi)) / (1 - 0.9995**2)
    expected = (pole @ pole - 0.9995**2) / (4 * np.pi * np.linalg.norm(pole - centre) ** 3) / norm
    assert grid.values[-1, 0] == pytest.approx(expected, rel=1e-8)
    with pytest.raises(ValueError, match="sharpest atom there, at longitude 10, latitude 80"):
        gp.Model([gp.Kernel(10, 80, 0.9995)], [1]).grid(5, ellipsoid=True)


@pytest.mark.parametrize(("degree", "order"), [(1480, 660), (1800, 804), (1800, 1800), (1800, 0)])
def test_the_highest_harmonic_atoms_hold_at_every_latitude(degree, order):
    latitude = np.array([0, 30, 63.5, 68, 85, 89.9, 90])
    index = pyshtools.legendre.PlmIndex(degree, order)
    expected = [pyshtools.legendre.PlmON(degree, z)[index] for z in np.sin(np.radians(latitude))]
    values = gp.Model([gp.Harmonic(degree, order)], [1]).predict((0, latitude, RADIUS))
    assert np.allclose(values, expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    ("kind", "arguments", "complaint"),
    [
        (gp.Harmonic, (2, 3), "order is 3"),
        (gp.Harmonic, (-1, 0), "degree is -1"),
        (gp.Harmonic, (2.5, 0), "whole number"),
        (gp.Kernel, (0, 91, 0.5), "latitude is 91"),
        (gp.Kernel, (np.nan, 0, 0.5), "longitude is nan"),
        (gp.Kernel, (0, 0, 1), "scale is 1"),
        (gp.Wavelet, (0, 0, 0), "scale is 0"),
        (gp.Slepian, (0, 0, 0), "cap_radius is 0"),
        (gp.Slepian, (0, 0, 30, 0, 36), "index is 36"),
    ],
)
def test_bad_atoms(kind, arguments, complaint):
    with pytest.raises(ValueError, match=complaint):
        kind(*arguments)
