"""Fields on regular grids, as xarray objects that follow the CF conventions."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .._body import Body, Ellipsoid
from .._geodesy.quantities import QUANTITIES
from .._support.arrays import Array, Coordinates
from .._support.warning import warn_caller
from .height_grid import HeightGrid
from .surface import as_surface, resampled

if TYPE_CHECKING:
    from xarray import DataArray

MOST_NODES = 200_000_000
DEVIATION_SUFFIX = "_standard_deviation"

Spacing: TypeAlias = float | tuple[float, float]


def grid_axes(spacing: Spacing, region: Sequence[float] | None) -> tuple[Array, Array]:
    steps = np.ravel(spacing)
    if steps.size not in (1, 2) or not ((steps > 0) & (steps < np.inf)).all():
        raise ValueError(f"spacing is {spacing}, but must be finite and positive")
    upward, across = steps[[0, -1]].tolist()
    if region is not None and len(region) != 4:
        raise ValueError(f"region is {region}, but must be (west, east, south, north)")
    west, east, south, north = (-180, 180, -90, 90) if region is None else region
    if east < west:
        east += 360  # Across the date line.
    if not (-90 <= south < north <= 90 and 0 < east - west <= 360):
        raise ValueError(
            f"region is {region}, but must be (west, east, south, north) in degrees, "
            "with -90 <= south < north <= 90"
        )
    if (east - west) * (north - south) > MOST_NODES * upward * across:
        raise ValueError(f"spacing {spacing} gives more than the limit of {MOST_NODES} nodes")
    # As in Verde, the spacing gives way so that the bounds are nodes.
    counts = (east - west) / across, (north - south) / upward
    columns, rows = (max(1, round(count)) + 1 for count in counts)
    return np.linspace(west, east, columns), np.linspace(south, north, rows)


def grid_mapping(shape: Ellipsoid) -> dict[str, Any]:
    """The coordinate reference system, as CF states it and as GDAL reads it."""
    inverse = 1 / shape.flattening if shape.flattening else 0.0
    name = shape.name or f"{shape.body} sphere".strip()
    datum, authority = name, ""
    if name == "WGS84":
        name, datum, authority = "WGS 84", "WGS_1984", ',AUTHORITY["EPSG","4326"]'
    return {
        "grid_mapping_name": "latitude_longitude",
        "semi_major_axis": shape.semimajor_axis,
        "inverse_flattening": inverse,
        "longitude_of_prime_meridian": 0.0,
        "crs_wkt": (
            f'GEOGCS["{name}",DATUM["{datum}",SPHEROID["{name}",{shape.semimajor_axis:.12g},'
            f'{inverse:.12g}]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],'
            f'AXIS["Latitude",NORTH],AXIS["Longitude",EAST]{authority}]'
        ),
    }


def _surface_nodes(
    given: "DataArray | HeightGrid", spacing: Spacing, region: Sequence[float] | None, height: float
) -> HeightGrid:
    surface = as_surface(given)
    if height != 0:
        raise ValueError("give either surface or height")
    if region is None and np.array_equal(spacing, 1):
        return surface
    return resampled(surface, *grid_axes(spacing, surface.region if region is None else region))


def make_grid(
    predict: Callable[[Coordinates], Array],
    quantity: str,
    spacing: Spacing,
    region: Sequence[float] | None,
    body: Body,
    height: float,
    ellipsoid: bool,
    relief: "DataArray | HeightGrid | None",
) -> "DataArray":
    import xarray

    if quantity == "potential_difference":
        raise ValueError("a potential_difference needs pairs of positions, so it has no grid")
    nodes = None if relief is None else _surface_nodes(relief, spacing, region, height)
    longitude, latitude = (nodes.longitude, nodes.latitude) if nodes else grid_axes(spacing, region)
    east, north = np.meshgrid(longitude, latitude)
    shape = body.ellipsoid
    level: dict[str, Any]
    above = {
        "units": "m",
        "long_name": f"height above {shape.label}",
        "standard_name": "height_above_reference_ellipsoid",
    }
    if nodes:
        known = ~np.isnan(nodes.heights)
        heights = nodes.heights[known]
        if not heights.size:
            raise ValueError(f"{nodes.label} has only gaps at {nodes.extent}")
        values = np.full(east.shape, np.nan)
        values[known] = predict(shape.geocentric(east[known], north[known], heights))
        surface = f"{nodes.label}, {heights.min():.0f} to {heights.max():.0f} m above {shape.label}"
        level = {"height": (("latitude", "longitude"), nodes.heights, above)}
    elif ellipsoid:
        values = predict(shape.geocentric(east, north, np.full(east.shape, height)))
        surface = f"{height:g} m above {shape.label}" if height else shape.label
        level = {"height": ((), height, above)}
    else:
        radius = body.radius + height
        values = predict((east, north, np.full(east.shape, radius)))
        surface = f"the sphere of {radius:.10g} m"
        level = {"radius": ((), radius, {"units": "m", "long_name": "geocentric radius"})}
        if quantity == "geoid_height" and height == 0 and shape.flattening > 0:
            warn_caller(
                f"these geoid heights are evaluated on {surface}, up to "
                f"{shape.semimajor_axis * shape.flattening / 1e3:.0f} km from {shape.name}, and "
                "are metres off the geoid. Give the option 'ellipsoid' for the geoid itself"
            )
        shape = shape._replace(name="", semimajor_axis=body.radius, flattening=0)

    def axis(name: str, nodes: Array, unit: str, long_name: str) -> xarray.Variable:
        attributes: dict[str, Any] = {"units": unit, "standard_name": name, "long_name": long_name}
        attributes["axis"] = "X" if name == "longitude" else "Y"
        # Without its range, GMT takes the nodes for the centres of cells.
        attributes["actual_range"] = nodes[[0, -1]]
        return xarray.Variable(name, nodes, attributes, {"_FillValue": None})

    kind = "geodetic" if "height" in level else "geocentric"
    is_aloft = quantity == "geoid_height" and (nodes is not None or height != 0)
    return xarray.DataArray(
        values,
        dims=("latitude", "longitude"),
        coords={
            "latitude": axis("latitude", latitude, "degrees_north", f"{kind} latitude"),
            "longitude": axis("longitude", longitude, "degrees_east", "longitude"),
            **level,
            "crs": ((), np.int32(0), grid_mapping(shape)),
        },
        name=quantity,
        attrs={
            "units": QUANTITIES[quantity].cf_unit,
            "long_name": "height anomaly" if is_aloft else QUANTITIES[quantity].label,
            "evaluated_on": surface,
            "grid_mapping": "crs",
        },
    )


def as_standard_deviation(grid: "DataArray") -> "DataArray":
    described = grid.assign_attrs(long_name=f"standard deviation of the {grid.attrs['long_name']}")
    return described.rename(f"{grid.name}{DEVIATION_SUFFIX}")
