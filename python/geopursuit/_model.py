"""The result of a fit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, CoordinatesLike, as_array, prediction_points
from ._atoms import Atom, atom_tuple, decode_atom, describe_families
from ._body import Body
from ._dictionary import Dictionary
from ._files.plain_copy import through_plain_file
from ._files.tables import atom_rows
from ._harmonics import Harmonics, decode_harmonics
from ._polygon import PolygonLike, Region
from ._raster import Spacing, as_standard_deviation, make_grid
from ._survey import survey_of

if TYPE_CHECKING:
    from xarray import DataArray


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Model:
    """The potential on the reference sphere, as a weighted sum of atoms.

    Parameters
    ----------
    atoms
        From a fit, they are distinct and in the order in which they were first chosen.
    coefficients
        One for each atom, in m²/s².
    reference_radius
        In metres.
    gm
        In m³/s². With the radius it tells the body, and so the ellipsoid and normal gravity.
    reference
        The field that was subtracted from the data, and that ``restore=True`` adds back.
    iterations
        The steps of all the fits that built the model.
    """

    __slots__ = ("__dict__", "__weakref__", "_held")

    atoms: tuple[Atom, ...]
    coefficients: Array
    reference_radius: float
    gm: float
    reference: Harmonics | None
    iterations: int

    def __init__(
        self,
        atoms: Iterable[Atom],
        coefficients: ArrayLike,
        reference_radius: float = _core.EARTH_RADIUS,
        *,
        gm: float = _core.EARTH_GM,
        reference: Harmonics | None = None,
        iterations: int = 0,
    ) -> None:
        weights = as_array("coefficients", coefficients)
        require_instance("reference", reference, Harmonics)
        checked = atom_tuple("atoms", atoms)
        core = _core.Model(checked, weights, reference_radius, gm, reference, iterations)
        self._hold(core, reference)
        vars(self).update(atoms=checked, reference_radius=reference_radius, gm=gm)

    def _hold(self, core: _core.Model, reference: Harmonics | None) -> None:
        object.__setattr__(self, "_held", core)
        vars(self).update(
            # On immutable bytes, since a change to this copy would not reach the core.
            coefficients=np.frombuffer(core.coefficients().tobytes()),
            reference_radius=core.reference_radius,
            gm=core.gm,
            reference=reference,
            iterations=core.iterations,
        )

    @property
    def _body(self) -> Body:
        return Body(self.reference_radius, self.gm)

    @property
    def max_degree(self) -> int | None:
        """The highest degree of any `Harmonic`: the paper's learnt maximal degree."""
        return core_of(self).highest_harmonic()

    def predict(
        self,
        coordinates: CoordinatesLike,
        quantity: str = "potential",
        *,
        second: CoordinatesLike | None = None,
        restore: bool = False,
    ) -> Array:
        """The values of a quantity, in the shape that the coordinates broadcast to.

        Parameters
        ----------
        coordinates
            ``(longitude, latitude, radius)`` in degrees and metres. They may lie below the
            reference sphere, but not beside or under the centre of a kernel or wavelet.
        quantity
            Any that `Observations` takes, ``"geoid_height"`` or ``"water_height"`` (m), or
            ``"deflection_north"`` or ``"deflection_east"`` (arc seconds).
        second
            For a potential difference, the positions whose potential is subtracted.
        restore
            Whether to add back the reference field.
        """
        first, other, shape = prediction_points(coordinates, second)
        return _core.predict_model(core_of(self), first, other, quantity, restore).reshape(shape)

    def standard_deviation(
        self,
        coordinates: CoordinatesLike,
        quantity: str = "potential",
        *,
        second: CoordinatesLike | None = None,
    ) -> Array:
        """The standard deviation of what `predict` gives, in the same unit and shape.

        It leaves out the noise of a new measurement, which is `FitResult.noise`, and the error of
        the reference field. Only a model from collocation has one.
        """
        first, other, shape = prediction_points(coordinates, second)
        return _core.standard_deviation(core_of(self), first, other, quantity).reshape(shape)

    def grid(
        self,
        spacing: Spacing = 1.0,
        quantity: str = "potential",
        *,
        region: Sequence[float] | None = None,
        height: float = 0.0,
        ellipsoid: bool = False,
        restore: bool = False,
        surface: "DataArray | Literal['ground'] | None" = None,
        standard_deviation: bool = False,
    ) -> "DataArray":
        """The quantity on a regular grid, as an xarray object with CF names and units.

        Parameters
        ----------
        spacing
            In degrees: one number, or north and east. It is adjusted so that the bounds are nodes.
        region
            ``(west, east, south, north)`` in degrees. By default the globe from -180 to 180.
        height
            In metres above the reference sphere, or above the ellipsoid.
        ellipsoid
            Whether the grid follows the body's ellipsoid, with geodetic latitudes, as a geoid grid
            must. The Earth's is WGS84.
        surface
            In place of `height`: a grid of heights above the ellipsoid, in metres, or ``"ground"``
            for the smoothed heights of a survey's stations. With `spacing` and `region` left as
            they are, the nodes are that grid's own, or suit the stations. Its gaps stay NaN.
        standard_deviation
            Whether to give the error bars in place of the values.
        """
        relief: Any = surface
        if isinstance(surface, str) and surface == "ground":
            if (survey := survey_of(core_of(self))) is None:
                raise ValueError("surface is 'ground', but only the model of a survey knows that")
            if region is None:
                region = survey.region
                spacing = survey.spacing if np.array_equal(spacing, 1) else spacing
            relief, spacing, region = survey.ground(spacing, region), 1.0, None
        predict = (
            partial(self.standard_deviation, quantity=quantity)
            if standard_deviation
            else partial(self.predict, quantity=quantity, restore=restore)
        )
        grid = make_grid(predict, quantity, spacing, region, self._body, height, ellipsoid, relief)
        return as_standard_deviation(grid) if standard_deviation else grid

    def mean_over(
        self, polygon: PolygonLike, quantity: str = "potential", *, restore: bool = False
    ) -> float:
        """The area-weighted mean over a polygon on the reference sphere, such as a river basin.

        `polygon` is rows of longitude and latitude in degrees, or a text or GeoJSON file. Edges are
        straight on a map. Those of rows go the short way, so they may cross the date line or ring a
        pole. Those of GeoJSON follow its numbers, as RFC 7946 prescribes.
        """
        predict = partial(self.predict, quantity=quantity, restore=restore)
        return Region(polygon).mean(predict, self.reference_radius)

    def table(self) -> list[dict[str, Any]]:
        """A row for each atom: its family, coefficient and parameters. It suits a DataFrame."""
        return atom_rows(self.atoms, self.coefficients)

    def to_harmonics(self, max_degree: int = 120, *, restore: bool = False) -> Harmonics:
        """The Stokes coefficients up to a degree. Kernels and wavelets reach beyond any."""
        return decode_harmonics(_core.to_harmonics(core_of(self), max_degree, restore))

    def compress(self, tolerance: float = 0.02) -> "Model":
        """A model of fewer atoms for nearly the same field, or this one if there is none.

        It keeps the reference field. Error bars stay too, and grow by the difference.

        Parameters
        ----------
        tolerance
            The largest difference, relative to the atoms' sum. Both are root mean squares of the
            potential over the reference sphere.

        Raises
        ------
        ValueError
            For detail beyond degree 1200, such as that of a survey.
        """
        return wrap_model(_core.compress_model(core_of(self), tolerance))

    def dictionary(self) -> Dictionary:
        """The learnt dictionary."""
        return Dictionary(self.atoms)

    def save(self, path: str | PathLike[str]) -> None:
        """Write JSON that `load_model` reads exactly. The file is replaced whole or not at all."""
        _core.save_model(core_of(self), path)

    def __len__(self) -> int:
        return len(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Model)
            and core_of(self).has_atoms_of(core_of(other))
            and self._contents() == other._contents()
        )

    def __repr__(self) -> str:
        return f"<Model: {describe_families(core_of(self).count_families())}>"

    def _contents(self) -> tuple[object, ...]:
        sphere = self.reference_radius, self.gm
        has_bars = core_of(self).has_uncertainty()
        return self.coefficients.tolist(), sphere, self.reference, self.iterations, has_bars

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        object.__setattr__(twin, "_held", core_of(self))
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        rest = {name: value for name, value in vars(self).items() if name not in _FIELDS}
        return rest | {"_text": core_of(self).text_without_reference(), "reference": self.reference}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle of 0.1.0 holds the fields instead, from which `core_of` makes the core.
        if text := state.pop("_text", None):
            self._hold(_core.Model.from_text(text, state["reference"]), state["reference"])
        vars(self).update(state)


_FIELDS = tuple(field.name for field in fields(Model))


# A model may have millions of atoms, so they stay in the core until they are asked for. In the
# class's body, this would count as the field's default.
_atoms = cached_property(lambda model: tuple(map(decode_atom, core_of(model).atoms())))
_atoms.__set_name__(Model, "atoms")
Model.atoms = _atoms  # type: ignore[assignment]


def core_of(model: Model) -> _core.Model:
    held: _core.Model | None = getattr(model, "_held", None)
    if held is None:  # A subclass has set the fields itself.
        held = _core.Model(*(vars(model)[name] for name in _FIELDS))
        object.__setattr__(model, "_held", held)
    return held


def require_instance(name: str, value: object, kind: type) -> None:
    """For arguments that are either None or one of the package's objects."""
    if value is not None and not isinstance(value, kind):
        raise TypeError(f"{name} is a {type(value).__name__}, but must be a {kind.__name__}")


def wrap_model(core: _core.Model) -> Model:
    model, reference = object.__new__(Model), core.reference()
    model._hold(core, None if reference is None else decode_harmonics(reference))
    return model


def load_model(path: str | PathLike[str]) -> Model:
    """Read a model that Python, the command line or the C++ library saved."""
    return wrap_model(through_plain_file(_core.load_model, path))
