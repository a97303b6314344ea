"""Sexagesimal angles, such as 33°12'10.5"S, S 33 12.175 and -33:12:10.5."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from ..labels.columns import Column, ColumnChoice, chosen_unit, split_unit
from ..text import InputFile, excerpt
from .cells import is_gap

_PART = r"(\d{1,3}(?:[.,]\d*)?)"
_ANGLE = re.compile(
    rf"([-+NSEW]?) *{_PART}(?: *[°ºd: ] *(?:{_PART}(?: *['\N{{PRIME}}\u2019m: ] *{_PART}?)?)?)?"
    r"[ '\"\N{PRIME}\N{DOUBLE PRIME}\u201ds]*([NSEW]?)"
)
_HEMISPHERES = {"longitude": "EW", "latitude": "NS"}
_LETTERS = {
    spelling: word[0] for word in ("NORTH", "SOUTH", "EAST", "WEST") for spelling in (word, word[0])
}
# After minutes that are marked with an m, an s marks seconds. After a prime it may be either.
_SECONDS = re.compile(r"m *[\d.,]+ *s$")
_SECONDS_OR_SOUTH = re.compile(r"['\N{PRIME}\u2019] *[\d.,]+ *s$")
_PACKED = re.compile(r"\b(dms|dd?d?\W?mm\W?(ss|mm)?\w*)\b")
_PARTS = (
    r"(\w*_|lat|long?)?min(utes?)?|(lat|long?)_?m",
    r"(\w*_|lat|long?)?sec(onds?)?|(lat|long?)_?s",
)
_SIDE = r"(\w*_|lat|long?)?({}\W?_?{}|hem\w*|dir\w*|ref)(_\w+)?"


def parse_angle(cell: str, role: str) -> float | None:
    """In degrees, or None. The letter of a hemisphere must be that of the role."""
    cell = cell.strip()[:50]
    if _SECONDS_OR_SOUTH.search(cell):
        return None
    if not _SECONDS.search(cell):
        cell = re.sub(r"^[nsew]|[nsew]$", lambda letter: letter[0].upper(), cell)
    if (found := _ANGLE.fullmatch(cell)) is None:
        return None
    sign = found[1] + found[5]
    parts = [float(part.replace(",", ".")) for part in found.group(2, 3, 4) if part]
    if (
        sign not in ("", "+", "-", *_HEMISPHERES.get(role.removesuffix("2"), ""))
        or any(part >= 60 for part in parts[1:])
        or not all(part.is_integer() for part in parts[:-1])
    ):
        return None
    size = sum(part / 60**place for place, part in enumerate(parts))
    return float(-size if sign in ("-", "S", "W") else size)


def check_unpacked(file: InputFile, role: str, column: Column, choice: ColumnChoice) -> None:
    """For a column of plain numbers: 33.4510 may stand for 33°45'10", and so may 334510."""
    if _PACKED.search(column.words) and not chosen_unit(choice, role):
        raise file.error(
            f"{column.label} seems to pack degrees and minutes into one number: part them, as in "
            f"33:45:10, or give {role}=NAME[deg] in the option 'columns' if they are decimal"
        )


def _companions(
    labels: list[str], roles: dict[str, int], role: str, column: Column
) -> tuple[list[int], list[int]]:
    """The columns of an angle's minutes and seconds, and those that may hold its hemisphere."""
    names = {i: split_unit(each)[0] for i, each in enumerate(labels) if i not in roles.values()}
    first = last = roles[role]
    for pattern in _PARTS:
        # Only whole degrees have minutes beside them.
        if re.fullmatch(pattern, names.get(last + 1, "")) and not (column.values % 1 > 0).any():
            last += 1
        else:
            break
    side = _SIDE.format(*_HEMISPHERES[role.removesuffix("2")].lower())
    sides = [index for index, name in names.items() if re.fullmatch(side, name)]
    # A name that does not say whose it is, such as "direction", counts only beside the angle.
    return list(range(first + 1, last + 1)), [
        index
        for index in sorted(sides, key=lambda index: index != last + 1)
        if index in (first - 1, last + 1)
        or re.match(rf"{role[:3]}|(n\W?_?s|e\W?_?w)$", names[index])
    ]


def join_angle(
    file: InputFile,
    role: str,
    column: Column,
    labels: list[str],
    roles: dict[str, int],
    rows: Callable[[], Iterator[tuple[int, list[str]]]],
) -> None:
    """Completes an angle whose minutes, seconds or hemisphere have columns of their own."""
    parts, sides = _companions(labels, roles, role, column)
    letters = _HEMISPHERES[role.removesuffix("2")]
    for row, (line, cells) in enumerate(rows() if parts or sides else ()):
        if np.isnan(angle := column.values[row]):
            continue
        text = " ".join(cells[index] for index in (roles[role], *parts))
        if parts and (angle := parse_angle(text, role)) is None:
            raise file.error(f"the {role}'s degrees, minutes and seconds are {excerpt(text)}", line)
        found = (_LETTERS.get(cells[index].upper(), "?") for index in sides)
        side = next((each for each in found if each in letters), "")
        if (side == letters[0] and angle < 0) or (side == "W" and angle > 180):
            raise file.error(f"the {role} is {excerpt(text)}, but its hemisphere is {side}", line)
        column.values[row] = -abs(angle) if side == letters[1] else angle


def check_unnamed_hemisphere(
    file: InputFile,
    role: str,
    column: Column,
    labels: list[str],
    roles: dict[str, int],
    rows: Callable[[], Iterator[tuple[int, list[str]]]],
) -> None:
    """Letters beside an angle may be its sign, or any other code. Only a header can tell."""
    letters = _HEMISPHERES[role.removesuffix("2")]
    for index in (roles[role] + 1, roles[role] - 1):
        if not 0 <= index < len(labels) or labels[index].strip() or index in roles.values():
            continue
        first_lost = None  # The line of the first angle that would lack its minus sign.
        for angle, (line, cells) in zip(column.values, rows(), strict=True):
            side = _LETTERS.get(cells[index].upper(), "?")
            if side not in letters and not is_gap(cells[index]):
                first_lost = None
                break
            if side == letters[1] and angle > 0:
                first_lost = first_lost or line
        if first_lost:
            raise file.error(
                f"column {index + 1} has no name, but seems to hold the {role}'s hemisphere: in a "
                f"header, name it {role[:3]}_{letters} if it does, and otherwise if not",
                first_lost,
            )
