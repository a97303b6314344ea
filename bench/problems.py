"""The paper's experiments: from the folder GEOPURSUIT_DATA, or else simulated."""

import os
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import geopursuit as gp
from geopursuit._simulation import add_noise, shipped_egm2008
from geopursuit._support.arrays import Array, Coordinates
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


def data_file(name: str) -> Path:
    if DATA is None:
        sys.exit(f"This needs {name} in the folder GEOPURSUIT_DATA.")
    return DATA / name


@cache
def whole_egm2008() -> gp.Harmonics:
    """To degree 360. The shipped one has only the degrees 3 to 180."""
    return gp.read_harmonics(data_file("egm2008/EGM2008_360.gfc.gz"))


@dataclass(frozen=True)
class Problem:
    data: gp.Observations
    truth: Array  # On GROUND.
    regularization: float = 0
    radius: float = RADIUS
    max_iterations: int = 1000

    @property
    def paper(self) -> dict[str, Any]:
        return {
            "regularization": self.regularization,
            "noise_level": 0.05,
            "max_iterations": self.max_iterations,
        }

    def error_of(self, field: gp.Model | gp.Harmonics | Array) -> float:
        values = (
            field if isinstance(field, np.ndarray) else field.predict((*GROUND[:2], self.radius))
        )
        # Not by NumPy's norm: its BLAS threads would spin on into the next timed fit.
        return float(np.sqrt(np.sum((values - self.truth) ** 2) / np.sum(self.truth**2)))

    def within_bars(self, model: gp.Model) -> float:
        """The share of the true values on the ground that the 95 % bars hold."""
        ground = (*GROUND[:2], self.radius)
        errors = np.abs(model.predict(ground) - self.truth)
        return float(np.mean(errors < 1.96 * model.standard_deviation(ground)))

    def run(self, method: str = "auto", **options: Any) -> "Run":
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


def with_white_noise(
    field: gp.Harmonics,
    points: Coordinates,
    noise: float = 0.05,
    seed: int = 0,
    quantity: str = "potential",
) -> Problem:
    """The noise is a share of the values' root mean square, and not of each as in the paper."""
    clean = field.predict(points, quantity)
    values = add_noise(clean, np.random.default_rng(seed), 0, noise * np.sqrt(np.mean(clean**2)))
    truth = field.predict((*GROUND[:2], field.radius))
    return Problem(gp.Observations(points, values, quantity=quantity), truth, 0, field.radius)


def satellite_at(
    seconds: Array,
    inclination: float = 89,
    period: float = 5640,
    height: float = 480e3,
    swing: float = 30e3,
) -> Coordinates:
    angle, tilt = 2 * np.pi * seconds / period, np.radians(inclination)
    latitude = np.degrees(np.arcsin(np.sin(tilt) * np.sin(angle)))
    along = np.degrees(np.arctan2(np.cos(tilt) * np.sin(angle), np.cos(angle)))
    radius = RADIUS + height + swing * np.sin(1.002 * angle)
    return (along - 360 * seconds / 86164) % 360, latitude, radius


def orbit(count: int) -> Coordinates:
    """A month at an inclination of 89 degrees, between 450 and 510 km."""
    return satellite_at(np.linspace(0, 30 * 86400, count))


def gradients(count: int = 50_000, height: float = 255e3) -> Problem:
    """As GOCE flew: 979 turns in 61 days at 255 km, and never within 6.7 degrees of a pole."""
    points = satellite_at(np.linspace(0, 20 * 86400, count), 96.7, 86164 * 61 / 979, height, 8e3)
    return with_white_noise(shipped_egm2008(), points, quantity="radial_gradient")


def _simulated(name: str, gamma: int) -> Problem:
    points = np.array(gp.reuter_grid(gamma, RADIUS + (0 if name.endswith("surface") else 500e3)))
    if name.endswith("irregular"):
        # Dense on a third of the sphere, in patches the size of continents.
        dense, sparse = (
            np.array(gp.reuter_grid(round(share * gamma), RADIUS + 500e3)) for share in (1.1, 0.52)
        )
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
def load(name: str, gamma: int = 100) -> Problem:
    """Gamma is that of the Reuter grid. Any other than the paper's is simulated."""
    if DATA and gamma == 100:
        stored = np.load(DATA / "problems/truth.npz")
        truth = stored[name.partition("_")[0]][np.argsort(-stored["latitude"])]
        problem = Problem(gp.read_observations(DATA / f"problems/{name}.csv"), truth)
    else:
        problem = _simulated(name, gamma)
    norm = float(np.linalg.norm(problem.data.values))
    return Problem(problem.data, problem.truth, _PAPER_FACTORS[name] * norm)
