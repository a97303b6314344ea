"""geopursuit plot"""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._files.points.reading import read_with_origins
from .._grids.raster import POLAR_CAPS
from .._model import load_model
from .figures import drawing
from .flags import (
    PATH,
    bouguer_flag,
    columns_flag,
    deviation_flag,
    epoch_flag,
    grid_flags,
    height_flag,
    layout_flags,
    output_flag,
    quantity_flag,
    restore_flag,
    split_flags,
)
from .grids import evaluate, grid_keywords
from .history import read_history
from .inputs import View, load_field, require_distinct, restoring
from .options import Flags, reading_options
from .reporting import json_flag, print_summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each kind with the files it takes.
_KINDS = {
    "field": ["FIELD"],
    "difference": ["FIELD", "FIELD"],
    "observations": ["POINTS"],
    "residuals": ["MODEL", "POINTS"],
    "residual-spectrum": ["MODEL", "POINTS"],
    "atoms": ["MODEL"],
    "convergence": ["HISTORY"],
    "spectrum": None,
}


def _draw_fields(files: tuple[Path, ...], flags: Flags, axes: "Axes") -> dict[str, Any]:
    """One field, or the difference of two."""
    from .. import plot as draw

    view, *others = (View(path, flags) for path in files)
    first, restore = view.field, flags["restore"]
    view.survey = next((each.survey for each in (view, *others) if each.survey), None)
    layout = grid_keywords(flags, first, view.survey)
    if not others and view.with_error_bars() is not None:
        layout["standard_deviation"] = True
    grid = evaluate(first, view.quantity, **layout, **restoring(first, restore))
    if others:
        # Against a whole field, only the model has something to restore.
        second = others[0].field
        keywords = restoring(second, restore and getattr(second, "reference", None) is not None)
        other = evaluate(second, view.quantity, **layout, **keywords)
        draw.difference(grid, other, limit=flags["limit"], axes=axes)
    else:
        draw.field(grid, limit=flags["limit"], axes=axes, model=view.whole_model)
    if is_plain := not others and "standard_deviation" not in layout:
        view.warn_of_long_wavelengths()
    if view.survey or "surface" in layout:
        lacks = is_plain and getattr(first, "reference", None) and not restore
        title = (
            f"{'Less the reference field. ' if lacks else ''}Surface: {grid.attrs['evaluated_on']}"
        )
        axes.set_title(textwrap.fill(title, 70), fontsize="small")
    return {"quantity": grid.name, "evaluated_on": grid.attrs["evaluated_on"]}


@click.command()
@click.argument("files", nargs=-1, required=True, type=PATH)
@output_flag("The picture to write: a .png, .pdf or .svg file.")
@click.option(
    "--kind",
    type=click.Choice(list(_KINDS)),
    default="field",
    show_default=True,
    help="What to draw. It decides which files are needed.",
)
@quantity_flag(
    "What a field's map shows, or what a point file holds",
    "what a point file says or a survey's model was fitted to, or else potential",
    default=None,
)
@grid_flags
@click.option(
    "--pole", type=click.Choice(list(POLAR_CAPS)), help="Show a field from above this pole."
)
@deviation_flag
@click.option(
    "--limit",
    type=click.FloatRange(0, min_open=True),
    help="The colours of a field or a difference span plus and minus this, in the unit of the "
    "quantity.  [default: to suit the values]",
)
@click.option(
    "--max-degree",
    type=int,
    default=120,
    show_default=True,
    help="The highest degree of a spectrum.",
)
@click.option("--against", type=PATH, help="A field whose difference a spectrum shows too.")
@click.option("--title", help="The picture's title, in place of its own.")
@split_flags
@restore_flag
@epoch_flag
@columns_flag()
@height_flag(
    "In metres: the height of a field's grid above the sphere or the ellipsoid, or that "
    "of points that have no radius or height."
)
@layout_flags
@bouguer_flag
@json_flag
def plot(files: tuple[Path, ...], output: Path, kind: str, as_json: bool, **given: Any) -> None:
    """Draw a picture. A FIELD is a model or a coefficient file.

    \b
      --kind field FIELD                --kind residuals MODEL POINTS
      --kind difference FIELD FIELD     --kind atoms MODEL
      --kind spectrum FIELD...          --kind observations POINTS
      --kind convergence HISTORY        --kind residual-spectrum MODEL POINTS

    A HISTORY is from fit --history.

    \b
    Examples:
      geopursuit plot model.json -o water.png --quantity water_height
      geopursuit plot survey.json -o errors.png --standard-deviation
      geopursuit plot model.json points.csv -o residuals.png --kind residuals
    """
    if (wanted := _KINDS[kind]) and len(files) != len(wanted):
        raise ValueError(f"--kind {kind} takes {' '.join(wanted)}, but got {len(files)} files")
    flags = Flags(given)
    require_distinct(output, *files, *flags.paths())
    summary: dict[str, Any] = {"kind": kind}
    with drawing(output) as axes:
        from .. import plot as draw

        if kind in ("field", "difference"):
            summary |= _draw_fields(files, flags, axes)
        elif kind in ("observations", "residuals", "residual-spectrum"):
            model = None if kind == "observations" else load_model(files[0])
            options = reading_options(flags, model)
            data, _ = read_with_origins(files[-1], flags["quantity"], **options)
            if model is None:
                draw.observations(data, region=flags["region"], axes=axes)
            elif kind == "residuals":
                draw.residuals(model, data, region=flags["region"], axes=axes)
            else:
                draw.residual_spectrum(model, data, axes=axes)
        elif kind == "atoms":
            draw.atoms(load_model(files[0]), region=flags["region"], axes=axes)
        elif kind == "convergence":
            draw.convergence(read_history(files[0]), axes=axes)
        else:
            distinct = len({path.name for path in files}) == len(files)
            named = {
                (path.name if distinct else str(path)): load_field(path, flags["epoch"])
                for path in files
            }
            against = flags["against"] and load_field(flags["against"], flags["epoch"])
            draw.spectrum(named, max_degree=flags["max_degree"], axes=axes, against=against)
        if flags["title"]:
            axes.set_title(flags["title"])
    flags.warn_of_unused(f"--kind {kind}")
    print_summary(summary | {"output": str(output)}, as_json)
