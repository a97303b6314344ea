"""Figures for files, made without pyplot so that no display is needed."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from .._files.atomic import replacing
from .inputs import require_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@contextmanager
def drawing(path: Path) -> Iterator["Axes"]:
    """Yield axes, and save what was drawn on them."""
    require_extra("matplotlib", "plot")
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 4.6), layout="constrained")
    with replacing(path) as temporary:
        yield figure.add_subplot()
        figure.savefig(temporary, format=path.suffix[1:] or "png", dpi=130, bbox_inches="tight")
