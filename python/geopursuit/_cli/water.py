"""geopursuit water"""

import math
import sys
import time
from pathlib import Path
from typing import Any

import click

from .._files.points.reading import read_positions
from .._outlines.means import Region, read_outlines
from .._water import fit
from .._water.maps import cell_centres
from .._water.months import expand
from .._water.result import WaterResult
from .flags import (
    PATH,
    basins_flags,
    crs_flag,
    memory_flag,
    output_flag,
    progress_flag,
    threads_flag,
)
from .reporting import json_flag, print_summary
from .water_outputs import WaterOutputs, trends_of


def _baseline(text: str) -> str | tuple[str, ...]:
    if text == "all":
        return text
    if len(ends := text.replace(",", "/").split("/")) != 2:
        raise ValueError("it must be start/end, such as 2004/2010, or all")
    return tuple(ends)


def _outlines(
    basins: tuple[Path, ...], basin_file: Path | None, field: str | None, crs: str | None
) -> dict[str, Region]:
    """Those of --basin, and then the features of --basins."""
    single = fit.regions_of(basins, crs)
    features = read_outlines(basin_file, crs=crs, name=field) if basin_file else {}
    for name in features:
        if name in single:
            raise ValueError(f"two basins are named {name}: rename the file of --basin")
    return single | features


def _trend_in_words(basin: dict[str, Any]) -> str:
    height, mass = basin["water_height_trend"], basin["gigatonnes_trend"]
    if math.isnan(height):
        return "no trend in under a year"
    height_error = basin["water_height_trend_standard_deviation"]
    mass_error = basin["gigatonnes_trend_standard_deviation"]
    digits = 2 if height_error < 1e-4 else 1
    return (
        f"{1e3 * height:.{digits}f} ± {1e3 * height_error:.{digits}f} mm a year, "
        f"{mass:.1f} ± {mass_error:.1f} Gt a year (one standard deviation)"
    )


def _basin_summary(name: str, basin: dict[str, Any], as_json: bool) -> dict[str, Any]:
    return {"name": name} | trends_of(basin) if as_json else {f"{name}:": _trend_in_words(basin)}


def _sea_level(ocean: dict[str, Any] | None, as_json: bool) -> dict[str, Any]:
    if ocean is None:
        return {}
    summary = _basin_summary("ocean", ocean, as_json) if as_json else _trend_in_words(ocean)
    return {"sea_level": summary}


def _summary(result: WaterResult, as_json: bool) -> dict[str, Any]:
    left_out = [{"file": label, "cause": cause} for label, cause in result.left_out.items()]
    return {
        "months": len(result.months),
        "start": result.periods[0][0].date(),
        "end": result.periods[-1][1].date(),
        "source": result.source,
        **result.corrections,
        "left_out": left_out if as_json else len(left_out) or None,
        **_sea_level(result.ocean, as_json),
        "basins": [_basin_summary(*basin, as_json) for basin in result.basins.items()],
        **({"warnings": list(result.warnings)} if as_json else {}),
    }


@click.command()
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FOLDER_OR_FILES...")
@output_flag("The netCDF file to write, ending in .nc. Maps and tables go beside it.")
@click.option(
    "--degree-one",
    type=PATH,
    metavar="TN-13",
    help="The file of GRACE's technical note 13, from which degree 1 is restored.",
)
@click.option(
    "--low-degrees",
    type=PATH,
    metavar="TN-14",
    help="The file of GRACE's technical note 14, from which C20 and C30 are replaced.",
)
@click.option(
    "--gia",
    type=PATH,
    help="A coefficient file of the glacial isostatic adjustment to take off, in Stokes "
    "coefficients a year.",
)
@click.option(
    "--baseline",
    type=_baseline,
    metavar="START/END",
    help="The period whose mean is zero, in years or dates, or all.  [default: 2004/2010]",
)
@click.option(
    "--basin",
    "basins",
    multiple=True,
    type=PATH,
    help="An outline, for a table and a plot of its water. It may be repeated.",
)
@basins_flags
@click.option(
    "--border",
    "borders",
    multiple=True,
    type=PATH,
    help="Outlines that water does not leak across, such as a lake's. It may be repeated.",
)
@click.option(
    "--coast/--no-coast", default=True, help="Whether the coast is such a border.  [default: it is]"
)
@click.option(
    "--gad",
    multiple=True,
    type=PATH,
    help="A file or folder of GAD months, to add at sea for the bottom pressure.",
)
@click.option(
    "--hydrology",
    multiple=True,
    type=PATH,
    help="A netCDF file or folder of a model's water storage, to take off for groundwater.",
)
@click.option(
    "--hydrology-variable",
    "hydrology_variables",
    multiple=True,
    metavar="NAME",
    help="One of the variables that add up to that storage. It may be repeated.",
)
@click.option(
    "--stations",
    type=PATH,
    help="A table of places, for a table of their vertical displacement under the water.",
)
@crs_flag
@click.option(
    "--spacing",
    default=0.5,
    show_default=True,
    help="The width of the grid's cells, in degrees from 0.05 to 30.",
)
@click.option(
    "--coefficients",
    type=PATH,
    metavar="FOLDER",
    help="Write each month into this folder as a .gfc file.",
)
@click.option(
    "--save-learnt",
    type=PATH,
    help="Write what was learnt from the series to this JSON file, for --learnt.",
)
@click.option(
    "--learnt",
    type=PATH,
    help="Apply this file from --save-learnt to any number of months, and learn nothing.",
)
@click.option(
    "--plots/--no-plots",
    default=None,
    help="Whether to draw the maps and the basins' curves.  [default: if Matplotlib is installed]",
)
@threads_flag
@memory_flag
@progress_flag
@json_flag
def water(
    files: tuple[Path, ...],
    output: Path,
    spacing: float,
    coefficients: Path | None,
    save_learnt: Path | None,
    plots: bool | None,
    basins: tuple[Path, ...],
    basin_file: Path | None,
    basin_name: str | None,
    borders: tuple[Path, ...],
    gad: tuple[Path, ...],
    hydrology: tuple[Path, ...],
    stations: Path | None,
    crs: str | None,
    progress: bool | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Turn unfiltered GRACE and GRACE-FO months into maps of water.

    A file that is damaged or does not belong to the series is reported and left out.

    \b
    Examples:
      geopursuit water months/ -o water.nc --degree-one TN-13.txt --low-degrees TN-14.txt \\
          --gia ICE-6G_D.txt --basin amazon.txt --save-learnt learnt.json
      geopursuit water new.gz -o new.nc --degree-one TN-13.txt --low-degrees TN-14.txt \\
          --gia ICE-6G_D.txt --learnt learnt.json
    """
    start = time.perf_counter()
    cell_centres(spacing)  # A wrong spacing is refused before the fit.
    months = [path for path in expand(files) if isinstance(path, Path)]
    others = [options[name] for name in ("degree_one", "low_degrees", "gia", "learnt")]
    outputs = WaterOutputs(output, basins, bool(basin_file), coefficients, save_learnt, plots)
    if stations:
        outputs.add_stations(read_positions(stations, crs=crs, usual_height=0.0, is_echoed=True))
    months = outputs.without_own(months, files)
    outputs.check([*months, *others, *basins, basin_file, *borders, *gad, *hydrology, stations])
    outlines = _outlines(basins, basin_file, basin_name, crs)
    is_shown = sys.stderr.isatty() if progress is None else progress
    options["borders"] = fit.features_of(borders, crs)
    options |= {"gad": gad or None, "hydrology": hydrology or None}
    result = fit.water(months, basins=outlines, progress=is_shown, **options)
    written = outputs.write(result, spacing)
    extras = {"seconds": time.perf_counter() - start, "output": str(output)}
    beside = [str(path) for path in written if path != output]
    print_summary(_summary(result, as_json) | extras | {"other_outputs": beside}, as_json)
