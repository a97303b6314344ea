"""From the columns of a point file to geocentric positions."""

import re

import numpy as np

from ..._body import EARTH, Body
from ..._geodesy.cartesian import spherical
from ..._grids.footprint import Footprint
from ..._support.arrays import Coordinates
from ..labels.columns import CARTESIAN, ROLES, ColumnChoice
from ..text import InputFile
from .levels import Levels
from .rows import PointRows

_FEWEST_STATIONS = 4
_HIGHEST_FLIGHT = 2e4  # Metres.
# Radii. The Earth's ground is at 1.88 of Mars', and Vesta's lowest orbit at 1.7.
_HIGHEST_ORBIT = 1.8
_INERTIAL = re.compile(r"\b(inertial|eci|j2000|eme2000|[ig]cr[fs]|teme)\b", re.IGNORECASE)


def settle_height(rows: PointRows, given: float | None, choice: ColumnChoice) -> float | None:
    """One height for all rows. The caller's goes before a column that only seems to be one."""
    if given is None:
        return rows.table.height
    stated = rows.table.height
    column = rows.columns.get("height")
    if column and "height" not in choice and column.name not in ROLES["height"]:
        del rows.columns["height"]
        if (column.values != given).any():
            rows.file.warn(f"the option 'height' is used in place of {column.label}")
    elif stated not in (None, given):
        rows.file.warn(f"the option 'height' is used in place of the stated {stated:g} m")
    for role in ("radius", "height", "x"):
        if role in rows.columns:
            raise rows.file.error(f"it has its own {role}, so 'height' cannot be given")
    return given


def has_second(rows: PointRows) -> bool:
    return "longitude2" in rows.columns or "x2" in rows.columns


def check_plausible(file: InputFile, positions: Coordinates, body: Body | None) -> None:
    """Where no body is stated, a small radius may be a moon's, unless it is the Earth's in km."""
    longitude, _, radius = positions
    if (least := np.abs(longitude).min()) > 720:
        file.warn(
            f"no longitude is below {least:.6g}: are they degrees? A map projection needs 'crs'"
        )
    share = np.median(radius) / (body or EARTH).radius
    # Only the Earth has much data from high orbits. Elsewhere they are likelier the Earth's own.
    farthest = 500 if (body or EARTH).is_like(EARTH) else _HIGHEST_ORBIT
    if share > farthest or (share < 0.5 if body else 0.99e-3 < share < 1.5e-3):
        file.warn(
            f"its points lie {np.median(radius):.6g} m from the centre, but the radius of "
            f"{(body or EARTH).label} is {(body or EARTH).radius:.0f} m. Give another unit in the "
            "option 'columns', as in radius=NAME[km], or name the right 'body'"
        )


def is_in_orbit(positions: Coordinates, body: Body) -> bool:
    return bool(positions[2].min() > body.radius + _HIGHEST_FLIGHT)


def is_survey(rows: PointRows, positions: Coordinates, body: Body) -> bool:
    """Whether they are enough stations for a fit, in a region near the ground."""
    if "height" not in rows.columns or len(rows) < _FEWEST_STATIONS or is_in_orbit(positions, body):
        return False
    return Footprint(*positions).is_regional


def cartesian_positions(rows: PointRows, suffix: str, body: Body, is_chosen: bool) -> Coordinates:
    """Columns that the caller has not chosen must look as if they were centred on the body."""
    x, y, z = (rows.converted(axis + suffix, "m", np.isfinite, "finite") for axis in CARTESIAN)
    longitude, latitude, radius = spherical(np.stack([x, y, z], -1))
    if radius.min() < body.radius / 2:
        raise rows.file.error(
            f"x, y and z come within {radius.min():.6g} m of the centre of {body.label}. Say with "
            "the option 'columns' if they are in kilometres (x=x[km] and so on) or in degrees "
            "(longitude=x,latitude=y), or name another 'body', or give a map's 'crs'"
        )
    confirm = "If they are centred on the body and turn with it, choose them with 'columns'"
    if not is_chosen and np.abs(z).max() < _HIGHEST_FLIGHT * body.radius / 6e6:
        raise rows.file.error(
            f"x, y and z look like a map projection with heights: give its 'crs'. {confirm}"
        )
    said = " ".join([rows.table.remarks, *(rows.columns[axis].words for axis in CARTESIAN)])
    if not is_chosen and (frame := _INERTIAL.search(said.replace("_", " "))):
        raise rows.file.error(f"x, y and z seem to be inertial ({frame[0]}). {confirm}")
    return longitude, latitude, radius


def geographic_positions(
    rows: PointRows,
    suffix: str,
    body: Body,
    height: float | None,
    above: str | float,
    levels: Levels,
) -> Coordinates:
    longitude = rows.converted(f"longitude{suffix}", "degrees", np.isfinite, "finite")
    latitude = rows.converted(
        f"latitude{suffix}", "degrees", lambda values: np.abs(values) <= 90, "from -90 to 90"
    )
    words = rows.columns[f"latitude{suffix}"].words.replace("planetocentric", "geocentric")
    kind = re.search("geodetic|geocentric|$", words)
    ellipsoid = rows.table.frame.ellipsoid or body.ellipsoid
    stated = kind[0] if kind and ellipsoid.flattening else ""
    if f"radius{suffix}" in rows.columns:
        if stated == "geodetic":
            raise rows.file.error("a geodetic latitude needs a height, not a radius")
        rule = "positive: it is the distance from the centre"
        radius = rows.converted(f"radius{suffix}", "m", lambda values: values > 0, rule)
        return longitude, latitude, radius
    if f"height{suffix}" in rows.columns:
        rule = "above -100 km"
        heights = rows.converted(f"height{suffix}", "m", lambda values: values > -1e5, rule)
    elif height is not None:
        heights = np.full(len(rows), height)
    else:
        raise rows.file.error(
            f"no column holds the radius{suffix} or height{suffix}: give one for all points "
            "with the option 'height', or choose a column with 'columns'"
        )
    if levels.has_geoid and above != "ellipsoid" and ellipsoid.flattening:
        raise ValueError("a geoid counts from the ellipsoid, so 'heights_above' cannot be a sphere")
    heights = levels.ellipsoidal(suffix, longitude, latitude, heights)
    if above == "ellipsoid":
        if stated == "geocentric":
            raise rows.file.error("a geocentric latitude needs a radius, or 'heights_above'")
        return ellipsoid.geocentric(longitude, latitude, heights)
    if isinstance(above, str) and above != "sphere":
        raise ValueError(f"heights_above is {above!r}, but must be ellipsoid, sphere or a radius")
    return longitude, latitude, heights + (body.radius if isinstance(above, str) else above)
