import pickle
from dataclasses import replace

import boule
import numpy as np
import pytest

import geopursuit as gp
from oracles import ONE_OF_EACH, RADIUS, level_field, relative_error
from samples import GROUND, SOURCES, earth, observe, scattered

POINTS = ([0.0, 10.0, 20.0], [0.0, 5.0, -5.0], RADIUS + 5e5)
DATA = gp.Observations(POINTS, [1, 2, 3])
METHODS = {
    "rfmp": {"dictionary": ONE_OF_EACH},
    "rofmp": {"dictionary": ONE_OF_EACH},
    "lrfmp": {},
    "lrofmp": {},
    "sliding": {},
    "tikhonov": {},
}


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"values": [1, np.nan, np.nan]}, "values is nan in row 1, but must be finite"),
        ({"values": [1, 2, np.inf]}, "values is inf in row 2"),
        ({"values": np.ma.masked_equal([1, 2, 3], 2)}, "values is nan in row 1"),
        ({"values": [1, 2]}, "equal lengths"),
        ({"values": 1}, "equal lengths"),
        ({"values": ["a", "b", "c"]}, "values must hold real numbers"),
        ({"values": [1j, 2, 3]}, "complex"),
        ({"coordinates": ([], [], []), "values": []}, "no data"),
        ({"coordinates": POINTS[:2]}, "tuple of three"),
        ({"coordinates": (0, [0, 90.5, 0], RADIUS)}, "latitude is 90.5 in row 1.*-90 to 90"),
        ({"coordinates": ([0, 0, np.nan], 0, RADIUS)}, "longitude is nan in row 2"),
        ({"coordinates": (0, 0, 0)}, "radius is 0 in row 0.*not a height"),
        ({"sigma": [1, 0, 1]}, "sigma is 0 in row 1.*positive"),
        ({"sigma": -1}, "sigma is -1 in row 0"),
        ({"quantity": "gravity"}, "quantity is 'gravity'.*'gravity_anomaly'"),
        ({"quantity": "water_height"}, "only be predicted"),
        ({"quantity": "potential_difference"}, "second is missing"),
        ({"second": POINTS}, "only a potential_difference"),
    ],
)
def test_bad_observations(changes, complaint):
    with pytest.raises(ValueError, match=complaint):
        gp.Observations(**({"coordinates": POINTS, "values": [1, 2, 3]} | changes))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (
            {"data": gp.Observations((0, 0, [RADIUS, 5e5]), [1, 2])},
            "radius is 500000 in row 1.*height given as a radius",
        ),
        ({"data": []}, "data is empty"),
        (
            {
                "data": [DATA, gp.Observations(POINTS, [1, 2, 3], quantity="gravity_anomaly")],
                "method": "sliding",
            },
            "mix units.*sigma",
        ),
        (
            {"data": [DATA, gp.Observations(POINTS, [1, 2, 3], 0.1)], "method": "sliding"},
            "set 0 has no sigma",
        ),
        ({"data": gp.Observations(POINTS, [1e200, 0, 0])}, "double precision"),
        ({"regularization": -1}, "regularization is -1"),
        ({"regularization": np.nan}, "regularization is nan"),
        ({"regularization": "gcv"}, "'auto'"),
        ({"method": "omp"}, "method is 'omp'.*'sliding'"),
        ({"search": "grid"}, "search is 'grid'"),
        ({"families": ["kernal"]}, "families is 'kernal'"),
        ({"families": []}, "families is empty"),
        ({"method": "rfmp"}, "dictionary is missing"),
        ({"method": "rfmp", "dictionary": []}, "dictionary is empty"),
        ({"method": "tikhonov", "dictionary": ONE_OF_EACH}, "uses none"),
        ({"iterative": True}, "iterative is for"),
        ({"noise_level": 5}, "fraction.*noise_level is 5"),
        ({"max_iterations": -1}, "max_iterations is -1"),
        ({"max_iterations": 1.5}, "max_iterations is 1.5"),
        ({"restart": 0}, "restart is 0"),
        ({"max_degree": 10**4}, "max_degree is 10000"),
        ({"threads": -1}, "threads is -1"),
        ({"initial": SOURCES, "reference_radius": 6e6}, "initial model's"),
        ({"initial": SOURCES, "reference": earth(5)}, "reference differs"),
    ],
)
def test_bad_fits(options, complaint):
    with pytest.raises(ValueError, match=complaint):
        gp.fit(**({"data": DATA} | options))


@pytest.mark.parametrize(
    "options", [{"data": POINTS}, {"dictionary": [3]}, {"initial": "model.json"}, {"callback": 1}]
)
def test_wrong_types(options):
    with pytest.raises(TypeError, match="must"):
        gp.fit(**({"data": DATA} | options))


@pytest.mark.filterwarnings("ignore:the automatic regularization")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("regularization", ["auto", 0, 1e-6])
@pytest.mark.parametrize(
    ("points", "values"),
    [
        (POINTS, [0, 0, 0]),
        ((10, 20, RADIUS), 5),
        ((10, 20, RADIUS + 1e5), [1, 1, 2]),
        (([0, 50, 180, -180], [90, -90, 0, 0], RADIUS - 0.1), [1, -2, 3, 3]),
        (([-170, -60, 10, 75, 140], 0, RADIUS), [1, -2, 3, 0, 2]),
        ((np.arange(24)[::2], np.arange(12, dtype=np.int8), 7000000), np.arange(36)[::-3]),
    ],
    ids=["zeros", "one point", "duplicates", "poles and date line", "equator", "strided integers"],
)
def test_awkward_data(method, regularization, points, values):
    data = gp.Observations(points, values)
    result = gp.fit(
        data, method, regularization=regularization, max_iterations=12, **METHODS[method]
    )
    residual = data.values - result.model.predict(data.coordinates)
    assert np.linalg.norm(residual) == pytest.approx(
        result.data_error * np.linalg.norm(data.values), abs=1e-5
    )
    # An atom that vanishes at the points must not be blown up to fit them with its rounding.
    assert np.abs(result.model.coefficients).max(initial=0) < 1e10
    assert result.data_error <= 1
    assert data.values.any() or len(result.model) == 0


def test_remove_and_restore(tmp_path):
    # Whole data hold the normal field above the reference's degree too, and the atoms take it up.
    normal = replace(level_field(boule.WGS84), tide_system="zero_tide")
    reference = normal.cut(max_degree=2)
    whole = SOURCES.to_harmonics(100) + normal
    points = scattered(800)
    noise = 1e-3 * np.random.default_rng(0).standard_normal(800)
    data = gp.Observations(points, whole.predict(points) + noise)
    with pytest.warns(UserWarning, match="central term"):
        gp.fit(data, regularization=1, max_iterations=1)
    gp.fit(data, reference=reference).model.save(tmp_path / "model.json")
    model = gp.load_model(tmp_path / "model.json")
    assert relative_error(model.predict(GROUND), (whole - reference).predict(GROUND)) < 0.01
    for quantity, tolerance in (("potential", 0.05), ("geoid_height", 0.005)):
        assert np.allclose(
            model.predict(GROUND, quantity, restore=True),
            whole.predict(GROUND, quantity),
            0,
            tolerance,
        )
    restored = model.to_harmonics(100, restore=True)
    assert np.allclose(restored.predict(GROUND), whole.predict(GROUND), 0, 0.05)
    assert restored.tide_system == "zero_tide"


def test_everything_pickles():
    data = observe(SOURCES, scattered(200), "potential_difference", 0.01, with_sigma=True)
    options = {
        "dictionary": gp.Dictionary(ONE_OF_EACH),
        "reference": earth(3),
        "method": "rofmp",
        "regularization": 1,
    }
    result = gp.fit(data, **options)
    copied_data, copied_options, copied_result = pickle.loads(pickle.dumps((data, options, result)))
    assert gp.fit(copied_data, **copied_options) == copied_result == result


def test_a_models_atoms_stay_in_the_core_until_they_are_asked_for(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(gp.Harmonic, "__init__", pytest.fail)
        model = gp.fit(DATA, "tikhonov", regularization=1, max_degree=3).model
        model.save(tmp_path / "model.json")
        copy = pickle.loads(pickle.dumps(gp.load_model(tmp_path / "model.json")))
        assert (copy, len(copy), copy.max_degree) == (model, 16, 3)
        assert repr(copy) == "<Model: 16 harmonics>"
        assert np.allclose(copy.predict(POINTS), model.to_harmonics(3).predict(POINTS))
    assert copy.atoms[-1] == gp.Harmonic(3, 3)
    assert copy.atoms is copy.atoms
