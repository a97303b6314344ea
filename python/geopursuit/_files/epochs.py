"""Dates, as users and coefficient files write them."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import TypeAlias

import numpy as np

EpochLike: TypeAlias = str | float | date | np.datetime64

YEAR = timedelta(days=365.25)


def parse_stamp(text: str) -> datetime | None:
    """``yyyymmdd`` or ``yyyymmdd.hhmm``. Real files have a minute 60, so the time is added."""
    match = re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.(\d{0,4}))?", text)
    if match is None:
        return None
    hours, minutes = divmod(int((match[4] or "").ljust(4, "0")), 100)
    try:
        day = datetime(int(match[1]), int(match[2]), int(match[3]))
        return day + timedelta(hours=hours, minutes=minutes)
    except (ValueError, OverflowError):
        return None


def as_epoch(epoch: EpochLike) -> datetime:
    """In UTC, without a time zone."""
    text = epoch.isoformat() if isinstance(epoch, date) else str(epoch).strip()
    with suppress(ValueError, OverflowError):
        if re.fullmatch(r"\d{4}(\.\d*)?", text):
            start, end = (datetime(int(text[:4]) + later, 1, 1) for later in (0, 1))
            return start + float(text) % 1 * (end - start)
        moment = parse_stamp(text) or datetime.fromisoformat(text)
        return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    raise ValueError(
        f"epoch is {epoch!r}, but must be a date such as '2008-05-16', 20080516 or 2008.37"
    )


def middle(start: datetime, end: datetime) -> datetime:
    return start + (end - start) / 2


def epoch_in_name(name: str) -> datetime | None:
    """The middle of a period named as GRACE does (``2008122-2008152``), a day or a month."""
    with suppress(ValueError):
        if days := re.search(r"(?<!\d)((?:19|20)\d{5})-((?:19|20)\d{5})(?!\d)", name):
            first, last = (datetime.strptime(day, "%Y%j") for day in days.groups())
            return middle(first, last + timedelta(days=1))
        if found := re.search(r"(?<!\d)((?:19|20)\d\d)[-_]?(\d\d)(?:[-_]?(\d\d))?(?!\d)", name):
            year, month = int(found[1]), int(found[2])
            if found[3]:
                return datetime(year, month, int(found[3]))
            return middle(datetime(year, month, 1), datetime(year + month // 12, month % 12 + 1, 1))
    return None
