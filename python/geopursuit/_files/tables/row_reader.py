"""From rows of text to numbers: by a C parser where they are tidy, and else cell by cell."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Array
from ..labels.columns import TimeColumn, split_unit
from ..labels.time_columns import find_date
from ..text import InputFile, excerpt, parse_number
from .bulk import read_in_bulk
from .cells import MISSING, SPREADSHEET_ERROR, split
from .layout import Layout
from .runs import Run
from .time_cells import TimeCells

_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_REMARK = re.compile(rf"\s(?!{SPREADSHEET_ERROR.pattern})#.*")
_BLOCK = 2000  # Rows. An untidy one slows down only its own block.


class Block(NamedTuple):
    rows: list[str]
    numbers: Sequence[int]  # Of their lines.


def in_blocks(rows: list[str], numbers: Sequence[int]) -> Iterator[Block]:
    for start in range(0, len(rows), _BLOCK):
        yield Block(rows[start : start + _BLOCK], numbers[start : start + _BLOCK])


class RowReader:
    """Reads blocks of rows, and checks that they agree on the decimal mark."""

    def __init__(
        self,
        file: InputFile,
        layout: Layout,
        wanted: dict[str, int],
        decimal: str | None,
        time: int | None,
    ) -> None:
        self._file = file
        self._layout = layout
        self._wanted = wanted
        self._decimal = decimal
        self._doubtful: tuple[str, int] | None = None
        self._error_cell: tuple[str, int] | None = None
        date = None if time is None else find_date(layout.labels)
        # The columns that are read as text: the time, and the date that may complete it.
        self._texts = [index for index in dict.fromkeys([time, date]) if index is not None]
        self._time_cells = TimeCells()
        self._time_varies = False

    def read(self, block: Block | Run, first_row: int) -> list[Array]:
        """The wanted columns, and then the times if there are any."""
        if isinstance(block, Run):
            return self._read_run(block, first_row)
        if self._decimal != ",":
            for kinds in self._kinds_to_try():
                with suppress(ValueError):
                    return self._read_clean(block.rows, kinds, first_row)
        return self._read_cells(block, first_row)

    def _kinds_to_try(self) -> Iterator[dict[int, str]]:
        """NumPy's type for each column that is needed. Times are quicker to read as numbers."""
        wanted = dict.fromkeys(self._wanted.values(), "f8")
        if self._time_cells.are_numbers:
            yield {self._texts[0]: "f8"} | wanted
        yield dict.fromkeys(self._texts, "O") | wanted

    def _read_run(self, run: Run, first_row: int) -> list[Array]:
        if self._decimal:
            content, width = run.content(), len(self._layout.labels)
            for kinds in self._kinds_to_try():
                fields = read_in_bulk(content, self._layout.delimiter, width, self._decimal, kinds)
                if fields and len(fields[min(kinds)]) == len(run.numbers):
                    return self._columns_in(fields, first_row)
        parts = [
            self.read(block, first_row + block.numbers[0] - run.numbers[0])
            for block in in_blocks(run.rows(), run.numbers)
        ]
        return [np.concatenate(column) for column in zip(*parts, strict=True)]

    def _read_cells(self, block: Block, first_row: int) -> list[Array]:
        rows, numbers = block
        texts: list[list[str]] = [[] for _ in self._texts]
        labels = self._layout.labels
        # Spreadsheets pad rows and headers alike with empty cells.
        named = max((index + 1 for index, label in enumerate(labels) if label.strip()), default=0)
        if not named:  # Between spaces, a short row may lack any of its entries.
            named = len(labels) if self._layout.delimiter is None else 0
        least = max(named, 1 + max(self._wanted.values(), default=0))
        table = np.empty((len(rows), len(self._wanted)))
        for row, (text, line) in enumerate(zip(rows, numbers, strict=True)):
            cells = split(_REMARK.sub("", text) if "#" in text else text, self._layout.delimiter)
            if len(cells) < least:  # The "#" was part of a name.
                cells = split(text, self._layout.delimiter)
            if len(cells) < least or any(map(str.strip, cells[len(labels) :])):
                cause = f"{excerpt(text)} has {len(cells)} fields, not {named or len(labels)}"
                raise self._file.error(cause, line)
            table[row] = [self._number(cells[i], role, line) for role, i in self._wanted.items()]
            for index, column in zip(self._texts, texts, strict=True):
                column.append(cells[index] if index < len(cells) else "")
        return [*table.T, *self._times_in(texts, first_row)]

    def _read_clean(self, rows: list[str], kinds: dict[int, str], first_row: int) -> list[Array]:
        # With a field for each column, NumPy checks the width of the rows and passes over text.
        fields = [(str(index), kinds.get(index, "U1")) for index in range(len(self._layout.labels))]
        records = np.loadtxt(
            rows, fields, comments=None, delimiter=self._layout.delimiter, quotechar='"', ndmin=1
        )
        if len(records) != len(rows):
            raise ValueError("a stray quote has joined rows")
        columns = self._columns_in({index: records[str(index)] for index in kinds}, first_row)
        wanted = columns[: len(self._wanted)]
        if self._decimal is None and any((np.floor(each) < each).any() for each in wanted):
            self._decimal = "."
        return columns

    def _columns_in(self, fields: dict[int, NDArray[Any]], first_row: int) -> list[Array]:
        columns = [fields[index] for index in self._wanted.values()]
        if self._texts and fields[self._texts[0]].dtype.kind == "f":
            return [*columns, fields[self._texts[0]]]
        texts = [fields[index].tolist() for index in self._texts if fields[index].dtype.kind == "O"]
        return [*columns, *self._times_in(texts, first_row)]

    def _times_in(self, texts: list[list[str]], first_row: int) -> list[Array]:
        if not texts:
            return []
        self._time_varies = self._time_varies or 10 * len({*texts[0]}) > max(len(texts[0]), 10)
        return [self._time_cells.read(texts[0], texts[1] if texts[1:] else None, first_row)]

    def time_column(self, label: str, unit: str, values: Array) -> TimeColumn:
        cells = self._time_cells
        fault = cells.fault
        if cells.has_commas and self._decimal == ".":
            fault = "has commas, but the decimal mark is '.': remove thousands separators"
        return TimeColumn(
            split_unit(label)[0],
            "s" if cells.are_dates else unit,
            values,
            fault=fault,
            varies=self._time_varies,
            first_unread=cells.first_unread,
        )

    def _number(self, cell: str, label: str, line: int) -> float:
        cell = cell.strip()
        if cell.lower() in MISSING:
            return np.nan
        value = parse_number(cell.replace(",", "."))
        if value is None and SPREADSHEET_ERROR.fullmatch(cell):
            self._error_cell = self._error_cell or (f"{label} is {cell}", line)
            return np.nan
        if value is None:
            hint = " (remove thousands separators)" if cell.count(",") + cell.count(".") > 1 else ""
            raise self._file.error(f"{label} is {excerpt(cell)}, not a number{hint}", line)
        mark = "," if "," in cell else "." if "." in cell else None
        if mark and self._decimal not in (None, mark):
            cause = f"{label} is {excerpt(cell)}, but the decimal mark is {self._decimal!r}"
            raise self._file.error(f"{cause}: remove thousands separators", line)
        if mark == "," and _MAYBE_THOUSANDS.fullmatch(cell):
            self._doubtful = self._doubtful or (cell, line)
        elif mark:
            self._decimal = mark
        return value

    def finish(self, allow_error_cells: bool) -> None:
        if self._doubtful and self._decimal != ",":
            cell, line = self._doubtful
            cause = f"the comma in {cell!r} may mark decimals or thousands"
            raise self._file.error(f"{cause}: give the option 'decimal', or remove it", line)
        if self._error_cell:
            cell, line = self._error_cell
            cause = f"{cell}, a spreadsheet's error"
            if not allow_error_cells:
                raise self._file.error(f"{cause}: mend the cell, or clear it", line)
            self._file.warn(f"{cause}; such cells count as missing", line)
