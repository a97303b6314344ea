"""geopursuit demo"""

import io
import shlex
import shutil
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._files.points.rows import Origins
from .._files.tables.output import write_points
from .._fit import fit
from .._model import Harmonics, Model
from .._observations import Observations
from .._point_sets import equiangular_grid, reuter_grid
from .._simulation import add_noise, shipped_egm2008
from .figures import drawing
from .findings import Findings
from .fit import fit as fit_command
from .flags import PATH
from .inputs import is_installed, require_extra
from .plot import plot as plot_command
from .reporting import fit_summary, json_flag, print_summary

_HEIGHT = 500e3
_NOISE = 0.05


def _save_maps(folder: Path, data: Observations, model: Model, truth: Harmonics) -> None:
    from .. import plot

    result = model.grid()
    with drawing(folder / "data.png") as axes:
        plot.observations(data, axes=axes).set_title("Noisy data at 500 km")
    with drawing(folder / "result.png") as axes:
        plot.field(result, axes=axes).set_title(f"On the ground, from {len(model)} atoms")
    with drawing(folder / "error.png") as axes:
        plot.difference(result, truth.grid(), axes=axes).set_title("Result minus EGM2008")


def _run(command: click.Command, *arguments: object) -> None:
    """It is shown, so that it can be adapted."""
    words = list(map(str, arguments))
    click.echo(f"$ geopursuit {command.name} {shlex.join(words)}", err=True)
    if command.main(words, standalone_mode=False):
        raise click.Abort


def _fit_survey(folder: Path, as_json: bool) -> None:
    for package in ("ensaio", "matplotlib"):
        require_extra(package, "demo")
    import ensaio

    stations, geoid, model = (
        folder / name for name in ("stations.csv.xz", "geoid.nc", "survey.json")
    )
    try:
        fetched = (
            ensaio.fetch_southern_africa_gravity(version=1),
            ensaio.fetch_earth_geoid(version=1),
        )
    except OSError as error:
        raise ValueError(f"the survey could not be downloaded: {error}") from None
    for source, target in zip(fetched, (stations, geoid), strict=True):
        shutil.copyfile(source, target)
    _run(
        fit_command,
        stations,
        "-o",
        model,
        "--geoid",
        geoid,
        "--bouguer",
        2670,
        *["--json"] * as_json,
    )
    with redirect_stdout(io.StringIO()):
        title = "Bouguer gravity of southern Africa"
        _run(plot_command, model, "-o", folder / "bouguer.png", "--title", title)
        _run(plot_command, model, "-o", folder / "bouguer-error.png", "--standard-deviation")


@click.command()
@click.option(
    "-o",
    "--output",
    type=PATH,
    default="geopursuit-demo",
    show_default=True,
    help="The folder for the data, the model and the maps.",
)
@click.option(
    "--survey",
    is_flag=True,
    help="Fit and map a real survey instead: southern Africa's gravity, from NOAA's NCEI. "
    "The package ensaio downloads it and a geoid.",
)
@json_flag
def demo(output: Path, survey: bool, as_json: bool) -> None:
    """Continue simulated data, with 5 % noise at 500 km, down to the ground.

    The field is EGM2008 from degree 3 to 180, which the package ships. The folder gets it as
    egm2008.gfc, with the data, the model and three maps.

    \b
    Examples:
      geopursuit demo -o demo
      geopursuit demo --survey
    """
    output.mkdir(parents=True, exist_ok=True)
    if survey:
        _fit_survey(output, as_json)
        return
    truth = shipped_egm2008()
    points = reuter_grid(100, truth.radius + _HEIGHT)
    data = Observations(points, add_noise(truth.predict(points), np.random.default_rng(0), _NOISE))
    write_points(output / "points.csv", points, None, {"value": data.values})
    truth.save(output / "egm2008.gfc")
    origins = Origins(str(output / "points.csv"), "line", np.arange(len(data)) + 2, *points[:2])

    start = time.perf_counter()
    result = fit(data, progress=sys.stderr.isatty())
    seconds = time.perf_counter() - start
    result.model.save(output / "model.json")

    ground = equiangular_grid(1.0, truth.radius)
    expected = truth.predict(ground)
    error = np.linalg.norm(result.model.predict(ground) - expected) / np.linalg.norm(expected)
    summary: dict[str, Any] = {"points": len(data), **fit_summary(result)}
    summary |= Findings(result, [(data, origins)]).summary(as_json) | {"seconds": seconds}
    print_summary(summary | {"surface_error": float(error), "output": str(output)}, as_json)
    if is_installed("matplotlib"):
        _save_maps(output, data, result.model, truth)
    else:
        click.echo("Install geopursuit with its extra [plot] to get maps too.", err=True)
