"""Long stretches of a text that hold nothing but rows. They stay bytes, on disk if possible.

A string for each of millions of lines would cost more time and memory than their numbers do.
So the lines of a run are left empty, which keeps the numbering, and are read in bulk later.
"""

import io
import stat
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..text import LARGEST_FILE, HeldFile, InputFile, PathLike
from ..unpacking import is_packed
from .cells import is_content

SMALLEST_TEXT = 2**23  # Bytes. Below it, loading the parser takes longer than it saves.
RUN_SIZE = 2**20
_HEAD = 10000  # Lines. No header is looked for beyond them.
_FEWEST_ROWS = 250  # More than a quoted cell may span, or the checks of the last rows look at.
_MARKS = (b"#", b"%", b"!", b">")
_NEWLINE, _RETURN, _TAB, _QUOTE = b'\n\r\t"'


def is_long_plain_file(path: PathLike) -> bool:
    """Whether it can be read piece by piece, and twice."""
    if isinstance(path, HeldFile):
        return False
    status = Path(path).stat()
    if not stat.S_ISREG(status.st_mode) or not SMALLEST_TEXT <= status.st_size <= LARGEST_FILE:
        return False
    with Path(path).open("rb") as stream:
        start = stream.read(100)
    return not is_packed(start) and not start.startswith((b"CDF", b"\x89HDF"))


def _opened(file: InputFile) -> BinaryIO:
    if isinstance(file.path, HeldFile):
        return io.BytesIO(file.path.content)
    return Path(file.path).open("rb")


@dataclass(frozen=True)
class Run:
    file: InputFile
    offset: int
    size: int
    numbers: range  # Of its lines.
    has_letters: bool  # Small ones beyond the e of exponents, as a header has.

    def content(self) -> bytes:
        with _opened(self.file) as stream:
            stream.seek(self.offset)
            return stream.read(self.size)

    def rows(self) -> list[str]:
        rows = self.content().decode("ascii", "replace").splitlines()
        if len(rows) != len(self.numbers):
            raise self.file.error("it changed while it was read")
        return rows


def lines_and_runs(file: InputFile) -> tuple[list[str], list[Run]]:
    """As `InputFile.decode`, but with the lines of the runs left empty."""
    pieces: list[bytes | Run] = []
    offset, number = 0, 1
    with _opened(file) as stream:
        while piece := stream.read(RUN_SIZE) + stream.readline():
            count = _count_rows(piece) if number > _HEAD else 0
            if count:
                numbers = range(number, number + count)
                pieces.append(Run(file, offset, len(piece), numbers, _has_letters(piece)))
            else:
                pieces.append(piece)
                count = piece.count(b"\n") + piece.count(b"\r") - piece.count(b"\r\n")
            offset, number = offset + len(piece), number + count
    # The first and the last rows get checks of their own.
    runs = [piece for piece in pieces if isinstance(piece, Run)][1:-1]
    left_out = {run.offset for run in runs}

    def shown(piece: bytes | Run) -> bytes:
        if isinstance(piece, bytes):
            return piece
        return b"\n" * len(piece.numbers) if piece.offset in left_out else piece.content()

    content = b"".join(map(shown, pieces))
    pieces.clear()
    return file.decode(content), runs


def without_repeats(lines: list[str], runs: Iterable[Run], header: list[str]) -> list[Run]:
    """The runs in which no line of the header comes again. The others go back into `lines`."""
    repeated = {line.encode() for line in header if is_content(line)}
    needs_letters = all(map(_has_letters, repeated))
    kept = []
    for run in runs:
        content = run.content() if repeated and (run.has_letters or not needs_letters) else b""
        if any(line in content for line in repeated):
            lines[run.numbers.start - 1 : run.numbers.stop - 1] = run.rows()
        else:
            kept.append(run)
    return kept


def _has_letters(piece: bytes) -> bool:
    return bool(np.frombuffer(piece, np.uint8).max(initial=0) > ord("e"))


def _count_rows(piece: bytes) -> int:
    """Or 0, unless each line is sure to be a row: no comment, total or part of a quoted cell."""
    if not piece.endswith(b"\n") or not piece.isascii() or any(mark in piece for mark in _MARKS):
        return 0
    if (b"l" in piece or b"L" in piece) and b"total" in piece.lower():
        return 0
    if b"/" in piece and b"//" in piece:
        return 0
    codes = np.frombuffer(piece, np.uint8)
    ends = np.flatnonzero(codes == _NEWLINE)
    starts = np.concatenate([[0], ends[:-1] + 1])
    if ends.size < _FEWEST_ROWS:
        return 0
    has_return = codes[ends - 1] == _RETURN
    tabs = np.count_nonzero(codes == _TAB) if b"\t" in piece else 0
    if np.count_nonzero(codes < ord(" ")) != ends.size + has_return.sum() + tabs:
        return 0
    if b'"' in piece and (np.searchsorted(np.flatnonzero(codes == _QUOTE), ends) % 2).any():
        return 0
    # Few rows have neither a digit nor a letter at one of their ends.
    ends -= has_return
    outer = codes[[starts, np.maximum(ends - 1, starts), np.maximum(ends - 2, starts)]]
    is_sure = (
        (outer >= ord("0")) & (outer <= ord("z")) & (outer != ord(";")) & (outer != ord("="))
    ).any(axis=0)
    doubtful = zip(starts[~is_sure].tolist(), ends[~is_sure].tolist(), strict=True)
    return ends.size if all(is_content(piece[start:end].decode()) for start, end in doubtful) else 0
