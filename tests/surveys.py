"""Simulated surveys over point masses, whose fields need nothing from the package."""

from dataclasses import dataclass, replace

import boule
import numpy as np
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

import geopursuit as gp
import oracles
from oracles import RADIUS

GRAVITY = "gravity_disturbance"


def cartesian(coordinates):
    """With x, y and z on the last axis. `oracles.cartesian` has them on the first."""
    return np.stack(oracles.cartesian(*np.broadcast_arrays(*coordinates)), axis=-1)


def spherical(positions):
    """The inverse of `cartesian`, for one position or a row for each."""
    x, y, z = np.transpose(positions)
    longitude, latitude = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    return longitude, latitude, np.linalg.norm(positions, axis=-1)


@dataclass
class Landscape:
    """A square region with hills, over masses at all depths from `shallowest` of its width."""

    longitude: float = 20.0
    latitude: float = -30.0
    width: float = 200e3
    elevation: float = 1000.0
    relief: float = 0.003
    shallowest: float = 0.04
    seed: int = 0
    count: int = 400

    def __post_init__(self):
        self.random = np.random.default_rng(self.seed)
        draws = self.random.uniform((4 * self.shallowest) ** 2, 1, self.count)
        self.depths = self.shallowest / np.sqrt(draws) * self.width
        places = self.random.uniform(-0.55, 0.55, (2, self.count))
        self.masses = cartesian(self.at(*places, -self.depths))
        self.strengths = 1e-4 * self.depths**2 * self.random.normal(size=self.count)

    def at(self, east, north, height=0.0):
        """From shares of the width, and metres above the hills."""
        turn = Rotation.from_euler("yz", [-self.latitude, self.longitude], degrees=True)
        x, y, z = turn.apply(np.c_[np.full_like(east, RADIUS / self.width), east, north]).T
        latitude = np.degrees(np.arctan2(z, np.hypot(x, y)))
        hills = self.relief * self.width * np.sin(11 * east) * np.cos(7 * north)
        radius = boule.WGS84.geocentric_radius(latitude, coordinate_system="spherical")
        return np.degrees(np.arctan2(y, x)), latitude, radius + self.elevation + hills + height

    def scatter(self, count, height=0.0, reach=0.5):
        return self.at(*self.random.uniform(-reach, reach, (2, count)), height)

    def responses(self, points, quantity):
        """A column for each mass, at a strength of 1."""
        position = cartesian(points)
        radius = np.linalg.norm(position, axis=-1, keepdims=True)
        inverse = 1 / cdist(position, self.masses)
        upward = (radius - position / radius @ self.masses.T) * inverse
        return {
            "potential": lambda: inverse,
            "gravity_disturbance": lambda: 1e5 * upward * inverse**2,
            "gravity_anomaly": lambda: 1e5 * upward * inverse**2 - 2e5 * inverse / radius,
            "radial_gradient": lambda: 1e9 * (3 * upward**2 - 1) * inverse**3,
        }[quantity]()

    def truth(self, points, quantity=GRAVITY):
        return self.responses(points, quantity) @ self.strengths

    def observe(self, points, noise, quantity=GRAVITY, **more):
        values = self.truth(points, quantity) + noise * self.random.normal(size=len(points[0]))
        return gp.Observations(points, values, quantity=quantity, **more)

    def errors(self, model, points, quantity=GRAVITY):
        return model.predict(points, quantity) - self.truth(points, quantity)


class InformedEstimate:
    """The yardstick: the best linear estimate, which knows the noise and how masses are drawn."""

    def __init__(self, land, data, noise):
        self.crowd = replace(land, count=2000, seed=land.seed + 1)
        variances = (1e-4 * self.crowd.depths**2) ** 2 * land.count / self.crowd.count
        images = self.crowd.responses(data.coordinates, data.quantity)
        system = (images * variances) @ images.T + noise**2 * np.eye(len(data))
        self.crowd.strengths = variances * (np.linalg.solve(system, data.values) @ images)

    def predict(self, points, quantity):
        return self.crowd.truth(points, quantity)


def beside(points, quantity):
    """The second ends, for a quantity that has them."""
    if quantity != "potential_difference":
        return None
    return points[0] + 0.1, points[1], points[2] + 100


def rms(values):
    return np.sqrt(np.mean(np.square(values)))
