"""Looks for problems that the default takes long over. The arguments are a seed and a count."""

import sys
import warnings
from typing import NamedTuple

import numpy as np

import geopursuit as gp
from automatic import real_fields
from geopursuit._support.arrays import Array
from harness import THREADS, Rows, report, timed
from problems import satellite_at

SIZES = 100, 300, 1000, 2000, 5000  # Each is the most rows of a class.
COVERAGES = "scattered", "cap", "grid", "orbit", "eccentric orbit"
QUANTITIES = "potential", "gravity_disturbance", "radial_gradient"


class Case(NamedTuple):
    seconds: float
    rows: int
    label: str


def positions(random: np.random.Generator, coverage: str, count: int, height: float) -> Array:
    """With heights in place of radii."""
    if coverage == "grid":
        side = round(np.sqrt(count / 2) - 0.5)
        axes = np.meshgrid(np.arange(2 * side) * 180 / side, np.linspace(-90, 90, side))
        return np.array([*map(np.ravel, axes), np.full(2 * side**2, height)])
    if coverage.endswith("orbit"):
        seconds = random.choice([10, 30, 120]) * np.arange(count, dtype=float)
        longitude, latitude, _ = satellite_at(seconds, random.uniform(50, 100))
        rise = (coverage != "orbit") * (1 - np.cos(seconds / random.uniform(800, 1000)))
        return np.array([longitude, latitude, height * (1 + 2 * rise)])
    lowest = -1 if coverage == "scattered" else np.cos(np.radians(random.uniform(5, 60)))
    latitude = np.degrees(np.arcsin(random.uniform(lowest, 1, count)))
    return np.array([random.uniform(0, 360, count), latitude, np.full(count, height)])


def drawn(
    random: np.random.Generator, fields: dict[str, gp.Harmonics]
) -> tuple[str, gp.Observations]:
    name, coverage, quantity = (
        str(random.choice([*each])) for each in (fields, COVERAGES, QUANTITIES)
    )
    count, height, noise = np.exp(
        random.uniform(np.log([50, 200e3, 1e-4]), np.log([5000, 1e6, 0.2]))
    )
    points = positions(random, coverage, int(count), height)
    points[2] += fields[name].radius
    clean = fields[name].predict(points, quantity)
    values = random.normal(clean, noise * clean.std())
    label = f"{name}, {coverage}, {height / 1e3:.0f} km, {quantity}, noise of {noise:.1e}"
    return label, gp.Observations(points, values, quantity=quantity, body=fields[name])


def slowest(seed: int = 0, count: int = 100) -> Rows:
    random, fields, cases = np.random.default_rng(seed), real_fields(), []
    for _ in range(count):
        label, data = drawn(random, fields)
        cases.append(Case(timed(gp.fit, data, threads=THREADS)[1], len(data), label))
        print(*cases[-1], file=sys.stderr)
    for least, most in zip((0, *SIZES), SIZES, strict=False):
        if own := sorted(case for case in cases if least < case.rows <= most):
            median, worst = own[len(own) // 2], own[-1]
            yield most, len(own), f"{median.seconds:.1f} s", f"{worst.seconds:.1f} s", worst.label


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    header = "rows up to", "problems", "median", "worst", "which is"
    report("slow_cases", header, slowest(*map(int, sys.argv[1:])))
