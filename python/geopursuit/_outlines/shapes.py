"""Joins the patches of an outline into polygons on the map from -180 to 180 degrees."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely.affinity import translate

from .._files.text import InputFile
from .._support.arrays import Array
from .rings import Patch, closed, may_mean_long_way, unrolled

_Shape: TypeAlias = Any

_MOST_CROSSINGS = 2000  # Repairing takes more than their square in time.
_NOTABLE_SHARE = 0.01
_LONGEST_EDGE = 5.0  # Degrees. The quadrature refines at corners, so a long slope needs some.


def polygon_edges(source: InputFile, patches: list[Patch], short_way: bool) -> list[Array]:
    """For each of some disjoint polygons, its edges as rows of two corners."""
    try:
        shapes = [_patch_shape(source, patch, short_way) for patch in patches]
        # Only GeoJSON leaves no doubt about what is a hole.
        whole = _nested(source, patches, shapes) if short_way else shapely.union_all(shapes)
    except shapely.errors.GEOSException as error:
        raise source.error(f"its rings could not be repaired ({error})") from None
    return [_edges(shapely.segmentize(part, _LONGEST_EDGE)) for part in _polygons(whole)]


def _edges(polygon: _Shape) -> Array:
    rings = map(shapely.get_coordinates, shapely.get_rings(polygon))
    return np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])


def _polygons(shape: _Shape) -> list[_Shape]:
    """Repairs and cuts also leave lines and points."""
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > 0]


def _joined(shapes: Iterable[_Shape]) -> _Shape:
    return shapely.union_all([part for shape in shapes for part in _polygons(shape)])


def _patch_shape(source: InputFile, patch: Patch, short_way: bool) -> _Shape:
    shell = _ring_shape(source, patch.shell, short_way)
    holes = [_ring_shape(source, ring, short_way) for ring in patch.holes]
    for ring, hole in zip(patch.holes, holes, strict=True):
        if not shell.covers(hole) and hole.intersection(shell).area < hole.area / 2:
            raise source.error(
                f"the hole from {_corner(ring)} lies outside its polygon. Separate areas need a "
                "polygon each"
            )
    return shell.difference(_joined(holes)) if holes else shell


def _corner(ring: Array) -> str:
    return f"({ring[0, 0]:g}, {ring[0, 1]:g})"


def _ring_shape(source: InputFile, given: Array, short_way: bool) -> _Shape:
    name = f"the ring from {_corner(given)}"
    ring = closed(given)
    if short_way and len(ring) > 2:
        if may_mean_long_way(ring):
            source.warn(
                f"{name} has an edge of over 180 degrees of longitude, which is taken the short "
                "way round. To say which way is meant, add a corner half way"
            )
        try:
            ring = unrolled(ring)
        except ValueError as error:
            raise source.error(f"{name} {error}") from None
    if len(ring) < 4:
        return shapely.MultiPolygon()
    shape = shapely.Polygon(ring)
    if not shape.is_valid:
        if _is_tangled(ring):
            raise source.error(
                f"{name} crosses itself over {_MOST_CROSSINGS} times: are its corners in order?"
            )
        # The signed area changes in a repair only if loops run backwards or overlap.
        signed, shape = shape.area, _joined([shapely.make_valid(shape)])
        if abs(shape.area - signed) > _NOTABLE_SHARE * shape.area > 0:
            source.warn(
                f"{name} crosses itself: are its corners in order? What it encloses an odd number "
                "of times is taken as inside"
            )
    shape = _folded(shape)
    shapely.prepare(shape)
    return shape


def _is_tangled(ring: Array) -> bool:
    edges = shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1))
    tree, crossings = shapely.STRtree(edges), 0
    for batch in np.array_split(edges, 1 + len(edges) // 32):
        crossings += tree.query(batch, "crosses").shape[1]
        if crossings > 2 * _MOST_CROSSINGS:  # Each is found from both of its edges.
            return True
    return False


def _folded(shape: _Shape) -> _Shape:
    """What lies beyond the date line is moved onto the map, where overlaps show."""
    if shape.is_empty:
        return shapely.MultiPolygon()
    west, _, east, _ = shape.bounds
    if west >= -180 and east <= 180:
        return shape
    centres = 360 * np.arange(np.floor(west / 360 + 0.5), np.ceil(east / 360 + 0.5))
    return _joined(
        translate(shape.intersection(shapely.box(centre - 180, -91, centre + 180, 91)), -centre)
        for centre in centres
    )


def _nested(source: InputFile, patches: list[Patch], shapes: list[_Shape]) -> _Shape:
    """A shape within another is a hole, and one within that an island."""
    outer, inner = shapely.STRtree(shapes).query(shapes, "covers")
    areas = shapely.area(shapes)
    inner = inner[areas[inner] < (1 - 1e-9) * areas[outer]]  # Not itself, nor a copy.
    if inner.size:
        source.warn(
            f"the ring from {_corner(patches[inner[0]].shell)} lies within another, and is taken "
            "as a hole. If it is none, remove it; if it is, say so with '> -Ph' or in GeoJSON"
        )
    depths = np.bincount(inner, minlength=len(shapes))
    whole = shapely.MultiPolygon()
    for level, depth in enumerate(np.unique(depths)):
        layer = _joined(shapes[index] for index in np.flatnonzero(depths == depth))
        whole = whole.difference(layer) if level % 2 else whole.union(layer)
    return whole
