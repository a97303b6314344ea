"""Independent results: series in NumPy on the harmonics of pyshtools, and the paper's formulas."""

import warnings

import boule
import numpy as np

import geopursuit as gp

RADIUS = 6378136.3
GM = 3.986004415e14
OBSERVED = [
    "potential",
    "potential_difference",
    "gravity_disturbance",
    "gravity_anomaly",
    "radial_gradient",
]
DEFLECTIONS = ["deflection_north", "deflection_east"]
CLOSED_FORMS = [*OBSERVED, "geoid_height", *DEFLECTIONS]
ONE_OF_EACH = [
    gp.Harmonic(7, -3),
    gp.Slepian(40.0, -25.0, 50.0, 20.0, 4),
    gp.Kernel(-120.0, 35.0, 0.7),
    gp.Wavelet(170.0, -60.0, 0.65),
]


def cartesian(longitude, latitude, norm):
    east, north = np.radians(longitude), np.radians(latitude)
    return norm * np.array(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )


def degrees_up_to(degree):
    """The degree of each entry of a spectrum, which runs by degree and then by order from -n."""
    return np.repeat(np.arange(degree + 1), 2 * np.arange(degree + 1) + 1)


def flat(cilm):
    degree = degrees_up_to(cilm.shape[1] - 1)
    order = np.arange(degree.size) - degree * (degree + 1)
    return cilm[(order < 0).astype(int), degree, np.abs(order)]


def harmonics_at(longitude, latitude, degree):
    """Orthonormal, with a row for each point."""
    import pyshtools  # It takes seconds, and most child processes do not need it.

    return np.array(
        [
            flat(pyshtools.expand.spharm(degree, 90 - north, east, normalization="ortho"))
            for east, north in zip(np.ravel(longitude), np.ravel(latitude), strict=True)
        ]
    )


def slepian_spectrum(atom):
    """Up to its sign, and for an order other than 0 up to the choice of cosine or sine."""
    import pyshtools

    caps = pyshtools.Slepian.from_cap(atom.cap_radius, atom.band_limit)
    polar = caps.to_shcoeffs(atom.index, normalization="ortho")
    turned = polar.rotate(atom.longitude, 90 - atom.latitude, atom.spin, body=True)
    return flat(turned.coeffs) / np.linalg.norm(turned.coeffs)


def spectrum_of(atom, degree):
    """Orthonormal coefficients. Those of a Slepian are ours, which another test checks."""
    if isinstance(atom, gp.Harmonic):
        return np.eye(1, (degree + 1) ** 2, atom.degree * (atom.degree + 1) + atom.order)[0]
    if isinstance(atom, gp.Slepian):
        return (
            flat(gp.Model([atom], [1]).to_harmonics(degree).cilm) * np.sqrt(4 * np.pi) * GM / RADIUS
        )

    def weights(n):
        return atom.scale**n - (atom.scale ** (2 * n) if isinstance(atom, gp.Wavelet) else 0)

    every = np.arange(20000)
    norm = np.sqrt(np.sum((2 * every + 1) * weights(every) ** 2) / (4 * np.pi))
    return (
        weights(degrees_up_to(degree))
        * harmonics_at(atom.longitude, atom.latitude, degree)[0]
        / norm
    )


def normal_gravity(points, ellipsoid=boule.WGS84):
    """In m/s², at geocentric points."""
    with warnings.catch_warnings(action="ignore"):  # Just below the ellipsoid, it still holds.
        return ellipsoid.normal_gravity(points, coordinate_system="spherical", si_units=True)


def level_field(ellipsoid):
    """Its gravitation, by quadrature of boule's closed form on a sphere around it."""
    sine, weights = np.polynomial.legendre.leggauss(40)
    gm, radius = ellipsoid.geocentric_grav_const, ellipsoid.semimajor_axis
    points = (0 * sine, np.degrees(np.arcsin(sine)), np.full(40, radius))
    potential = ellipsoid.normal_gravitational_potential(points, coordinate_system="spherical")
    zonals = (potential * radius / gm * weights) @ np.polynomial.legendre.legvander(sine, 12) / 2
    cilm = np.zeros((2, 13, 13))
    cilm[0, ::2, 0] = (zonals * np.sqrt(2 * np.arange(13) + 1))[::2]
    return gp.Harmonics(cilm, gm, radius)


def degree_factors(quantity, n, r):
    """From the potential of degree n at the radius r to a radial quantity, in its unit."""
    return {
        "potential": 1,
        "gravity_disturbance": 1e5 * (n + 1) / r,
        "gravity_anomaly": 1e5 * (n - 1) / r,
        "radial_gradient": 1e9 * (n + 1) * (n + 2) / r**2,
    }[quantity]


def design_matrix(coordinates, degree, quantity="potential", second=None):
    longitude, latitude, radius = (np.ravel(part) for part in np.broadcast_arrays(*coordinates))
    n, r = degrees_up_to(degree), radius[:, None]
    matrix = harmonics_at(longitude, latitude, degree) * (RADIUS / r) ** (n + 1)
    if quantity == "potential_difference":
        return matrix - design_matrix(second, degree)
    if quantity == "geoid_height":
        return matrix / normal_gravity((longitude, latitude, radius))[:, None]
    return matrix * degree_factors(quantity, n, r)


def source_matrix(coordinates, sources, quantity="potential", second=None, sphere=RADIUS):
    """A column for each Abel-Poisson source of weight 1, at `sources` in units of the sphere.

    Only the potential has a formula here. Complex steps give its derivatives.
    """
    longitude, latitude, radius = (np.ravel(part) for part in np.broadcast_arrays(*coordinates))
    points, r = cartesian(longitude, latitude, radius / sphere), radius[:, None]

    def potential(places):
        squares = sum(np.subtract.outer(*pair) ** 2 for pair in zip(places, sources, strict=True))
        rise = np.subtract.outer(np.sum(places**2, axis=0), np.sum(sources**2, axis=0))
        return rise / (4 * np.pi * squares * np.sqrt(squares))

    def slope(heading, lift=0.0):
        return potential(points * (1 + lift / radius) + 1e-20j * heading).imag / (1e-20 * sphere)

    up = cartesian(longitude, latitude, 1)
    gravity = normal_gravity((longitude, latitude, radius))[:, None]
    deflection = -3600 * np.degrees(1) / gravity
    return {
        "potential": lambda: potential(points),
        "potential_difference": lambda: (
            potential(points) - source_matrix(second, sources, sphere=sphere)
        ),
        "gravity_disturbance": lambda: -1e5 * slope(up),
        "gravity_anomaly": lambda: -1e5 * (slope(up) + 2 * potential(points) / r),
        "radial_gradient": lambda: 1e9 * (slope(up, 0.1) - slope(up, -0.1)) / 0.2,
        "geoid_height": lambda: potential(points) / gravity,
        "deflection_north": lambda: deflection * slope(cartesian(longitude, latitude + 90, 1)),
        "deflection_east": lambda: deflection * slope(cartesian(longitude + 90, 0 * latitude, 1)),
    }[quantity]()


def sobolev_weights(degree):
    return (degrees_up_to(degree) + 0.5) ** 4


def dense_pursuit(images, products, data, regularization, steps, restart, iterative=False):
    """The paper's ROFMP, with projections by least squares. A restart of 1 is RFMP.

    Yields the chosen column, all coefficients and J after each step.
    """
    coefficients = np.zeros(images.shape[1])
    chosen = []
    for step in range(1, steps + 1):
        if len(chosen) == restart:
            chosen = []
        penalty = regularization(step)
        residual = data - images @ coefficients
        directions = np.eye(images.shape[1])
        directions[chosen] -= np.linalg.lstsq(images[:, chosen], images, rcond=None)[0]
        projected = images @ directions
        numerator = residual @ projected - penalty * coefficients @ products @ directions
        norms = np.sum(directions * (products @ directions), axis=0)
        denominator = np.sum(projected**2, axis=0) + penalty * norms
        denominator[chosen] = np.inf
        gains = numerator**2 / denominator
        best = int(np.argmax(gains[:step] if iterative else gains))
        coefficients = coefficients + numerator[best] / denominator[best] * directions[:, best]
        chosen.append(best)
        misfit = np.sum((data - images @ coefficients) ** 2)
        yield best, coefficients, misfit + penalty * coefficients @ products @ coefficients


def relative_error(values, expected):
    return np.linalg.norm(values - expected) / np.linalg.norm(expected)
