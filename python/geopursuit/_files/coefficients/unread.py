"""Files of coefficients that are not read, recognised so that the refusal can say what they are."""

import re
from contextlib import suppress

from .records import fields_of

_AXES = ({"l", "m"}, {"n", "m"}, {"degree", "order"})
_VARIABLES = {"clm", "slm", "cnm", "snm", "cilm"}
_KEYS = {
    "gfc": "it has ICGEM's records, but no end_of_head above them",
    "gfct": "it has ICGEM's records, but no end_of_head above them",
    "recoef": "it holds coefficients in the .cof format, which is not read: use the ICGEM version",
}


def netcdf_holds_coefficients(content: bytes) -> bool:
    import netCDF4

    # The libraries raise nearly every kind on damaged files, which the reader of points reports.
    with suppress(Exception), netCDF4.Dataset("in memory", memory=content) as opened:
        names = {name.lower() for name in (*opened.variables, *opened.dimensions)}
        has_positions = any(name.startswith(("lon", "lat")) for name in names)
        return not has_positions and bool(
            names & _VARIABLES or any(each <= names for each in _AXES)
        )
    return False


def series_of_coefficients(lines: list[str]) -> str | None:
    """The refusal of a table that gives a few coefficients for many months."""
    starts: dict[tuple[str, ...], str] = {}
    for fields in (line.split() for line in lines[:400] if line.startswith("GRCOF2")):
        if len(fields) > 8 and starts.setdefault(tuple(fields[1:3]), fields[7]) != fields[7]:
            which = "degree 1, as in TN-13" if fields[1] == "1" else "some coefficients"
            return _series(which)
    for index, line in enumerate(lines[:200]):
        # A modified Julian day, the same as a year, and C20.
        if re.match(r"\s*[4-6]\d{4}\.\d+\s+(19|20)\d\d\.\d+\s+(-4\.84\d+[ED]-0?4|-0?\.484)", line):
            with_c30 = any("C30" in above for above in lines[:index])
            return _series("C20 and C30, as in TN-14" if with_c30 else "C20, as in TN-11")
    return None


def _series(which: str) -> str:
    return (
        f"it is a series in time of {which}, not one field. Its coefficients are meant to replace "
        "a month's own, which `geopursuit water` does with TN-13 and TN-14"
    )


def unknown_records(lines: list[str]) -> tuple[str, int] | None:
    """The refusal, and its line."""
    for line, text in enumerate(lines[:1000], 1):
        key, *fields = fields_of(text[:300]) or [""]
        if key.lower() in _KEYS and len(fields) > 1 and fields[0].isdigit():
            return _KEYS[key.lower()], line
    return None
