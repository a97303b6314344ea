"""Gravity fields from real orbits, beside least squares in harmonics. Arguments pick parts.

Each fit has a reference of degree 2 and no other setting. Distances are the geoid's, in cm.
"""

import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas

import geopursuit as gp
import least_squares
from geopursuit._files.text import InputFile, hold
from geopursuit._model import rescaled
from geopursuit._orbits.sp3 import read_sp3
from geopursuit._support.arrays import Array
from harness import THREADS, Rows, report_parts, timed
from problems import data_file, whole_egm2008

THINNING = 3  # Of Swarm's rows for least squares. A wave of degree 90 still has two.
POSITION_NOISE = 0.02
KINEMATIC_DAYS = 9
FAULTS_A_DAY = 5  # Gaps of up to 10 minutes, and as many jumps of a metre that last as long.


def reference() -> gp.Harmonics:
    return whole_egm2008().cut(max_degree=2)


def swarm_files() -> list[Path]:
    return sorted(data_file("orbits/swarm_a").iterdir())


class Table:
    """Each band of degrees ends at one of `ends`, and the first starts at 3."""

    def __init__(self, truth: gp.Harmonics, *ends: int) -> None:
        self.truth, self.last = truth, ends[-1]
        self.bands = [(3, self.last), *zip([3, *(end + 1 for end in ends)], ends, strict=False)]
        self.header = "", *(f"{first} to {last}" for first, last in self.bands), "time"

    def sizes(self, cilm: Array) -> list[float]:
        parts = (cilm[:, first : last + 1] for first, last in self.bands)
        return [100 * reference().radius * float(np.linalg.norm(part)) for part in parts]

    def distances(self, cilm: Array) -> list[float]:
        apart = -rescaled(self.truth, reference()._body, self.last)
        side = min(self.last + 1, cilm.shape[1])
        apart[:, :side, :side] += cilm[:, :side, :side]
        return self.sizes(apart)

    def row(self, label: str, sizes: list[float], seconds: float = 0) -> Sequence[object]:
        return (
            label,
            *(f"{each:.{2 if each < 10 else 0 if each > 100 else 1}f}" for each in sizes),
            f"{seconds:.0f} s" if seconds else "",
        )

    def ours(self, rows: gp.Observations, method: str = "auto") -> Rows:
        result, seconds = timed(gp.fit, rows, method, reference=reference(), threads=THREADS)
        found = result.model.to_harmonics(self.last)
        yield self.row(result.method, self.distances(found.cilm), seconds)
        if found.sigma is not None:
            yield self.row("its estimated error", self.sizes(found.sigma))

    def best(self, cuts: Sequence[int], solutions: Iterator[Array]) -> Sequence[object]:
        found, seconds = timed(list, map(self.distances, solutions))
        sizes, cut = min(zip(found, cuts, strict=True))
        return self.row(f"least squares, best at degree {cut}", sizes, seconds)


def swarm() -> Rows:
    """GRACE-FO's field of that month shows how far EGM2008 itself is off."""
    table, rows = Table(whole_egm2008(), 10, 20, 30, 40, 50, 60), gp.orbit(swarm_files())["L47"]
    month = next(data_file("grace/csr_rl06").glob("GSM-2_2019244*"))
    yield table.header
    yield from table.ours(rows)
    yield table.row("GRACE-FO's month", table.distances(gp.read_harmonics(month).cilm))
    cuts = range(50, 91, 5)
    yield table.best(cuts, least_squares.along_track(rows, reference(), cuts, THINNING))


def pursuit() -> Rows:
    table, rows = Table(whole_egm2008(), 10, 20, 30, 40, 50, 60), gp.orbit(swarm_files())["L47"]
    yield table.header
    yield from table.ours(rows, "lrofmp")


def kinematic_rows(folder: Path) -> gp.Observations:
    random = np.random.default_rng(0)
    for day, path in enumerate(swarm_files()[:KINEMATIC_DAYS]):
        track = read_sp3(InputFile(path), hold(path).content)[0]["L47"]
        positions = random.normal(track.positions, POSITION_NOISE)
        starts = random.integers(0, track.seconds.size - 60, (FAULTS_A_DAY, 2, 1))
        for gap, jump in np.dstack([starts, starts + random.integers(1, 60, starts.shape)]):
            direction = random.normal(size=3)
            positions[slice(*jump)] += direction / np.linalg.norm(direction)
            positions[slice(*gap)] = np.nan
        table = pandas.DataFrame(positions, columns=[*"xyz"])
        table["time"] = pandas.to_datetime(track.seconds, unit="s")
        table.dropna().to_csv(folder / f"{day}.csv", index=False)
    return gp.orbit(folder.iterdir())["table"]


def kinematic() -> Rows:
    """Swarm's positions alone, with the faults of an orbit that no model has smoothed."""
    table = Table(whole_egm2008(), 10, 20, 30, 40, 50, 60)
    with tempfile.TemporaryDirectory() as folder:
        rows = kinematic_rows(Path(folder))
    yield table.header
    yield from table.ours(rows)
    cuts = range(20, 61, 2)
    yield table.best(cuts, least_squares.along_track(rows, reference(), cuts))


def normal_zonals(like: gp.Harmonics) -> Array:
    """GRS80's, from its J4 to J8. The grid is of the field less these."""
    cilm, degrees = np.zeros_like(like.cilm), np.array([4, 6, 8])
    cilm[0, degrees, 0] = [2.37091222e-6, -6.08347e-9, 1.427e-11] / np.sqrt(2 * degrees + 1)
    return cilm


def goce() -> Rows:
    whole = gp.read_harmonics(data_file("formats/more/GGM05G.gfc.zip"))
    table = Table(
        gp.Harmonics(whole.cilm - normal_zonals(whole), whole.gm, whole.radius),
        40,
        80,
        120,
        160,
        180,
        200,
    )
    rows = gp.read_observations(data_file("orbits/goce_225km.csv.gz"))
    yield table.header
    yield from table.ours(rows)
    yield table.row("GGM05G's own error", table.sizes(whole.sigma))
    cuts = range(150, 180)
    yield table.best(cuts, least_squares.on_grid(rows, reference(), cuts))


def range_rows(folder: Path) -> gp.Observations:
    """The files have no header, and dates that start with the day."""
    states = "x [km],y [km],z [km],vx [dm/s],vy [dm/s],vz [dm/s]"
    headers = {"grca_truth": states, "grcb_truth": states, "grc_kb_rng": "range [m]"}
    for name, header in headers.items():
        path = data_file(f"orbits/grace_2010-07-27/{name}.csv.gz")
        table = pandas.read_csv(path, names=["date", "time", *header.split(",")], dtype=str)
        table["date"] = pandas.to_datetime(table["date"], dayfirst=True)
        table.to_csv(folder / name, index=False)
    first, second, ranges = (folder / name for name in headers)
    return gp.orbit(first, second=second, ranges=ranges)["table"]


def k_band() -> Rows:
    """One day has 15 revolutions, and so resolves orders up to about 15."""
    table = Table(whole_egm2008(), 6, 10, 15, 20, 30)
    with tempfile.TemporaryDirectory() as folder:
        rows = range_rows(Path(folder))
    yield table.header
    yield table.row("the field itself", table.distances(np.zeros((2, 1, 1))))
    yield from table.ours(rows)
    cuts = range(6, 25)
    yield table.best(cuts, least_squares.along_track(rows, reference(), cuts))


def arcs() -> Rows:
    """The study of `LONGEST_ARC`, on Swarm's first nine days."""
    table = Table(whole_egm2008(), 10, 20, 40, 60)
    yield table.header
    for hours in (0.75, 1.5, 3, 6, 24):
        with patch("geopursuit._orbits.arcs.LONGEST_ARC", 3600 * hours):
            rows = gp.orbit(swarm_files()[:9])["L47"]
        yield f"{hours} hours", *next(table.ours(rows))[1:]


PARTS = {each.__name__: each for each in (swarm, pursuit, kinematic, goce, k_band, arcs)}

if __name__ == "__main__":
    warnings.filterwarnings("ignore", ".*reduced-dynamic")
    report_parts("orbits", PARTS)
