"""From the axes of a coordinate reference system to longitudes, latitudes and heights."""

import numpy as np

from ..._body import Body
from ..._geodesy.crs import Crs, as_crs
from ..._support.arrays import Array
from ..labels.columns import GEOGRAPHIC, PROJECTED, Column
from ..labels.units import factor_of
from ..map_system import settle_crs
from ..request import Request
from .rows import PointRows


def to_geodetic(rows: PointRows, request: Request, body: Body) -> Crs | None:
    """Leaves the rows with longitudes and latitudes, and returns the system that they came in."""
    axes = PROJECTED if "easting" in rows.columns else GEOGRAPHIC
    on_map = _map_axes(rows) if axes == PROJECTED else None
    crs = settle_crs(rows.file, request.crs, rows.table.crs, request.usual_crs, on_map)
    if crs is None and axes == PROJECTED:
        raise rows.file.error(
            "its positions are those of a map: give the option 'crs', such as EPSG:32719, or "
            "local:LONGITUDE,LATITUDE for a local grid"
        )
    if crs is None or "x" in rows.columns:
        return crs
    crs.check_body(body)
    _check_zones(rows, crs)
    # A projection says nothing of the longitudes and latitudes beside it.
    own = crs if axes == PROJECTED or crs.system.is_geographic else None
    if own is None and rows.table.crs is not None and as_crs(rows.table.crs).system.is_geographic:
        own = as_crs(rows.table.crs)
    if own is None:
        _describe_heights(rows, crs)
        return crs
    unit, size = ("m", own.metres) if own.is_projected else ("degrees", np.degrees(own.metres))
    east, north = (
        rows.converted(role, unit, np.isfinite, "finite") / (size if rows.columns[role].unit else 1)
        for role in axes
    )
    longitude, latitude = own.geodetic(east, north)
    if (is_lost := ~(np.isfinite(longitude) & (np.abs(latitude) <= 90))).any():
        raise rows.error(f"this position lies nowhere in {crs.label}", int(is_lost.argmax()))
    middle = len(rows) // 2
    if not own.is_meant_for(longitude[middle], latitude[middle]):
        rows.file.warn(
            f"{crs.label} puts it at longitude {longitude[middle]:.1f}, latitude "
            f"{latitude[middle]:.1f}, far from where that system is meant: check it, and the axes"
        )
    for role, name, numbers in zip(axes, GEOGRAPHIC, (longitude, latitude), strict=True):
        described = rows.columns.pop(role)
        rows.columns[name] = Column(name, "", numbers, described.words if role == name else "")
    _describe_heights(rows, crs)
    return crs


def _check_zones(rows: PointRows, crs: Crs) -> None:
    """A file that states its system may have been reprojected since the column was filled."""
    if not rows.table.zones or rows.table.crs is not None or (own := crs.utm_zone) is None:
        return
    for zone, line in rows.table.zones.items():
        if zone != own:
            raise rows.file.error(
                f"this row is in zone {zone}, but {crs.label} is zone {own}: give the right 'crs', "
                "and each zone a file of its own. If the column is not UTM's zone, rename it",
                line,
            )


def _map_axes(rows: PointRows) -> Array:
    """In metres, if they state a length."""
    columns = [rows.require(role) for role in PROJECTED]
    return np.array([each.values * (factor_of(each.unit, "m") or 1) for each in columns])


def _describe_heights(rows: PointRows, crs: Crs) -> None:
    if (height := rows.columns.get("height")) is None:
        return
    if crs.heights:
        datum, metres = crs.heights
        height.description += "" if height.datum else f" above the {datum}"
        if not height.unit:
            height.values, height.unit = height.values * metres, "m"
    elif crs.is_projected and crs.metres != 1 and not height.unit:
        raise rows.file.error(
            f"{crs.label} is in {crs.unit}, but the heights state no unit: give it in the option "
            "'columns', as in height=NAME[ft]"
        )
