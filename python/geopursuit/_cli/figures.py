"""Figures for files, made without pyplot so that no display is needed."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from .._files.atomic import replacing
from .inputs import require_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def literal(text: str) -> str:
    """Users' text for Matplotlib, which reads a formula between dollar signs."""
    return text.encode(errors="replace").decode().replace("$", r"\$")


@contextmanager
def drawing(path: Path) -> Iterator["Axes"]:
    """Yield axes, and save what was drawn on them. The title and the legend are `literal`."""
    require_extra("matplotlib", "plot")
    from matplotlib.figure import Figure

    from .._maps.equal_earth import MapAxes

    figure = Figure(figsize=(9, 4.6), layout="constrained")
    with replacing(path) as temporary:
        axes = figure.add_subplot(axes_class=MapAxes)
        yield axes
        legend = axes.get_legend()
        for text in (axes.title, *(legend.get_texts() if legend else ())):
            text.set_text(literal(text.get_text()))
        figure.savefig(temporary, format=path.suffix[1:] or "png", dpi=130, bbox_inches="tight")
