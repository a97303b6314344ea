"""Sliding with the paper's settings, and each method's error against its atoms."""

from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np

import geopursuit as gp
from harness import Rows, output, percent, report
from problems import CONTRIVED, Problem, load


def with_settings(load: Callable[[str], Problem] = load, steps: int = 500) -> Rows:
    dense, sparse = load("egm2008_500km"), load("contrived_500km")
    for label, problem, changes in [
        ("egm2008_500km to the noise level", dense, {}),
        (f"egm2008_500km, {steps} steps", dense, {"noise_level": 0, "max_iterations": steps}),
        ("contrived_500km to the noise level", sparse, {}),
    ]:
        run = problem.run("sliding", **(problem.paper | changes))
        if problem is sparse:
            found, given = (
                sorted(getattr(atom, "scale", 0) for atom in model.atoms)
                for model in (run.result.model, CONTRIVED)
            )
            label += f"; scales off by {np.abs(np.subtract(found[-6:], given)).max():.4f}"
        yield label, len(run.result.model), percent(run.error), f"{run.seconds:.1f} s"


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
    estimate = problem.run("collocation").result.model
    models = [estimate.compress(tolerance) for tolerance in (0.15, 0.08, 0.05, 0.03, 0.015, 0.008)]
    errors = [100 * problem.error_of(model) for model in models]
    axes.plot([*map(len, models)], errors, ".-", color="k", label="collocation, compressed")
    axes.axhline(
        100 * problem.run("tikhonov", **options).error, color="k", ls="--", label="Tikhonov limit"
    )
    axes.set(
        xlabel="atoms",
        ylabel="error on the ground (%)",
        ylim=(7.5, 20),
        title="EGM2008 from 500 km, 5 % noise",
    )
    axes.grid(alpha=0.3)
    axes.legend()
    plt.savefig(output("error-against-atoms.png"), dpi=100)


if __name__ == "__main__":
    report("sliding", ["run", "atoms", "error", "time"], with_settings())
    draw_error_against_atoms()
