"""A dictionary that was learnt on some GRACE months, applied to months of other years."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import geopursuit as gp
from harness import Rows, percent, report
from problems import RADIUS, Problem, data_file, simulate

LEARNT_ON = [(2005, month) for month in (1, 3, 5, 7, 9, 11)]
APPLIED_TO = [(2003, 10), (2009, 4), (2012, 8)]


def settings(problem: Problem, steps: int) -> dict[str, Any]:
    """The paper's lambda for GRACE, and a noise level that every draw allows."""
    regularization = 1e-4 * float(np.linalg.norm(problem.data.values))
    return {"regularization": regularization, "noise_level": 0.052, "max_iterations": steps}


def rows(fields: list[gp.Harmonics], gamma: int = 100, steps: int = 1000) -> Rows:
    points = gp.reuter_grid(gamma, RADIUS + 500e3)
    mean = gp.Harmonics.mean(fields)
    by_month = {(field.epoch.year, field.epoch.month): field for field in fields if field.epoch}

    def problem_of(month: tuple[int, int]) -> Problem:
        anomaly = (by_month[month] - mean).cut(3).smooth(cubic=5)
        return simulate(anomaly, points, seed=12 * month[0] + month[1])

    learnt = (
        problem.run("lrofmp", **settings(problem, steps)) for problem in map(problem_of, LEARNT_ON)
    )
    merged = gp.Dictionary.merge(run.result.model.dictionary() for run in learnt)
    problems = list(map(problem_of, APPLIED_TO))

    def row(label: str, method: str, **options: Any) -> Sequence[object]:
        runs = [problem.run(method, **options, **settings(problem, steps)) for problem in problems]
        return (
            label,
            ", ".join(str(run.steps) for run in runs),
            ", ".join(percent(run.error) for run in runs),
            f"{np.mean([run.seconds for run in runs]):.1f} s",
        )

    yield row(f"`rofmp`, merged ({len(merged)} atoms)", "rofmp", dictionary=merged)
    yield row("`rofmp`, manual (95152 atoms)", "rofmp", dictionary=gp.Dictionary.manual())
    yield row("`lrofmp`, learning afresh", "lrofmp")


if __name__ == "__main__":
    months = [gp.read_harmonics(path) for path in sorted(data_file("grace/csr_rl05").iterdir())]
    report("transfer", ["dictionary", "steps", "error", "mean time"], rows(months))
