"""The scan beside the paper's direct search, on one thread. peers.py has the main case."""

from collections.abc import Callable, Sequence

from harness import Rows, percent, report
from problems import Problem, load

CASES = [
    ("egm2008_500km", "lrofmp"),
    ("egm2008_irregular", "lrfmp"),
    ("egm2008_surface", "lrfmp"),
]


def rows(cases: Sequence[tuple[str, str]] = CASES, load: Callable[[str], Problem] = load) -> Rows:
    for name, method in cases:
        problem = load(name)
        scan, direct = (
            problem.run(method, search=search, threads=1, **problem.paper)
            for search in ("scan", "direct")
        )
        yield (
            *(
                name,
                method,
                f"{scan.steps} / {direct.steps}",
                f"{percent(scan.error)} / {percent(direct.error)}",
            ),
            f"{percent(scan.result.data_error)} / {percent(direct.result.data_error)}",
            f"{scan.seconds:.2f} s / {direct.seconds:.0f} s",
            f"{direct.seconds / scan.seconds:.0f}",
        )


if __name__ == "__main__":
    report("searches", ["data", "method", "steps", "error", "data error", "time", "ratio"], rows())
    print("\nCells are scan / direct.")
