import sys

import pytest

import geopursuit as gp
from building import ROOT, build, run
from geopursuit._files.tables.output import write_points
from oracles import relative_error
from samples import GROUND, dense_data


def test_the_example_gets_the_model_that_python_gets(installed_library, tmp_path):
    build(
        ROOT / "cpp/examples",
        tmp_path,
        f"-DCMAKE_PREFIX_PATH={installed_library}",
        "-DCMAKE_CXX_FLAGS=-O2 -march=native",
    )
    data = dense_data(20)
    write_points(tmp_path / "points.csv", data.coordinates, None, {"value": data.values})
    printed = run(tmp_path / "fit_and_predict", tmp_path / "points.csv", tmp_path / "model.json")
    model, expected = gp.load_model(tmp_path / "model.json"), gp.fit(data).model
    assert len(model) == len(expected) > 20
    assert relative_error(model.predict(GROUND), expected.predict(GROUND)) < 1e-9
    assert (
        f"{expected.predict((86.9, 28.0, expected.reference_radius), 'geoid_height'):.3f}"
        in printed
    )


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF symbols")
def test_the_library_shows_a_host_neither_eigen_nor_nlopt(installed_library):
    symbols = run("nm", "-DC", "--defined-only", next(installed_library.rglob("libgeopursuit.so")))
    assert "geopursuit::fit(" in symbols
    assert not [line for line in symbols.splitlines() if "Eigen" in line or "nlopt" in line]
