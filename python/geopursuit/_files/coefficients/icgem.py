"""The ICGEM coefficient format, versions 1.0 and 2.0 (Barthelmes and Förste 2011)."""

import math
import re
from datetime import datetime

from ..._geodesy.tides import tide_keyword
from ..._model import Harmonics, with_normal_shares
from ..keywords import Keywords
from ..text import InputFile, excerpt, parse_number
from ..unpacking import bare_name
from .body_constants import check_constants
from .epochs import YEAR, epoch_in_header, epoch_in_name, parse_stamp
from .rates import warn_of_rates
from .records import CoefficientTable, records, whole_number

_PERIODIC = {"acos": math.cos, "asin": math.sin}
_VARYING = {"gfct", "trnd", "dot", *_PERIODIC}


def values_below(header: Keywords) -> str | None:
    """What ICGEM's calculation service wrote, if it was that."""
    if header.text("grid_format") or header.text("number_of_gridpoints"):
        return "an ICGEM grid of values"
    if header.text("number_of_points") or header.text("description").startswith("of columns"):
        return "ICGEM's output of values at points"
    return None


def _tide_system(header: Keywords) -> str:
    """Of one word or two, which a remark may follow."""
    words = header.text("tide_system").split()
    for count in (2, 1):
        start = " ".join(words[:count]).rstrip(",;.")
        if tide_keyword(start) in (None, "zero_tide", "tide_free", "mean_tide"):
            return start
    return " ".join(words)


def _constant(header: Keywords, key: str, power: int) -> float:
    if (value := header.number(key, power)) is None:
        raise header.file.error(f"the header lacks {key}")
    return value


def _name(file: InputFile, header: Keywords, lines: list[str]) -> str:
    name = header.text("modelname") or header.text("product_name") or bare_name(file.path)
    # ICGEM's filtered months keep their model's name, and tell of the filter only in free text.
    used = re.search(r"used filter-matrix:\W+\S*?(DDK\d)", "\n".join(lines))
    return f"{name}_{used[1]}" if used and used[1] not in name else name


class _Variation:
    """Adds the records that vary in time, as they stand at an epoch."""

    def __init__(self, file: InputFile, table: CoefficientTable, epoch: datetime | None) -> None:
        self._file = file
        self._table = table
        self._epoch = epoch
        self._origins: dict[tuple[int, int], datetime] = {}
        self._uncovered: dict[tuple[int, int], int] = {}

    def add(self, key: str, fields: list[str], line: int, piecewise: bool) -> None:
        degree, order, cosine, sine = self._table.read(fields, line)
        extra = fields[4:]
        period = 1.0
        if key in _PERIODIC:
            period = self._file.number(extra.pop() if extra else "", "the period", line)
            if period < 1e-6:
                raise self._file.error(f"the period is {period}, but must be positive", line)
        if piecewise:
            origin = self._start_of_interval(extra, line)
        elif key == "gfct":
            origin = self._date(extra, -1, line)
        elif (origin := self._origins.get((degree, order))) is None:
            raise self._file.error(f"{key} comes before the gfct of its coefficient", line)
        if origin is None:
            self._uncovered.setdefault((degree, order), line)
        elif key == "gfct":
            self._origins[degree, order] = origin
            self._table.define(
                degree, order, cosine, sine, line, fields[4:6] if len(extra) > 2 else ()
            )
        else:
            years = ((self._epoch or origin) - origin) / YEAR
            factor = _PERIODIC[key](math.tau * years / period) if key in _PERIODIC else years
            self._table.add(degree, order, factor * cosine, factor * sine)

    def check_coverage(self) -> None:
        for coefficient, line in self._uncovered.items():
            if coefficient not in self._origins:
                cause = f"no interval of this coefficient holds the epoch {self._epoch}"
                raise self._file.error(cause, line)

    def _date(self, fields: list[str], index: int, line: int) -> datetime:
        text = fields[index] if len(fields) >= -index else ""
        if (moment := parse_stamp(text)) is None:
            raise self._file.error(f"{excerpt(text)} stands where yyyymmdd belongs", line)
        return moment

    def _start_of_interval(self, fields: list[str], line: int) -> datetime | None:
        if self._epoch is None:
            raise self._file.error("the model varies in time, piecewise: give an epoch", line)
        start, end = self._date(fields, -2, line), self._date(fields, -1, line)
        return start if start <= self._epoch < end else None


def read_icgem(file: InputFile, lines: list[str], end: int, epoch: datetime | None) -> Harmonics:
    header = Keywords(file, lines[:end])
    if header.word("product_type") == "topography":
        raise file.error("it holds topography, not a gravity field")
    norm = header.word("norm").replace("ised", "ized").replace("-", "_")
    if norm not in ("", "fully", "fully_normalized", "unnormalized"):
        raise file.error(f"norm {norm!r} is unknown", header.lines["norm"])
    stated, place = header.word("max_degree"), header.lines.get("max_degree")
    highest = whole_number(file, stated, "max_degree", place) if stated else None
    table = CoefficientTable(file, highest, normalized=norm != "unnormalized")
    variation = _Variation(file, table, epoch)
    piecewise = header.word("format") == "icgem2.0"
    varies = False
    is_plain = table.define_plain(lines[end + 1 :], "gfc")
    for line, (key, *fields) in () if is_plain else records(file, lines, end + 1):
        key = key.lower()
        if key == "gfc":
            table.define(*table.read(fields, line), line, fields[4:6])
        elif key in _VARYING:
            variation.add(key, fields, line, piecewise)
            varies = True
        elif len(fields) >= 4 and None not in map(parse_number, fields[:4]):
            raise file.error(f"the key {excerpt(key)} is unknown", line)
        else:
            # The format takes any other line as a comment, but it may be a damaged record.
            file.warn(f"{excerpt(lines[line - 1])} is not a record, and is left out", line)
    variation.check_coverage()
    name = _name(file, header, lines[:end])
    field = Harmonics(
        table.finish(),
        _constant(header, "gravity_constant", 3),
        _constant(header, "radius", 1),
        tide_system=_tide_system(header),
        name=name,
        epoch=epoch if varies else epoch_in_header(header) or epoch_in_name(name),
        sigma=table.errors(),
    )
    check_constants(file, field.gm, field.radius)
    if not varies:
        warn_of_rates(file, field.cilm, name)
    if shares := header.word("normal_field_shares"):  # Our own keyword: see icgem_output.py.
        line = header.lines["normal_field_shares"]
        with_normal_shares(
            field, [file.number(each, "a share", line) for each in shares.split(",")]
        )
    return field
