"""What the commands print."""

import json
from typing import Any

import click

from .._files.streams import is_standard_output
from .._geodesy.quantities import QUANTITIES
from .._model import core_of
from .._result import FitResult

USER_ERROR = 2
INTERRUPTED = 130
NORMAL_95 = 1.96  # The standard deviations within which 95 % of normal errors lie.

json_flag = click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")


def warn(text: str) -> None:
    click.echo(f"warning: {text}", err=True)


def describe_error(error: BaseException) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return str(error) or type(error).__name__


def fit_summary(result: FitResult) -> dict[str, Any]:
    return {
        "method": result.method,
        "deciding_setting": result.deciding_setting,
        "atoms": len(result.model),
        "compressed_from": result.uncompressed_atoms,
        "families": core_of(result.model).count_families(),
        "max_degree": result.model.max_degree,
        "iterations": result.model.iterations,
        "regularization": result.regularization,
        "data_error": result.data_error,
        "estimated_noise_level": result.estimated_noise_level,
        "stop_reason": result.stop_reason,
    }


def _data_go_to_stdout() -> bool:
    context = click.get_current_context(silent=True)
    paths = (
        [context.params.get(name) for name in ("output", "history", "outliers", "lines")]
        if context
        else []
    )
    return any(map(is_standard_output, filter(None, paths)))


def print_summary(summary: dict[str, Any], as_json: bool) -> None:
    """On stdout, unless the command's data go there."""
    aside = _data_go_to_stdout()
    if as_json:
        click.echo(json.dumps(summary, default=str), err=aside)
        return
    shown = {key: value for key, value in summary.items() if value not in (None, {}, [])}
    if shown.get("method") == "collocation":
        del shown["regularization"]  # It has a prior instead.
    width = max(map(len, shown))
    for key, value in shown.items():
        text = _plain(key, value).replace("\n", "\n" + " " * (width + 2))
        click.echo(f"{key.replace('_', ' '):<{width}}  {text}", err=aside)


def _plain(key: str, value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_plain(name, entry)}" for name, entry in value.items())
    if isinstance(value, list):
        separator = "\n" if isinstance(value[0], dict) else ", "
        return separator.join(_plain(key, entry) for entry in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        # JSON and files keep the spelling of CF.
        return str(value).replace(QUANTITIES["radial_gradient"].cf_unit, "E")
    if key.endswith(("error", "level")):
        return f"{100 * value:.3g} %"
    if key.endswith(("longitude", "latitude")):
        return f"{value:.7g}"
    return (
        f"{value:.10g}"
        if key.endswith(("radius", "gm", "region", "_seconds", "_metres"))
        else f"{value:.4g}"
    )
