"""From the lines of a table to its cells."""

import csv
import re
from contextlib import suppress
from itertools import compress, count

from ..text import parse_number

DELIMITERS = (";", "\t", ",", "|", None)  # None is any run of white space.
MISSING = {"", "na", "n/a", "null", "none", "-", "--", "nan"}
# In Excel's English, German, French and Spanish, and in LibreOffice's codes.
SPREADSHEET_ERROR = re.compile(
    r"#[¡¿]?(?:DIV/0!|N/[AD]\b|NV\b|(?:NAME|NOM|NOMBRE)\?|(?:NULL?|NUM|REF|VALUE|SPILL|CALC"
    r"|WERT|ZAHL|BEZUG|VALEUR|VALOR|NOMBRE)!)|Err:\d{3}|#{3,}(?=[,;\t][-+.\d])"
)
WORD = re.compile(r"\"[^\"]*\"|\S+")
_COMMENT = ("#", "%", "!", "//", '"#', ">")
_FILLER = ' \t,;|"=-+'  # A line of only these is an empty row or a rule.
_OPENING = re.compile(r'(?:^|[,;\t| ])"(?:[^"]|"")*+$')
_CLOSING = re.compile(r'(?:[^"]|"")*+"(?:[,;\t| ]|$)')
_LONGEST_CELL = 200  # Lines.


def split(line: str, delimiter: str | None, pattern: re.Pattern[str] = WORD) -> list[str]:
    if delimiter is None:
        return [word.strip('"') for word in pattern.findall(line)]
    if '"' not in line:
        return line.split(delimiter)
    with suppress(csv.Error):
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [line]


def is_content(line: str) -> bool:
    if line.lstrip().startswith(_COMMENT):
        return SPREADSHEET_ERROR.match(line.lstrip(' \t"')) is not None
    return bool(line.strip(_FILLER))


def is_number(cell: str) -> bool:
    return parse_number(cell.replace(",", ".")) is not None


def is_gap(cell: str) -> bool:
    return cell.strip().lower() in MISSING or bool(SPREADSHEET_ERROR.fullmatch(cell.strip()))


def count_numbers(cells: list[str]) -> int:
    return sum(map(is_number, cells))


def join_quoted(lines: list[str]) -> list[str]:
    """With each quoted line break undone. Empty lines fill in, so that the numbering stays."""
    filled = compress(count(), lines)
    unpaired = [index for index in filled if '"' in lines[index] and lines[index].count('"') % 2]
    joined = list(lines) if unpaired else lines
    start = None
    for index in unpaired:
        if (
            start is not None
            and index - start <= _LONGEST_CELL
            and _CLOSING.match(lines[index])
            and not _are_both_rows(lines[start], lines[index])
        ):
            whole = " ".join([joined[start], *lines[start + 1 : index + 1]])
            joined[start : index + 1] = [whole] + [""] * (index - start)
            start = None
        else:
            opens = is_content(lines[index]) and _OPENING.search(lines[index][-10000:])
            start = index if opens else None
    return joined


def _are_both_rows(first: str, second: str) -> bool:
    """Ditto marks and stray quotes must not swallow the rows between them."""
    for delimiter in DELIMITERS:
        rows = [split(line.replace('"', "'"), delimiter) for line in (first, second)]
        if len(rows[0]) == len(rows[1]) and min(map(count_numbers, rows)) >= 2:
            return True
    return False
