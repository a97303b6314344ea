"""A bar that shows how far a fit is."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class ProgressBar:
    def __init__(self, bar: Any) -> None:
        self._bar = bar

    def advance(self, share: float) -> None:
        self._bar.update(int(100 * share) - self._bar.n)

    def describe(self, status: str) -> None:
        self._bar.set_postfix_str(status, refresh=False)


@contextmanager
def progress_bar(is_shown: bool) -> Iterator[ProgressBar | None]:
    if not is_shown:
        yield None
        return
    from tqdm.auto import tqdm

    layout = "{l_bar}{bar}| {elapsed}<{remaining}{postfix}"
    with tqdm(total=100, desc="fitting", bar_format=layout, leave=False, miniters=0) as bar:
        yield ProgressBar(bar)
