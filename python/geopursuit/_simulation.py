"""Simulated observations, and the cut of EGM2008 that the package ships for them."""

from importlib import resources

import numpy as np

from ._arrays import Array
from ._harmonics import Harmonics


def shipped_egm2008() -> Harmonics:
    """Degrees 3 to 180 of EGM2008 (NGA; Pavlis et al. 2012), in single precision."""
    path = resources.files(__package__).joinpath("data", "egm2008_3_to_180.npz")
    with path.open("rb") as file, np.load(file) as stored:
        gm, radius = float(stored["gm"]), float(stored["radius"])
        return Harmonics(stored["cilm"], gm, radius, tide_system="tide_free", name="EGM2008")


def add_noise(
    values: Array, random: np.random.Generator, relative: float = 0.0, sigma: float = 0.0
) -> Array:
    """Gaussian noise: a share of each value, as in the paper, and one of a fixed size."""
    noisy = values * (1 + relative * random.standard_normal(values.shape))
    return noisy + sigma * random.standard_normal(values.shape)
