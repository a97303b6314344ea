"""From a time column to seconds, or to the reason why it gives none."""

from typing import NamedTuple

import numpy as np

from ..._support.arrays import Array
from ..labels.columns import ColumnChoice, TimeColumn
from ..labels.time_columns import DAY, may_start_anew, seconds_in
from .rows import PointRows, marked_as_missing

_LATEST = 1e11  # Seconds: 3000 years. Unix time in milliseconds is beyond it.
_GIVE_UNIT = "give it in the option 'columns', as in time=NAME[s]"


class RowTimes(NamedTuple):
    seconds: Array | None = None
    unused: str | None = None  # Why a column that was found gives none.
    is_per_row: bool = False  # Whether it seems to have a time for each row, unlike an epoch.


def settle_times(rows: PointRows, choice: ColumnChoice, missing_value: float | None) -> RowTimes:
    """Only a column that the caller has chosen can make the file fail."""
    column = rows.table.time
    if column is None:
        return RowTimes()
    is_chosen = "time" in choice

    def unusable(cause: str, row: int | None = None, is_per_row: bool = True) -> RowTimes:
        cause = f"the time, {repr(column.name) if column.name else 'the chosen column'}, {cause}"
        error = rows.file.error(cause) if row is None else rows.error(cause, row)
        if is_chosen:
            raise error
        return RowTimes(None, str(error), is_per_row)

    if column.fault:
        return unusable(column.fault, is_per_row=False)
    values = rows.kept(column.values)
    missing = marked_as_missing(values, missing_value) | np.isinf(values)
    if missing.any():
        row = int(missing.argmax())
        return unusable(
            _why_missing(rows, column, row), row, bool(column.first_unread) or not missing.all()
        )
    if values.min() == values.max() and not (is_chosen and len(rows) == 1):
        return unusable("is the same in all rows", is_per_row=False)
    length = seconds_in(column.unit)
    if length is None:
        cause = f"is in {column.unit!r}, no known unit" if column.unit else "states no unit"
        return unusable(f"{cause}: {_GIVE_UNIT}", is_per_row=not _are_epochs(values))
    with np.errstate(over="ignore"):
        seconds = values * length if length != 1 else values
    largest = max(-seconds.min(), seconds.max())
    if largest > 1e30 or (length == 1 and largest > _LATEST and not is_chosen):
        return unusable(f"reaches {largest:.3g} s. If it has another unit, {_GIVE_UNIT}")
    if not is_chosen and not any(
        ((part - seconds[0]) % DAY).any() for part in (seconds[:9], seconds)
    ):
        return unusable("holds dates without a time of day", is_per_row=False)
    if not is_chosen and may_start_anew(column.name, rows.table.labels):
        cause = "may count within the day, week or minute of another column"
        return unusable(f"{cause}: if it runs on, choose it with the option 'columns'")
    return RowTimes(seconds)


def _why_missing(rows: PointRows, column: TimeColumn, row: int) -> str:
    if column.first_unread and column.first_unread[0] == rows.place_in_table(row):
        return column.first_unread[1]
    return "is missing or not finite"


def _are_epochs(values: Array) -> bool:
    """A few labels that many rows share, such as years or campaigns."""
    return 10 * int(np.count_nonzero(np.diff(values))) < values.size
