"""The period whose mean is the zero of the water heights."""

from collections.abc import Sequence
from typing import TypeAlias

from .._files.coefficients.epochs import EpochLike, as_epoch, decimal_year
from .._support.arrays import Array
from .remarks import Remarks

BaselineLike: TypeAlias = Sequence[EpochLike] | str | None
Span: TypeAlias = tuple[float, float]

_OF_MASCONS = (2004.0, 2010.0)
_FEWEST_MONTHS = 12  # With fewer, a season stays in the mean.
_FULL_SHARE = 0.75


def as_span(baseline: BaselineLike) -> Span | None:
    """In decimal years, or None for all months."""
    if baseline is None:
        return _OF_MASCONS
    if isinstance(baseline, str) and baseline == "all":
        return None
    rule = f"baseline is {baseline!r}, but must be 'all', or a start and a later end"
    if isinstance(baseline, str):
        raise ValueError(rule)
    try:
        start, end = (decimal_year(as_epoch(each)) for each in baseline)
    except (TypeError, ValueError):
        raise ValueError(f"{rule}, as years or dates") from None
    if start >= end:
        raise ValueError(rule)
    return start, end


def settle_baseline(
    baseline: BaselineLike, years: Array, remarks: Remarks
) -> tuple[Span | None, str]:
    """The span that is used, and the same in words."""
    whole = f"all {len(years)} months, {years[0]:.2f} to {years[-1]:.2f}"
    if (span := as_span(baseline)) is None:
        return None, whole
    start, end = span
    count, words = int(((start <= years) & (years < end)).sum()), f"{start:.2f} to {end:.2f}"
    if baseline is None and count < _FEWEST_MONTHS:
        remarks.warn(
            f"the usual baseline, 2004 to 2010, holds {count} of the months, so heights count from "
            f"the mean of {whole}, and are offset from the mascon products'"
        )
        return None, whole
    if count == 0:
        raise ValueError(f"the baseline, {words}, holds none of {whole}")
    if count < _FULL_SHARE * 12 * (end - start):
        remarks.warn(f"the baseline, {words}, holds only {count} months of the series")
    return span, f"{count} months, {words}"
