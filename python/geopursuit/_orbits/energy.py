"""The energy balance, by Jacobi's integral (Jekeli 1999). In the frame that turns with the Earth,

    V = |v|^2 / 2 - omega^2 (x^2 + y^2) / 2 - W + integral of (dW / dt) dt + constant,

where W is the tidal potential, and dW / dt its rate at a fixed place. Drag stays in as a drift,
which a fit estimates.
"""

import numpy as np

from .._body import EARTH
from .._geodesy.cartesian import spherical
from .._support.arrays import Array
from .tides import tidal_potential
from .track import Track

LONGEST_BRIDGE = 600  # Seconds. Over a longer gap the tide's rate turns, and is left out.


def normal_potential(positions: Array) -> Array:
    shape = EARTH.ellipsoid.in_boule()
    return np.asarray(
        shape.normal_gravitational_potential(spherical(positions), coordinate_system="spherical")
    )


def potentials(track: Track) -> Array:
    """Up to a constant."""
    assert track.velocities is not None
    tide, rate = tidal_potential(track.seconds, track.positions)
    steps = np.diff(track.seconds)
    work = np.where(steps <= LONGEST_BRIDGE, steps, 0) * (rate[:-1] + rate[1:]) / 2
    turning = EARTH.ellipsoid.angular_velocity**2 * np.sum(track.positions[:, :2] ** 2, axis=1)
    kinetic = np.sum(track.velocities**2, axis=1)
    return np.asarray((kinetic - turning) / 2 - tide + np.cumsum(np.r_[0, work]))


def range_correction(first: Track, second: Track, rates: Array) -> tuple[Array, Array]:
    """What the measured range rates exceed the orbits' by, and what that adds to V1 - V2.

    The kinetic energies differ by (v1 + v2) . (v1 - v2) / 2. The part of v1 - v2 along the line of
    sight is the range rate, in any frame.
    """
    assert first.velocities is not None
    assert second.velocities is not None
    sight = first.positions - second.positions
    sight /= np.linalg.norm(sight, axis=1, keepdims=True)
    excess = rates - np.sum(sight * (first.velocities - second.velocities), axis=1)
    return excess, excess * np.sum(sight * (first.velocities + second.velocities), axis=1) / 2
