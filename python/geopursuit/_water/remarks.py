"""What a run has to say about its input."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .._support.warning import warn_caller

_MOST_NAMED = 3


def listed(labels: Sequence[str]) -> str:
    more = len(labels) - _MOST_NAMED
    names = ", ".join(Path(label).name for label in labels[:_MOST_NAMED])
    return f"{names} and {more} more" if more > 0 else names


@dataclass
class Remarks:
    """Each is a warning at once, so that nobody waits for the fit to learn of a mistake."""

    texts: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)

    def warn(self, text: str) -> None:
        self.texts.append(text)
        warn_caller(text)

    def leave_out(self, labels: Sequence[str], cause: str) -> None:
        """One warning for them all: a folder may hold hundreds of another product."""
        if labels:
            self.left_out |= dict.fromkeys(labels, cause)
            self.warn(f"left out {listed(labels)}: {cause}")
