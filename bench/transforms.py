"""Our synthesis beside ducc0's, each from coefficients to values with its set-up."""

from collections.abc import Callable
from functools import partial

import ducc0
import numpy as np

import geopursuit as gp
from harness import THREADS, Rows, report, timed
from problems import GROUND, RADIUS, orbit


def best_of_three(work: Callable[[], object]) -> float:
    return min(timed(work)[1] for _ in range(3))


def rows() -> Rows:
    longitude, latitude, _ = orbit(500_000)
    places = np.radians(np.column_stack([90 - latitude, longitude]))
    for degree, on_grid in ((100, True), (2190, True), (100, False), (360, False)):
        field = gp.Harmonics(
            np.random.default_rng(0).standard_normal((2, degree + 1, degree + 1)), RADIUS
        )
        order, n = np.triu_indices(degree + 1)
        scale = np.where(order == 0, 1, (-1.0) ** order / np.sqrt(2)) * np.sqrt(4 * np.pi)
        shared = {
            "alm": (scale * (field.cilm[0, n, order] - 1j * field.cilm[1, n, order]))[None],
            "spin": 0,
            "lmax": degree,
            "nthreads": THREADS,
        }
        if on_grid:
            ours = partial(field.predict, tuple(part[:, :-1] for part in GROUND))
            theirs = partial(ducc0.sht.synthesis_2d, geometry="CC", ntheta=181, nphi=360, **shared)
        else:
            ours = partial(field.predict, (longitude, latitude, RADIUS))
            theirs = partial(ducc0.sht.synthesis_general, loc=places, epsilon=1e-12, **shared)
        difference = np.linalg.norm(ours() - theirs()[0]) / np.linalg.norm(ours())
        our_seconds, their_seconds = best_of_three(ours), best_of_three(theirs)
        yield (
            *("1 degree grid" if on_grid else "500000 scattered", degree),
            *(f"{1e3 * our_seconds:.1f} ms", f"{1e3 * their_seconds:.1f} ms"),
            *(f"{our_seconds / their_seconds:.1f}", f"{difference:.0e}"),
        )


if __name__ == "__main__":
    report("transforms", ["points", "degree", "ours", "ducc0", "ratio", "difference"], rows())
