"""geopursuit series"""

import sys
from collections.abc import Callable, Generator
from contextlib import closing
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import click

from .._files.atomic import check_writable
from .._files.coefficients.epochs import epoch_in_name
from .._files.points.reading import read_observations
from .._files.tables.output import write_rows
from .._files.unpacking import bare_name
from .._geodesy.quantities import OBSERVABLE, QUANTITIES
from .._many import Outcome, fit_each
from .._model import load_model
from .._observations import Observations
from .._outlines.means import as_region
from .._processors import usable_processors
from .figures import drawing, literal
from .flags import PATH, bouguer_flag, fit_flags, output_flag, reading_flags
from .inputs import files_in, is_installed, require_distinct, require_distinct_names
from .ledger import Ledger
from .options import body_of_fit, fit_options, reading_options
from .reporting import USER_ERROR, describe_error, json_flag, print_summary, warn
from .workers import dask_cluster, local_processes

_COLUMNS = ("file", "date", "status", "atoms", "regularization", "data_error", "stop_reason")
# After the basin's mean, for programs that take that by its place.
_LAST_COLUMNS = ("method", "noise", "noise_unit", "outliers")


def _outcomes(
    months: list[Path],
    read: Callable[[Path], Observations],
    options: dict[str, Any],
    workers: int | None,
    scheduler: str | None,
) -> Generator[tuple[Path, Outcome], None, None]:
    if not months:
        return
    count = workers or max(1, usable_processors() // (options.get("threads") or 1))
    loaders = (partial(read, month) for month in months)
    with (
        dask_cluster(scheduler) if scheduler else local_processes(count) as executor,
        closing(fit_each(loaders, executor, options)) as outcomes,
    ):
        for index, outcome in outcomes:
            yield months[index], outcome


def _plot_series(rows: list[dict[str, Any]], quantity: str, basin: Path, path: Path) -> None:
    known = [row for row in rows if quantity in row]
    dated = all(row["date"] for row in known)
    times: list[Any] = [
        datetime.fromisoformat(row["date"]) if dated else literal(row["file"]) for row in known
    ]
    with drawing(path) as axes:
        axes.plot(times, [row[quantity] for row in known], ".-")
        label = f"{QUANTITIES[quantity].label} ({QUANTITIES[quantity].unit})"
        axes.set(ylabel=label, title=f"Mean over {bare_name(basin)}")
        axes.grid(alpha=0.3)


@click.command()
@click.argument("folder", type=PATH)
@output_flag("The folder for the models and series.csv.")
@click.option(
    "--basin",
    type=PATH,
    help="An outline, as GeoJSON or a table, over which to take each model's mean, without its "
    "reference field.",
)
@click.option(
    "--basin-quantity",
    type=click.Choice([name for name in QUANTITIES if name != "potential_difference"]),
    default="water_height",
    metavar="NAME",
    show_default=True,
    help="The quantity whose mean is taken over --basin. water_height is in metres.",
)
@click.option(
    "--workers",
    type=click.IntRange(1),
    help="The number of local processes that fit.  [default: the usable cores over --threads]",
)
@click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="The address of a Dask scheduler, whose workers fit in place of local processes.",
)
@click.option(
    "--quantity",
    metavar="NAME",
    help=f"What the values are: one of {', '.join(OBSERVABLE)}.  [default: what each file says]",
)
@click.option(
    "--sigma",
    type=float,
    help="One standard deviation for all rows, in the unit of the quantity and in place of the "
    "files'.",
)
@reading_flags
@bouguer_flag
@fit_flags
@json_flag
def series(
    folder: Path,
    output: Path,
    basin: Path | None,
    basin_quantity: str,
    workers: int | None,
    scheduler: str | None,
    as_json: bool,
    **flags: Any,
) -> int:
    """Fit each point file of a folder. A rerun skips what is finished and unchanged.

    A file that fails is reported, costs the others nothing, and makes the exit status 2.

    \b
    Examples:
      geopursuit series months/ -o models/ --basin amazon.txt
      geopursuit series months/ -o models/ --scheduler tcp://127.0.0.1:8786
    """
    from tqdm import tqdm

    require_distinct(output, folder)
    months = files_in(folder)
    require_distinct_names(folder, months)
    options = fit_options(flags)
    region = basin and as_region(basin)
    ledger = Ledger(output, flags)
    check_writable(output / "series.csv")

    rows: dict[Path, dict[str, Any]] = {}
    for month in months:
        epoch, summary = epoch_in_name(month.name), ledger.finished(month)
        rows[month] = {"file": month.name, "date": epoch and epoch.date().isoformat()}
        rows[month] |= summary | {"status": "skipped"} if summary else {}
    waiting = [month for month in months if "status" not in rows[month]]
    reading = reading_options(flags, body_of_fit(options))
    quantities: dict[Path, str] = {}

    def read(month: Path) -> Observations:
        data = read_observations(month, flags["quantity"], sigma=flags["sigma"], **reading)
        quantities[month] = data.quantity
        return data

    outcomes = _outcomes(waiting, read, options, workers, scheduler)
    with closing(outcomes):
        for month, outcome in tqdm(
            outcomes, total=len(waiting), unit=" fits", leave=False, disable=not sys.stderr.isatty()
        ):
            if isinstance(outcome, Exception):
                click.echo(f"error: {month.name} failed: {describe_error(outcome)}", err=True)
                rows[month]["status"] = "failed"
                continue
            rows[month] |= ledger.store(month, outcome, quantities[month]) | {"status": "fitted"}
            for text in outcome.warnings:
                warn(f"{month.name}: {text}")

    for month, row in rows.items():
        if region and row["status"] != "failed":
            model = load_model(ledger.model_path(month))
            row[basin_quantity] = model.mean_over(region, basin_quantity)
    table = sorted(rows.values(), key=lambda row: row["date"] or "")
    names = [*_COLUMNS, *([basin_quantity] if basin else []), *_LAST_COLUMNS]
    write_rows(output / "series.csv", names, ([row.get(name) for name in names] for row in table))
    if basin and is_installed("matplotlib"):
        _plot_series(table, basin_quantity, basin, output / "series.png")

    statuses = [row["status"] for row in table]
    counts = {status: statuses.count(status) for status in ("fitted", "skipped", "failed")}
    print_summary({**counts, "output": str(output / "series.csv")}, as_json)
    return USER_ERROR if counts["failed"] else 0
