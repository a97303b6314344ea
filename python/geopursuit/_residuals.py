"""What a model leaves of a set of observations."""

import numpy as np

from . import _core
from ._grid_north import on_grid_north
from ._model import Model, decode_harmonics
from ._observations import Observations
from ._support.arrays import Array


def residuals_of(model: Model, data: Observations, threads: int | None = None) -> Array:
    """Data without the normal field get only the reference's disturbing part, as in their fit."""
    points, second, reference = data.coordinates, data.second, model.reference
    if reference is not None:
        reference = decode_harmonics(_core.adapted_reference(data, reference, threads))

    def predict(quantity: str) -> Array:
        values = model.predict(points, quantity, second=second, threads=threads)
        if reference is None:
            return values
        return values + reference.predict(points, quantity, second=second, threads=threads)

    if data.north == "grid":
        return data.values - on_grid_north(predict, data.quantity, points, data.crs, model._body)
    return data.values - predict(data.quantity)


def times_of(data: Observations) -> Array:
    """Rows without times count in their order."""
    return np.arange(len(data), dtype=np.float64) if data.time is None else data.time
