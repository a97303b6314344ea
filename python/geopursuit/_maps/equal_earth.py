"""Axes that can show the globe in the Equal Earth projection of Šavrič, Patterson and Jenny."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.projections import register_projection
from matplotlib.transforms import Transform
from numpy.typing import ArrayLike

from .._support.arrays import Array

# The height on the map, by the parametric latitude, whose sine is this share of the latitude's.
_HEIGHT = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])
_SINE_SHARE = np.sqrt(3) / 2
_POLE = np.arcsin(_SINE_SHARE)


def _width(angle: ArrayLike) -> Array:
    """Of a radian of longitude. It makes up for the change of height, which keeps the areas."""
    return np.asarray(np.cos(angle) / (_SINE_SHARE * _HEIGHT.deriv()(np.asarray(angle))))


class _Projection(Transform):
    """The equator keeps its longitudes, and the poles their latitudes."""

    input_dims = output_dims = 2
    has_inverse = True

    def __init__(self, middle: float, is_inverse: bool = False) -> None:
        super().__init__()
        self._middle, self._is_inverse = middle, is_inverse

    def inverted(self) -> Transform:
        return _Projection(self._middle, not self._is_inverse)

    def transform_non_affine(self, values: ArrayLike) -> Array:
        east, north = np.asarray(values, dtype=np.float64).T
        east = east - self._middle
        if self._is_inverse:
            angles = np.linspace(-_POLE, _POLE, 2001)
            angle = np.interp(north, 90 * _HEIGHT(angles) / _HEIGHT(_POLE), angles)
            east = east * _width(0) / _width(angle)
            north = np.degrees(np.arcsin(np.clip(np.sin(angle) / _SINE_SHARE, -1, 1)))
        else:
            # The cells around a grid's outermost nodes reach beyond the map.
            angle = np.arcsin(_SINE_SHARE * np.sin(np.radians(np.clip(north, -90, 90))))
            east = np.clip(east, -180, 180) * _width(angle) / _width(0)
            north = 90 * _HEIGHT(angle) / _HEIGHT(_POLE)
        return np.stack([east + self._middle, north], axis=-1)


class MapAxes(Axes):
    """Ordinary axes until `project` is called. What is drawn on them is in degrees either way."""

    name = "geopursuit"
    _flat: Transform | None = None

    def project(self, middle: float) -> None:
        self._flat = self._flat or self.transData
        self.transData = _Projection(middle) + self._flat
        aspect = 2 * _HEIGHT(_POLE) / (np.pi * _width(0))
        self.set(xlim=(middle - 180, middle + 180), ylim=(-90, 90), aspect=float(aspect))

    def clear(self) -> None:
        self.transData = self._flat or self.transData
        super().clear()


register_projection(MapAxes)
