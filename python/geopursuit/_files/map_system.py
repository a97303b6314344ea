"""Which coordinate reference system a file's points, corners or cells are in."""

import numpy as np

from .._geodesy.crs import Crs, CrsLike, as_crs, is_rough, resolve_local
from .._support.arrays import Array
from .text import InputFile

_LOCAL_REACH = 5e4  # Metres from a local grid's origin, within which its place is still rough.


def are_off_the_globe(axes: Array) -> bool:
    """Whether an east and a north row are too large for angles."""
    return bool((np.abs(axes) > 720).any())


def settle_crs(
    file: InputFile,
    given: CrsLike | None,
    stated: CrsLike | None,
    usual: CrsLike | None,
    axes: Array | None,
) -> Crs | None:
    """The caller's, or else the file's, or else the usual one, which is that of a model.

    `axes` has an east and a north row, unless the positions are known to be no map's.
    """
    given = resolve_local(given, usual)
    if axes is not None and axes.size and is_rough(given):
        middle = np.nanmedian(axes, axis=1)
        # Only such a grid is placed by the file, since another file's middle would differ.
        if np.hypot(*middle) > _LOCAL_REACH:
            given = "{},{:.0f},{:.0f}".format(str(given).strip(), *middle.round(-3))
            file.warn(
                f"it lies far from its grid's origin, so its middle is put at the rough place. "
                f"For other files on this grid, give the crs {given}"
            )
    try:
        own = None if stated is None else as_crs(stated)
        # GeoJSON counts as in degrees, whatever it holds.
        if own and own.system.is_geographic and axes is not None and are_off_the_globe(axes):
            own = None
        if given is None:
            return own or (None if axes is None or usual is None else as_crs(usual))
        crs = as_crs(given)
    except ValueError as error:
        raise file.error(str(error)) from None
    if own and not own.system.equals(crs.system, ignore_axis_order=True):
        file.warn(f"the option 'crs' is used in place of the stated {own.label}")
    return crs
