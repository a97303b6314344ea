"""Gauss points within a polygon whose edges are straight in longitude and latitude."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._geodesy.cartesian import directions
from .._geodesy.crs import Crs
from .._support.arrays import Array

# Of one part of an outline: its nodes, in cells of at most so many degrees.
Quadrature: TypeAlias = Callable[[float], Array]

CELL = 0.5  # Degrees. Three Gauss points in each resolve degree 360.
_NUDGE = 1e-3  # Of a cell, for the differences that give its true area.
_MOST_BREAKS = 1000
_MOST_CROSSINGS = 10_000_000
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def polygon_quadrature(edges: Array, size: float) -> Array:
    """Rows of longitudes, latitudes and steradians, from edges as rows of two corners.

    Along each parallel, the inside lies between alternate crossings of the edges.
    """
    breaks = _breaks(edges)
    _, parallels, heights = _gauss_points(breaks[:-1], breaks[1:], size)
    first, last = np.searchsorted(parallels, np.sort(edges[:, :, 1])).T
    if (last - first).sum() > _MOST_CROSSINGS:
        raise ValueError("it is too intricate to integrate over: simplify it")
    edge, offset = _runs(last - first)
    row, start, end = first[edge] + offset, edges[edge, 0], edges[edge, 1]
    share = (parallels[row] - start[:, 1]) / (end[:, 1] - start[:, 1])
    crossings = start[:, 0] + share * (end[:, 0] - start[:, 0])
    order = np.lexsort((crossings, row))
    stretch, longitudes, widths = _gauss_points(crossings[order[::2]], crossings[order[1::2]], size)
    row = row[order[::2]][stretch]
    weights = np.radians(widths) * np.radians(heights[row]) * np.cos(np.radians(parallels[row]))
    return np.array([longitudes, parallels[row], weights])


def cell_quadrature(
    east: Array, north: Array, width: float, height: float, shares: Array, size: float
) -> Array:
    """The same for cells about these centres, of which each counts with its share."""
    cell, latitudes, heights = _gauss_points(
        np.maximum(north - height / 2, -90), np.minimum(north + height / 2, 90), size
    )
    _, offsets, widths = _gauss_points(np.array([-width / 2]), np.array([width / 2]), size)
    rings = shares[cell] * np.radians(heights) * np.cos(np.radians(latitudes))
    longitudes = (east[cell, None] + offsets + 180) % 360 - 180
    return np.array(
        [
            longitudes.ravel(),
            latitudes.repeat(offsets.size),
            np.outer(rings, np.radians(widths)).ravel(),
        ]
    )


def map_cell_quadrature(
    centres: Array, steps: Array, shares: Array, crs: Crs, size: float
) -> Array:
    """The same for the cells of a map, whose two sides are the rows of `steps`.

    The nodes are laid in the map, where neither a pole nor the date line cuts a cell.
    """
    radius = crs.system.ellipsoid.semi_major_metre if crs.system.ellipsoid else 1
    lengths = np.degrees(np.hypot(*steps.T) * crs.metres / (radius if crs.is_projected else 1))
    (across, widths), (upward, heights) = (_within_unit_cell(each, size) for each in lengths)
    offsets = across[:, None, None] * steps[0] + upward[:, None] * steps[1]
    nodes = (centres[:, None] + offsets.reshape(-1, 2)).reshape(-1, 2)
    longitudes, latitudes = crs.geodetic(*nodes.T)
    with np.errstate(invalid="ignore"):  # Cells may reach off the map.
        here = directions(longitudes, latitudes)
        one, other = (
            directions(*crs.geodetic(*(nodes + _NUDGE * step).T)) - here for step in steps
        )
        areas = np.linalg.norm(np.cross(one, other), axis=1) / _NUDGE**2
        weights = areas * np.outer(shares, np.outer(widths, heights)).ravel()
        return np.array([(longitudes + 180) % 360 - 180, latitudes, weights])[:, weights > 0]


def _within_unit_cell(degrees: float, size: float) -> tuple[Array, Array]:
    """Offsets from the centre of a cell of this length, and their shares."""
    if degrees < size / 10:  # Such cells come by the million.
        return np.zeros(1), np.ones(1)
    half = np.array([min(degrees, 360) / 2])
    _, offsets, widths = _gauss_points(-half, half, size)
    return offsets / (2 * half), widths / (2 * half)


def _breaks(edges: Array) -> Array:
    """Latitudes between which the polygon's width is smooth, or nearly so."""
    corners = np.unique(edges[:, :, 1])
    if len(corners) <= _MOST_BREAKS:
        return corners
    # The width changes most at the edges that run furthest east or west.
    widest = np.argsort(np.ptp(edges[:, :, 0], axis=1))[-_MOST_BREAKS // 4 :]
    spread = np.linspace(0, len(corners) - 1, _MOST_BREAKS // 2).astype(int)
    return np.union1d(corners[spread], edges[widest, :, 1])


def _runs(lengths: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For runs of these lengths laid end to end, each item's run and its place within it."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]


def _gauss_points(starts: Array, ends: Array, size: float) -> tuple[NDArray[np.intp], Array, Array]:
    """Each node's interval, the nodes and their weights."""
    cells = np.ceil((ends - starts) / size).astype(np.intp)
    interval, cell = _runs(cells)
    half = ((ends - starts)[interval] / cells[interval] / 2)[:, None]
    nodes = starts[interval, None] + half * (2 * cell[:, None] + 1 + _NODES)
    return np.repeat(interval, len(_NODES)), nodes.ravel(), (half * _WEIGHTS).ravel()
