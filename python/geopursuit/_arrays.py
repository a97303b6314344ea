"""Turns what callers pass into the flat float64 arrays that the core takes."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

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


def coordinate_arrays(name: str, coordinates: CoordinatesLike) -> dict[str, Array]:
    """The three components, keyed by the names that errors use for them."""
    if not hasattr(coordinates, "__len__") or len(coordinates) != len(_COMPONENTS):
        raise ValueError(f"{name} must be a tuple of three: (longitude, latitude, radius)")
    prefix = "" if name == "coordinates" else f"{name} "
    return {
        prefix + component: as_array(prefix + component, values)
        for component, values in zip(_COMPONENTS, coordinates, strict=True)
    }


def common_shape(arrays: dict[str, Array]) -> tuple[int, ...]:
    """The shape that all arrays broadcast to."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise ValueError(f"arrays must have equal lengths or be scalars: {shapes}") from None


def flatten(name: str, array: Array, shape: tuple[int, ...]) -> Array:
    """A flat, read-only copy of `array` broadcast to `shape`."""
    try:
        flat = np.broadcast_to(array, shape).flatten()
    except ValueError:
        raise ValueError(
            f"{name} has shape {array.shape} but values has {shape}: "
            "arrays must have equal lengths or be scalars"
        ) from None
    flat.flags.writeable = False
    return flat


def flatten_coordinates(arrays: dict[str, Array], shape: tuple[int, ...]) -> Coordinates:
    longitude, latitude, radius = (flatten(name, array, shape) for name, array in arrays.items())
    return longitude, latitude, radius


def prediction_points(
    coordinates: CoordinatesLike, second: CoordinatesLike | None
) -> tuple[Coordinates, Coordinates | None, tuple[int, ...]]:
    """Flat first and second positions, and the shape that the result should have."""
    first_arrays = coordinate_arrays("coordinates", coordinates)
    second_arrays = {} if second is None else coordinate_arrays("second", second)
    shape = common_shape(first_arrays | second_arrays)
    flat_second = flatten_coordinates(second_arrays, shape) if second_arrays else None
    return flatten_coordinates(first_arrays, shape), flat_second, shape
