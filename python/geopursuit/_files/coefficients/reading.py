"""Recognises a coefficient file by its content."""

import os
from datetime import datetime

from ..._model import Harmonics
from ..keywords import Keywords, end_of_header
from ..text import InputFile, PathLike, excerpt
from .epochs import EpochLike, as_epoch
from .glacial import without_sea_level_block
from .grace import first_record, read_grace
from .grgs import grgs_labels, read_grgs
from .icgem import read_icgem, values_below
from .lists import looks_like_list, read_list, start_of_list
from .series import series_of_coefficients


def read_harmonics(
    path: PathLike,
    epoch: EpochLike | None = None,
    *,
    gm: float | None = None,
    radius: float | None = None,
) -> Harmonics:
    """Read an ICGEM, GRACE, GRGS or PDS SHADR file, or a list of coefficients, plain or packed.

    Parameters
    ----------
    path : str or path
        The file. Its content tells its format.
    epoch : date, str or number, optional
        When to evaluate a model that varies in time: a date, ``"2008-05-16"``, ``20080516`` or
        ``2008.37``. By default its reference epoch; a piecewise model has none.
    gm, radius : float, optional
        In m³/s² and metres, for a list that states neither, or leaves their units open. By default
        those of EGM96 and EGM2008.

    Returns
    -------
    Harmonics
        With the name, epoch, tide system and standard deviations that the file states.

    Raises
    ------
    ValueError
        For a file that cannot be read as coefficients. It names the line and the cause.

    Examples
    --------
    >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
    >>> field.save("field.gfc")
    >>> gp.read_harmonics("field.gfc").max_degree
    60
    """
    file = InputFile(path)
    moment = None if epoch is None else as_epoch(epoch)
    lines = file.read_lines()
    try:
        harmonics = _read(file, lines, moment, gm, radius)
    except ValueError as error:
        if str(error).startswith(os.fspath(path)):
            raise
        raise file.error(str(error)) from None
    if gm not in (None, harmonics.gm) or radius not in (None, harmonics.radius):
        raise file.error(f"it states its own gm {harmonics.gm} and radius {harmonics.radius}")
    return harmonics


def _read(
    file: InputFile,
    lines: list[str],
    epoch: datetime | None,
    gm: float | None,
    radius: float | None,
) -> Harmonics:
    if series := series_of_coefficients(lines):
        raise file.error(series)
    end = end_of_header(lines)
    if end is not None and (values := values_below(Keywords(file, lines[:end]))):
        raise file.error(f"it is {values}, not a file of coefficients")
    if (first := first_record(lines)) is not None:
        return read_grace(file, lines, first, epoch)
    # Lists borrow ICGEM's end mark too.
    if end is not None and not looks_like_list(lines[end + 1 : end + 40]):
        return read_icgem(file, lines, end, epoch)
    if (labels := grgs_labels(lines)) is not None:
        return read_grgs(file, lines, labels, epoch)
    lines = without_sea_level_block(lines)
    if (start := start_of_list(lines)) is not None:
        return read_list(file, lines, start, gm, radius)
    line, text = next((line, text) for line, text in enumerate(lines, 1) if text.strip())
    if text.lstrip().startswith("{"):
        raise file.error("it is JSON, such as a model or an outline, not a file of coefficients")
    raise file.error(
        f"{excerpt(text)} begins no ICGEM (no end_of_head follows), GRACE or GRGS file, and no "
        "list of coefficients whose columns are, in turn, degree, order, cosine and sine",
        line,
    )


def holds_coefficients(path: PathLike) -> bool:
    """Whether a file is one of coefficients rather than of points, going by its first lines."""
    file = InputFile(path)
    content = file.read_bytes()
    try:
        lines = file.decode(content[: 2**20])
    except ValueError:  # netCDF or a workbook, or else the reader of points will say the same.
        return False
    if (end := end_of_header(lines)) is not None:
        return values_below(Keywords(file, lines[:end])) is None
    return (
        first_record(lines) is not None
        or grgs_labels(lines) is not None
        or series_of_coefficients(lines) is not None
        or looks_like_list(lines)
    )
