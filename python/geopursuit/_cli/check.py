"""geopursuit check"""

import sys
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._files.atomic import check_writable
from .._files.points.rows import Origins
from .._files.tables.output import write_rows
from .._geodesy.quantities import QUANTITIES
from .._observations import Observations
from .._support.arrays import Array
from .._validation import (
    GROUPINGS,
    Indices,
    Validation,
    blocks_of,
    cross_validate,
    deal,
    usual_block_size,
)
from .flags import PATH, memory_flag, progress_flag, reference_flags, threads_flag
from .inputs import require_distinct
from .options import fit_options
from .point_files import point_file_flags, read_sets
from .reporting import NORMAL_95, json_flag, print_summary, warn


def _groups(data: Observations, hide: str, block_size: float | None) -> Indices:
    if block_size is not None:
        return blocks_of(data, block_size)
    if hide == "rows":
        # A copy of a hidden row would give it away.
        rows = np.array([*data.coordinates, data.values])
        return np.unique(rows, axis=1, return_inverse=True)[1].ravel()
    if (numbers := data._line_numbers) is None:
        raise ValueError("--hide lines needs a column of the lines' labels: --columns line=NAME")
    return numbers


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _scores(data: Observations, found: Validation, as_json: bool) -> dict[str, Any]:
    errors, deviations = (each[~np.isnan(each)] for each in (found.errors, found.deviations))
    is_held = np.abs(errors) < NORMAL_95 * deviations
    by_width = is_held[np.argsort(deviations, kind="stable")]
    fifth = max(by_width.size // 5, 1)
    shares = {
        "within_95_bars": is_held,
        "narrowest_bars_hold": by_width[:fifth],
        "widest_bars_hold": by_width[-fifth:],
    }
    return {
        "unit": QUANTITIES[data.quantity].cf_unit,
        "spread_of_values": float(data.values.std()),
        "rms": _rms(errors),
        "expected_rms": _rms(deviations),
        "mean": float(errors.mean()),
    } | {
        name: float(held.mean()) if as_json else f"{100 * held.mean():.0f} %"
        for name, held in shares.items()
    }


def _write(path: Path, data: Observations, origins: Origins, found: Validation) -> None:
    columns = {
        origins.counted_by: origins.numbers,
        "longitude": origins.longitude,
        "latitude": origins.latitude,
        "value": data.values,
        **({} if data.line is None else {"label": data.line}),
        "fold": found.folds + 1,
        "error": found.errors,
        "standard_deviation": found.deviations,
    }
    write_rows(path, list(columns), zip(*(each.tolist() for each in columns.values()), strict=True))


@click.command()
@point_file_flags
@click.option(
    "--hide",
    type=click.Choice(GROUPINGS),
    default="rows",
    show_default=True,
    help="What is hidden together. Blocks and lines test the gaps, and rows the places between "
    "neighbours.",
)
@click.option(
    "--block-size",
    type=click.FloatRange(0, min_open=True),
    metavar="METRES",
    help="The side of a block.  [default: a tenth of the region's]",
)
@click.option(
    "--folds",
    type=click.IntRange(2),
    default=5,
    show_default=True,
    help="The number of fits. Each row is hidden from one of them.",
)
@click.option("-o", "--output", type=PATH, help="Write each row's error to this CSV file.")
@reference_flags
@threads_flag
@memory_flag
@progress_flag
@json_flag
def check(
    files: tuple[Path, ...],
    hide: str,
    block_size: float | None,
    folds: int,
    output: Path | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Test collocation and its error bars on your data, by hiding a part and predicting it.

    Rows of the first file are hidden, and any other files are always fitted.

    \b
    Examples:
      geopursuit check stations.csv --geoid geoid.nc --hide blocks
      geopursuit check lines.csv --hide lines -o errors.csv
    """
    if block_size is not None and hide != "blocks":
        raise ValueError("--block-size needs --hide blocks")
    if block_size is not None and not np.isfinite(block_size):
        raise ValueError(f"--block-size is {block_size}, but must be finite")
    if output:
        require_distinct(output, *files, flags["reference"], flags["geoid"])
        check_writable(output, allow_stream=True)
    options: dict[str, Any] = {"progress": sys.stderr.isatty()} | fit_options(flags)
    sets = read_sets(files, flags, options)
    data, origins = sets[0]
    if hide == "blocks":
        block_size = block_size or usual_block_size(data)
    groups = _groups(data, hide, block_size)
    count = int(groups.max()) + 1
    if count < 2:
        advice = ": give a smaller --block-size" if hide == "blocks" else ""
        raise ValueError(f"{origins.name} has too few {hide} to hide some and fit the rest{advice}")
    if hide == "blocks" and 2 * count > len(data):
        warn(f"blocks of {block_size:g} m hold about one row each, so they test no gaps")
    found = cross_validate([each for each, _ in sets], deal(groups, folds), options)
    for text in found.warnings:
        warn(text)
    if output:
        _write(output, data, origins, found)
    summary: dict[str, Any] = {
        "distinct_rows" if hide == "rows" else hide: count,
        "block_size_metres": block_size and round(block_size, 1),
        "folds": min(folds, count),
    }
    summary |= _scores(data, found, as_json)
    print_summary(summary | ({"warnings": list(found.warnings)} if as_json else {}), as_json)
