"""Times of any type as seconds, and the step of a series."""

from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np

from .arrays import Array, as_array

_ORIGIN = datetime(1970, 1, 1)
_ORIGIN_IN_UTC = _ORIGIN.replace(tzinfo=UTC)


def seconds_of(moment: datetime) -> float:
    """Since 1970. Without a zone it is taken as UTC, since the machine's has summer time."""
    return (moment - (_ORIGIN if moment.tzinfo is None else _ORIGIN_IN_UTC)).total_seconds()


def step_of(seconds: Array) -> float:
    """The median step between times that are in order, or 0 if there are not two."""
    return float(np.median(np.diff(seconds))) if seconds.size > 1 else 0.0


def as_seconds(time: Any) -> Array:
    """In the shape of `time`, with NaN for what is missing. Dates count from 1970."""
    if getattr(getattr(time, "dtype", None), "tz", None) is not None:
        # pandas would otherwise make an object of each entry.
        time = np.asarray(time, dtype="datetime64[ns]")
    try:
        array = np.asarray(time)
    except ValueError:
        return as_array("time", time)
    if array.dtype.kind in "USb":
        kind = "truth values" if array.dtype.kind == "b" else "text"
        raise ValueError(f"time holds {kind}, but must hold seconds, dates or durations")
    if array.dtype.kind not in "MmO":
        return as_array("time", time)
    try:
        seconds = _from_objects(array) if array.dtype.kind == "O" else _from_numpy(array)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"time must hold seconds, dates or durations: {error}") from None
    return np.where(time.mask, np.nan, seconds) if np.ma.isMaskedArray(time) else seconds


def _from_numpy(array: Any) -> Array:
    unit = np.datetime_data(array.dtype)[0]
    if array.dtype.kind == "M":
        array = array - np.datetime64("1970-01-01")
    elif unit in ("Y", "M", "generic") and not np.isnat(array).all():
        raise ValueError(f"{array.dtype} has no fixed length")
    return np.asarray(array / np.timedelta64(1, "s"))


def _from_objects(array: Any) -> Array:
    return np.fromiter(map(_from_object, array.flat), np.float64, array.size).reshape(array.shape)


def _from_object(entry: Any) -> float:
    if entry is None or type(entry).__name__ in ("NaTType", "NAType"):
        return np.nan
    if isinstance(entry, datetime):
        return seconds_of(entry)
    if isinstance(entry, date):
        return (entry - _ORIGIN.date()).total_seconds()
    if isinstance(entry, timedelta):
        return entry.total_seconds()
    if isinstance(entry, np.datetime64 | np.timedelta64):
        return float(_from_numpy(np.asarray(entry)))
    if hasattr(entry, "calendar"):  # cftime's dates, which xarray gives for other calendars.
        origin = entry.replace(year=1970, month=1, day=1, hour=0, minute=0, second=0, microsecond=0)
        return float((entry - origin).total_seconds())
    if isinstance(entry, str | bytes):
        raise TypeError("it holds text")
    return float(entry)
