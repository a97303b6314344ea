"""The point files of a fit, each of which becomes a set."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from .._files.points.reading import read_with_origins
from .._files.points.rows import Origins
from .._geodesy.crs import resolve_local
from .._geodesy.quantities import OBSERVABLE
from .._observations import Observations
from .flags import PATH, bouguer_flag, columns_flag, height_flag, layout_flags, together
from .options import body_of_fit, reading_options

_Value = TypeVar("_Value")

point_file_flags = together(
    click.argument("files", nargs=-1, required=True, type=PATH),
    click.option(
        "--quantity",
        "quantities",
        multiple=True,
        metavar="NAME",
        help=f"What the values are: one of {', '.join(OBSERVABLE)}. Once, or once for each file.  "
        "[default: what the file says]",
    ),
    click.option(
        "--sigma",
        "sigmas",
        multiple=True,
        type=float,
        help="One standard deviation for all rows, in the unit of the quantity and in place of the "
        "file's. Once, or once for each file.",
    ),
    columns_flag(for_each_file=True),
    height_flag(),
    layout_flags,
    bouguer_flag,
)


def _for_each_file(flag: str, values: tuple[_Value, ...], count: int) -> tuple[_Value | None, ...]:
    if len(values) not in (0, 1, count):
        raise ValueError(f"{flag} must be given once, or once for each of the {count} files")
    return values if len(values) == count else (values or (None,)) * count


def read_sets(
    files: tuple[Path, ...], flags: Mapping[str, Any], options: dict[str, Any]
) -> list[tuple[Observations, Origins]]:
    """`options` are the keywords of the fit, which tell the body."""
    reading = reading_options({**flags, "columns": None}, body_of_fit(options))
    known = getattr(options.get("initial"), "crs", None)
    sets = []
    for path, quantity, sigma, choice in zip(
        files,
        _for_each_file("--quantity", flags["quantities"], len(files)),
        _for_each_file("--sigma", flags["sigmas"], len(files)),
        _for_each_file("--columns", flags["columns"], len(files)),
        strict=True,
    ):
        reading["crs"] = resolve_local(flags["crs"], known)
        sets.append(read_with_origins(path, quantity, sigma=sigma, columns=choice, **reading))
        known = known or sets[-1][0].crs
    return sets
