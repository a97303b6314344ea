"""What is drawn is the data that were given."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import geopursuit as gp
from geopursuit import plot
from samples import SOURCES, earth, observe, scattered

DATA = observe(SOURCES, scattered(200), noise=0.1)


@pytest.fixture
def axes():
    return Figure().add_subplot()


def test_a_field_and_a_difference_are_meshes_at_the_nodes(axes):
    grid, other = SOURCES.grid(10), earth(5).grid(10)
    plot.difference(grid, other, axes=plot.field(grid, axes=axes))
    field, difference = axes.collections
    assert np.array_equal(field.get_array(), grid)
    assert np.array_equal(difference.get_array(), grid.values - other.values)
    assert field.get_coordinates()[[0, -1], [0, -1]].tolist() == [[-185, -95], [185, 95]]


def test_observations_and_residuals_are_markers_at_their_places(axes):
    plot.residuals(SOURCES, DATA, axes=plot.observations(DATA, axes=axes))
    observed, left = axes.collections
    assert np.array_equal(observed.get_array(), DATA.values)
    assert np.allclose(left.get_array(), DATA.values - SOURCES.predict(DATA.coordinates))
    assert np.allclose(left.get_offsets().T, DATA.coordinates[:2])


def test_atoms_are_at_their_centres_and_hollow_if_negative(axes):
    (markers,) = plot.atoms(SOURCES, axes=axes).collections
    assert markers.get_offsets().tolist() == [[30, 20], [-100, -45]]
    assert (markers.get_facecolors()[:, 3] > 0).tolist() == [True, False]


def test_convergence_and_a_spectrum_are_curves_of_their_values(axes):
    history = gp.fit(DATA, "lrfmp", regularization=1e-4, noise_level=0, max_iterations=5).history
    plot.spectrum({"Earth": earth(9)}, axes=plot.convergence(history, axes=axes))
    errors, _, spectrum = axes.lines
    assert errors.get_xydata().tolist() == [[step.iteration, step.data_error] for step in history]
    amplitudes = earth().radius * np.sqrt(np.sum(earth(9).cilm[:, 3:] ** 2, axis=(0, 2)))
    assert np.allclose(spectrum.get_xydata().T, [np.arange(3, 10), amplitudes])


@pytest.fixture
def globe():
    return Figure().add_subplot(projection="geopursuit")


@pytest.mark.parametrize("region", [(-180, 180, -90, 90), (0, 360, -90, 90), (-175, 175, -85, 85)])
def test_the_globe_keeps_areas_and_takes_degrees(globe, region):
    west = plot.field(SOURCES.grid(10, region=region), axes=globe).get_xlim()[0]
    globe.figure.draw_without_rendering()
    places = np.random.default_rng(0).uniform([west + 1, -85], [west + 359, 85], (50, 2))
    on_paper = globe.transData.transform
    steps = [on_paper(places + step) - on_paper(places - step) for step in 1e-4 * np.eye(2)]
    areas = np.linalg.det(np.stack(steps, axis=1)) / np.cos(np.radians(places[:, 1]))
    assert areas == pytest.approx(areas[0], rel=1e-6)
    assert np.allclose(globe.transData.inverted().transform(on_paper(places)), places, atol=1e-2)
    assert globe.bbox.width / globe.bbox.height == pytest.approx(2.05, abs=0.01)
    assert globe.plot([west + 10], [20], "o")[0].get_transform() == globe.transData


def test_a_second_map_is_not_projected_twice_and_clearing_ends_the_projection(globe):
    def share_of_width():
        return (globe.transData - globe.transAxes).transform([(180, 90)])[0, 0]

    plot.atoms(SOURCES, axes=globe)
    once = share_of_width()
    plot.observations(DATA, axes=globe)
    assert share_of_width() == once == pytest.approx(0.8, abs=0.01)
    globe.clear()
    globe.set(xlim=(-180, 180), ylim=(-90, 90))
    assert share_of_width() == pytest.approx(1)
