from pathlib import Path

import pytest

from building import build, run

FOLDER = Path(__file__).parent


@pytest.mark.parametrize("release", [path.parent.name for path in FOLDER.glob("*/program.cpp")])
def test_a_released_program_compiles_and_runs(release, installed_library, tmp_path):
    build(
        FOLDER, tmp_path, f"-DCMAKE_PREFIX_PATH={installed_library}", targets=[f"program-{release}"]
    )
    printed = run(tmp_path / f"program-{release}", FOLDER / release, folder=tmp_path)
    assert printed == f"all of {release} works\n"
