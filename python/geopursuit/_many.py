"""Many fits on an executor."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import partial
from typing import Any, TypeAlias

from ._fit import check_option_names, fit_silently
from ._observations import Observations
from ._result import FitResult

Data: TypeAlias = Observations | Iterable[Observations]
Outcome: TypeAlias = FitResult | Exception


def fit_many(
    datasets: Iterable[Data], executor: Executor | None = None, **options: Any
) -> list[Outcome]:
    """Fit each dataset on its own, with the same keywords of `fit`.

    A fit that fails leaves its exception in its place in the list, with a warning, and costs the
    others nothing.

    Parameters
    ----------
    datasets
        Each is what `fit` takes. They are drawn only as workers become free.
    executor
        Any ``concurrent.futures`` executor, such as a Dask client's ``get_executor()``. Each fit
        then uses one thread, unless `threads` says otherwise. Without one, the fits run in turn.
    """
    outcomes = dict(fit_each((partial(_itself, data) for data in datasets), executor, options))
    ordered = [outcomes[index] for index in range(len(outcomes))]
    for index, outcome in enumerate(ordered):
        texts = [f"it failed: {outcome}"] if isinstance(outcome, Exception) else outcome.warnings
        for text in texts:
            warnings.warn(f"dataset {index}: {text}", stacklevel=2)
    return ordered


def _itself(data: Data) -> Data:
    return data


def fit_each(
    loaders: Iterable[Callable[[], Data]], executor: Executor | None, options: dict[str, Any]
) -> Iterator[tuple[int, Outcome]]:
    """Each outcome with its index, as it arrives. The data are loaded in this process."""
    check_option_names(options)
    if options.get("checkpoint") is not None:
        raise ValueError("checkpoint is given, but many fits would overwrite each other's")
    if executor is not None and options.get("threads") is None:
        options = options | {"threads": 1}
    # Enough to feed a cluster, without holding twenty years of data at once.
    most_pending = max(64, 2 * (os.cpu_count() or 1))
    pending: dict[Future[FitResult], int] = {}

    def collect(timeout: float | None) -> Iterator[tuple[int, Outcome]]:
        for future in wait(pending, timeout, FIRST_COMPLETED).done:
            yield pending.pop(future), _attempt(future.result)

    try:
        for index, load in enumerate(loaders):
            try:
                if executor is None:
                    yield index, fit_silently(load(), options)
                else:
                    pending[executor.submit(fit_silently, load(), options)] = index
            except Exception as error:
                yield index, error
            yield from collect(None if len(pending) >= most_pending else 0)
        while pending:
            yield from collect(None)
    finally:
        for future in pending:
            future.cancel()


def _attempt(result: Callable[[], FitResult]) -> Outcome:
    try:
        return result()
    except Exception as error:
        return error
