"""Where stations lie: the region that frames them, their spacing, and the ground between them."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._geodesy.cartesian import directions
from .._geodesy.crs import Crs
from .._support.arrays import Array

_LARGEST_REGION = 0.25  # Of the sphere, as for the choice of collocation.
_LEAST_WIDTH = 1e-4  # Degrees.
_MARGIN = 0.03  # Of the width.
NODES = (100, 600)  # The fewest and the most along the longer side of a grid.
_ROUND_STEPS = np.array([1, 2, 2.5, 5, 10])
_SHRINKAGE = 2**0.5  # From one size of cells to the next.
_SIZES = 36  # Of cells. The last is 1/185,000 of the width.
_COARSER_WEIGHT = 0.02  # In stations: where less lies near, the ground is that of wider cells.
_KEY_SHIFT = 2**31


class Footprint:
    """Latitudes are geodetic, and distances are degrees of arc."""

    def __init__(self, longitude: Array, latitude: Array, height: Array) -> None:
        self.longitude, self.latitude, self.height = longitude, latitude, height
        mean = directions(longitude, latitude).mean(axis=0)
        # The mean direction of a cap is as long as the share of the sphere that it leaves out.
        self.is_regional = bool(np.linalg.norm(mean) > 1 - _LARGEST_REGION)
        east, north = np.degrees(
            [np.arctan2(mean[1], mean[0]), np.arctan2(mean[2], np.hypot(*mean[:2]))]
        )
        self._frame = directions(
            np.array([east + 90, east, east]), np.array([0, north + 90, north])
        )
        self._places = self._projected(longitude, latitude)
        self._width = max(float(np.ptp(self._places, axis=0).max()), _LEAST_WIDTH)

    def _projected(self, longitude: Array, latitude: Array) -> Array:
        """Lambert's equal-area map about the centre, which minds neither pole nor date line."""
        local = directions(longitude, latitude) @ self._frame.T
        return np.asarray(
            np.degrees(local[..., :2] * np.sqrt(2 / np.maximum(1 + local[..., 2:], 1e-6)))
        )

    @cached_property
    def step(self) -> float:
        """The spacing of most stations: the cell in which half of them are alone."""
        places = np.unique(self._places.view(np.complex128)).view(np.float64).reshape(-1, 2)
        places = places - places.min(axis=0)
        for cell in self._width / _SHRINKAGE ** np.arange(1, _SIZES):
            counts = np.unique(_keys(np.floor(places / cell)), return_counts=True)[1]
            if np.count_nonzero(counts == 1) > len(places) / 2:
                break
        return float(cell)

    @cached_property
    def spacing(self) -> tuple[float, float]:
        """Of a grid that shows what the stations resolve: north, and east."""
        step = np.clip(self.step / 2, self._width / NODES[1], self._width / NODES[0])
        # Square cells in degrees suit other programs, but would be slivers near a pole.
        narrowing = np.cos(np.radians(np.abs(self.latitude).min() - _MARGIN * self._width))
        east = step / narrowing if narrowing < 1 / 3 else step
        return round_step(step), min(round_step(east), 2.0)

    @cached_property
    def region(self) -> tuple[float, float, float, float]:
        """With a margin, on multiples of the spacing. Across the date line, east exceeds 180."""
        margin = _MARGIN * self._width
        longitude = np.sort((self.longitude + 180) % 360 - 180)
        gaps = np.diff(longitude, append=longitude[0] + 360)
        last = int(gaps.argmax())
        west = longitude[(last + 1) % longitude.size]
        south, north = self.latitude.min() - margin, self.latitude.max() + margin
        nearest_pole = max(-south, north)
        sideways = margin / np.cos(np.radians(min(nearest_pole, 90)))
        east = west + 360 - gaps[last] + sideways
        west -= sideways
        if gaps[last] < 120 or east - west > 300:  # They surround a pole, or touch it.
            west, east = -180, 180
            south, north = (south, 90) if north == nearest_pole else (-90, north)
        west, east = outwards(west, east, self.spacing[1])
        south, north = outwards(south, north, self.spacing[0])
        return west, min(east, west + 360), max(south, -90), min(north, 90)

    def ground(self, longitude: Array, latitude: Array) -> Array:
        """The stations' heights, smoothed over their spacing, and more widely where they lack."""
        targets = self._projected(longitude, latitude)
        heights = np.full(targets.shape[:-1], self.height.mean())
        finest = max(self.step, self._width / 2**16)
        for cell in finest * 2.0 ** np.arange(np.ceil(np.log2(self._width / finest)), -1, -1):
            keys, shares = _corners(self._places / cell)
            nodes, places = np.unique(keys.ravel(), return_inverse=True)
            counts, sums = (
                np.bincount(places, each.ravel()) for each in (shares, shares * self.height)
            )
            keys, shares = _corners(targets / cell)
            found = np.minimum(np.searchsorted(nodes, keys), nodes.size - 1)
            shares = np.where(nodes[found] == keys, shares, 0)
            count, total = ((shares * each[found]).sum(axis=0) for each in (counts, sums))
            heights = (total + _COARSER_WEIGHT * heights) / (count + _COARSER_WEIGHT)
        return heights

    def frame_in(self, crs: Crs) -> tuple[tuple[float, float, float, float], float]:
        """The region and the spacing, in a projection."""
        axes = crs.projected(self.longitude, self.latitude)
        if not np.isfinite(axes).all():
            raise ValueError(f"the stations lie outside {crs.label}")
        width = max(np.ptp(axes, axis=1).max(), 1e-3)
        share = np.clip(self.step / self._width / 2, 1 / NODES[1], 1 / NODES[0])
        spacing, margin = round_step(share * width), _MARGIN * width
        east, north = (outwards(each.min() - margin, each.max() + margin, spacing) for each in axes)
        return (*east, *north), spacing


def _keys(cells: Array) -> NDArray[np.int64]:
    whole = cells.astype(np.int64)
    return whole[..., 0] * _KEY_SHIFT + whole[..., 1]


def _corners(places: Array) -> tuple[NDArray[np.int64], Array]:
    """The four nodes of a lattice around each place, and their bilinear shares."""
    nodes = [np.floor(places) + step for step in np.array([(0, 0), (0, 1), (1, 0), (1, 1)])]
    shares = [(1 - np.abs(places - node)).prod(axis=-1) for node in nodes]
    return np.array([_keys(node) for node in nodes]), np.array(shares)


def round_step(step: float) -> float:
    choices = _ROUND_STEPS * 10 ** np.floor(np.log10(step))
    return float(f"{choices[np.abs(np.log(choices / step)).argmin()]:.3g}")


def outwards(low: float, high: float, step: float) -> tuple[float, float]:
    ends = np.floor(low / step + 1e-9), np.ceil(high / step - 1e-9)
    return round(float(ends[0] * step), 10), round(float(ends[1] * step), 10)
