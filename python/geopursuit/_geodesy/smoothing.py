"""The weights of each degree under the smoothing filters."""

import numpy as np

from .._support.arrays import Array


def cubic_weights(order: int, max_degree: int) -> Array:
    if not 0 <= order <= 30:
        raise ValueError(f"cubic is {order}, but must be an order from 0 to 30")
    share = np.minimum(np.arange(max_degree + 1) / 2**order, 1)
    return np.asarray((1 - share) ** 2 * (1 + 2 * share))


def gaussian_weights(distance: float, radius: float, max_degree: int) -> Array:
    """Jekeli's recurrence loses all digits going up, so its ratios are taken going down."""
    if not 1e-4 * radius <= distance <= np.pi * radius:
        rule = f"a distance from {1e-4 * radius:.0f} to {np.pi * radius:.0f} metres"
        raise ValueError(f"gaussian is {distance}, but must be {rule}")
    sharpness = np.log(2) / (2 * np.sin(distance / radius / 2) ** 2)
    ratios = np.ones(max_degree + 1)
    ratio = 0.0
    for degree in range(max_degree + 20 + int(7 * np.sqrt(sharpness)), 0, -1):
        ratio = 1 / ((2 * degree + 1) / sharpness + ratio)
        if degree <= max_degree:
            ratios[degree] = ratio
    return np.cumprod(ratios, dtype=np.float64)
