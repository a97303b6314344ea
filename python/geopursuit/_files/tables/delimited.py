"""Tables of numbers in text, as people save them."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import compress, count, islice

import numpy as np

from ..labels.columns import Column, ColumnChoice, PointTable, assign_roles, split_unit
from ..labels.frame import frame_in_remarks
from ..labels.time_columns import find_time, time_unit
from ..labels.units import take_units_from_remarks
from ..text import InputFile, excerpt, parse_number
from .cells import is_content, join_quoted, split
from .last_rows import check_for_sums, check_last_number, summary_rows
from .layout import Layout, find_layout, is_other_header, listed_units
from .row_reader import Block, RowReader, in_blocks
from .runs import Run, without_repeats
from .workbook import is_workbook, workbook_lines

_GAP_REMARK = re.compile(
    r"(?im)^[#%!/ ]*(?:(?:missing|_?fill|gap)[ _]?values?|no[ _]?data(?:[ _]value)?)[ :=]+(\S+) *$"
)


def table_lines(file: InputFile, content: bytes, sheet: object = None) -> list[str]:
    """The lines of a text, or the rows of a workbook."""
    if is_workbook(content):
        return workbook_lines(file, content, sheet)
    check_no_sheet(file, sheet)
    return file.decode(content)


def check_no_sheet(file: InputFile, sheet: object) -> None:
    if sheet is not None:
        raise file.error("it is no workbook, so the option 'select' has no sheet to choose")


def read_table(
    file: InputFile,
    lines: list[str],
    choice: ColumnChoice,
    *,
    decimal: str | None = None,
    with_values: bool = False,
    quantity: str | None = None,
    allow_error_cells: bool = True,
    runs: Sequence[Run] = (),
) -> PointTable:
    """The columns by role. The result's `segments` tells where ">" and rows of NaN break them.

    Error cells that are allowed count as NaN, as in a chart, where #N/A breaks the line.
    `runs` hold the rows that are left out of `lines`.
    """
    lines = join_quoted(lines)
    layout = find_layout(file, lines, choice)
    layout.units = layout.units or listed_units(lines, layout)
    table = read_delimited(
        file, lines, layout, choice, decimal, with_values, quantity, allow_error_cells, runs
    )
    remarks = [line for index, line in enumerate(lines[: layout.first]) if index != layout.header]
    table.remarks = "\n".join(line[:1000] for line in remarks)
    table.frame = frame_in_remarks(file, table.remarks)
    if gap := _GAP_REMARK.search(table.remarks):
        for role in table.columns.keys() & {"value", "sigma", "height"}:
            values = table.columns[role].values
            values[values == parse_number(gap[1])] = np.nan
    take_units_from_remarks(file, table.columns, table.remarks, choice)
    return table


def read_delimited(
    file: InputFile,
    lines: list[str],
    layout: Layout,
    choice: ColumnChoice,
    decimal: str | None,
    with_values: bool,
    quantity: str | None = None,
    allow_error_cells: bool = False,
    runs: Sequence[Run] = (),
) -> PointTable:
    place = (layout.first or 1) if layout.header is None else layout.header + 1
    roles = assign_roles(file, layout.labels, choice, place, with_values, quantity)
    units = layout.units or [""] * len(layout.labels)
    units = (units + [""] * len(layout.labels))[: len(layout.labels)]
    time = find_time(file, layout.labels, units, choice, {*roles.values()}, place)
    # Joined files repeat the header and its units.
    repeated = [] if layout.header is None else lines[layout.header : layout.first]
    runs = without_repeats(lines, runs, repeated)
    numbers, marks = _row_numbers(file, lines, layout, repeated)
    if not numbers:
        raise file.error("no data follow the header", layout.first)
    rows = [lines[number - 1] for number in numbers]
    if summaries := summary_rows(rows, layout.delimiter):
        more = f", like {len(summaries) - 1} more" if summaries[1:] else ""
        cause = f"{excerpt(rows[summaries[0]])} sums up other rows and is left out{more}"
        file.warn(cause, numbers[summaries[0]])
        for index in reversed(summaries):
            del rows[index], numbers[index]
    reader = RowReader(file, layout, roles, decimal, time)
    line_numbers = np.empty(len(rows) + sum(len(run.numbers) for run in runs), np.intp)
    arrays = [np.empty(line_numbers.size) for _ in range(len(roles) + (time is not None))]
    start = 0
    for block in _blocks(rows, numbers, runs):
        here = block.numbers
        part = slice(start, start + len(here))
        line_numbers[part] = np.arange(here.start, here.stop) if isinstance(here, range) else here
        for array, values in zip(arrays, reader.read(block, start), strict=True):
            array[part] = values
        start = part.stop
    reader.finish(allow_error_cells)
    times = None if time is None else arrays.pop()
    check_for_sums(file, arrays, numbers[-1])
    if numbers[-1] == len(lines) and rows[-1] == rows[-1].rstrip():
        last = [split(row, layout.delimiter) for row in rows[-50:]]
        if len(last[-1]) - 1 in roles.values():
            check_last_number(file, [cells[-1] for cells in last], numbers[-1])
    columns = {}
    for (role, index), values in zip(roles.items(), arrays, strict=True):
        name, unit = split_unit(layout.labels[index])
        columns[role] = Column(name, unit or (layout.units[index] if layout.units else ""), values)
    breaks = sorted(
        {*np.searchsorted(line_numbers, marks, "right").tolist()} - {0, line_numbers.size}
    )
    points = PointTable(columns, line_numbers, breaks, layout.labels)
    if time is not None and times is not None:
        label = layout.labels[time]
        points.time = reader.time_column(label, time_unit(label, units[time], choice), times)
    return points


def _blocks(rows: list[str], numbers: list[int], runs: Sequence[Run]) -> Iterator[Block | Run]:
    """In the order of the file, so that the first fault is the one reported."""
    start = 0
    for run in runs:
        stop = bisect(numbers, run.numbers.start)
        yield from in_blocks(rows[start:stop], numbers[start:stop])
        yield run
        start = stop
    yield from in_blocks(rows[start:], numbers[start:])


def _row_numbers(
    file: InputFile, lines: list[str], layout: Layout, repeated: list[str]
) -> tuple[list[int], list[int]]:
    """The numbers of the lines that are rows, and of those that begin a segment."""
    numbers, marks = [], []
    for number in compress(count(layout.first + 1), islice(lines, layout.first, None)):
        line = lines[number - 1]
        if (line[:1].isdigit() or is_content(line)) and line not in repeated:
            numbers.append(number)
        elif line.lstrip().startswith(">"):
            marks.append(number)
        elif is_other_header(line, layout):
            raise file.error(f"{excerpt(line)} changes the columns: split the file here", number)
    return numbers, marks
