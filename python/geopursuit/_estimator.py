"""The fit as an estimator in the manner of Verde and Harmonica."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, CoordinatesLike, as_array
from ._fit import check_option_names, fit
from ._observations import Observations


def _component(name: str, values: ArrayLike | tuple[ArrayLike | None] | None) -> Array | None:
    """Verde hands over data and weights as tuples of components."""
    if isinstance(values, tuple) and len(values) == 1:
        values = values[0]
    return None if values is None else as_array(name, values)


class MatchingPursuit:
    """An estimator for one quantity, which ``verde.cross_val_score`` accepts.

    Coordinates are ``(longitude, latitude, radius)``. A potential difference has no place here,
    since it needs two positions.

    Parameters
    ----------
    quantity
        What `fit` is given and `predict` returns.
    **options
        Any keywords of `geopursuit.fit`.

    Attributes
    ----------
    result_, model_
        The `FitResult` and its `Model`, after `fit`.
    """

    def __init__(self, quantity: str = "potential", **options: Any) -> None:
        self._parameters: dict[str, Any] = {}
        self.set_params(quantity=quantity, **options)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """For scikit-learn. No parameter is an estimator, so `deep` changes nothing."""
        return dict(self._parameters)

    def set_params(self, **parameters: Any) -> Self:
        check_option_names(parameters.keys() - {"quantity"})
        self._parameters.update(parameters)
        return self

    def fit(
        self, coordinates: CoordinatesLike, data: ArrayLike, weights: ArrayLike | None = None
    ) -> Self:
        """Weights are one over the variances, as in Verde."""
        options = self.get_params()
        weighting = _component("weights", weights)
        if weighting is not None and not (weighting > 0).all():
            row = int(np.argmin(weighting > 0))
            raise ValueError(f"weights is {weighting.flat[row]} in row {row}, but must be positive")
        sigma = None if weighting is None else weighting**-0.5
        values = as_array("data", _component("data", data))  # type: ignore[arg-type]
        self.result_ = fit(
            Observations(coordinates, values, sigma, options.pop("quantity")), **options
        )
        self.model_ = self.result_.model
        return self

    def predict(self, coordinates: CoordinatesLike) -> Array:
        """With the reference field, if any, so that it compares with the data."""
        if not hasattr(self, "model_"):
            raise ValueError("this MatchingPursuit is not fitted yet: call fit first")
        return self.model_.predict(coordinates, self._parameters["quantity"], restore=True)

    def score(
        self, coordinates: CoordinatesLike, data: ArrayLike, weights: ArrayLike | None = None
    ) -> float:
        """The coefficient of determination R²: 1 is a perfect fit."""
        values, weighting = np.asarray(_component("data", data)), _component("weights", weights)
        misfit = np.average((values - self.predict(coordinates)) ** 2, weights=weighting)
        spread = np.average(
            (values - np.average(values, weights=weighting)) ** 2, weights=weighting
        )
        return float(1 - misfit / spread) if spread > 0 else float(misfit == 0)

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._parameters.items())
        return f"MatchingPursuit({arguments})"
