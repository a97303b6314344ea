"""GRACE's technical notes 13 and 14: low degrees from other sources, month by month."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from ..text import InputFile, PathLike, excerpt, parse_number
from .epochs import MODIFIED_JULIAN_ORIGIN, Period, parse_stamp
from .records import fields_of

_DAYS = (40_000, 90_000)  # Modified Julian: 1968 to 2105.
_LONGEST_PERIOD = timedelta(days=100)
# The Earth's values. Neither they nor degree 1 stray by half the margin; another tide system does.
_C20, _C30, _MARGIN = -4.841695e-4, 9.572e-7, 3e-9
_LARGEST_DEGREE_ONE = 1e-8
# A calendar month shares this much with the oddest of GRACE's periods that stands for it.
_LEAST_OVERLAP = 0.4


@dataclass(frozen=True)
class TechnicalNote:
    name: str
    rows: Mapping[Period, tuple[float, ...]]
    centre: str | None = None
    release: int | None = None

    def period_for(self, month: Period) -> Period | None:
        """The note's period that is most like a month's, if they share enough days."""

        def shared(period: Period) -> timedelta:
            return min(period[1], month[1]) - max(period[0], month[0])

        def likeness(period: Period) -> float:
            return shared(period) / (max(period[1], month[1]) - min(period[0], month[0]))

        best = max(self.rows, key=likeness)
        shorter = min(best[1] - best[0], month[1] - month[0])
        return best if shared(best) >= _LEAST_OVERLAP * shorter else None


def read_degree_one(path: PathLike) -> TechnicalNote:
    """TN-13. Its rows are C10, C11 and S11."""
    file = InputFile(path)
    lines = file.read_lines()
    orders: dict[Period, dict[int, tuple[float, float]]] = {}
    first_lines: dict[Period, int] = {}
    for line, fields in enumerate(map(fields_of, lines), 1):
        is_record = fields[:1] == ["GRCOF2"]
        if not fields or not (is_record or orders):
            continue
        if not is_record or len(fields) < 9:
            raise file.error(f"{excerpt(lines[line - 1])} is no whole record of TN-13", line)
        degree, order = map(parse_number, fields[1:3])
        if degree != 1 or order not in (0, 1):
            raise file.error("this is not of degree 1, so the file is no TN-13", line)
        period = _period(file, parse_stamp(fields[7]), parse_stamp(fields[8]), line)
        cosine, sine = (
            _near(file, text, "a coefficient", 0, _LARGEST_DEGREE_ONE, line) for text in fields[3:5]
        )
        if orders.setdefault(period, {}).setdefault(int(order), (cosine, sine)) != (cosine, sine):
            raise file.error(f"the month from {period[0].date()} is given twice", line)
        first_lines.setdefault(period, line)
    if not orders:
        raise file.error("it has no GRCOF2 records of degree 1, so it is no TN-13")
    for period, given in orders.items():
        if len(given) < 2:
            cause = f"the month from {period[0].date()} lacks one of the orders 0 and 1"
            raise file.error(cause, first_lines[period])
    name = Path(path).name
    # The header names the author's institute, but not the centre whose months went in.
    centre = re.search(r"(?<![A-Z])(CSR|JPL|GFZ)(?![A-Z])", name.upper())
    release = re.search(r"\bRL(\d\d)", "\n".join(lines[:20]))
    rows = {period: (given[0][0], *given[1]) for period, given in orders.items()}
    return TechnicalNote(
        name, rows, centre[1] if centre else None, int(release[1]) if release else None
    )


def read_low_degrees(path: PathLike) -> TechnicalNote:
    """TN-14. Its rows are C20, zero-tide, and C30, which is NaN before 2012."""
    file = InputFile(path)
    lines = file.read_lines()
    rows: dict[Period, tuple[float, ...]] = {}
    for line, fields in enumerate(map(fields_of, lines), 1):
        start = _julian_day(fields[0]) if len(fields) > 2 else None
        if not fields or not (start or rows):
            continue
        if len(fields) != 10:
            cause = f"{excerpt(lines[line - 1])} lacks the ten columns of TN-14"
            raise file.error(cause if rows else f"{cause}. TN-07 and TN-11 are not read", line)
        period = _period(file, start, _julian_day(fields[8]), line)
        c20 = _near(file, fields[2], "C20, zero-tide,", _C20, _MARGIN, line)
        is_absent = fields[5].lower() in ("nan", "")
        c30 = math.nan if is_absent else _near(file, fields[5], "C30", _C30, _MARGIN, line)
        if period in rows and rows[period][0] != c20:
            raise file.error(f"the month from {period[0].date()} is given twice", line)
        rows[period] = (c20, c30)
    if not rows:
        raise file.error("no row begins with a modified Julian day, so it is no TN-14")
    return TechnicalNote(Path(path).name, rows)


def _julian_day(text: str) -> datetime | None:
    day = parse_number(text)
    if day is None or not _DAYS[0] < day < _DAYS[1]:
        return None
    return MODIFIED_JULIAN_ORIGIN + timedelta(days=day)


def _period(file: InputFile, start: datetime | None, end: datetime | None, line: int) -> Period:
    if not (start and end and timedelta(0) < end - start < _LONGEST_PERIOD):
        raise file.error("its dates are not the start and the end of a month", line)
    return start, end


def _near(file: InputFile, text: str, name: str, usual: float, margin: float, line: int) -> float:
    value = file.number(text, name, line)
    if abs(value - usual) > margin:
        raise file.error(f"{name} is {excerpt(text)}, but must be {usual} ± {margin}", line)
    return value
