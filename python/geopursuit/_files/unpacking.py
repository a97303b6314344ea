"""A file's bytes, out of any compression, within a limit on their number."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

_PIECE = 2**22
_KEPT_UNMEASURED = 2**26  # Bytes. Larger content is counted before it is kept.
_XZ_MEMORY = 2**28  # A header may ask for 4 GiB. The strongest preset needs 65 MiB.
_MOST_LAYERS = 3
_ENDINGS = re.compile(r"(?<=.)(\.(gz|xz|bz2|zip)){1,3}$", re.IGNORECASE)
_NO_DATA = re.compile(r"(^|/)(\.[^./]|__MACOSX/|thumbs\.db$|desktop\.ini$)", re.IGNORECASE)
_PAPERS = re.compile(r"(^|/)(read_?me|licen[cs]e|copying|citation)[^/]*$|\.pdf$", re.IGNORECASE)


class UnpackingError(Exception):
    """The cause, without the file's name."""


def _damaged(kind: str, error: Exception) -> UnpackingError:
    return UnpackingError(
        f"it is not text but {kind} data, which are damaged or cut short ({error})"
    )


def _too_large(limit: int) -> UnpackingError:
    return UnpackingError(f"it holds more than the limit of {limit // 2**20} MiB")


def bare_name(path: str | os.PathLike[str]) -> str:
    """The name without its ending, and without those of a compression."""
    return Path(_ENDINGS.sub("", Path(path).name)).stem


def unpacked_content(path: str | os.PathLike[str], limit: int) -> bytes:
    """The file is opened once and never rewound, so it may be a pipe. A workbook stays packed."""
    with Path(path).open("rb") as file:
        if (stated := os.fstat(file.fileno()).st_size) > limit:
            raise _too_large(limit)
        content = file.read(stated) if stated else _gathered(_pieces(file), limit)
    room = limit  # All layers share it, as an outer one is held while the inner is unpacked.
    for layer in range(_MOST_LAYERS + 1):
        if content is None:
            raise _too_large(limit)
        kind = next((kind for kind, (mark, _) in _PACKINGS.items() if mark.match(content)), None)
        if kind is None:
            return content
        try:
            if kind == "zip" and (size := _size_of_workbook(content)) is not None:
                if size > room:
                    raise _too_large(limit)
                return content
            if layer < _MOST_LAYERS:
                content = _measured(partial(_PACKINGS[kind][1], content), room)
                room -= len(content or b"")
        except _DAMAGE as error:
            raise _damaged(kind, error) from None
    raise UnpackingError(f"it is packed more than {_MOST_LAYERS} times over: unpack it first")


def _pieces(stream: IO[bytes] | io.BufferedIOBase) -> Iterator[bytes]:
    return iter(partial(stream.read, _PIECE), b"")


def _gathered(pieces: Iterator[bytes], limit: int) -> bytes | None:
    buffer = io.BytesIO()
    for piece in pieces:
        if buffer.tell() + len(piece) > limit:
            return None
        buffer.write(piece)
    return buffer.getvalue()


def _measured(unpack: Callable[[], Iterator[bytes]], limit: int) -> bytes | None:
    """Large content is counted before it is kept, so that one beyond the limit costs no memory."""
    if (content := _gathered(unpack(), min(limit, _KEPT_UNMEASURED))) is not None:
        return content
    size = 0
    for piece in unpack():
        if (size := size + len(piece)) > limit:
            return None
    return _gathered(unpack(), limit)


def _from_gzip(content: bytes) -> Iterator[bytes]:
    with gzip.open(io.BytesIO(content)) as stream:
        yield from _pieces(stream)


def _from_bzip2(content: bytes) -> Iterator[bytes]:
    # `bz2.open` takes a damaged second stream for the end of the file.
    return _from_streams(content, bz2.BZ2Decompressor)


def _from_xz(content: bytes) -> Iterator[bytes]:
    # `lzma.open` does so too, and sets no limit on the dictionary.
    try:
        yield from _from_streams(content, partial(lzma.LZMADecompressor, memlimit=_XZ_MEMORY))
    except lzma.LZMAError as error:
        if "limit" not in str(error):
            raise
        raise UnpackingError(
            f"its xz dictionary is above the limit of {_XZ_MEMORY // 2**20} MiB: unpack it first"
        ) from None


def _from_streams(
    content: bytes, start: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor]
) -> Iterator[bytes]:
    """Parallel compressors write many streams, one after another, perhaps padded with zeros."""
    source = io.BytesIO(content)
    while following := re.compile(rb"[^\0]").search(content, source.tell()):
        source.seek(following.start())
        stream = start()
        while not stream.eof:
            packed = source.read(2**14) if stream.needs_input else b""
            if stream.needs_input and not packed:
                raise EOFError("they end before their end mark")
            yield stream.decompress(packed, _PIECE)
        source.seek(-len(stream.unused_data), os.SEEK_CUR)


def _data_files(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    files = [each for each in archive.infolist() if not each.filename.endswith("/")]
    files = [each for each in files if not _NO_DATA.search(each.filename)]
    return [each for each in files if not _PAPERS.search(each.filename)] or files


def zipped_files(
    path: str | os.PathLike[str], leaders: tuple[str, ...], limit: int
) -> dict[str, bytes]:
    """By their endings, the files that share their name with the one that has one of `leaders`."""
    with Path(path).open("rb") as file:
        if not _PACKINGS["zip"][0].match(file.read(4)):
            return {}
        try:
            with zipfile.ZipFile(file) as archive:
                files = {each.filename.lower(): each for each in _data_files(archive)}
                stems = {name.rpartition(".")[0] for name in files if name.endswith(leaders)}
                if len(stems) != 1:
                    return {}
                stem = stems.pop()
                group = {
                    name.removeprefix(stem): each
                    for name, each in files.items()
                    if name == stem or name.startswith(f"{stem}.")
                }
                if sum(each.file_size for each in group.values()) > limit:
                    raise _too_large(limit)
                for member in group.values():
                    _check_member(member)
                return {ending: archive.read(each) for ending, each in group.items()}
        except _DAMAGE as error:
            raise _damaged("zip", error) from None


def _from_zip(content: bytes) -> Iterator[bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = _data_files(archive)
        if not files:
            raise UnpackingError("the zip archive holds no file")
        names = [PurePosixPath(each.filename).name[:60] for each in files]
        if "mimetype" in names:
            raise UnpackingError("it is an OpenDocument file: save a spreadsheet as CSV or xlsx")
        if len(files) > 1:
            listed = ", ".join(map(repr, names[:4])) + (", ..." if len(names) > 4 else "")
            raise UnpackingError(
                f"the zip archive holds {len(files)} files ({listed}): unpack it, and give one"
            )
        _check_member(files[0])
        with archive.open(files[0]) as stream:
            yield from _pieces(stream)


def _check_member(member: zipfile.ZipInfo) -> None:
    if member.flag_bits & 1:
        raise UnpackingError("the zip archive is encrypted: unpack it first")
    # With its other methods, zipfile unpacks any amount in one step.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnpackingError("the zip archive uses another method than deflate: unpack it first")


def _size_of_workbook(content: bytes) -> int | None:
    """As stated, which zipfile holds each part to. None for any other archive."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            return None
        for member in archive.infolist():
            _check_member(member)
        return sum(member.file_size for member in archive.infolist())


_PACKINGS = {
    "gzip": (re.compile(rb"\x1f\x8b"), _from_gzip),
    "xz": (re.compile(rb"\xfd7zXZ\0"), _from_xz),
    "bzip2": (re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"), _from_bzip2),
    "zip": (re.compile(rb"PK(\x03\x04|\x05\x06)"), _from_zip),
}
_DAMAGE = (
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    zlib.error,
)
