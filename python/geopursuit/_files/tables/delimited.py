"""Tables of numbers in text, as people save them."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from ..labels.columns import (
    GEOGRAPHIC,
    Column,
    PointTable,
    assign_roles,
    find_line,
    matches,
    only_match,
    split_unit,
)
from ..labels.frame import frame_in_remarks
from ..labels.time_columns import find_time, time_unit
from ..labels.units import heed_remarks, is_unit
from ..request import Request
from ..text import InputFile, parse_number
from .angles import check_unnamed_hemisphere, check_unpacked, join_angle
from .cells import head_of, join_quoted
from .layout import Layout, find_header, find_layout, listed_units
from .row_reader import RowReader
from .workbook import is_workbook, workbook_lines

_GAP_REMARK = re.compile(
    r"(?im)^[#%!/ ]*(?:(?:missing|_?fill|gap)[ _]?values?|no[ _]?data(?:[ _]value)?)[ :=]+(\S+) *$"
)
_CRS_REMARK = re.compile(
    r"(?i)[#%!/ ]+(?:(?:crs|srs) *[:=] *|(?=EPSG:\d+ *$))(\w+:\d+[+\d]* *$|\+proj=.*)"
)
_ZONE_NAME = re.compile(r"((utm|mga|amg)_?)?zone(_?(no|nr|number|utm))?")
_ZONE = re.compile(r"(0?[1-9]|[1-5]\d|60)(?:\.0*)? ?[A-Za-z]?")


def table_text(file: InputFile, content: bytes, sheet: object = None) -> bytes:
    """Of a text or a workbook, as `InputFile.plain_text` gives it."""
    if is_workbook(content):
        return "\n".join(workbook_lines(file, content, sheet)).encode()
    if sheet is not None:
        raise file.error("it is no workbook, so the option 'select' has no sheet to choose")
    return file.plain_text(content)


def read_table(
    file: InputFile, text: bytes, request: Request, has_positions: bool = True
) -> PointTable:
    """The columns by role. The result's `segments` tells where ">" and rows of NaN break them."""
    text = join_quoted(text)
    head = head_of(text)
    stated = next((found[1].strip() for found in map(_CRS_REMARK.match, head[:200]) if found), None)
    request = request.under(stated)
    layout = (
        find_layout(file, head, request.columns, request.has_crs)
        if has_positions
        else find_header(file, head, request.further_roles)
    )
    layout.units = layout.units or listed_units(head, layout)
    remarks = (line[:1000] for i, line in enumerate(head[: layout.first]) if i != layout.header)
    table = read_delimited(file, text, layout, request, "\n".join(remarks))
    table.crs = stated
    table.frame = frame_in_remarks(file, table.remarks)
    if gap := _GAP_REMARK.search(table.remarks):
        for role in table.columns.keys() & {"value", "sigma", "height"}:
            values = table.columns[role].values
            values[values == parse_number(gap[1])] = np.nan
    return table


def read_delimited(
    file: InputFile, text: bytes, layout: Layout, request: Request, remarks: str = ""
) -> PointTable:
    labels, choice = layout.labels, request.columns
    place = (layout.first or 1) if layout.header is None else layout.header + 1
    roles = assign_roles(
        file, labels, choice, place, request.with_values, request.quantity, request.has_crs
    )
    for role in request.further_roles:
        if (found := matches(role, labels, choice)) or role in choice:
            roles[role] = only_match(file, role, found, labels, choice, place)
    units = ((layout.units or []) + [""] * len(labels))[: len(labels)]
    time = find_time(file, labels, units, choice, {*roles.values()}, place)
    line = find_line(file, labels, choice, {*roles.values()}, place)
    reader = RowReader(file, text, layout, roles, time, line, request)
    lines, arrays = reader.read()
    table = PointTable({}, lines, labels=labels, remarks=remarks, error_cell=reader.error_cell)
    table.breaks = sorted(
        {*np.searchsorted(lines, reader.segment_marks).tolist()} - {0, lines.size}
    )
    if request.is_echoed:  # It holds on to the text.
        table.cells = lambda: (_header(labels, units, roles), reader.cells(lines))
    if line is not None:
        table.line_labels = np.concatenate(reader.line_labels)
    if time is not None:
        unit = time_unit(labels[time], units[time], choice)
        table.time = reader.times.column(split_unit(labels[time])[0], unit, arrays.pop())

    def numbered_rows() -> Iterator[tuple[int, list[str]]]:
        return zip(map(int, lines), reader.cells(lines), strict=True)

    for (role, index), values in zip(roles.items(), arrays, strict=True):
        name, unit = split_unit(labels[index])
        table.columns[role] = column = Column(name, unit or units[index], values)
        column.description = layout.descriptions[index] if layout.descriptions else ""
        if role.startswith(GEOGRAPHIC):
            if role not in reader.sexagesimal:
                check_unpacked(file, role, column, choice)
            join_angle(file, role, column, labels, roles, numbered_rows)
            check_unnamed_hemisphere(file, role, column, labels, roles, numbered_rows)
    if "easting" in roles:
        table.zones = _zones(labels, roles, numbered_rows)
    said = [remarks, *_unit_columns(labels, roles, lambda: reader.cells(lines))]
    heed_remarks(file, table.columns, "\n".join(said), choice)
    return table


def _zones(
    labels: list[str], roles: dict[str, int], rows: Callable[[], Iterator[tuple[int, list[str]]]]
) -> dict[int, int]:
    """The numbers in a column like "utm_zone". In 19S, the letter may be a band or a hemisphere."""
    zones: dict[int, int] = {}
    for index, label in enumerate(labels):
        if _ZONE_NAME.fullmatch(split_unit(label)[0]) and index not in roles.values():
            for line, cells in rows():
                if found := _ZONE.fullmatch(cells[index]):
                    zones.setdefault(int(found[1]), line)
    return zones


def _unit_columns(
    labels: list[str], roles: dict[str, int], rows: Callable[[], Iterator[list[str]]]
) -> Iterator[str]:
    """What columns like "unit" and "height_unit" say, as remarks. Others name a rock's unit."""
    for index, label in enumerate(labels):
        found = re.fullmatch(r"(?:(\w+)_)?units?", split_unit(label)[0])
        if found and index not in roles.values():
            units = sorted({row[index] for row in rows()} - {""})
            if all(map(is_unit, units)):
                yield from (f"{found[1] or 'values and heights'} in {unit}" for unit in units)


def _header(labels: list[str], units: list[str], roles: dict[str, int]) -> list[str]:
    """With the units, and with a name for each column that has a role."""
    names = {index: role for role, index in roles.items()}
    return [
        (label.strip() or names.get(index, "")) + (f" [{unit}]" if unit else "")
        for index, (label, unit) in enumerate(zip(labels, units, strict=True))
    ]
