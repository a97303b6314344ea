"""geopursuit simulate"""

from pathlib import Path
from typing import Any

import click
import numpy as np

from .._files.atomic import check_writable
from .._files.coefficients.reading import read_harmonics
from .._files.points.reading import Positions, read_positions
from .._files.points.row_times import RowTimes
from .._files.tables.output import value_column, write_points
from .._files.unpacking import bare_name
from .._model import Harmonics
from .._point_sets import equiangular_grid, reuter_grid
from .._simulation import add_noise
from .._support.arrays import Array, Coordinates
from .flags import (
    PATH,
    columns_flag,
    epoch_flag,
    height_flag,
    layout_flags,
    output_flag,
    quantity_flag,
)
from .inputs import files_in, require_distinct, require_distinct_names
from .options import Flags, reading_options
from .reporting import json_flag, print_summary, warn

_AMOUNT = click.FloatRange(0, 1e30)


def _read(path: Path, flags: Flags) -> Harmonics:
    """Cut first, since fields may differ in the degrees that are left out."""
    return read_harmonics(path, flags["epoch"]).cut(max_degree=flags["max_degree"])


def _prepared(path: Path, mean: Harmonics | None, flags: Flags) -> Harmonics:
    field = _read(path, flags)
    field = (field - mean if mean else field).cut(flags["min_degree"], flags["max_degree"])
    for name in ("gaussian", "cubic"):
        if flags[name] is not None:
            field = field.smooth(**{name: flags[name]})
    return field


def _grid(field: Harmonics, flags: Flags) -> Coordinates:
    radius = field.radius + (500e3 if flags["height"] is None else flags["height"])
    if flags["spacing"] is not None:
        return equiangular_grid(flags["spacing"], radius)
    return reuter_grid(100 if flags["reuter"] is None else flags["reuter"], radius)


def _in_correlation_times(times: RowTimes, flags: Flags) -> Array | None:
    if not flags["correlation_time"]:
        return None
    if times.seconds is None:
        cause = times.unused or "give --points with a time column"
        raise ValueError(f"--correlation-time needs times: {cause}")
    scaled: Array = (times.seconds - times.seconds.min()) / flags["correlation_time"]
    return scaled


@click.command()
@click.argument("coefficients", type=PATH)
@output_flag("The CSV file to write; for a folder of coefficient files, the folder to write to.")
@quantity_flag("What to simulate", "potential")
@click.option(
    "--points", type=PATH, help="Simulate at the positions of this point file, in place of a grid."
)
@click.option(
    "--reuter",
    type=int,
    metavar="GAMMA",
    help="Simulate on a Reuter grid at --height, whose rings are 180 / GAMMA degrees apart.  "
    "[default: 100]",
)
@click.option(
    "--spacing",
    type=float,
    help="Simulate on an equiangular grid at --height, whose nodes are this many degrees apart.",
)
@click.option(
    "--subtract",
    type=PATH,
    help="Subtract this coefficient file, or the mean of those in this folder.",
)
@click.option("--min-degree", type=int, default=0, help="Leave out the degrees below this.")
@click.option("--max-degree", type=int, help="Leave out the degrees above this.")
@click.option(
    "--gaussian",
    type=float,
    help="Smooth with the Gaussian that falls to one half at this distance, in metres.",
)
@click.option(
    "--cubic",
    type=int,
    help="Smooth with the cubic polynomial of this order j, which falls to 0 at degree 2^j.",
)
@click.option(
    "--noise",
    type=_AMOUNT,
    default=0.0,
    help="Add Gaussian noise whose standard deviation is this share of each value, such as "
    "0.05 for 5 %.",
)
@click.option(
    "--sigma",
    type=_AMOUNT,
    default=0.0,
    help="Add Gaussian noise of this standard deviation, in the unit of the quantity, and "
    "write a sigma column.",
)
@click.option(
    "--correlation-time",
    type=click.FloatRange(1e-9, 1e30),
    metavar="SECONDS",
    help="Correlate the noise by exp(-lag / SECONDS), along the times of --points.",
)
@click.option(
    "--seed",
    type=click.IntRange(0),
    default=0,
    show_default=True,
    help="The seed of the noise's random numbers.",
)
@epoch_flag
@columns_flag()
@height_flag(
    "In metres: the height of a grid above the field's sphere, or that of --points that "
    "have no radius or height.  [default for a grid: 500000]"
)
@layout_flags
@json_flag
def simulate(coefficients: Path, output: Path, quantity: str, as_json: bool, **given: Any) -> None:
    """Make observations from a coefficient file, or from each in a folder.

    \b
    Examples:
      geopursuit simulate EGM2008.gfc -o points.csv --min-degree 3 --noise 0.05
      geopursuit simulate grace/ -o months/ --subtract grace/ --min-degree 3 --cubic 5
    """
    flags = Flags(given)
    if sum(flags[name] is not None for name in ("points", "reuter", "spacing")) > 1:
        raise ValueError("give only one of --points, --reuter and --spacing")
    if flags["north"] == "grid":
        raise ValueError("the output has longitudes and latitudes, so --north cannot be grid")
    if not np.isfinite([flags["noise"], flags["sigma"]]).all():
        raise ValueError("--noise and --sigma must be finite")
    if flags["correlation_time"] is not None:
        if np.isnan(flags["correlation_time"]):
            raise ValueError("--correlation-time must be finite")
        if not (flags["noise"] or flags["sigma"]):
            raise ValueError("--correlation-time needs --noise or --sigma")
    require_distinct(output, coefficients, *flags.paths())
    sources = files_in(coefficients)
    targets = [output]
    if coefficients.is_dir():
        require_distinct_names(coefficients, sources)
        targets = [output / f"{bare_name(source)}.csv" for source in sources]
        output.mkdir(parents=True, exist_ok=True)
    check_writable(targets[0], allow_stream=True)
    mean = flags["subtract"] and Harmonics.mean(
        _read(path, flags) for path in files_in(flags["subtract"])
    )
    positions = None
    random = np.random.default_rng(flags["seed"])
    for source, target in zip(sources, targets, strict=True):
        field = _prepared(source, mean, flags)
        if flags["points"] and positions is None:
            positions = read_positions(flags["points"], **reading_options(flags, field))
            if positions.times.is_per_row and not flags["correlation_time"]:
                warn(f"{positions.times.unused}. The output has no times")
        first, second, times, *_ = positions or Positions(_grid(field, flags), None, RowTimes())
        time = _in_correlation_times(times, flags)
        if quantity != "potential_difference":
            second = None
        values = field.predict(first, quantity, second=second)
        columns = {
            value_column(quantity): add_noise(values, random, flags["noise"], flags["sigma"], time)
        }
        if flags["sigma"]:
            columns["sigma"] = np.hypot(flags["sigma"], flags["noise"] * values)
        if times.seconds is not None:
            columns["time_s"] = times.seconds
        write_points(target, first, second, columns, field._body)
    flags.warn_of_unused("a grid")
    summary = {"files": len(targets), "points": values.size, "quantity": quantity}
    print_summary(summary | {"output": str(output)}, as_json)
