"""What each heuristic is worth, on problems that none was made for, except the suite "contrived".

It builds a copy of the core in which the constants of cpp/src/*/tuning.hpp come from the
environment, and runs the same problems with each heuristic switched off. Arguments pick variants.
"""

import pickle
import sys
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from adjustable import build_adjustable, run_adjusted
from harness import THREADS, Rows, report
from unseen import Outcome, run_suite

# The suites that a heuristic can affect, and the values that switch it off.
VARIANTS: dict[str, tuple[str, dict[str, float]]] = {
    "a scan serves several steps": ("greedy", {"scan_lifetime": 1}),
    "only contenders are polished": ("greedy", {"contender_share": 0}),
    "dominant atoms are polished to rounding": ("greedy sparse", {"dominant_share": 2}),
    "harmonics count less under sliding": ("sparse dense contrived", {"sliding_harmonic_share": 1}),
    "Slepians count less under sliding": ("sparse dense", {"sliding_slepian_factor": 1}),
    "a small model slides at every step": ("sparse dense contrived", {"small_model": 0}),
    "merges on the way": ("sparse", {"merges_on_the_way": 0}),
    "merges at the end": ("sparse", {"final_merges": 0}),
    "swaps on the way": ("sparse dense", {"first_swap_size": 1000}),
    "deep atoms become harmonics": ("sparse", {"deep_scale": 0}),
    "the end is simplified": ("sparse", {"largest_simplified": 0}),
    "the end is simplified repeatedly": ("sparse", {"simplification_rounds": 1}),
    "slides are preconditioned": ("sparse dense contrived", {"most_whitened_variables": 0}),
    "noise is judged under the atom": ("sparse", {"judges_noise_locally": 0}),
    "atoms count for more than their parameters": (
        "sparse",
        {"parameters_of_harmonic": 1, "parameters_of_other_atom": 4},
    ),
    "score margin": ("sparse", {"score_margin": 0}),
    "lambda relaxes for few sources": ("sparse", {"relaxed_variances_per_atom": 1e100}),
    "few sources outdo the minimiser": ("sparse", {"outdoing_score": 0}),
    "lambda is raised for the ground": ("lambda", {"largest_allowance": 0}),
}


def measure(package: Path, suite: str, values: dict[str, float]) -> list[Outcome]:
    outcomes: list[Outcome] = run_adjusted(package, values, __file__, "--suite", suite)
    return outcomes


def compare(with_it: list[Outcome], without: list[Outcome]) -> Sequence[object]:
    errors, atoms, seconds, exact = np.stack([with_it, without]).T
    ratios = errors[:, 1] / errors[:, 0]
    return (
        f"{np.exp(np.log(ratios).mean()):.3f} ({ratios.min():.2f} to {ratios.max():.2f})",
        *(f"{each[:, 1].sum() / each[:, 0].sum():.2f}" for each in (atoms, seconds)),
        "{1:.0f} against {0:.0f}".format(*exact.sum(axis=0)) if exact.any() else "",
    )


def rows(labels: list[str]) -> Rows:
    package = build_adjustable()  # It also needs "pool_size", which is derived from one of these.
    trials = [(label, suite) for label in labels for suite in VARIANTS[label][0].split()]
    with ThreadPoolExecutor(THREADS) as pool:
        suites = dict.fromkeys(suite for _, suite in trials)
        usual = {suite: pool.submit(measure, package, suite, {}) for suite in suites}
        changed = [
            pool.submit(measure, package, suite, VARIANTS[label][1]) for label, suite in trials
        ]
        for (label, suite), future in zip(trials, changed, strict=True):
            yield label, suite, *compare(usual[suite].result(), future.result())


if __name__ == "__main__":
    if sys.argv[1:2] == ["--suite"]:
        warnings.simplefilter("ignore")
        sys.stdout.buffer.write(pickle.dumps(list(run_suite(sys.argv[2]))))
    else:
        chosen = [name for name in VARIANTS if any(word in name for word in sys.argv[1:] or [""])]
        header = ["without this", "problems", "error", "atoms", "time", "found exactly"]
        report("heuristics", header, rows(chosen))
        print("\nCells are ratios to the fit with the heuristic.")
