"""Vector files: their geometries, attributes and coordinate reference system."""

import json
import re
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..companions import companions_of
from ..selection import Selection, examples, place_of
from ..text import HeldFile, InputFile
from .private_copy import private_copy

# The endings that tell GDAL its driver, by the file's first bytes. None of these follows a link.
_ENDINGS = {
    ".shp": rb"\0\0\x27\x0a\0\0",
    ".gpkg": rb"(?s)SQLite format 3\0.{52}GP",
    ".fgb": rb"fgb\x03",
    ".kml": rb"(?s)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.{0,999}?-->\s*)?<kml\b",
    ".geojson": rb"[\xef\xbb\xbf\xff\xfe\0\s]*\{",
}
_HEAD = 4000
_BESIDE_SHAPES = (".shx", ".dbf", ".prj", ".cpg")
_GEOJSON_TYPES = re.compile(
    r"Feature(Collection)?|(Multi)?(Point|LineString|Polygon)|GeometryCollection"
)


class Features(NamedTuple):
    shapes: NDArray[Any]  # Of shapely, or None.
    attributes: dict[str, NDArray[Any]]
    crs: str | None


def vector_ending(file: HeldFile) -> str | None:
    head = file.content[:_HEAD]
    return next((ending for ending, mark in _ENDINGS.items() if re.match(mark, head)), None)


def _as_numbers(nested: Any) -> Any:
    """Some programs put quotes around them."""
    return list(map(_as_numbers, nested)) if isinstance(nested, list) else float(nested)


def _checked_geojson(file: InputFile) -> tuple[bytes, int]:
    """Written anew, and how many features have a place. GDAL would fetch a linked system."""
    placed = 0

    def checked(node: dict[str, Any]) -> dict[str, Any]:
        nonlocal placed
        placed += node.get("type") == "Feature" and node.get("geometry") is not None
        if "coordinates" in node and "type" in node:
            node["coordinates"] = _as_numbers(node["coordinates"])
        for key in [key for key in node if key.lower() == "crs" and isinstance(node[key], dict)]:
            if not re.fullmatch(r"[\w:.+]+", str(node[key]["properties"].get("name", ""))):
                raise ValueError("its crs is not given by a code: remove it, and give the option")
            node[key] = {"type": "name", "properties": {"name": node[key]["properties"]["name"]}}
        return node

    text = file.plain_text(file.read_bytes())
    if own := re.search(rb'"format"\s*:\s*"geopursuit-(\w+)"', text[:_HEAD]):
        raise file.error(
            f"it is a saved {own[1].decode()} file, but points or outlines are needed here"
        )
    try:
        root = json.loads(text, object_hook=checked)
        if not _GEOJSON_TYPES.fullmatch(root["type"]):
            raise ValueError(f"its type is {root['type']!r}")
        # The type comes first, by which GDAL tells its driver.
        return json.dumps({"type": None} | root, allow_nan=False).encode(), placed
    except json.JSONDecodeError as error:
        raise file.error(f"the JSON is damaged or cut short ({error.msg})", error.lineno) from None
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise file.error(
            f"it is not GeoJSON, or a position is no longitude and latitude ({error!r})"
        ) from None


def _layer(file: InputFile, names: list[str], select: Selection) -> str:
    if "layer" in select:
        return names[place_of(file, "layer", names, select["layer"])]
    if len(names) != 1:
        raise file.error(
            f"it holds {len(names)} layers ({examples(names)}): choose one with the option 'select'"
        )
    return names[0]


def read_features(held: HeldFile, ending: str, select: Selection) -> Features:
    import pyogrio.raw
    import shapely

    file, contents, placed = InputFile(held), {ending: held.content}, 0
    if ending == ".geojson":
        contents[ending], placed = _checked_geojson(file)
    elif ending == ".shp":
        contents |= {key: each.content for key, each in companions_of(held, _BESIDE_SHAPES).items()}
        if ".shx" not in contents:
            raise file.error(f"a shapefile needs its {Path(held).stem}.shx beside it")
    with (
        private_copy(held, contents) as stem,
        warnings.catch_warnings(record=True, action="always") as said,
    ):
        path = f"GeoJSON:{stem}{ending}" if ending == ".geojson" else stem + ending
        layer = _layer(file, [name for name, _ in pyogrio.list_layers(path)], select)
        facts, _, encoded, columns = pyogrio.raw.read(path, layer=layer, datetime_as_string=True)
        shapes = shapely.from_wkb(encoded, on_invalid="fix")
    if (
        np.count_nonzero(~shapely.is_missing(shapes)) < placed
        or not np.isfinite(shapely.get_coordinates(shapes)).all()
    ):
        raise file.error("a geometry is damaged, or a position is no longitude and latitude")
    for text in {str(each.message) for each in said if each.category is RuntimeWarning}:
        if not re.search("closed ring|Several features with id", text):
            file.warn(f"GDAL says: {text}")
    return Features(shapes, dict(zip(facts["fields"], columns, strict=True)), facts["crs"])
