"""Means over polygons whose edges are straight in longitude and latitude."""

import os
from collections.abc import Callable
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, as_array
from ._files.polygons import read_polygon

PolygonLike: TypeAlias = ArrayLike | str | os.PathLike[str]

_CELL = 0.5  # Degrees. Three Gauss points in each resolve degree 360.
_MOST_BREAKS = 1000
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


class Region:
    """A quadrature of a polygon: rows of longitude and latitude, or a file of them."""

    def __init__(self, polygon: PolygonLike) -> None:
        if isinstance(polygon, str | os.PathLike):
            name, rings = os.fspath(polygon), read_polygon(polygon)
        else:
            name, rings = "polygon", [(as_array("polygon", polygon), 1)]
        parts = [np.empty((3, 0))]
        for ring, sign in rings:
            if ring.ndim != 2 or ring.shape[1] != 2 or len(ring) < 3:
                raise ValueError(f"{name} must have three or more rows of longitude and latitude")
            inside = (np.abs(ring) <= (720, 90)).all(axis=1)
            if not inside.all():
                raise ValueError(f"{name} has the corner {ring[~inside][0]}, which is not on Earth")
            parts.append(_ring_quadrature(ring) * [[1], [1], [sign]])
        self._longitude, self._latitude, weights = np.hstack(parts)
        if weights.sum() <= 1e-12:
            raise ValueError(f"{name} encloses no area")
        self._weights = weights / weights.sum()

    def mean(self, predict: Callable[[tuple[Array, Array, float]], Array], radius: float) -> float:
        return float(self._weights @ predict((self._longitude, self._latitude, radius)))


def _gauss_points(start: float, end: float) -> tuple[Array, Array]:
    edges = np.linspace(start, end, 2 + int((end - start) / _CELL))
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()


def _ring_quadrature(ring: Array) -> Array:
    """Rows of longitude, latitude and weight."""
    longitude, latitude = np.vstack([ring, ring[:1]]).T
    # Edges go the short way, so that they may cross the date line.
    unwrapped = np.unwrap(longitude, period=360)
    if abs(unwrapped[-1] - unwrapped[0]) > 180:
        pole = np.copysign(90, latitude.mean())
        return _scan(
            np.r_[unwrapped, unwrapped[-1], unwrapped[0], unwrapped[0]],
            np.r_[latitude, pole, pole, latitude[0]],
        )
    # A band given by corners 360 degrees apart has no width the short way.
    return _scan(unwrapped if np.ptp(unwrapped) > 0 else longitude, latitude)


def _scan(longitude: Array, latitude: Array) -> Array:
    """Along each parallel, the inside lies between alternate crossings of the closed outline."""
    breaks = np.unique(latitude)
    if len(breaks) > _MOST_BREAKS:
        breaks = np.linspace(breaks[0], breaks[-1], _MOST_BREAKS)
    parts = [np.empty((3, 0))]
    for south, north in pairwise(breaks):
        for parallel, height in zip(*_gauss_points(south, north), strict=True):
            edges = np.flatnonzero((latitude[:-1] < parallel) != (latitude[1:] < parallel))
            share = (parallel - latitude[edges]) / (latitude[edges + 1] - latitude[edges])
            crossings = longitude[edges] + share * (longitude[edges + 1] - longitude[edges])
            for west, east in np.sort(crossings).reshape(-1, 2):
                nodes, widths = _gauss_points(west, east)
                weights = widths * height * np.cos(np.radians(parallel))
                parts.append(np.array([nodes, np.full_like(nodes, parallel), weights]))
    return np.hstack(parts)
