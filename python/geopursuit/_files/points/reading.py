"""From a point file of any format to positions and observations."""

import os
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ..._body import EARTH, Body, BodyLike
from ..._geodesy.quantities import OBSERVABLE, QUANTITIES
from ..._observations import Observations
from ..._support.arrays import Array, Coordinates
from ..._support.warning import warn_caller
from ..coefficients.icgem import end_of_header
from ..coefficients.reading import holds_coefficients
from ..grids.datasets import read_dataset
from ..grids.gdf import read_gdf
from ..grids.netcdf import NETCDF_MARKS, read_netcdf
from ..labels.columns import CARTESIAN, ColumnChoice, PointTable, check_choice, chosen_unit
from ..labels.frame import settle_body
from ..labels.meaning import settle_quantity
from ..selection import Selection
from ..tables.delimited import check_no_sheet, read_table, table_lines
from ..tables.runs import SMALLEST_TEXT, is_long_plain_file, lines_and_runs
from ..tables.workbook import is_workbook
from ..text import HeldFile, InputFile, PathLike, hold
from .geoid import GeoidLike
from .levels import Levels
from .positions import (
    cartesian_positions,
    check_plausible,
    geographic_positions,
    has_second,
    is_in_orbit,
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
) -> Observations:
    """Read delimited text, xlsx, netCDF, ICGEM's grids and points, or an xarray object.

    Columns go by name: lon, lat, radius or height, or else x, y and z; value, sigma and time; and
    lon2 and so on for a second satellite. Rows with a missing entry are left out, with a warning.
    Observed gravity has normal gravity taken off, with a warning that says so.

    Parameters
    ----------
    path : str, path or xarray object
        The file, plain or packed. Its content tells its format.
    quantity : str, optional
        By default what the file says, or else the potential.
    columns : dict, optional
        For other names, or no header: ``{"value": "T", "longitude": 2}``. Numbers count from 1.
        A unit may follow, as in ``"3 [km]"``. ``{"time": None}`` reads no times.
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
) -> tuple[Observations, Origins]:
    check_density(bouguer)
    if quantity is not None and quantity not in OBSERVABLE:
        raise ValueError(f"quantity is {quantity!r}, but must be one of {', '.join(OBSERVABLE)}")
    rows = _read_rows(path, columns or {}, decimal, select or {}, True, quantity)
    value = rows.require("value")
    meaning = settle_quantity(rows.file, value, quantity, has_second(rows))
    if sigma is not None:
        rows.columns.pop("sigma", None)
    body = settle_body(rows.file, rows.table.frame, body)
    height = settle_height(rows, height, columns or {})
    rows.drop_missing(missing_value)
    unit = QUANTITIES[meaning.quantity].unit
    rows.converted("value", unit, np.isfinite, "finite")
    deviations: Array | float | None = sigma
    if spread := rows.columns.get("sigma"):
        spread.unit = spread.unit or value.unit
        deviations = rows.converted("sigma", unit, lambda values: values > 0, "positive")
    is_difference = meaning.quantity == "potential_difference"
    levels = Levels(rows, body or EARTH, geoid)
    first, second = _positions(
        rows, is_difference, body, columns or {}, height, heights_above, levels
    )
    values, quantity = disturbing_values(rows, meaning, first, levels, body or EARTH)
    if bouguer is not None:
        values = values - bouguer_slab(rows, quantity, first, levels, body or EARTH, bouguer)
    levels.report_idle_geoid()
    tide_system = rows.table.frame.tide_system
    times = settle_times(rows, columns or {}, missing_value)
    # Only the noise of satellites is modelled in time.
    if times.is_loss and is_in_orbit(first, body or EARTH):
        advice = "The rows get no times; time=none in the option 'columns' confirms that"
        warn_caller(f"{times.unused}. {advice}")
    for array in (*first, *(second or ()), values, deviations, times.seconds):
        if isinstance(array, np.ndarray):
            array.flags.writeable = False  # So that it need not be copied.
    try:
        data = Observations(
            first,
            values,
            deviations,
            quantity,
            second=second,
            body=body,
            tide_system=tide_system,
            time=times.seconds,
        )
    except ValueError as error:
        raise rows.file.error(str(error)) from None
    return data, rows.origins(data.coordinates)._replace(unused_time=times.unused)


def read_positions(
    path: Source,
    *,
    columns: ColumnChoice | None = None,
    height: float | None = None,
    heights_above: str | float = "ellipsoid",
    decimal: str | None = None,
    missing_value: float | None = None,
    body: BodyLike | None = None,
    select: Selection | None = None,
    geoid: "GeoidLike | None" = None,
) -> Positions:
    """The first positions of a point file, and the second and the times if it has any."""
    rows = _read_rows(path, columns or {}, decimal, select or {}, False, None)
    body = settle_body(rows.file, rows.table.frame, body)
    height = settle_height(rows, height, columns or {})
    rows.drop_missing(missing_value)
    levels = Levels(rows, body or EARTH, geoid)
    both = _positions(rows, has_second(rows), body, columns or {}, height, heights_above, levels)
    levels.report_idle_geoid()
    return Positions(*both, settle_times(rows, columns or {}, missing_value))


def _positions(
    rows: PointRows,
    with_second: bool,
    body: Body | None,
    choice: ColumnChoice,
    height: float | None,
    above: str | float,
    levels: Levels,
) -> tuple[Coordinates, Coordinates | None]:
    def read(suffix: str) -> Coordinates:
        if "x" in rows.columns:
            return cartesian_positions(rows, suffix, body or EARTH, is_chosen="x" in choice)
        return geographic_positions(rows, suffix, body or EARTH, height, above, levels)

    first = read("")
    check_plausible(rows.file, first, body)
    return first, read("2") if with_second else None


def _read_rows(
    source: Source,
    choice: ColumnChoice,
    decimal: str | None,
    select: Selection,
    with_values: bool,
    quantity: str | None,
) -> PointRows:
    check_choice(choice)
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal is {decimal!r}, but must be '.' or ','")
    if isinstance(source, str | os.PathLike):
        file = InputFile(source if is_long_plain_file(source) else hold(source))
        try:
            table = _read_file(file, choice, decimal, select, with_values, quantity)
            # Only the name is kept, so that the content is freed.
            rows = PointRows(InputFile(os.fspath(source)), table)
        except ValueError:
            if choice or not holds_coefficients(file.path):
                raise
            raise file.error("it holds coefficients, not points") from None
    else:
        import xarray

        if not isinstance(source, xarray.Dataset | xarray.DataArray):
            kind = type(source).__name__
            raise TypeError(f"path is a {kind}, but must be a path or an xarray object")
        file = InputFile(f"the {type(source).__name__}")
        rows = PointRows(file, read_dataset(file, source, choice, select, with_values, quantity))
    for role, column in rows.columns.items():
        column.unit = chosen_unit(choice, role) or column.unit
    # A header may give a unit only to the first of the columns that are alike.
    for role, column in rows.columns.items():
        first = rows.columns.get("x" if role[0] in CARTESIAN else role.removesuffix("2"))
        column.unit = column.unit or (first.unit if first else "")
    return rows


def _read_file(
    file: InputFile,
    choice: ColumnChoice,
    decimal: str | None,
    select: Selection,
    with_values: bool,
    quantity: str | None,
) -> PointTable:
    content = file.path.content if isinstance(file.path, HeldFile) else None
    if content and content.startswith(NETCDF_MARKS):
        return read_netcdf(file, content, choice, select, with_values, quantity)
    if others := sorted(select.keys() - {"sheet"}):
        raise file.error(f"it is a table, so the option 'select' has no {others[0]!r} to choose")
    sheet = select.get("sheet")
    if content is None or (len(content) >= SMALLEST_TEXT and not is_workbook(content)):
        check_no_sheet(file, sheet)
        lines, runs = lines_and_runs(file)
    else:
        lines, runs = table_lines(file, content, sheet), []
    if (end := end_of_header(lines)) is not None:
        return read_gdf(file, lines, end, choice, with_values, quantity, runs)
    return read_table(
        file,
        lines,
        choice,
        decimal=decimal,
        with_values=with_values,
        quantity=quantity,
        allow_error_cells=False,
        runs=runs,
    )
