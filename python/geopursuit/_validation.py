"""Cross-validation: each row is predicted by a fit that has not seen it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._fit import fit_silently
from ._geodesy.cartesian import directions
from ._grid_north import on_true_north
from ._grids.survey import survey_of
from ._model import core_of
from ._observations import Observations
from ._residuals import residuals_of, times_of
from ._result import FitResult
from ._support.arrays import Array
from ._support.periodogram import detrended

Indices = NDArray[np.intp]
GROUPINGS = ("rows", "blocks", "lines")
BLOCKS_ACROSS = 10  # By default. Gaps of that size are common in real surveys.


@dataclass(frozen=True)
class Validation:
    """For each row of the first set. One that lies under its fold's sources has NaN."""

    folds: Indices
    errors: Array  # The prediction less the value.
    deviations: Array  # What the fit expects of that, with the row's own noise.
    warnings: tuple[str, ...]


def usual_block_size(data: Observations) -> float:
    longitude, latitude, radius = data.coordinates
    diagonal = np.median(radius) * np.linalg.norm(np.ptp(directions(longitude, latitude), axis=0))
    return float(diagonal / np.sqrt(2) / BLOCKS_ACROSS)


def blocks_of(data: Observations, size: float) -> Indices:
    """Squares in strips of latitude. Those at the end of a strip are narrower."""
    longitude, latitude, radius = data.coordinates
    step = np.degrees(size / np.median(radius))
    strips = np.floor(latitude / step)
    places = np.floor(longitude % 360 * np.cos(np.radians((strips + 0.5) * step)).clip(0) / step)
    return np.unique([strips, places], axis=1, return_inverse=True)[1].ravel()


def deal(groups: Indices, folds: int) -> Indices:
    """The fold of each row. The groups count from 0, and are dealt out in a fixed random order."""
    return np.random.default_rng(0).permutation(groups.max() + 1)[groups] % folds


def cross_validate(
    sets: Sequence[Observations], folds: Indices, options: dict[str, Any]
) -> Validation:
    """Rows of the first set are hidden, and the other sets are always fitted."""
    data, *others = (on_true_north(list(sets), each) for each in sets)
    errors, deviations = np.full((2, len(data)), np.nan)
    warnings: list[str] = []
    for fold in np.unique(folds):
        is_hidden = folds == fold
        kept = _rows_of(data, ~is_hidden)
        try:
            result = fit_silently([kept, *others], options | {"method": "collocation"})
            if survey := survey_of(core_of(result.model)):
                is_hidden[is_hidden] = survey.clear_rows(_rows_of(data, is_hidden).coordinates)
            if is_hidden.any():
                errors[is_hidden], deviations[is_hidden] = _predicted(
                    result, kept, _rows_of(data, is_hidden), options.get("threads")
                )
        except ValueError as error:
            raise ValueError(
                f"with fold {fold + 1} hidden, and each part's rows numbered anew: {error}"
            ) from None
        warnings += result.warnings
    if buried := np.isnan(errors).sum():
        cause = "lie under the sources of the fit without them, as in a gorge or a mine"
        if buried == len(data):
            raise ValueError(f"all hidden rows {cause}")
        warnings.append(f"{buried} of the hidden rows {cause}, and are left out of the figures")
    return Validation(folds, errors, deviations, tuple(dict.fromkeys(warnings)))


def _predicted(
    result: FitResult, kept: Observations, hidden: Observations, threads: int | None
) -> tuple[Array, Array]:
    """The hidden rows' errors, and what the fit expects of them."""
    model = result.model
    errors = (result.offsets[0].value if result.offsets else 0) - residuals_of(
        model, hidden, threads
    )
    if (arcs := hidden._line_numbers) is not None and survey_of(core_of(model)) is None:
        if np.isin(np.asarray(hidden.line), np.asarray(kept.line)).any():
            raise ValueError("an orbit's arcs can only be hidden whole, as lines")
        # An arc's offset and drift are no part of the field, nor of an orbit's noise.
        errors = detrended(times_of(hidden), errors, arcs)
    noise = result.noise[0]
    if hidden.sigma is not None and kept.sigma is not None:
        noise *= hidden.sigma / np.sqrt(np.mean(kept.sigma**2))
    bars = model.standard_deviation(
        hidden.coordinates, hidden.quantity, second=hidden.second, threads=threads
    )
    return errors, np.hypot(bars, noise)


def _rows_of(data: Observations, chosen: NDArray[np.bool_]) -> Observations:
    def some(values: Any) -> Any:
        if isinstance(values, tuple):
            return tuple(map(some, values))
        return None if values is None else values[chosen]

    names = "coordinates", "values", "sigma", "second", "time", "line"
    return replace(data, **{name: some(getattr(data, name)) for name in names})
