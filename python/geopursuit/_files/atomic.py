"""Writing that leaves either the earlier file or the whole new one."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .text import PathLike


def _create_beside(path: PathLike) -> tuple[Path, Path]:
    """The real target, and a new empty file in its folder."""
    target = Path(path).resolve()
    # Renaming would replace a device or a pipe, not write to it.
    if target.exists() and not target.is_file():
        code = errno.EISDIR if target.is_dir() else errno.EINVAL
        raise OSError(code, os.strerror(code), os.fspath(path))
    temporary = target.with_name(f".geopursuit-{secrets.token_hex(6)}{target.suffix}")
    try:
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    return target, temporary


def check_writable(path: PathLike) -> None:
    """Fail now as `replacing` would later, and change nothing."""
    _create_beside(path)[1].unlink()


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path, which takes the place of `path` if the block succeeds."""
    target, temporary = _create_beside(path)
    try:
        yield temporary
        with temporary.open("rb") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
