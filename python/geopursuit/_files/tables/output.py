"""CSV out. Numbers are written so that they read back exactly."""

import csv
import re
import sys
from collections import UserString
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from itertools import chain
from typing import Any, TextIO

import numpy as np

from ..._atoms import Atom
from ..._body import EARTH, Body
from ..._support.arrays import Array, Coordinates
from ..atomic import replacing
from ..labels.columns import Cells, split_unit
from ..text import PathLike

_ATOM_PARAMETERS = ("longitude", "latitude", "scale", "degree", "order")
_SLEPIAN_PARAMETERS = ("cap_radius", "spin", "index", "band_limit")
_FORMULA_STARTS = ("=", "+", "-", "@")
_SIGNED = re.compile(r"[-+][\d.:]+([eEdD][-+]?\d+)?")
_BLOCK = 10000  # Rows that are formatted in one call.


def _inert(cell: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, quoted or not, unless it follows a '."""
    if not isinstance(cell, str):
        return cell
    # Some versions of the writer leave this unquoted, so that it would start a new row.
    text = cell.replace("\r", "\n")
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def write_rows(
    path: PathLike | None,
    names: Sequence[str],
    rows: Iterable[Sequence[Any]],
    body: Body = EARTH,
) -> None:
    """To standard output if there is no path."""
    with _opened(path, body) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows(map(_inert, row) for row in chain([names], rows))


def write_beside(
    path: PathLike | None, cells: Cells, columns: Mapping[str, Sequence[float | None]], body: Body
) -> None:
    """A table as it was read, with new columns. One that could pass for them is renamed."""
    header, rows = cells
    taken = {*columns, "value"}
    names = [f"given_{name}" if split_unit(name)[0] in taken else name for name in header]
    names = [name or f"column_{number}" for number, name in enumerate(names, 1)]
    whole = (
        [*map(_as_number, row), *values]
        for row, *values in zip(rows, *columns.values(), strict=True)
    )
    write_rows(path, [*names, *columns], whole, body)


def _as_number(cell: str) -> object:
    """A number keeps its spelling, but is no text that could be a formula."""
    return UserString(cell) if cell.startswith(("+", "-")) and _SIGNED.fullmatch(cell) else cell


@contextmanager
def _opened(path: PathLike | None, body: Body) -> Iterator[TextIO]:
    """Readers assume the Earth, so other bodies are stated."""
    with ExitStack() as stack:
        file: TextIO = sys.stdout
        if path is not None:
            temporary = stack.enter_context(replacing(path))
            # A file's name need not be valid UTF-8.
            file = stack.enter_context(
                temporary.open("w", encoding="utf-8", errors="backslashreplace", newline="")
            )
        if (name := body.ellipsoid.body) not in ("", "earth"):
            file.write(f"# body: {name}\n")
        yield file


def write_points(
    path: PathLike | None,
    first: Coordinates,
    second: Coordinates | None,
    columns: Mapping[str, Array],
    body: Body = EARTH,
    latitude: str = "latitude",
    tide: str | None = None,
) -> None:
    names = "longitude", latitude, "radius"
    arrays = dict(zip(names, first, strict=True))
    if second is not None:
        arrays.update((f"{name}2", array) for name, array in zip(names, second, strict=True))
    arrays.update(columns)
    flat = [array.ravel() for array in arrays.values()]
    row = ",".join("%d" if array.dtype.kind == "i" else "%r" for array in flat) + "\n"
    with _opened(path, body) as file:
        if tide:
            file.write(f"# tide system: {tide}\n")
        file.write(",".join(arrays) + "\n")
        for start in range(0, flat[0].size, _BLOCK):
            block = np.column_stack([array[start : start + _BLOCK] for array in flat])
            file.write(row * len(block) % tuple(block.ravel().tolist()))


def atom_rows(atoms: Iterable[Atom], coefficients: Array) -> list[dict[str, Any]]:
    """A row for each atom, with None for the parameters of the other families."""
    blank = dict.fromkeys(_ATOM_PARAMETERS + _SLEPIAN_PARAMETERS)
    return [
        {"family": atom.family, "coefficient": coefficient, **blank, **asdict(atom)}
        for atom, coefficient in zip(atoms, coefficients.tolist(), strict=True)
    ]


ATOM_COLUMNS = ("family", "coefficient", *_ATOM_PARAMETERS, *_SLEPIAN_PARAMETERS)


def value_column(quantity: str) -> str:
    """A name from which `read_observations` gets the quantity back. A bare value is a potential."""
    return "value" if quantity == "potential" else quantity
