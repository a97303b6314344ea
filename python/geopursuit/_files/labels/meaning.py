"""Which quantity the values of a point file are."""

import re
from typing import NamedTuple

from ..._geodesy.quantities import OBSERVABLE, QUANTITIES
from ..text import InputFile
from .columns import Column
from .units import kind_of

_WITHOUT_TERRAIN = r"bouguer|anomaly bg|isostatic|^([cs]?ba|iso)\b"
# Names that say nothing, or are a potential's symbols.
_NEUTRAL = ("", "value", "values", "data", "t", "v", "u", "w", "z")
# The first that matches counts, so "geoid height of a gravity model" is no gravity.
_NAMED = {
    "geoid_height": r"^geoid\b|geoid (height|undulation)|undulation|height anomal|\bzeta\b",
    "potential_difference": r"potential difference",
    "potential": r"potential",
    "gravity_anomaly": r"free ?air(?! ?cor)|\bfaa\b|^f ?a ?anom|grav(ity)? ?anom",
    "gravity_disturbance": r"gravity disturbance",
    "radial_gradient": r"radial (gravity )?gradient|second r derivative|\b[tvg] ?(rr|zz|dd)\b",
    "gradient_north_north": r"\b[tvg] ?nn\b",
    "gradient_east_east": r"\b[tvg] ?ee\b",
    "gradient_north_east": r"\b[tvg] ?(ne|en)\b",
    "gradient_north_down": r"\b[tvg] ?(nd|dn)\b",
    "gradient_east_down": r"\b[tvg] ?(ed|de)\b",
    "gradient_uv": r"\b[tvg] ?uv\b",
    "deflection_north": r"deflection.{0,20}\b(ns|north)|north\w* deflection|^xi\b",
    "deflection_east": r"deflection.{0,20}\b(ew|east)|east\w* deflection|^eta\b",
}
_HINTED = {
    "radial_gradient": r"gradient",
    "gravity_anomaly": rf"{_WITHOUT_TERRAIN}|^fa(\d|\b)",
    "gravity_disturbance": r"\bgrav|\bg ?obs\b|\bdg\b|\bdisturbance|^(g ?[zd]|og|gra obs)\b",
}
_BY_UNIT = {"m²/s²": "potential", "mGal": "gravity_disturbance", "Eötvös": "radial_gradient"}
_UNFITTABLE = {
    "water heights": r"water|\b(lwe|ewh)\b",
    "deflections of no stated direction": r"deflection",
    "horizontal gradients": r"horizontal gradient",
    "a component that geopursuit cannot name": (
        r"^[tvg] ?([xyz][xy]|[xy]z|[xyne])\b|(grav\w*|gradient) (east|north|[xyz][xy]|[xy]z?)\b"
    ),
}
# By a name's start, since "faa_terrain_corr" is an anomaly that has been corrected.
_NO_FIELD = (
    r"(free ?air|f ?air|fa|bouguer|terrain|tid(e|al)|drift|latitude|eotvos) ?corr?(ection)?\b"
    r"|(normal|theoretical) grav"
)
_FITTABLE = "Potentials, gravity, its gradients, geoid heights and deflections can"


class Meaning(NamedTuple):
    quantity: str
    is_stated: bool  # By the caller or by a name, rather than inferred.
    warning: str = ""  # To be given, unless the size of the values settles it.
    is_default: bool = False  # Whether nothing at all speaks of it.


def _first(patterns: dict[str, str], words: str, unit: str | None = None) -> str | None:
    fitting = (key for key in patterns if unit is None or QUANTITIES[key].unit == unit)
    return next((key for key in fitting if re.search(patterns[key], words)), None)


def settle_quantity(file: InputFile, value: Column, given: str | None, has_second: bool) -> Meaning:
    """The caller's quantity, or else the one that names, a second position or the unit tell."""
    unit = kind_of(value.unit)
    known = unit if unit in (*_BY_UNIT, "m", "arcsec") else None
    named = _first(_NAMED, value.name.replace("_", " "), known)
    named = named or _first(_NAMED, value.words, known)
    named = value.name if value.name in OBSERVABLE else named
    if named == "potential" and (given == "potential_difference" or (has_second and not given)):
        named = "potential_difference"
    _check_fittable(file, value, given, named)
    if given:
        if named not in (None, given):
            file.warn(f"{value.label} is called a {named}, but is read as {given}")
        return Meaning(given, True)
    if value.name in OBSERVABLE and named:
        return Meaning(named, True)
    hinted = _first(_HINTED, value.words, known)
    if has_second and unit in (None, "m²/s²") and not (named or hinted):
        return Meaning("potential_difference", True)
    quantity = named or hinted or _BY_UNIT.get(unit or "", "potential")
    is_open = not (named and value.unit) and QUANTITIES[quantity].unit != "m²/s²"
    if is_open and (unit in _BY_UNIT or not value.unit):
        assumed = "" if value.unit else f" in {QUANTITIES[quantity].unit}"
        advice = "give the option 'quantity' to confirm or change that"
        if not value.unit:
            advice += ", and another unit in the option 'columns', as in value=NAME[UNIT]"
        warning = f"{value.label} is taken as {quantity}{assumed}; {advice}"
        return Meaning(quantity, bool(named), warning)
    return Meaning(quantity, bool(named), is_default=not (named or hinted or value.unit))


def check_default(file: InputFile, value: Column, is_survey: bool) -> None:
    """For values that are a potential only by default. Hardly any survey has measured one."""
    if value.name in _NEUTRAL and not is_survey:
        return
    advice = "give the option 'quantity', such as gravity_anomaly or potential"
    if is_survey and value.name not in _NEUTRAL:
        raise file.error(f"nothing says what {value.label} holds: {advice}")
    file.warn(
        f"{value.label} is taken as a potential in m²/s²: to confirm or change that, {advice}"
    )


def lacks_terrain(value: Column) -> bool:
    """Whether the file says that the pull of the terrain is taken off."""
    return re.search(_WITHOUT_TERRAIN, value.words) is not None


def _check_fittable(file: InputFile, value: Column, given: str | None, named: str | None) -> None:
    unit = kind_of(value.unit)
    what = _first(_UNFITTABLE, value.name.replace("_", " ") if unit in _BY_UNIT else value.words)
    if re.match(_NO_FIELD, value.name.replace("_", " ")):
        what, named = "a term of a reduction", None
    if unit == "m" and "geoid_height" not in (given, named):
        raise file.error(
            f"{value.label} holds {what or 'lengths'}, which cannot be fitted. {_FITTABLE}"
        )
    if what and (not named or (value.name not in OBSERVABLE and "component" in what)):
        if not given:
            raise file.error(f"{value.label} holds {what}, which cannot be fitted. {_FITTABLE}")
        file.warn(f"{value.label} seems to hold {what}, but is read as {given}")
    if named == "potential" and re.search(r"centrifugal \w+ included", value.words):
        raise file.error(
            f"{value.label} includes the centrifugal potential, which is not harmonic: use the "
            "gravitational potential"
        )
    if lacks_terrain(value):
        file.warn(
            f"{value.label} has the pull of the terrain taken off, so a fit to it is not the "
            "body's own field"
        )
