"""The power spectral density of a series with gaps, by Welch's method."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import Array
from .times import step_of

_FEWEST_SAMPLES = 16
_LONGEST_SEGMENT = 8192  # About a day at 10 s.


def detrended(times: Array, values: Array, arcs: NDArray[np.intp]) -> Array:
    """Less a straight line for each arc."""

    def means(series: Array) -> Array:
        return (np.bincount(arcs, series) / np.bincount(arcs))[arcs]

    lags, rest = times - means(times), values - means(values)
    return rest - lags * means(lags * rest) / (means(lags**2) + np.finfo(float).tiny)


def periodogram(
    times: Array, values: Array, arcs: NDArray[Any] | None = None
) -> tuple[Array, Array]:
    """Frequencies and one-sided densities, from segments at the usual step, each less its line."""
    order = np.argsort(times)
    step = step_of(times[order])
    ends = np.abs(np.diff(times[order]) - step) > step / 10
    if arcs is not None:
        ends |= arcs[order][1:] != arcs[order][:-1]
    runs = np.split(values[order], np.flatnonzero(ends) + 1)
    # Half of the samples lie in runs of this length or more.
    lengths = np.sort([run.size for run in runs])
    length = min(lengths[np.searchsorted(lengths.cumsum(), values.size / 2)], _LONGEST_SEGMENT)
    if step == 0 or length < _FEWEST_SAMPLES:
        raise ValueError(f"a spectrum needs runs of {_FEWEST_SAMPLES} rows at one step in time")
    segments = np.transpose(
        [
            run[first : first + length]
            for run in runs
            for first in range(0, run.size - length + 1, length // 2)
        ]
    )
    line, window = np.vander(np.linspace(-1, 1, length), 2), np.hanning(length)
    segments -= line @ (np.linalg.pinv(line) @ segments)
    powers = np.abs(np.fft.rfft(window * segments.T)) ** 2
    densities = 2 * step * powers.mean(axis=0) / np.sum(window**2)
    return np.arange(1, densities.size) / (length * step), densities[1:]
