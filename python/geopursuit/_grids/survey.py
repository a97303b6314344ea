"""What a model with error bars knows of the survey behind it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._body import Body
from .._geodesy.crs import Crs
from .._support.arrays import Array, Coordinates
from .footprint import NODES, Footprint, round_step
from .height_grid import HeightGrid
from .raster import Spacing, grid_axes

_PLACES = ("ground", "air", "space")
# Of the stations' spacing. The shallowest atoms lie about 0.4 of it down, and show as spots from
# nearer than this.
_CLEARANCE = 0.1
_SAMPLED_STATIONS = 100
# Of `relative_excess`: a map fades between these, and beyond the second the data say nothing.
FADING = (0.25, 0.5)
_LIFTS = (0, *(2.0 ** np.arange(-5, 12)))  # Of the stations' spacing, tried in turn.


@dataclass(frozen=True)
class Survey:
    """Its quantity is the leading set's, and its place the lowest. Satellites count only alone."""

    core: _core.Model
    quantity: str
    place: str
    stations: Footprint
    lowest: Footprint

    @property
    def region(self) -> tuple[float, ...] | None:
        return self.stations.region if self.stations.is_regional else None

    @property
    def spacing(self) -> Spacing:
        return self.stations.spacing if self.stations.is_regional else 1.0

    def frame(self, crs: Crs | None) -> tuple[tuple[float, ...] | None, Spacing]:
        """The region and the spacing that suit the stations, in degrees or in a projection."""
        return self.stations.frame_in(crs) if crs else (self.region, self.spacing)

    def check_region(self, region: Sequence[float], crs: Crs) -> None:
        """Numbers that could be degrees, far from the stations, were not meant as the map's."""
        own = np.reshape(self.stations.frame_in(crs)[0], (2, 2))
        if np.abs(region).max() <= 360 and ((own[:, 0] > 360) | (own[:, 1] < -360)).any():
            raise ValueError(
                f"the region is taken in {crs.unit} of {crs.label}, where it lies far from the "
                "stations. For degrees, give the crs EPSG:4326"
            )

    def spacing_for(self, region: Sequence[float], crs: Crs | None) -> Spacing:
        """Its own, unless that is too fine or too coarse for a region that was chosen."""
        west, east, south, north = region
        sides = np.array([north - south, east - west + 360 * (east < west)])
        wanted = np.broadcast_to(self.frame(crs)[1], 2)
        steps = float((sides / wanted).max())
        if not 0 < steps < np.inf:
            return self.spacing  # The grid will refuse the region.
        upward, across = map(round_step, wanted * steps / np.clip(steps, *NODES))
        return upward, across

    def ground(self, spacing: Spacing, region: Sequence[float] | None) -> HeightGrid:
        longitude, latitude = grid_axes(spacing, region)
        return HeightGrid(longitude, latitude, *self.ground_at(*np.meshgrid(longitude, latitude)))

    def ground_at(self, longitude: Array, latitude: Array) -> tuple[Array, str]:
        """Between stations on steep slopes it may cut into the atoms, and is lifted clear."""
        if self.place != "ground":
            raise ValueError(
                "surface is 'ground', but this model has no stations on the ground: give a grid of "
                "heights, or a height"
            )
        heights = self.lowest.ground(longitude, latitude)
        east, north = longitude.ravel(), latitude.ravel()
        body = Body(self.core.reference_radius, self.core.gm)
        step = np.radians(self.lowest.step) * body.radius
        for share in _LIFTS:
            lift = float(f"{share * step:.2g}")
            below = body.ellipsoid.geocentric(
                east, north, heights.ravel() + lift - _CLEARANCE * step
            )
            if self._is_clear(below):
                break
        label = f"{f'{lift:g} m above ' if lift else ''}the smoothed ground of the stations"
        return heights + lift, label

    @property
    def flight_height(self) -> float:
        return float(np.median(self.lowest.height).round())

    @property
    def own_surface(self) -> str | None:
        """Where its means are taken. The sphere may lie kilometres above a region's stations."""
        if self.place == "space" or not self.stations.is_regional:
            return None
        in_air = f"{self.flight_height:g} m above the ellipsoid"
        return "the smoothed ground of the stations" if self.place == "ground" else in_air

    def heights_at(self, longitude: Array, latitude: Array) -> Array:
        """Those of its own surface, above the ellipsoid."""
        if self.place == "ground":
            return self.ground_at(longitude, latitude)[0]
        return np.full(longitude.shape, self.flight_height)

    def relative_excess(self, quantity: str, bars: Array) -> Array:
        """sqrt(bars² - usual²) / max(spread, usual), which is 0 at the stations.

        `usual` is the median error bar there, and `spread` the field's standard deviation.
        """
        stations = self.core.station_sets()[self.core.leading_set() or 0][2]
        step = 1 + stations[0].size // _SAMPLED_STATIONS
        east, north, radius = (each[::step].copy() for each in stations)
        sample = self.core, (east, north, radius), None, quantity
        spread = _core.predict_model(*sample, False, None).std()
        usual = np.median(_core.standard_deviation(*sample, None))
        return np.asarray(np.sqrt(np.maximum(bars**2 - usual**2, 0)) / max(spread, usual, 1e-300))

    def clear_rows(self, points: Coordinates) -> NDArray[np.bool_]:
        """Which points can be predicted. The core names only the first that cannot."""
        count = points[0].size
        if (is_clear := self._is_clear(points)) or count == 1:
            return np.full(count, is_clear)
        halves = np.array_split(np.array(points), 2, axis=1)
        return np.concatenate([self.clear_rows((*half,)) for half in halves])

    def _is_clear(self, points: Coordinates) -> bool:
        try:
            _core.predict_model(self.core, points, None, "potential", False, None)
        except ValueError as error:
            if is_under_atoms(error):
                return False
            raise
        return True


def is_under_atoms(error: ValueError) -> bool:
    return "below the centre of" in str(error)


def survey_of(core: _core.Model) -> Survey | None:
    sets = sorted(core.station_sets(), key=lambda each: _PLACES.index(each[1]))
    if not sets:
        return None
    quantity, lowest, _ = sets[0]
    if (leader := core.leading_set()) is not None:
        quantity = core.station_sets()[leader][0]
    ellipsoid = Body(core.reference_radius, core.gm).ellipsoid

    def footprint(places: set[str]) -> Footprint:
        chosen = [coordinates for _, place, coordinates in sets if place in places]
        return Footprint(*ellipsoid.geodetic(*map(np.concatenate, zip(*chosen, strict=True))))

    below = footprint({lowest})
    has_flights = lowest == "ground" and any(place == "air" for _, place, _ in sets)
    stations = footprint({"ground", "air"}) if has_flights else below
    # A difference needs two positions, so it has no map.
    return Survey(core, quantity.removesuffix("_difference"), lowest, stations, below)
