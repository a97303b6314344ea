"""Values of one quantity at points in space."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._body import Body, BodyLike, as_body
from ._geodesy.tides import tide_keyword
from ._support.arrays import (
    Array,
    Coordinates,
    CoordinatesLike,
    as_arrays,
    components,
    flatten,
    flatten_coordinates,
)
from ._support.times import as_seconds


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Observations:
    """Values of one quantity at points on the ground or above it.

    The arrays are flattened, checked, and copied unless they are read-only. Scalars broadcast, and
    xarray objects do so by the names of their dimensions.

    Parameters
    ----------
    coordinates : tuple of three arrays
        ``(longitude, latitude, radius)``: degrees, geocentric degrees, and metres from the centre.
    values : array
        The data, in the unit of `quantity`.
    sigma : float or array, optional
        Their standard deviations, in the same unit. Without it all values weigh the same.
    quantity : str
        ``"potential"`` or ``"potential_difference"`` (m²/s²), ``"gravity_disturbance"`` or
        ``"gravity_anomaly"`` (mGal), or ``"radial_gradient"`` (Eötvös).
    second : tuple of three arrays, optional
        For a potential difference, the position whose potential is subtracted.
    body : str, Model or Harmonics, optional
        A name such as ``"moon"``, or a `Model` or `Harmonics` of that body. A fit takes its sphere
        and GM from it, unless it is given others.
    tide_system : str, optional
        Such as ``"tide_free"``. A fit compares it with that of its reference field.
    time : array, optional
        When each value was measured: seconds from any origin, or dates or durations of NumPy,
        `datetime`, pandas or xarray. It is kept as seconds, those of dates since 1970. The rows
        may come in any order. Collocation learns from it how a satellite's noise is correlated.

    Examples
    --------
    >>> points = ([10.0, 11.0], [45.0, 45.5], 6878136.3)
    >>> gp.Observations(points, [12.5, -3.2], sigma=0.1, quantity="gravity_disturbance")
    <Observations: 2 values of gravity_disturbance with sigma>
    """

    coordinates: Coordinates
    values: Array
    sigma: Array | None
    quantity: str
    second: Coordinates | None
    body: Body | None = None
    tide_system: str | None = None
    time: Array | None = None  # The default also serves pickles that lack it.

    def __init__(
        self,
        coordinates: CoordinatesLike,
        values: ArrayLike,
        sigma: ArrayLike | None = None,
        quantity: str = "potential",
        *,
        second: CoordinatesLike | None = None,
        body: BodyLike | None = None,
        tide_system: str | None = None,
        time: Any = None,
    ) -> None:
        given = components("coordinates", coordinates) | components("second", second)
        given |= {"values": values} | ({} if sigma is None else {"sigma": sigma})
        if time is not None:
            seconds = as_seconds(time)
            # An xarray object keeps its dimensions, by which it is paired.
            given["time"] = (
                time.copy(deep=False, data=seconds) if hasattr(time, "dims") else seconds
            )
        arrays = as_arrays(given, "values")
        shape = arrays["values"].shape or (1,)
        vars(self).update(
            coordinates=flatten_coordinates(arrays, shape),
            values=flatten("values", arrays["values"], shape),
            sigma=None if sigma is None else flatten("sigma", arrays["sigma"], shape),
            quantity=quantity,
            second=None if second is None else flatten_coordinates(arrays, shape, "second "),
            body=None if body is None else as_body(body),
            tide_system=tide_keyword(tide_system),
            time=None if time is None else flatten("time", arrays["time"], shape),
        )
        if self.time is not None and not (is_finite := np.isfinite(self.time)).all():
            row = int(is_finite.argmin())
            entry = "missing (NaN or NaT)" if np.isnan(self.time[row]) else self.time[row]
            raise ValueError(f"time is {entry} in row {row}, but must be finite")
        _core.check_observations(self)

    def __len__(self) -> int:
        return self.values.size

    def __repr__(self) -> str:
        extras = " and ".join(name for name in ("sigma", "time") if getattr(self, name) is not None)
        count = f"{len(self)} value{'s' * (len(self) != 1)}"
        return f"<Observations: {count} of {self.quantity}{extras and ' with '}{extras}>"
