"""The surface that a grid follows."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .._files.grids.height_arrays import heights_in
from .._files.text import InputFile
from .._support.arrays import Array
from .._support.warning import warn_caller
from .height_grid import HeightGrid

if TYPE_CHECKING:
    from xarray import DataArray


def as_surface(surface: "DataArray | HeightGrid") -> HeightGrid:
    if not isinstance(surface, HeightGrid):
        import xarray

        if not isinstance(surface, xarray.DataArray | xarray.Dataset):
            shown = repr(surface) if isinstance(surface, str) else f"a {type(surface).__name__}"
            raise TypeError(
                f"surface is {shown}, but must be an xarray grid of heights, or for a survey's "
                "model 'ground'"
            )
        surface = heights_in(InputFile("the given surface"), surface)
    if surface.datum == "ground":
        raise ValueError(f"the heights of {surface.label} count from the ground: add its height")
    if surface.datum == "geoid":
        warn_caller(
            f"the heights of {surface.label} count from sea level, but are taken as heights above "
            "the ellipsoid: on the Earth they differ by up to 110 m. Add the geoid, as the "
            "command line's --geoid does"
        )
    return surface


def resampled(surface: HeightGrid, longitude: Array, latitude: Array) -> HeightGrid:
    """At the nodes of two axes, all of which it must cover."""
    nodes = replace(surface, longitude=longitude, latitude=latitude)
    if not surface.covers(longitude, latitude[:, None]).all():
        raise ValueError(
            f"{surface.label} covers {surface.extent}, but the grid has {nodes.extent}"
        )
    heights = surface.at(longitude, latitude[:, None])
    if np.isnan(heights).all():
        raise ValueError(f"{surface.label} has only gaps at {nodes.extent}")
    return replace(nodes, heights=heights)
