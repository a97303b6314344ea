"""Heights on a grid of longitudes and latitudes: a geoid, or the ground."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Array

_SLACK = 3e-5  # Degrees. An axis may be stored in single precision.


@dataclass(frozen=True, eq=False)
class HeightGrid:
    """Both axes rise, the longitudes past 180 or 360 if need be. NaN marks a gap."""

    longitude: Array
    latitude: Array
    heights: Array  # In metres, with a row for each latitude.
    label: str
    datum: str | None = None  # As that of a `Column`.

    @classmethod
    def ordered(
        cls, longitude: Array, latitude: Array, heights: Array, label: str, datum: str | None
    ) -> Self:
        """From axes in any order and convention."""
        latitude, rows = np.unique(latitude, return_index=True)
        longitude, columns = np.unique(longitude, return_index=True)
        steps = np.diff(longitude)
        around = longitude[0] + 360 - longitude[-1]
        if steps.size > 1 and steps.max() > 2 * max(around, np.sort(steps)[-2]):
            # A region that the file's seam cuts in two.
            start = longitude[steps.argmax() + 1]
            turned = np.where(longitude < start, longitude + 360, longitude)
            longitude, kept = np.unique(turned, return_index=True)
            columns = columns[kept]
        return cls(longitude, latitude, heights[np.ix_(rows, columns)], label, datum)

    @property
    def region(self) -> tuple[float, ...]:
        return tuple(
            float(axis[end]) for axis in (self.longitude, self.latitude) for end in (0, -1)
        )

    @property
    def extent(self) -> str:
        return "longitudes {:g} to {:g} and latitudes {:g} to {:g}".format(*self.region)

    def _cells(self, longitude: Array, latitude: Array) -> tuple[Array, Array]:
        """The fractional column and row of each point, or NaN outside."""
        east, north = self.longitude, self.latitude
        around = east[0] + 360 - east[-1]
        reach = np.array([north[0] - _SLACK, north[-1] + _SLACK])
        if around < 1.01 * np.diff(east).max():
            east = np.r_[east, east[0] + 360] if around > 0 else east
            # The centres of a global grid's cells stop short of the poles.
            is_polar = 90 - np.abs(reach) < 0.51 * np.diff(north).max()
            reach = np.where(is_polar, np.copysign(90, reach), reach)
        turned = _east_of(east[0], longitude)
        column = np.interp(turned, east, np.arange(east.size))
        row = np.interp(latitude, north, np.arange(north.size))
        return (
            np.where(turned <= east[-1] + _SLACK, column, np.nan),
            np.where((reach[0] <= latitude) & (latitude <= reach[1]), row, np.nan),
        )

    def covers(self, longitude: Array, latitude: Array) -> NDArray[np.bool_]:
        column, row = self._cells(longitude, latitude)
        return np.asarray(np.isfinite(column + row))

    def at(self, longitude: Array, latitude: Array) -> Array:
        """Bilinear. It is NaN outside the grid and beside a gap."""
        column, row = self._cells(longitude, latitude)
        total = 0 * (column + row)
        for rows, upward in _corners(row, self.latitude.size):
            for columns, across in _corners(column, self.longitude.size):
                weight = upward * across
                total += np.where(weight > 1e-12, weight * self.heights[rows, columns], 0)
        return total

    def within(self, region: tuple[float, ...]) -> Self:
        """The nodes in a region."""
        west, east, south, north = region
        east += 360 * (east < west)
        turned, columns = np.unique(_east_of(west, self.longitude), return_index=True)
        columns = columns[turned <= east + _SLACK]
        rows = np.flatnonzero((south - _SLACK <= self.latitude) & (self.latitude <= north + _SLACK))
        if min(columns.size, rows.size) < 2:
            raise ValueError(
                f"{self.label} covers {self.extent}, and has fewer than two rows or columns in "
                f"the region {west:g}/{east:g}/{south:g}/{north:g}"
            )
        return replace(
            self,
            longitude=turned[: columns.size],
            latitude=self.latitude[rows],
            heights=self.heights[np.ix_(rows, columns)],
        )


def _east_of(west: float, longitude: Array) -> Array:
    return np.asarray(longitude - 360 * np.floor((longitude - west + _SLACK) / 360))


def _corners(place: Array, count: int) -> list[tuple[NDArray[np.intp], Array]]:
    """The nodes on either side, with their weights. Past the last comes the first."""
    lower = np.nan_to_num(place).astype(np.intp)
    return [(lower % count, lower + 1 - place), ((lower + 1) % count, place - lower)]
