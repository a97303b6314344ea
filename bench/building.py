"""The processor time of compiling the extension, beside that of another checkout, the argument.

Both compile at once, on one core each, so that a shared machine slows them alike.
"""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import report

SETTINGS = ["-GNinja", "-DGEOPURSUIT_PYTHON=ON", "-DGEOPURSUIT_DEPENDENCIES=pip"]


def seconds_to_compile(checkout: Path) -> float:
    folder = checkout / "build/timed"
    shutil.rmtree(folder, ignore_errors=True)
    python = f"-DPython_EXECUTABLE={sys.executable}"
    line = ["cmake", "-S", checkout, "-B", folder, python, *SETTINGS]
    subprocess.run(list(map(str, line)), check=True, stdout=subprocess.DEVNULL)
    build = subprocess.Popen(["ninja", "--quiet", "-j1", "_core"], cwd=folder)
    _, status, usage = os.wait4(build.pid, 0)
    if status != 0:
        sys.exit(f"{checkout} does not compile.")
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    with ThreadPoolExecutor(2) as pool:
        ours, other = pool.map(seconds_to_compile, [Path(__file__).parents[1], Path(sys.argv[1])])
    row = f"{ours:.0f} s", f"{other:.0f} s", f"{ours / other:.2f}"
    report("building", ["this checkout", "the other", "ratio"], [row])
