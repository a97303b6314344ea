"""Survey data that are not yet what a fit needs: observed gravity, and the pull of the terrain."""

import re
from numbers import Real

import numpy as np

from ..._body import GRAVITATIONAL_CONSTANT, Body
from ..._geodesy.normal_gravity import MILLIGAL, normal_gravitation, normal_gravity
from ..._geodesy.quantities import QUANTITIES
from ..._support.arrays import Array, Coordinates
from ..labels.meaning import Meaning, lacks_terrain
from .levels import Levels
from .positions import is_survey
from .rows import PointRows

_DENSITIES = (100, 25000)  # In kg/m³: from fresh snow to beyond any metal.
_OTHER_UNITS = {"m/s2": 1e5, "Gal": 1e3, "gu": 0.1, "uGal": 1e-3}  # In mGal.
_HIGHEST_GROUND = 0.008  # Of the radius. It clears Olympus Mons.
_LARGEST_DISTURBANCE = 0.05  # Of normal gravity. Vesta's reach 0.04.
# Few places on the Earth reach a third of these, and no survey's median does.
_LARGEST_ON_EARTH = {"mGal": 2000, "m": 300, "arcsec": 300, "Eötvös": 1e4}
_LEAST_SURVEY = 5e-3  # In mGal. No gravimeter maps less, but 500 mGal in m/s² are so much.


def check_density(density: float | None) -> None:
    if density is None:
        return
    if isinstance(density, bool) or not isinstance(density, Real):
        raise TypeError(f"bouguer is {density!r}, but must be a density in kg/m³, such as 2670")
    if not _DENSITIES[0] <= density <= _DENSITIES[1]:
        is_grams = _DENSITIES[0] <= 1000 * density <= _DENSITIES[1]
        hint = f": for {density:g} g/cm³ give {1000 * density:g}" if is_grams else ", such as 2670"
        raise ValueError(f"bouguer is {density:g}, but must be a density in kg/m³{hint}")


def is_observed_gravity(values: Array, radius: Array, body: Body, tolerance: float) -> bool:
    """By their size in mGal, since "gravity" names anomalies too, and many tables have no names."""
    with np.errstate(all="ignore"):
        share = np.abs(values) * MILLIGAL * radius**2 / body.gm
        return bool(np.median(np.abs(share - 1)) < tolerance)


def _check_size(rows: PointRows, meaning: Meaning, body: Body) -> None:
    """Of what is not observed gravity in mGal. A unit that nothing states may be another."""
    value, gravity = rows.columns["value"], body.gm / body.radius**2 / MILLIGAL
    if QUANTITIES[meaning.quantity].unit != "mGal" or value.unit:
        return
    size = float(np.median(np.abs(value.values)))
    for unit, factor in _OTHER_UNITS.items():
        # An anomaly may have the size of 9.8 or 980 too, but not in every row.
        if (
            np.abs(np.abs(value.values) - gravity / factor).max() < 0.01 * gravity / factor
            and len(rows) > 3
        ):
            raise rows.file.error(
                f"{value.label} has the size of observed gravity in {unit}: state its unit in the "
                f"option 'columns', as in value=NAME[{unit}]"
            )
    if size > _LARGEST_DISTURBANCE * gravity:
        raise rows.file.error(
            f"{value.label} is about {size:.3g}, which no {meaning.quantity} in mGal is: state its "
            "unit in the option 'columns', as in value=NAME[uGal]"
        )


def _warn_of_size(rows: PointRows, quantity: str, positions: Coordinates, body: Body) -> None:
    """On the Earth, also of values whose unit is stated."""
    value, unit = rows.columns["value"], QUANTITIES[quantity].unit
    values = value.values
    size = float(np.median(np.abs(values)))
    is_faint = unit == "mGal" and not value.unit and 0 < np.abs(values).max() < _LEAST_SURVEY
    if size > _LARGEST_ON_EARTH.get(unit, np.inf) or (
        is_faint and is_survey(rows, positions, body)
    ):
        rows.file.warn(
            f"{value.label} is about {size:.3g} {unit}, unlike any {quantity} on the Earth: check "
            "its unit, which the option 'columns' sets, as in value=NAME[UNIT], and 'missing_value'"
        )


def disturbing_values(
    rows: PointRows, meaning: Meaning, positions: Coordinates, levels: Levels, body: Body
) -> tuple[Array, str]:
    """The values without normal gravity, and the quantity that they are then."""
    file, value, quantity = rows.file, rows.columns["value"], meaning.quantity
    is_gravity = QUANTITIES[quantity].unit == "mGal"
    # Fast and flat bodies stray far from GM / r². A potential must match closely to be doubted.
    tolerance = 0.5 if is_gravity else 0.01
    if (value.unit and not is_gravity) or not is_observed_gravity(
        value.values, positions[2], body, tolerance
    ):
        _check_size(rows, meaning, body)
        if body.ellipsoid.body == "earth":
            _warn_of_size(rows, quantity, positions, body)
        if meaning.warning:
            file.warn(meaning.warning)
        return value.values, quantity
    size = f"{value.label} has the size of observed gravity{'' if value.unit else ' in mGal'}"
    if (meaning.is_stated and not is_gravity) or not body.ellipsoid.body:
        file.warn(f"{size}, but is read as {quantity}, with normal gravity still in it")
        return value.values, quantity

    # Normal gravity at the height above sea level leaves an anomaly, not a disturbance.
    lacks_geoid = levels.datum == "geoid" and not levels.has_geoid
    if not meaning.is_stated:
        quantity = "gravity_anomaly" if lacks_geoid else "gravity_disturbance"
    if quantity == "gravity_anomaly":
        heights = levels.above_sea_level(positions, "an anomaly from observed gravity")
        positions = body.ellipsoid.geocentric(*body.ellipsoid.geodetic(*positions)[:2], heights)
    is_at_rest = re.search(r"\bgravitation\b|centrifugal \w+ not included", value.words)
    normal = (normal_gravitation if is_at_rest else normal_gravity)(body.ellipsoid, positions)
    # An upward axis makes all of it negative.
    values = np.abs(value.values) - normal
    note = (
        f"{size}, so the normal {'gravitation' if is_at_rest else 'gravity'} of "
        f"{body.ellipsoid.label} is taken off, which leaves a {quantity}"
    )
    if np.median(np.abs(values) / normal) > _LARGEST_DISTURBANCE:
        note += f" of {np.median(values):.0f} mGal. That is too large: check the heights and 'body'"
    elif quantity == "gravity_disturbance" and lacks_geoid:
        note += ". Without the option 'geoid' it is off by 0.3 mGal for each metre of geoid height"
    elif quantity == "gravity_disturbance" and levels.datum is None and not levels.has_geoid:
        note += ". The heights are taken as ellipsoidal: for sea level give the option 'geoid'"
    file.warn(note)
    return values, quantity


def bouguer_slab(
    rows: PointRows,
    quantity: str,
    positions: Coordinates,
    levels: Levels,
    body: Body,
    density: float,
) -> Array:
    """In mGal, the pull of a flat slab between sea level and each station."""
    file, value = rows.file, rows.columns["value"]
    if QUANTITIES[quantity].unit != "mGal":
        raise file.error(
            f"the option 'bouguer' is for gravity, but {value.label} is read as {quantity}: give "
            "the option 'quantity' if that is wrong"
        )
    if lacks_terrain(value):
        raise file.error(f"{value.label} has a slab taken off already: leave out 'bouguer'")
    heights = levels.above_sea_level(positions, "a Bouguer slab")
    if heights.max() > _HIGHEST_GROUND * body.radius:
        cause = f"a Bouguer slab is for stations on the ground, not {heights.max():.0f} m above it"
        raise rows.error(cause, int(heights.argmax()))
    # A ship's height strays by metres, with the tide and the geoid's error.
    if count := int((heights < -5).sum()):
        file.warn(
            f"{count} stations lie below sea level, down to {heights.min():.0f} m. Their slab is "
            "negative, as on dry land. If those are depths of water under a ship, give 0 instead"
        )
    return 2 * np.pi * GRAVITATIONAL_CONSTANT * density * heights / MILLIGAL
