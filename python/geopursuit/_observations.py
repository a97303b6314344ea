"""Values of one quantity at points in space."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _core
from ._arrays import (
    Array,
    Coordinates,
    CoordinatesLike,
    as_array,
    coordinate_arrays,
    flatten,
    flatten_coordinates,
)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Observations:
    """Values of one quantity at points on or above the reference sphere.

    The arrays are copied, flattened and checked. Scalars broadcast.

    Parameters
    ----------
    coordinates
        ``(longitude, latitude, radius)``: degrees, geocentric degrees, and metres from the centre.
    values
        The data, in the unit of `quantity`.
    sigma
        Their standard deviations, in the same unit. Without it all values weigh the same.
    quantity
        ``"potential"`` or ``"potential_difference"`` (m²/s²), ``"gravity_disturbance"`` or
        ``"gravity_anomaly"`` (mGal), or ``"radial_gradient"`` (Eötvös).
    second
        For a potential difference, the position whose potential is subtracted.
    """

    coordinates: Coordinates
    values: Array
    sigma: Array | None
    quantity: str
    second: Coordinates | None

    def __init__(
        self,
        coordinates: CoordinatesLike,
        values: ArrayLike,
        sigma: ArrayLike | None = None,
        quantity: str = "potential",
        *,
        second: CoordinatesLike | None = None,
    ) -> None:
        data = as_array("values", values)
        shape = data.shape or (1,)

        def positions(name: str, given: CoordinatesLike) -> Coordinates:
            return flatten_coordinates(coordinate_arrays(name, given), shape)

        vars(self).update(
            coordinates=positions("coordinates", coordinates),
            values=flatten("values", data, shape),
            sigma=None if sigma is None else flatten("sigma", as_array("sigma", sigma), shape),
            quantity=quantity,
            second=None if second is None else positions("second", second),
        )
        _core.check_observations(self)

    def __len__(self) -> int:
        return self.values.size

    def __repr__(self) -> str:
        weighting = "" if self.sigma is None else " with sigma"
        return f"<Observations: {len(self)} values of {self.quantity}{weighting}>"
