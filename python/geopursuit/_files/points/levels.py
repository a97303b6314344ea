"""Heights above the ellipsoid and above sea level, whichever of them a point file gives."""

from ..._body import Body
from ..._support.arrays import Array, Coordinates
from .geoid import Geoid, GeoidLike
from .rows import PointRows

_ADVICE = {
    "geoid": "on the Earth they differ by up to 110 m. Give the option 'geoid'",
    "ground": "add the ground's height",
}


class Levels:
    """`datum` is what the file's heights are said to count from, as that of a `Column`."""

    def __init__(self, rows: PointRows, body: Body, geoid: "GeoidLike | None") -> None:
        self._rows = rows
        self._body = body
        self._geoid = None if geoid is None else Geoid(geoid, body)
        self._is_used = False
        column = rows.columns.get("height")
        self.datum = column.datum if column else None
        if not column and ({"x", "radius"} & rows.columns.keys() or rows.table.height is not None):
            self.datum = "ellipsoid"

    @property
    def has_geoid(self) -> bool:
        return self._geoid is not None

    def _geoid_heights(self, geoid: Geoid, longitude: Array, latitude: Array) -> Array:
        self._is_used = True
        return geoid.at(longitude, latitude, self._rows.error)

    def ellipsoidal(self, suffix: str, longitude: Array, latitude: Array, heights: Array) -> Array:
        file, column = self._rows.file, self._rows.columns.get(f"height{suffix}")
        datum = (column and column.datum) or self.datum
        if self._geoid and datum in (None, "geoid"):
            return heights + self._geoid_heights(self._geoid, longitude, latitude)
        if column and datum in _ADVICE:
            said = f"the heights in {column.label} count from the {datum}"
            if self._geoid:
                raise file.error(f"{said}, so no geoid makes them ellipsoidal: {_ADVICE[datum]}")
            file.warn(f"{said}, but are taken as heights above the ellipsoid: {_ADVICE[datum]}")
        return heights

    def above_sea_level(self, positions: Coordinates, purpose: str) -> Array:
        longitude, latitude, heights = self._body.ellipsoid.geodetic(*positions)
        if self._geoid:
            return heights - self._geoid_heights(self._geoid, longitude, latitude)
        needs = f"{purpose} needs heights above sea level"
        if self.datum == "ground":
            raise self._rows.file.error(f"{needs}, but these count from the ground")
        if self.datum == "ellipsoid":
            raise self._rows.file.error(f"{needs}, but the file has none: give the option 'geoid'")
        if self.datum is None:
            self._rows.file.warn(
                f"{needs}. These state no datum, and are taken as such; give the option 'geoid' "
                "to put the stations at their heights above the ellipsoid too"
            )
        return heights

    def report_idle_geoid(self) -> None:
        if self._geoid and not self._is_used:
            self._rows.file.warn(
                "its positions do not count from sea level, so the option 'geoid' leaves them as "
                "they are"
            )
