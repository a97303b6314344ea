"""Draws docs/images anew, except the pictures of bench/. Arguments pick ideas or tutorials."""

import os
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import geopursuit as gp
from geopursuit import plot
from geopursuit._simulation import add_noise, shipped_egm2008

IMAGES = Path(__file__).parent / "images"
sys.path.append(str(IMAGES.parents[1] / "tests"))
from manual import pictures, run_tutorial  # noqa: E402

ATOMS: dict[str, gp.Atom] = {
    "Spherical harmonic of degree 8 and order 5": gp.Harmonic(8, 5),
    "Slepian function in a cap of 50°": gp.Slepian(10, 10, 50, index=1),
    "Abel-Poisson kernel of scale 0.7": gp.Kernel(10, 10, 0.7),
    "Abel-Poisson wavelet of scale 0.7": gp.Wavelet(10, 10, 0.7),
}


def globes(rows: int) -> Figure:
    size, projection = (11, 2.65 * rows), {"projection": "geopursuit"}
    return plt.subplots(rows, 2, figsize=size, layout="constrained", subplot_kw=projection)[0]


def keep(picture: Path) -> None:
    """With a palette, which takes a third of the space."""
    Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(
        IMAGES / picture.name, optimize=True
    )


def draw_atoms() -> None:
    figure = globes(2)
    for axes, (title, atom) in zip(figure.axes, ATOMS.items(), strict=True):
        plot.field(gp.Model([atom], [1]).grid(), limit=1, axes=axes).set_title(title)
    figure.savefig(IMAGES / "atoms.png", dpi=100)
    keep(IMAGES / "atoms.png")


def draw_pursuit() -> None:
    points = gp.reuter_grid(100, 6878136.3)
    values = add_noise(shipped_egm2008().predict(points), np.random.default_rng(0), 0.05)
    data, figure = gp.Observations(points, values), globes(3)
    for row, steps in enumerate((3, 30, 300)):
        result = gp.fit(data, "lrfmp", noise_level=0, max_iterations=steps)
        left, right = figure.axes[2 * row : 2 * row + 2]
        plot.field(result.model.grid(), limit=700, axes=left)
        centres = [
            (each.longitude, each.latitude) for each in result.model.atoms if hasattr(each, "scale")
        ]
        left.plot(*np.reshape(centres, (-1, 2)).T, "k.", markersize=3)
        left.set_title(f"The model after {steps} steps")
        plot.residuals(result.model, data, axes=right)
        right.set_title(f"What it leaves of the data: {100 * result.data_error:.0f} %")
    figure.savefig(IMAGES / "pursuit.png", dpi=100)
    keep(IMAGES / "pursuit.png")


def draw_tutorial(name: str) -> None:
    """It prints what the page's blocks print, too."""
    page, data = IMAGES.parent / f"tutorials/{name}.md", os.environ.get("GEOPURSUIT_DATA")
    with tempfile.TemporaryDirectory() as folder:
        for printed, _ in run_tutorial(page, Path(folder), Path(data) if data else None):
            print(printed)
        for picture in pictures(page):
            keep(Path(folder, picture))


if __name__ == "__main__":
    for part in sys.argv[1:] or ("ideas", "paper", "orbit", "survey", "geoid", "lines", "water"):
        if part == "ideas":
            draw_atoms()
            draw_pursuit()
        else:
            draw_tutorial(part)
