"""From a point file of any format to positions and observations."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from ..._body import EARTH, Body, BodyLike
from ..._geodesy.crs import Crs, CrsLike
from ..._geodesy.quantities import OBSERVABLE, QUANTITIES, has_north
from ..._observations import Observations
from ..._support.arrays import Array, Coordinates, if_given
from ..._support.warning import warn_caller
from ..coefficients.reading import holds_coefficients
from ..companions import hold_group
from ..grids.datasets import read_dataset
from ..labels.columns import CARTESIAN, ColumnChoice, check_choice, chosen_unit
from ..labels.frame import settle_body
from ..labels.meaning import check_default, settle_quantity
from ..request import Request
from ..selection import Selection
from ..text import InputFile, PathLike
from .formats import read_point_file
from .geoid import GeoidLike
from .levels import Levels
from .map_axes import to_geodetic
from .positions import (
    cartesian_positions,
    check_plausible,
    geographic_positions,
    has_second,
    is_in_orbit,
    is_survey,
    settle_height,
)
from .reductions import bouguer_slab, check_density, disturbing_values
from .row_times import RowTimes, settle_times
from .rows import Origins, PointRows

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

Source: TypeAlias = "PathLike | Dataset | DataArray"


class Positions(NamedTuple):
    first: Coordinates
    second: Coordinates | None
    times: RowTimes
    crs: Crs | None = None
    rows: PointRows | None = None


@dataclass(frozen=True)
class Options(Request):
    """The keywords of `read_observations`."""

    sigma: float | None = None
    height: float | None = None
    heights_above: str | float = "ellipsoid"
    missing_value: float | None = None
    body: BodyLike | None = None
    geoid: "GeoidLike | None" = None
    bouguer: float | None = None
    north: str | None = None

    def __post_init__(self) -> None:
        check_density(self.bouguer)
        if self.quantity not in (None, *OBSERVABLE):
            known = ", ".join(OBSERVABLE)
            raise ValueError(f"quantity is {self.quantity!r}, but must be one of {known}")
        check_choice(self.columns, self.further_roles)
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal is {self.decimal!r}, but must be '.' or ','")


def read_observations(
    path: Source,
    quantity: str | None = None,
    *,
    columns: ColumnChoice | None = None,
    sigma: float | None = None,
    height: float | None = None,
    heights_above: str | float = "ellipsoid",
    decimal: str | None = None,
    missing_value: float | None = None,
    body: BodyLike | None = None,
    select: Selection | None = None,
    geoid: "GeoidLike | None" = None,
    bouguer: float | None = None,
    crs: CrsLike | None = None,
    north: str | None = None,
) -> Observations:
    """Read a table, a grid, a survey's or a GIS's file, or an xarray object.

    Columns go by name: lon, lat, radius or height, or else x, y and z; value, sigma, time and line;
    and lon2 and so on for a second satellite. Rows with a missing entry are left out, with a
    warning. Observed gravity has normal gravity taken off, with a warning that says so.

    Parameters
    ----------
    path : str, path or xarray object
        The file, plain or packed. Its content tells its format.
    quantity : str, optional
        By default what the file says, or else the potential.
    columns : dict, optional
        For other names, or no header: ``{"value": "T", "longitude": 2}``. Numbers count from 1.
        A unit may follow, as in ``"3 [km]"``. ``{"time": None}`` reads no times, and so
        for the line.
    sigma : float, optional
        One standard deviation for all rows, in place of the file's.
    height : float, optional
        One height in metres, for a file that has neither radii nor heights.
    heights_above : str or float
        With ``"ellipsoid"``, heights are above the file's or the body's, and their latitudes are
        geodetic. With ``"sphere"`` or a radius in metres, they are above that sphere and latitudes
        are geocentric.
    decimal : str, optional
        ``"."`` or ``","``, where the file leaves it open.
    missing_value : float, optional
        A number that stands for a gap, such as -9999.
    body : str, Model or Harmonics, optional
        Whose ellipsoid or sphere the heights are above: a name such as ``"moon"``, or a `Model` or
        `Harmonics`. By default what the file says, or else the Earth.
    select : dict, optional
        One field of several: ``{"time": "2008-05"}``, ``{"sheet": "May"}``, or by its place,
        ``{"time": "#3"}``.
    geoid : path, xarray object or Harmonics, optional
        Turns heights above sea level, and those of no stated datum, into ellipsoidal ones: a grid
        (netCDF, .gdf or xarray), a coefficient file or a `Harmonics`.
    bouguer : float, optional
        A density in kg/m³, such as 2670. The pull of a flat slab of it, from sea level up to each
        station, is taken off gravity. That is nothing at sea, and wrong for an aircraft.
    crs : str, optional
        The coordinate reference system of the columns easting and northing, or x and y: anything
        that pyproj takes, such as ``"EPSG:32719"``. A local grid in metres needs only a rough
        longitude and latitude, as in ``"local:10.5,45"``. By default what the file says.
    north : str, optional
        That of tensor components and deflections on a map: ``"true"`` or ``"grid"``.

    Returns
    -------
    Observations
        At geocentric positions, and in the unit of their quantity.

    Raises
    ------
    ValueError
        For a file that cannot be read as points. It names the line and the cause.

    Examples
    --------
    >>> with open("stations.csv", "w") as file:
    ...     print("lon,lat,height,gravity_anomaly [mGal]", file=file)
    ...     print("25.0,-26.0,1500,12.5", file=file)
    >>> gp.read_observations("stations.csv")
    <Observations: 1 value of gravity_anomaly>
    """
    return read_with_origins(**locals())[0]


def read_with_origins(
    path: Source, quantity: str | None = None, **keywords: Any
) -> tuple[Observations, Origins]:
    """As `read_observations`, with where each row stands in the file."""
    options = Options(quantity=quantity, **if_given(**keywords))
    rows = _read_rows(path, options)
    value = rows.require("value")
    meaning = settle_quantity(rows.file, value, quantity, has_second(rows))
    if options.sigma is not None:
        rows.columns.pop("sigma", None)
    is_difference = meaning.quantity == "potential_difference"
    (first, second, times, crs, _), body, levels = _place(rows, options, is_difference)
    if has_second(rows) and not is_difference:
        cause = "it has a second position, but only potentials can be fitted as differences"
        rows.file.warn(f"{cause}. So the values are taken as a {meaning.quantity} at the first")
    unit = QUANTITIES[meaning.quantity].unit
    rows.converted("value", unit, np.isfinite, "finite")
    deviations: Array | float | None = options.sigma
    if spread := rows.columns.get("sigma"):
        spread.unit = spread.unit or value.unit
        deviations = rows.converted("sigma", unit, lambda values: values > 0, "positive")
    values, quantity = disturbing_values(rows, meaning, first, levels, body or EARTH)
    if meaning.is_default and quantity == "potential":
        check_default(rows.file, value, is_survey(rows, first, body or EARTH))
    if (density := options.bouguer) is not None:
        values = values - bouguer_slab(rows, quantity, first, levels, body or EARTH, density)
    levels.report_idle_geoid()
    # Only the noise of satellites is modelled in time.
    is_orbit = is_in_orbit(first, body or EARTH)
    if times.is_per_row and is_orbit:
        advice = "The rows get no times; time=none in the option 'columns' confirms that"
        warn_caller(f"{times.unused}. {advice}")
    for array in (*first, *(second or ()), values, deviations, times.seconds):
        if isinstance(array, np.ndarray):
            array.flags.writeable = False  # So that it need not be copied.
    stated: dict[str, Any] = {"body": body, "tide_system": rows.table.frame.tide_system}
    # A single arc still has its drift, but a single line has nothing to be levelled with.
    line = rows.line_labels("line" in options.columns, fewest=1 if is_orbit else 2)
    stated |= {"line": line, "slab_density": density or 0.0}
    stated |= {"crs": crs, "north": options.north or "true"}
    if has_north(quantity) and crs and crs.is_projected and not options.north:
        rows.file.warn(
            f"the north of {value.label} is taken to be the true one, not that of {crs.label}: "
            "say which with the option 'north'"
        )
    try:
        data = Observations(
            first, values, deviations, quantity, second=second, time=times.seconds, **stated
        )
    except ValueError as error:
        raise rows.file.error(str(error)) from None
    return data, rows.origins(data.coordinates)._replace(unused_time=times.unused)


def read_positions(path: Source, **keywords: Any) -> Positions:
    """The first positions of a point file, and the second and the times if it has any."""
    options = Options(with_values=False, **if_given(**keywords))
    rows = _read_rows(path, options)
    positions, _, levels = _place(rows, options, has_second(rows))
    levels.report_idle_geoid()
    return positions


def _place(
    rows: PointRows, options: Options, with_second: bool
) -> tuple[Positions, Body | None, Levels]:
    """Leaves out the rows with gaps, and finds where and when the others are."""
    stated = settle_body(rows.file, rows.table.frame, options.body)
    body, height = stated or EARTH, settle_height(rows, options.height, options.columns)
    if height is None and not {"height", "radius", "x"} & rows.columns.keys():
        height = options.usual_height
    rows.drop_missing(options.missing_value)
    crs = to_geodetic(rows, options, body)
    levels = Levels(rows, body, options.geoid)

    def read(suffix: str) -> Coordinates:
        if "x" in rows.columns:
            return cartesian_positions(rows, suffix, body, is_chosen="x" in options.columns)
        return geographic_positions(rows, suffix, body, height, options.heights_above, levels)

    first = read("")
    check_plausible(rows.file, first, stated)
    times = settle_times(rows, options.columns, options.missing_value)
    return Positions(first, read("2") if with_second else None, times, crs, rows), stated, levels


def _read_rows(source: Source, request: Request) -> PointRows:
    choice = request.columns
    if isinstance(source, str | os.PathLike):
        # Only the name is kept, so that the content is freed.
        file, held = InputFile(os.fspath(source)), hold_group(source)
        try:
            rows = PointRows(file, read_point_file(file, held, request))
        except ValueError:
            if choice or not holds_coefficients(held):
                raise
            raise file.error("it holds coefficients, not points") from None
    else:
        import xarray

        if not isinstance(source, xarray.Dataset | xarray.DataArray):
            kind = type(source).__name__
            raise TypeError(f"path is a {kind}, but must be a path or an xarray object")
        file = InputFile(f"the {type(source).__name__}")
        rows = PointRows(file, read_dataset(file, source, request))
    for role, column in rows.columns.items():
        column.unit = chosen_unit(choice, role) or column.unit
    # A header may give a unit only to the first of the columns that are alike.
    for role, column in rows.columns.items():
        first = rows.columns.get("x" if role[0] in CARTESIAN else role.removesuffix("2"))
        column.unit = column.unit or (first.unit if first else "")
    return rows
