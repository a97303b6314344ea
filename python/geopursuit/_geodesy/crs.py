"""Coordinate reference systems, by PROJ."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .._body import SAME_SIZE, Body
from .._support.arrays import Array

if TYPE_CHECKING:
    import pyproj

# Whatever `pyproj.CRS` takes, or "local:LONGITUDE,LATITUDE".
CrsLike: TypeAlias = Any

_PAIR = r"([-+]?[\d.]+)[,/ ]+([-+]?[\d.]+)"
# A longitude and a latitude, and the grid's point that lies there.
_LOCAL = re.compile(rf"local[: ]+{_PAIR}(?:[,/ ]+{_PAIR})?", re.IGNORECASE)
# Australia's grids are UTM under other names.
_ZONE = re.compile(r'CONVERSION\["(?:UTM|Map Grid of Australia|Australian Map Grid) zone (\d+)')
_AREA_MARGIN = 6  # Degrees. A survey may reach into the next zone.
_STEP = 1e-5  # Degrees, towards the north.


@contextmanager
def _offline() -> Iterator[None]:
    """A system may name a grid of shifts by its address, which PROJ can be set up to fetch."""
    network = import_module("pyproj.network")

    was_enabled = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        yield
    finally:
        network.set_network_enabled(was_enabled)


def is_local(given: CrsLike) -> bool:
    return isinstance(given, str) and given.strip().lower().startswith("local")


def is_rough(given: CrsLike) -> bool:
    """Whether it is a local grid that does not say which of its points lies at its place."""
    return (
        is_local(given) and (place := _LOCAL.fullmatch(given.strip())) is not None and not place[3]
    )


@dataclass(frozen=True)
class Crs:
    """Its axes are east and then north, whatever its authority says."""

    system: "pyproj.CRS"

    @property
    def text(self) -> str:
        """From which `as_crs` makes it again."""
        code = self.system.to_authority(min_confidence=100)
        return ":".join(code) if code else self.system.to_wkt()

    @property
    def label(self) -> str:
        return self.text if len(self.text) < 30 else self.system.name.replace("unknown", "its grid")

    @property
    def is_projected(self) -> bool:
        return self.system.is_projected

    @property
    def is_of_earth(self) -> bool:
        shape = self.system.ellipsoid
        return shape is not None and abs(shape.semi_major_metre / 6378137 - 1) < 0.01

    @property
    def is_wgs84(self) -> bool:
        """Whether its axes are the longitudes and latitudes that are used within."""
        return self.system.to_2d().equals("EPSG:4326", ignore_axis_order=True)

    @property
    def metres(self) -> float:
        """In a unit of a projection's axes. Of angles, it is the radians."""
        return float(self.system.axis_info[0].unit_conversion_factor)

    @property
    def unit(self) -> str:
        return "m" if self.metres == 1 else self.system.axis_info[0].unit_name

    @property
    def heights(self) -> tuple[str, float] | None:
        """What its third axis counts from, and the metres in its unit."""
        if len(axes := self.system.axis_info) < 3 or self.system.is_geocentric:
            return None
        sign = -1 if axes[2].direction == "down" else 1
        datum = "geoid" if self.system.is_vertical else "ellipsoid"
        return datum, sign * axes[2].unit_conversion_factor

    @property
    def utm_zone(self) -> int | None:
        found = _ZONE.search(self.system.to_wkt())
        return int(found[1]) if found else None

    def check_body(self, body: Body) -> None:
        shape = self.system.ellipsoid
        if shape is None or abs(shape.semi_major_metre / body.radius - 1) > SAME_SIZE:
            raise ValueError(f"{self.label} is not of {body.label}: give the right option 'body'")

    @cached_property
    def _transformer(self) -> "pyproj.Transformer":
        import pyproj

        flat = self.system.to_2d()
        target = "EPSG:4326" if self.is_of_earth else flat.geodetic_crs
        try:
            with _offline():
                return pyproj.Transformer.from_crs(flat, target, always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise ValueError(f"{self.label} gives no longitudes and latitudes ({error})") from None

    def _transformed(self, east: Array, north: Array, direction: str) -> tuple[Array, Array]:
        east, north = np.broadcast_arrays(east, north)
        # pyproj takes an array of one entry for a scalar, which NumPy warns of.
        one, other = (each.item() if each.size == 1 else each for each in (east, north))
        with _offline():
            found = self._transformer.transform(one, other, direction=direction)
        return np.reshape(found[0], east.shape), np.reshape(found[1], east.shape)

    def geodetic(self, east: Array, north: Array) -> tuple[Array, Array]:
        """Longitudes and latitudes, on the Earth those of WGS84. They are infinite off the map."""
        return self._transformed(east, north, "FORWARD")

    def projected(self, longitude: Array, latitude: Array) -> tuple[Array, Array]:
        return self._transformed(longitude, latitude, "INVERSE")

    def convergence(self, longitude: Array, latitude: Array) -> Array:
        """The meridian convergence: in radians, the azimuth of the grid's north."""
        way = np.where(latitude > 0, -_STEP, _STEP)
        here, there = (np.array(self.projected(longitude, latitude + each)) for each in (0, way))
        east, north = (there - here) / way
        return np.asarray(-np.arctan2(east, north))

    def is_meant_for(self, longitude: float, latitude: float) -> bool:
        if (area := self.system.area_of_use) is None:
            return True
        width = (area.east - area.west) % 360 or 360
        return (
            area.south - _AREA_MARGIN <= latitude <= area.north + _AREA_MARGIN
            and (longitude - area.west + _AREA_MARGIN) % 360 <= width + 2 * _AREA_MARGIN
        )

    def grid_mapping(self) -> dict[str, Any]:
        # pyproj warns that CF lacks some parameters, but the WKT among them has all.
        with warnings.catch_warnings(action="ignore"):
            return dict(self.system.to_cf())


def as_crs(given: CrsLike) -> Crs:
    import pyproj

    if isinstance(given, Crs):
        return given
    if is_local(given):
        if not (place := _LOCAL.fullmatch(given.strip())):
            raise ValueError(f"crs is {given!r}, but a local grid is local:LONGITUDE,LATITUDE")
        origin = "+lon_0={} +lat_0={} +x_0={} +y_0={}".format(*place.groups("0"))
        name = ",".join(filter(None, place.groups()))
        given = f"+proj=aeqd +datum=WGS84 {origin} +title=local:{name}"
    try:
        with _offline():
            system = pyproj.CRS.from_user_input(given)
    except pyproj.exceptions.CRSError:
        raise ValueError(
            f"crs is {str(given)[:60]!r}, which PROJ does not know. Give one like EPSG:32719, or "
            "local:LONGITUDE,LATITUDE for a grid in metres"
        ) from None
    if not (system.is_projected or system.is_geographic or system.is_geocentric):
        raise ValueError(f"{system.name!r} has no place: give the crs local:LONGITUDE,LATITUDE")
    return Crs(system)


def resolve_local(given: CrsLike | None, usual: CrsLike | None) -> CrsLike | None:
    """A rough place means the local grid that is in use, such as a model's, if there is one."""
    is_in_use = is_rough(given) and usual is not None and is_local(as_crs(usual).system.name)
    return usual if is_in_use else given


def grid_projection(given: CrsLike | None, usual: CrsLike | None = None) -> Crs | None:
    """None for degrees, which on the Earth are only those of WGS84."""
    if given is None:
        return projection_of(usual)
    crs = as_crs(resolve_local(given, usual))
    if crs.is_of_earth and not (crs.is_projected or crs.is_wgs84):
        raise ValueError(f"a grid cannot be in {crs.label}: give a projection, or EPSG:4326")
    return projection_of(crs)


def projection_of(given: CrsLike | None) -> Crs | None:
    """None for longitudes and latitudes."""
    crs = None if given is None else as_crs(given)
    return crs if crs and crs.is_projected else None
