"""geopursuit export"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from .._body import Body
from .._files.atomic import check_writable, replacing
from .._files.gis.rasters import write_geotiff
from .._files.labels.columns import PROJECTED
from .._files.tables.output import ATOM_COLUMNS, value_column, write_rows
from .._geodesy.crs import as_crs
from .._grids.survey import FADING
from .._model import Model, core_of
from .flags import (
    PATH,
    crs_flag,
    deviation_flag,
    epoch_flag,
    geoid_flag,
    grid_flags,
    output_flag,
    quantity_flag,
    restore_flag,
    split_flags,
    threads_flag,
)
from .grids import evaluate, grid_keywords
from .inputs import ModelOrHarmonics, View, require_distinct, restoring
from .options import Flags
from .reporting import json_flag, print_summary, warn

if TYPE_CHECKING:
    from xarray import DataArray

_GEOTIFF = (".tif", ".tiff")


def _write_grid(grid: "DataArray", deviation: "DataArray | None", path: Path, body: Body) -> None:
    if path.suffix.lower() == ".nc":
        dataset = grid.to_dataset().assign_attrs(Conventions="CF-1.8", source="geopursuit")
        if deviation is not None:
            dataset[deviation.name] = deviation
            dataset[grid.name].attrs["ancillary_variables"] = deviation.name
        with replacing(path) as temporary:
            dataset.to_netcdf(temporary, engine="netcdf4")
        return
    if "height" in grid.coords and not body.ellipsoid.body:
        # No name tells a reader the sphere that these heights are above.
        grid = grid.assign_coords(radius=body.radius + grid.height).drop_vars("height")
    level = "height" if "height" in grid.coords else "radius"
    extra = PROJECTED if "easting" in grid.dims else ()
    columns = {
        axis: grid[axis].broadcast_like(grid).transpose(*grid.dims)
        for axis in (*extra, "longitude", "latitude", level)
    }
    columns[value_column(str(grid.name))] = grid
    if deviation is not None:
        columns["standard_deviation"] = deviation
    rows = np.column_stack([column.values.ravel() for column in columns.values()])
    write_rows(path, list(columns), (row.tolist() for row in rows), body)


def _write_geotiff(
    view: View, values: "DataArray", layout: dict[str, Any], path: Path
) -> "DataArray":
    """With any error bars as a second band. Returns the values that the data support."""
    model, bands = view.whole_model, [values]
    if model is not None and core_of(model).has_uncertainty():
        bars = evaluate(model, view.quantity, standard_deviation=True, **layout)
        if view.survey and view.survey.place != "space":
            bands[0] = values.where(
                view.survey.relative_excess(view.quantity, bars.values) <= FADING[1]
            )
        bands += [bars] if model is view.field else []
    write_geotiff(path, bands)
    return bands[0]


def _export_grid(view: View, output: Path, flags: Flags) -> dict[str, Any]:
    field, uncertain = view.field, view.with_error_bars()
    layout = grid_keywords(flags, field, view.survey) | {"threads": flags["threads"]}
    values = evaluate(field, view.quantity, **layout, **restoring(field, flags["restore"]))
    view.warn_of_long_wavelengths()
    deviation = None
    if output.suffix.lower() in _GEOTIFF:
        values = _write_geotiff(view, values, layout, output)
    else:
        if uncertain is not None:
            deviation = evaluate(uncertain, view.quantity, standard_deviation=True, **layout)
        _write_grid(values, deviation, output, field._body)
    axes = [values[axis].values for axis in reversed(values.dims)]
    summary = {
        "quantity": values.name,
        "unit": values.attrs["units"],
        "evaluated_on": values.attrs["evaluated_on"],
        "crs": as_crs(layout["crs"]).label if "easting" in values.dims else None,
        "north": values.attrs.get("north"),
        "region": [float(axis[end]) for axis in axes for end in (0, -1)],
        "spacing": [float(np.diff(axis).mean()) for axis in reversed(axes)],
        "points": values.size,
        "without_a_value": int(values.isnull().sum()) or None,
        **_extremes(values),
    }
    return summary if deviation is None else summary | {"standard_deviation": _extremes(deviation)}


def _extremes(grid: "DataArray") -> dict[str, float]:
    if grid.isnull().all():
        warn("the data say nothing in this region, so the grid has no values")
        return {}
    return {"minimum": float(grid.min()), "maximum": float(grid.max())}


def _write_coefficients(field: ModelOrHarmonics, path: Path, flags: Flags) -> int:
    max_degree, restore, threads = flags["max_degree"], flags["restore"], flags["threads"]
    keywords = restoring(field, restore)
    if isinstance(field, Model):
        restored = field.reference.max_degree if restore and field.reference else 0
        highest = max(120, field.max_degree or 0, restored) if max_degree is None else max_degree
        field = field.to_harmonics(highest, threads=threads, **keywords)
        if field.sigma is not None and restored > 2:
            warn(
                f"the sigmas leave out the error of the reference, up to degree {restored}. They "
                "are too small where the data do not resolve it"
            )
    harmonics = field.cut(max_degree=max_degree)
    harmonics.save(path)
    return harmonics.max_degree


@click.command()
@click.argument("model", type=PATH)
@output_flag("The file to write: .gfc for coefficients, .nc, .tif or .csv for a grid.")
@quantity_flag("What the grid holds", "potential, or what a survey's model was fitted to")
@grid_flags
@click.option(
    "--height",
    type=float,
    default=0.0,
    help="The grid's height in metres above the sphere; with --ellipsoid or for a survey's "
    "model, above the ellipsoid.  [default: 0, or a survey's own level]",
)
@crs_flag
@geoid_flag
@deviation_flag
@click.option(
    "--max-degree",
    type=int,
    help="The highest degree of a .gfc file.  [default: that of a coefficient file; for a "
    "model 120, or its highest harmonic if that is higher]",
)
@click.option("--atoms", is_flag=True, help="Write the table of atoms to a .csv file, not a grid.")
@split_flags
@restore_flag
@epoch_flag
@threads_flag
@json_flag
def export(model: Path, output: Path, atoms: bool, as_json: bool, **given: Any) -> None:
    """Write a model or coefficient file as ICGEM coefficients, a grid, or a table of atoms.

    By default, a survey's model gives what was fitted, on the ground around its stations.

    \b
    Examples:
      geopursuit export model.json -o field.gfc --max-degree 120
      geopursuit export model.json -o geoid.nc --quantity geoid_height --ellipsoid
      geopursuit export model.json -o europe.nc --region=-20/50/30/75
      geopursuit export survey.json -o gravity.nc --standard-deviation
      geopursuit export survey.json -o gravity.tif --crs EPSG:32719 --spacing 250
      geopursuit export model.json -o atoms.csv --atoms
    """
    kind = output.suffix.lower()
    if kind not in ((".csv",) if atoms else (".gfc", ".nc", ".csv", *_GEOTIFF)):
        raise ValueError(f"{output} must end in {'.csv' if atoms else '.gfc, .nc, .tif or .csv'}")
    flags = Flags(given)
    require_distinct(output, model, *flags.paths())
    check_writable(output, allow_stream=True)
    view = View(model, flags)
    field = view.field
    summary: dict[str, Any]
    if atoms:
        if not isinstance(field, Model):
            raise ValueError(f"{model} holds coefficients, not atoms")
        write_rows(output, ATOM_COLUMNS, (list(row.values()) for row in field.table()))
        summary = {"atoms": len(field)}
    elif kind == ".gfc":
        summary = {"max_degree": _write_coefficients(field, output, flags)}
    else:
        summary = _export_grid(view, output, flags)
    if isinstance(field, Model) and field.level and (atoms or kind == ".gfc"):
        quantity, value = field.level
        warn(f"{output} lacks the model's level, which adds {value:.6g} to the {quantity}")
    flags.warn_of_unused("a table of atoms" if atoms else f"a {kind} file")
    print_summary(summary | {"output": str(output)}, as_json)
