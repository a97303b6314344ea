"""geopursuit predict"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from .._body import EARTH
from .._files.atomic import check_writable
from .._files.points.reading import read_positions
from .._files.tables.output import value_column, write_beside, write_points
from .._geodesy.quantities import has_north
from .._grid_north import on_grid_north
from .._support.arrays import Array
from .flags import (
    PATH,
    deviation_flag,
    epoch_flag,
    quantity_flag,
    reading_flags,
    restore_flag,
    split_flags,
    threads_flag,
)
from .inputs import View, require_distinct, restoring
from .options import reading_options
from .reporting import json_flag, print_summary


@click.command()
@click.argument("model", type=PATH)
@click.argument("points", type=PATH)
@click.option("-o", "--output", type=PATH, help="The CSV file to write.  [default: stdout]")
@quantity_flag("What to evaluate", "potential, or what a survey's model was fitted to")
@deviation_flag
@split_flags
@restore_flag
@epoch_flag
@reading_flags
@threads_flag
@json_flag
def predict(model: Path, points: Path, output: Path | None, as_json: bool, **flags: Any) -> None:
    """Evaluate a model or coefficient file at the positions of a point file.

    The output has the file's own rows and columns, and the new ones beside them.
    A survey's model gives the quantity that was fitted, unless --quantity names another.

    \b
    Example:
      geopursuit predict model.json points.csv -o values.csv --quantity gravity_anomaly
    """
    if output:
        require_distinct(output, model, points, flags["geoid"])
        check_writable(output, allow_stream=True)
    elif as_json:
        raise ValueError("--json needs --output, since the values would share stdout with it")
    view = View(model, flags)
    field, quantity, uncertain = view.field, view.quantity, view.with_error_bars()
    first, second, _, crs, rows = read_positions(
        points, is_echoed=True, **reading_options(flags, field)
    )
    if quantity != "potential_difference":
        second = None
    keywords: dict[str, Any] = {"second": second, "threads": flags["threads"]}
    method: Callable[..., Array] = field.predict
    at_points = partial(method, first, **keywords, **restoring(field, flags["restore"]))
    if flags["north"] == "grid" and has_north(quantity):
        if uncertain is not None:
            raise ValueError("error bars have the true north: leave out --north grid")
        crs = crs or getattr(field, "crs", None)
        values = on_grid_north(at_points, quantity, first, crs, field._body)
    else:
        values = at_points(quantity)
    view.warn_of_long_wavelengths()
    columns = {value_column(quantity): values}
    if uncertain is not None:
        columns["standard_deviation"] = uncertain.standard_deviation(first, quantity, **keywords)
    # Programs take the first line of stdout for the header, so only a file states its body.
    body = field._body if output else EARTH
    if rows is not None and rows.table.cells:
        spread = {name: rows.spread(each) for name, each in columns.items()}
        write_beside(output, rows.table.cells(), spread, body)
    else:
        write_points(output, first, second, columns, body, "geocentric_latitude")
    if output:
        print_summary({"points": values.size, "quantity": quantity, "output": str(output)}, as_json)
