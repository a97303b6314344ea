"""Seeded problems on which heuristics are judged."""

import time
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import geopursuit as gp
from geopursuit._simulation import add_noise, shipped_egm2008
from geopursuit._support.arrays import Coordinates
from problems import CONTRIVED, RADIUS

SEED = 1  # What to remove was decided on other draws than these, which are reported.
GROUND = gp.reuter_grid(60)
QUANTITIES = ("potential", "gravity_disturbance", "radial_gradient")


class Outcome(NamedTuple):
    error: float
    atoms: int
    seconds: float
    is_exact: bool  # It has as many atoms of each family as the truth.


def power_law(exponent: float, random: np.random.Generator) -> gp.Harmonics:
    """Kaula's rule has the exponent 2."""
    degrees = np.arange(121.0)[:, None]
    sizes = np.where(degrees < 2, 0, 1e-5 / np.maximum(degrees, 1) ** exponent)
    return gp.Harmonics(sizes * random.standard_normal((2, 121, 121)))


def random_sources(count: int, random: np.random.Generator, harmonics: float = 0.3) -> gp.Model:
    atoms: list[gp.Atom] = []
    for _ in range(count):
        longitude, latitude = (
            random.uniform(-180, 180),
            np.degrees(np.arcsin(random.uniform(-1, 1))),
        )
        degree = int(random.integers(2, 12))
        kind = gp.Kernel if random.random() < 0.7 else gp.Wavelet
        if random.random() < harmonics:
            atoms.append(gp.Harmonic(degree, int(random.integers(-degree, degree + 1))))
        else:
            atoms.append(kind(longitude, latitude, random.uniform(0.45, 0.9)))
    atoms = list(dict.fromkeys(atoms))
    return gp.Model(atoms, random.uniform(0.5, 2, len(atoms)) * random.choice([-1, 1], len(atoms)))


def dense_fields(random: np.random.Generator) -> list[gp.Harmonics]:
    return [
        shipped_egm2008().cut(12),
        *(power_law(exponent, random) for exponent in (1.6, 2, 2.5)),
        *(random_sources(count, random, 0).to_harmonics(120).cut(2) for count in (60, 300)),
    ]


def attempt(
    truth: gp.Model | gp.Harmonics,
    points: Coordinates,
    quantity: str,
    noise: float,
    random: np.random.Generator,
    **options: Any,
) -> Outcome:
    """Half of the problems have the paper's noise, which grows with the signal."""
    clean = truth.predict(points, quantity)
    amounts = (noise, 0.0) if random.random() < 0.5 else (0.0, noise * clean.std())
    data = gp.Observations(points, add_noise(clean, random, *amounts), quantity=quantity)
    start = time.process_time()
    model = gp.fit(data, threads=1, **options).model
    seconds = time.process_time() - start
    expected = truth.predict(GROUND)
    error = float(np.linalg.norm(model.predict(GROUND) - expected) / np.linalg.norm(expected))
    families = [
        sorted(atom.family for atom in getattr(each, "atoms", [])) for each in (truth, model)
    ]
    return Outcome(error, len(model), seconds, families[0] == families[1])


def run_suite(suite: str) -> Iterator[Outcome]:
    random = np.random.default_rng([SEED, *suite.encode()])

    def layout(index: int, count: int) -> tuple[Coordinates, str]:
        """A Reuter grid, of which every other problem lacks a random fifth."""
        height = random.uniform(400e3, 900e3)
        rings = gp.reuter_grid(round(np.sqrt(count / 1.27)), RADIUS + height)
        kept = random.random(rings[0].size) > 0.2 * (index % 2)
        return (rings[0][kept], rings[1][kept], rings[2][kept]), QUANTITIES[index % 3]

    if suite == "sparse":
        for index, count in enumerate([3, 4, 5, 6, 7, 8, 10, 12, 15, 22] * 4):
            truth, noise = random_sources(count, random), random.choice([0.01, 0.03, 0.08])
            options = {"method": "sliding", "max_iterations": 80}
            yield attempt(truth, *layout(index, 4000), noise, random, **options)
    elif suite == "contrived":
        # The paper's own field of few sources, for which three of the heuristics were made.
        points = gp.reuter_grid(100, RADIUS + 500e3)
        for _ in range(8):
            yield attempt(CONTRIVED, points, "potential", 0.05, random, method="sliding")
    elif suite == "dense":
        for index, field in enumerate(dense_fields(random)):
            yield attempt(field, *layout(index, 4000), 0.1, random, method="sliding")
    elif suite == "greedy":
        fields = [*dense_fields(random), *(random_sources(count, random) for count in (2, 5))]
        for index, (method, each) in enumerate(product(("lrfmp", "lrofmp"), fields)):
            options = {"method": method, "noise_level": 0.11, "max_iterations": 600}
            yield attempt(each, *layout(index, 5000), 0.1, random, **options)
    else:
        heights, noises = (100e3, 300e3, 500e3, 1000e3), (0.005, 0.05, 0.2)
        for field, height, noise in product(dense_fields(random), heights, noises):
            points = gp.reuter_grid(100, RADIUS + height)
            yield attempt(field, points, "potential", noise, random, method="tikhonov")
