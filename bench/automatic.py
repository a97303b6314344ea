"""Sliding with the paper's settings, the fit without settings, and error against atoms."""

from collections.abc import Iterator, Sequence

import matplotlib.pyplot as plt
import numpy as np

import geopursuit as gp
from geopursuit._simulation import shipped_egm2008
from harness import output, percent, report
from problems import AVAILABLE, CONTRIVED, DATA, Problem, load, simulate


def best_tikhonov(problem: Problem) -> float:
    """At the lambda that the truth would choose."""
    chosen = problem.run("tikhonov").result.regularization
    return min(
        problem.run("tikhonov", regularization=chosen * 2**step, max_iterations=100).error
        for step in np.arange(-3, 2.1, 0.5)
    )


def with_settings() -> Iterator[Sequence[object]]:
    dense, sparse = load("egm2008_500km"), load("contrived_500km")
    for label, problem, changes in [
        ("egm2008_500km to the noise level", dense, {}),
        ("egm2008_500km, 500 steps", dense, {"noise_level": 0, "max_iterations": 500}),
        ("contrived_500km to the noise level", sparse, {}),
    ]:
        run = problem.run(**(problem.paper | changes))
        if problem is sparse:
            found, given = (
                sorted(getattr(atom, "scale", 0) for atom in model.atoms)
                for model in (run.result.model, CONTRIVED)
            )
            label += f"; scales off by {np.abs(np.subtract(found[-6:], given)).max():.4f}"
        yield label, len(run.result.model), percent(run.error), f"{run.seconds:.1f} s"


def other_problems() -> Iterator[tuple[str, Problem]]:
    fields = {"EGM2008": shipped_egm2008()}
    cases = [
        ("EGM2008", 500, 0.05),
        ("EGM2008", 500, 0.005),
        ("EGM2008", 500, 0.2),
        ("EGM2008", 250, 0.05),
        ("EGM2008", 1000, 0.02),
    ]
    if DATA:
        fields["Mars"] = gp.read_harmonics(DATA / "formats/gmm3_120_sha.tab").cut(3)
        months = sorted((DATA / "grace/csr_rl05").iterdir())
        fields["GRACE"] = (
            (gp.read_harmonics(months[3]) - gp.read_harmonics(months[-4])).cut(3).smooth(cubic=5)
        )
        cases += [
            ("Mars", 400, 0.05),
            ("Mars", 250, 0.2),
            ("Mars", 500, 0.01),
            ("GRACE", 450, 0.005),
            ("GRACE", 300, 0.2),
        ]
    for seed, (name, height, noise) in enumerate(cases, 1):
        points = gp.reuter_grid(100, fields[name].radius + 1e3 * height)
        yield (
            f"{name}, {height} km, {100 * noise:g} % noise",
            simulate(fields[name], points, noise, seed),
        )


def without_settings() -> Iterator[Sequence[object]]:
    for label, problem in [*((name, load(name)) for name in AVAILABLE), *other_problems()]:
        run, best = problem.run(), best_tikhonov(problem)
        yield (
            *(
                label,
                len(run.result.model),
                run.result.stop_reason,
                percent(run.error),
                percent(best),
            ),
            *(f"{run.error / best:.3f}", f"{run.seconds:.1f} s"),
        )


def draw_error_against_atoms() -> None:
    problem = load("egm2008_500km")
    options = {"regularization": problem.regularization, "noise_level": 0}
    _, axes = plt.subplots(figsize=(7.5, 4.4), layout="constrained")
    for method in ("rfmp", "rofmp", "lrfmp", "lrofmp", "sliding"):
        extra = {"dictionary": gp.Dictionary.manual()} if method.startswith("r") else {}
        model, curve = None, []
        # Each leg goes on from the last, in whole cycles of ROFMP.
        for steps in (100, 100, 100, 200, 300):
            run = problem.run(method, initial=model, max_iterations=steps, **options, **extra)
            model = run.result.model
            curve.append((len(model), 100 * run.error))
        axes.plot(*np.transpose(curve), ".-", label=method + (", 95152 atoms" if extra else ""))
    degrees = np.array([10, 13, 16, 20, 24, 28])
    errors = [
        100 * problem.run("tikhonov", max_degree=degree, **options).error for degree in degrees
    ]
    axes.plot((degrees + 1) ** 2, errors, ".-", color="0.5", label="tikhonov, cut at a degree")
    axes.axhline(
        100 * problem.run("tikhonov", **options).error, color="k", ls="--", label="Tikhonov limit"
    )
    axes.set(
        xlabel="atoms",
        ylabel="error on the ground (%)",
        ylim=(8, 20),
        title="EGM2008 from 500 km, 5 % noise",
    )
    axes.grid(alpha=0.3)
    axes.legend()
    plt.savefig(output("error-against-atoms.png"), dpi=100)


if __name__ == "__main__":
    report("sliding", ["run", "atoms", "error", "time"], with_settings())
    report(
        "automatic",
        ["data", "atoms", "stop", "error", "best Tikhonov", "ratio", "time"],
        without_settings(),
    )
    draw_error_against_atoms()
