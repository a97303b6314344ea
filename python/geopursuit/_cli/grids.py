"""From the flags of `export` and `plot` to the keywords of `grid`, with a survey's defaults."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._body import Body
from .._files.grids.height_files import read_height_grid
from .._files.points.geoid import Geoid
from .._geodesy.crs import Crs, grid_projection
from .._grids.footprint import outwards
from .._grids.height_grid import HeightGrid
from .._grids.projected import Ground
from .._grids.raster import POLAR_CAPS, Spacing, grid_axes
from .._grids.surface import resampled
from .._grids.survey import Survey, is_under_atoms
from .._support.arrays import Array
from .inputs import ModelOrHarmonics
from .options import Flags, is_given
from .reporting import warn

if TYPE_CHECKING:
    from xarray import DataArray

_LOWEST_LAND = -450  # Metres: the shore of the Dead Sea.


def grid_keywords(flags: Flags, field: ModelOrHarmonics, survey: Survey | None) -> dict[str, Any]:
    body, chosen = field._body, flags["region"] or POLAR_CAPS.get(flags.get("pole", ""))
    own = None if flags.get("pole") else getattr(field, "crs", None)
    crs = grid_projection(flags["crs"], own)
    if crs and not survey and not (chosen and is_given("spacing")):
        raise ValueError(f"a grid in {crs.label} needs --region and --spacing, in {crs.unit}")
    region, spacing = survey.frame(crs) if survey else (None, flags["spacing"])
    if is_given("spacing"):
        spacing = flags["spacing"]
        region = region and _on_multiples(region, spacing, crs)
    elif survey and chosen:
        spacing = survey.spacing_for(chosen, crs)
    region = chosen or region
    keywords = _surface_keywords(flags, body, survey, spacing, region, crs)
    if crs:
        return keywords | {"spacing": spacing, "region": region, "crs": crs}
    return keywords | ({"crs": "EPSG:4326"} if getattr(field, "crs", None) else {})


def _on_multiples(region: Sequence[float], spacing: float, crs: Crs | None) -> tuple[float, ...]:
    """So that the nodes of a default region have round coordinates."""
    west, east, south, north = region
    if not 0 < spacing < np.inf or (not crs and (east - west > 300 or south - spacing < -90)):
        return tuple(region)
    return outwards(west, east, spacing)[0], east, outwards(south, north, spacing)[0], north


def _surface_keywords(
    flags: Flags,
    body: Body,
    survey: Survey | None,
    spacing: Spacing,
    region: Sequence[float] | None,
    crs: Crs | None,
) -> dict[str, Any]:
    height = flags["height"] or 0.0
    has_height = is_given("height")
    if flags["surface"]:
        if has_height:
            raise ValueError("give either --surface or --height")
        return {"surface": _given_surface(flags, body, spacing, region, crs)}
    if flags["geoid"]:
        if not has_height:
            raise ValueError("--geoid is for a --surface or a --height above sea level: give one")
        ground = _above_sea_level(lambda east, _: (east * 0 + height, f"{height:g} m"), flags, body)
        return {"surface": ground if crs else _on_axes(ground, *grid_axes(spacing, region))}
    ellipsoid = flags["ellipsoid"]
    if survey and survey.place != "space":
        # The sphere may lie kilometres above the ground, and the ellipsoid under the atoms.
        if not (has_height or ellipsoid):
            if survey.place == "ground":
                return {"surface": survey.ground_at if crs else survey.ground(spacing, region)}
            height = survey.flight_height
        ellipsoid = True
    return {"spacing": spacing, "region": region, "height": height, "ellipsoid": ellipsoid}


def _on_axes(ground: Ground, longitude: Array, latitude: Array) -> HeightGrid:
    return HeightGrid(longitude, latitude, *ground(*np.meshgrid(longitude, latitude)), "ellipsoid")


def _given_surface(
    flags: Flags, body: Body, spacing: Spacing, region: Sequence[float] | None, crs: Crs | None
) -> HeightGrid | Ground:
    """In degrees it has its own nodes, unless a spacing is given."""
    surface = whole = read_height_grid(flags["surface"], "surface")
    if region and not crs and not (flags["region"] and is_given("spacing")):
        surface = whole.within(tuple(region))
    if is_given("spacing") and not crs:
        east, north = grid_axes(spacing, flags["region"] or surface.region)
        if not flags["region"]:  # The last step may lead past its edge.
            east, north = east[whole.covers(east, north[0])], north[whole.covers(east[0], north)]
        surface = resampled(whole, east, north)
    if not flags["geoid"]:
        return surface
    if surface.datum in ("ellipsoid", "ground"):
        warn(f"{surface.label} counts from the {surface.datum}, so --geoid leaves it as it is")
        return surface
    if body.ellipsoid.body == "earth" and (surface.heights < _LOWEST_LAND).any():
        warn(f"{surface.label} holds the floor of the sea, so all below sea level is raised to it")
        surface = replace(surface, heights=np.maximum(surface.heights, 0))
    ground = _above_sea_level(lambda *nodes: (surface.at(*nodes), surface.label), flags, body)
    return ground if crs else _on_axes(ground, surface.longitude, surface.latitude)


def _above_sea_level(ground: Ground, flags: Flags, body: Body) -> Ground:
    geoid = Geoid(flags["geoid"], body)

    def lifted(east: Array, north: Array) -> tuple[Array, str]:
        heights, label = ground(east, north)
        lift = geoid.at(
            east.ravel(), north.ravel(), lambda cause, _: ValueError(f"the grid's node at {cause}")
        )
        return heights + lift.reshape(east.shape), f"{label} above the geoid of {geoid.label}"

    return lifted


def evaluate(field: ModelOrHarmonics, quantity: str, **keywords: Any) -> "DataArray":
    try:
        return field.grid(quantity=quantity, **keywords)
    except ValueError as error:
        if not is_under_atoms(error):
            raise
        raise ValueError(
            f"the grid dips under the model's atoms. Give a higher --height or --surface: {error}"
        ) from None
