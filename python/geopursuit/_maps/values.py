"""Maps of values, on a grid or at points."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from .. import _core
from .._body import Body
from .._files.labels.columns import GEOGRAPHIC, PROJECTED
from .._geodesy.crs import as_crs, projection_of
from .._geodesy.quantities import QUANTITIES
from .._grids.footprint import Footprint
from .._grids.raster import DEVIATION_SUFFIX, nodes_of
from .._grids.survey import FADING, Survey
from .._observations import Observations
from .._support.arrays import Array
from .frame import Map, colour_bar, new_axes

if TYPE_CHECKING:
    from xarray import DataArray

_MOST_MARKERS = 200_000
_FAINTEST = 0.12
_VEIL_NODES = 150  # Along a side. The error bars between them are interpolated.


def _colour_range(values: Array, colour_map: str, limit: float | None) -> dict[str, Any]:
    """Diverging about zero, if that leaves the values at least two thirds of the colours."""
    low, high = np.percentile(values, [0.2, 99.8])
    if limit is None and min(-low, high) < max(-low, high) / 3:
        return {"cmap": "viridis", "vmin": low, "vmax": high}
    limit = limit or max(-low, high) or 1.0
    return {"cmap": colour_map, "vmin": -limit, "vmax": limit}


def _label(prefix: str, quantity: str, name: str | None = None) -> str:
    traits = QUANTITIES[quantity.removesuffix(DEVIATION_SUFFIX)]
    return f"{prefix}{name or traits.label} ({traits.unit})"


def grid_map(
    grid: "DataArray",
    values: Array,
    colour_map: str,
    prefix: str,
    limit: float | None,
    axes: Axes | None,
    survey: Survey | None,
) -> Axes:
    crs = as_crs(grid["crs"].attrs["crs_wkt"]) if "easting" in grid.dims else None
    east, north = (grid[name].values for name in (PROJECTED if crs else GEOGRAPHIC))
    region = (*east[[0, -1]], *north[[0, -1]]) if crs else _region_of(east, north)
    frame = Map(axes or new_axes(), region, crs)
    if grid.name == "water_height" and not prefix:
        colour_map = "RdBu"  # Wet is blue.
    # Satellites see the ground between their tracks, so neither tracks nor gaps are shown.
    stations = survey.stations if survey and survey.place != "space" else None
    known = np.isfinite(values)
    is_deviation = str(grid.name).endswith(DEVIATION_SUFFIX) and not prefix
    is_veiled = survey and stations and not is_deviation
    opacity = _opacity(survey, grid) if survey and is_veiled else np.ones(values.shape)
    colours: dict[str, Any]
    if is_deviation:
        colours = {"cmap": "magma_r", "vmin": 0, "vmax": limit or np.percentile(values[known], 98)}
    else:
        clear = known & (opacity > 0.5)
        colours = _colour_range(values[clear if clear.any() else known], colour_map, limit)
    corners = frame.mesh(east, north)
    mesh = frame.axes.pcolormesh(*corners, values, rasterized=True, **colours)
    label = _label(prefix, str(grid.name), grid.attrs.get("long_name"))
    colour_bar(frame.axes, mesh, label, "max" if is_deviation else "both")
    if is_veiled:
        # A grey veil, since white is the colour of zero.
        veil = np.stack(np.broadcast_arrays(0.8, 0.8, 0.8, 1 - opacity), axis=-1)
        frame.axes.pcolormesh(*corners, veil, rasterized=True)
    if stations:
        _draw_stations(frame, stations)
    return frame.axes


def _region_of(longitude: Array, latitude: Array) -> tuple[float, ...]:
    """A grid is global too if its cells are, as those of `water`."""
    east, north = (np.ptp(axis) / max(axis.size - 1, 1) for axis in (longitude, latitude))
    width, height = np.ptp(longitude) + east, np.ptp(latitude) + north
    if np.isclose(width, 360) and height > 180 - 1e-6:
        west = round(longitude[0] - east / 2, 6)
        return west, west + 360, -90, 90
    # The cells' centres stop short of the pole and the seam, but a cap is a cap.
    is_round = width > 360 - 1e-6
    ends = [
        np.copysign(90, each) if is_round and abs(each) + 0.51 * north > 90 else each
        for each in latitude[[0, -1]]
    ]
    return longitude[0], longitude[0] + 360 if is_round else longitude[-1], *ends


def _opacity(survey: Survey, grid: "DataArray") -> Array:
    """From the error bars at some of the nodes."""
    kept = [
        np.unique(np.linspace(0, size - 1, _VEIL_NODES).round().astype(int)) for size in grid.shape
    ]
    some = grid.isel(dict(zip(grid.dims, kept, strict=True)))
    known = np.isfinite(some.values)
    shape = Body(survey.core.reference_radius, survey.core.gm).ellipsoid
    east, north, radius = (each[known] for each in nodes_of(some, shape))
    quantity, opacity = str(grid.name), np.ones(some.shape)
    bars = _core.standard_deviation(survey.core, (east, north, radius), None, quantity, None)
    opacity[known] = np.interp(survey.relative_excess(quantity, bars), FADING, (1, _FAINTEST))
    for axis, size in enumerate(grid.shape):
        opacity = np.apply_along_axis(partial(np.interp, range(size), kept[axis]), axis, opacity)
    return opacity


def _draw_stations(frame: Map, stations: Footprint) -> None:
    x, y = frame.place(stations.longitude, stations.latitude)
    (left, right), (bottom, top) = frame.axes.get_xlim(), frame.axes.get_ylim()
    inside = np.flatnonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
    shown = inside[:: 1 + inside.size // _MOST_MARKERS]
    # However many they are, they cover about the same small share of the map.
    area = min(2500 / max(shown.size, 1), 4)
    frame.axes.scatter(
        x[shown],
        y[shown],
        max(area, 0.3),
        "k",
        alpha=0.7 * min(area / 0.3, 1),
        linewidths=0,
        rasterized=True,
    )


def point_map(
    data: Observations,
    values: Array,
    colour_map: str,
    prefix: str,
    region: Sequence[float] | None,
    axes: Axes | None,
    body: Body,
) -> Axes:
    shown = slice(None, None, 1 + len(data) // _MOST_MARKERS)
    longitude, latitude, radius = (each[shown] for each in data.coordinates)
    stations = Footprint(*body.ellipsoid.geodetic(longitude, latitude, radius))
    crs = projection_of(data.crs)
    if region is None and (crs or stations.is_regional):
        region = stations.frame_in(crs)[0] if crs else stations.region
    frame = Map(axes or new_axes(), region, crs)
    markers = frame.axes.scatter(
        # On a region, the 20 km by which geocentric latitudes miss the coastlines would show.
        *frame.place(longitude, stations.latitude if frame.is_regional else latitude),
        s=np.clip((4e4 if frame.is_regional else 1.5e5) / len(longitude), 1, 30),
        c=values[shown],
        linewidths=0,
        rasterized=True,
        **_colour_range(values, colour_map, None),
    )
    colour_bar(frame.axes, markers, _label(prefix, data.quantity), "both")
    return frame.axes
