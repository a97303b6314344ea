"""Gravity fields as spherical harmonic coefficients."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import datetime
from functools import partial
from os import PathLike
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from . import _core
from ._arrays import Array, CoordinatesLike, as_array, prediction_points
from ._body import Body
from ._files.icgem_output import write_icgem
from ._mismatches import mismatches, product_in_name
from ._polygon import PolygonLike, Region
from ._raster import Spacing, make_grid
from ._smoothing import cubic_weights, gaussian_weights
from ._tides import tide_keyword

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
    cilm
        Of shape ``(2, L + 1, L + 1)``: cosine or sine, degree, order. L is at most 2700.
    gm, radius
        In m³/s² and metres.
    tide_system
        Such as ``"zero_tide"``. It is compared but never converted.
    name, epoch
        What the file says, if anything. A monthly field's epoch is the middle of its month.
    disturbing
        Whether the normal field is already taken off. By default the coefficients show it: a whole
        field has C00 near 1 and the ellipsoid's C20.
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
        return int(self.cilm.shape[1]) - 1

    def predict(
        self,
        coordinates: CoordinatesLike,
        quantity: str = "potential",
        *,
        second: CoordinatesLike | None = None,
    ) -> Array:
        """The values of a quantity at any positive radius, as `Model.predict` gives them.

        Gravity disturbance and anomaly, geoid height and water height belong to the disturbing
        potential. So what the field holds of its body's normal field is taken off first.
        """
        first, other, shape = prediction_points(coordinates, second)
        return _core.predict_harmonics(self, first, other, quantity).reshape(shape)

    def grid(
        self,
        spacing: Spacing = 1.0,
        quantity: str = "potential",
        *,
        region: Sequence[float] | None = None,
        height: float = 0.0,
        ellipsoid: bool = False,
        surface: "DataArray | None" = None,
    ) -> "DataArray":
        """The quantity on a regular grid: see `Model.grid`."""
        predict = partial(self.predict, quantity=quantity)
        return make_grid(predict, quantity, spacing, region, self._body, height, ellipsoid, surface)

    def mean_over(self, polygon: PolygonLike, quantity: str = "potential") -> float:
        """The mean over a polygon on the sphere: see `Model.mean_over`."""
        return Region(polygon).mean(partial(self.predict, quantity=quantity), self.radius)

    def cut(self, min_degree: int = 0, max_degree: int | None = None) -> "Harmonics":
        """Only the degrees from `min_degree` to `max_degree`, both included."""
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
        gaussian
            The distance in metres at which the Gaussian of Jekeli (1981) falls to one half.
        cubic
            The order j of the cubic polynomial ``(1 - x)² (1 + 2x)``, with ``x = degree / 2**j``.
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

    def compress(self, tolerance: float = 0.02) -> "Model":
        """A model of few atoms for nearly the same field.

        What the coefficients hold of the normal field becomes the model's reference, which
        ``restore=True`` adds back.

        Parameters
        ----------
        tolerance
            The largest difference, relative to the disturbing field. Both are root mean squares of
            the potential over the sphere.
        """
        from ._model import wrap_model  # That module needs this one first.

        return wrap_model(_core.compress_harmonics(self, tolerance))

    def degree_variances(self) -> Array:
        """The sum of the squared coefficients of each degree."""
        return np.asarray(np.square(self.cilm).sum(axis=(0, 2)))

    def save(self, path: str | PathLike[str]) -> None:
        """Write an ICGEM ``.gfc`` file. It is replaced whole or not at all."""
        # Only what a reader could not tell from the coefficients needs saying.
        shares, plain = self._shares(), replace(self, disturbing=None)._shares()
        write_icgem(self, path, None if np.array_equal(shares, plain) else shares)

    @staticmethod
    def mean(fields: Iterable["Harmonics"]) -> "Harmonics":
        """The average, with the GM and radius of the first."""
        members = list(fields)
        if not members:
            raise ValueError("fields is empty, so it has no mean")
        return _combine(members, [1 / len(members)] * len(members))

    @staticmethod
    def from_pyshtools(coefficients: Any) -> "Harmonics":
        """From a real ``SHGravCoeffs`` of any normalisation and phase."""
        if not hasattr(coefficients, "gm") or not hasattr(coefficients, "r0"):
            raise TypeError(
                f"a {type(coefficients).__name__} is not an SHGravCoeffs with gm and r0"
            )
        cilm = coefficients.to_array(normalization="4pi", csphase=1, errors=False)
        return Harmonics(cilm, coefficients.gm, coefficients.r0, name=coefficients.name)

    def to_pyshtools(self) -> Any:
        """An ``SHGravCoeffs``."""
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
        warnings.warn(complaint, stacklevel=3)
    systems = {field.tide_system for field in fields if field.tide_system}
    result = Harmonics(
        total, first.gm, first.radius, tide_system=systems.pop() if len(systems) == 1 else None
    )
    if len(products := {field._product for field in fields}) == 1:
        vars(result).update(_product=products.pop())
    return with_normal_shares(result, shares)
