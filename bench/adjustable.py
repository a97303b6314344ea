"""Studies of constants, in a copy of the package that takes them from the environment."""

import os
import pickle
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from harness import THREADS, Rows, output, percent, report

ROOT = Path(__file__).parents[1]
HALVED_AND_DOUBLED = ()
_HEADERS = ("tuning.hpp", "file_constants.hpp")
_DECLARATION = r"inline constexpr (\S+) (\w+) = (.+);"
# An editable install would be found before the copy, and no constant would have any effect.
_WITHOUT_EDITABLE = """import sys
sys.meta_path[:] = [each for each in sys.meta_path if "ScikitBuild" not in type(each).__name__]
"""

# For each problem: its error, and the share of the truth that its 95 % bars hold.
Outcomes = dict[str, tuple[float, float]]
# The values to try for each. One of them switches a special case off, where a constant steers one.
Constants = Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class Study:
    run: Callable[[], Outcomes]
    constants: Constants


def build_adjustable() -> Path:
    """The folder of the package. One build has every constant that a study names in quotes."""
    copy = output("adjustable")
    scripts = [*ROOT.glob("bench/*_constants.py"), ROOT / "bench/heuristics.py"]
    named = "".join(path.read_text() for path in scripts)

    def adjustable(found: re.Match[str]) -> str:
        setting = r'inline const \1 \2 = getenv("\2") ? static_cast<\1>(atof(getenv("\2"))) : \3;'
        return found.expand(setting) if f'"{found[2]}"' in named else found[0]

    def copy_if_changed(source: str | Path, target: str | Path) -> None:
        content = Path(source).read_bytes()
        if Path(source).name in _HEADERS:
            text = re.sub(_DECLARATION, adjustable, content.decode())
            content = f"#include <stdlib.h>\n{text}".encode()
        if not Path(target).exists() or Path(target).read_bytes() != content:
            Path(target).write_bytes(content)

    skipped = shutil.ignore_patterns("*.so", "__pycache__")
    for name in ("cpp", "python"):
        shutil.copytree(
            ROOT / name, copy / name, False, skipped, copy_if_changed, dirs_exist_ok=True
        )
    for name in ("CMakeLists.txt", "pyproject.toml"):
        copy_if_changed(ROOT / name, copy / name)
    settings = ["-DGEOPURSUIT_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    for line in (["-S.", "-Bbuild", "-GNinja", *settings], ["--build", "build", "-t", "_core"]):
        subprocess.run(["cmake", *line], cwd=copy, check=True, stdout=subprocess.DEVNULL)
    shutil.copy(next(copy.glob("build/_core*.so")), copy / "python/geopursuit")
    (copy / "python/sitecustomize.py").write_text(_WITHOUT_EDITABLE)
    return copy / "python"


def run_adjusted(package: Path, values: Mapping[str, float], *command: str) -> Any:
    """Runs a script on one thread with these constants, and returns what it pickles to stdout."""
    settings = {name: str(value) for name, value in values.items()}
    settings |= dict.fromkeys(["OMP_NUM_THREADS", "GEOPURSUIT_BENCH_THREADS"], "1")
    environment = os.environ | settings | {"PYTHONPATH": str(package)}
    return pickle.loads(subprocess.check_output([sys.executable, *command], env=environment))


def _rows(package: Path, name: str, constants: Constants) -> Rows:
    text = "".join(path.read_text() for each in _HEADERS for path in ROOT.glob(f"cpp/src/*/{each}"))
    declared = {key: value for _, key, value in re.findall(_DECLARATION, text)}
    usual = {key: float(declared[key]) for key in constants}
    variants: list[dict[str, float]] = [{}]
    for key, tried in constants.items():
        variants += [{key: each} for each in tried or (usual[key] / 2, usual[key] * 2)]

    def measure(values: dict[str, float]) -> Any:
        return run_adjusted(package, values, sys.argv[0], "--run", name)

    with ThreadPoolExecutor(THREADS) as pool:
        for values, (outcomes, seconds) in zip(variants, pool.map(measure, variants), strict=True):
            errors, shares = np.array(list(outcomes.values())).T
            if not values:
                usual_errors, usual_seconds = errors, seconds
            ratios = errors / usual_errors
            most = np.abs(np.log(ratios)).argmax()
            label = "".join(
                f"`{key}` = {each:g}, not {usual[key]:g}" for key, each in values.items()
            )
            yield (
                label or "as they are",
                f"{np.exp(np.log(ratios).mean()):.3f}",
                label and f"{ratios[most]:.3f}: {list(outcomes)[most]}",
                percent(np.nanmean(shares)),
                f"{seconds / usual_seconds:.2f}",
            )


def run_studies(studies: Mapping[str, Study]) -> None:
    """The whole of a script. Its arguments pick constants."""
    if sys.argv[1:2] == ["--run"]:
        start = time.process_time()
        outcomes = studies[sys.argv[2]].run()
        sys.stdout.buffer.write(pickle.dumps((outcomes, time.process_time() - start)))
        return
    package = build_adjustable()
    header = [
        "constant",
        "error, as a ratio",
        "most changed",
        "within the bars",
        "time, as a ratio",
    ]
    for name, study in studies.items():
        chosen = {
            constant: values
            for constant, values in study.constants.items()
            if any(word in constant for word in sys.argv[1:] or [""])
        }
        if chosen:
            report(f"{name}_constants", header, _rows(package, name, chosen))
