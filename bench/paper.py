"""Both tables of Schneider and Michel, each row beside theirs, and their figures."""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import geopursuit as gp
from geopursuit import plot
from harness import Rows, output, percent, report, timed
from problems import AVAILABLE, CONTRIVED, GROUND, Problem, load

# Their "relative RMSE" is undefined. Times this, it fits the ordinary relative error.
INFERRED_SCALE = np.sqrt(65341)

# Problem, method, dictionary, lambda / N's first value over the constant lambda; then the paper's
# steps, relative RMSE and CPU hours.
TABLE_1 = [
    ("egm2008_500km", "rfmp", "manual", 1, 957, 0.000466, 514),
    ("egm2008_500km", "rfmp", "learnt", 1, 662, 0.000471, 507),
    ("egm2008_500km", "rfmp", "learnt, lambda/N", 1000, 670, 0.000447, 534),
    ("egm2008_500km", "rfmp", "learnt, no Slepians", 1, 734, 0.000484, 130),
    ("egm2008_500km", "rofmp", "manual", 1, 766, 0.000463, 562),
    ("egm2008_500km", "rofmp", "learnt", 1, 577, 0.000467, 666),
    ("egm2008_500km", "rofmp", "learnt, lambda/N", 1000, 701, 0.000452, 840),
    ("egm2008_500km", "rofmp", "learnt, no Slepians", 1, 621, 0.000468, 386),
    ("grace_500km", "rfmp", "manual", 1, 393, 0.000340, 522),
    ("grace_500km", "rfmp", "learnt", 1, 483, 0.000335, 341),
    ("grace_500km", "rfmp", "learnt, lambda/N", 1000, 349, 0.000311, 285),
    ("grace_500km", "rfmp", "learnt, no Slepians", 1, 535, 0.000344, 91),
    ("grace_500km", "rofmp", "manual", 1, 274, 0.000328, 529),
    ("grace_500km", "rofmp", "learnt", 1, 306, 0.000330, 372),
    ("grace_500km", "rofmp", "learnt, lambda/N", 10, 290, 0.000374, 359),
    ("grace_500km", "rofmp", "learnt, no Slepians", 1, 278, 0.000322, 182),
]
# Problem and method; then the paper's steps, learnt degree and relative RMSE.
TABLE_2 = [
    ("egm2008_surface", "lrfmp", 1000, 75, 0.000249),
    ("egm2008_surface", "lrofmp", 1000, 83, 0.000253),
    ("egm2008_500km", "lrfmp", 637, 46, 0.000471),
    ("egm2008_500km", "lrofmp", 550, 38, 0.000465),
    ("egm2008_irregular", "lrfmp", 975, 50, 0.000472),
    ("egm2008_irregular", "lrofmp", 983, 50, 0.000521),
    ("contrived_500km", "lrofmp", 24, 9, 0.0000076),
]


def table_1(cases: Sequence[Any] = TABLE_1, load: Callable[[str], Problem] = load) -> Rows:
    for name, method, kind, factor, steps, rmse, hours in cases:
        if name not in AVAILABLE:
            continue
        problem = load(name)
        options = problem.paper
        if factor > 1:
            options |= {"schedule": "decreasing", "regularization": factor * problem.regularization}
        if kind == "manual":
            dictionary, learning_seconds = gp.Dictionary.manual(), 0.0
        else:
            families = [
                "harmonic",
                "kernel",
                "wavelet",
                *([] if "Slepians" in kind else ["slepian"]),
            ]
            learning = problem.run(f"l{method}", families=families, **options)
            dictionary, learning_seconds = learning.result.model.dictionary(), learning.seconds
        run = problem.run(method, dictionary=dictionary, iterative=kind != "manual", **options)
        yield (
            *(name, method, f"{kind} ({len(dictionary)})", f"{run.steps} / {steps}"),
            f"{percent(run.error)} / {percent(rmse * INFERRED_SCALE)}",
            percent(run.result.data_error),
            f"{learning_seconds + run.seconds:.1f} s / {hours} h",
        )


def table_2(
    models: dict[str, gp.Model],
    cases: Sequence[Any] = TABLE_2,
    load: Callable[[str], Problem] = load,
) -> Rows:
    for name, method, steps, degree, rmse in cases:
        problem = load(name)
        options = problem.paper
        if name.startswith("contrived"):
            options |= {"families": ["harmonic", "kernel"], "max_degree": 10, "max_iterations": 100}
        run = problem.run(method, **options)
        models[f"{name}, {method}"] = run.result.model
        yield (
            *(name, method, f"{run.steps} / {steps}", f"{run.result.model.max_degree} / {degree}"),
            f"{percent(run.error)} / {percent(rmse * INFERRED_SCALE)}",
            percent(run.result.data_error),
            f"{run.seconds:.1f} s",
        )


def draw(models: dict[str, gp.Model]) -> None:
    *dense, (_, contrived) = models.items()
    figure, panels = plt.subplots(
        3, 2, figsize=(12, 8.6), layout="constrained", subplot_kw={"projection": "geopursuit"}
    )
    for axes, (title, model) in zip(panels.flat, dense, strict=True):
        grid = model.grid()
        truth = grid.copy(data=load(title.partition(",")[0]).truth[::-1, np.r_[180:360, :181]])
        assert np.array_equal(grid["latitude"], GROUND[1][::-1, 0])
        plot.difference(grid, truth, limit=150, axes=axes).set_title(title)
    figure.savefig(output("error-maps.jpg"), dpi=90)

    axes = plot.atoms(contrived)
    given = np.array(
        [(atom.longitude, atom.latitude) for atom in CONTRIVED.atoms if isinstance(atom, gp.Kernel)]
    )
    axes.plot((given[:, 0] + 180) % 360 - 180, given[:, 1], "r+", markersize=14)
    axes.set_title("Contrived field: given kernels (red), and those that LROFMP chose")
    plt.savefig(output("contrived.png"), dpi=90, bbox_inches="tight")


def main() -> None:
    header = ["data", "method", "dictionary", "steps", "error", "data error", "time"]
    _, first = timed(report, "table-1", header, table_1())
    models: dict[str, gp.Model] = {}
    header = ["data", "method", "steps", "learnt degree", "error", "data error", "time"]
    _, second = timed(report, "table-2", header, table_2(models))
    print(f"\nCells are ours / the paper's. Both tables took {first + second:.0f} s.")
    draw(models)


if __name__ == "__main__":
    main()
