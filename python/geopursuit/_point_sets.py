"""Two global grids, as ``(longitude, latitude, radius)``."""

from . import _core
from ._support.arrays import Coordinates


def reuter_grid(gamma: int, radius: float = _core.EARTH_RADIUS) -> Coordinates:
    """Nearly equidistant points all over a sphere.

    Parameters
    ----------
    gamma : int
        There are both poles, and rings ``180 / gamma`` degrees apart.
    radius : float
        In metres from the centre.

    Returns
    -------
    tuple of three arrays
        About ``1.27 * gamma ** 2`` points: longitude and latitude in degrees, and radius.

    Examples
    --------
    >>> longitude, latitude, radius = gp.reuter_grid(100, radius=6878136.3)
    >>> longitude.size
    12684
    """
    return _core.reuter_grid(gamma, radius)


def equiangular_grid(spacing: float = 1.0, radius: float = _core.EARTH_RADIUS) -> Coordinates:
    """A Driscoll-Healy grid with both poles and both ends of the longitudes 0 to 360.

    Parameters
    ----------
    spacing : float
        In degrees. It must divide 180.
    radius : float
        In metres from the centre.

    Returns
    -------
    tuple of three arrays
        Longitude and latitude in degrees, and radius, with a row for each latitude from the north.

    Examples
    --------
    >>> gp.equiangular_grid(1.0)[0].shape
    (181, 361)
    """
    longitude, latitude, radii = _core.equiangular_grid(spacing, radius)
    rows = round(180 / spacing) + 1
    return longitude.reshape(rows, -1), latitude.reshape(rows, -1), radii.reshape(rows, -1)
