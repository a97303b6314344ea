"""Which column of a point file means what, and in which unit."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._geodesy.crs import CrsLike
from ..._geodesy.quantities import QUANTITIES
from ..._support.arrays import Array
from ..text import InputFile
from .frame import Frame

# From a role to a column's name, or to its number from 1. A unit may follow: "3 [km]".
# The time and the line may be None or "none", to read none.
ColumnChoice: TypeAlias = Mapping[str, str | int | None]
Cells: TypeAlias = tuple[list[str], Iterator[list[str]]]

GEOGRAPHIC = ("longitude", "latitude")
CARTESIAN = ("x", "y", "z")
PROJECTED = ("easting", "northing")  # Or any other two axes of a coordinate reference system.
_POSITION = {
    "longitude": ("longitude", "lon", "long", "lng"),
    "latitude": ("latitude", "lat", "geocentric_latitude", "geodetic_latitude"),
    "radius": ("radius", "r", "geocentric_radius"),
    "height": ("height", "h", "altitude", "alt", "ellipsoidal_height", "h_over_ell"),
    **{axis: (axis, f"{axis}_ecef", f"ecef_{axis}", f"{axis}_itrf") for axis in CARTESIAN},
}
ROLES = {
    **_POSITION,
    **{
        f"{role}2": tuple(name + suffix for name in names for suffix in ("2", "_2"))
        for role, names in _POSITION.items()
    },
    **{axis: (axis,) for axis in PROJECTED},
    "value": ("value", "values", "data", *QUANTITIES),
    "sigma": ("sigma", "std", "stdev", "standard_deviation", "uncertainty"),
}
_OPTIONAL = ("time", "line")
_LINE = r"(((flight|flt|survey)_?)?line|arc)(_?(id|no|nr|num|number|name|label))?"
_SEA_LEVEL = r"geoid|sea.?level|orthometric|elev(ation)?|a?msl|m?asl|normal.height|navd.?88|ahd"
_HEIGHT = (
    rf"(h|height|alt|altitude)_((over|above)_)?(mean_)?({_SEA_LEVEL}|ell|ellipsoid)"
    r"|elev|elevation|(orthometric|normal|geodetic|ellipsoid)_height|ahd"
    r"|ell_?(hgt|ht|height)|[zh]_?(wgs|grs)_?\d\d"
)
_FRAME = r"_?(dd|wgs_?84|gda_?\d*|nad_?83|etrs_?89)"  # All within two metres of one another.
_GRID = r"(utm|mga)\w*?"
# These count only where no column has one of the names above.
_FURTHER_NAMES = {
    "longitude": rf"(lon|long|longitude){_FRAME}",
    "latitude": rf"(lat|latitude){_FRAME}",
    "easting": rf"easting\w+|\w+_easting|{_GRID}_?[ex]|[ex]\w*?{_GRID}",
    "northing": rf"northing\w+|\w+_northing|{_GRID}_?[ny]|[ny]\w*?{_GRID}",
    "height": _HEIGHT,
    "height2": rf"({_HEIGHT})_?2",
    "value": (
        r"(observed_)?gravity|free_?air(_gravity)?(_anomaly)?|faa|f_a_anom"
        r"|(disturbing|gravitational)_potential|height_anomaly"
    ),
}
_UNIT = re.compile(
    r"\s*[(\[](.*)[)\]]$|(?:[_ ]in[_ ]|, ?|[_ /])"
    r"([kcm]?m|(?:kilo)?met(?:er|re)s|ft|feet|deg|degrees|rad|radians"
    r"|(?:[muµ]|milli|micro)?gals?|eotvos|gu|g\.u\.|arcsec|m2_?s2"
    r"|[nuµ]?m[_/]?s\^?[2²])$",
    re.IGNORECASE,
)


@dataclass
class Column:
    name: str
    unit: str
    values: Array
    description: str = ""  # Whatever else the file says of it.

    @property
    def label(self) -> str:
        """For messages."""
        name = repr(self.name) if self.name else "the chosen column"
        return f"{name} in {self.unit}" if self.unit else name

    @property
    def words(self) -> str:
        """All that is said of it, in lower case and with spaces."""
        return re.sub(r"[_-]", " ", f"{self.name} {self.description} {self.unit}".lower())

    @property
    def datum(self) -> str | None:
        """What a height is said to count from: "geoid" (or sea level), "ground" or "ellipsoid"."""
        if re.search(r"\bagl\b|(above|over) (the )?(ground|terrain)", self.words):
            return "ground"
        is_physical = re.search(rf"\b({_SEA_LEVEL})2?\b", self.words.replace("a.s.l", "asl"))
        is_geometric = re.search(r"ellipsoid|wgs ?84|grs ?80", self.words)
        is_named = re.search(r"(above|over) (the )?(mean )?(geoid|sea)|orthometric", self.words)
        if is_named or (is_physical and not is_geometric):
            return "geoid"
        is_abridged = re.search(r"\b(ell|geodetic height|geometric height|hae)2?\b", self.words)
        return "ellipsoid" if is_geometric or is_abridged else None


@dataclass
class TimeColumn(Column):
    """It is kept apart from the others, since a file can be used without it."""

    fault: str = ""  # Why none of it can be read.
    first_unread: tuple[int, str] | None = None  # A row, and what is wrong with it.
    holds_dates: bool = False  # So its seconds count from 1970.


@dataclass
class PointTable:
    """The columns of a file by role, with NaN for what is missing, and what the file states."""

    columns: dict[str, Column]
    lines: NDArray[np.intp] | None = None  # Of each row, in a text file.
    breaks: list[int] = field(default_factory=list)  # The rows that follow a line with ">".
    labels: list[str] = field(default_factory=list)  # Of all columns, for messages.
    frame: Frame = field(default_factory=Frame)
    height: float | None = None  # Of all rows, in metres.
    remarks: str = ""  # Titles and comments.
    time: TimeColumn | None = None
    line_labels: NDArray[Any] | None = None  # Of a survey's lines, for each row.
    crs: CrsLike | None = None  # As the file states it.
    zones: dict[int, int] = field(default_factory=dict)  # UTM's, each with its first line.
    cells: Callable[[], "Cells"] | None = None  # Of a table: its header and rows, as text.
    error_cell: tuple[str, int] | None = None  # A spreadsheet's first, with its line. They are NaN.

    def segments(self) -> list[NDArray[np.intp]]:
        """The runs of rows between GMT's ">" lines and rows whose entries are all NaN."""
        is_blank = np.all([np.isnan(column.values) for column in self.columns.values()], axis=0)
        starts = sorted({*self.breaks, *np.flatnonzero(is_blank).tolist()})
        runs = (run[~is_blank[run]] for run in np.split(np.arange(is_blank.size), starts))
        return [run for run in runs if run.size]


def split_unit(label: str) -> tuple[str, str]:
    """The name, in lower case with underscores, and the unit in a label like ``Height (km)``."""
    label = label.strip().strip("\"'").strip()[:200]
    match = _UNIT.search(label)
    name = label[: match.start()] if match else label
    unit = (match[1] or match[2] or "") if match else ""
    return "_".join(name.lower().replace("-", " ").split()).rstrip("._"), unit


def check_choice(choice: ColumnChoice, further_roles: tuple[str, ...] = ()) -> None:
    if sum(axes[0] in choice for axes in (GEOGRAPHIC, CARTESIAN, PROJECTED)) > 1:
        raise ValueError("columns must give x, easting, or longitude, but not both")
    for role, chosen in choice.items():
        if role not in (roles := (*ROLES, *further_roles, *_OPTIONAL)):
            raise ValueError(f"columns names {role!r}, but the roles are {', '.join(roles)}")
        if role in _OPTIONAL and chosen is None:
            continue
        if not isinstance(chosen, str | Integral) or chosen_number(choice, role) == 0:
            raise ValueError(f"columns gives {chosen!r}, but needs a name or a number from 1")


def wants(role: str, choice: ColumnChoice) -> bool:
    return str(choice.get(role, "")).strip().lower() != "none"


def chosen_number(choice: ColumnChoice, role: str) -> int | None:
    name = split_unit(str(choice.get(role, "")))[0]
    if isinstance(chosen := choice.get(role), Integral):
        return max(int(chosen), 0)
    return int(name) if name.isdecimal() else None


def matches(role: str, labels: list[str], choice: ColumnChoice) -> list[int]:
    """The indices of the labels that could have a role."""
    names = [split_unit(label)[0] for label in labels]
    if role not in choice:
        # A column of the role's own name goes before its synonyms.
        return (
            [index for index, name in enumerate(names) if name == role]
            or [index for index, name in enumerate(names) if name in ROLES.get(role, ())]
            or [
                index
                for index, name in enumerate(names)
                if role in _FURTHER_NAMES and re.fullmatch(_FURTHER_NAMES[role], name)
            ]
        )
    chosen = choice[role]
    if exact := [index for index, label in enumerate(labels) if label.strip() == chosen]:
        return exact
    if (number := chosen_number(choice, role)) is not None:
        return [number - 1] if 1 <= number <= len(labels) else []
    return [index for index, name in enumerate(names) if name == split_unit(str(chosen))[0]]


def chosen_unit(choice: ColumnChoice, role: str) -> str:
    """The unit in brackets after a chosen name or number."""
    chosen = str(choice.get(role, "")).strip()
    return split_unit(chosen)[1] if chosen.endswith(("]", ")")) else ""


def listing(labels: list[str]) -> str:
    return ", ".join(label.strip()[:30] or "?" for label in labels[:25])


def only_match(
    file: InputFile,
    role: str,
    indices: list[int],
    labels: list[str],
    choice: ColumnChoice,
    line: int | None,
) -> int:
    """The one index of a role that was found or chosen."""
    if len(indices) > 1:
        cause = f"several columns could be the {role} ({listing([labels[i] for i in indices])})"
        raise file.error(f"{cause}: choose one with the option 'columns'", line)
    if not indices:
        among = listing(labels) if any(labels) else f"its {len(labels)}"
        raise file.error(f"there is no column {choice[role]!r} among {among}", line)
    return indices[0]


def find_line(
    file: InputFile, labels: list[str], choice: ColumnChoice, taken: set[int], line: int | None
) -> int | None:
    """The index of the column that labels a survey's lines or an orbit's arcs."""
    if not wants("line", choice):
        return None
    if "line" in choice:
        return only_match(file, "line", matches("line", labels, choice), labels, choice, line)
    names = (split_unit(label)[0] for label in labels)
    found = (i for i, name in enumerate(names) if re.fullmatch(_LINE, name) and i not in taken)
    return next(found, None)


def axis_systems(has_crs: bool) -> tuple[tuple[str, ...], ...]:
    """The likeliest first. Under a coordinate reference system, x and y are its axes."""
    return (PROJECTED, CARTESIAN[:2], GEOGRAPHIC) if has_crs else (GEOGRAPHIC, CARTESIAN, PROJECTED)


def assign_roles(
    file: InputFile,
    labels: list[str],
    choice: ColumnChoice,
    line: int | None,
    with_values: bool,
    quantity: str | None = None,
    has_crs: bool = False,
) -> dict[str, int]:
    """The index of each role that the file has. `quantity` decides between several values."""
    taken = {index for role in choice for index in matches(role, labels, choice)}
    found = {
        role: [i for i in matches(role, labels, choice) if role in choice or i not in taken]
        for role in ROLES
        if with_values or role not in ("value", "sigma")
    }
    if named := [i for i in found.get("value", []) if split_unit(labels[i])[0] == quantity]:
        found["value"] = named
    systems = sorted(axis_systems(has_crs), key=lambda axes: axes[0] not in choice)
    whole = (axes for axes in systems if axes[0] in choice or all(found[axis] for axis in axes))
    axes = next(whole, GEOGRAPHIC)
    if axes == CARTESIAN[:2]:
        found |= {"easting": found["x"], "northing": found["y"]}
        found["height"], axes = found["height"] or found["z"], PROJECTED
    elif axes == PROJECTED and not found["x"] and found.get("value", True):
        found["height"] = found["height"] or found["z"]  # Alone, z is a grid's value.
    if axes == CARTESIAN and choice.keys() & {"radius", "height"}:
        raise ValueError(
            "columns must give x, y and z, or a height, but not both. A map needs 'crs'"
        )
    unused = {*GEOGRAPHIC, *CARTESIAN, *PROJECTED} - {*axes}
    unused |= {"radius", "height"} if axes == CARTESIAN else set()
    for suffix in ("", "2"):
        # A radius says more than a height, unless the height was asked for.
        if found[f"radius{suffix}"]:
            del found[f"{'radius' if f'height{suffix}' in choice else 'height'}{suffix}"]
        for role in unused:
            found.pop(role + suffix, None)
    roles: dict[str, int] = {}
    for role, indices in found.items():
        if indices or role in choice:
            roles[role] = only_match(file, role, indices, labels, choice, line)
    return roles
