"""The paper's experiments: from the folder GEOPURSUIT_DATA, or else simulated."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import geopursuit as gp
from geopursuit._arrays import Array, Coordinates
from geopursuit._simulation import add_noise, shipped_egm2008
from harness import THREADS, peak_megabytes, timed

DATA = Path(os.environ["GEOPURSUIT_DATA"]) if os.environ.get("GEOPURSUIT_DATA") else None
RADIUS = 6378136.3
GROUND = gp.equiangular_grid(1.0)

CONTRIVED = gp.Model(
    [
        *(gp.Harmonic(*pair) for pair in ((9, -5), (5, -5), (2, 0))),
        *(gp.Kernel(*centre) for centre in ((270, 45, 0.5), (0, -45, 0.75), (90, 45, 0.9))),
    ],
    np.ones(6),
)
# The paper's lambda, over the norm of the data.
_PAPER_FACTORS = {
    "egm2008_500km": 1e-9,
    "egm2008_irregular": 5e-9,
    "egm2008_surface": 1e-9,
    "grace_500km": 1e-4,
    "contrived_500km": 1e-8,
}
AVAILABLE = [name for name in _PAPER_FACTORS if DATA or not name.startswith("grace")]


@dataclass(frozen=True)
class Problem:
    data: gp.Observations
    truth: Array  # On GROUND.
    regularization: float = 0
    radius: float = RADIUS

    @property
    def paper(self) -> dict[str, Any]:
        return {"regularization": self.regularization, "noise_level": 0.05, "max_iterations": 1000}

    def error_of(self, field: gp.Model | gp.Harmonics | Array) -> float:
        values = (
            field if isinstance(field, np.ndarray) else field.predict((*GROUND[:2], self.radius))
        )
        return float(np.linalg.norm(values - self.truth) / np.linalg.norm(self.truth))

    def run(self, method: str = "sliding", **options: Any) -> "Run":
        options = {"threads": THREADS, "reference_radius": self.radius} | options
        result, seconds = timed(gp.fit, self.data, method, **options)
        return Run(result, seconds, peak_megabytes(), self.error_of(result.model))


@dataclass(frozen=True)
class Run:
    result: gp.FitResult
    seconds: float
    megabytes: float
    error: float

    @property
    def steps(self) -> int:
        return len(self.result.history)


def simulate(
    field: gp.Model | gp.Harmonics, points: Coordinates, noise: float = 0.05, seed: int = 0
) -> Problem:
    radius = field.radius if isinstance(field, gp.Harmonics) else field.reference_radius
    values = add_noise(field.predict(points), np.random.default_rng(seed), noise)
    return Problem(gp.Observations(points, values), field.predict((*GROUND[:2], radius)), 0, radius)


def orbit(count: int) -> Coordinates:
    """A month at an inclination of 89 degrees, between 450 and 510 km."""
    seconds = np.linspace(0, 30 * 86400, count)
    angle, inclination = 2 * np.pi * seconds / 5640, np.radians(89)
    latitude = np.degrees(np.arcsin(np.sin(inclination) * np.sin(angle)))
    along = np.degrees(np.arctan2(np.cos(inclination) * np.sin(angle), np.cos(angle)))
    return (
        (along - 360 * seconds / 86164) % 360,
        latitude,
        RADIUS + 480e3 + 30e3 * np.sin(1.002 * angle),
    )


def _simulated(name: str) -> Problem:
    points = np.array(gp.reuter_grid(100, RADIUS + (0 if name.endswith("surface") else 500e3)))
    if name.endswith("irregular"):
        # Dense on a third of the sphere, in patches the size of continents.
        dense, sparse = (np.array(gp.reuter_grid(gamma, RADIUS + 500e3)) for gamma in (110, 52))
        land = gp.Model([gp.Harmonic(3, 2)], [1])
        points = np.hstack(
            [dense[:, land.predict(dense) > 0.12], sparse[:, land.predict(sparse) <= 0.12]]
        )
    field = CONTRIVED if name.startswith("contrived") else shipped_egm2008()
    # A draw above 5 % would put the paper's noise level out of reach.
    draws = (simulate(field, tuple(points), seed=seed) for seed in range(100))
    clean = field.predict(points)
    return next(
        each
        for each in draws
        if np.linalg.norm(each.data.values - clean) < 0.0495 * np.linalg.norm(clean)
    )


@cache
def load(name: str) -> Problem:
    if DATA:
        stored = np.load(DATA / "problems/truth.npz")
        truth = stored[name.partition("_")[0]][np.argsort(-stored["latitude"])]
        problem = Problem(gp.read_observations(DATA / f"problems/{name}.csv"), truth)
    else:
        problem = _simulated(name)
    norm = float(np.linalg.norm(problem.data.values))
    return Problem(problem.data, problem.truth, _PAPER_FACTORS[name] * norm)
