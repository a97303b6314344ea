"""What the constants of collocation from orbit that were a matter of choice are worth.

Each is halved and doubled in an adjustable build, on problems that automatic.py does not report.
Arguments pick constants.
"""

import pickle
import sys
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from adjustable import build_adjustable, run_adjusted, usual_value
from automatic import new_problems
from harness import THREADS, percent, report

CONSTANTS = (
    "slope_deviation",
    "slope_wander",
    "extrapolation_factor",
    "last_kept_share",
    "freedom_per_patch",
    "global_map_updates",
    "map_inertia",
    "rows_per_noise_patch",
    "lost_signal",
    "ground_compression_share",
)
STUDY_SEED = 1


def run_problems() -> list[tuple[float, ...]]:
    """For each, the error, the atoms, and the share of the ground within the bars."""
    warnings.simplefilter("ignore")
    runs = [(problem, problem.run(threads=1)) for _, problem in new_problems(STUDY_SEED)]
    return [
        (run.error, len(run.result.model), each.within_bars(run.result.model)) for each, run in runs
    ]


def rows(names: list[str]) -> Iterator[Sequence[object]]:
    package = build_adjustable(CONSTANTS)
    variants = [{}, *({name: f * usual_value(name)} for name in names for f in (0.5, 2))]
    with ThreadPoolExecutor(THREADS) as pool:
        runs = pool.map(lambda values: run_adjusted(package, values, __file__, "--run"), variants)
        outcomes = np.array(list(runs))
    for values, outcome in zip(variants, outcomes, strict=True):
        label = "".join(f"`{name}` = {value:g}" for name, value in values.items())
        error, atoms, _ = np.exp(np.log(outcome / outcomes[0]).mean(axis=0))
        yield label or "as they are", f"{error:.3f}", f"{atoms:.2f}", percent(outcome[:, 2].mean())


if __name__ == "__main__":
    if sys.argv[1:] == ["--run"]:
        sys.stdout.buffer.write(pickle.dumps(run_problems()))
    else:
        chosen = [name for name in CONSTANTS if any(word in name for word in sys.argv[1:] or [""])]
        header = ["constant", "error, as a ratio", "atoms, as a ratio", "within the bars"]
        report("global_constants", header, rows(chosen))
