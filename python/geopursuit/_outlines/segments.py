"""From the runs of rows in a table or an array to the rings of an outline."""

from collections.abc import Collection
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._files.labels.columns import Column, PointTable
from .._files.text import InputFile
from .._support.arrays import Array
from .rings import is_closed

_Rows: TypeAlias = NDArray[np.intp]


def split_at_gaps(source: InputFile, corners: Array) -> list[Array]:
    """The rings of an array, in which rows of NaN part them."""
    table = PointTable({str(axis): Column("", "", corners[:, axis]) for axis in (0, 1)})
    return [ring for _, ring in join_segments(source, corners, table.segments())]


def join_segments(
    source: InputFile,
    corners: Array,
    runs: list[_Rows],
    lines: _Rows | None = None,
    marked: Collection[int] = (),
) -> list[tuple[int, Array]]:
    """Each ring with its first row. The `marked` rows follow a ">", not only a gap."""

    def place(row: int) -> tuple[str, int | None]:
        return (f" in row {row}", None) if lines is None else (" here", int(lines[row]))

    missing = np.isnan(corners)
    for row in np.flatnonzero(missing[:, 0] != missing[:, 1])[:1]:
        where, line = place(row)
        name = "longitude" if missing[row, 0] else "latitude"
        raise source.error(f"the {name} of the corner{where} is missing", line)
    runs = [ring for run in _chained(corners, runs) for ring in _closed_rings(corners, run)]
    gaps = [
        later[0] - 1
        for earlier, later in pairwise(runs)
        if later[0] not in marked and not is_closed(corners[earlier])
    ]
    if gaps and len(gaps) == len(runs) - 1 and is_closed(corners[np.concatenate(runs)]):
        where, line = place(gaps[0])
        source.warn(f"a corner is missing{where}, so its neighbours are joined", line)
        runs = [np.concatenate(runs)]
    rings = [run for run in runs if len(run) > 2]
    if not rings:
        raise source.error("it must have three or more rows of longitude and latitude in a ring")
    if short := [run[0] for run in runs if len(run) < 3]:
        where, line = place(short[0])
        more = f", like {len(short) - 1} more" if short[1:] else ""
        source.warn(f"the segment{where} has under three corners, and is left out{more}", line)
    elif gaps and len(rings) > 1:
        where, line = place(gaps[0])
        source.warn(
            f"the gap{where} is taken to end a ring. If so, end each ring with its first corner; "
            "if only a corner is missing, remove the row",
            line,
        )
    return [(int(run[0]), corners[run]) for run in rings]


def _chained(corners: Array, runs: list[_Rows]) -> list[_Rows]:
    """A boundary may come in pieces, each of which starts where the last one ended."""
    chains: list[list[_Rows]] = []
    for run in runs:
        ends = corners[[chains[-1][0][0], chains[-1][-1][-1]]] if chains else None
        if (
            ends is not None
            and (ends[0] != ends[1]).any()
            and (ends[1] == corners[run[0]]).all()
            and not is_closed(corners[run])
        ):
            chains[-1].append(run)
        else:
            chains.append([run])
    return [np.concatenate(chain) for chain in chains]


def _closed_rings(corners: Array, run: _Rows) -> list[_Rows]:
    """Closed rings need no mark between them. Read as one, the jumps would enclose an area."""
    points = list(map(tuple, corners[run].tolist()))
    last = {point: index for index, point in enumerate(points)}
    ends = [0]
    while ends[-1] < len(run):
        ends.append(last[points[ends[-1]]] + 1)
        if ends[-1] - ends[-2] < 4:
            return [run]
    return np.split(run, ends[1:-1])
