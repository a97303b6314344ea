"""Makes one series of the months that were read: one centre, one degree, each month once."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import timedelta

import numpy as np

from .. import _core
from .._support.arrays import Array
from .learnt import Learnt
from .months import NEEDS_UNFILTERED, Month
from .remarks import Remarks, listed

_DEGREES = (20, 120)
# GRACE's months overlap, but their middles are at least 11 days apart.
_SAME_MONTH = timedelta(days=6)
_FOLLOW_ON = 2018
# A higher degree is worth the loss of a few months that come only in a lower one.
_MONTHS_FOR_EACH_LOST = 10
# A coefficient's distance from the months' median, and that over its usual distance. CSR's months
# of release 6 reach 1.1e-9 and 32.
_LARGEST_CHANGE = 1e-7
_LARGEST_RATIO = 300
_FEWEST_FOR_RATIOS = 12  # Months, to tell a coefficient's usual change.
_LEAST_USUAL_CHANGE = 1e-12  # A centre may hold a coefficient nearly fixed.
# Without corrections, the estimates of CSR's months reach 3.9e-10 in 22 years.
_LARGEST_ESTIMATE = 2e-9
# CSR's months have a roughness of at least 1.4 at degree 60, and 3.5 at 96. At degree 60, DDK5
# leaves 0.15 and a Gaussian of 300 km 0.4. Below that degree, too little of a month is noise.
_SMOOTH, _DOUBTFUL = 0.5, 0.75
_LEAST_NOISY_DEGREE = 60
_CONTRAST_OF_KINDS = 3


def select(months: list[Month], learnt: Learnt | None, remarks: Remarks) -> tuple[list[Month], int]:
    """The series, and the degree to which all of it is cut."""
    months = _of_one_kind(months, learnt, remarks)
    degree = learnt.max_degree if learnt else _common_degree(months)
    if all(month.field.max_degree < degree for month in months):
        highest = max(month.field.max_degree for month in months)
        need = "what was learnt needs" if learnt else "must reach"
        raise ValueError(f"the months end at degree {highest}, but {need} degree {degree}")
    cause = f"the degree is below the series' {degree}"
    months = _keep(months, lambda month: month.field.max_degree >= degree, cause, remarks)
    months = _each_once(months, degree, remarks)
    if higher := [month.label for month in months if month.field.max_degree > degree]:
        remarks.warn(f"cut {listed(higher)} to the series' degree {degree}")
    return months, degree


def _keep(
    months: list[Month], belongs: Callable[[Month], bool], cause: str, remarks: Remarks
) -> list[Month]:
    remarks.leave_out([month.label for month in months if not belongs(month)], cause)
    return list(filter(belongs, months))


def _product(month: Month) -> str:
    return month.centre + ("" if month.release is None else f" release {month.release}")


def products(months: list[Month]) -> list[str]:
    return list(dict.fromkeys(map(_product, months)))


def _commonest(names: list[str]) -> str:
    (first, most), *others = Counter(names).most_common()
    if others and others[0][1] == most:
        raise ValueError(
            f"the input mixes {first} and {others[0][0]}, with {most} of each: give only one series"
        )
    return first


def _of_one_kind(months: list[Month], learnt: Learnt | None, remarks: Remarks) -> list[Month]:
    # Background models are small fields, and there may be several beside each month.
    wholes = sum(month.is_whole for month in months)
    known = [month.is_whole for month in months if month.field._product]
    if wholes and (2 * sum(known) >= len(known)):
        cause = "not a whole field, as the other months are"
        months = _keep(months, lambda month: month.is_whole, cause, remarks)
    else:
        cause = "a whole field, while the other months are changes"
        months = _keep(months, lambda month: not month.is_whole, cause, remarks)
    months = _unfiltered(months, remarks)
    if learnt:
        wanted = learnt.recipe.products
        cause = f"what was learnt holds only for {' and '.join(wanted)}"
        if not set(wanted) & set(products(months)):
            raise ValueError(f"the months are of {' and '.join(products(months))}, but {cause}")
        return _keep(months, lambda month: _product(month) in wanted, cause, remarks)
    centre = _commonest([month.centre for month in months])
    for other in sorted({month.centre for month in months} - {centre}):
        labels = [month.label for month in months if month.centre == other]
        remarks.leave_out(labels, f"the centre is {other}, but most months are of {centre}")
    # A centre may count the releases of the two missions apart.
    missions: dict[bool, list[Month]] = {}
    for month in months:
        if month.centre == centre:
            missions.setdefault(month.year >= _FOLLOW_ON, []).append(month)
    months = []
    for mission in missions.values():
        product = _commonest([_product(month) for month in mission])
        labels = [month.label for month in mission if _product(month) != product]
        remarks.leave_out(labels, f"another release, while most months are of {product}")
        months += [month for month in mission if _product(month) == product]
    if len(names := products(months)) > 1:
        remarks.warn(f"GRACE is of {names[0]} and GRACE-FO of {names[1]}, so a step may part them")
    return months


def _unfiltered(months: list[Month], remarks: Remarks) -> list[Month]:
    """A series that is smooth throughout stays, since it may be simulated without noise."""
    roughness = _roughness(months)
    smooth = [month.label for month, value in roughness.items() if value < _SMOOTH]
    if not smooth:
        return months
    # Of two copies of a month the first is used, and a weak filter leaves some copies in.
    months = sorted(months, key=lambda month: (month.epoch, -roughness.get(month, 0)))
    low = [value for value in roughness.values() if value < _DOUBTFUL]
    high = [value for value in roughness.values() if value >= _DOUBTFUL]
    cause = f"the high degrees vary as little as after a filter, but {NEEDS_UNFILTERED}"
    # The poorest months of a filtered series are no series of their own.
    is_enough = len(high) >= min(len(low), _core.FEWEST_WATER_MONTHS)
    if is_enough and np.median(high) > _CONTRAST_OF_KINDS * np.median(low):
        return _keep(months, lambda month: roughness.get(month, 1) >= _DOUBTFUL, cause, remarks)
    remarks.warn(
        f"in {listed(smooth)} {cause}. If these are filtered or regularised, the maps stay smooth "
        "and the error bars are far too small"
    )
    return months


def _roughness(months: list[Month]) -> dict[Month, float]:
    """A month's least change to any other in its last ten degrees, over that in degrees 20 to 29.

    Noise grows with the degree, and water falls. Differences need no static field.
    """
    roughness = {}
    for degree in {month.field.max_degree for month in months}:
        group = [month for month in months if month.field.max_degree == degree]
        if degree < _LEAST_NOISY_DEGREE:
            continue
        last = min(degree, _DEGREES[1])
        high, low = (_least_changes(group, first, first + 10) for first in (last - 9, 20))
        low = np.minimum(low, 2 * np.median(low))  # A damaged digit there is no filter.
        for month, above, below in zip(group, high, low, strict=True):
            if 0 < below < np.inf:
                roughness[month] = float(above / below)
    return roughness


def _least_changes(months: list[Month], first: int, end: int) -> Array:
    """For each month, the least root mean square of these degrees' change to another month."""
    rows = np.array([month.field.cilm[:, first:end, :end].ravel() for month in months])
    rows -= np.median(rows, axis=0)  # Or the static field would swamp the squares.
    gram = rows @ rows.T
    squares = gram.diagonal()[:, None] + gram.diagonal() - 2 * gram
    epochs = np.array([month.epoch for month in months], dtype="datetime64[s]")
    squares[abs(epochs[:, None] - epochs) < _SAME_MONTH] = np.inf
    return np.asarray(np.sqrt(squares.min(axis=1).clip(0) / (end**2 - first**2)))


def _same_months(months: list[Month]) -> list[list[Month]]:
    groups: list[list[Month]] = []
    for month in months:
        if groups and month.epoch - groups[-1][0].epoch < _SAME_MONTH:
            groups[-1].append(month)
        else:
            groups.append([month])
    return groups


def _common_degree(months: list[Month]) -> int:
    best = sorted(max(month.field.max_degree for month in same) for same in _same_months(months))
    reached = best[len(best) // _MONTHS_FOR_EACH_LOST]
    return min(max(reached, _DEGREES[0]), _DEGREES[1])


def _each_once(months: list[Month], degree: int, remarks: Remarks) -> list[Month]:
    def merit(month: Month) -> tuple[bool, str]:
        version = re.search(r"-2_\d{7}-\d{7}_\w{4}_\w{5}_.{4}_(\d{4})", month.field.name or "")
        return month.field.max_degree == degree, version[1] if version else ""

    series = []
    for same in _same_months(months):
        series.append(kept := max(same, key=merit))
        labels = [month.label for month in same if month is not kept]
        remarks.leave_out(labels, f"the same month as {listed([kept.label])}, which is used")
    return series


def damaged_months(coefficients: Array) -> dict[int, str]:
    """Those with a coefficient that no poor month explains, such as one with a damaged digit."""
    if len(coefficients) < 3:
        return {}
    changes = np.abs(coefficients - np.median(coefficients, axis=0))
    usual = np.median(changes, axis=0)
    damaged = {}
    for index, change in enumerate(changes):
        is_gross = change > _LARGEST_CHANGE
        if len(changes) >= _FEWEST_FOR_RATIOS and usual.any():
            ratios = change / np.maximum(usual, _LEAST_USUAL_CHANGE)
            # A poor month is poor in whole orders, which raises this bound with it.
            is_gross |= ratios > _LARGEST_RATIO * max(1, np.percentile(ratios[usual > 0], 99))
        if is_gross.any():
            kind, degree, order = np.argwhere(is_gross)[0]
            damaged[index] = (
                f"it is damaged: {'CS'[kind]} of degree {degree} and order {order} is "
                f"{change[kind, degree, order]:.2g} away from the other months'"
            )
    return damaged


def damaged_estimate(estimates: Iterable[Array]) -> tuple[int, str] | None:
    """The month that holds far more than water could. Only the worst, as it spills into others."""
    sizes = [np.abs(cilm).max() for cilm in estimates]
    index = int(np.argmax(sizes))
    if sizes[index] <= _LARGEST_ESTIMATE:
        return None
    return index, (
        f"it is damaged: its estimate has a coefficient of {sizes[index]:.2g}, which is "
        "more than water explains"
    )
