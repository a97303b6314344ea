"""Fields on regular grids, as xarray objects that follow the CF conventions."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .._body import Body, Ellipsoid
from .._geodesy.quantities import QUANTITIES, has_north
from .._support.arrays import Array, Coordinates
from .._support.warning import warn_caller
from .height_grid import HeightGrid
from .surface import as_surface, resampled

if TYPE_CHECKING:
    from xarray import DataArray

MOST_NODES = 200_000_000
_SLACK = 1e-3  # Of a step. A spacing such as 0.16667 is meant to fit its region.
POLAR_CAPS = {"north": (-180, 180, 55, 90), "south": (-180, 180, -90, -55)}
DEVIATION_SUFFIX = "_standard_deviation"

Spacing: TypeAlias = float | tuple[float, float]


def spaced_axes(spacing: Spacing, bounds: Sequence[float]) -> tuple[Array, Array]:
    """East and north. Each starts at its lower bound, and reaches the upper one or goes past it."""
    steps = np.ravel(spacing)
    if steps.size not in (1, 2) or not ((steps > 0) & (steps < np.inf)).all():
        raise ValueError(f"spacing is {spacing}, but must be finite and positive")
    starts, ends = np.reshape(bounds, (2, 2)).T.astype(float)
    steps = steps[[-1, 0]]
    counts = np.maximum(np.ceil((ends - starts) / steps - _SLACK), 1)
    if counts.prod() > MOST_NODES:
        raise ValueError(f"spacing {spacing} gives more than the limit of {MOST_NODES} nodes")
    reached = starts + counts * steps
    ends = np.where(np.abs(reached - ends) < _SLACK * steps, ends, reached)
    east, north = map(np.linspace, starts, ends, counts.astype(int) + 1)
    return east, north


def grid_axes(spacing: Spacing, region: Sequence[float] | None) -> tuple[Array, Array]:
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
    longitude, latitude = spaced_axes(spacing, (west, east, south, north))
    axes = longitude[longitude <= west + 360], latitude[latitude <= 90]
    if min(map(len, axes)) < 2:
        raise ValueError(f"spacing is {spacing}, which is too wide for the region")
    return axes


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


def check_gridded(quantity: str) -> None:
    if quantity == "potential_difference":
        raise ValueError("a potential_difference needs pairs of positions, so it has no grid")


def height_attributes(shape: Ellipsoid) -> dict[str, str]:
    return {
        "units": "m",
        "long_name": f"height above {shape.label}",
        "standard_name": "height_above_reference_ellipsoid",
    }


def grid_attributes(quantity: str, surface: str, is_aloft: bool) -> dict[str, str]:
    is_anomaly = quantity == "geoid_height" and is_aloft
    return {
        "units": QUANTITIES[quantity].cf_unit,
        "long_name": "height anomaly" if is_anomaly else QUANTITIES[quantity].label,
        "evaluated_on": surface,
        "grid_mapping": "crs",
    } | ({"north": "true north"} if has_north(quantity) else {})


def on_surface(
    predict: Callable[[Coordinates], Array], shape: Ellipsoid, nodes: Coordinates, label: str
) -> tuple[Array, str]:
    """The values at geodetic nodes, with NaN in the gaps of their heights, and where they lie."""
    known = ~np.isnan(nodes[2])
    heights = nodes[2][known]
    if not heights.size:
        raise ValueError(f"{label} has only gaps in this region")
    values = np.full(known.shape, np.nan)
    values[known] = predict(shape.geocentric(nodes[0][known], nodes[1][known], heights))
    span = " to ".join(map(str, sorted({round(heights.min()), round(heights.max())})))
    return values, f"{label}, {span} m above {shape.label}"


def nodes_of(grid: "DataArray", shape: Ellipsoid) -> Coordinates:
    """Geocentric, in the grid's shape."""
    level = "height" if "height" in grid.coords else "radius"
    east, north, up = (
        grid[name].broadcast_like(grid).transpose(*grid.dims).values
        for name in ("longitude", "latitude", level)
    )
    return shape.geocentric(east, north, up) if level == "height" else (east, north, up)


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

    check_gridded(quantity)
    nodes = None if relief is None else _surface_nodes(relief, spacing, region, height)
    longitude, latitude = (nodes.longitude, nodes.latitude) if nodes else grid_axes(spacing, region)
    east, north = np.meshgrid(longitude, latitude)
    shape = body.ellipsoid
    level: dict[str, Any]
    above = height_attributes(shape)
    if nodes:
        values, surface = on_surface(predict, shape, (east, north, nodes.heights), nodes.label)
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
        attrs=grid_attributes(quantity, surface, nodes is not None or height != 0),
    )


def as_bouguer(grid: "DataArray", density: float) -> "DataArray":
    prefix = "Bouguer " if grid.attrs["units"] == "mGal" else ""
    return grid.assign_attrs(long_name=prefix + grid.attrs["long_name"], slab_density=density)


def as_standard_deviation(grid: "DataArray") -> "DataArray":
    described = grid.assign_attrs(long_name=f"standard deviation of the {grid.attrs['long_name']}")
    return described.rename(f"{grid.name}{DEVIATION_SUFFIX}")
