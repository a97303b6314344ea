"""What the constants of collocation from orbit are worth. Arguments pick constants.

The problems are ones that automatic.py does not report.
"""

import warnings
from collections.abc import Iterable
from itertools import islice

import numpy as np

import geopursuit as gp
from adjustable import HALVED_AND_DOUBLED, Outcomes, Study, run_studies
from automatic import new_problems, noisy_tracks
from geopursuit._simulation import shipped_egm2008
from problems import RADIUS, Problem, orbit, satellite_at, simulate

STUDY_SEED = 1


def outcomes_of(problems: Iterable[tuple[str, Problem]], method: str = "collocation") -> Outcomes:
    warnings.simplefilter("ignore")
    runs = ((name, problem, problem.run(method)) for name, problem in problems)
    return {name: (run.error, each.within_bars(run.result.model)) for name, each, run in runs}


def run_fields() -> Outcomes:
    return outcomes_of(islice(new_problems(STUDY_SEED), 4))


def run_tracks() -> Outcomes:
    """Coloured noise, without its times."""
    return outcomes_of(islice(noisy_tracks(days=4, step=40, height=900e3), 2, None, 2))


def run_precise() -> Outcomes:
    """Where the solver works hardest: a coarse grid, and half a day's tracks."""
    field = shipped_egm2008()
    layouts = {
        "grid": tuple(each.ravel() for each in gp.equiangular_grid(6.0, RADIUS + 500e3)),
        "tracks": satellite_at(40.0 * np.arange(1000), height=600e3),
    }
    return outcomes_of(
        (name, simulate(field, points, 1e-3, STUDY_SEED)) for name, points in layouts.items()
    )


def run_many_rows() -> Outcomes:
    return outcomes_of([("orbit", simulate(shipped_egm2008(), orbit(100_000), 0.2, STUDY_SEED))])


def run_compression() -> Outcomes:
    points = gp.reuter_grid(50, RADIUS + 700e3)
    return outcomes_of([("grid", simulate(shipped_egm2008(), points, 0.05, STUDY_SEED))], "auto")


STUDIES = {
    "global": Study(
        run_fields,
        {
            "slope_deviation": HALVED_AND_DOUBLED,
            "slope_wander": HALVED_AND_DOUBLED,
            "last_kept_share": HALVED_AND_DOUBLED,
            "freedom_per_patch": HALVED_AND_DOUBLED,
            "map_inertia": HALVED_AND_DOUBLED,
            "rows_per_noise_patch": HALVED_AND_DOUBLED,
            "global_map_updates": (0, 3, 12),
            "extrapolation_factor": (1,),
            "guarded_ratio": (0,),
            "pooled_degrees": (1000,),
            "tolerance_per_freedom": (0.001, 0.02),
        },
    ),
    "track": Study(
        run_tracks,
        {"guarded_ratio": (0,), "pooled_degrees": (1000,), "track_block_iterations": (0,)},
    ),
    "solver": Study(
        run_precise, {"tolerance_per_freedom": (0.001, 0.02), "settled_gain_share": (0, 3)}
    ),
    "condensing": Study(
        run_many_rows, {"lost_signal": HALVED_AND_DOUBLED, "even_noise_ratio": (1e100,)}
    ),
    "compression": Study(run_compression, {"ground_compression_share": HALVED_AND_DOUBLED}),
}

if __name__ == "__main__":
    run_studies(STUDIES)
