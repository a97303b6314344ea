"""Between geocentric positions and x, y and z, which lie along the last axis."""

import numpy as np

from .._support.arrays import Array, Coordinates


def directions(longitude: Array, latitude: Array) -> Array:
    east, north = np.radians(np.broadcast_arrays(longitude, latitude))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


def spherical(positions: Array) -> Coordinates:
    x, y, z = np.moveaxis(positions, -1, 0)
    across = np.hypot(x, y)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, across)), np.hypot(across, z)
