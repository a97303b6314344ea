"""Our methods beside other packages, and at scale, all as ratios to Harmonica's fit in this run."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

import geopursuit as gp
from geopursuit._simulation import shipped_egm2008
from geopursuit._support.arrays import Array
from harness import THREADS, Rows, isolated, peak_megabytes, percent, report, timed
from problems import GROUND, RADIUS, Problem, gradients, load, orbit, simulate

NAME = "egm2008_500km"


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    error: float
    size: str


def harmonica_sources(problem: Problem) -> Measurement:
    import harmonica

    sources = harmonica.EquivalentSourcesSph(damping=100, relative_depth=800e3)
    # Numba compiles on the first call, which is not the fit's cost.
    sources.fit(
        tuple(np.array(part[:50]) for part in problem.data.coordinates), problem.data.values[:50]
    )
    _, seconds = timed(
        sources.fit, tuple(map(np.array, problem.data.coordinates)), problem.data.values
    )
    megabytes = peak_megabytes()
    return Measurement(
        seconds,
        megabytes,
        problem.error_of(sources.predict(GROUND)),
        f"{sources.coefs_.size} sources",
    )


def pyshtools_least_squares(problem: Problem) -> Measurement:
    import pyshtools

    longitude, latitude, radius = problem.data.coordinates
    (cilm, _), seconds = timed(
        pyshtools.expand.SHExpandLSQ, problem.data.values, latitude, longitude, 30
    )
    field = gp.Harmonics(cilm, gm=radius[0], radius=radius[0])
    return Measurement(seconds, peak_megabytes(), problem.error_of(field), f"{31**2} harmonics")


def ducc0_tikhonov(problem: Problem, highest: int = 90) -> Measurement:
    import ducc0

    longitude, latitude, radius = problem.data.coordinates
    order, degree = np.triu_indices(highest + 1)
    starts = np.flatnonzero(np.r_[True, np.diff(latitude) != 0])
    geometry = {
        "theta": np.radians(90 - latitude[starts]),
        "phi0": np.radians(longitude[starts]),
        "nphi": np.diff(np.r_[starts, latitude.size]).astype(np.uint64),
        "ringstart": starts.astype(np.uint64),
        "lmax": highest,
        "spin": 0,
        "nthreads": THREADS,
    }
    damping = (RADIUS / radius[0]) ** (degree + 1)
    penalty = problem.regularization * (degree + 0.5) ** 4

    def adjoint(values: Array) -> Any:
        return damping * ducc0.sht.adjoint_synthesis(map=values.reshape(1, -1), **geometry)[0]

    def inner(left: Any, right: Any) -> float:
        return float(np.sum(np.where(order == 0, 1, 2) * (left.conj() * right).real))

    def solve() -> Any:
        diagonal = latitude.size / (4 * np.pi) * damping**2 + penalty
        residual = adjoint(problem.data.values)
        solution, direction = np.zeros_like(residual), residual / diagonal
        slope = first_slope = inner(residual, direction)
        while slope > 1e-16 * first_slope:
            image = (
                adjoint(ducc0.sht.synthesis(alm=(damping * direction)[None], **geometry))
                + penalty * direction
            )
            length = slope / inner(direction, image)
            solution, residual = solution + length * direction, residual - length * image
            previous, slope = slope, inner(residual, residual / diagonal)
            direction = residual / diagonal + slope / previous * direction
        return solution

    solution, seconds = timed(solve)
    megabytes = peak_megabytes()
    values = ducc0.sht.synthesis_2d(
        alm=solution[None], spin=0, lmax=highest, geometry="CC", ntheta=181, nphi=360
    )[0]
    error = problem.error_of(np.c_[values, values[:, 0]])
    return Measurement(seconds, megabytes, error, f"{(highest + 1) ** 2} harmonics")


SHORT_RUN = 4  # Seconds. Shorter fits are repeated, and the median counts.


def ours(
    problem: Problem, method: str, manual: bool = False, most_runs: int = 5, **options: Any
) -> Measurement:
    options |= {"dictionary": gp.Dictionary.manual()} if manual else {}
    runs = [problem.run(method, **options)]
    while len(runs) < most_runs and sum(run.seconds for run in runs) < SHORT_RUN:
        runs.append(problem.run(method, **options))
    run = sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]
    return Measurement(run.seconds, run.megabytes, run.error, f"{len(run.result.model)} atoms")


def entries(problem: Problem) -> dict[str, tuple[Callable[..., Measurement], dict[str, Any]]]:
    paper = problem.paper
    return {
        "pyshtools `SHExpandLSQ`, degree 30": (pyshtools_least_squares, {}),
        "Tikhonov on ducc0, degree 90": (ducc0_tikhonov, {}),
        "`tikhonov`": (ours, {"method": "tikhonov", "regularization": problem.regularization}),
        "`tikhonov`, automatic lambda": (ours, {"method": "tikhonov"}),
        "no settings": (ours, {"method": "auto"}),
        "`collocation`": (ours, {"method": "collocation"}),
        "`sliding`, automatic lambda and stop": (ours, {"method": "sliding"}),
        **{
            f"`{name}`": (ours, {"method": name, **paper})
            for name in ("sliding", "lrfmp", "lrofmp")
        },
        **{
            f"`{name}`, 95152 atoms": (ours, {"method": name, "manual": True, **paper})
            for name in ("rfmp", "rofmp")
        },
    }


def small_problem(problem: Problem, harmonica: Measurement) -> Rows:
    def row(label: str, measured: Measurement) -> Sequence[object]:
        seconds, megabytes, error, size = measured
        return (
            label,
            f"{seconds:.3g} s",
            f"{harmonica.seconds / seconds:.4g}",
            f"{megabytes:.0f} MB",
            percent(error),
            size,
        )

    yield row("Harmonica `EquivalentSourcesSph`", harmonica)
    for label, (work, options) in entries(problem).items():
        yield row(label, isolated(work, problem, **options))


def large(
    name: str, count: int, steps: int | None, threads: int, most_runs: int = 5
) -> Measurement:
    if name == "orbit":
        problem = simulate(shipped_egm2008(), orbit(count))
    else:
        problem = gradients(count) if name == "gradients" else load(name)
    if not steps:
        return ours(problem, "auto", most_runs=most_runs, threads=threads)
    # Lambda grows with the points, so that every size solves the same problem.
    fixed = {"regularization": 1.5e-9 * count, "noise_level": 0, "max_iterations": steps}
    return ours(problem, "lrfmp", most_runs=most_runs, threads=threads, **fixed)


def large_problems(harmonica: Measurement) -> Rows:
    for name, count, steps, threads in [
        ("orbit", 500_000, None, 2),
        ("orbit", 500_000, None, 1),
        ("orbit", 5_000_000, None, 2),
        ("egm2008_surface", 12684, None, 2),
        ("gradients", 50_000, None, 2),
        ("orbit", 500_000, 1000, 2),
        ("orbit", 5_000_000, 1000, 2),
    ]:
        seconds, megabytes, error, size = isolated(large, name, count, steps, threads)
        yield (
            *(name, count, f"`lrfmp`, {steps} steps" if steps else "no settings", threads),
            *(f"{seconds:.1f} s", f"{seconds / harmonica.seconds:.3f}", f"{megabytes:.0f} MB"),
            *(percent(error), size),
        )


def main() -> None:
    problem = load(NAME)
    harmonica = isolated(harmonica_sources, problem)
    header = ["method", "time", "times faster than Harmonica", "peak memory", "error", "model"]
    report("peers", header, small_problem(problem, harmonica))
    header = [
        "data",
        "points",
        "fit",
        "threads",
        "time",
        "over Harmonica's",
        "peak memory",
        "error",
        "model",
    ]
    report("scale", header, large_problems(harmonica))


if __name__ == "__main__":
    main()
