"""The nodes of a grid that is described in Verde's terms."""

from collections.abc import Sequence

import numpy as np

from .._support.arrays import Array, CoordinatesLike, as_array
from .raster import MOST_NODES


def grid_nodes(
    region: Sequence[float] | None,
    shape: tuple[int, int] | None,
    spacing: float | tuple[float, float] | None,
    coordinates: CoordinatesLike | None,
    extra_coords: float | Sequence[float] | None,
    adjust: str,
    pixel_register: bool,
) -> tuple[Array, Array, Array | None]:
    """The east and north axes, and the radius if one is given: a scalar, or one for each node."""
    radius = None if extra_coords is None else as_array("extra_coords", extra_coords).squeeze()
    if radius is not None and radius.ndim:
        raise ValueError(f"extra_coords is {extra_coords}, but must be one radius")
    if sum(each is not None for each in (shape, spacing, coordinates)) != 1:
        raise ValueError("give one of shape, spacing and coordinates")
    if coordinates is not None:
        if region is not None or len(coordinates) not in ((2, 3) if radius is None else (2,)):
            raise ValueError("coordinates must hold east, north and at most one radius, no region")
        east, north, *rest = (as_array("coordinates", each) for each in coordinates)
        east, north = _axes_of(east, north)
        if rest and rest[0].shape not in ((), (north.size, east.size)):
            raise ValueError("the radius of coordinates must be a scalar, or one for each node")
        return east, north, rest[0] if rest else radius
    bounds = as_array("region", () if region is None else region)
    if bounds.shape != (4,) or not np.isfinite(bounds).all() or (bounds[::2] > bounds[1::2]).any():
        raise ValueError(f"region is {region}, but must be (west, east, south, north), ascending")
    if adjust not in ("spacing", "region"):
        raise ValueError(f"adjust is {adjust!r}, but must be 'spacing' or 'region'")
    starts, stops = bounds[::2], bounds[1::2]
    if shape is not None:
        cells = _east_and_north("shape", shape) - (not pixel_register)
    else:
        steps = _east_and_north("spacing", spacing)
        cells = np.maximum(1, np.round((stops - starts) / steps))
        stops = starts + cells * steps if adjust == "region" else stops
    if cells.prod() > MOST_NODES:
        raise ValueError(f"the grid would have more than the limit of {MOST_NODES} nodes")
    edges = map(np.linspace, starts, stops, cells.astype(int) + 1)
    east, north = ((each[1:] + each[:-1]) / 2 if pixel_register else each for each in edges)
    return east, north, radius


def _east_and_north(name: str, given: float | Sequence[float] | None) -> Array:
    pair = as_array(name, () if given is None else given).ravel()
    if pair.size not in (1, 2) or not (np.isfinite(pair) & (pair > 0)).all():
        raise ValueError(f"{name} is {given}, but must be positive: one number, or north and east")
    return pair[[-1, 0]]


def _axes_of(east: Array, north: Array) -> tuple[Array, Array]:
    if east.ndim == north.ndim == 1:
        return east, north
    is_table = east.ndim == 2 and east.shape == north.shape and east.size > 0
    if not (is_table and np.allclose(east, east[:1]) and np.allclose(north, north[:, :1])):
        raise ValueError("coordinates must be two axes, or their mesh with a row for each latitude")
    return east[0], north[:, 0]
