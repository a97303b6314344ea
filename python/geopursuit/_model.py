"""A gravity field in its two forms: spherical harmonic coefficients, and a sum of atoms.

Each turns into the other, and a model holds coefficients as its reference, so they share a module.
"""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from datetime import datetime
from functools import cached_property, partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._atoms import Atom, atom_tuple, decode_atom, describe_families
from ._body import Body
from ._dictionary import Dictionary
from ._files.coefficients.icgem_output import write_icgem
from ._files.plain_copy import through_plain_file
from ._files.tables.output import atom_rows
from ._geodesy.crs import CrsLike, as_crs, grid_projection
from ._geodesy.mismatches import mismatches, product_in_name
from ._geodesy.smoothing import cubic_weights, gaussian_weights
from ._geodesy.tides import tide_keyword
from ._grids.projected import make_projected_grid
from ._grids.raster import Spacing, as_bouguer, as_standard_deviation, make_grid
from ._grids.survey import survey_of
from ._outlines.means import PolygonLike, as_region
from ._support.arrays import Array, CoordinatesLike, as_array, if_given, prediction_points
from ._support.notebook import summary_table
from ._support.warning import warn_caller

if TYPE_CHECKING:
    from xarray import DataArray

HIGHEST_DEGREE = 2700
_NORMAL_DEGREES = len(_core.normal_zonals(1, 1))  # The degrees of a normal field, from 0.


@dataclass(frozen=True, repr=False, eq=False)
class Harmonics:
    """Stokes coefficients: 4-pi-normalised, without the Condon-Shortley phase.

    They add and subtract; the result has the GM and radius of the left side. Fields that do not
    match in body, degree, product or tide system get a warning.

    A field knows whether it is whole or disturbing, and keeps that through `cut`, `smooth` and
    arithmetic.

    Parameters
    ----------
    cilm : array
        Of shape ``(2, L + 1, L + 1)``: cosine or sine, degree, order. L is at most 2700.
    gm, radius : float
        In m³/s² and metres.
    tide_system : str, optional
        Such as ``"zero_tide"``. It is compared but never converted.
    name, epoch : str, datetime.datetime, optional
        What the file says, if anything. A monthly field's epoch is the middle of its month.
    disturbing : bool, optional
        Whether the normal field is already taken off. By default the coefficients show it: a whole
        field has C00 near 1 and the ellipsoid's C20.
    sigma : array, optional
        The standard deviations of `cilm`. They tell a survey's fit how far to trust a reference.
        `cut` and `smooth` keep them, and sums have none.

    Examples
    --------
    >>> cilm = np.zeros((2, 4, 4))
    >>> cilm[0, 3, 1] = 2e-6
    >>> field = gp.Harmonics(cilm)
    >>> print((field + field).cilm[0, 3, 1])
    4e-06
    """

    cilm: Array
    gm: float = _core.EARTH_GM
    radius: float = _core.EARTH_RADIUS
    _: KW_ONLY
    tide_system: str | None = None
    name: str | None = None
    epoch: datetime | None = None
    disturbing: bool | None = None
    sigma: Array | None = None

    # No fields, so that `dataclasses.replace` looks at its new coefficients afresh.
    _normal_shares = cast("tuple[float, ...] | None", None)
    _product = cast("str | None", None)
    _is_cut = False

    def __post_init__(self) -> None:
        cilm = as_array("cilm", self.cilm)
        side = cilm.shape[-1] if cilm.ndim else 0
        if cilm.shape != (2, side, side) or not 1 <= side <= HIGHEST_DEGREE + 1:
            raise ValueError(
                f"cilm has shape {cilm.shape}, but must be (2, L + 1, L + 1), L <= {HIGHEST_DEGREE}"
            )
        cilm = np.tril(cilm)
        cilm[1, :, 0] = 0
        if not np.isfinite(cilm).all():
            place = np.argwhere(~np.isfinite(cilm))[0].tolist()
            raise ValueError(f"cilm{place} is {cilm[tuple(place)]}, but must be finite")
        cilm.flags.writeable = False
        for name, value in (("gm", self.gm), ("radius", self.radius)):
            if not 0 < value < np.inf:
                raise ValueError(f"{name} is {value}, but must be finite and positive")
        vars(self).update(
            cilm=cilm,
            gm=float(self.gm),
            radius=float(self.radius),
            tide_system=tide_keyword(self.tide_system),
            name=self.name or None,
            _product=product_in_name(self.name or ""),
        )
        if self.sigma is not None:
            vars(self).update(sigma=_checked_sigma(self.sigma, side))
        if self.disturbing is not None:
            # A whole field that begins at a higher degree holds no normal field below it.
            lowest = int(cilm.any(axis=(0, 2)).argmax())
            with_normal_shares(self, [] if self.disturbing else np.arange(side) >= lowest)

    @property
    def _body(self) -> Body:
        return Body(self.radius, self.gm)

    def _shares(self) -> Array:
        """Of the normal field, in each of its degrees."""
        shares = _core.normal_shares(self)
        return np.pad(np.array(shares, dtype=np.float64), (0, _NORMAL_DEGREES - len(shares)))

    def _derived(self, cilm: Array, shares: Array, weights: Array) -> "Harmonics":
        """Its degrees are these multiples of ours, but for the normal field."""
        side = len(weights)
        sigma = None if self.sigma is None else self.sigma[:, :side, :side] * weights[:, None]
        field = with_normal_shares(replace(self, cilm=cilm, sigma=sigma), shares)
        vars(field).update(_product=self._product)
        return field

    @property
    def max_degree(self) -> int:
        """The highest degree of `cilm`."""
        return int(self.cilm.shape[1]) - 1

    def predict(
        self,
        coordinates: CoordinatesLike,
        quantity: str = "potential",
        *,
        second: CoordinatesLike | None = None,
        threads: int | None = None,
    ) -> Array:
        """The values of a quantity at any positive radius.

        All quantities but the potential, its differences and the gradient belong to the disturbing
        potential. For those, what the field holds of its body's normal field is taken off first.

        Parameters
        ----------
        coordinates : tuple of three arrays
            Longitude and geocentric latitude in degrees, and the radius in metres.
        quantity : str
            As for `Model.predict`.
        second : tuple of three arrays, optional
            For a potential difference, the positions whose potential is subtracted.
        threads : int, optional
            As for `fit`.

        Returns
        -------
        numpy.ndarray
            In the unit of the quantity, and the shape that the coordinates broadcast to.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> field.predict((-60, -5, [6878136.3]), "gravity_disturbance").round(1)
        array([4.2])
        """
        first, other, shape = prediction_points(coordinates, second)
        return _core.predict_harmonics(self, first, other, quantity, threads).reshape(shape)

    def grid(
        self,
        spacing: Spacing = 1.0,
        quantity: str = "potential",
        *,
        region: Sequence[float] | None = None,
        height: float = 0.0,
        ellipsoid: bool = False,
        surface: "DataArray | None" = None,
        crs: CrsLike | None = None,
        threads: int | None = None,
    ) -> "DataArray":
        """A quantity on a regular grid.

        Parameters
        ----------
        spacing : float, or a pair
            In degrees: one number, or north and east.
        quantity : str
            As for `Model.predict`.
        region : four floats, optional
            ``(west, east, south, north)`` in degrees. By default the globe.
        height : float
            In metres above the sphere, or above the ellipsoid.
        ellipsoid, surface : bool, xarray.DataArray
            As for `Model.grid`, but the surface must be a grid.
        crs : str, optional
            As for `Model.grid`.
        threads : int, optional
            As for `fit`.

        Returns
        -------
        xarray.DataArray
            On ``latitude`` and ``longitude``, with CF names and units. Its attribute
            ``evaluated_on`` says where it lies.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> field.grid(2, "geoid_height", ellipsoid=True).shape
        (91, 181)
        """
        predict = partial(self.predict, quantity=quantity, **if_given(threads=threads))
        if projection := grid_projection(crs):
            return make_projected_grid(
                predict, quantity, spacing, region, self._body, projection, height, surface
            )
        return make_grid(predict, quantity, spacing, region, self._body, height, ellipsoid, surface)

    def mean_over(self, polygon: PolygonLike, quantity: str = "potential") -> float:
        """The area-weighted mean over a polygon on the field's sphere.

        Parameters
        ----------
        polygon : array, str or path
            As for `Model.mean_over`.
        quantity : str
            As for `Model.predict`.

        Returns
        -------
        float
            In the unit of the quantity.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> round(field.mean_over([(-70, -15), (-50, -15), (-50, 3), (-70, 3)]))
        24
        """
        return as_region(polygon).mean(partial(self.predict, quantity=quantity), self.radius)

    def cut(self, min_degree: int = 0, max_degree: int | None = None) -> "Harmonics":
        """Keep only a band of degrees.

        Parameters
        ----------
        min_degree, max_degree : int
            Both are included.

        Returns
        -------
        Harmonics
            Its lower degrees are zero.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> field.cut(3, 20)
        <Harmonics to degree 20>
        """
        highest = self.max_degree if max_degree is None else min(max_degree, self.max_degree)
        if not 0 <= min_degree <= highest:
            raise ValueError(f"no degree of {self!r} lies from {min_degree} to {max_degree}")
        cilm = self.cilm[:, : highest + 1, : highest + 1].copy()
        cilm[:, :min_degree] = 0
        shares = self._shares()
        shares[:min_degree] = 0
        if max_degree is not None:
            shares[max_degree + 1 :] = 0
        field = self._derived(cilm, shares, np.where(np.arange(highest + 1) < min_degree, 0.0, 1.0))
        vars(field).update(_is_cut=True)
        return field

    def smooth(self, *, gaussian: float | None = None, cubic: int | None = None) -> "Harmonics":
        """Damp the high degrees, with one of two filters. The normal field stays as it is.

        Parameters
        ----------
        gaussian : float, optional
            The distance in metres at which the Gaussian of Jekeli (1981) falls to one half.
        cubic : int, optional
            The order j of the cubic polynomial ``(1 - x)² (1 + 2x)``, with ``x = degree / 2**j``.

        Returns
        -------
        Harmonics
            Of the same degree.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> kept = field.smooth(gaussian=300e3).degree_variances() / field.degree_variances()
        >>> kept[[0, 20, 60]].round(2)
        array([1.  , 0.51, 0.  ])
        """
        if gaussian is not None and cubic is None:
            weights = gaussian_weights(gaussian, self.radius, self.max_degree)
        elif cubic is not None and gaussian is None:
            weights = cubic_weights(cubic, self.max_degree)
        else:
            raise ValueError("smooth needs either gaussian or cubic")
        cilm, shares = self.cilm * weights[:, None], self._shares()
        normal = (shares * _core.normal_zonals(self.radius, self.gm))[: self.max_degree + 1]
        cilm[0, : len(normal), 0] += normal * (1 - weights[: len(normal)])
        return self._derived(cilm, shares, np.abs(weights))

    def compress(self, tolerance: float = 0.02, *, threads: int | None = None) -> "Model":
        """A model of few atoms for nearly the same field.

        What the coefficients hold of the normal field becomes the model's reference, which
        ``restore=True`` adds back.

        Parameters
        ----------
        tolerance : float
            The largest difference, relative to the disturbing field. Both are root mean squares of
            the potential over the sphere.
        threads : int, optional
            As for `fit`.

        Returns
        -------
        Model
            Of kernels and harmonics.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> field.compress(0.02)
        <Model: 1 kernel>
        """
        return wrap_model(_core.compress_harmonics(self, tolerance, threads))

    def degree_variances(self) -> Array:
        """The sum of the squared coefficients of each degree.

        Returns
        -------
        numpy.ndarray
            From degree 0, without a unit. Its root times the radius is the geoid height per degree.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> field.degree_variances().shape
        (61,)
        """
        return np.asarray(np.square(self.cilm).sum(axis=(0, 2)))

    def save(self, path: str | PathLike[str]) -> None:
        """Write an ICGEM ``.gfc`` file.

        Parameters
        ----------
        path : str or path
            The file, which is replaced whole or not at all.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> field.save("field.gfc")
        """
        # Only what a reader could not tell from the coefficients needs saying.
        shares, plain = self._shares(), replace(self, disturbing=None)._shares()
        keywords = {"tide_system": self.tide_system or "unknown"}
        if not np.array_equal(shares, plain):
            keywords["normal_field_shares"] = ",".join(f"{share:.12g}" for share in shares)
        write_icgem(path, self.cilm, self.sigma, self.gm, self.radius, self.name, keywords)

    @staticmethod
    def mean(fields: Iterable["Harmonics"]) -> "Harmonics":
        """The average of several fields.

        Parameters
        ----------
        fields : iterable of Harmonics
            Such as GRACE's months.

        Returns
        -------
        Harmonics
            With the GM and radius of the first.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> gp.Harmonics.mean([field, field]) == field
        True
        """
        members = list(fields)
        if not members:
            raise ValueError("fields is empty, so it has no mean")
        return _combine(members, [1 / len(members)] * len(members))

    @staticmethod
    def from_pyshtools(coefficients: Any) -> "Harmonics":
        """Take the coefficients of the package pyshtools.

        Parameters
        ----------
        coefficients : pyshtools.SHGravCoeffs
            Real, of any normalisation and phase.

        Returns
        -------
        Harmonics
            With their GM, radius and name.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> gp.Harmonics.from_pyshtools(field.to_pyshtools()) == field
        True
        """
        if not hasattr(coefficients, "gm") or not hasattr(coefficients, "r0"):
            raise TypeError(
                f"a {type(coefficients).__name__} is not an SHGravCoeffs with gm and r0"
            )
        cilm = coefficients.to_array(normalization="4pi", csphase=1, errors=False)
        return Harmonics(cilm, coefficients.gm, coefficients.r0, name=coefficients.name)

    def to_pyshtools(self) -> Any:
        """Hand the coefficients to the package pyshtools, which must be installed.

        Returns
        -------
        pyshtools.SHGravCoeffs
            A copy, in the same normalisation.

        Examples
        --------
        >>> field = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0]).to_harmonics(60)
        >>> field.to_pyshtools().lmax
        60
        """
        import pyshtools

        return pyshtools.SHGravCoeffs.from_array(
            self.cilm.copy(), self.gm, self.radius, name=self.name, set_degree0=False
        )

    def __add__(self, other: "Harmonics") -> "Harmonics":
        return _combine([self, other], [1, 1]) if isinstance(other, Harmonics) else NotImplemented

    def __sub__(self, other: "Harmonics") -> "Harmonics":
        if not isinstance(other, Harmonics):
            return NotImplemented
        difference = _combine([self, other], [1, -1])
        vars(difference).update(epoch=self.epoch)
        return difference

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Harmonics)
            and (self.gm, self.radius) == (other.gm, other.radius)
            and np.array_equal(self.cilm, other.cilm)
        )

    def __repr__(self) -> str:
        return f"<Harmonics{f' {self.name}' if self.name else ''} to degree {self.max_degree}>"

    def _repr_html_(self) -> str:
        facts = {
            "name": self.name,
            "highest degree": self.max_degree,
            "body": self._body.label,
            "GM": f"{self.gm:.10g} m³/s²",
            "radius": f"{self.radius:.1f} m",
            "tide system": self.tide_system,
            "epoch": self.epoch,
        }
        return summary_table("Harmonics", facts)


def _checked_sigma(given: ArrayLike, side: int) -> Array:
    """Of other degrees it is cut or padded, so that `dataclasses.replace` may change `cilm`."""
    stated = as_array("sigma", given)
    if stated.ndim != 3 or stated.shape[:2] != (2, stated.shape[2]):
        raise ValueError(f"sigma has shape {stated.shape}, but must be (2, L + 1, L + 1)")
    missing = (0, max(side - stated.shape[2], 0))
    sigma = np.tril(np.pad(stated[:, :side, :side], ((0, 0), missing, missing)))
    sigma[1, :, 0] = 0
    if not (np.isfinite(sigma) & (sigma >= 0)).all():
        raise ValueError("sigma must be finite and not negative")
    sigma.flags.writeable = False
    return sigma


def with_normal_shares(field: Harmonics, shares: Iterable[float]) -> Harmonics:
    """Tells a field that is being made how much of the normal field each of its degrees holds."""
    vars(field).update(_normal_shares=tuple(map(float, shares)))
    return field


def decode_harmonics(fields: dict[str, Any]) -> Harmonics:
    shares = fields.pop("normal_shares")
    return with_normal_shares(Harmonics(**fields), shares)


def rescaled(field: Harmonics, body: Body, degree: int) -> Array:
    """The coefficients for another GM and radius, cut or padded to a degree."""
    size = min(degree, field.max_degree) + 1
    scales = field.gm / body.gm * (field.radius / body.radius) ** np.arange(size)
    cilm = np.zeros((2, degree + 1, degree + 1))
    cilm[:, :size, :size] = scales[:, None] * field.cilm[:, :size, :size]
    return cilm


def _combine(fields: list[Harmonics], weights: list[float]) -> Harmonics:
    first, degree = fields[0], max(field.max_degree for field in fields)
    terms = zip(weights, fields, strict=True)
    total = np.asarray(sum(weight * rescaled(each, first._body, degree) for weight, each in terms))
    shares = (np.array(weights) @ np.array([field._shares() for field in fields])).round(12)
    for complaint in mismatches(fields, weights, shares):
        warn_caller(complaint)
    systems = {field.tide_system for field in fields if field.tide_system}
    result = Harmonics(
        total, first.gm, first.radius, tide_system=systems.pop() if len(systems) == 1 else None
    )
    if len(products := {field._product for field in fields}) == 1:
        vars(result).update(_product=products.pop())
    return with_normal_shares(result, shares)


class Level(NamedTuple):
    """A constant in a survey's values that is no part of the field, in the quantity's unit."""

    quantity: str
    value: float


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Model:
    """A gravity field, as a weighted sum of atoms on the reference sphere.

    A fit returns one, and `load_model` reads one. It is immutable, and it pickles.

    Parameters
    ----------
    atoms : iterable of atoms
        From a fit, they are distinct and in the order in which they were first chosen.
    coefficients : array
        One for each atom, in m²/s².
    reference_radius : float
        In metres.
    gm : float
        In m³/s². With the radius it tells the body, and so the ellipsoid and normal gravity.
    reference : Harmonics, optional
        The field that was subtracted from the data, and that ``restore=True`` adds back.
    iterations : int
        The steps of all the fits that built the model.
    level : pair, optional
        ``(quantity, value)``: a constant in a survey's data, such as a Bouguer anomaly's level. It
        is added to predictions of that quantity, or of either kind of gravity, and to no other.
    slab_density : float
        In kg/m³, that of a Bouguer slab which was taken off the data, or 0.
    crs : str, optional
        The coordinate reference system of the data. Grids and maps use it, if it is a projection.

    Examples
    --------
    >>> gp.Model([gp.Harmonic(2, 0), gp.Kernel(-60, -5, scale=0.9)], [3.0, 10.0])
    <Model: 1 harmonic, 1 kernel>
    """

    __slots__ = ("__dict__", "__weakref__", "_held")

    atoms: tuple[Atom, ...]
    coefficients: Array
    reference_radius: float
    gm: float
    reference: Harmonics | None
    iterations: int
    _: KW_ONLY  # A subclass's own fields keep their places.
    level: Level | None = None  # The defaults also serve pickles that lack them.
    slab_density: float = 0.0
    crs: str | None = None

    def __init__(
        self,
        atoms: Iterable[Atom],
        coefficients: ArrayLike,
        reference_radius: float = _core.EARTH_RADIUS,
        *,
        gm: float = _core.EARTH_GM,
        reference: Harmonics | None = None,
        iterations: int = 0,
        level: tuple[str, float] | None = None,
        slab_density: float = 0.0,
        crs: CrsLike | None = None,
    ) -> None:
        weights = as_array("coefficients", coefficients)
        require_instance("reference", reference, Harmonics)
        checked = atom_tuple("atoms", atoms)
        core = _core.Model(
            checked,
            weights,
            reference_radius,
            gm,
            reference,
            iterations,
            None if level is None else Level(*level),
            slab_density,
            None if crs is None else as_crs(crs).text,
        )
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
            level=None if (level := core.level()) is None else Level(*level),
            slab_density=core.slab_density,
            crs=core.crs or None,
        )

    @property
    def _body(self) -> Body:
        return Body(self.reference_radius, self.gm)

    @property
    def max_degree(self) -> int | None:
        """The highest degree of any `Harmonic` among the atoms, or None."""
        return core_of(self).highest_harmonic()

    def predict(
        self,
        coordinates: CoordinatesLike,
        quantity: str = "potential",
        *,
        second: CoordinatesLike | None = None,
        restore: bool = False,
        threads: int | None = None,
    ) -> Array:
        """The values of a quantity at any points.

        Parameters
        ----------
        coordinates : tuple of three arrays
            ``(longitude, latitude, radius)`` in degrees and metres. They may lie below the
            reference sphere, but not beside or under the centre of a kernel or wavelet.
        quantity : str
            ``"potential"`` or ``"potential_difference"`` (m²/s²), ``"gravity_disturbance"`` or
            ``"gravity_anomaly"`` (mGal), ``"radial_gradient"`` (Eötvös), ``"geoid_height"``,
            ``"water_height"`` or ``"vertical_displacement"`` (m), or ``"deflection_north"`` or
            ``"deflection_east"`` (arc seconds).
            In Eötvös, on the axes north, east and down: ``"gradient_north_north"``,
            ``"gradient_east_east"``, ``"gradient_north_east"``, ``"gradient_north_down"``,
            ``"gradient_east_down"``, ``"gradient_uv"``, which is half of the first less the
            second, and ``"horizontal_gradient"``, the length of gravity's.
        second : tuple of three arrays, optional
            For a potential difference, the positions whose potential is subtracted.
        restore : bool
            Whether to add back the reference field.
        threads : int, optional
            As for `fit`.

        Returns
        -------
        numpy.ndarray
            In the unit of the quantity, and the shape that the coordinates broadcast to.

        Examples
        --------
        Gravity over a source, on the ground and at 500 km:

        >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
        >>> model.predict((-60, -5, [6378136.3, 6878136.3]), "gravity_disturbance").round(1)
        array([23.1,  4.2])
        """
        first, other, shape = prediction_points(coordinates, second)
        values = _core.predict_model(core_of(self), first, other, quantity, restore, threads)
        return values.reshape(shape)

    def standard_deviation(
        self,
        coordinates: CoordinatesLike,
        quantity: str = "potential",
        *,
        second: CoordinatesLike | None = None,
        threads: int | None = None,
    ) -> Array:
        """The error bars of what `predict` gives.

        They leave out the noise of a new measurement, which is `FitResult.noise`. Only a survey's
        hold the error of the reference field.

        Parameters
        ----------
        coordinates : tuple of three arrays
            Longitude and geocentric latitude in degrees, and the radius in metres.
        quantity : str
            As for `Model.predict`.
        second : tuple of three arrays, optional
            For a potential difference, the positions whose potential is subtracted.
        threads : int, optional
            As for `fit`.

        Returns
        -------
        numpy.ndarray
            One standard deviation, in the unit and shape of the prediction.

        Raises
        ------
        ValueError
            If the model is not from collocation.

        Examples
        --------
        The field is better known where it was measured than on the ground.

        >>> points = gp.reuter_grid(30, radius=6878136.3)
        >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
        >>> values += np.random.default_rng(0).normal(0, 1, values.size)
        >>> model = gp.fit(gp.Observations(points, values), "collocation").model
        >>> below, above = model.standard_deviation((0, 0, [6378136.3, 6878136.3]))
        >>> print(below > above)
        True
        """
        first, other, shape = prediction_points(coordinates, second)
        bars = _core.standard_deviation(core_of(self), first, other, quantity, threads)
        return bars.reshape(shape)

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
        crs: CrsLike | None = None,
        threads: int | None = None,
    ) -> "DataArray":
        """A quantity on a regular grid.

        Parameters
        ----------
        spacing : float, or a pair
            In degrees, or in the unit of `crs`: one number, or north and east. It is kept exactly,
            and the east and north bounds give way.
        quantity : str
            As for `predict`.
        region : four floats, optional
            ``(west, east, south, north)`` in degrees. By default the globe from -180 to 180.
        height : float
            In metres above the reference sphere, or above the ellipsoid.
        ellipsoid : bool
            Whether the grid follows the body's ellipsoid, with geodetic latitudes, as a geoid grid
            must. The Earth's is WGS84.
        restore : bool
            Whether to add back the reference field.
        surface : xarray.DataArray or "ground", optional
            In place of `height`: a grid of heights above the ellipsoid, in metres, or ``"ground"``
            for the smoothed heights of a survey's stations. With `spacing` and `region` left as
            they are, the nodes are that grid's own, or suit the stations. Its gaps stay NaN.
        standard_deviation : bool
            Whether to give the error bars in place of the values.
        crs : str, optional
            A map projection for the nodes, by default the model's. The grid is then on
            ``northing`` and ``easting``, and follows the ellipsoid. With `spacing` and `region`
            left as they are, it suits a survey's stations. ``"EPSG:4326"`` gives degrees.
        threads : int, optional
            As for `fit`.

        Returns
        -------
        xarray.DataArray
            On ``latitude`` and ``longitude``, with CF names and units. Its attribute
            ``evaluated_on`` says where it lies.

        Examples
        --------
        >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
        >>> geoid = model.grid(0.5, "geoid_height", region=(-80, -40, -20, 10), ellipsoid=True)
        >>> geoid.shape, geoid.attrs["units"]
        ((61, 81), 'm')
        """
        relief: Any = surface
        projection = grid_projection(crs, self.crs)
        is_on_ground = isinstance(surface, str) and surface == "ground"
        survey = survey_of(core_of(self)) if is_on_ground or projection else None
        if survey and projection and region is not None:
            survey.check_region(region, projection)
        if survey and region is None:
            region, usual = survey.frame(projection)
            spacing = usual if np.array_equal(spacing, 1) else spacing
        if is_on_ground:
            if survey is None:
                raise ValueError("surface is 'ground', but only the model of a survey knows that")
            relief = survey.ground_at
            if not projection:
                relief, spacing, region = survey.ground(spacing, region), 1.0, None
        method = (
            self.standard_deviation
            if standard_deviation
            else partial(self.predict, restore=restore)
        )
        predict = partial(method, quantity=quantity, **if_given(threads=threads))
        nodes = quantity, spacing, region, self._body
        grid = (
            make_projected_grid(predict, *nodes, projection, height, relief)
            if projection
            else make_grid(predict, *nodes, height, ellipsoid, relief)
        )
        if self.slab_density:
            grid = as_bouguer(grid, self.slab_density)
        return as_standard_deviation(grid) if standard_deviation else grid

    def mean_over(
        self, polygon: PolygonLike, quantity: str = "potential", *, restore: bool = False
    ) -> float:
        """The area-weighted mean over a polygon on the reference sphere, such as a river basin.

        That of a regional survey is taken on its stations' ground, or at the height of its flights.

        Parameters
        ----------
        polygon : array, str or path
            Rows of longitude and latitude in degrees, one of `read_outlines`, or a file, whose
            features are joined. Edges are straight on a map. Those of rows go the short way, so
            they may cross the date line or ring a pole. Those of a GIS follow its numbers.
        quantity : str
            As for `Model.predict`.
        restore : bool
            Whether to add back the reference field.

        Returns
        -------
        float
            In the unit of the quantity.

        Examples
        --------
        >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
        >>> round(model.mean_over([(-70, -15), (-50, -15), (-50, 3), (-70, 3)]), 1)
        24.3
        """
        predict = partial(self.predict, quantity=quantity, restore=restore)
        region, survey = as_region(polygon, usual=self.crs), survey_of(core_of(self))
        if not (survey and survey.own_surface):
            return region.mean(predict, self.reference_radius)
        region = region.resolving(survey.stations.step)
        nodes = region.longitudes, region.latitudes
        points = self._body.ellipsoid.geocentric(*nodes, survey.heights_at(*nodes))
        return float(region.weights @ predict(points)) / region.area

    def table(self) -> list[dict[str, Any]]:
        """The atoms and their coefficients, in a form that suits ``pandas.DataFrame``.

        Returns
        -------
        list of dict
            For each atom: its family, coefficient and parameters.

        Examples
        --------
        >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
        >>> model.table()[0]["family"], model.table()[0]["scale"]
        ('kernel', 0.9)
        """
        return atom_rows(self.atoms, self.coefficients)

    def to_harmonics(
        self, max_degree: int = 120, *, restore: bool = False, threads: int | None = None
    ) -> Harmonics:
        """The Stokes coefficients of the field.

        Parameters
        ----------
        max_degree : int
            At most 2700. Kernels and wavelets reach beyond any degree, and are cut here.
        restore : bool
            Whether to add back the reference field.
        threads : int, optional
            As for `fit`.

        Returns
        -------
        Harmonics
            With the model's GM and radius. A survey's level is no part of them. Those of a global
            model with error bars have `sigma`.

        Examples
        --------
        >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
        >>> model.to_harmonics(96)
        <Harmonics to degree 96>
        """
        return decode_harmonics(_core.to_harmonics(core_of(self), max_degree, restore, threads))

    def compress(self, tolerance: float = 0.02, *, threads: int | None = None) -> "Model":
        """A model of fewer atoms for nearly the same field, or this one if there is none.

        It keeps the reference field. Error bars stay too, and grow by the difference.

        Parameters
        ----------
        tolerance : float
            The largest difference, relative to the atoms' sum. Both are root mean squares of the
            potential over the reference sphere.
        threads : int, optional
            As for `fit`.

        Returns
        -------
        Model
            It has fewer atoms, or else the same.

        Raises
        ------
        ValueError
            For detail beyond degree 1200, such as that of a survey.

        Examples
        --------
        >>> model = gp.Model([gp.Kernel(0, 0, 0.8), gp.Kernel(0.1, 0, 0.8)], [1.0, 1.0])
        >>> model.compress(0.01)
        <Model: 1 kernel>
        """
        return wrap_model(_core.compress_model(core_of(self), tolerance, threads))

    def split(
        self, *, height: float | None = None, depth: float | None = None, threads: int | None = None
    ) -> "tuple[Model, Model]":
        """A regional and a residual field, whose sum is this one.

        The regional gravity is that at a greater height (Jacobsen 1987).

        Parameters
        ----------
        height : float, optional
            In metres, how much greater.
        depth : float, optional
            In its place: the metres below which sources count as regional, as far as a filter can
            tell. That is half the height.
        threads : int, optional
            As for `fit`.

        Returns
        -------
        tuple of two Model
            The regional one has the level and the reference field. Neither has error bars.

        Examples
        --------
        >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
        >>> model.split(depth=100e3)
        (<Model: 1 kernel>, <Model: 2 kernels>)
        """
        if depth is not None and height is None:
            if not 0 <= (height := 2 * depth) <= self.reference_radius:
                raise ValueError(f"depth is {depth}, but must be from 0 to half the radius")
        elif height is None or depth is not None:
            raise ValueError("split needs either height or depth")
        regional, residual = _core.split(core_of(self), height, threads)
        return wrap_model(regional), wrap_model(residual)

    def dictionary(self) -> Dictionary:
        """The atoms without their coefficients.

        Returns
        -------
        Dictionary
            For RFMP or ROFMP to apply to other data.

        Examples
        --------
        >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
        >>> model.dictionary()
        <Dictionary: 1 kernel>
        """
        return Dictionary(self.atoms)

    def save(self, path: str | PathLike[str]) -> None:
        """Write JSON that `load_model` reads exactly, error bars included.

        Parameters
        ----------
        path : str or path
            The file, which is replaced whole or not at all.

        Examples
        --------
        >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
        >>> model.save("model.json")
        """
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

    def _facts(self) -> dict[str, object]:
        core = core_of(self)
        return {
            "atoms": describe_families(core.count_families()),
            "highest harmonic": self.max_degree,
            "error bars": "yes" if core.has_uncertainty() else "no",
            "body": self._body.label,
            "reference sphere": f"{self.reference_radius:.1f} m",
            "reference field": self.reference and repr(self.reference).strip("<>"),
            "level": self.level and f"{self.level.value:.6g} in {self.level.quantity}",
            "slab taken off": f"{self.slab_density:g} kg/m³" if self.slab_density else None,
        }

    def _repr_html_(self) -> str:
        return summary_table("Model", self._facts())

    def _contents(self) -> tuple[object, ...]:
        rest = (getattr(self, name) for name in _FIELDS[2:])
        has_bars = core_of(self).has_uncertainty()
        return self.coefficients.tolist(), *rest, has_bars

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
    if held is None:  # A subclass or a pickle of 0.1.0 has set only the fields.
        held = _core.Model(*(getattr(model, name) for name in _FIELDS))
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
    """Read a model that Python, the command line or the C++ library saved.

    Parameters
    ----------
    path : str or path
        The file, plain or packed.

    Returns
    -------
    Model
        With its reference field and error bars, if it had any.

    Examples
    --------
    >>> model = gp.Model([gp.Kernel(-60, -5, scale=0.9)], [10.0])
    >>> model.save("model.json")
    >>> gp.load_model("model.json") == model
    True
    """
    return wrap_model(through_plain_file(_core.load_model, path))
