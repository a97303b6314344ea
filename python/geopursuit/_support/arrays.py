"""Turns what callers pass into the flat float64 arrays that the core takes."""

from collections.abc import Mapping, Sequence, Sized
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .dimensions import pair_by_name

Array: TypeAlias = NDArray[np.float64]
Coordinates: TypeAlias = tuple[Array, Array, Array]
CoordinatesLike: TypeAlias = Sequence[ArrayLike] | Array

_COMPONENTS = ("longitude", "latitude", "radius")


def as_array(name: str, values: ArrayLike) -> Array:
    """Convert to float64. Masked entries become NaN, so that the core names their row."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("it is complex")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from None


def components(name: str, coordinates: CoordinatesLike | None) -> dict[str, ArrayLike]:
    """The three components, keyed by the names that errors use. Only `second` may be absent."""
    if coordinates is None and name == "second":
        return {}
    if not isinstance(coordinates, Sized) or len(coordinates) != len(_COMPONENTS):
        raise ValueError(f"{name} must be a tuple of three: (longitude, latitude, radius)")
    prefix = "" if name == "coordinates" else f"{name} "
    return {prefix + part: values for part, values in zip(_COMPONENTS, coordinates, strict=True)}


def as_arrays(given: Mapping[str, ArrayLike], data: str | None = None) -> dict[str, Array]:
    """Convert them so that NumPy broadcasts xarray objects as the names of their dimensions say.

    `data` is the key of the measured values, if there are any. They set the layout.
    """
    return pair_by_name(given, {name: as_array(name, each) for name, each in given.items()}, data)


def _common_shape(arrays: dict[str, Array]) -> tuple[int, ...]:
    """The shape that all arrays broadcast to."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise ValueError(f"arrays must have equal lengths or be scalars: {shapes}") from None


def flatten(name: str, array: Array, shape: tuple[int, ...]) -> Array:
    """A flat, read-only copy of `array` broadcast to `shape`. One that is such a copy is shared."""
    flags = array.flags
    if array.shape == shape == (array.size,) and flags.owndata and not flags.writeable:
        return array
    try:
        flat = np.broadcast_to(array, shape).flatten()
    except ValueError:
        raise ValueError(
            f"{name} has shape {array.shape} but values has {shape}: "
            "arrays must have equal lengths or be scalars"
        ) from None
    flat.flags.writeable = False
    return flat


def flatten_coordinates(
    arrays: dict[str, Array], shape: tuple[int, ...], prefix: str = ""
) -> Coordinates:
    names = (prefix + part for part in _COMPONENTS)
    longitude, latitude, radius = (flatten(name, arrays[name], shape) for name in names)
    return longitude, latitude, radius


def prediction_points(
    coordinates: CoordinatesLike, second: CoordinatesLike | None
) -> tuple[Coordinates, Coordinates | None, tuple[int, ...]]:
    """Flat first and second positions, and the shape that the result should have."""
    arrays = as_arrays(components("coordinates", coordinates) | components("second", second))
    shape = _common_shape(arrays)

    def flat(prefix: str) -> Coordinates:
        # Nothing keeps these, so they need not be copies.
        longitude, latitude, radius = (
            np.broadcast_to(arrays[prefix + part], shape).ravel() for part in _COMPONENTS
        )
        return longitude, latitude, radius

    return flat(""), None if second is None else flat("second "), shape


def if_given(**keywords: Any) -> dict[str, Any]:
    """Those that are not None, for a method that a subclass may override without them."""
    return {name: value for name, value in keywords.items() if value is not None}
