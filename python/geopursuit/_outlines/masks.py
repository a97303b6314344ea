"""Basins as cells of a grid: each marked 1 or with the share that it covers, or with a number."""

from functools import partial

import numpy as np

from .._files.gis.rasters import Cells
from .._files.text import InputFile
from .._geodesy.crs import Crs, as_crs
from .._support.arrays import Array
from .quadrature import Quadrature, cell_quadrature, map_cell_quadrature

_MOST_BASINS = 100_000


def as_grid(columns: Array) -> Cells | None:
    """If rows of longitude, latitude and a mark are nodes of a grid."""
    if columns.shape[1] != 3 or not np.isfinite(columns[:, :2]).all():
        return None
    (east, across), (north, upward) = (
        np.unique(columns[:, axis], return_inverse=True) for axis in (0, 1)
    )
    is_even = all(
        axis.size > 2 and np.ptp(np.diff(axis)) < 0.01 * np.diff(axis).mean()
        for axis in (east, north)
    )
    # A ring on a lattice leaves out its inside.
    if not is_even or east.size * north.size > len(columns):
        return None
    marks = np.zeros((north.size, east.size))
    marks[upward, across] = columns[:, 2]
    return Cells.on_axes(east, north, marks)


def mask_quadratures(file: InputFile, cells: Cells, crs: Crs | None) -> dict[str, list[Quadrature]]:
    """The quadrature of each basin, by its number. A mask of shares has one, without a name."""
    east, north, marks, steps = cells
    if not (crs and crs.is_projected):
        if np.abs(north).max() > 90.001 or max(np.abs(east).max(), np.abs(steps).max()) > 720:
            raise file.error("this mask is not in degrees: give the option 'crs'")
        if np.ptp(east) > 360 - 1e-6:  # The seam is there twice.
            marks = marks[:, :-1]
    rows, columns = np.nonzero(np.isfinite(marks) & (marks != 0))
    found = marks[rows, columns]
    numbers = np.unique(found)
    are_shares = bool(((found > 0) & (found <= 1)).all())
    if not found.size or not (
        are_shares or ((numbers % 1 == 0).all() and numbers[0] > 0 and numbers.size <= _MOST_BASINS)
    ):
        raise file.error("a mask must mark some cells, with shares up to 1 or with basins' numbers")
    centres = np.column_stack(
        [east[columns] + steps[1, 0] * rows, north[rows] + steps[0, 1] * columns]
    )
    weights = found if are_shares else np.ones(found.size)
    chosen = {"": found > 0} if are_shares else {f"{each:.0f}": found == each for each in numbers}
    if (crs and crs.is_projected) or steps[1, 0] or steps[0, 1]:
        system = crs or as_crs("EPSG:4326")
        return {
            name: [partial(map_cell_quadrature, centres[own], steps, weights[own], system)]
            for name, own in chosen.items()
        }
    width, height = np.abs(np.diag(steps))
    return {
        name: [
            partial(cell_quadrature, centres[own, 0], centres[own, 1], width, height, weights[own])
        ]
        for name, own in chosen.items()
    }
