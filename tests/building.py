"""Compiling from within the tests."""

import os
import subprocess
import sys
import sysconfig
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from filelock import FileLock

ROOT = Path(__file__).parents[1]


def run(*command, folder=None):
    # CMake and Ninja come with the test environment, which need not be activated.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        list(map(str, command)),
        capture_output=True,
        text=True,
        cwd=folder,
        env=os.environ | {"PATH": path},
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(source, folder, *settings, targets=("all",)):
    python = f"-DPython_EXECUTABLE={sys.executable}"
    run("cmake", "-S", source, "-B", folder, "-GNinja", python, *settings)
    run("cmake", "--build", folder, "--parallel", os.cpu_count(), "--target", *targets)


@cache
def built_tree():
    """The folder in which pip built this tree, so that the core is not compiled again."""
    folder = ROOT / "build" / sys.implementation.cache_tag
    folder.mkdir(parents=True, exist_ok=True)
    # CMake remembers these from the environment of pip's build, which is gone.
    stale = ["CMAKE_MAKE_PROGRAM", "CMAKE_PREFIX_PATH", "CMAKE_MODULE_PATH", "*Python*", "PYTHON_*"]
    with FileLock(folder / "building"):  # Several workers may ask at once.
        settings = [f"-U{name}" for name in stale]
        settings += [f"-DPython_EXECUTABLE={sys.executable}", "-DGEOPURSUIT_PROBES=ON"]
        build(ROOT, folder, *settings, targets=["geopursuit", "probes"])
    return folder


@cache
def load_probes():
    """The extension of tests/cpp/probes.cpp, which the package does not ship."""
    name = "probes" + sysconfig.get_config_var("EXT_SUFFIX")
    spec = spec_from_file_location("probes", built_tree() / name)
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
