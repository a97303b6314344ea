import ducc0
import numpy as np
import pytest

import geopursuit as gp
from building import load_probes
from oracles import RADIUS, cartesian, degrees_up_to, harmonics_at, relative_error
from samples import scattered

TOLERANCES = {"ring": 1e-12, "exact": 1e-12, "fast": 2e-6}


def layouts():
    longitude, latitude, radius = scattered(150)
    longitude[:4], latitude[:4] = [0, 77, 180, -180], [90, -90, 0, 10]
    rings = gp.reuter_grid(12)
    return {
        "scattered": (longitude, latitude, RADIUS / radius),
        "regional": (170 + longitude / 9, 60 + latitude / 9, RADIUS / radius),
        "rings": (rings[0], rings[1], np.full(rings[0].size, 0.9)),
        "across the seam": (longitude / 20 - 9, latitude / 3, np.full(150, 0.9)),
        "on the axes": (np.arange(-4, 12) * 45.0, np.tile([0.0, 45, -90, 90], 4), np.ones(16)),
        "down to the centre": (longitude, latitude, np.linspace(0, 1, 150)),
        "one point": (np.array([12.0]), np.array([-3.0]), np.array([1.0])),
    }


@pytest.mark.parametrize("kind", TOLERANCES)
@pytest.mark.parametrize("layout", layouts())
@pytest.mark.parametrize("degree", [0, 1, 23])
def test_both_directions_match_the_dense_matrix(kind, layout, degree):
    compare_with_dense_matrix(kind, *layouts()[layout], degree)


def compare_with_dense_matrix(kind, longitude, latitude, norm, degree):
    matrix = harmonics_at(longitude, latitude, degree) * norm[:, None] ** degrees_up_to(degree)
    random = np.random.default_rng(degree)
    spectrum, values = (random.standard_normal(size) for size in matrix.shape[::-1])
    forward, adjoint = load_probes().transform(
        kind, cartesian(longitude, latitude, norm), spectrum, values
    )
    assert relative_error(forward, matrix @ spectrum) < TOLERANCES[kind]
    assert relative_error(adjoint, matrix.T @ values) < TOLERANCES[kind]
    assert forward @ values == pytest.approx(adjoint @ spectrum, rel=1e-11)


def ring_layouts():
    random = np.random.default_rng(5)
    mirrored = np.linspace(-90, 90, 19)

    def grid(longitude, latitude=mirrored, norm=1.0):
        return tuple(
            part.ravel() for part in np.broadcast_arrays(longitude, latitude[:, None], norm)
        )

    circle = np.arange(96) * 3.75
    shuffled = random.permutation(19 * 96)
    reuter = gp.reuter_grid(40)
    lone = random.uniform(0, 90, 11)
    return {
        "repeated meridian": grid(np.linspace(0, 360, 121)),
        "odd and turned": grid(np.arange(75) * 4.8 + random.uniform(-180, 0, (19, 1))),
        "prime": grid(np.arange(127) * 360 / 127, mirrored[::3]),
        "shorter than the degree": grid(np.arange(20) * 18.0),
        "westward": grid(-circle, mirrored[:13]),
        "shuffled": tuple(part[shuffled] for part in grid(circle)),
        "arc": grid(circle[10:70]),
        "nearly even": grid(circle + 1e-9 * (np.arange(96) == 50)),
        "some rings uneven": grid(circle + (np.arange(19) % 3 == 0)[:, None] * random.random(96)),
        "nearly mirrored": grid(circle, mirrored[1:-1] + 1e-9),
        "two shells": grid(np.tile(circle, 2), norm=np.repeat([1.0, 0.5], 96)),
        "reuter": (reuter[0], reuter[1], np.full(reuter[0].size, 0.99)),
        "mirrored points": (random.uniform(0, 360, 22), np.r_[lone, -lone], np.ones(22)),
    }


@pytest.mark.parametrize("layout", ring_layouts())
@pytest.mark.parametrize("degree", [4, 47])
def test_rings_of_any_spacing_match_the_dense_matrix(layout, degree):
    compare_with_dense_matrix("ring", *ring_layouts()[layout], degree)


@pytest.mark.parametrize(("degree", "around"), [(300, 1800), (2190, 45), (2700, 64)])
def test_both_directions_on_a_grid_match_ducc0(degree, around):
    rings = 19
    latitude = np.linspace(90, -90, rings).repeat(around)
    longitude = np.tile(np.arange(around) * 360 / around, rings)
    random = np.random.default_rng(degree)
    spectrum, values = (random.standard_normal(size) for size in ((degree + 1) ** 2, latitude.size))
    forward, adjoint = load_probes().transform(
        "ring", cartesian(longitude, latitude, np.ones(latitude.size)), spectrum, values
    )
    order, n = np.triu_indices(degree + 1)
    scale = np.where(order == 0, 1, (-1.0) ** order / np.sqrt(2))

    def complex_form(real):
        return scale * (real[n * (n + 1) + order] - 1j * (order > 0) * real[n * (n + 1) - order])

    shared = {"spin": 0, "lmax": degree, "geometry": "CC"}
    expected = ducc0.sht.synthesis_2d(
        alm=complex_form(spectrum)[None], ntheta=rings, nphi=around, **shared
    )
    assert relative_error(forward, expected.ravel()) < 1e-10
    expected = ducc0.sht.adjoint_synthesis_2d(map=values.reshape(1, rings, around), **shared)
    assert np.linalg.norm(complex_form(adjoint) - expected) < 1e-10 * np.linalg.norm(expected)


@pytest.mark.parametrize("kind", ["fast", "exact"])
@pytest.mark.parametrize(("degree", "count"), [(7, 70001), (64, 3000), (255, 1001)])
def test_gridded_transform_matches_the_rings(kind, degree, count):
    longitude, latitude, radius = scattered(count)
    points = cartesian(longitude, latitude, RADIUS / radius)
    random = np.random.default_rng(degree)
    given = random.standard_normal((degree + 1) ** 2), random.standard_normal(count)
    results = (load_probes().transform(each, points, *given) for each in (kind, "ring"))
    for ours, expected in zip(*results, strict=True):
        assert relative_error(ours, expected) < TOLERANCES[kind]


@pytest.mark.parametrize("degree", [0, 1, 6, 50, 255])
def test_gauss_grid_recovers_a_spectrum(degree):
    spectrum = np.random.default_rng(degree).standard_normal((degree + 1) ** 2)
    assert relative_error(load_probes().through_gauss_grid(spectrum), spectrum) < 1e-12


@pytest.mark.parametrize(("degree", "count"), [(2190, 40), (60, 30000)])
def test_synthesis_matches_ducc0(degree, count):
    cilm = np.tril(np.random.default_rng(1).standard_normal((2, degree + 1, degree + 1)))
    cilm[1, :, 0] = 0
    longitude, latitude, _ = scattered(count)
    latitude[:5] = [90, 89.9, 68, -75, 0]
    order, n = np.triu_indices(degree + 1)
    scale = np.where(order == 0, 1, (-1.0) ** order / np.sqrt(2)) * np.sqrt(4 * np.pi)
    expected = ducc0.sht.synthesis_general(
        alm=(scale * (cilm[0, n, order] - 1j * cilm[1, n, order]))[None],
        spin=0,
        lmax=degree,
        loc=np.radians(np.column_stack([90 - latitude, longitude % 360])),
        epsilon=1e-12,
    )[0]
    values = gp.Harmonics(cilm, 1, 1).predict((longitude, latitude, 1))
    assert relative_error(values, expected) < 1e-9


def grids():
    latitude = np.linspace(90, -90, 31)[:, None]
    circle = np.arange(-180, 181, 3.0)
    return {
        "global": (circle, latitude, RADIUS),
        "on an ellipsoid": (circle, latitude, RADIUS - 21e3 * np.sin(np.radians(latitude)) ** 2),
        "regional": (circle[30:], latitude[3:9], RADIUS + 1e5),
        "one row": (circle, 12.0, RADIUS),
        "uneven": (circle**3 / 180**2, latitude, RADIUS),
        "sheared": (circle + latitude, latitude, RADIUS),
        "with one hill": (circle, latitude, RADIUS + 1e3 * (circle == 9) * (latitude == 30)),
        "many turns away": (circle + 360 * 2.0**40, latitude, RADIUS),
    }


@pytest.mark.parametrize("grid", grids())
@pytest.mark.parametrize("quantity", ["potential", "radial_gradient", "geoid_height"])
def test_a_grid_has_the_values_of_its_points(grid, quantity):
    field = gp.Harmonics(np.random.default_rng(2).standard_normal((2, 71, 71)))
    values = field.predict(grids()[grid], quantity).ravel()
    some = np.random.default_rng(3).permutation(values.size)[:99]
    longitude, latitude, radius = (
        part.ravel()[some] for part in np.broadcast_arrays(*grids()[grid])
    )
    expected = field.predict((longitude % 360, latitude, radius), quantity)
    assert relative_error(values[some], expected) < 1e-12


@pytest.mark.parametrize("quantity", ["potential", "radial_gradient", "potential_difference"])
@pytest.mark.parametrize("height", [0, 4e5])
def test_many_kernels_match_their_direct_sum(quantity, height):
    random = np.random.default_rng(4)
    scales = np.r_[0, random.uniform(0, 0.85, 2900), random.uniform(0.85, 0.999, 99)]
    kernels = map(gp.Kernel, *scattered(3000)[:2], scales)
    model = gp.Model([*kernels, gp.Harmonic(3, -2)], random.standard_normal(3001))
    longitude, latitude, _ = scattered(40000)
    radius = RADIUS + height * random.uniform(1, 1.1, 40000)

    def predict(rows):
        first = longitude[rows] + 7, latitude[rows], radius[rows]
        second = (first[0] + 2, *first[1:]) if quantity == "potential_difference" else None
        return model.predict(first, quantity, second=second)

    # Few rows are summed pair by pair.
    assert relative_error(predict(slice(None))[:500], predict(slice(500))) < 1e-11


@pytest.mark.parametrize("kind", TOLERANCES)
def test_results_do_not_depend_on_the_threads(kind):
    longitude, latitude, radius = gp.reuter_grid(70) if kind == "ring" else scattered(70000)
    points = cartesian(longitude, latitude, RADIUS / radius)
    random = np.random.default_rng(6)
    given = points, random.standard_normal(41**2), random.standard_normal(radius.size)
    alone, together = (load_probes().transform(kind, *given, threads) for threads in (1, 3))
    assert all(map(np.array_equal, alone, together))


def test_egm2008_to_degree_2190_matches_the_truth(data_folder):
    stored = np.load(data_folder / "egm2008/EGM2008_3_to_2190.npz")
    truth = np.load(data_folder / "problems/truth.npz")
    field = gp.Harmonics(stored["cilm"], stored["gm"], stored["radius"])
    values = field.predict((truth["longitude"], truth["latitude"][:, None], RADIUS))
    assert relative_error(values, truth["egm2008"]) < 1e-6


@pytest.mark.parametrize("size", [1, 127, 300])
def test_inverse_root(size):
    columns = np.random.default_rng(size).standard_normal((2 * size, size)) * np.logspace(
        -5, 5, size
    )
    root = load_probes().inverse_root(np.tril(columns.T @ columns))
    assert np.allclose((columns @ root.T).T @ (columns @ root.T), np.eye(size), atol=1e-8)
    assert not np.triu(root, 1).any()


@pytest.mark.parametrize(("gamma", "count"), [(1, 2), (2, 6), (10, 124), (60, 4552), (100, 12684)])
def test_reuter_counts(gamma, count):
    assert gp.reuter_grid(gamma)[0].size == count


def test_reuter_grid_is_that_of_the_problems(data_folder):
    rows = np.loadtxt(data_folder / "problems/egm2008_500km.csv", delimiter=",", skiprows=1)
    assert np.allclose(
        np.transpose(gp.reuter_grid(100, RADIUS + 500e3)), rows[:, :3], rtol=0, atol=1e-8
    )


def test_equiangular_grid():
    longitude, latitude, _ = gp.equiangular_grid(1.0)
    assert np.array_equal(longitude[0], np.arange(361))
    assert np.array_equal(latitude[:, 0], np.arange(90, -91, -1))
    with pytest.raises(ValueError, match="must divide 180"):
        gp.equiangular_grid(7)
