"""A dictionary that was learnt on some GRACE months, applied to months of other years."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import geopursuit as gp
from harness import percent, report
from problems import DATA, RADIUS, Problem, simulate

LEARNT_ON = [(2005, month) for month in (1, 3, 5, 7, 9, 11)]
APPLIED_TO = [(2003, 10), (2009, 4), (2012, 8)]


def settings(problem: Problem) -> dict[str, Any]:
    """The paper's lambda for GRACE, and a noise level that every draw allows."""
    regularization = 1e-4 * float(np.linalg.norm(problem.data.values))
    return {"regularization": regularization, "noise_level": 0.052, "max_iterations": 1000}


def rows(fields: list[gp.Harmonics]) -> Iterator[Sequence[object]]:
    mean = gp.Harmonics.mean(fields)
    by_month = {(field.epoch.year, field.epoch.month): field for field in fields if field.epoch}

    def problem_of(month: tuple[int, int]) -> Problem:
        anomaly = (by_month[month] - mean).cut(3).smooth(cubic=5)
        return simulate(anomaly, gp.reuter_grid(100, RADIUS + 500e3), seed=12 * month[0] + month[1])

    learnt = (problem.run("lrofmp", **settings(problem)) for problem in map(problem_of, LEARNT_ON))
    merged = gp.Dictionary.merge(run.result.model.dictionary() for run in learnt)
    ways: dict[str, dict[str, Any]] = {
        f"`rofmp`, merged ({len(merged)} atoms)": {"method": "rofmp", "dictionary": merged},
        "`rofmp`, manual (95152 atoms)": {"method": "rofmp", "dictionary": gp.Dictionary.manual()},
        "`lrofmp`, learning afresh": {"method": "lrofmp"},
    }
    problems = list(map(problem_of, APPLIED_TO))
    for label, options in ways.items():
        runs = [problem.run(**options, **settings(problem)) for problem in problems]
        yield (
            label,
            ", ".join(str(run.steps) for run in runs),
            ", ".join(percent(run.error) for run in runs),
            f"{np.mean([run.seconds for run in runs]):.1f} s",
        )


if __name__ == "__main__":
    if DATA is None:
        sys.exit("This needs the GRACE months: set GEOPURSUIT_DATA.")
    months = [gp.read_harmonics(path) for path in sorted((DATA / "grace/csr_rl05").iterdir())]
    report("transfer", ["dictionary", "steps", "error", "mean time"], rows(months))
