"""No limit is hit in silence."""

import numpy as np
import pytest

import geopursuit as gp
from oracles import RADIUS
from samples import dense_data, memory_needed, observe

POINTS = (*np.random.default_rng(0).uniform(0, 3, (2, 300)), RADIUS)
FINE = observe(gp.Model([gp.Harmonic(300, 280), gp.Harmonic(400, 0)], [1, 1]), POINTS)


def test_tikhonov_says_that_it_is_cut_off():
    with pytest.warns(UserWarning, match="cut at degree 256.*max_degree"):
        result = gp.fit(FINE, "tikhonov", regularization=1e-8)
    assert result.stop_reason == "max_degree"


def test_the_stop_does_not_go_by_a_minimiser_that_is_cut_off():
    sources = gp.Model([gp.Kernel(1, 1, 0.997), gp.Kernel(2, 2.2, 0.997)], [1, -1])
    data = observe(sources, POINTS, "gravity_anomaly", noise=0.01)
    offered = [gp.Kernel(x / 2, y / 2, 0.996) for x in range(7) for y in range(7)]
    with pytest.warns(UserWarning, match="minimiser of J is cut off"):
        result = gp.fit(data, "rfmp", dictionary=offered, regularization=1e-6, max_iterations=30)
    assert result.stop_reason == "max_iterations"
    assert result.estimated_noise_level is None


def test_sliding_stops_in_good_order_where_the_memory_ends():
    data, options = dense_data(40, 0.005), {"method": "sliding", "regularization": 1e-7}
    needed = memory_needed(data, **options)
    with pytest.warns(UserWarning, match=r"stopped at \d+ atoms.*memory"):
        result = gp.fit(data, memory_limit=needed, **options)
    assert result.stop_reason == "memory_limit"
    assert 0 < 24 * len(result.model) ** 2 < 1.1e6


@pytest.mark.parametrize(
    ("radius", "cause"),
    [
        (6360e3, "towards the poles.*reference_radius"),
        (500e3, "height given as a radius"),
        (3700e3, "another body"),
    ],
)
def test_a_point_below_the_sphere_gets_its_likely_cause(radius, cause):
    with pytest.raises(ValueError, match=cause):
        gp.fit(gp.Observations((0, 80, radius), 1), "tikhonov")
