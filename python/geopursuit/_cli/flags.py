"""Declares the flags that several commands share. They have the names of the Python keywords."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from .._fit import DEFAULTS
from .._geodesy.quantities import QUANTITIES

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

PATH = click.Path(path_type=Path, readable=False)


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _pairs(text: str, example: str = "time=2008-05 or sheet=May") -> dict[str, str]:
    pairs = [entry.partition("=") for entry in text.split(",")]
    if not all(value for _, _, value in pairs):
        raise ValueError(f"it must look like {example}")
    return {key.strip(): value for key, _, value in pairs}


def _columns(text: str) -> dict[str, str | int]:
    names = _pairs(text, "value=T,longitude=2")
    return {role: int(name) if name.isdecimal() else name for role, name in names.items()}


def _region(text: str) -> tuple[float, ...]:
    bounds = text.replace(",", "/").split("/")
    if len(bounds) != 4:
        raise ValueError("it must be west/east/south/north")
    return tuple(map(float, bounds))


def _at_most_once(_context: click.Context, _flag: click.Parameter, values: tuple[Any, ...]) -> Any:
    """Click by itself keeps the last value of a repeated flag, and says nothing."""
    if len(values) > 1:
        raise click.BadParameter(f"it is given {len(values)} times, but takes only one file")
    return values[0] if values else None


def _keyword(name: str, kind: Any, text: str, metavar: str | None = None) -> Decorator:
    """A flag for a keyword of `fit`. Left out, it leaves the default to that function."""
    default = DEFAULTS[name]
    if isinstance(default, str | int | float):
        text += f"  [default: {default}]"
    return click.option(f"--{name.replace('_', '-')}", type=kind, help=text, metavar=metavar)


class GroupedCommand(click.Command):
    """Its help lists the flags under headings. One that no group names goes under the last."""

    groups: Mapping[str, str]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = {
            each.opts[-1].lstrip("-"): each.get_help_record(ctx) for each in self.get_params(ctx)
        }
        for place, (title, names) in enumerate(self.groups.items(), 1):
            chosen = names.split() if place < len(self.groups) else list(records)
            with formatter.section(title):
                formatter.write_dl(list(filter(None, map(records.pop, chosen))))


def output_flag(text: str) -> Decorator:
    return click.option("-o", "--output", required=True, type=PATH, help=text)


def quantity_flag(purpose: str, left_out: str, default: str | None = "potential") -> Decorator:
    """`left_out` is the default in words, since it may depend on the input."""
    choices = click.Choice(list(QUANTITIES))
    names = ", ".join(f"{name} ({quantity.unit})" for name, quantity in QUANTITIES.items())
    text = f"{purpose}: one of {names}.  [default: {left_out}]"
    return click.option("--quantity", type=choices, default=default, metavar="NAME", help=text)


epoch_flag = click.option(
    "--epoch",
    metavar="DATE",
    help="When to evaluate time-variable coefficients: 2008-05-16, 20080516 or 2008.37.  "
    "[default: their reference epoch]",
)
restore_flag = click.option(
    "--restore", is_flag=True, help="Add back the reference field that the model's fit subtracted."
)
threads_flag = click.option(
    "--threads",
    type=click.IntRange(1),
    help="The number of threads.  [default: OMP_NUM_THREADS or all usable cores]",
)

progress_flag = click.option(
    "--progress/--no-progress",
    default=None,
    help="Whether to show a progress bar on stderr.  [default: on a terminal]",
)
memory_flag = _keyword(
    "memory_limit", float, "The most memory that a fit may take, in bytes.  [default: what is free]"
)
deviation_flag = click.option(
    "--standard-deviation",
    is_flag=True,
    default=None,
    help="Give the error bars of a model from collocation, in the unit of the quantity.",
)

split_flags = together(
    click.option(
        "--regional",
        type=float,
        metavar="DEPTH",
        help="Give only a model's regional field: that of sources below this depth in metres, "
        "which is the gravity at twice that height.",
    ),
    click.option(
        "--residual", type=float, metavar="DEPTH", help="Give all but that regional field."
    ),
)

grid_flags = together(
    click.option(
        "--spacing",
        type=float,
        default=1.0,
        help="The distance between the grid's nodes, in degrees or the unit of --crs.  "
        "[default: 1, or to suit a survey]",
    ),
    click.option(
        "--region",
        type=_region,
        metavar="W/E/S/N",
        help="The west, east, south and north bounds of the grid or map, in degrees or the unit "
        "of --crs.  [default: the globe, or a survey's]",
    ),
    click.option(
        "--ellipsoid", is_flag=True, help="Put the grid on the body's ellipsoid, as a geoid needs."
    ),
    click.option(
        "--surface",
        type=PATH,
        help="Put the grid on these heights above the ellipsoid, from a raster or netCDF file.  "
        "[default for a survey: its smoothed ground]",
    ),
)

crs_flag = click.option(
    "--crs",
    help="The coordinate reference system of points, outlines, grids and maps: one that PROJ "
    "knows, like EPSG:32719, or local:LON,LAT for metres around a rough place.  [default: that "
    "of the file or the model]",
)
basins_flags = together(
    click.option(
        "--basins",
        "basin_file",
        type=PATH,
        multiple=True,
        callback=_at_most_once,
        help="A file of many outlines, such as a shapefile or a mask, for a result of each.",
    ),
    click.option("--basin-name", metavar="FIELD", help="The field that names those of --basins."),
)
geoid_flag = click.option(
    "--geoid",
    type=PATH,
    help="The geoid, as a grid or coefficient file. Heights then count from sea level, unless "
    "their file says otherwise.",
)
bouguer_flag = click.option(
    "--bouguer",
    type=float,
    metavar="DENSITY",
    help="Take the pull of a slab from sea level up to each station off gravity. Its density "
    "is in kg/m^3: 2670 is usual.",
)


def columns_flag(for_each_file: bool = False) -> Decorator:
    text = "A point file's columns, by name or by number from 1: value=T,height=3[km]."
    text += " time=none reads no times, and line=none no lines."
    text += " Once, or once for each file." if for_each_file else ""
    return click.option(
        "--columns", type=_columns, multiple=for_each_file, metavar="ROLE=NAME,...", help=text
    )


def height_flag(
    text: str = "The height in metres of points that have no radius or height.",
) -> Decorator:
    return click.option("--height", type=float, help=text)


layout_flags = together(
    click.option(
        "--heights-above",
        type=_number_or_word,
        metavar="SURFACE",
        help="What the points' heights count from: ellipsoid (with geodetic latitudes), sphere, or "
        "the radius of a sphere in metres.  [default: ellipsoid]",
    ),
    crs_flag,
    click.option(
        "--north",
        type=click.Choice(["true", "grid"]),
        help="The north of tensor components and deflections on a map's coordinates: those that "
        "are read, or that predict writes.",
    ),
    click.option(
        "--decimal",
        type=click.Choice([".", ","]),
        help="The decimal mark, where a point file leaves it open.",
    ),
    click.option(
        "--select",
        type=_pairs,
        metavar="AXIS=LABEL,...",
        help="Read one field of several in a point file: time=2008-05, time=#3 or sheet=May.",
    ),
    click.option(
        "--missing-value",
        type=float,
        help="A number that stands for a gap in a point file, such as -9999. Its rows are left "
        "out.",
    ),
    click.option(
        "--body",
        metavar="NAME",
        help="The body that the points lie on or above: earth, moon, mars and so on.  [default: "
        "that of the field or the point file, or else earth]",
    ),
    geoid_flag,
)
reading_flags = together(columns_flag(), height_flag(), layout_flags)

reference_flags = together(
    _keyword(
        "reference",
        PATH,
        "A coefficient file to subtract from the data. The model keeps it, for --restore.",
    ),
    click.option(
        "--reference-degree",
        type=int,
        help="Subtract --reference only up to this degree.  [default: all of it]",
    ),
    epoch_flag,
)

fit_flags = together(
    _keyword(
        "method",
        str,
        "How to fit: auto, collocation, sliding, lrfmp, lrofmp, rfmp, rofmp or tikhonov. auto "
        "takes collocation, or sliding for a few sources or any flag from --regularization "
        "to --iterative.",
        "NAME",
    ),
    _keyword(
        "regularization",
        _number_or_word,
        "Lambda, the weight of the penalty, in the unit of the squared misfit over "
        "(m^2/s^2)^2; or auto, to choose it from the data.",
        "LAMBDA",
    ),
    _keyword(
        "schedule",
        str,
        "How lambda changes: constant, or decreasing for lambda / N at step N.",
        "NAME",
    ),
    _keyword(
        "noise_level",
        float,
        "Stop at this relative data error, such as 0.05 for 5 %. 0 runs to --max-iterations.  "
        "[default: an automatic stop]",
    ),
    _keyword(
        "max_iterations",
        int,
        "The most atoms to add; for tikhonov, the most conjugate-gradient iterations.",
    ),
    _keyword(
        "restart", int, "The steps after which rofmp and lrofmp start a new orthogonal basis."
    ),
    _keyword(
        "families",
        lambda text: text.split(","),
        "The families of atoms that may be learnt, parted by commas.  [default: "
        "harmonic,slepian,kernel,wavelet]",
        "LIST",
    ),
    _keyword(
        "max_degree",
        int,
        "The highest degree of a harmonic in the model, at most 720.  [default: 100, or for "
        "tikhonov what lambda lets through]",
    ),
    _keyword(
        "slepian_band_limit", int, "The highest degree of learnt Slepian functions, at most 20."
    ),
    _keyword(
        "search",
        str,
        "How atoms are searched for: scan, or direct, which is Schneider and Michel's much "
        "slower way.",
        "NAME",
    ),
    _keyword(
        "direct_evaluations",
        int,
        "The most evaluations of the objective in each optimisation of --search direct.",
    ),
    _keyword("direct_seconds", float, "The most seconds for each optimisation of --search direct."),
    _keyword(
        "direct_tolerance",
        float,
        "The change of the objective or of an atom's parameters below which an optimisation "
        "of --search direct ends.",
    ),
    _keyword(
        "dictionary",
        str,
        "The atoms that rfmp and rofmp choose from, or that a learning method starts with: a "
        "dictionary or model file, or the preset starting or manual.",
        "FILE",
    ),
    click.option(
        "--iterative", is_flag=True, help="Offer only the dictionary's first N atoms at step N."
    ),
    _keyword(
        "reference_radius",
        float,
        "The radius of the model's sphere, in metres. If it is given, no station may lie "
        "below it.  [default: the body's]",
    ),
    _keyword(
        "gm",
        float,
        "The body's mass times the gravitational constant, in m^3/s^2.  [default: that of the "
        "known body]",
    ),
    reference_flags,
    _keyword("initial", PATH, "A model file to go on from. It brings its own reference field."),
    _keyword(
        "threads",
        int,
        "The number of threads for each fit.  [default: OMP_NUM_THREADS or all usable cores; "
        "in a series, 1]",
    ),
    memory_flag,
)
