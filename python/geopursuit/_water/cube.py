"""Writes the months' maps as CF netCDF, band by band, so that no cube is held in memory."""

import errno
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from .._files.atomic import replacing
from .._files.text import PathLike
from .._grids.raster import grid_mapping
from .._support.arrays import Array
from .maps import MAPS, MONTHLY_MAPS, Series, cell_centres, map_names, maps_at

_Band: TypeAlias = dict[str, Array]  # Some latitudes of each map.

_ORIGIN = datetime(2002, 1, 1)
_MAP = ("latitude", "longitude")
_STEP = 2.0**-17  # Metres: 0.004 mm at worst.
_DEVIATION_STEPS = 64  # In each doubling. Deviations are known to about a tenth.
_VALUES_AT_ONCE = 4_000_000


def write_cube(series: Series, path: PathLike, spacing: float) -> None:
    import netCDF4

    cell_centres(spacing)
    try:
        with replacing(path) as temporary, netCDF4.Dataset(temporary, "w") as file:
            _describe(file, series)
            _write_axes(file, series, spacing)
            _write_maps(file, series, spacing)
    except RuntimeError as error:  # The library's word for a full disk.
        raise OSError(errno.EIO, f"it could not be written ({error})", os.fspath(path)) from None


def _describe(file: Any, series: Series) -> None:
    attributes = {
        "Conventions": "CF-1.8",
        "title": "Monthly equivalent water height",
        "source": f"geopursuit, from {series.source}",
        "history": "made by geopursuit water",
        **series.corrections,
    }
    # A file's name need not be valid UTF-8.
    file.setncatts(
        {key: text.encode(errors="replace").decode() for key, text in attributes.items()}
    )
    _add(file, "crs", (), np.int32(0), **grid_mapping(series._learnt.surface))


def _add(file: Any, name: str, axes: tuple[str, ...], values: Any, **attributes: Any) -> None:
    variable = file.createVariable(name, values.dtype, axes)
    variable.setncatts(attributes)
    variable[...] = values


def _write_axes(file: Any, series: Series, spacing: float) -> None:
    days = np.array([[(end - _ORIGIN) / timedelta(1) for end in each] for each in series.periods])
    east, north = cell_centres(spacing)
    sizes = {"time": len(days), "latitude": len(north), "longitude": len(east), "bounds": 2}
    for name, size in sizes.items():
        file.createDimension(name, size)
    time = {"units": f"days since {_ORIGIN}", "calendar": "standard", "bounds": "time_bounds"}
    kind = "geocentric" if series._learnt.prior.is_on_sphere else "geodetic"
    for name, axis, values, long_name, attributes in (
        ("time", "T", days.mean(axis=1), "middle of the month's data", time),
        ("latitude", "Y", north, f"{kind} latitude", {"units": "degrees_north"}),
        ("longitude", "X", east, "longitude", {"units": "degrees_east"}),
    ):
        names = {"standard_name": name, "long_name": long_name, "axis": axis}
        _add(file, name, (name,), values, **names, **attributes)
    _add(file, "time_bounds", ("time", "bounds"), days)
    _add(
        file, "noise", ("time",), series.noise, units="1", long_name="noise over a typical month's"
    )


def _write_maps(file: Any, series: Series, spacing: float) -> None:
    east, north = cell_centres(spacing)
    rows = min(max(_VALUES_AT_ONCE // (east.size * len(series.months)), 1), north.size)
    names = map_names(series)
    for name in names:
        axes = ("time", *_MAP) if name in MONTHLY_MAPS else _MAP
        chunk = (1, rows, east.size)[-len(axes) :]
        variable = file.createVariable(name, "f4", axes, zlib=True, complevel=1, chunksizes=chunk)
        variable.units, variable.long_name = MAPS[name]
        variable.grid_mapping = "crs"
        if (errors := f"{name}_standard_deviation") in names:
            variable.ancillary_variables = errors
    file["water_height"].cell_methods = "time: mean"

    def band_from(first: int) -> _Band:
        maps = maps_at(series, names, *np.meshgrid(east, north[first : first + rows]))
        return {name: _rounded(name, values) for name, values in maps.items()}

    # Compressing a band takes as long as summing the next.
    with ThreadPoolExecutor(1) as pool:
        pending = _started(pool, partial(band_from, 0))
        for first in range(0, north.size, rows):
            band = pending()
            if first + rows < north.size:
                pending = _started(pool, partial(band_from, first + rows))
            for name, values in band.items():
                file[name][..., first : first + rows, :] = values


def _started(pool: ThreadPoolExecutor, work: Callable[[], _Band]) -> Callable[[], _Band]:
    """A function that waits for the result, or does the work if the system grants no thread."""
    try:
        return pool.submit(work).result
    except RuntimeError:
        return work


def _rounded(name: str, values: Array) -> Array:
    """To powers of two, which leaves zero bits, and those pack well."""
    if name == "water_height":
        return np.round(values / _STEP) * _STEP
    if name in MONTHLY_MAPS:
        fractions, powers = np.frexp(values.astype(np.float32))
        return np.ldexp(np.round(fractions * _DEVIATION_STEPS) / _DEVIATION_STEPS, powers)
    return values
