"""Tables of a satellite's positions, and of the range to another."""

from contextlib import suppress
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from .._files.labels.columns import ColumnChoice, TimeColumn
from .._files.points.reading import read_positions
from .._files.points.row_times import RowTimes, settle_times
from .._files.points.rows import PointRows
from .._files.request import Request
from .._files.tables.delimited import read_table, table_text
from .._files.text import InputFile, PathLike, hold
from .._geodesy.cartesian import directions
from .._support.arrays import Array
from .._support.times import seconds_of
from .track import Track, differentiated, same_epochs

_VELOCITIES = "vx", "vy", "vz"
_RANGES = {"range_rate": "m/s", "range": "m"}  # The first is preferred.
_TIME_RANGE = 3e8, 4.1e9  # In seconds since 1970: from 1980 to 2100.


def _origin(file: InputFile, time: TimeColumn) -> float:
    """GPS, GRACE and Unix each count from another day, and the tides need the right one."""
    if time.holds_dates:
        return 0
    with suppress(ValueError):
        return seconds_of(datetime.fromisoformat(time.unit.partition(" since ")[2].strip()))
    file.warn(
        "its times are taken to count from 1970. The tides need their date: give dates, or state "
        "the origin, as in 'time [s since 2000-01-01T12:00]'"
    )
    return 0


def _seconds(rows: PointRows, times: RowTimes) -> Array:
    if times.seconds is None or rows.table.time is None:
        raise ValueError(times.unused) if times.unused else rows.file.error("it has no times")
    seconds = _origin(rows.file, rows.table.time) + times.seconds
    if (odd := (seconds < _TIME_RANGE[0]) | (seconds > _TIME_RANGE[1])).any():
        raise rows.error("the time is not from 1980 to 2100", int(odd.argmax()))
    if (odd := np.diff(seconds) <= 0).any():
        raise rows.error("the time is not after the one before", int(odd.argmax()) + 1)
    return seconds


def read_track(file: InputFile, held: PathLike, columns: ColumnChoice | None) -> Track:
    (longitude, latitude, radius), second, times, _, rows = read_positions(
        held, columns=columns, further_roles=_VELOCITIES
    )
    assert rows is not None
    if second is not None:
        raise file.error("it has a second satellite: give each a file of its own")
    positions = radius[:, None] * directions(longitude, latitude)
    velocities = None
    if rows.columns.keys() & {*_VELOCITIES}:
        for axis in _VELOCITIES:
            rows.require(axis).unit = rows.require(axis).unit or rows.require("vx").unit
        parts = [rows.converted(axis, "m/s", np.isfinite, "finite") for axis in _VELOCITIES]
        velocities = np.column_stack(parts)
    seconds = _seconds(rows, times)
    return Track(seconds, positions, velocities, np.zeros(seconds.size, np.intp))


def range_rates_at(path: PathLike, epochs: Array) -> tuple[NDArray[np.intp], Array]:
    """The places of those epochs at which the file gives a rate, and the rates."""
    file, request = InputFile(path), Request(with_values=False, further_roles=tuple(_RANGES))
    table = read_table(file, table_text(file, hold(path).content), request, has_positions=False)
    if table.error_cell:
        raise file.error(*table.error_cell)
    role = next(role for role in _RANGES if role in table.columns)
    table.columns = {role: table.columns[role]}
    rows = PointRows(file, table, role)
    rows.drop_missing(None)
    seconds = _seconds(rows, settle_times(rows, {}, None))
    values = rows.converted(role, _RANGES[role], np.isfinite, "finite")
    places, own = same_epochs(epochs, seconds)
    if role == "range_rate":
        return places, values[own]
    is_known, rates = differentiated(seconds, values[:, None], own)
    return places[is_known], rates[:, 0]
