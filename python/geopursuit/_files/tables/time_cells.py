"""Times in text: numbers, or dates as ISO 8601 spells them."""

import re
from typing import Any, TypeAlias

import numpy as np

from ..._support.arrays import Array
from ..._support.times import as_seconds
from ..labels.columns import TimeColumn
from ..text import excerpt, parse_number
from .cells import is_gap, is_number

_Series: TypeAlias = Any

_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?Z?")
# What other programs write, and what pandas takes for it.
_SPELLINGS = {r" ?(UTC|GMT)$": "", r"(?<=:\d\d),": ".", "_": " ", r" 00:00:00 (?=\d)": " "}


def _dates(cells: _Series) -> Array:
    import pandas

    # pandas would take these two words for the present.
    cells = cells.mask(cells.isin(["now", "today"]))
    moments = pandas.to_datetime(cells, format="ISO8601", utc=True, errors="coerce", cache=False)
    return as_seconds(moments.dt.tz_localize(None).to_numpy("datetime64[us]"))


class TimeCells:
    """Converts one column, piece by piece. Its first entry tells what kind all are."""

    def __init__(self) -> None:
        self._first = ""
        self._unread: tuple[int, str] | None = None

    @property
    def are_dates(self) -> bool:
        return bool(self._first) and not is_number(self._first)

    def column(self, name: str, unit: str, values: Array) -> TimeColumn:
        return TimeColumn(
            name,
            "s" if self.are_dates else unit,
            values,
            first_unread=self._unread,
            holds_dates=self.are_dates,
        )

    def read(self, cells: _Series, days: _Series, first_row: int, decimal: str | None) -> Array:
        """With NaN for what cannot be read. `days` are a column of dates, or None."""
        filled = (str(cell).strip() for cell in cells if not is_gap(str(cell)))
        self._first = self._first or next(filled, "")
        if self.are_dates:
            if days is not None and _CLOCK.fullmatch(self._first):
                cells = days.astype(str).str.strip() + " " + cells.astype(str).str.strip()
            if np.isnan(values := _dates(cells)).any():
                values = _dates(
                    cells.astype(str).str.strip().str.upper().replace(_SPELLINGS, regex=True)
                )
            kind = "a number or a date" if np.isnan(values).all() else "a date"
            cause = f"not {kind} like 2021-07-17T08:30:00"
            if days is None and _CLOCK.fullmatch(self._first):
                cause = "a time of day without a column 'date'"
        elif cells.dtype.kind in "if":
            return np.asarray(cells, np.float64)
        else:
            texts = (str(cell).replace(",", "," if decimal == "." else ".") for cell in cells)
            values = np.array(list(map(parse_number, texts)), np.float64)
            cause = "not a number without thousands separators"
        for row in () if self._unread else np.flatnonzero(np.isnan(values)).tolist():
            if not is_gap(cell := str(cells.iloc[row])):
                self._unread = first_row + row, f"is {excerpt(cell)}, {cause}"
                break
        return values
