"""Writing that leaves either the earlier file or the whole new one."""

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from .streams import check_stream, is_stream, open_stream, refusal
from .text import PathLike


def _create_beside(path: PathLike) -> tuple[Path, Path]:
    """The real target, and a new empty file in its folder."""
    target = Path(path).resolve()
    if target.is_dir():
        raise refusal(errno.EISDIR, path)
    if target.exists() and not target.is_file():
        raise refusal(errno.EINVAL, path, "it is a disk or a socket, not a file")
    temporary = target.with_name(f".geopursuit-{secrets.token_hex(6)}{target.suffix}")
    try:
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    return target, temporary


def check_writable(path: PathLike, *, allow_stream: bool = False) -> None:
    """Fail now as writing would later, and change nothing.

    `replacing` can write to a stream. The core, which saves models, cannot.
    """
    if not is_stream(path):
        _create_beside(path)[1].unlink()
    elif allow_stream:
        check_stream(path)
    else:
        cause = "it is a pipe, a device or an open stream, but this output needs a file"
        raise refusal(errno.EINVAL, path, cause)


def replacing(path: PathLike) -> AbstractContextManager[Path]:
    """Yield a temporary path, which takes the place of `path` if the block succeeds.

    A stream is never replaced. It is sent the content, once that is complete.
    """
    return _sending(path) if is_stream(path) else _renaming(path)


@contextmanager
def _renaming(path: PathLike) -> Iterator[Path]:
    target, temporary = _create_beside(path)
    try:
        yield temporary
        with temporary.open("ab") as file:  # Windows flushes only what is open for writing.
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def _sending(path: PathLike) -> Iterator[Path]:
    check_stream(path)
    with tempfile.TemporaryDirectory(prefix="geopursuit-") as folder:
        temporary = Path(folder, f"output{Path(path).suffix}")
        yield temporary
        try:
            with temporary.open("rb") as content, open_stream(path) as stream:
                shutil.copyfileobj(content, stream)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
