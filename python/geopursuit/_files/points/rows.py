"""The rows of a point table, less those with gaps. A bad entry is traced to its line."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Array, Coordinates
from ..labels.columns import Column, PointTable, listing
from ..labels.units import convert
from ..text import InputFile

Rule: TypeAlias = Callable[[Array], NDArray[np.bool_]]

# What tables put for a gap without saying so.
_USUAL_GAPS = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 9999999, 32767, 32768)
_HUGE = 1e19


class Origins(NamedTuple):
    """How to find each row of a set of observations in its file."""

    name: str
    counted_by: str  # "line", from 1, or "entry", from 0, in a file without lines.
    numbers: NDArray[np.intp]
    longitude: Array
    latitude: Array  # As the file has it, be it geodetic.
    unused_time: str | None = None  # Why its time column gives no times.
    columns: tuple[tuple[str, str], ...] = ()  # The role and name of each that has a name.


def marked_as_missing(values: Array, missing_value: float | None) -> NDArray[np.bool_]:
    missing: NDArray[np.bool_] = np.isnan(values)
    if missing_value is not None:
        # A file may hold it in single precision.
        with np.errstate(over="ignore"):
            missing |= np.isin(values, [missing_value, float(np.float32(missing_value))])
    return missing


class PointRows:
    def __init__(self, file: InputFile, table: PointTable, first: str = "longitude") -> None:
        self.file = file
        self.table = table
        self.columns = table.columns
        first = next((axis for axis in ("x", "easting") if axis in self.columns), first)
        self._rows = np.arange(len(self.require(first).values))

    def __len__(self) -> int:
        return self._rows.size

    def require(self, role: str) -> Column:
        if role not in self.columns:
            among = f" among {listing(self.table.labels)}" if any(self.table.labels) else ""
            raise self.file.error(
                f"no column holds the {role}{among}: name one so, or choose it with the option "
                "'columns'"
            )
        return self.columns[role]

    def kept(self, values: NDArray[Any]) -> NDArray[Any]:
        """Of an entry for each row of the table, those of the rows that were not left out."""
        return values if values.size == len(self) else values[self._rows]

    def spread(self, values: Array) -> list[float | None]:
        """From an entry for each row that was kept to one for each row of the table."""
        assert self.table.lines is not None
        whole: Any = np.full(self.table.lines.size, None)
        whole[self._rows] = values
        return list(whole.tolist())

    def line_labels(self, is_chosen: bool, fewest: int) -> NDArray[Any] | None:
        """A column that only numbers the rows labels no lines."""
        if self.table.line_labels is None:
            return None
        labels = self.kept(self.table.line_labels)
        if not is_chosen and not fewest <= np.unique(labels).size < labels.size:
            return None
        if (missing := np.isin(labels, ["", "nan"])).any():
            entry, line = self._locate(int(missing.argmax()))
            cause = f"the survey's line has no label{entry}: {missing.sum()} such rows count as one"
            self.file.warn(f"{cause} line", line)
        return labels

    def place_in_table(self, row: int) -> int:
        return int(self._rows[row])

    def _locate(self, row: int) -> tuple[str, int | None]:
        """A phrase for an entry of a file without lines, or else the line."""
        if self.table.lines is None:
            return f" at entry {self._rows[row]}", None
        return "", int(self.table.lines[self._rows[row]])

    def origins(self, positions: Coordinates) -> Origins:
        lines, latitude = self.table.lines, self.columns.get("latitude")
        return Origins(
            str(self.file.path),
            "entry" if lines is None else "line",
            self._rows if lines is None else lines[self._rows],
            positions[0],
            latitude.values if latitude else positions[1],
            columns=tuple((role, each.name) for role, each in self.columns.items() if each.name),
        )

    def error(self, cause: str, row: int) -> ValueError:
        entry, line = self._locate(row)
        return self.file.error(f"{cause} (first{entry})" if entry else cause, line)

    def drop_missing(self, missing_value: float | None) -> None:
        gaps = np.zeros(len(self), dtype=bool)
        for role, column in self.columns.items():
            missing = marked_as_missing(column.values, missing_value)
            if missing.all():
                raise self.file.error(f"the column of the {role} holds no number: {column.label}")
            gaps |= missing
        if gaps.all():
            raise self.file.error("it has no row without a missing entry")
        if gaps.any():
            entry, line = self._locate(int(gaps.argmax()))
            cause = f"a value is missing{entry}; {gaps.sum()} of {gaps.size} rows are left out"
            self.file.warn(f"{cause} for that", line)
            self._rows = self._rows[~gaps]
            for column in self.columns.values():
                column.values = column.values[~gaps]
        for role in ("longitude", "height", "value"):
            if role in self.columns:
                self._check_for_undeclared_gaps(role)

    def _check_for_undeclared_gaps(self, role: str) -> None:
        values = self.columns[role].values
        for extreme in sorted({values.min(), values.max()}):
            if abs(extreme) not in _USUAL_GAPS and not _HUGE < abs(extreme) < np.inf:
                continue
            rest = values[values != extreme]
            if rest.size > 1 and abs(extreme) > 2 * np.abs(rest).max():
                entry, line = self._locate(int((values == extreme).argmax()))
                cause = f"{role}{entry} is {extreme:.10g}, far from all others"
                self.file.warn(f"{cause}: if it marks a gap, give it as 'missing_value'", line)

    def converted(self, role: str, unit: str, holds: Rule, rule: str) -> Array:
        """The values of a column in our unit, each of which must be finite and keep a rule."""
        column = self.require(role)
        convert(self.file, role, column, unit)
        bad = ~(np.isfinite(column.values) & holds(column.values))
        if bad.any():
            entry, line = self._locate(int(bad.argmax()))
            cause = f"{role}{entry} is {column.values[bad][0]}, but must be {rule}"
            raise self.file.error(cause, line)
        return column.values
