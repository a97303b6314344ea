"""The fit without settings on a machine that it has to share."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from harness import THREADS, Rows, report
from problems import load

REPEATS = 5
CONTEXT = multiprocessing.get_context("spawn")


def fit_repeatedly(start: Any, threads: int) -> float:
    problem = load("egm2008_500km")
    start.wait()
    return float(np.median([problem.run(threads=threads).seconds for _ in range(REPEATS)]))


def keep_busy() -> None:
    while True:
        pass


def seconds_of(fits: int, threads: int = THREADS, is_busy: bool = False) -> float:
    """Of the slowest of so many fits at once, each in a process of its own."""
    neighbour = CONTEXT.Process(target=keep_busy, daemon=True)
    if is_busy:
        neighbour.start()
    with CONTEXT.Manager() as manager, ProcessPoolExecutor(fits, CONTEXT) as pool:
        seconds = max(pool.map(fit_repeatedly, [manager.Barrier(fits)] * fits, [threads] * fits))
    if is_busy:
        neighbour.kill()
    return seconds


def rows() -> Rows:
    alone = seconds_of(1)
    for label, seconds in (
        ("alone", alone),
        ("alone, on one thread", seconds_of(1, 1)),
        ("two at once", seconds_of(2)),
        ("beside a busy process", seconds_of(1, is_busy=True)),
    ):
        yield label, f"{seconds:.2f} s", f"{seconds / alone:.2f}"


if __name__ == "__main__":
    report("sharing", ["fit", "time", "over that alone"], rows())
