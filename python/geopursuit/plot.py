"""Pictures of fields and fits. Needs Matplotlib, which comes with the package's extra ``[plot]``.

The globe is drawn in the Equal Earth projection, which keeps areas. Axes of your own get it if they
are made with ``projection="geopursuit"`` after this module is imported, and are otherwise plain
longitude and latitude. On both, what you add is in degrees.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from ._body import EARTH
from ._files.points.positions import is_in_orbit
from ._geodesy.quantities import QUANTITIES
from ._geodesy.tides import tide_complaint
from ._grids.raster import POLAR_CAPS
from ._grids.survey import survey_of
from ._maps.atoms import atom_map
from ._maps.frame import new_axes
from ._maps.values import grid_map, point_map
from ._model import Harmonics, Model, core_of, rescaled
from ._observations import Observations
from ._residuals import residuals_of, times_of
from ._result import Step
from ._support.arrays import Array
from ._support.periodogram import detrended, periodogram
from ._support.warning import warn_caller

if TYPE_CHECKING:
    from xarray import DataArray

__all__ = [
    "atoms",
    "convergence",
    "difference",
    "field",
    "observations",
    "residual_spectrum",
    "residuals",
    "spectrum",
]


def field(
    grid: "DataArray",
    *,
    limit: float | None = None,
    axes: Axes | None = None,
    model: Model | None = None,
    pole: str | None = None,
) -> Axes:
    """A map of a grid.

    Parameters
    ----------
    grid : xarray.DataArray
        From `Model.grid` or `Harmonics.grid`.
    limit : float, optional
        The colours span plus and minus this, in the unit of the grid.
    axes : matplotlib.axes.Axes, optional
        By default those of a new figure.
    model : Model, optional
        That of a survey. The map then shows its stations, and fades where the error bars say
        that they tell little.
    pole : str, optional
        ``"north"`` or ``"south"``, for a view from above that pole of a global grid.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Examples
    --------
    >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
    >>> gp.plot.field(model.grid(2, "gravity_anomaly")).figure.savefig("gravity.png")
    """
    if pole is not None:
        if pole not in POLAR_CAPS or "latitude" not in grid.dims:
            raise ValueError(f"pole is {pole!r}, but must be 'north' or 'south', on a global grid")
        south, north = POLAR_CAPS[pole][2:]
        grid = grid.sortby("latitude").sel(latitude=slice(south, north))
    survey = None if model is None else survey_of(core_of(model))
    return grid_map(grid, grid.values, "RdBu_r", "", limit, axes, survey)


def difference(
    grid: "DataArray", other: "DataArray", *, limit: float | None = None, axes: Axes | None = None
) -> Axes:
    """A map of one grid minus another.

    Parameters
    ----------
    grid, other : xarray.DataArray
        Of the same quantity and nodes.
    limit : float, optional
        The colours span plus and minus this, in the unit of the grid.
    axes : matplotlib.axes.Axes, optional
        By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Examples
    --------
    >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
    >>> axes = gp.plot.difference(model.grid(2), model.to_harmonics(20).grid(2))
    """
    same_nodes = all(np.array_equal(grid[axis], other[axis]) for axis in ("longitude", "latitude"))
    if not same_nodes or grid.name != other.name:
        raise ValueError("the grids must have the same quantity, spacing and region")
    return grid_map(grid, grid.values - other.values, "PuOr_r", "difference in ", limit, axes, None)


def observations(
    data: Observations, *, region: Sequence[float] | None = None, axes: Axes | None = None
) -> Axes:
    """A map of the data at their places.

    Parameters
    ----------
    data : Observations
        Of many rows, an even share of up to 200,000 is shown.
    region : four floats, optional
        ``(west, east, south, north)`` in degrees. By default a survey's, or else the globe.
    axes : matplotlib.axes.Axes, optional
        By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Examples
    --------
    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> axes = gp.plot.observations(gp.Observations(points, values))
    """
    return point_map(data, data.values, "RdBu_r", "", region, axes, data.body or EARTH)


def residuals(
    model: Model,
    data: Observations,
    *,
    region: Sequence[float] | None = None,
    axes: Axes | None = None,
) -> Axes:
    """A map of the data minus the model, at their places.

    Parameters
    ----------
    model : Model
        Its reference field is added back.
    data : Observations
        Those that were fitted, or others.
    region : four floats, optional
        ``(west, east, south, north)`` in degrees. By default a survey's, or else the globe.
    axes : matplotlib.axes.Axes, optional
        By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Examples
    --------
    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> data = gp.Observations(points, values)
    >>> axes = gp.plot.residuals(gp.fit(data).model, data)
    """
    values = _residuals(model, data)
    return point_map(data, values, "PuOr_r", "residual ", region, axes, model._body)


def _residuals(model: Model, data: Observations) -> Array:
    left, arcs = residuals_of(model, data), data._line_numbers
    if arcs is None or not is_in_orbit(data.coordinates, model._body):
        return left
    return detrended(times_of(data), left, arcs)


def residual_spectrum(model: Model, data: Observations, *, axes: Axes | None = None) -> Axes:
    """The amplitude spectral density of the data minus the model, along the track.

    White noise is level. Drag rises to the left, and what the Earth's field cannot explain often
    peaks at once or twice a revolution.

    Parameters
    ----------
    model : Model
        Its reference field is added back.
    data : Observations
        Without times, the rows count in their order. Each arc's offset and drift are taken off.
    axes : matplotlib.axes.Axes, optional
        By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Examples
    --------
    >>> seconds = 10.0 * np.arange(500)
    >>> values = np.random.default_rng(0).normal(0, 1, 500)
    >>> data = gp.Observations((seconds / 15, 0, 6878136.3), values, time=seconds)
    >>> axes = gp.plot.residual_spectrum(gp.Model([], []), data)
    """
    frequencies, densities = periodogram(times_of(data), _residuals(model, data), data.line)
    unit = "cycles a row" if data.time is None else "Hz"
    axes = axes or new_axes()
    axes.loglog(frequencies, np.sqrt(densities), linewidth=0.8)
    axes.set(
        xlabel=f"frequency ({unit})",
        ylabel=f"residual ({QUANTITIES[data.quantity].unit} / √{unit})",
    )
    axes.grid(which="both", alpha=0.2)
    return axes


def atoms(model: Model, *, region: Sequence[float] | None = None, axes: Axes | None = None) -> Axes:
    """A map of the atoms that have a place.

    Colour shows the scale, area the weight, and shape the family. Those of negative weight are
    hollow. A survey's are too many for that, and lie in layers: a sample is coloured by its depth.

    Parameters
    ----------
    model : Model
        Its harmonics are only counted.
    region : four floats, optional
        ``(west, east, south, north)`` in degrees. By default a survey's, or else the globe.
    axes : matplotlib.axes.Axes, optional
        By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Examples
    --------
    >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
    >>> gp.plot.atoms(model).get_title()
    '1 kernel'
    """
    return atom_map(model, region, axes or new_axes())


def convergence(history: Iterable[Step], *, axes: Axes | None = None) -> Axes:
    """The data error and J at each step that has a model.

    Parameters
    ----------
    history : iterable of Step
        That of a `FitResult`.
    axes : matplotlib.axes.Axes, optional
        By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Examples
    --------
    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> axes = gp.plot.convergence(gp.fit(gp.Observations(points, values), "lrfmp").history)
    """
    judged = (step for step in history if step.stage != "prior")
    steps = np.array([(step.iteration, step.data_error, step.objective) for step in judged])
    if not len(steps):
        raise ValueError("history is empty: this fit took no steps")
    axes = axes or new_axes()
    axes.plot(steps[:, 0], steps[:, 1], label="relative data error")
    # The first step's J is nearly all misfit, which puts both curves on one scale.
    scale = steps[0, 1] / np.sqrt(steps[0, 2]) if steps[0, 2] > 0 else 0
    axes.plot(steps[:, 0], scale * np.sqrt(steps[:, 2]), "--", label="√J, scaled to match at first")
    spans_decade = steps[-1, 0] >= 10 * steps[0, 0]
    axes.set(xscale="log" if spans_decade else "linear", yscale="log", xlabel="step")
    axes.grid(which="both", alpha=0.2)
    axes.legend()
    return axes


def spectrum(
    fields: Mapping[str, Model | Harmonics],
    *,
    max_degree: int = 120,
    axes: Axes | None = None,
    against: Model | Harmonics | None = None,
) -> Axes:
    """The geoid height in each degree from 2, with a line for each field and for its errors.

    Parameters
    ----------
    fields : dict
        Each `Model` or `Harmonics`, by its label.
    max_degree : int
        Where the lines end.
    axes : matplotlib.axes.Axes, optional
        By default those of a new figure.
    against : Model or Harmonics, optional
        Each field's difference from it is drawn too. Reference fields are restored for that.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Examples
    --------
    >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
    >>> axes = gp.plot.spectrum({"whole": field, "smooth": field.smooth(gaussian=500e3)})
    """
    axes = axes or new_axes()

    def coefficients(given: Model | Harmonics, restore: bool) -> Harmonics:
        return (
            given.to_harmonics(max_degree, restore=restore) if isinstance(given, Model) else given
        )

    def draw(cilm: Array, radius: float, label: str, **style: Any) -> Any:
        amplitudes = radius * np.sqrt(np.square(cilm).sum(axis=(0, 2))[2 : max_degree + 1])
        degrees = np.flatnonzero(amplitudes)
        return axes.plot(degrees + 2, amplitudes[degrees], label=label, **style)[0].get_color()

    other = None if against is None else coefficients(against, True)
    for label, given in fields.items():
        own = coefficients(given, other is not None)
        colour = draw(own.cilm, own.radius, label)
        if own.sigma is not None:
            draw(own.sigma, own.radius, f"{label}: estimated error", color=colour, linestyle=":")
        if other is not None:
            if complaint := tide_complaint([own.tide_system, other.tide_system]):
                warn_caller(complaint)
            common = min(own.max_degree, other.max_degree)
            apart = rescaled(own, own._body, common) - rescaled(other, own._body, common)
            draw(apart, own.radius, f"{label}: difference", color=colour, linestyle="--")
    axes.set(yscale="log", xlabel="degree", ylabel="geoid height per degree (m)")
    axes.grid(which="both", alpha=0.2)
    axes.legend()
    return axes
