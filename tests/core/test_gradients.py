import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from oracles import OBSERVED, ONE_OF_EACH, relative_error
from samples import earth, observe, scattered
from surveys import spherical


def differences(function, point, step):
    return np.array(
        [
            (function(point + offset) - function(point - offset)) / (2 * step)
            for offset in step * np.eye(len(point))
        ]
    )


def atom_at(kind, centre):
    return kind(*spherical(centre))


def state(quantity, taken, count=300):
    data = observe(earth(20), scattered(count), quantity)
    unit = np.std(
        gp.Model([gp.Harmonic(5, 0)], [1]).predict(data.coordinates, quantity, second=data.second)
    )
    return load_probes().State(data, 1e-3 * unit**2, taken)


@pytest.mark.parametrize("quantity", OBSERVED)
@pytest.mark.parametrize("kind", [gp.Kernel, gp.Wavelet])
@pytest.mark.parametrize("taken", [[], ONE_OF_EACH], ids=["rfmp", "rofmp"])
@pytest.mark.parametrize("centre", [(0.3, -0.5, 0.6), (0, 0, 0.85)])
def test_the_gradient_of_the_gain_matches_differences(quantity, kind, taken, centre):
    pursuit = state(quantity, taken)
    expected = differences(lambda x: pursuit.gain(atom_at(kind, x))[0], np.array(centre), 1e-6)
    assert relative_error(pursuit.gain(atom_at(kind, centre))[1:], expected) < 1e-6


def test_the_spline_keeps_lrofmp_off_earlier_atoms():
    pursuit = state("potential", [atom_at(gp.Kernel, (0, 0, 0.8))])
    assert not pursuit.gain(atom_at(gp.Kernel, (0.022, 0, 0.8))).any()
    assert pursuit.gain(atom_at(gp.Wavelet, (0.022, 0, 0.8)))[0] > 0
    slope = np.array([0.027, 0.003, 0.801])
    expected = differences(lambda x: pursuit.gain(atom_at(gp.Kernel, x))[0], slope, 1e-6)
    assert relative_error(pursuit.gain(atom_at(gp.Kernel, slope))[1:], expected) < 1e-5


@pytest.mark.parametrize(("order", "rank"), [(0, 0), (0, 3), (2, 1), (-3, 0), (5, 0)])
def test_the_gradient_of_a_slepian_matches_differences(order, rank):
    pose = np.array([0.4, 1.0, 2.0, -0.7])
    expected = differences(
        lambda x: load_probes().slepian_with_gradient(5, order, rank, x)[:, 0], pose, 1e-6
    )
    assert np.allclose(
        load_probes().slepian_with_gradient(5, order, rank, pose)[:, 1:], expected.T, atol=1e-8
    )


# With many atoms and rows, the sources go through their spectrum.
@pytest.mark.parametrize(
    ("quantity", "count", "more"), [*((name, 300, 0) for name in OBSERVED), ("potential", 9000, 60)]
)
def test_the_gradient_of_a_slide_matches_differences(quantity, count, more):
    others = [
        gp.Wavelet(east, north, 0.6) for east, north, _ in zip(*scattered(more, 5), strict=True)
    ]
    pursuit = state(quantity, ONE_OF_EACH + others, count)
    random = np.random.default_rng(0)
    size = 10 + 4 * more
    reach = 1e-3 * np.sqrt(pursuit.slide(np.zeros(size))[0])
    point, direction = reach * random.standard_normal((2, size))
    expected = differences(lambda t: pursuit.slide(point + t[0] * direction)[0], np.zeros(1), 1e-3)
    assert pursuit.slide(point)[1] @ direction == pytest.approx(expected[0], rel=1e-4)
