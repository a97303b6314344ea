"""The polygons of a GeoJSON text, as RFC 7946 defines them."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._files.text import InputFile, excerpt, parse_number
from .._support.arrays import Array
from .rings import Patch, at_pole, closed, is_closed, turns

_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_LINES = ("LineString", "MultiLineString")
_GEOMETRIES = ("Polygon", "MultiPolygon", *_LINES, "Point", "MultiPoint")


def read_geojson(file: InputFile, text: str) -> list[Patch]:
    try:
        geometries = list(_geometries(json.loads(text)))
        patches = [
            Patch(_ring(rings[0]), [_ring(hole) for hole in rings[1:]])
            for kind, rings in geometries
            if kind == "Polygon"
        ]
        others = {kind for kind, _ in geometries} - {"Polygon"}
        if not patches and "LineString" in others:
            # A boundary that was saved as closed lines can mean only what they enclose.
            lines = [_ring(line) for kind, line in geometries if kind == "LineString"]
            if all(map(is_closed, lines)):
                patches, others = list(map(Patch, lines)), others - {"LineString"}
    except json.JSONDecodeError as error:
        raise file.error(f"the JSON is damaged or cut short ({error.msg})", error.lineno) from None
    except (ValueError, OverflowError, RecursionError) as error:
        raise file.error(f"it is not a GeoJSON polygon: {error}") from None
    kinds = " or ".join(sorted(others))
    if not patches:
        raise file.error("it holds no polygon" + (f", only a {kinds}" if others else ""))
    if others:
        file.warn(f"each {kinds} is left out, since it has no area")
    if any(_may_mean_short_way(ring) for each in patches for ring in (each.shell, *each.holes)):
        file.warn(
            "an edge spans over 180 degrees of longitude, and is taken that long way, as GeoJSON "
            "prescribes. To cross the date line, cut the polygon there or count on past 180; to "
            "enclose a pole, add corners at it. If the long way is meant, add a corner half way"
        )
    return patches


def _listed(value: Any, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError(f"{name} must be a list, not {excerpt(json.dumps(value))}")
    return value


def _geometries(node: Any) -> Iterator[tuple[str, list[Any]]]:
    """The kind and the coordinates of each single geometry that is not empty."""
    if node is None:  # A feature without a place.
        return
    kind = node.get("type") if isinstance(node, dict) else None
    if not isinstance(kind, str):
        raise ValueError("an object has no 'type'")
    if kind in _MEMBERS:
        for member in _listed(node.get(_MEMBERS[kind]), _MEMBERS[kind]):
            yield from _geometries(member)
    elif kind == "Feature":
        if "geometry" not in node:
            raise ValueError("a Feature has no 'geometry'")
        yield from _geometries(node["geometry"])
    elif kind in _GEOMETRIES:
        coordinates = _listed(node.get("coordinates"), "coordinates")
        for part in coordinates if kind.startswith("Multi") else [coordinates]:
            if _listed(part, "coordinates") not in ([], [[]]):
                yield kind.removeprefix("Multi"), part
    else:
        raise ValueError(f"it has the type {kind[:60]!r}")


def _is_number(value: Any) -> bool:
    """Some programs quote their numbers."""
    return type(value) in (int, float) or (type(value) is str and parse_number(value) is not None)


def _ring(positions: Any) -> Array:
    for position in _listed(positions, "a ring"):
        pair = _listed(position, "a position")[:2]  # A height may follow.
        if len(pair) < 2 or not all(map(_is_number, pair)):
            raise ValueError(f"{excerpt(json.dumps(position))} is no longitude and latitude")
    ring = np.array([position[:2] for position in positions], dtype=np.float64).reshape(-1, 2)
    if not np.isfinite(ring).all():
        raise ValueError("a position is not finite")
    return ring


def _may_mean_short_way(given: Array) -> bool:
    """Many programs write rings across the date line or round a pole without cutting them."""
    ring = closed(given) if len(given) else given
    if len(ring) < 4 or np.abs(ring).max() > 720:
        return False
    span, polar = np.abs(np.diff(ring[:, 0])), at_pole(ring[:, 1])
    on_cut = np.isclose(np.abs(ring[:, 0]), 180)
    plainly_long = (
        np.isclose(span, 360)
        | (polar[:-1] & polar[1:])
        | ((on_cut[:-1] | on_cut[1:]) & (span <= 270))
    )
    rings_pole = np.isclose(span, 360).any() and turns(ring).sum() != 0 and not polar.any()
    return bool(rings_pole or ((span > 180) & ~plainly_long).any())
