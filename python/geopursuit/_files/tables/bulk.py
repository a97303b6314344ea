"""The columns of many tidy rows at once, by pandas, whose parser is several times NumPy's speed.

It forgives what we report, such as short rows. So it gets only rows whose shape has been checked.
"""

import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .cells import MISSING

_GAPS = sorted({*MISSING, *map(str.upper, MISSING), "NaN", "None"})
_NEWLINE, _RETURN, _QUOTE = b'\n\r"'


def read_in_bulk(
    content: bytes, delimiter: str | None, width: int, decimal: str, kinds: Mapping[int, str]
) -> dict[int, NDArray[Any]] | None:
    """The columns of `kinds`, "f8" or "O". None where a closer look is needed."""
    import pandas

    codes = np.frombuffer(content, np.uint8)
    ends = np.flatnonzero(codes == _NEWLINE)
    if decimal == delimiter or not _is_regular(content, ends, delimiter, width):
        return None
    numeric = [index for index, kind in kinds.items() if kind == "f8"]
    # Before version 3.1, the default misses the last bit of some numbers.
    is_exact = tuple(map(int, re.findall(r"\d+", pandas.__version__)[:2])) >= (3, 1)
    options: dict[str, Any] = {} if is_exact else {"float_precision": "round_trip"}
    try:
        frame = pandas.read_csv(
            io.BytesIO(content),
            sep=delimiter or r"\s+",
            header=None,
            usecols=list(kinds),
            dtype=dict(kinds),
            decimal=decimal,
            keep_default_na=False,
            na_values=dict.fromkeys(numeric, _GAPS),
            low_memory=False,
            **options,
        )
    except (ValueError, TypeError, OverflowError):
        return None
    columns = {index: frame[index].to_numpy() for index in kinds}
    if len(frame) != ends.size or any(_is_doubtful(columns[index], content) for index in numeric):
        return None
    return columns


def _is_doubtful(values: NDArray[np.float64], content: bytes) -> bool:
    """pandas takes a column of True and False for ones and zeros."""
    if np.isinf(values).any():
        return True
    is_binary = not ((values < 0) | (values > 1) | ((values > 0) & (values < 1))).any()
    return is_binary and any(word in content.lower() for word in (b"true", b"false"))


def _is_regular(content: bytes, ends: NDArray[np.intp], delimiter: str | None, width: int) -> bool:
    """Whether each row has `width` fields, and quotes stand only around whole fields."""
    codes = np.frombuffer(content, np.uint8)
    if delimiter is None:
        is_blank = codes <= ord(" ")
        stops = np.flatnonzero(is_blank[1:] > is_blank[:-1]) + 1
    else:
        stops = np.flatnonzero((codes == ord(delimiter)) | (codes == _NEWLINE))
    if not ends.size or stops.size != width * ends.size:
        return False
    if (stops[width - 1 :: width] > ends).any() or (stops[width::width] <= ends[:-1]).any():
        return False
    if b'"' not in content:
        return True
    quotes = np.flatnonzero(codes == _QUOTE)
    if delimiter is None or quotes.size % 2:
        return False
    opening, closing = quotes[::2], quotes[1::2]
    field = np.searchsorted(stops, opening)
    is_first = opening == np.where(field > 0, stops[field - 1] + 1, 0)
    is_last = stops[field] == closing + 1 + (codes[closing + 1] == _RETURN)
    return bool((is_first & is_last).all())
