"""The lines with which Surfer's blanking files, and others like them, announce each ring."""

import re
from pathlib import Path

from .._files.text import InputFile, excerpt

# The number of corners, then perhaps which side to blank, and a name.
_COUNT = re.compile(r'\s*"?([1-9]\d{0,8})"?(?:[\s,;]+"?([01])"?)?(?:[\s,;]+"[^"\d][^"]*")*[\s,;]*')
_ROW = re.compile(r'[\s"]*([-+]?\.?\d|nan\b)', re.IGNORECASE)


def counts_to_marks(file: InputFile, lines: list[str]) -> list[str]:
    """With ">" in place of each count, which could otherwise pass for a corner."""
    rows = [index for index, line in enumerate(lines) if _ROW.match(line)]
    first = _COUNT.fullmatch(lines[rows[0]]) if rows else None
    if not first or lines[rows[0]].split() == lines[rows[-1]].split():
        return lines
    starts, end = [], 0
    while end < len(rows) and (count := _COUNT.fullmatch(lines[rows[end]])):
        if (count[2] is None) != (first[2] is None):
            break
        starts.append(end)
        end += 1 + int(count[1])
        while end < len(rows) and "nan" in lines[rows[end]].lower():  # Some count it, some not.
            end += 1
    is_blanking = ".bln" in Path(file.path).name.lower()
    may_be_corner = first[2] is not None and not is_blanking
    if end != len(rows):
        if may_be_corner:
            return lines
        last = rows[starts[-1]]
        cause = f"{excerpt(lines[last])} gives the number of corners, but "
        cause += "more follow" if end < len(rows) else "fewer follow: the file may be cut short"
        if first[2] is not None:
            raise file.error(cause, last + 1)
        file.warn(cause, last + 1)  # A lone number is no corner, so the rest can still be read.
    elif may_be_corner and lines[rows[1]].split() != lines[rows[int(first[1])]].split():
        file.warn(
            f"{excerpt(first[0])} is taken as a corner. If it counts the rows below, end the "
            "file's name with .bln; if not, repeat it as the last row",
            rows[0] + 1,
        )
        return lines
    counts = {rows[start] for start in starts}
    return [">" if index in counts else line for index, line in enumerate(lines)]
