"""The longest fits without settings, beside Harmonica's of the paper's problem in the same run.

Arguments pick fits.
"""

import warnings
from collections.abc import Sequence

import numpy as np

import geopursuit as gp
import orbits
import stations
import water
from automatic import grace_fo_day
from harness import THREADS, Rows, chosen, isolated, report, timed
from peers import NAME, harmonica_sources
from problems import data_file, load

Times = dict[str, float]
GRID_NODES = 500  # Along each side.


def seconds_for(data: gp.Observations, reference: gp.Harmonics | None = None) -> float:
    return timed(gp.fit, data, reference=reference, threads=THREADS)[1]


def boat() -> Times:
    rows = stations.folds("boat", "lines")[0].fitted.observations()
    return {f"a boat, {len(rows)} rows": seconds_for(rows)}


def day() -> Times:
    return {"one day of GRACE-FO": seconds_for(*grace_fo_day()[:2])}


def goce() -> Times:
    rows = gp.read_observations(data_file("orbits/goce_225km.csv.gz"))
    return {"GOCE's grid": seconds_for(rows, orbits.reference())}


def swarm() -> Times:
    rows = gp.orbit(orbits.swarm_files())["L47"]
    return {f"Swarm, {len(rows)} rows": seconds_for(rows, orbits.reference())}


def million() -> Times:
    fitted = stations.simulated(1_000_000).fitted
    result, seconds = timed(gp.fit, fitted.observations(), threads=THREADS)
    lowest, highest = fitted.geodetic.min(axis=1), fitted.geodetic.max(axis=1)
    east, north = np.meshgrid(*np.linspace(lowest[:2], highest[:2], GRID_NODES).T)
    nodes = stations.Stations(np.array([east, north, np.full_like(east, highest[2])]), east)
    _, more = timed(result.model.standard_deviation, nodes.points, nodes.quantity, threads=THREADS)
    return {"a million stations": seconds, f"their error bars at {east.size} nodes": more}


def months() -> Times:
    return {"water, from the files to the cube": water.run_water("speed", water.month_files())[0]}


FITS = {each.__name__: each for each in (boat, day, goce, swarm, million, months)}


def measure(name: str) -> Times:
    warnings.simplefilter("ignore")
    return FITS[name]()


def rows(names: Sequence[str]) -> Rows:
    harmonica = isolated(harmonica_sources, load(NAME)).seconds
    yield "Harmonica", f"{harmonica:.1f} s", 1
    for name in names:
        for label, seconds in isolated(measure, name).items():
            yield label, f"{seconds:.1f} s", f"{seconds / harmonica:.2f}"


if __name__ == "__main__":
    report("speed", ["fit", "time", "over Harmonica's"], rows(chosen(FITS)))
