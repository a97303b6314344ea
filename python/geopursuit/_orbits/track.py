"""A satellite's states in the frame that turns with the Earth."""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import legendre
from numpy.typing import NDArray

from .._support.arrays import Array
from .._support.times import step_of

Mask = NDArray[np.bool_]

# Seconds. Denser epochs tell no more of the field: a wave of degree 100 passes in 56 s.
SHORTEST_STEP = 10
# Rates are those of a polynomial of this degree over so many steps. They keep 99 % of that wave.
_DEGREE = 8
_LEAST_PRESENT = 0.9  # Of the epochs in that span.
_JITTER = 0.01  # Of a step.
_TICKS = 1e5  # In a second. Epochs that are closer are the same.
FASTEST = 2e4  # In m/s: well above the speed of escape.
_LARGEST_DISAGREEMENT = 1e3  # In metres, between two files of one orbit.
_CHUNK = 4096  # Epochs that are differentiated together.


class Track(NamedTuple):
    """In order of time, with a row for each epoch, in SI units."""

    seconds: Array  # GPS time, since 1970.
    positions: Array
    velocities: Array | None
    pieces: NDArray[np.intp]  # A label that changes at a manoeuvre, and from file to file.

    def where(self, rows: Mask | NDArray[np.intp]) -> "Track":
        parts: list[Any] = [None if each is None else each[rows] for each in self]
        return Track(*parts)


def has_regular_neighbours(seconds: Array, step: float, reach: int) -> Mask:
    """For each epoch, whether so many follow at this step on each side."""
    is_regular = np.pad(np.abs(np.diff(seconds) - step) <= _JITTER * step, reach)
    return np.asarray(sliding_window_view(is_regular, 2 * reach).all(axis=1))


def filtered(values: Array, weights: Array) -> Array:
    """The weighted sum around each row. Those near the ends mean nothing."""
    widths = [(weights.size // 2,) * 2] + [(0, 0)] * (values.ndim - 1)
    return np.asarray(sliding_window_view(np.pad(values, widths), weights.size, axis=0) @ weights)


def same_epochs(first: Array, second: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows of each that the other has too."""
    ticks = np.rint(_TICKS * first), np.rint(_TICKS * second)
    return np.intersect1d(*ticks, return_indices=True)[1:]


def _stride(seconds: Array) -> int:
    return max(round(SHORTEST_STEP / step_of(seconds)), 1) if seconds.size > 1 else 1


def _thinned(seconds: Array) -> NDArray[np.intp]:
    """The rows that are kept. Two series at one step keep the same epochs."""
    if (stride := _stride(seconds)) == 1:
        return np.arange(seconds.size)
    ticks = np.floor(seconds / float(f"{step_of(seconds):.2g}") + 0.25)
    return np.flatnonzero(ticks % stride == 0)


def differentiated(seconds: Array, values: Array, rows: NDArray[np.intp]) -> tuple[Mask, Array]:
    """Which of these rows have enough neighbours, and the rates of the columns there.

    This is Savitzky and Golay's filter at the true times. At steps of 10 s or more, it is the
    central difference of order 8.
    """
    if seconds.size <= _DEGREE:
        return np.zeros(rows.size, bool), values[:0]
    reach = _stride(seconds) * _DEGREE // 2
    span = (reach + 0.5) * step_of(seconds)
    basis: Any = legendre.legval(0, legendre.legder(np.eye(_DEGREE + 1))) / span
    kept, rates = [], []
    for centres in np.array_split(rows, 1 + rows.size // _CHUNK):
        near = centres[:, None] + np.arange(-reach, reach + 1)
        places = (seconds.take(near, mode="clip") - seconds[centres, None]) / span
        is_used = (np.abs(places) < 1) & (near >= 0) & (near < seconds.size)
        is_known = is_used.mean(axis=1) >= _LEAST_PRESENT
        design = legendre.legvander(np.clip(places[is_known], -1, 1), _DEGREE)
        design *= is_used[is_known, :, None]
        weights = design @ np.linalg.solve(design.swapaxes(1, 2) @ design, basis[None, :, None])
        changes = values.take(near[is_known], axis=0, mode="clip") - values[centres[is_known], None]
        kept.append(is_known)
        rates.append(np.sum(weights * changes, axis=1))
    return np.concatenate(kept), np.concatenate(rates)


def with_velocities(track: Track) -> Track:
    """At the epochs that are kept."""
    rows = _thinned(track.seconds)
    if track.velocities is not None:
        return track.where(rows)
    is_known, velocities = differentiated(track.seconds, track.positions, rows)
    return track.where(rows[is_known])._replace(velocities=velocities)


def _is_covered(label: str, track: Track, other: Track) -> Mask:
    """For each epoch, whether the other track has one within half a step."""
    nearest = np.rint(np.interp(track.seconds, other.seconds, np.arange(other.seconds.size)))
    twins = other.where(nearest.astype(np.intp))
    lags = np.abs(track.seconds - twins.seconds)
    is_covered = lags <= (0.5 + _JITTER) * step_of(other.seconds)
    apart = np.linalg.norm(track.positions - twins.positions, axis=1) - FASTEST * lags
    if is_covered.any() and np.median(apart[is_covered]) > _LARGEST_DISAGREEMENT:
        raise ValueError(
            f"{label} is in two places at once. Give each satellite by itself, or with ranges one "
            "of them as 'second'"
        )
    return np.asarray(is_covered)


def joined(label: str, tracks: list[Track]) -> Track:
    """Where they overlap, the one that is farthest from its own ends counts."""
    spans = np.array([(each.seconds[0], each.seconds[-1]) for each in tracks])
    parts = []
    for index, track in enumerate(tracks):
        near = np.flatnonzero((spans[:, 0] <= spans[index, 1]) & (spans[:, 1] >= spans[index, 0]))
        seconds = track.seconds[:, None]
        margins = np.minimum(seconds - spans[near, 0], spans[near, 1] - seconds)
        margins[~np.transpose([_is_covered(label, track, tracks[each]) for each in near])] = -1
        own = track._replace(pieces=track.pieces * len(tracks) + index)
        parts.append(own.where(near[margins.argmax(axis=1)] == index))
    whole = Track(*map(np.concatenate, zip(*parts, strict=True)))
    return whole.where(np.argsort(whole.seconds))
