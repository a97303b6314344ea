"""GRACE and GRACE-FO Level-2 files, with the older keyword header or the YAML one."""

import re
from datetime import datetime, timedelta

from ..._geodesy.mismatches import product_in_name
from ..._model import Harmonics
from ..keywords import Keywords
from ..text import InputFile, excerpt
from ..unpacking import bare_name
from .body_constants import check_constants
from .epochs import YEAR, epoch_in_header, epoch_in_name, middle, parse_stamp
from .records import CoefficientTable, records, whole_number

_VALUES = ("GRCOF2", "GRCOEF")
_RATE = "GRDOTA"
_CENTRES = {"CSR": "UTCSR", "JPL": "JPLEM", "GFZ": "GFZOP"}

# For each entry, its pattern in the keyword header and in the YAML one. The YAML of real files is
# not always valid, so no parser is used.
_UNTIL_VALUE = r"\s*:.*\n(?:.*\n){0,4}?\s*value\s*:\s*(\S+)"
_PATTERNS = {
    "GM": (r"^[ \t]*EARTH\s+(\S+)", rf"earth_gravity_param{_UNTIL_VALUE}"),
    "radius": (r"^[ \t]*EARTH\s+\S+\s+(\S+)", rf"mean_equator_radius{_UNTIL_VALUE}"),
    "degree": (r"^[ \t]*SHM\s+(\S+)", r"^[ \t]*degree\s*:\s*(\S+)"),
}


def first_record(lines: list[str]) -> int | None:
    starts = (
        index
        for index, line in enumerate(lines[:10000])
        if line.lstrip().startswith((*_VALUES, _RATE))
    )
    return next(starts, None)


def _entry(file: InputFile, header: str, name: str) -> tuple[str, str, int]:
    for pattern in _PATTERNS[name]:
        if match := re.search(pattern, header, re.MULTILINE):
            return match[1], name, header.count("\n", 0, match.start(1)) + 1
    raise file.error(f"the header lacks the {name}")


def _tide_system(header: str) -> str | None:
    match = re.search(r"(in|ex)clusive permanent tide|tide_flag\s*:\s*(in|ex)clusive", header)
    return match and {"in": "zero_tide", "ex": "tide_free"}[match[1] or match[2]]


def _name(file: InputFile, header: str, period: tuple[datetime, datetime] | None) -> str:
    """The product's own, so that a renamed file or a pipe is still known for what it is."""
    if first := re.search(r"^FIRST +(G[A-Z]{2}-2_\S+)", header, re.MULTILINE):
        return first[1]
    name = bare_name(file.path)
    # The YAML header has only the parts of the name.
    kind = re.search(r"product_id *: *(G[A-Z]{2}-2)", header)
    title = re.search(r"title *:.{0,200}?\b(CSR|JPL|GFZ)\b.{0,40}?RL(\d\d)(?:\.(\d))?", header)
    if not (kind and title and period):
        return name
    days = f"{period[0]:%Y%j}-{max(period[0], period[1] - timedelta(minutes=1)):%Y%j}"
    mission = "GRFO" if period[0].year >= 2018 else "GRAC"
    code = re.search(r"\bid *: *(B[A-Z]\d\d)\b", header)
    release = f"{title[2]}0{title[3] or 0}"
    own = f"{kind[1]}_{days}_{mission}_{_CENTRES[title[1]]}_{code[1] if code else '----'}_{release}"
    return name if product_in_name(name) == product_in_name(own) else own


def read_grace(file: InputFile, lines: list[str], first: int, epoch: datetime | None) -> Harmonics:
    header = "\n".join(lines[:first]) + "\n"
    highest = whole_number(file, *_entry(file, header, "degree"))
    unnormalized = re.search(r"^(SHM|[ \t]*normalization).*\bun-?normali", header, re.MULTILINE)
    table = CoefficientTable(file, highest, normalized=not unnormalized)
    period: tuple[datetime, datetime] | None = None
    is_plain = table.define_plain(lines[first:], "GRCOF2")
    for line, (key, *fields) in records(file, lines, first):
        if key in _VALUES:
            if not is_plain:
                table.define(*table.read(fields, line), line, fields[4:6])
            if period is None and key == "GRCOF2" and len(fields) > 7:
                start, end = parse_stamp(fields[6]), parse_stamp(fields[7])
                period = (start, end) if start and end else None
            if is_plain and period:
                break
        elif key == _RATE:
            degree, order, cosine, sine = table.read(fields, line)
            origin = parse_stamp(fields[6]) if len(fields) > 6 else None
            if origin is None:
                raise file.error("a rate needs its epoch as yyyymmdd", line)
            years = ((epoch or origin) - origin) / YEAR
            table.add(degree, order, years * cosine, years * sine)
        elif key != "CMMNT":
            raise file.error(f"the key {excerpt(key)} is unknown", line)
    name = _name(file, header, period)
    stated = middle(*period) if period else epoch_in_header(Keywords(file, lines[:first]))
    field = Harmonics(
        table.finish(),
        file.number(*_entry(file, header, "GM")),
        file.number(*_entry(file, header, "radius")),
        tide_system=_tide_system(header),
        name=name,
        epoch=stated or epoch_in_name(name),
        sigma=table.errors(),
    )
    check_constants(file, field.gm, field.radius)
    return field
