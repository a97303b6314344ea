"""Outlines as rings of corners, and what their edges mean on a globe."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Array

_TOLERANCE = 1e-9  # Degrees. Published coastlines have longitudes like 180.00000000000014.


@dataclass
class Patch:
    """One connected area. Each ring is rows of longitude and latitude, closed or not."""

    shell: Array
    holes: list[Array] = field(default_factory=list)


def is_closed(ring: Array) -> bool:
    return len(ring) > 3 and bool((ring[0] == ring[-1]).all())


def closed(ring: Array) -> Array:
    """Without repeated corners, and ending where it starts."""
    ring = np.vstack([ring, ring[:1]])
    return ring[np.r_[True, np.diff(ring, axis=0).any(axis=1)]]


def at_pole(latitude: Array) -> NDArray[np.bool_]:
    return np.abs(latitude) > 90 - _TOLERANCE


def turns(ring: Array) -> Array:
    """For each edge of a closed ring, the full turns to add so that it goes the short way."""
    east, north = np.diff(ring, axis=0).T
    added = np.where(np.abs(east) > 180, -np.round(east / 360), 0)
    # A ring that runs up a meridian, jumps 360 degrees and runs down again is the side of a band.
    doubles_back = (np.roll(north, 1) * np.roll(north, -1) < 0) & (
        np.abs(np.roll(east, 1)) + np.abs(np.roll(east, -1)) < _TOLERANCE
    )
    as_band = np.where(doubles_back & (np.abs(np.abs(east) - 360) < _TOLERANCE), 0, added)
    if added.sum() != 0 and as_band.sum() == 0:
        return as_band
    # With all corners on one meridian, the short way would leave no width.
    return added if np.abs(east + 360 * added).max(initial=0) > _TOLERANCE else 0 * added


def may_mean_long_way(ring: Array) -> bool:
    """Whether an edge that `turns` reverses is long either way, as in a box from -10 to 180."""
    added, polar = turns(ring), at_pole(ring[:, 1])
    is_long = np.abs(np.diff(ring[:, 0]) + 360 * added) > 90
    return bool(added.sum() == 0 and ((added != 0) & is_long & ~(polar[:-1] & polar[1:])).any())


def unrolled(ring: Array) -> Array:
    """The closed ring on a map that continues past the date line, so that edges go the short way.

    A ring round a pole is completed along that pole.
    """
    added = turns(ring)
    longitude, latitude = ring[:, 0] + 360 * np.r_[0, np.cumsum(added)], ring[:, 1]
    if (winding := added.sum()) == 0:
        return np.column_stack([longitude, latitude])
    if abs(winding) > 1:
        raise ValueError(f"goes round the pole {abs(winding):.0f} times")
    pole = _enclosed_pole(longitude, latitude)
    # Only from the corner nearest the pole is the way there sure not to cross the ring.
    start = int(np.argmax(pole * latitude[:-1]))
    longitude = np.r_[longitude[start:-1], longitude[: start + 1] + 360 * winding]
    latitude = np.r_[latitude[start:-1], latitude[: start + 1]]
    return closed(
        np.column_stack([np.r_[longitude, longitude[[-1, 0]]], np.r_[latitude, pole, pole]])
    )


def _enclosed_pole(longitude: Array, latitude: Array) -> float:
    """The one that the ring touches, or else the one on its smaller side."""
    touched = np.unique(np.sign(latitude[at_pole(latitude)]))
    if len(touched) == 1:
        return 90 * float(touched[0])
    sines = np.sin(np.radians(latitude))
    mean = np.diff(longitude) @ (sines[1:] + sines[:-1]) / (2 * (longitude[-1] - longitude[0]))
    return -90.0 if mean < -_TOLERANCE else 90.0
