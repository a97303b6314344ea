"""Where the energy balance starts anew, with another constant."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._geodesy.cartesian import spherical
from .._model import Harmonics
from .._simulation import shipped_egm2008
from .._support.arrays import Array
from .._support.times import step_of
from .energy import LONGEST_BRIDGE
from .track import Mask, filtered, has_regular_neighbours

# Seconds. A fit learns quicker changes of drag as noise, and does worse with shorter arcs: see
# bench/orbits.py.
LONGEST_ARC = 86400

_SCREENING_DEGREE = 60  # The rest is about 0.2 m²/s² at 450 km.
# Of EGM2008, whose shipped part starts at degree 3.
_C20, _C22, _S22 = -4.8416514e-4, 2.43938e-6, -1.40027e-6
_FOURTH_DIFFERENCE = np.array([1.0, -4, 6, -4, 1])
_JUMP_DEVIATIONS = 6
# In m²/s² at steps of 10 s. Mountains make less than this, but more at longer steps.
_LEAST_JUMP = 5
_JUMP_REACH = 4  # Epochs. Differentiation spreads a jump so far.
# A burn shifts the mean of so many seconds by more than this: that is 1.3 mm/s.
_BURN_WINDOW = 600
_LEAST_BURN = 10
_MEDIAN_DEVIATION = 0.6745  # The median absolute deviation of a standard normal variable.


@cache
def _screening_field() -> Harmonics:
    field = shipped_egm2008().cut(max_degree=_SCREENING_DEGREE)
    cilm = field.cilm.copy()
    cilm[0, 0, 0], cilm[0, 2, 0], cilm[:, 2, 2] = 1, _C20, (_C22, _S22)
    return Harmonics(cilm, field.gm, field.radius)


def screening_potential(positions: Array) -> Array:
    """That of EGM2008's low degrees. It only serves to show faults, and enters no value."""
    return _screening_field().predict(spherical(positions))


def _stand_out(changes: Array, is_judged: Mask, least: float) -> Mask:
    if not is_judged.any():
        return is_judged
    sizes = np.abs(changes - np.median(changes[is_judged]))
    by_chance = _JUMP_DEVIATIONS * float(np.median(sizes[is_judged])) / _MEDIAN_DEVIATION
    return np.asarray(is_judged & (sizes > max(by_chance, least)))


def near_jumps(seconds: Array, misfit: Array) -> Mask:
    """The epochs around a spike or a step, as from a wrong position."""
    step = step_of(seconds)
    jumps = _stand_out(
        filtered(misfit, _FOURTH_DIFFERENCE),
        has_regular_neighbours(seconds, step, _FOURTH_DIFFERENCE.size // 2),
        _LEAST_JUMP * max(step / 10, 1) ** 3,
    )
    return filtered(jumps.astype(np.float64), np.ones(2 * _JUMP_REACH + 1)) > 0


def near_burns(seconds: Array, misfit: Array, arcs: NDArray[np.intp]) -> Mask:
    """The epochs around a lasting change within an arc, be it gradual or in a gap."""
    reach = math.ceil(_BURN_WINDOW / step_of(seconds))
    padded = np.pad(arcs, reach)
    changes = filtered(misfit, np.sign(np.arange(-reach, reach + 1)) / reach)
    return _stand_out(changes, padded[: -2 * reach] == padded[2 * reach :], _LEAST_BURN)


def unbroken(seconds: Array, pieces: NDArray[np.intp], is_bad: Mask) -> NDArray[np.intp]:
    """Labels from 1. They change with `pieces`, at bad epochs, and after a long gap."""
    ends = (np.diff(pieces) != 0) | (np.diff(seconds) > LONGEST_BRIDGE) | np.diff(is_bad)
    return np.cumsum(np.r_[True, ends])


def arcs_of(seconds: Array, pieces: NDArray[np.intp]) -> NDArray[np.intp]:
    """Labels from 1, for the pieces or equal parts of them."""
    is_first = np.r_[True, np.diff(pieces) != 0]
    firsts = np.flatnonzero(is_first)
    for first, end in zip(firsts, [*firsts[1:], seconds.size], strict=True):
        start, stop = seconds[first], seconds[end - 1]
        cuts = np.linspace(start, stop, math.ceil((stop - start) / LONGEST_ARC) + 1)[1:-1]
        is_first[np.searchsorted(seconds, cuts)] = True
    return np.cumsum(is_first)
