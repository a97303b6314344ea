"""The permanent tide, which fields state and geopursuit compares but never converts."""

import re
from collections.abc import Iterable

_SPELLINGS = {
    "zero": "zero_tide",
    "free": "tide_free",
    "mean": "mean_tide",
    "non_tidal": "tide_free",
}


def tide_keyword(text: str | None) -> str | None:
    """ICGEM's keyword for any spelling, or None if it is unknown or does not apply."""
    words = re.sub(r"[\s_-]+", "_", (text or "").strip().lower())
    if words in ("", "unknown", "not_applicable"):
        return None
    return _SPELLINGS.get(re.sub(r"_?tide_?", "", words), words)


def tide_complaint(systems: Iterable[str | None]) -> str | None:
    stated = sorted({system for system in systems if system})
    if len(stated) < 2:
        return None
    return f"the tide systems differ ({', '.join(stated)}), which falsifies C20 by 4e-9 or more"
