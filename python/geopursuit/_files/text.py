"""The one place where files are opened and decoded, and where numbers are read."""

import codecs
import math
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import numpy as np

from .._support.warning import warn_caller
from .netcdf_damage import states_wrong_sizes
from .unpacking import UnpackingError, unpacked_content

PathLike: TypeAlias = str | os.PathLike[str]

LARGEST_FILE = 2**31  # Bytes, unpacked. EGM2008 to degree 2190 has an eighth of that.
MOST_LINES = 10**8  # Each costs some 60 bytes, however short it is.

# UTF-32 first: its little-endian mark begins like UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    rb"CDF[\x01\x02\x05]|\x89HDF": "a netCDF or HDF5 file, where text is needed",
    rb"PK\x03\x04": "an Office file, where text is needed: save a spreadsheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Office file: save a spreadsheet as CSV or xlsx",
    rb"(?s).{257}ustar(\0|  \0)": "a tar archive: unpack it first",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive: unpack it first",
    rb"\x28\xb5\x2f\xfd|\x1f\x9d": "packed with zstd or compress: unpack it first",
    rb"\x93NUMPY": "a NumPy array, which does not say what it holds: load it in Python",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file, which is not read: save it as text",
    rb"II[*+]\0|MM\0[*+]": "a TIFF image, where text is needed",
    rb"\0\0\x27\x0a\0\0": "a shapefile, where text is needed",
    rb"SQLite format 3": "a GeoPackage or another database, where text is needed",
    rb"(\xef\xbb\xbf)?\s{0,99}<(\?xml|kml|VRT|OGRVRT|GDAL)": (
        "XML, which may refer to other files or the network. Only KML is read: convert it with GDAL"
    ),
    rb"(?i)\s{0,99}(SRID=\d+;)?(MULTI)?POLYGON ?[ZM ]*\(": "WKT: save it as GeoJSON",
    rb"%PDF-": "a PDF document",
}
_TYPOGRAPHY = {"\r\n": "\n", "\r": "\n", "\ufeff": "", "\xa0": " ", "\N{MINUS SIGN}": "-"}
# Fortran leaves out the letter when the exponent has three digits.
_FORTRAN = re.compile(r"([+-]?\d*\.?\d*)(?:[dD]([+-]?\d+)|(?<=\d)([+-]\d{3}))")


@dataclass(frozen=True)
class HeldFile(os.PathLike[str]):
    """A path with its unpacked content, for one look at its kind and one reading of a pipe."""

    name: str
    content: bytes = field(repr=False)
    group: dict[str, bytes] = field(default_factory=dict, repr=False, compare=False)  # By ending.

    def __fspath__(self) -> str:
        return self.name

    def __str__(self) -> str:
        return self.name


def hold(path: PathLike) -> HeldFile:
    return HeldFile(os.fspath(path), InputFile(path).read_bytes())


@dataclass(frozen=True)
class InputFile:
    """A file that is being read. It words the complaints about it."""

    path: PathLike

    def _place(self, line: int | None) -> str:
        return os.fspath(self.path) + ("" if line is None else f", line {line}")

    def error(self, cause: str, line: int | None = None) -> ValueError:
        return ValueError(f"{self._place(line)}: {shortened(cause)}")

    def warn(self, cause: str, line: int | None = None) -> None:
        warn_caller(f"{self._place(line)}: {shortened(cause)}")

    def read_bytes(self) -> bytes:
        """The content, unpacked if it is gzip, xz, bzip2 or a zip archive of one file."""
        if isinstance(self.path, HeldFile):
            return self.path.content
        try:
            content = unpacked_content(self.path, LARGEST_FILE)
        except UnpackingError as error:
            raise self.error(str(error)) from None
        if not content and Path(self.path).is_fifo():
            raise self.error("the pipe is empty: nothing was written to it, or it was read before")
        if states_wrong_sizes(content):
            raise self.error("the netCDF data are damaged or cut short (a stated size is wrong)")
        return content

    def plain_text(self, content: bytes) -> bytes:
        """In UTF-8, and with one kind of line break. Most files are so, and need no copy."""
        for mark, kind in _NOT_TEXT.items():
            if re.match(mark, content):
                raise self.error(f"it is {kind}")
        if not content.isascii() or b"\0" in content:
            try:
                content = content.decode(_encoding_of(content)).encode()
            except UnicodeDecodeError:
                # Numbers and column names read the same in every code page.
                content = content.decode("cp1252", errors="replace").encode()
        content = content.rstrip(b"\x1a")
        if (place := content.find(b"\0")) >= 0:
            raise self.error("it is damaged or not text", count_lines(content[:place]) + 1)
        if b"\r" in content or not content.isascii():
            for typed, plain in _TYPOGRAPHY.items():
                content = content.replace(typed.encode(), plain.encode())
        if not content or content.isspace():
            raise self.error("the file is empty")
        if count_lines(content) > MOST_LINES:
            raise self.error(f"it has more than the limit of {MOST_LINES} lines")
        return content

    def decode(self, content: bytes) -> list[str]:
        """The lines. The last is empty if the file ends with a line break."""
        return self.plain_text(content).decode().split("\n")

    def read_lines(self) -> list[str]:
        return self.decode(self.read_bytes())

    def number(self, text: str, name: str, line: int | None) -> float:
        value = parse_number(text)
        if value is None or not math.isfinite(value):
            raise self.error(f"{name} is {excerpt(text)}, which is not a finite number", line)
        return value


def count_lines(text: bytes) -> int:
    """Those that end in a line break. NumPy counts several times as fast as `bytes.count`."""
    parts = np.array_split(np.frombuffer(text, np.uint8), 1 + len(text) // 2**18)
    return sum(int(np.count_nonzero(part == ord("\n"))) for part in parts)


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    head = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if 4 * head[offset::2].count(0) > len(head) and 0 not in head[1 - offset :: 2]:
            return encoding
    return "utf-8"


def parse_number(text: str) -> float | None:
    """Also in Fortran's spellings. None if it is not a number."""
    if "_" in text:
        return None
    try:
        return float(text)
    except ValueError:
        match = _FORTRAN.fullmatch(text.strip()) if len(text) < 100 else None
        if match is None or not any(character.isdigit() for character in match[1]):
            return None
        return float(f"{match[1]}e{match[2] or match[3]}")


def shortened(cause: str) -> str:
    """A cause may quote any amount of a damaged file. Its advice stands at the end."""
    return cause if len(cause) <= 600 else f"{cause[:300]} ... {cause[-290:]}"


def excerpt(text: str) -> str:
    """Quoted, and short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")
