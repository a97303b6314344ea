"""The function `water`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from os import PathLike as OsPath
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from .._body import EARTH, Ellipsoid
from .._files.selection import examples
from .._files.text import PathLike
from .._files.unpacking import bare_name
from .._model import Harmonics, decode_harmonics
from .._outlines.means import PolygonLike, Region, as_region, read_outlines
from .._support.arrays import Array
from .._support.progress import progress_bar
from .baseline import BaselineLike, as_span, settle_baseline
from .corrections import GIA_EPOCH, Corrections, read_corrections
from .learnt import Learnt, Recipe, load_learnt
from .months import Month, MonthsLike, read_months
from .other_fields import read_gad, read_hydrology
from .remarks import Remarks
from .result import WaterResult
from .selection import damaged_estimate, damaged_months, products, select

Quadrature: TypeAlias = tuple[Array, Array, Array]
Outlines: TypeAlias = Mapping[str, PolygonLike] | Iterable[PathLike] | PathLike

_GIGATONNES_PER_CUBIC_METRE = 1e-9


def water(
    months: MonthsLike,
    *,
    degree_one: PathLike | None = None,
    low_degrees: PathLike | None = None,
    gia: PathLike | Harmonics | None = None,
    baseline: BaselineLike = None,
    basins: Outlines = (),
    learnt: PathLike | WaterResult | None = None,
    coast: bool = True,
    borders: Outlines = (),
    gad: MonthsLike | None = None,
    hydrology: PathLike | Iterable[PathLike] | None = None,
    hydrology_variables: str | Sequence[str] = (),
    threads: int | None = None,
    memory_limit: float | None = None,
    progress: bool = False,
) -> WaterResult:
    """Maps of water from unfiltered GRACE and GRACE-FO months, sharp at the coast.

    It learns the noise, and where water varies, from the series itself. All change of mass is
    taken for water, an earthquake's too. Input that does not belong to the series is left out with
    a warning, and an omitted correction gets one that says what it costs.

    Parameters
    ----------
    months : path, or a list of paths or Harmonics
        A folder, or a list of folders, coefficient files or `Harmonics` with an epoch. Without
        `learnt`, at least 36 months are needed.
    degree_one, low_degrees : path, optional
        The technical notes TN-13 and TN-14, as published.
    gia : path or Harmonics, optional
        Glacial isostatic adjustment, as Stokes coefficients a year.
    baseline : pair or "all", optional
        The start and end of the period whose mean is zero, as years or dates, or ``"all"``. By
        default from the start of 2004 to the start of 2010, or all months if the series lacks that.
    basins : list of paths, or dict
        Outline files, or outlines by name. They take no part in the fit.
    learnt : WaterResult or path, optional
        An earlier result, or the file of its `save_learnt`, to apply to any number of months. The
        centre, release and corrections must be the same, and its baseline and borders hold.
    coast : bool
        Whether the coast is a border, which water does not leak across.
    borders : list of paths, or dict
        Further borders: a lake or an ice sheet, say. Each feature of a file is one.
    gad : path or list, optional
        The months of the product GAD. They are added at sea, which gives the bottom pressure.
    hydrology : path or list of paths, optional
        A model's water storage as netCDF grids. It is estimated as the months are and taken off,
        which leaves groundwater. Months that it or `gad` lacks are left out.
    hydrology_variables : str or list of str
        The variables that add up to that storage, if the files have more than one.
    threads, memory_limit, progress : int, float, bool
        As for `fit`.

    Returns
    -------
    WaterResult
        The maps, each month's field, sea level and the basins' series, with error bars.

    Raises
    ------
    MemoryError
        Before the fit, if it would need more than `memory_limit` bytes, or than is free.

    Examples
    --------
    Three simulated years in which a lake fills. Real months need the three corrections.

    >>> from dataclasses import replace
    >>> from datetime import datetime
    >>> random = np.random.default_rng(0)
    >>> def month(index):
    ...     lake = gp.Model([gp.Kernel(-60, -5, 0.85)], [0.001 * index]).to_harmonics(20)
    ...     cilm = lake.cilm + random.normal(0, 1e-12, lake.cilm.shape)
    ...     return replace(lake, cilm=cilm, epoch=datetime(2004 + index // 12, 1 + index % 12, 15))
    >>> basin = [(-70, -15), (-50, -15), (-50, 3), (-70, 3)]
    >>> result = gp.water([month(index) for index in range(36)], basins={"lake": basin})
    >>> len(result.months), result.basins["lake"]["gigatonnes_trend"] > 0
    (36, True)
    >>> result.save("water.nc", spacing=5)
    >>> result.save_learnt("learnt.json")
    >>> len(gp.water([month(36)], learnt="learnt.json").months)
    1
    """
    as_span(baseline)  # A wrong one is refused before the months are read.
    if learnt is not None and baseline is not None:
        raise ValueError("what was learnt brings its own baseline, so give no other")
    known = None if learnt is None else _as_learnt(learnt)
    if known and (hydrology is not None or gad is not None):
        raise ValueError("hydrology and gad need the baseline's months, so cannot go with learnt")
    if hydrology_variables and hydrology is None:
        raise ValueError("hydrology_variables needs hydrology")
    remarks = Remarks()
    regions, enclosed = regions_of(basins), _wide_enough(features_of(borders), remarks)
    corrections = read_corrections(degree_one, low_degrees, gia)
    series, degree = select(read_months(months, remarks), known, remarks)
    others = {}
    if gad is not None:
        others["gad"] = read_gad(gad, series)
    if hydrology is not None:
        names = (
            [hydrology_variables] if isinstance(hydrology_variables, str) else hydrology_variables
        )
        others["hydrology"] = read_hydrology(hydrology, names, series, degree, threads)
    for other in others.values():
        series = other.covered(series, remarks)
    series, fields = corrected(series, degree, corrections, known, remarks)
    years = np.array([month.year for month in series])
    span, period = (
        (None, known.recipe.baseline) if known else settle_baseline(baseline, years, remarks)
    )
    recipe = Recipe(
        products=products(series),
        whole_fields=series[0].is_whole,
        degree_one=corrections.source_of_degree_one(series),
        low_degrees=corrections.low_degrees is not None,
        gia=(corrections.gia and corrections.gia.name) or "",
        gia_checksum=corrections.gia_checksum(degree),
        gia_epoch=GIA_EPOCH,
        baseline=period,
    )
    if known:
        known.require_like(recipe)
    applied = corrections.review(series, degree, remarks) | {"baseline": period}
    applied |= {key: other.name for key, other in others.items()}
    if enclosed or not coast:
        applied["borders"] = ", ".join(["the coast"] * coast + list(enclosed)) or "none"
    options = {
        "baseline": span,
        "has_degree_one": recipe.degree_one != "none",
        "learnt": known and known.prior,
        "basins": [
            _quadrature_on(known.surface if known else EARTH.ellipsoid, each)
            for each in regions.values()
        ],
        "coast": coast,
        "borders": list(enclosed.values()),
        "threads": threads,
        "memory_limit": memory_limit,
    }
    with progress_bar(progress) as bar:

        def estimate() -> dict[str, Any]:
            monthly = {
                key: [other.fields[each] for each in series] for key, other in others.items()
            }
            settings = options | {"gad": [], "hydrology": []} | monthly
            return _core.fit_water(fields, years, settings, bar.advance if bar else None)

        found = estimate()
        # A few new months cannot be judged by one another, but their estimates show the damage.
        while known and (worst := damaged_estimate(each["cilm"] for each in found["months"])):
            index, cause = worst
            if len(series) == 1:
                raise ValueError(f"{series[0].label}: {cause}")
            remarks.leave_out([series.pop(index).label], cause)
            del fields[index]
            years = np.delete(years, index)
            found = estimate()
    trend = _named(found["trend"], "water_trend") if years[-1] - years[0] >= 1 else None
    taught = known or Learnt(found["learnt"], recipe)
    # Popping frees the core's copy of each month as ours is made.
    return WaterResult(
        months=tuple(_dated(found["months"].pop(0), month) for month in series),
        periods=tuple(month.period for month in series),
        noise=np.asarray(found["noise"]),
        trend=trend,
        basins={
            name: _basin(means, region.area_on(taught.surface))
            for (name, region), means in zip(regions.items(), found["basins"], strict=True)
        },
        source=f"{' and '.join(recipe.products)}, to degree {degree}",
        corrections=applied,
        left_out=remarks.left_out,
        warnings=tuple(remarks.texts),
        _learnt=taught,
        ocean=_basin(found["ocean"], found["ocean_area"]) if found["ocean_area"] else None,
        _mascons=found["maps"],
    )


def _as_learnt(given: PathLike | WaterResult) -> Learnt:
    return given._learnt if isinstance(given, WaterResult) else load_learnt(given)


def regions_of(basins: Outlines, crs: str | None = None) -> dict[str, Region]:
    if isinstance(basins, Mapping):
        return {name: as_region(outline) for name, outline in basins.items()}
    regions = {}
    for path in [basins] if isinstance(basins, str | OsPath) else basins:
        if not isinstance(path, str | OsPath):
            raise TypeError("basins that are not files need names: give a dictionary")
        if (name := bare_name(path)) in regions:
            raise ValueError(f"two basins are named {name}: rename {path}")
        regions[name] = as_region(path, crs)
    return regions


def features_of(borders: Outlines, crs: str | None = None) -> dict[str, Region]:
    """Each feature of each file by itself."""
    if isinstance(borders, Mapping):
        return regions_of(borders)
    paths = [borders] if isinstance(borders, str | OsPath) else borders
    features: dict[str, Region] = {}
    for path in paths:
        for name, feature in read_outlines(path, crs=crs).items():
            features[f"{name} ({len(features) + 1})" if name in features else name] = feature
    return features


def _quadrature_on(surface: Ellipsoid, region: Region) -> Quadrature:
    weights = region.weights * surface.area_factors(region.latitudes)
    return region.longitudes, region.latitudes, weights


def _wide_enough(borders: dict[str, Region], remarks: Remarks) -> dict[str, Quadrature]:
    nodes = {name: _quadrature_on(EARTH.ellipsoid, border) for name, border in borders.items()}
    wide = {name: each for name, each in nodes.items() if _core.is_wide_enough(each)}
    if narrow := [name for name in nodes if name not in wide]:
        remarks.warn(f"left out the borders {examples(narrow)}: they fill half of no cell of 0.25°")
    return wide


def corrected(
    months: list[Month],
    degree: int,
    corrections: Corrections,
    learnt: Learnt | None,
    remarks: Remarks,
) -> tuple[list[Month], list[Harmonics]]:
    """The months that are used, and their corrected fields."""
    months = corrections.covered(months, remarks)
    coefficients = corrections.apply(months, degree)
    damaged = damaged_months(coefficients)
    for index, cause in damaged.items():
        remarks.leave_out([months[index].label], cause)
    sound = [index for index in range(len(months)) if index not in damaged]
    if not sound:
        raise ValueError("the fields differ too much to be months of one series")
    if not learnt and len(sound) < _core.FEWEST_WATER_MONTHS:
        raise ValueError(
            f"learning needs at least {_core.FEWEST_WATER_MONTHS} months, but the series has "
            f"{len(sound)}. Give more, or apply what a longer series has taught (--learnt)"
        )
    fields = [Harmonics(coefficients[index], EARTH.gm, EARTH.radius) for index in sound]
    return [months[index] for index in sound], fields


def _named(fields: dict[str, Any], name: str) -> Harmonics:
    return replace(decode_harmonics(fields), name=name, disturbing=True)


def _dated(fields: dict[str, Any], month: Month) -> Harmonics:
    # The days in the name give the epoch back when a saved month is read.
    first, last = month.period[0] + timedelta(hours=12), month.period[1] - timedelta(hours=12)
    return replace(_named(fields, f"water_{first:%Y%m%d}-{last:%Y%m%d}"), epoch=month.epoch)


def _basin(means: dict[str, Any], area: float) -> dict[str, Any]:
    heights: dict[str, Array | float] = {
        "": np.asarray(means["heights"]),
        "_standard_deviation": np.asarray(means["deviations"]),
        "_leakage": np.asarray(means["leakages"]),
        "_trend": float(means["trend"]),
        "_trend_standard_deviation": float(means["trend_deviation"]),
        "_trend_leakage": float(means["trend_leakage"]),
        "_trend_variability": float(means["trend_variability"]),
    }
    scales = {"water_height": 1, "gigatonnes": area * _GIGATONNES_PER_CUBIC_METRE}
    return {"area": area} | {
        name + ending: scale * value
        for name, scale in scales.items()
        for ending, value in heights.items()
    }
