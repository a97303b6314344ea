"""Collects the records of a coefficient file, whatever its format."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..._model import HIGHEST_DEGREE
from ..._support.arrays import Array
from ..tables.cells import is_content, split
from ..text import InputFile, excerpt, parse_number

# Venus, the roundest planet, has a C20 of -2e-6. Changes in time and residuals stay below 1e-8.
_LEAST_STATIC_C20 = 5e-7
# Masses within the reference sphere give at most 1. C00 may be a little more, beside another GM.
_LARGEST_COEFFICIENT = 1.1
_LARGEST_ERROR = 0.1
# Fixed columns leave no space before a minus sign.
_RUN_TOGETHER = re.compile(r"([EeDd][+-]\d\d)-(?=\d?\.)")


class CoefficientTable:
    def __init__(
        self, file: InputFile, stated_degree: int | None, *, normalized: bool = True
    ) -> None:
        self._file = file
        self._normalized = normalized  # Whether the file's numbers are.
        self._stated_degree = stated_degree
        self._cilm = np.zeros((4, 0, 0))  # Cosines, sines, and their standard deviations.
        self._given = np.zeros((0, 0), dtype=bool)

    def read(self, fields: list[str], line: int) -> tuple[int, int, float, float]:
        """Degree, order, cosine and sine, from the first four fields."""
        file = self._file
        if len(fields) < 4:
            raise file.error("a record needs a degree, an order and two coefficients", line)
        degree = whole_number(file, fields[0], "the degree", line)
        order = whole_number(file, fields[1], "the order", line)
        if order > degree:
            raise file.error(f"order {order} is above its degree {degree}", line)
        if self._stated_degree is not None and degree > self._stated_degree:
            raise file.error(f"degree {degree} is above the stated {self._stated_degree}", line)
        cosine = file.number(fields[2], "the cosine coefficient", line)
        return degree, order, cosine, file.number(fields[3], "the sine coefficient", line)

    def define(
        self,
        degree: int,
        order: int,
        cosine: float,
        sine: float,
        line: int,
        errors: Sequence[str] = (),
    ) -> None:
        """The value of a coefficient, which a file may give only once."""
        self.add(degree, order, cosine, sine)
        if self._given[degree, order]:
            raise self._file.error(f"degree {degree}, order {order} is given twice", line)
        self._given[degree, order] = True
        if len(errors) == 2:
            self._cilm[2:, degree, order] = [parse_number(each) or 0.0 for each in errors]

    def define_plain(self, lines: list[str], key: str) -> bool:
        """Fill an empty table at once, if every line is a faultless record with this key.

        A series has hundreds of files. If the answer is no, nothing has changed, and reading
        record by record will find what is unusual.
        """
        body, start = lines[:-1], f"{key} "
        if not body or lines[-1] or not all(line.startswith(start) for line in body):
            return False
        try:
            columns = range(1, 7 if len(body[0].split()) > 6 else 5)
            numbers = np.loadtxt(body, usecols=columns, comments=None, ndmin=2)
        except ValueError:
            return False
        highest = HIGHEST_DEGREE if self._stated_degree is None else self._stated_degree
        if not np.isfinite(numbers).all() or not np.isin(numbers[:, :2], range(highest + 1)).all():
            return False
        degrees, orders = numbers[:, :2].astype(int).T
        given = np.zeros((degrees.max() + 1,) * 2, dtype=bool)
        if (orders > degrees).any():
            return False
        given[degrees, orders] = True
        if given.sum() < len(body):
            return False
        self._given, self._cilm = given, np.zeros((4, *given.shape))
        self._cilm[: len(columns) - 2, degrees, orders] += numbers[:, 2:].T
        return True

    def add(self, degree: int, order: int, cosine: float, sine: float) -> None:
        if degree >= len(self._given):
            more = min(2 * degree, HIGHEST_DEGREE) + 1 - len(self._given)
            self._cilm = np.pad(self._cilm, ((0, 0), (0, more), (0, more)))
            self._given = np.pad(self._given, (0, more))
        self._cilm[0, degree, order] += cosine
        self._cilm[1, degree, order] += sine

    def finish(self) -> Array:
        """The 4-pi-normalised coefficients, up to the highest degree that the file has."""
        if not self._given.any():
            raise self._file.error("it holds no coefficients")
        size = self._size()
        self._report_gaps(size - 1)
        cilm = self._cilm[:2, :size, :size].copy()
        cilm[1, :, 0] = 0
        if not self._normalized:
            _normalize(cilm)
        if not self._given[0, 0] and is_static(cilm):
            cilm[0, 0, 0] = 1
        if not np.isfinite(cilm).all():
            raise self._file.error("its coefficients overflow")
        if (largest := max(cilm.max(), -cilm.min())) > _LARGEST_COEFFICIENT:
            self._file.warn(
                f"it has a coefficient of {largest:.3g}, but those of a gravity field are at most "
                "1: check that these are Stokes coefficients, without a unit"
            )
        return cilm

    def errors(self) -> Array | None:
        """In the shape of what `finish` gives. Numbers of another size are something else."""
        size = self._size()
        sigma = self._cilm[2:, :size, :size].copy()
        if not self._normalized:
            _normalize(sigma)
        return sigma if sigma.any() and ((sigma >= 0) & (sigma < _LARGEST_ERROR)).all() else None

    def _size(self) -> int:
        return int(np.flatnonzero(self._given.any(axis=1))[-1]) + 1

    def _report_gaps(self, degree: int) -> None:
        absent = np.tril(~self._given[: degree + 1, : degree + 1])
        absent[:2] = False  # Many files begin at degree 2.
        complaints = []
        if self._stated_degree is not None and degree < self._stated_degree:
            complaints.append(
                f"it ends at degree {degree}, before its stated {self._stated_degree}"
            )
        if absent.any():
            first_degree, first_order = np.argwhere(absent)[0]
            complaints.append(
                f"it lacks {absent.sum()} coefficients up to degree {degree}, the first of degree "
                f"{first_degree} and order {first_order}, which are taken as zero"
            )
        if complaints:
            self._file.warn("; ".join(complaints))


def is_static(cilm: Array) -> bool:
    """Whether it is a body's own field, rather than a change or a remainder."""
    return cilm.shape[1] > 2 and bool(abs(cilm[0, 2, 0]) >= _LEAST_STATIC_C20)


def _normalize(cilm: Array) -> None:
    log_factorial = np.array([math.lgamma(count + 1) for count in range(2 * cilm.shape[1])])
    kind, degree, order = np.nonzero(cilm)
    log_ratio = log_factorial[degree + order] - log_factorial[degree - order]
    weight = np.where(order == 0, 1, 2) * (2 * degree + 1)
    with np.errstate(over="ignore"):
        cilm[kind, degree, order] *= np.exp(log_ratio / 2) / np.sqrt(weight)


def whole_number(file: InputFile, text: str, name: str, line: int | None) -> int:
    """A degree or an order."""
    value = file.number(text, name, line)
    if not value.is_integer() or not 0 <= value <= HIGHEST_DEGREE:
        rule = f"a whole number from 0 to the limit of {HIGHEST_DEGREE}"
        raise file.error(f"{name} is {excerpt(text)}, but must be {rule}", line)
    return int(value)


def fields_of(line: str) -> list[str]:
    """Parted by spaces, commas or semicolons. A comment has none."""
    if not is_content(line := line.partition("#")[0]):
        return []
    line = _RUN_TOGETHER.sub(r"\1 -", line).strip().rstrip(",; \t")
    if "," not in line and ";" not in line:
        return split(line, None)
    # A record begins with a whole number or a key, so a comma there is no decimal sign.
    has_commas = re.match(r"\S*\s*,", line) or (line.count(",") > 2 and "." in line)
    cells = split(line, ";" if ";" in line else "," if has_commas else None)
    # An empty cell keeps its place.
    return [field for cell in cells for field in cell.replace(",", ".").split() or [""]]


def records(file: InputFile, lines: list[str], first: int) -> Iterator[tuple[int, list[str]]]:
    """The number and the fields of each line from index `first` that is not blank or a comment."""
    latest: dict[str, list[str]] = {}  # By key, since each kind of record has its own columns.
    for number, line in enumerate(lines[first:], first + 1):
        if not (fields := fields_of(line)):
            continue
        key = fields[0] if fields[0][:1].isalpha() else ""
        if number == len(lines) and _is_cut(fields, latest.get(key, [])):
            file.warn("the file ends within this record, which is left out", number)
            return
        latest[key] = fields
        yield number, fields


def _is_cut(fields: list[str], previous: list[str]) -> bool:
    """For a last line without its line break: whether it is shorter than the like of it."""
    if not previous:
        return len(fields) == 1
    if len(fields) != len(previous):
        return len(fields) < len(previous)
    # A number that has lost its exponent would be read as a far larger one.
    last, usual = (len(re.sub(r"^[^eEdD]*", "", each[-1])) for each in (fields, previous))
    return last < usual and parse_number(fields[-1]) != 0
