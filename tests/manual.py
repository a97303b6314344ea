"""Reading the manual's pages, and running their code as a reader would."""

import io
import os
import re
import subprocess
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path
from unittest.mock import patch

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TUTORIALS = sorted((ROOT / "docs/tutorials").glob("*.md"))

# What the tutorial on water has its reader download.
DOWNLOADS = {
    "TN-13_GEOC_CSR_RL0602.txt": "TN-13_GEOC_CSR_RL0602.txt",
    "TN-14_C30_C20_GSFC_SLR.txt": "TN-14_C30_C20_GSFC_SLR.txt",
    "ICE-6G_trend.txt": "ICE-6G_High_Res_Stokes_trend.txt",
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def pictures(page):
    return re.findall(r"images/(.+)\)", page.read_text(encoding="utf-8"))


def link_downloads(data_folder, folder):
    for name, stored in DOWNLOADS.items():
        (folder / name).symlink_to(data_folder / "grace/corrections" / stored)
    (folder / "months").mkdir()
    for month in (data_folder / "grace/csr_rl06").glob("*_GRAC_*"):
        (folder / "months" / month.name).symlink_to(month)
    for name in ("nmfa", "nmzeta.dat"):
        (folder / name).symlink_to(data_folder / "surveys" / name)
    (folder / "EastVicTest.xyz").symlink_to(data_folder / "surveys/published/EastVicTest.xyz.gz")
    (folder / "orbits").symlink_to(data_folder / "orbits/swarm_a")
    (folder / "EGM2008.gfc").symlink_to(data_folder / "egm2008/EGM2008_360.gfc.gz")


def run_block(language, code, names):
    """Returns what it prints."""
    if language == "python":
        with redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        return printed.getvalue()
    done = subprocess.run(["bash", "-ec", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_tutorial(page, folder, data_folder=None):
    """What each block prints, beside what the page shows below it, if anything."""
    settings = {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}
    if data_folder:
        link_downloads(data_folder.resolve(), folder)
        settings["ENSAIO_DATA_DIR"] = str(data_folder.resolve() / "ensaio")
    pattern = r"```(sh|python)\n(.*?)```(?:\n\n```text\n(.*?)```)?"
    steps, names = re.findall(pattern, page.read_text(encoding="utf-8"), re.DOTALL), {}
    with chdir(folder), patch.dict(os.environ, settings):
        return [(run_block(language, code, names), shown) for language, code, shown in steps]
