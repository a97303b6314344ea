"""Builds the C++ library from this tree, which takes a minute or two."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import geopursuit as gp
from geopursuit._files.tables import write_points
from oracles import relative_error
from samples import GROUND, dense_data

ROOT = Path(__file__).parents[1]


def run(*command):
    # CMake and Ninja come with the test environment, which need not be activated.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, env=os.environ | {"PATH": path}
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(source, folder, *settings):
    run(
        "cmake",
        "-S",
        source,
        "-B",
        folder,
        "-GNinja",
        f"-DPython_EXECUTABLE={sys.executable}",
        *settings,
    )
    run("cmake", "--build", folder, "--parallel", os.cpu_count())


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    build(ROOT, folder / "build")
    run("cmake", "--install", folder / "build", "--prefix", folder / "prefix")
    return folder / "prefix"


def test_the_example_gets_the_model_that_python_gets(prefix, tmp_path):
    build(
        ROOT / "cpp/examples",
        tmp_path,
        f"-DCMAKE_PREFIX_PATH={prefix}",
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
def test_the_library_shows_a_host_neither_eigen_nor_nlopt(prefix):
    symbols = run("nm", "-DC", "--defined-only", next(prefix.rglob("libgeopursuit.so")))
    assert "geopursuit::fit(" in symbols
    assert not [line for line in symbols.splitlines() if "Eigen" in line or "nlopt" in line]
