"""The fit as an estimator in the manner of Verde and Harmonica."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._fit import check_option_names, fit
from ._geodesy.quantities import QUANTITIES
from ._grids.nodes import grid_nodes
from ._model import Model
from ._observations import Observations
from ._support.arrays import Array, Coordinates, CoordinatesLike, as_arrays, components, flatten

if TYPE_CHECKING:
    from xarray import Dataset


def _samples(
    coordinates: CoordinatesLike, data: ArrayLike, weights: ArrayLike | None
) -> tuple[Coordinates, Array, Array | None]:
    """Coordinates, data and weights, all in the shape of the data."""
    given = components("coordinates", coordinates)
    # Verde hands over data and weights as tuples of components.
    for name, values in (("data", data), ("weights", weights)):
        single: Any = values[0] if isinstance(values, tuple) and len(values) == 1 else values
        if single is not None or name == "data":
            given[name] = single
    arrays = as_arrays(given, "data")
    shape = arrays["data"].shape or (1,)
    full = {name: flatten(name, each, shape).reshape(shape).copy() for name, each in arrays.items()}
    return (full["longitude"], full["latitude"], full["radius"]), full["data"], full.get("weights")


def _require(name: str, values: Array, valid: NDArray[np.bool_], demand: str) -> None:
    if not valid.all():
        row = int(np.argmin(valid))
        raise ValueError(f"{name} is {values.flat[row]} in row {row}, but must be {demand}")


class MatchingPursuit:
    """An estimator for one quantity, for Verde's chains and cross-validation.

    Coordinates are ``(longitude, latitude, radius)``. A potential difference has no place here,
    since it needs two positions.

    Parameters
    ----------
    quantity : str
        What `fit` is given and `predict` returns.
    **options : dict
        Any keywords of `geopursuit.fit`.

    Attributes
    ----------
    result_, model_ : FitResult, Model
        The `FitResult` and its `Model`, after `fit`.
    region_ : tuple
        ``(west, east, south, north)`` of the data, after `fit`.

    Examples
    --------
    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> estimator = gp.MatchingPursuit().fit(points, values)
    >>> print(estimator.model_, estimator.predict(points).shape)
    <Model: 1 kernel> (1130,)
    """

    def __init__(self, quantity: str = "potential", **options: Any) -> None:
        self._parameters: dict[str, Any] = {}
        self.set_params(quantity=quantity, **options)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The quantity and the options, for scikit-learn.

        Parameters
        ----------
        deep : bool
            It changes nothing, since no parameter is an estimator.

        Returns
        -------
        dict
            By their keywords.
        """
        return dict(self._parameters)

    def set_params(self, **parameters: Any) -> Self:
        """Change the quantity or the options, for scikit-learn.

        Parameters
        ----------
        **parameters : dict
            `quantity`, or any keywords of `geopursuit.fit`.

        Returns
        -------
        MatchingPursuit
            This estimator.
        """
        check_option_names(parameters.keys() - {"quantity"})
        self._parameters.update(parameters)
        return self

    def fit(
        self, coordinates: CoordinatesLike, data: ArrayLike, weights: ArrayLike | None = None
    ) -> Self:
        """Fit a model to data.

        Parameters
        ----------
        coordinates : tuple of three arrays
            Longitude and geocentric latitude in degrees, and the radius in metres.
        data : array
            In the unit of the quantity.
        weights : array, optional
            One over the variances, as in Verde.

        Returns
        -------
        MatchingPursuit
            This estimator.
        """
        options = self.get_params()
        points, values, weighting = _samples(coordinates, data, weights)
        if weighting is not None:
            _require("weights", weighting, weighting > 0, "positive")
        sigma = None if weighting is None else weighting**-0.5
        observations = Observations(points, values, sigma, options.pop("quantity"))
        self.result_ = fit(observations, **options)
        self.model_ = self.result_.model
        self.region_ = tuple(float(end(axis)) for axis in points[:2] for end in (np.min, np.max))
        return self

    def _fitted_model(self) -> Model:
        if not hasattr(self, "model_"):
            raise ValueError("this MatchingPursuit is not fitted yet: call fit first")
        return self.model_

    def predict(self, coordinates: CoordinatesLike) -> Array:
        """The fitted quantity at any points.

        Parameters
        ----------
        coordinates : tuple of three arrays
            Longitude and geocentric latitude in degrees, and the radius in metres.

        Returns
        -------
        numpy.ndarray
            With the reference field, if any, so that it compares with the data.
        """
        quantity, threads = self._parameters["quantity"], self._parameters.get("threads")
        return self._fitted_model().predict(coordinates, quantity, restore=True, threads=threads)

    def filter(
        self, coordinates: CoordinatesLike, data: ArrayLike, weights: ArrayLike | None = None
    ) -> tuple[Coordinates, Array, Array | None]:
        """Fit, and hand what is left to the next step of a chain.

        Parameters
        ----------
        coordinates : tuple of three arrays
            Longitude and geocentric latitude in degrees, and the radius in metres.
        data : array
            In the unit of the quantity.
        weights : array, optional
            One over the variances, as in Verde.

        Returns
        -------
        tuple
            The coordinates, the data less the prediction, and the weights.
        """
        points, values, weighting = _samples(coordinates, data, weights)
        return points, values - self.fit(points, values, weighting).predict(points), weighting

    def grid(
        self,
        region: Sequence[float] | None = None,
        shape: tuple[int, int] | None = None,
        spacing: float | tuple[float, float] | None = None,
        dims: tuple[str, str] | None = None,
        data_names: str | Sequence[str] | None = None,
        projection: Callable[[Array, Array], tuple[Array, Array]] | None = None,
        coordinates: CoordinatesLike | None = None,
        *,
        extra_coords: float | Sequence[float] | None = None,
        adjust: str = "spacing",
        pixel_register: bool = False,
    ) -> "Dataset":
        """The prediction on a regular grid, with the parameters of Verde's gridders.

        Parameters
        ----------
        region : four floats, optional
            ``(west, east, south, north)``. By default that of the data.
        shape, spacing : pair of int, float or a pair
            One of them: the number of nodes or their distance, north first and then east.
        dims, data_names : pair of str, str
            By default ``("latitude", "longitude")`` and ``"scalars"``.
        projection : callable, optional
            Turns the grid's east and north into longitude and latitude.
        coordinates : tuple of arrays, optional
            In place of a region: two axes or their mesh, and optionally the radius.
        extra_coords : float, optional
            The radius in metres. By default that of the model's sphere.
        adjust : str
            Whether the ``"spacing"`` or the ``"region"`` gives way if they do not fit.
        pixel_register : bool
            Whether the nodes are the centres of cells, not their corners.

        Returns
        -------
        xarray.Dataset
            With one variable, in the unit of the quantity.
        """
        import xarray

        model = self._fitted_model()
        if coordinates is None and region is None:
            region = self.region_
        east, north, radius = grid_nodes(
            region, shape, spacing, coordinates, extra_coords, adjust, pixel_register
        )
        names = [data_names] if isinstance(data_names, str) else data_names or ["scalars"]
        if len(names) != 1:
            raise ValueError(f"data_names is {data_names}, but there is one component to name")
        mesh = np.meshgrid(east, north)
        level = np.asarray(model.reference_radius if radius is None else radius)
        values = self.predict((*(projection(*mesh) if projection else mesh), level))
        rows, columns = dims = dims or ("latitude", "longitude")
        attributes = {"metadata": f"Generated by {self!r}"}
        unit = QUANTITIES[self._parameters["quantity"]].cf_unit
        return xarray.Dataset(
            {names[0]: (dims, values, attributes | {"units": unit})},
            {rows: north, columns: east, "radius": (dims if level.ndim else (), level)},
            attributes,
        )

    def score(
        self, coordinates: CoordinatesLike, data: ArrayLike, weights: ArrayLike | None = None
    ) -> float:
        """How well the model predicts some data.

        Parameters
        ----------
        coordinates : tuple of three arrays
            Longitude and geocentric latitude in degrees, and the radius in metres.
        data : array
            In the unit of the quantity.
        weights : array, optional
            One over the variances, as in Verde.

        Returns
        -------
        float
            The coefficient of determination R²: 1 is a perfect fit.
        """
        points, values, weighting = _samples(coordinates, data, weights)
        _require("data", values, np.isfinite(values), "finite")
        if weighting is not None:
            valid = np.isfinite(weighting) & (weighting >= 0) & weighting.any()
            _require("weights", weighting, valid, "finite, not negative, and not all zero")
        misfit = np.average((values - self.predict(points)) ** 2, weights=weighting)
        spread = np.average(
            (values - np.average(values, weights=weighting)) ** 2, weights=weighting
        )
        return float(1 - misfit / spread) if spread > 0 else float(misfit == 0)

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn asks, so it is installed."""
        utilities = import_module("sklearn.utils")
        target, regressor = utilities.TargetTags(required=True), utilities.RegressorTags()
        return utilities.Tags("regressor", target, regressor_tags=regressor)

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._parameters.items())
        return f"MatchingPursuit({arguments})"
