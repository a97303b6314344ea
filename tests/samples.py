"""Seeded inputs that several tests share, and ways to run a fit and read what it gave."""

import csv
import os
import re
import signal
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np

import geopursuit as gp
from geopursuit._simulation import shipped_egm2008
from oracles import RADIUS, relative_error

SOURCES = gp.Model(
    [gp.Harmonic(4, -2), gp.Kernel(30.0, 20.0, 0.8), gp.Kernel(-100.0, -45.0, 0.6)], [1, 2, -1.5]
)
GROUND = gp.reuter_grid(40)


def scattered(count, seed=0, low=300e3, high=600e3):
    random = np.random.default_rng(seed)
    latitude = np.degrees(np.arcsin(random.uniform(-1, 1, count)))
    return random.uniform(-180, 180, count), latitude, RADIUS + random.uniform(low, high, count)


def partner(points, quantity):
    """The second ends in orbit, for a quantity that has them."""
    if quantity != "potential_difference":
        return None
    return points[0] + 2, 0.98 * points[1], points[2] + 100


def observe(field, points, quantity="potential", noise=0.0, seed=0, with_sigma=False):
    """The noise is a share of the root mean square."""
    second = partner(points, quantity)
    values = field.predict(points, quantity, second=second)
    sigma = noise * np.sqrt(np.mean(values**2))
    values = values + sigma * np.random.default_rng(seed).standard_normal(values.shape)
    return gp.Observations(points, values, sigma if with_sigma else None, quantity, second=second)


@cache
def earth(max_degree=180):
    return shipped_egm2008().cut(max_degree=max_degree)


@cache
def dense_data(gamma=30, noise=0.05):
    return observe(earth(), gp.reuter_grid(gamma, RADIUS + 900e3), noise=noise)


def surface_error(model, truth, points=GROUND):
    return relative_error(model.predict(points), truth.predict(points))


def images_of(atoms, points):
    """A column for each atom, with its potential at the points."""
    return np.array([gp.Model([atom], [1]).predict(points) for atom in atoms]).T


def memory_needed(data, **options):
    """In bytes, as the refusal of this fit states it."""
    try:
        gp.fit(data, memory_limit=1, **options)
    except MemoryError as refusal:
        return 1e6 * int(re.search(r"about (\d+) MB", str(refusal))[1])
    raise AssertionError("the fit was not refused")


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def die_once(marker, step):
    """A callback that kills the first worker to get half way."""
    if step.iteration == 5 and not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)


def start_python(*arguments, **keywords):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, *map(str, arguments)], **pipes, **keywords)


def run_python(*arguments, **keywords):
    with start_python(*arguments, **keywords) as process:
        try:
            output, errors = process.communicate(timeout=300)
        finally:
            process.kill()
    assert process.returncode == 0, errors
    return output


def track(seconds):
    angle = 2 * np.pi * seconds / 6700
    along = np.degrees(np.arctan2(0.02 * np.sin(angle), np.cos(angle)))
    return (
        along - 360 * seconds / 86164,
        np.degrees(np.arcsin(np.sin(angle))),
        RADIUS + 1200e3 + 0 * angle,
    )


def autoregressive(count, *weights):
    samples = np.random.default_rng(0).standard_normal(count)
    for row in range(len(weights), count):
        samples[row] += sum(weight * samples[row - lag] for lag, weight in enumerate(weights, 1))
    return samples
