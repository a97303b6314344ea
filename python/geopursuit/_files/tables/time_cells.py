"""Times in text: numbers, or dates as ISO 8601 spells them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Array
from ..._support.times import seconds_of
from ..text import excerpt, parse_number
from .cells import is_gap

_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?Z?")
_FULL = re.compile(r"(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d)(?:[.,](\d{1,6})\d*)?Z?")
# As spreadsheets save a date: with slashes, and without leading zeros.
_LOOSE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[ T_]+(\d\d?)(:.*))?")


def _number(cell: str) -> float | None:
    return parse_number(cell.replace(",", "."))


def _date(cell: str) -> float | None:
    cell = re.sub(r" ?(UTC|GMT)$| (?=[+-]\d\d:?\d\d$)", "", cell.strip().upper())
    if loose := _LOOSE.fullmatch(cell):
        year, month, day, hour, rest = loose.groups()
        cell = f"{year}-{month:0>2}-{day:0>2}" + (f"T{hour:0>2}{rest}" if hour else "")
    try:
        return seconds_of(datetime.fromisoformat(cell))
    except ValueError:
        return None


def _dates_of_one_form(cells: Sequence[str]) -> Array:
    """From the digits. NumPy's own cast is slower, and that from bytes crashes on a bad date."""
    if not (form := _FULL.fullmatch(cells[0])):
        raise ValueError("the first is not a full date")
    text = ("\n".join(cells) + "\n").encode("ascii")
    codes = np.frombuffer(text, np.uint8).reshape(len(cells), len(cells[0]) + 1)
    is_digit = (codes >= ord("0")) & (codes <= ord("9"))
    if not ((codes == codes[0]) | (is_digit & is_digit[0])).all():
        raise ValueError("they differ in form")

    def field(group: int) -> NDArray[np.int64]:
        number = np.zeros(len(cells), np.int64)
        for place in range(*form.span(group)):
            number = 10 * number + (codes[:, place] - ord("0"))
        return number

    year, month, day, hour, minute, second, fraction = map(field, range(1, 8))
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    is_date = (year > 0) & (month > 0) & (month < 13) & (days.astype(months.dtype) == months)
    if not (is_date & (hour < 24) & (minute < 60) & (second < 60)).all():
        raise ValueError("there is no such date")
    whole = 86400 * days.astype(np.int64) + 3600 * hour + 60 * minute + second
    microseconds: NDArray[np.int64] = 10**6 * whole + fraction * 10 ** (6 - len(form[7] or ""))
    return microseconds / 1e6


class TimeCells:
    """Converts one column, block by block. Its first entry tells what kind all are."""

    def __init__(self) -> None:
        self._parse: Callable[[str], float | None] | None = None
        self._needs_date = False
        self.has_commas = False
        self.fault = ""  # Why none of it can be read.
        self.first_unread: tuple[int, str] | None = None  # A row, and what is wrong with it.

    @property
    def are_numbers(self) -> bool:
        return self._parse is _number

    @property
    def are_dates(self) -> bool:
        return self._parse is _date

    def read(self, cells: Sequence[str], days: Sequence[str] | None, first_row: int) -> Array:
        """With NaN for what cannot be read. `days` are the cells of a column of dates."""
        if self._parse is None and not self.fault:
            self._settle_kind(cells, days is not None)
        if self._parse is None:
            return np.full(len(cells), np.nan)
        if self._needs_date and days is not None:
            pairs = zip(days, cells, strict=True)
            cells = [f"{day.strip().removesuffix(' 00:00:00')} {at.strip()}" for day, at in pairs]
        if self.are_dates:
            with suppress(ValueError):
                return _dates_of_one_form(cells)
            with suppress(ValueError):
                moments = map(datetime.fromisoformat, map(str.strip, cells))
                return np.fromiter(map(seconds_of, moments), np.float64, len(cells))
        else:
            self.has_commas = self.has_commas or "," in "".join(cells)
        values = np.array(list(map(self._parse, cells)), dtype=np.float64)
        unread = (
            row for row in np.flatnonzero(np.isnan(values)).tolist() if not is_gap(cells[row])
        )
        if not self.first_unread and (row := next(unread, None)) is not None:
            kind = "a date as in ISO 8601" if self.are_dates else "a number"
            self.first_unread = first_row + row, f"is {excerpt(cells[row])}, not {kind}"
        return values

    def _settle_kind(self, cells: Sequence[str], has_days: bool) -> None:
        first = next((cell.strip() for cell in cells if not is_gap(cell)), None)
        if first is None:
            return
        self._needs_date = bool(_CLOCK.fullmatch(first))
        if self._needs_date and not has_days:
            self.fault = f"is {excerpt(first)}, a time of day without a column 'date'"
        elif _number(first) is not None:
            self._parse = _number
        elif self._needs_date or _date(first) is not None:
            self._parse = _date
        else:
            self.fault = f"is {excerpt(first)}, not a number or a date like 2021-07-17T08:30:00"
