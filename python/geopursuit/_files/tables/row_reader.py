"""From the rows of a table to numbers, by pandas' parser.

It gets the text piece by piece, since a string for each of millions of lines would cost more than
their numbers do. Only a piece that holds more than rows is first sifted line by line.
"""

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Array
from ..labels.columns import GEOGRAPHIC
from ..labels.time_columns import find_date
from ..request import Request
from ..text import InputFile, count_lines, excerpt, parse_number
from .angles import parse_angle
from .cells import MISSING, SPREADSHEET_ERROR, head_of, is_content, is_number, split
from .last_rows import check_for_sums, check_last_number, without_summaries
from .layout import Layout, is_other_header
from .time_cells import TimeCells

_Frame: TypeAlias = Any

PIECE = 2**21  # Bytes.
_GAPS = sorted({*MISSING, *map(str.upper, MISSING), "NaN", "None"})
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_OTHER_SPACE = re.compile(r"[^\S\n\t ]")  # Python splits at these too, but pandas does not.
_REMARK = re.compile(rf"\s(?!{SPREADSHEET_ERROR.pattern})#.*")


def _may_hide_rows(piece: bytes) -> bool:
    """Whether it may hold a comment or a total, either of which can look like a row."""
    # The search for one byte is by far the quicker.
    return any(mark[:1] in piece and mark in piece for mark in (b"#", b"%", b"!", b">", b"//")) or (
        (b"l" in piece or b"L" in piece) and b"total" in piece.lower()
    )


class RowReader:
    """Reads the columns of `roles`, and checks that they agree on the decimal mark."""

    def __init__(
        self,
        file: InputFile,
        text: bytes,
        layout: Layout,
        roles: dict[str, int],
        time: int | None,
        line: int | None,
        request: Request,
    ) -> None:
        self._file, self._text, self._layout, self._roles = file, text, layout, roles
        self._time, self._line, self._decimal = time, line, request.decimal
        self._is_echoed = request.is_echoed
        self._date = None if time is None else find_date(layout.labels)
        self._above = head_of(text)[: layout.first]
        # Spreadsheets pad rows and headers alike with empty cells. But between spaces, a short row
        # may lack any of its entries.
        named = [number for number, label in enumerate(layout.labels, 1) if label.strip()]
        unnamed = len(layout.labels) if layout.delimiter is None else 1
        self._fewest_cells = max(max(named, default=unnamed), max(roles.values(), default=0) + 1)
        self._ambiguous_comma: tuple[str, int] | None = None
        self.error_cell: tuple[str, int] | None = None  # The first, with its line.
        self.segment_marks: list[int] = []  # The lines with GMT's ">".
        self.sexagesimal: set[str] = set()  # The roles with cells like 33:45:10.
        self.times = TimeCells()
        self.line_labels: list[NDArray[np.str_]] = []  # For each piece.

    def cells(self, lines: NDArray[np.intp]) -> Iterator[list[str]]:
        """Of these rows. Numbers stay as they are written, but for a decimal comma."""
        # Line by line, since a caller may want only the first few.
        text, width, passed = io.BytesIO(self._text), len(self._layout.labels), 0
        for line in map(int, lines):
            row = next(islice(text, line - passed - 1, None)).decode().removesuffix("\n")
            passed = line
            if "#" in row and self._is_whole(bare := _REMARK.sub("", row)):
                # In a cell of text it is no remark, as in "Station #3".
                last = len(split(bare, self._layout.delimiter)) - 1
                row = bare if last in self._roles.values() or not self._is_whole(row) else row
            cells = [cell.strip() for cell in split(row, self._layout.delimiter)] + [""] * width
            if self._decimal == ",":
                cells = [cell.replace(",", ".") if is_number(cell) else cell for cell in cells]
            yield cells[:width]

    def read(self) -> tuple[NDArray[np.intp], list[Array]]:
        """The line of each row, and the columns. The times, if any, are the last."""
        lines = np.empty(count_lines(self._text) + 1, np.intp)
        arrays = [np.empty(lines.size) for _ in range(len(self._roles) + (self._time is not None))]
        count = 0
        for piece, numbers, frame in self._parsed_pieces():
            columns = self._columns(piece, numbers, frame)
            if self._time is not None:
                days = None if self._date in (None, self._time) else frame[self._date]
                columns.append(self.times.read(frame[self._time], days, count, self._decimal))
            if self._line is not None:
                cells = frame[self._line].fillna("").to_numpy(str)
                self.line_labels.append(np.char.strip(cells))
            for whole, part in zip([lines, *arrays], [numbers, *columns], strict=True):
                whole[count : count + len(numbers)] = part
            count += len(numbers)
        if not count:
            raise self._file.error("no data follow the header", self._layout.first)
        if self._ambiguous_comma and self._decimal != ",":
            cell, line = self._ambiguous_comma
            cause = f"the comma in {cell!r} may mark decimals or thousands"
            raise self._file.error(f"{cause}: give the option 'decimal', or remove it", line)
        for whole in (lines, *arrays):
            whole.resize(count, refcheck=False)
        check_for_sums(self._file, arrays[: len(self._roles)], lines[-1])
        return lines, arrays

    def _parsed_pieces(self) -> Iterator[tuple[bytes, NDArray[np.intp], _Frame]]:
        """Nothing but rows, with the numbers of their lines and their cells."""
        text, line = self._text, len(self._above) + 1
        start = sum(len(each.encode()) + 1 for each in self._above)
        while start < len(text):
            end = text.find(b"\n", start + PIECE, len(text) - PIECE) + 1 or len(text)
            piece, is_last = text[start:end], end == len(text)
            numbers = np.arange(line, line + count_lines(piece))
            frame = None if is_last or _may_hide_rows(piece) else self._parse(piece, numbers.size)
            first, start, line = line, end, line + numbers.size
            if frame is None or not self._is_tidy(piece, frame):
                rows = self._sift(piece.decode().split("\n"), first, is_last)
                piece = _OTHER_SPACE.sub(" ", "\n".join(rows.values())).encode()
                numbers = np.array([*rows], np.intp)
                if (frame := self._parse(piece, numbers.size)) is None:
                    raise self._file.error("from here on, a quote is opened but not closed", first)
            yield piece, numbers, frame

    def _parse(self, piece: bytes, count: int, kind: type | None = None) -> _Frame | None:
        """None unless it has `count` rows. A spare column takes what a row has too much."""
        import pandas

        width, delimiter = len(self._layout.labels), self._layout.delimiter
        needed = {
            *self._roles.values(),
            self._time,
            self._date,
            self._line,
            self._fewest_cells - 1,
            width,
        }
        as_text = {self._line, self._time if self.times.are_dates else None} - {None}
        # Before version 3.1, the default misses the last bit of some numbers.
        is_exact = tuple(map(int, re.findall(r"\d+", pandas.__version__)[:2])) >= (3, 1)
        header = (delimiter or " ").join(map(str, range(width + 1)))
        try:
            frame = pandas.read_csv(
                io.BytesIO(f"{header}\n".encode() + piece),
                sep=delimiter or r"\s+",
                usecols=list(needed - {None}),
                index_col=False,
                dtype=kind or dict.fromkeys(map(str, as_text), object),
                decimal=self._decimal or ".",
                skipinitialspace=True,
                keep_default_na=False,
                na_values=_GAPS,
                low_memory=False,
                **({} if is_exact else {"float_precision": "round_trip"}),
            )
        except OverflowError:  # A whole number of hundreds of digits.
            return self._parse(piece, count, object)
        except ValueError:
            return None
        frame.columns = frame.columns.map(int)
        return frame if len(frame) == count else None

    def _has_numbers(self, frame: _Frame) -> bool:
        return all(frame[index].dtype.kind in "if" for index in self._roles.values())

    def _is_tidy(self, piece: bytes, frame: _Frame) -> bool:
        """pandas fills up a short row with gaps, so only its line tells the two apart."""
        if not self._has_numbers(frame) or frame[len(self._layout.labels)].notna().any():
            return False
        open_ended = np.flatnonzero(frame[self._fewest_cells - 1].isna())
        lines = piece.decode().split("\n") if open_ended.size else []
        return all(is_content(lines[row]) and self._is_whole(lines[row]) for row in open_ended)

    def _is_whole(self, row: str) -> bool:
        cells = split(row, self._layout.delimiter)
        return (
            len(cells) >= self._fewest_cells
            and not "".join(cells[len(self._layout.labels) :]).strip()
        )

    def _may_be_station(self, line: str) -> bool:
        """A row whose name begins like a comment, as "#3" does."""
        if 0 in self._roles.values() or not re.match(r'"?#\w', line) or not self._is_whole(line):
            return False
        cells = split(line, self._layout.delimiter)
        return all(is_number(cells[index]) for index in self._roles.values())

    def _sift(self, lines: list[str], first: int, is_last: bool) -> dict[int, str]:
        """The rows, by the numbers of their lines."""
        file, layout, rows = self._file, self._layout, {}
        numbered: list[int] = []
        # Joined files repeat the header and its units.
        repeated = [] if layout.header is None else self._above[layout.header :]
        for number, line in enumerate(lines, first):
            if (line[:1].isdigit() or is_content(line)) and line not in repeated:
                rows[number] = line
            elif self._may_be_station(line):
                if self._is_echoed:
                    rows[number] = line
                elif line.lstrip('"#')[0].isdigit():
                    numbered.append(number)
            elif line.lstrip().startswith(">"):
                self.segment_marks.append(number)
            elif line and is_other_header(line, layout):
                raise file.error(f"{excerpt(line)} changes the columns: split it here", number)
        if numbered:
            file.warn(
                f"{len(numbered)} rows like {excerpt(lines[numbered[0] - first])} are left out as "
                "comments: remove the # from a station's name, or put a space after a comment's",
                numbered[0],
            )
        rows = without_summaries(file, rows, layout.delimiter, is_last)
        for number, row in rows.items():
            if "#" in row and self._is_whole(bare := _REMARK.sub("", row)):
                rows[number] = bare
            elif not self._is_whole(row):
                count = len(split(row, layout.delimiter))
                wanted = self._fewest_cells if any(layout.labels) else len(layout.labels)
                raise file.error(f"{excerpt(row)} has {count} fields, not {wanted}", number)
        if (last := first + len(lines) - 1) in rows and lines[-1] == lines[-1].rstrip():
            cells = [split(row, layout.delimiter) for row in [*rows.values()][-50:]]
            if len(cells[-1]) - 1 in self._roles.values():
                check_last_number(file, [each[-1] for each in cells], last)
        return rows

    def _columns(self, piece: bytes, lines: NDArray[np.intp], frame: _Frame) -> list[Array]:
        indices = list(self._roles.values())
        if self._has_numbers(frame):
            columns = [frame[index].to_numpy(np.float64) for index in indices]
            if self._decimal is None and any((np.floor(each) < each).any() for each in columns):
                self._decimal = "."
            return columns
        # What pandas leaves as text may be in Fortran's spelling, or have a decimal comma.
        as_text: _Frame = self._parse(piece, lines.size, object)
        rows = zip(as_text[indices].fillna("").to_numpy().tolist(), lines.tolist(), strict=True)
        numbers = [
            [self._number(cell, role, line) for cell, role in zip(row, self._roles, strict=True)]
            for row, line in rows
        ]
        return list(np.reshape(numbers, (-1, len(indices))).T)

    def _number(self, cell: str, label: str, line: int) -> float:
        cell = cell.strip()
        if cell.lower() in MISSING:
            return np.nan
        value = parse_number(cell.replace(",", "."))
        is_angle = value is None and label.startswith(GEOGRAPHIC)
        if is_angle and (angle := parse_angle(cell, label)) is not None:
            self.sexagesimal.add(label)
            return angle
        if value is None and SPREADSHEET_ERROR.fullmatch(cell):
            self.error_cell = self.error_cell or (f"{label} is {cell}, a spreadsheet's error", line)
            return np.nan
        if value is None:
            hint = " (remove thousands separators)" if cell.count(",") + cell.count(".") > 1 else ""
            raise self._file.error(f"{label} is {excerpt(cell)}, not a number{hint}", line)
        mark = "," if "," in cell else "." if "." in cell else None
        if mark and self._decimal not in (None, mark):
            cause = f"{label} is {excerpt(cell)}, but the decimal mark is {self._decimal!r}"
            raise self._file.error(f"{cause}: remove thousands separators", line)
        if mark == "," and _MAYBE_THOUSANDS.fullmatch(cell):
            self._ambiguous_comma = self._ambiguous_comma or (cell, line)
        elif mark:
            self._decimal = mark
        return value
