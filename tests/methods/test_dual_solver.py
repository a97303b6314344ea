"""Precise data that the normal equations cannot solve in time."""

import numpy as np
import pytest

import geopursuit as gp
from samples import earth, scattered


def grid(longitudes, step):
    longitude, latitude = np.meshgrid(longitudes, np.arange(-90, 90.1, step))
    radius = 7.2e6 - 21385 * np.sin(np.radians(latitude)) ** 2
    return np.array([longitude.ravel(), latitude.ravel(), radius.ravel()])


@pytest.mark.parametrize(
    "longitudes",
    [np.arange(0, 360, 8.0), np.arange(-180, 181, 7.5)],
    ids=["an odd count", "the first again"],
)
def test_a_precise_grid_is_solved_in_any_order(longitudes):
    points = grid(longitudes, 7.5)
    values = earth().predict(points, "radial_gradient").round(6)
    order = np.random.default_rng(0).permutation(values.size)
    result = gp.fit(
        gp.Observations(points[:, order], values[order], quantity="radial_gradient"), "collocation"
    )
    assert result.stop_reason == "converged"
    between = gp.reuter_grid(25, radius=7e6)
    errors = result.model.predict(between) - earth().predict(between)
    assert 0.5 < np.std(errors / result.model.standard_deviation(between)) < 1.5


def test_a_grid_and_the_same_rows_off_the_grid_give_one_estimate():
    """A micrometre in height hides the grid, so another preconditioner serves."""
    points = grid(np.arange(0, 360, 15.0), 10)
    random = np.random.default_rng(0)
    values = random.normal(earth().predict(points), 0.01)
    moved = points + np.outer([0, 0, 1e-6], random.random(values.size))
    first, second = (
        gp.fit(gp.Observations(each, values), "collocation").model for each in (points, moved)
    )
    between = gp.reuter_grid(25, radius=7e6)
    apart = first.predict(between) - second.predict(between)
    assert np.std(apart) < 0.2 * first.standard_deviation(between).mean()


def test_a_grid_whose_noise_changes_along_the_parallels_is_solved():
    points = grid(np.arange(0, 360, 7.5), 7.5)
    sigma = np.where(points[0] < 180, 3e-4, 3.0)
    values = np.random.default_rng(0).normal(earth().predict(points), sigma)
    assert gp.fit(gp.Observations(points, values, sigma), "collocation").stop_reason == "converged"


def test_a_factor_still_serves_once_the_rows_weights_have_changed(progress_shares):
    """Each update learns other noise for each patch. The progress tells of each last iteration."""
    longitude, latitude, radius = scattered(600, low=900e3, high=900e3)
    points = longitude / 12, latitude / 5, radius
    values = np.random.default_rng(0).normal(earth().predict(points), 1e-3 * 2 ** (latitude / 30))
    result = gp.fit(gp.Observations(points, values), "collocation", progress=True)
    assert len(progress_shares) - len(result.history) < 15
