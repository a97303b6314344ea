"""Whether a file's GM and radius are those of any body, and in which units and order they are."""

import math
from itertools import product

from ..._body import EARTH, GRAVITATIONAL_CONSTANT, Body
from ..._support.arrays import Array
from ..text import InputFile

# Wide, since the sphere of an elongated asteroid is mostly empty.
_DENSITIES = (50, 25_000)
_LARGEST_RADIUS = 1e8  # Jupiter has 7.1e7 m.
# Above this, a rocky body whose radius is given in kilometres would be a known one.
_LARGEST_UNKNOWN_RADIUS = 2e6

EARTH_C20 = -4.8417e-4
_OTHER_C20 = {"the Moon": -9.09e-5, "Mars": -8.75e-4, "Venus": -1.97e-6, "Mercury": -2.25e-5}
_LARGEST_OF_EARTH = 1e-5  # Besides C20, its largest is C22, with 2.4e-6.


def _is_plausible(body: Body) -> bool:
    if not 1 <= body.radius <= _LARGEST_RADIUS:
        return False
    density = body.gm / GRAVITATIONAL_CONSTANT / (4 / 3 * math.pi * body.radius**3)
    return _DENSITIES[0] <= density <= _DENSITIES[1]


def _is_known(body: Body) -> bool:
    return _is_plausible(body) and bool(body.ellipsoid.body)


def _in_any_units(gm: float, radius: float) -> list[Body]:
    return [Body(radius * length, gm * volume) for length, volume in product((1, 1e3), (1, 1e9))]


def _words(body: Body) -> str:
    return f"a radius of {body.radius:.10g} m and a GM of {body.gm:.10g} m³/s²"


def check_constants(file: InputFile, gm: float, radius: float) -> None:
    """For formats that prescribe metres. The values stand, as a test field may have any."""
    stated = Body(radius, gm)
    if _is_known(stated):
        return
    if known := next(filter(_is_known, _in_any_units(gm, radius)), None):
        file.warn(
            f"the header gives {_words(stated)}, which fit '{known.label}' only if kilometres were "
            "meant. They are taken as they stand: write them in metres"
        )
    elif not _is_plausible(stated):
        file.warn(f"the header gives {_words(stated)}, which no planet, moon or asteroid has")


def body_in_header(
    file: InputFile,
    numbers: tuple[float, float],
    line: int,
    given: tuple[float | None, float | None],
    *,
    kilometres: bool,
) -> Body:
    """From a radius and a GM in either order. `kilometres` is what their format prescribes.

    The density tells the order, but is the same in both units: those need a known body, a size
    that only one of them allows, or the caller's `given` GM and radius.
    """
    scales = (1e3, 1.0) if kilometres else (1.0, 1e3)
    orders = (numbers, numbers[::-1])
    readings = [Body(radius * unit, gm * unit**3) for radius, gm in orders for unit in scales]
    mixed = [body for radius, gm in orders for body in _in_any_units(gm, radius)]
    if given != (None, None):
        for body in readings + mixed:
            pairs = zip(given, (body.gm, body.radius), strict=True)
            agrees = all(mine is None or math.isclose(mine, its) for mine, its in pairs)
            if agrees and (None not in given or _is_plausible(body)):
                return Body(given[1] or body.radius, given[0] or body.gm)
    if known := next(filter(_is_known, mixed), None):
        return known
    if not (plausible := list(filter(_is_plausible, readings))):
        raise file.error(
            f"{numbers[0]:.10g} and {numbers[1]:.10g} are the radius and GM of no planet, moon or "
            "asteroid, in metres or kilometres. If they are meant, repeat them as gm= and radius=",
            line,
        )
    body, *others = plausible
    as_prescribed = kilometres and body == readings[0] and body.radius < _LARGEST_UNKNOWN_RADIUS
    if others and not as_prescribed:
        file.warn(
            f"the header is read as {_words(body)}, but may mean {_words(others[0])}. "
            "Give gm= and radius= to decide",
            line,
        )
    return body


def unstated_body(file: InputFile, cilm: Array, gm: float | None, radius: float | None) -> Body:
    """The Earth's constants for what neither file nor caller gives, if the coefficients agree."""
    if (gm is None or radius is None) and (evidence := _unlike_the_earth(cilm)):
        lacking = " and ".join(
            name for name, value in (("GM", gm), ("radius", radius)) if value is None
        )
        file.warn(
            f"the Earth's {lacking} will be used for want of its own, but {evidence}. Give gm= and "
            "radius=, or write both on a line above the list"
        )
    return Body(EARTH.radius if radius is None else radius, EARTH.gm if gm is None else gm)


def _unlike_the_earth(cilm: Array) -> str | None:
    if cilm.shape[1] < 3:
        return None
    c20 = float(cilm[0, 2, 0])
    if abs(c20) > 1.5e-6 and not math.isclose(c20, EARTH_C20, rel_tol=0.005):
        like = [name for name, its in _OTHER_C20.items() if math.isclose(c20, its, rel_tol=0.02)]
        return f"its C20 of {c20:.4g} is " + (f"that of {like[0]}" if like else "not the Earth's")
    others = abs(cilm[:, 2:])
    others[0, 0, 0] = 0
    if others.max() > _LARGEST_OF_EARTH:
        return f"a coefficient of {others.max():.3g} is too large for the Earth's gravity field"
    return None
