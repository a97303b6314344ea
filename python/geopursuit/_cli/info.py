"""geopursuit info"""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import click
import numpy as np

from .._atoms import count_families
from .._body import EARTH, as_body
from .._dictionary import Dictionary, load_dictionary
from .._files.coefficients.reading import holds_coefficients
from .._files.companions import hold_group
from .._files.points.reading import Positions, read_positions, read_with_origins
from .._files.points.rows import Origins
from .._files.text import HeldFile
from .._geodesy.crs import as_crs
from .._geodesy.quantities import QUANTITIES
from .._model import Harmonics, Model, core_of
from .._observations import Observations
from .._outlines.means import as_region, regions_in
from .._support.arrays import Array, Coordinates
from .._support.times import step_of
from .flags import (
    PATH,
    basins_flags,
    bouguer_flag,
    epoch_flag,
    quantity_flag,
    reading_flags,
    restore_flag,
)
from .inputs import ModelOrHarmonics, load_field, looks_like_json, restoring, survey_behind
from .options import Flags, reading_options
from .reporting import json_flag, print_summary, warn

_GAP = 1.5  # Steps. Halfway to one missing row.
_LOWEST_SURFACE = 0.7  # Of the radius. Vesta's poles lie at 0.8.
_PLAIN_NAMES = {"latitude": "geocentric_latitude"}  # JSON keeps the name that programs know.


class _Points(NamedTuple):
    data: Observations
    origins: Origins


_Content: TypeAlias = ModelOrHarmonics | Dictionary | _Points | Positions


def _load(path: Path, quantity: str | None, flags: Flags) -> _Content:
    file = hold_group(path)
    if looks_like_json(file):
        if re.search(rb'"format"\s*:\s*"geopursuit-dictionary"', file.content[:4096]):
            return load_dictionary(file)
        if re.search(rb'"type"\s*:\s*"(Feature|(Multi)?Polygon)', file.content[:4096]):
            return _load_points(file, quantity, flags)
    elif flags["columns"] or not holds_coefficients(file):
        return _load_points(file, quantity, flags)
    return load_field(file, flags["epoch"])


def _load_points(file: HeldFile, quantity: str | None, flags: Flags) -> _Points | Positions:
    options = reading_options(flags)
    try:
        return _Points(*read_with_origins(file, quantity, **options))
    except ValueError as error:
        # ICGEM's service writes any number of functionals, and such as cannot be fitted.
        is_sound = re.search("cannot be fitted|several columns could be the value", str(error))
        if quantity or not is_sound or b"end_of_head" not in file.content[: 2**16]:
            raise
        warn(f"{error}. Only the positions are described")
    options.pop("bouguer", None)
    return read_positions(file, **options)


def _ranges(coordinates: Coordinates, **others: Array | None) -> dict[str, list[float]]:
    arrays = dict(zip(("longitude", "latitude", "radius"), coordinates, strict=True)) | others
    return {
        name: [float(array.min()), float(array.max())]
        for name, array in arrays.items()
        if array is not None
    }


def _geodetic(data: Observations) -> dict[str, Array]:
    """Nothing for points deep inside the body, which are in another unit or of another body."""
    body = as_body(data.body or EARTH)
    if data.coordinates[2].min() < _LOWEST_SURFACE * body.radius:
        return {}
    _, latitude, height = body.ellipsoid.geodetic(*data.coordinates)
    return {"geodetic_latitude": latitude, "ellipsoidal_height": height.round(3) + 0}  # No -0.


def _timing(time: Array | None, unused: str | None) -> dict[str, Any]:
    if time is None:
        return {"time_not_used": unused} if unused else {}
    distinct = np.unique(time)
    step = step_of(distinct)
    return {
        "time_span_seconds": float(np.ptp(time)),
        "time_step_seconds": round(step, 6),  # Seconds since 1970 hold no more digits.
        "time_gaps": int((np.diff(distinct) > _GAP * step).sum()),
        "repeated_times": time.size - distinct.size,
    }


def _describe(content: _Content) -> dict[str, Any]:
    if isinstance(content, Positions):
        first, times = content.first, content.times
        timing = _timing(times.seconds, times.unused)
        return {"kind": "positions", "points": first[0].size, **_ranges(first), **timing}
    if isinstance(content, Harmonics):
        names = ("name", "max_degree", "gm", "radius", "tide_system", "epoch")
        return {"kind": "coefficients"} | {name: getattr(content, name) for name in names}
    if isinstance(content, _Points):
        data, origins = content
        return {
            "kind": "observations",
            "quantity": data.quantity,
            "points": len(data),
            "columns": {role: name for role, name in origins.columns if name != role},
            "tide_system": data.tide_system,
            "crs": data.crs and as_crs(data.crs).label,
            "lines": None if data.line is None else np.unique(data.line).size,
            **_ranges(data.coordinates, **_geodetic(data), value=data.values, sigma=data.sigma),
            "root_mean_square": float(np.sqrt(np.mean(data.values**2))),
            **_timing(data.time, origins.unused_time),
        }
    summary = {
        "kind": "dictionary",
        "atoms": len(content),
        "families": core_of(content).count_families()
        if isinstance(content, Model)
        else count_families(content),
    }
    if isinstance(content, Model):
        shown = ("max_degree", "iterations", "reference_radius", "gm")
        summary |= {"kind": "model"} | {name: getattr(content, name) for name in shown}
        summary["reference_degree"] = content.reference and content.reference.max_degree
        summary["error_bars"] = core_of(content).has_uncertainty()
        summary["level"] = content.level and content.level._asdict()
        summary["crs"] = content.crs and as_crs(content.crs).label
        summary["slab_density"] = content.slab_density or None
        if survey := survey_behind(content):
            summary["stations"] = [
                {"count": coordinates[0].size, "quantity": quantity, "place": place}
                for quantity, place, coordinates in core_of(content).station_sets()
            ]
            summary["region"] = list(survey.region or (-180, 180, -90, 90))
    return summary


@click.command()
@click.argument("file", type=PATH)
@click.option(
    "--basin",
    type=PATH,
    help="An outline or a mask, over which to print a field's mean of --quantity.",
)
@basins_flags
@quantity_flag(
    "What a point file holds, or what --basin takes the mean of",
    "what a point file says, or else potential",
    default=None,
)
@restore_flag
@epoch_flag
@reading_flags
@bouguer_flag
@json_flag
def info(
    file: Path,
    basin: Path | None,
    basin_file: Path | None,
    quantity: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Describe a model, dictionary, coefficient or point file, as geopursuit reads it.

    \b
    Examples:
      geopursuit info points.csv
      geopursuit info model.json --basin amazon.txt --quantity water_height
    """
    flags = Flags(given)
    content = _load(file, quantity, flags)
    summary = _describe(content)
    if basin or basin_file:
        if not isinstance(content, ModelOrHarmonics):
            raise ValueError(f"--basin needs a model or coefficients, but {file} holds neither")
        quantity, survey = quantity or "potential", survey_behind(content)
        mean_over: Callable[..., float] = content.mean_over
        mean = partial(mean_over, quantity=quantity, **restoring(content, flags["restore"]))
        summary["quantity"] = quantity
        systems = flags["crs"], getattr(content, "crs", None)
        if basin:
            summary["basin_mean"] = mean(as_region(basin, *systems))
        if basin_file:
            outlines = regions_in(basin_file, *systems, flags["basin_name"], flags["select"])
            summary["basins"] = [
                {"name": name, "area": each.area_on(content._body.ellipsoid), "mean": mean(each)}
                for name, each in outlines.items()
            ]
        summary["unit"] = QUANTITIES[quantity].cf_unit
        sphere = f"the sphere of {content._body.radius:.10g} m"
        summary["evaluated_on"] = (survey and survey.own_surface) or sphere
    flags.warn_of_unused(f"this description of {file}")
    if not as_json:
        summary = {_PLAIN_NAMES.get(name, name): each for name, each in summary.items()}
    print_summary(summary, as_json)
