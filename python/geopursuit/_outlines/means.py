"""Means over outlines."""

import os
from collections.abc import Callable
from functools import partial
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._body import EARTH, Ellipsoid
from .._files.companions import hold_group
from .._files.gis.rasters import Cells, find_raster, read_cells
from .._files.gis.vectors import read_features, vector_ending
from .._files.grids.height_files import read_netcdf_mask
from .._files.grids.netcdf import NETCDF_MARKS
from .._files.labels.columns import listing
from .._files.map_system import are_off_the_globe, settle_crs
from .._files.selection import Selection
from .._files.tables.layout import names_longitude_and_latitude
from .._files.text import InputFile, PathLike
from .._files.unpacking import bare_name
from .._geodesy.crs import Crs, CrsLike
from .._support.arrays import Array, as_array
from .masks import mask_quadratures
from .quadrature import CELL, Quadrature, polygon_quadrature
from .reading import read_table_mask, read_table_outline, table_lines
from .rings import Patch
from .segments import split_at_gaps

_MOST_CELLS = 2500
_LEAST_AREA = 3e-16  # Steradians: a square of 10 cm on the Earth.


class Region:
    """A quadrature of an outline.

    Attributes
    ----------
    longitudes, latitudes
        The nodes, in degrees. Longitudes are between -180 and 180.
    weights, area
        In steradians. The weights are positive, and the area is their sum.
    """

    def __init__(self, source: InputFile, parts: list[Quadrature], size: float = CELL) -> None:
        self._source, self._parts = source, parts
        try:
            nodes = np.hstack([np.empty((3, 0)), *(part(size) for part in parts)])
        except ValueError as error:
            raise source.error(str(error)) from None
        self.longitudes: Array = nodes[0]
        self.latitudes: Array = nodes[1]
        self.weights: Array = nodes[2]
        self.area = float(self.weights.sum())

    def checked(self) -> Self:
        if self.area <= _LEAST_AREA:
            raise self._source.error("it encloses no area")
        return self

    def resolving(self, degrees: float) -> "Region":
        """With nodes for features of this size, as far as a few thousand cells allow."""
        size = max(degrees, np.degrees(np.sqrt(self.area / _MOST_CELLS)))
        return self if size >= CELL else Region(self._source, self._parts, size)

    def area_on(self, shape: Ellipsoid) -> float:
        """In m², with the latitudes as geodetic ones."""
        return float(shape.semimajor_axis**2 * self.weights @ shape.area_factors(self.latitudes))

    def mean(self, predict: Callable[[tuple[Array, Array, float]], Array], radius: float) -> float:
        return float(self.weights @ predict((self.longitudes, self.latitudes, radius))) / self.area

    def __repr__(self) -> str:
        return f"<outline of {self.area_on(EARTH.ellipsoid) / 1e6:.6g} km² on the Earth>"


PolygonLike: TypeAlias = ArrayLike | str | os.PathLike[str] | Region


def _enclosed(source: InputFile, patches: list[Patch], short_way: bool) -> list[Quadrature]:
    from .shapes import polygon_edges  # It imports shapely.

    for patch in patches:
        for ring in (patch.shell, *patch.holes):
            _check_corners(source, ring)
    return [partial(polygon_quadrature, each) for each in polygon_edges(source, patches, short_way)]


def _warn_of_joining(file: InputFile, count: int) -> None:
    if count > 1:
        file.warn(
            f"its {count} features are joined into one. For a result of each, give it "
            "as --basins, or to read_outlines"
        )


def _read_quadratures(
    path: PathLike,
    given: CrsLike | None,
    usual: CrsLike | None,
    field: str | None,
    select: Selection,
    joins: bool,
) -> dict[str, list[Quadrature]]:
    """The quadrature of each feature. A file that names none has one, without a name."""
    import shapely

    from .features import names_of, patches_of, unprojected

    held = hold_group(path)
    file = InputFile(held)

    def settle(stated: CrsLike | None, axes: Array, are_angles: bool = False) -> Crs | None:
        """Numbers that can be degrees are not taken for those of a model's map."""
        is_map = are_off_the_globe(axes)
        crs = settle_crs(file, given, stated, usual, axes if is_map or given else None)
        are_angles &= not is_map
        return None if not crs or crs.is_wgs84 or (are_angles and crs.is_projected) else crs

    if ending := vector_ending(held):
        features = read_features(held, ending, select)
        system = settle(features.crs, shapely.get_coordinates(features.shapes).T)
        short_way = bool(system and system.is_projected)
        pairs = zip(
            names_of(file, features, field), patches_of(file, features.shapes, system), strict=True
        )
        found = {name: patches for name, patches in pairs if patches}
        if joins:
            _warn_of_joining(file, len(found))
            found = {"": [patch for patches in found.values() for patch in patches]}
        return {name: _enclosed(file, patches, short_way) for name, patches in found.items()}
    cells: Cells | None
    stated, are_angles = None, False
    if raster := find_raster(held):
        cells, stated = read_cells(held, raster)
    elif are_angles := held.content.startswith(NETCDF_MARKS):
        cells = read_netcdf_mask(held)
    else:
        are_angles = names_longitude_and_latitude(lines := table_lines(file), {})
        cells = read_table_mask(file, lines)
    if cells is None:
        patches = read_table_outline(file, lines)
        corners = np.vstack([np.empty((0, 2)), *(each.shell for each in patches)])
        if system := settle(None, corners.T, are_angles):
            rings = (
                [unprojected(ring, system) for ring in (each.shell, *each.holes)]
                for each in patches
            )
            patches = [Patch(shell, holes) for shell, *holes in rings]
        return {"": _enclosed(file, patches, short_way=True)}
    ends = np.array([cells.east[[0, -1]], cells.north[[0, -1]]])
    masks = mask_quadratures(file, cells, settle(stated, ends, are_angles))
    if not joins:
        return masks
    _warn_of_joining(file, len(masks))
    return {"": [part for parts in masks.values() for part in parts]}


def as_region(
    polygon: PolygonLike, crs: CrsLike | None = None, usual: CrsLike | None = None
) -> Region:
    if isinstance(polygon, Region):
        return polygon
    if isinstance(polygon, str | os.PathLike):
        parts = _read_quadratures(polygon, crs, usual, None, {}, joins=True)[""]
        return Region(InputFile(polygon), parts).checked()
    source, corners = InputFile("polygon"), as_array("polygon", polygon)
    if corners.ndim != 2 or corners.shape[1] != 2:
        raise source.error("it must have three or more rows of longitude and latitude")
    patches = [Patch(ring) for ring in split_at_gaps(source, corners)]
    return Region(source, _enclosed(source, patches, short_way=True)).checked()


def read_outlines(
    path: PathLike,
    *,
    crs: CrsLike | None = None,
    name: str | None = None,
    select: Selection | None = None,
) -> dict[str, Region]:
    """Read each basin of a shapefile, GeoPackage, GeoJSON, KML, raster mask or table.

    Parameters
    ----------
    path : str or path
        The file, plain or zipped.
    crs : str, optional
        Its coordinate reference system. By default what it says, or else longitude and latitude.
    name : str, optional
        The field that names the features. By default one called name or the like.
    select : dict, optional
        One layer of several, as in ``{"layer": "basins"}``.

    Returns
    -------
    dict
        By name, outlines for `Model.mean_over`. The whole serves as the `basins` of `water`.

    Examples
    --------
    >>> np.savetxt("box.txt", [(0, 0), (1, 0), (1, 1), (0, 1)])
    >>> gp.read_outlines("box.txt")
    {'box': <outline of 12308.5 km² on the Earth>}
    """
    return regions_in(path, crs, None, name, select)


def regions_in(
    path: PathLike,
    crs: CrsLike | None,
    usual: CrsLike | None,
    name: str | None,
    select: Selection | None,
) -> dict[str, Region]:
    regions = {
        label or bare_name(path): Region(
            InputFile(f"{os.fspath(path)}: {label}".rstrip(": ")), parts
        )
        for label, parts in _read_quadratures(
            path, crs, usual, name, select or {}, joins=False
        ).items()
    }
    empty = [label for label, each in regions.items() if each.area <= _LEAST_AREA]
    if 0 < len(empty) < len(regions):
        InputFile(path).warn(f"features without an area are left out: {listing(empty)}")
        for label in empty:
            del regions[label]
    return {label: each.checked() for label, each in regions.items()}


def _check_corners(source: InputFile, ring: Array) -> None:
    if len(ring) < 3:
        raise source.error("each ring must have three or more rows of longitude and latitude")
    inside = (np.abs(ring) <= (720, 90 + 1e-9)).all(axis=1)
    if not inside.all():
        longitude, latitude = ring[~inside][0]
        raise source.error(
            f"the corner ({longitude:g}, {latitude:g}) is not on the globe. Corners are longitude "
            "and then latitude, in degrees and not projected, unless the option 'crs' says so"
        )
