"""Means over outlines."""

import os
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._files.text import InputFile
from .._support.arrays import Array, as_array
from .quadrature import polygon_quadrature
from .reading import read_outline
from .rings import Patch
from .segments import split_at_gaps

PolygonLike: TypeAlias = ArrayLike | str | os.PathLike[str]

_LEAST_AREA = 3e-16  # Steradians: a square of 10 cm on the Earth.


class Region:
    """A quadrature of an outline: rows of longitude and latitude, or a file.

    Attributes
    ----------
    longitudes, latitudes
        The nodes, in degrees. Longitudes are between -180 and 180.
    weights, area
        In steradians. The weights are positive, and the area is their sum.
    """

    def __init__(self, polygon: PolygonLike) -> None:
        from .shapes import polygon_edges  # It imports shapely.

        if isinstance(polygon, str | os.PathLike):
            source = InputFile(polygon)
            patches, short_way = read_outline(source)
        else:
            source, corners = InputFile("polygon"), as_array("polygon", polygon)
            if corners.ndim != 2 or corners.shape[1] != 2:
                raise source.error("it must have three or more rows of longitude and latitude")
            patches, short_way = [Patch(ring) for ring in split_at_gaps(source, corners)], True
        for patch in patches:
            for ring in (patch.shell, *patch.holes):
                _check_corners(source, ring)
        polygons = polygon_edges(source, patches, short_way)
        try:
            nodes = np.hstack([np.empty((3, 0)), *map(polygon_quadrature, polygons)])
        except ValueError as error:
            raise source.error(str(error)) from None
        self.longitudes: Array = nodes[0]
        self.latitudes: Array = nodes[1]
        self.weights: Array = nodes[2]
        self.area = float(self.weights.sum())
        if self.area <= _LEAST_AREA:
            raise source.error("it encloses no area")

    def mean(self, predict: Callable[[tuple[Array, Array, float]], Array], radius: float) -> float:
        return float(self.weights @ predict((self.longitudes, self.latitudes, radius))) / self.area


def _check_corners(source: InputFile, ring: Array) -> None:
    if len(ring) < 3:
        raise source.error("each ring must have three or more rows of longitude and latitude")
    inside = (np.abs(ring) <= (720, 90 + 1e-9)).all(axis=1)
    if not inside.all():
        longitude, latitude = ring[~inside][0]
        raise source.error(
            f"the corner ({longitude:g}, {latitude:g}) is not on the globe. Corners are longitude "
            "and then latitude, in degrees and not projected"
        )
