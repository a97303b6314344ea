"""What makes a sum, a difference or a mean of fields mean something else than was intended."""

import re
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from .._body import Body
from .._support.arrays import Array
from .tides import tide_complaint

# GRACE's convention: product, period, mission or days, centre, a code, and the release.
_GRACE_NAME = re.compile(r"(G[A-Z]{2})-2_\d{7}-\d{7}_\w{4}_([A-Z]{5})_[\w-]{4}_(\d{4})")
_ITSG_NAME = re.compile(r"(ITSG-Grace(?:\d{4}|_operational))_n\d+_\d{4}-\d\d")


class _Coefficients(Protocol):
    @property
    def cilm(self) -> Array: ...
    @property
    def max_degree(self) -> int: ...
    @property
    def tide_system(self) -> str | None: ...
    @property
    def _body(self) -> Body: ...
    @property
    def _product(self) -> str | None: ...
    @property
    def _is_cut(self) -> bool: ...


def product_in_name(name: str) -> str | None:
    """Such as "GSM of UTCSR, release 6". Versions of one release form one series."""
    used = re.search(r"DDK\d", name)
    filtered = f", filtered with {used[0]}" if used else ""
    if match := _GRACE_NAME.search(name):
        kind, centre, code = match.groups()
        return f"{kind} of {centre}, release {int(code[:2]) or int(code)}{filtered}"
    match = _ITSG_NAME.match(name)
    return match and f"GSM of ITSG{filtered}"


def mismatches(
    fields: Sequence[_Coefficients], weights: Sequence[float], normal_shares: Array
) -> Iterator[str]:
    first = fields[0]
    if strangers := [field for field in fields if not field._body.is_like(first._body)]:
        yield f"the bodies differ: {first._body.label} and {strangers[0]._body.label}"
    if complaint := tide_complaint(field.tide_system for field in fields):
        yield complaint
    if not np.isin(normal_shares, (0, 1)).all():
        odd = normal_shares[~np.isin(normal_shares, (0, 1))][0]
        yield (
            f"the result holds the normal field {odd:.3g} times, so it is neither a whole field "
            "nor a disturbing one: whole and disturbing fields were mixed"
        )
    # A sum adds what the first lacks, such as an ocean model to a month.
    if all(weight == 1 for weight in weights):
        return
    if len(products := sorted({field._product for field in fields if field._product})) > 1:
        yield f"the products differ ({'; '.join(products)}), and so does what each holds"
    low, high = (pick(fields, key=lambda field: field.max_degree) for pick in (min, max))
    if high.cilm[:, low.max_degree + 1 :].any() and not (min(weights) < 0 and _is_part(low, high)):
        yield (
            f"the degrees differ ({low.max_degree} and {high.max_degree}), so those above "
            f"{low.max_degree} come from only some of the fields. Cut all to {low.max_degree} first"
        )


def _is_part(low: _Coefficients, high: _Coefficients) -> bool:
    """Whether it is a normal field, or was cut from the other: taking those off is deliberate."""
    shared = high.cilm[:, : low.max_degree + 1, : low.max_degree + 1]
    is_zonal = (
        low.cilm[0, 0, 0] != 0 and not low.cilm[:, :, 1:].any() and not low.cilm[:, 1::2].any()
    )
    is_cut = low._is_cut and np.array_equal(low.cilm[low.cilm != 0], shared[low.cilm != 0])
    return is_cut or (is_zonal and low.max_degree % 2 == 0 and not 0 < low.max_degree < 8)
