"""Geodetic coordinates."""

import numpy as np

from ._arrays import Array, Coordinates


def geocentric(longitude: Array, latitude: Array, height: Array) -> Coordinates:
    """From geodetic latitudes and heights above WGS84."""
    import boule

    _, spherical_latitude, radius = boule.WGS84.geodetic_to_spherical((longitude, latitude, height))
    return longitude, np.clip(spherical_latitude, -90, 90), radius
