"""Gravity fields as spherical harmonic coefficients."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import datetime
from functools import partial
from os import PathLike
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from . import _core
from ._body import Body
from ._files.coefficients.icgem_output import write_icgem
from ._geodesy.mismatches import mismatches, product_in_name
from ._geodesy.smoothing import cubic_weights, gaussian_weights
from ._geodesy.tides import tide_keyword
from ._grids.raster import Spacing, make_grid
from ._outlines.means import PolygonLike, Region
from ._support.arrays import Array, CoordinatesLike, as_array, if_given, prediction_points
from ._support.notebook import summary_table
from ._support.warning import warn_caller

if TYPE_CHECKING:
    from xarray import DataArray

    from ._model import Model

HIGHEST_DEGREE = 2700
NORMAL_SIZE = len(_core.normal_zonals(1, 1))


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
        if self.disturbing is not None:
            # A whole field that begins at a higher degree holds no normal field below it.
            lowest = int(cilm.any(axis=(0, 2)).argmax())
            with_normal_shares(self, [] if self.disturbing else np.arange(side) >= lowest)

    @property
    def _body(self) -> Body:
        return Body(self.radius, self.gm)

    def _shares(self) -> Array:
        """Of the normal field, in each of its degrees."""
        low = SimpleNamespace(
            cilm=self.cilm[:, :NORMAL_SIZE, :NORMAL_SIZE],
            max_degree=min(self.max_degree, NORMAL_SIZE - 1),
            gm=self.gm,
            radius=self.radius,
            tide_system=None,
            _normal_shares=self._normal_shares,
        )
        shares = _core.normal_shares(low)
        return np.pad(np.array(shares, dtype=np.float64), (0, NORMAL_SIZE - len(shares)))

    def _derived(self, cilm: Array, shares: Array) -> "Harmonics":
        field = with_normal_shares(replace(self, cilm=cilm), shares)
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
        return Region(polygon).mean(partial(self.predict, quantity=quantity), self.radius)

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
        field = self._derived(cilm, shares)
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
        return self._derived(cilm, shares)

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
        from ._model import wrap_model  # That module needs this one first.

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
        write_icgem(self, path, None if np.array_equal(shares, plain) else shares)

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


def with_normal_shares(field: Harmonics, shares: Iterable[float]) -> Harmonics:
    """Tells a field that is being made how much of the normal field each of its degrees holds."""
    vars(field).update(_normal_shares=tuple(map(float, shares)))
    return field


def decode_harmonics(fields: dict[str, Any]) -> Harmonics:
    shares = fields.pop("normal_shares")
    return with_normal_shares(Harmonics(**fields), shares)


def _combine(fields: list[Harmonics], weights: list[float]) -> Harmonics:
    first = fields[0]
    size = max(field.max_degree for field in fields) + 1
    total = np.zeros((2, size, size))
    for field, weight in zip(fields, weights, strict=True):
        degrees = np.arange(field.max_degree + 1)
        rescaling = field.gm / first.gm * (field.radius / first.radius) ** degrees
        total[:, : len(degrees), : len(degrees)] += weight * rescaling[:, None] * field.cilm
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
