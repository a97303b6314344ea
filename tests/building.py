"""Compiling from within the tests."""

import os
import subprocess
import sys
import sysconfig
import zlib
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


def build(source, folder, *settings):
    python = f"-DPython_EXECUTABLE={sys.executable}"
    run("cmake", "-S", source, "-B", folder, "-GNinja", python, *settings)
    run("cmake", "--build", folder, "--parallel", os.cpu_count())


@cache
def built_tree():
    """The folder of this tree's build. The first takes some minutes, and later runs reuse it."""
    # CMake remembers where it found its dependencies, so each environment has its own folder.
    folder = ROOT / f"build/tests-{zlib.crc32(sys.prefix.encode()):08x}"
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "building"):  # Several workers may ask at once.
        build(ROOT, folder, "-DGEOPURSUIT_PROBES=ON")
    return folder


@cache
def load_probes():
    """The extension of tests/cpp/probes.cpp, which the package does not ship."""
    name = "probes" + sysconfig.get_config_var("EXT_SUFFIX")
    spec = spec_from_file_location("probes", built_tree() / name)
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
