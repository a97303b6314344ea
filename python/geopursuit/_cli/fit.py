"""geopursuit fit"""

import sys
import time
from pathlib import Path
from types import MappingProxyType
from typing import Any

import click

from .. import _fit
from .._files.atomic import check_writable
from .._model import Model, core_of, load_model
from .._result import FitInterrupted
from .findings import Findings
from .flags import PATH, GroupedCommand, fit_flags, progress_flag
from .history import write_history
from .inputs import require_distinct, require_separate
from .options import fit_options
from .point_files import point_file_flags, read_sets
from .reporting import INTERRUPTED, fit_summary, json_flag, print_summary, warn


def _resume(options: dict[str, Any]) -> None:
    """Go on from the checkpoint, to the same total of steps."""
    if "checkpoint" not in options:
        raise ValueError("--resume needs --checkpoint")
    if not options["checkpoint"].exists():
        return
    saved = load_model(options["checkpoint"])
    if core_of(saved).has_uncertainty() and not _fit.pursuit_setting(options | {"initial": saved}):
        options["initial"] = saved  # Collocation starts again, and has no limit to count down.
        return
    done = saved.iterations - (options["initial"].iterations if "initial" in options else 0)
    limit = options.get("max_iterations", _fit.DEFAULTS["max_iterations"])
    options.update(initial=saved, max_iterations=max(limit - done, 0))


def _check_outputs(
    files: tuple[Path, ...], outputs: dict[str, Path | None], flags: dict[str, Any]
) -> None:
    """A model may take the place of its checkpoint, or of the model that it goes on from."""
    models = {"--output": outputs["--output"], "--checkpoint": flags["checkpoint"]}
    tables = {flag: path for flag, path in outputs.items() if flag not in models}
    dictionary = Path(flags["dictionary"]) if flags["dictionary"] else None
    for flag, path in (models | tables).items():
        if path:
            require_distinct(path, *files, flags["reference"], flags["geoid"], dictionary)
            require_distinct(path, flags["initial"] if flag in tables else None)
            check_writable(path, allow_stream=flag in tables)
    for flag, path in models.items():
        require_separate({flag: path} | tables)


def _warn_of_airborne_slabs(model: Model, files: tuple[Path, ...]) -> None:
    """Only the fit tells flight lines from stations on the ground."""
    for path, (_, place, _) in zip(files, core_of(model).station_sets(), strict=False):
        if place == "air":
            warn(f"{path} seems airborne, but --bouguer took off a slab up to the aircraft")


class _FitCommand(GroupedCommand):
    groups = MappingProxyType(
        {
            "Most often needed": "output columns quantity crs geoid bouguer reference",
            "Reading the files": "height heights-above sigma north select missing-value decimal "
            "body reference-degree epoch",
            "Further outputs": "outliers lines history json",
            "Long runs": "progress threads memory-limit checkpoint checkpoint-seconds resume help",
            "Other methods, and the model's sphere": "",
        }
    )


@click.command(cls=_FitCommand)
@point_file_flags
@click.option("-o", "--output", required=True, type=PATH, help="The model file to write.")
@fit_flags
@click.option(
    "--checkpoint", type=PATH, help="Save the model so far to this file while the fit runs."
)
@click.option(
    "--checkpoint-seconds",
    type=float,
    help="The seconds between two saves of --checkpoint.  [default: 60]",
)
@click.option(
    "--resume",
    is_flag=True,
    help="Go on from --checkpoint, if that file exists. Collocation starts again.",
)
@click.option(
    "--history",
    type=PATH,
    help="Write the fit's steps to this file, for `plot --kind convergence`.",
)
@click.option(
    "--outliers", type=PATH, help="Write the rows that collocation set aside to this CSV file."
)
@click.option(
    "--lines",
    type=PATH,
    help="Write the offset and the drift of each line or arc to this CSV file.",
)
@progress_flag
@json_flag
def fit(
    files: tuple[Path, ...],
    output: Path,
    resume: bool,
    history: Path | None,
    outliers: Path | None,
    lines: Path | None,
    as_json: bool,
    **flags: Any,
) -> int:
    """Fit a model to one or more point files. Ctrl-C saves the model so far.

    \b
    Examples:
      geopursuit fit points.csv -o model.json
      geopursuit fit stations.csv -o model.json --geoid geoid.nc --bouguer 2670
      geopursuit fit orbit.csv -o model.json --reference EGM2008.gfc --reference-degree 2
    """
    tables = {"--history": history, "--outliers": outliers, "--lines": lines}
    _check_outputs(files, {"--output": output, **tables}, flags)
    options: dict[str, Any] = {"progress": sys.stderr.isatty()} | fit_options(flags)
    collocates = options.get("method", "auto") in ("auto", "collocation")
    if outliers and (not collocates or _fit.pursuit_setting(options)):
        raise ValueError("--outliers needs the method collocation, and no flag of a pursuit")
    if resume:
        _resume(options)
    sets = read_sets(files, flags, options)
    data = [observations for observations, _ in sets]
    start = time.perf_counter()
    try:
        result = _fit.fit(data, **options)
    except FitInterrupted as interruption:
        result = interruption.result
        if len(result.model) == 0:
            warn(f"interrupted before the first atom, so {output} is left as it was")
            return INTERRUPTED
    result.model.save(output)
    findings = Findings(result, sets)
    if history:
        write_history(result, history)
    if outliers:
        findings.write_outliers(outliers)
        if result.method != "collocation" and not result.levelling:
            warn(f"{outliers} lists nothing, since only collocation looks for outliers")
    if lines:
        findings.write_lines(lines)
        if not result.levelling:
            warn(f"{lines} lists nothing, since no set was fitted along lines or arcs")
    if flags["bouguer"] is not None:
        _warn_of_airborne_slabs(result.model, files)
    extras = {"seconds": time.perf_counter() - start, "output": str(output)}
    if as_json:
        extras["warnings"] = list(result.warnings)
    summary = {"points": sum(map(len, data))} | fit_summary(result) | findings.summary(as_json)
    print_summary(summary | extras, as_json)
    return INTERRUPTED if result.stop_reason == "interrupted" else 0
