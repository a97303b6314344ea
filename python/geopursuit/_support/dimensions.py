"""Pairs xarray objects by the names of their dimensions, without importing xarray."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .warning import warn_caller

_Arrays: TypeAlias = dict[str, NDArray[np.float64]]
_Dimensions: TypeAlias = tuple[Hashable, ...]


def pair_by_name(given: Mapping[str, Any], arrays: _Arrays, data: str | None) -> _Arrays:
    """`arrays` are the numbers of `given`. Those with named dimensions get one order of axes.

    It is that of `data`, if that has names. Plain arrays are left to NumPy's rules.
    """
    named = {
        name: each.dims
        for name, each in given.items()
        if isinstance(getattr(each, "dims", None), tuple)
        and len(each.dims) == arrays[name].ndim > 0
    }
    order = _layout(named, data)
    paired = dict(arrays)
    # The first array that has a dimension sets its length and its labels.
    ranked = sorted(named, key=lambda name: name != data)
    for name in ranked:
        for axis, dimension in enumerate(named[name]):
            first = next(other for other in ranked if dimension in named[other])
            rows = _matching_rows(given, name, first, dimension)
            paired[name] = paired[name] if rows is None else paired[name].take(rows, axis)
        places = [order.index(dimension) for dimension in named[name]]
        absent = [place for place in range(len(order)) if place not in places]
        paired[name] = np.expand_dims(paired[name].transpose(np.argsort(places)), absent)
    if data is not None:
        _check_square(paired, named, data)
    return paired


def _layout(named: dict[str, _Dimensions], data: str | None) -> _Dimensions:
    if data in named:
        for name, dimensions in named.items():
            if extra := [each for each in dimensions if each not in named[data]]:
                raise ValueError(
                    f"{name} has the dimension {extra[0]!r}, but {data} has only {named[data]}. "
                    "Rename it, or pass .values to pair them by position"
                )
        return named[data]
    widest = max(named.values(), key=len, default=())
    inner = widest if len(widest) > 1 else ()
    # Lone axes are laid out as in a grid: radius, latitude, and longitude last.
    outer = (each for dimensions in named.values() for each in dimensions if each not in inner)
    return (*reversed(dict.fromkeys(outer)), *inner)


def _matching_rows(
    given: Mapping[str, Any], name: str, first: str, dimension: Hashable
) -> NDArray[np.intp] | None:
    """The order that gives `name` the labels of `first` along a dimension, if it has another."""
    own, wanted = (given[each].shape[given[each].dims.index(dimension)] for each in (name, first))
    if own != wanted:
        if own == 1:
            return None
        raise ValueError(f"{name} has {own} entries along {dimension!r}, but {first} has {wanted}")
    labels, goal = (getattr(given[each], "indexes", {}).get(dimension) for each in (name, first))
    if labels is None or goal is None or labels.equals(goal):
        return None
    if labels.is_unique and ((rows := labels.get_indexer(goal)) >= 0).all():
        return np.asarray(rows)
    rounded = labels.dtype.kind == goal.dtype.kind == "f" and np.allclose(labels, goal, 1e-6, 0)
    # A second satellite is often the first one's orbit at a later time.
    if not rounded and not name.startswith("second "):
        warn_caller(
            f"{name} and {first} have different labels along {dimension!r}, and are paired by "
            "position. Align them, or pass .values if that is meant"
        )
    return None


def _check_square(arrays: _Arrays, named: dict[str, _Dimensions], data: str) -> None:
    """On a square grid, no mismatch of shapes gives away axes that are paired wrongly."""
    shape = arrays[data].shape
    longitude, latitude = arrays["longitude"], arrays["latitude"]
    if len(shape) != 2 or not shape[0] == shape[1] == longitude.size == latitude.size > 1:
        return
    if longitude.shape[-1] == latitude.shape[-1] and arrays["radius"].size == 1:
        warn_caller(
            f"{data} is square, but longitude and latitude run along the same axis, so they give "
            f"only {shape[0]} positions. If they are the axes of a grid, pass their numpy.meshgrid"
        )
    elif data not in named and named.keys() >= {"longitude", "latitude"}:
        warn_caller(
            f"{data} is square and its dimensions have no names, so it is taken to have a row for "
            "each latitude. Pass it as a DataArray to say which is which"
        )
