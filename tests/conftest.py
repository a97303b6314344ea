import os
import shlex
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from building import built_tree, run
from geopursuit import read_observations
from geopursuit._cli import main
from geopursuit._processors import usable_processors
from geopursuit._support.progress import ProgressBar

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_xdist_setupnodes(specs):
    """The workers share the processors out. Idle threads that spin would slow the others."""
    threads = max(1, usable_processors() // len(specs))
    os.environ.setdefault("OMP_NUM_THREADS", str(threads))


@pytest.fixture(scope="session", autouse=True)
def heeding_ctrl_c():
    """A script that starts pytest in the background has it, and its children, ignore SIGINT."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture(scope="session")
def data_folder():
    """Real files and benchmark problems, which the project may not ship."""
    folder = os.environ.get("GEOPURSUIT_DATA")
    if not folder:
        pytest.skip("GEOPURSUIT_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def installed_library(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("library")
    run("cmake", "--install", built_tree(), "--prefix", prefix, "--component", "library")
    return prefix


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a point file."""

    def read_content(content, *arguments, **keywords):
        path = tmp_path / "points"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_observations(path, *arguments, **keywords)

    return read_content


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command line in a scratch folder, checks its status, and returns what it printed."""
    monkeypatch.chdir(tmp_path)

    def run_line(line, status=0):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(line))
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        return printed

    return run_line


@pytest.fixture
def child_environment():
    """For a Python process that imports the tests' helpers."""
    return os.environ | {"PYTHONPATH": str(Path(__file__).parent)}


@pytest.fixture
def progress_shares(monkeypatch):
    """The list of the shares that fits report to their progress bars."""
    shares = []
    monkeypatch.setattr(ProgressBar, "advance", lambda _, share: shares.append(share))
    return shares
