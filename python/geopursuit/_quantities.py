"""The quantities by name, with their units."""

from typing import NamedTuple


class Quantity(NamedTuple):
    label: str
    unit: str  # For people.
    cf_unit: str  # For files.


QUANTITIES = {
    "potential": Quantity("potential", "m²/s²", "m2 s-2"),
    "potential_difference": Quantity("potential difference", "m²/s²", "m2 s-2"),
    "gravity_disturbance": Quantity("gravity disturbance", "mGal", "mGal"),
    "gravity_anomaly": Quantity("gravity anomaly", "mGal", "mGal"),
    "radial_gradient": Quantity("radial gravity gradient", "Eötvös", "1e-9 s-2"),
    "geoid_height": Quantity("geoid height", "m", "m"),
    "water_height": Quantity("equivalent water height", "m", "m"),
}
OBSERVABLE = tuple(name for name, quantity in QUANTITIES.items() if quantity.unit != "m")
