"""The function `orbit`."""

import os
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._body import EARTH
from .._files.companions import hold_group
from .._files.labels.columns import ColumnChoice
from .._files.text import InputFile, PathLike
from .._geodesy.cartesian import spherical
from .._observations import Observations
from .._support.arrays import Array
from .._support.times import step_of
from .._support.warning import warn_caller
from .arcs import arcs_of, near_burns, near_jumps, screening_potential, unbroken
from .energy import normal_potential, potentials, range_correction
from .sp3 import is_sp3, read_sp3
from .tables import range_rates_at, read_track
from .track import FASTEST, SHORTEST_STEP, Track, joined, same_epochs, with_velocities

Files: TypeAlias = PathLike | Iterable[PathLike]

TABLE = "table"  # The name of the satellite of a file that names none.

_HEIGHTS = 1e5, 1e8  # Metres: the lowest and the highest orbit.
_FEWEST_EPOCHS = 10
# In m/s². The field's disturbances and a kinematic orbit's noise stay below a tenth of it.
_LARGEST_MISFIT = 4e-3
_LEAST_CHANGE = 100  # In m²/s²: what noise may add between close epochs.
_LARGEST_RATE_EXCESS = 0.01  # In m/s. Kinematic orbits are off by a third of it.
_LEAST_KEPT = 0.75  # Of a file's epochs at 10 s. Thinning alone keeps more.
_LONGEST_STEP = 60  # Seconds. Differentiating at 120 s costs 2 m²/s², and at 300 s 40.


class _Orbit(NamedTuple):
    label: str  # For messages.
    track: Track
    normal: Array  # The normal potential at each epoch.
    disturbing: Array  # The rest, up to a constant.

    def where(self, rows: NDArray[np.intp]) -> "_Orbit":
        return _Orbit(self.label, self.track.where(rows), self.normal[rows], self.disturbing[rows])

    def expected(self) -> Array:
        """Most of the disturbing potential, from a known field."""
        return screening_potential(self.track.positions) - self.normal


def orbit(
    files: Files,
    *,
    second: Files | None = None,
    ranges: PathLike | None = None,
    columns: ColumnChoice | None = None,
) -> dict[str, Observations]:
    """The Earth's potential along satellites' orbits, from the balance of their energy.

    The direct and the solid tides are taken off. Drag stays in, and `fit` estimates it with a bias
    for each arc. Epochs that are flagged, or near a jump, are left out, and dense ones are thinned
    to about 10 s.

    Parameters
    ----------
    files : path, or a list of paths
        SP3 files, or tables of positions with dates, in a frame that turns with the Earth. They
        may overlap. Velocities are the file's own, in a table under vx, vy and vz, or else come
        from the positions.
    second : path, or a list of paths, optional
        The orbit at the other end of `ranges`, unless `files` hold both satellites.
    ranges : path, optional
        A table with the columns time, and range or range_rate, between the centres of mass.
        The result is then the first satellite's potential less the second's.
    columns : dict, optional
        For tables of positions, as in `read_observations`.

    Returns
    -------
    dict of Observations
        For each satellite, by its name in SP3 or else ``"table"``: whole, tide-free potentials in
        m²/s², with their times, and their arcs as `line`. Their mean is that of the normal field.
        `fit` needs a `reference`.

    Examples
    --------
    A satellite that circles the equator in step with the Earth.

    >>> with open("positions.csv", "w") as file:
    ...     print("time,x,y,z", file=file)
    ...     for minute in range(60):
    ...         print(f"2020-01-01T00:{minute:02}:00,42164000,0,30000", file=file)
    >>> gp.orbit("positions.csv", columns={"x": "x", "y": "y", "z": "z"})
    {'table': <Observations: 52 values of potential with time and line>}
    """
    if second is not None and ranges is None:
        raise ValueError("second is given without ranges, so give each orbit by itself")
    orbits = _read_orbits("files", files, columns)
    if ranges is None:
        return {name: _observed(each) for name, each in orbits.items()}
    others = {} if second is None else _read_orbits("second", second, columns)
    if len(pair := [*orbits.values(), *others.values()]) != 2:
        names = ", ".join([*orbits, *others])
        raise ValueError(f"ranges need the orbits of two satellites, but there are: {names}")
    return {next(iter(orbits)): _differences(pair[0], pair[1], ranges)}


def _read_orbits(argument: str, files: Files, columns: ColumnChoice | None) -> dict[str, _Orbit]:
    tracks: dict[str, list[Track]] = defaultdict(list)
    sources: dict[str, list[PathLike]] = defaultdict(list)
    dynamic: list[str] = []
    paths = [files] if isinstance(files, str | os.PathLike) else list(files)
    if not paths:
        raise ValueError(f"{argument} is empty")
    for path in paths:
        file, held = InputFile(path), hold_group(path)
        found, is_dynamic = (
            read_sp3(file, held.content)
            if is_sp3(held.content)
            else ({TABLE: read_track(file, held, columns)}, False)
        )
        if is_dynamic:
            dynamic.append(Path(path).name)
        usable = {name: _checked(file, track) for name, track in found.items()}
        if not any(track.seconds.size for track in found.values()):
            file.warn("it is left out: all its epochs are flagged, predicted or absent")
        for name, track in usable.items():
            if track.seconds.size:
                tracks[name].append(track)
                sources[name].append(path)
    if dynamic:
        warn_caller(
            f"by the header of {dynamic[0]}, the orbit is reduced-dynamic: a gravity "
            "model helped to make it, and a fit will largely give that model back"
        )
    if not tracks:
        raise ValueError(f"{_listed(paths)}: no epoch can be used")
    return {name: _balanced(_label(name, sources[name]), own) for name, own in tracks.items()}


def _label(satellite: str, paths: list[PathLike]) -> str:
    return f"{_listed(paths)}: the orbit" + ("" if satellite == TABLE else f" of {satellite}")


def _listed(paths: list[PathLike]) -> str:
    return os.fspath(paths[0]) + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")


def _checked(file: InputFile, track: Track) -> Track:
    with np.errstate(over="ignore"):
        heights = np.linalg.norm(track.positions, axis=1) - EARTH.radius
    if (odd := (heights < _HEIGHTS[0]) | (heights > _HEIGHTS[1])).any():
        raise file.error(f"a position is {heights[odd][0] / 1e3:.4g} km up, which is no orbit")
    if track.velocities is not None and np.abs(track.velocities).max(initial=0) > FASTEST:
        raise file.error(f"a velocity is above {FASTEST / 1e3:g} km/s: is its unit wrong?")
    kept, count = with_velocities(track), np.unique(track.seconds // SHORTEST_STEP).size
    if kept.seconds.size < _LEAST_KEPT * count:
        file.warn(
            f"only {kept.seconds.size} of {count} epochs are used: the others are near a gap, or "
            "follow at another step"
        )
    if track.velocities is None and kept.seconds.size and step_of(track.seconds) > _LONGEST_STEP:
        file.warn(f"its positions are over {_LONGEST_STEP} s apart, which gives poor velocities")
    return kept


def _require_epochs(label: str, count: int) -> None:
    if count < _FEWEST_EPOCHS:
        raise ValueError(f"{label} has {count} usable epochs, but needs {_FEWEST_EPOCHS}")


def _balanced(label: str, parts: list[Track]) -> _Orbit:
    track = joined(label, parts)
    _require_epochs(label, track.seconds.size)
    normal = normal_potential(track.positions)
    disturbing = potentials(track) - normal
    # The potential's slope along the track is an acceleration.
    distances = np.linalg.norm(np.diff(track.positions, axis=0), axis=1)
    if np.median(np.abs(np.diff(disturbing)) - _LARGEST_MISFIT * distances) > _LEAST_CHANGE:
        raise ValueError(
            f"{label} does not keep its energy in the Earth's field. Its frame must turn with the "
            "Earth: is it inertial, or is a unit wrong?"
        )
    return _Orbit(label, track, normal, disturbing)


def _differences(first: _Orbit, second: _Orbit, ranges: PathLike) -> Observations:
    file, label = InputFile(ranges), f"{os.fspath(ranges)}: the range"
    own, other = same_epochs(first.track.seconds, second.track.seconds)
    measured, rates = range_rates_at(ranges, first.track.seconds[own])
    _require_epochs(f"{label}, at the times of both orbits,", measured.size)
    first, second = first.where(own[measured]), second.where(other[measured])
    track, other_track = first.track, second.track
    if (track.positions == other_track.positions).all(axis=1).any():
        raise file.error("the two orbits are at the same place")
    excess, correction = range_correction(track, other_track, rates)
    if (usual := np.median(np.abs(excess))) > _LARGEST_RATE_EXCESS:
        raise file.error(
            f"its rate differs from the orbits' by {usual:.2g} m/s: is its unit wrong, or is it "
            "not in GPS time?"
        )
    changes = np.diff(track.pieces, prepend=0) | np.diff(other_track.pieces, prepend=0)
    track = track._replace(pieces=np.cumsum(changes != 0))
    disturbing = first.disturbing - second.disturbing + correction
    return _observed(_Orbit(label, track, first.normal, disturbing), second)


def _observed(first: _Orbit, second: _Orbit | None = None) -> Observations:
    """With a `second`, the disturbing potentials of `first` are differences already."""
    label, track, normal, disturbing = first
    seconds, misfit = track.seconds, disturbing - first.expected()
    if second is not None:
        misfit += second.expected()
    is_bad = near_jumps(seconds, misfit)
    is_bad |= near_burns(seconds, misfit, unbroken(seconds, track.pieces, is_bad))
    is_good = ~is_bad
    if is_bad.any():
        moment = np.datetime64(round(seconds[is_bad][0]), "s")
        warn_caller(
            f"{label} jumps, first near {moment}: left out {is_bad.sum()} of {is_bad.size} epochs"
        )
        _require_epochs(label, int(is_good.sum()))
    values = normal[is_good] + disturbing[is_good] - disturbing[is_good].mean()
    return Observations(
        spherical(track.positions[is_good]),
        values if second is None else values - second.normal[is_good],
        quantity="potential" if second is None else "potential_difference",
        second=None if second is None else spherical(second.track.positions[is_good]),
        time=seconds[is_good],
        line=arcs_of(seconds[is_good], unbroken(seconds, track.pieces, is_bad)[is_good]),
        tide_system="tide_free",
    )
