"""The pictures of `geopursuit water`."""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from matplotlib.colors import AsinhNorm, PowerNorm

from .._files.coefficients.epochs import decimal_year, middle
from .._maps.frame import Map, colour_bar
from .._water.result import WaterResult
from .figures import drawing
from .reporting import NORMAL_95

_LONGEST_STEP = 0.2  # Years. The curve is broken at a longer gap.
_TICKS = np.array([0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000])


def draw_map(result: WaterResult, cube: Path, name: str, path: Path) -> bool:
    """One of the cube's maps, if it has that."""
    with netCDF4.Dataset(cube) as file:
        if name not in file.variables:
            return False
        east, north, metres = (np.array(file[key][:]) for key in ("longitude", "latitude", name))
        title = file[name].long_name.capitalize()
    values = 1e3 * metres
    limit = float(np.percentile(np.abs(values), 99.9)) or 1.0
    # Ice sheets change ten times as fast as aquifers, and a linear scale would show only them.
    is_trend = name == "trend"
    colours: dict[str, Any] = (
        {"cmap": "RdBu", "norm": AsinhNorm(limit / 20, -limit, limit)}
        if is_trend
        else {"cmap": "YlGnBu", "norm": PowerNorm(0.6, 0, limit)}
    )
    apart = _TICKS[limit / 40 < _TICKS]
    ticks = np.r_[-apart[::-1], 0, apart] if is_trend else None
    with drawing(path) as axes:
        Map(axes, None)
        mesh = axes.pcolormesh(east, north, values, rasterized=True, **colours)
        label, extend = ("mm a year", "both") if is_trend else ("mm", "max")
        colour_bar(axes, mesh, label, extend, ticks=ticks, format="%g")
        axes.set_title(f"{title}, {result.periods[0][0]:%Y-%m} to {result.months[-1].epoch:%Y-%m}")
    return True


def draw_basin(result: WaterResult, name: str, path: Path) -> None:
    basin = result.basins[name]
    years = np.array([decimal_year(middle(*period)) for period in result.periods])
    heights = 1e3 * basin["water_height"]
    bars = 1e3 * NORMAL_95 * basin["water_height_standard_deviation"]
    gaps = np.flatnonzero(np.diff(years) > _LONGEST_STEP) + 1
    gigatonnes_per_millimetre = basin["area"] / 1e12
    with drawing(path) as axes:
        axes.plot(np.insert(years, gaps, np.nan), np.insert(heights, gaps, np.nan), linewidth=0.8)
        label = "months, with 95 % bars"
        axes.errorbar(years, heights, bars, fmt=".", color="C0", linewidth=0.6, label=label)
        if np.isfinite(trend := 1e3 * basin["water_height_trend"]):
            error = 1e3 * NORMAL_95 * basin["water_height_trend_standard_deviation"]
            mass, mass_error = (gigatonnes_per_millimetre * each for each in (trend, error))
            label = (
                f"{trend:.1f} ± {error:.1f} mm, or {mass:.1f} ± {mass_error:.1f} Gt, a year (95 %)"
            )
            axes.plot(years, heights.mean() + trend * (years - years.mean()), "C1", label=label)
        conversions = (
            lambda height: height * gigatonnes_per_millimetre,
            lambda mass: mass / gigatonnes_per_millimetre,
        )
        axes.secondary_yaxis("right", functions=conversions).set_ylabel("mass (Gt)")
        axes.ticklabel_format(axis="x", useOffset=False)
        axes.set(ylabel="equivalent water height (mm)", title=name)
        axes.grid(alpha=0.3)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=2, frameon=False)
