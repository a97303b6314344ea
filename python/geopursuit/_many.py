"""Many fits on an executor."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from functools import partial
from itertools import chain
from typing import Any, TypeAlias, TypeVar

from ._fit import check_option_names, fit_silently
from ._observations import Observations
from ._result import FitResult
from ._support.executors import is_replaceable, most_pending, replacement, scheduler_watch
from ._support.warning import warn_caller

Data: TypeAlias = Observations | Iterable[Observations]
Outcome: TypeAlias = FitResult | Exception
# Each with the index of its dataset. A dataset that could not be loaded is its exception.
_Job: TypeAlias = tuple[int, Data | Exception]
_Answer: TypeAlias = tuple[int, Outcome]
_Value = TypeVar("_Value")

_WATCH_SECONDS = 1.0


def fit_many(
    datasets: Iterable[Data], executor: Executor | None = None, **options: Any
) -> list[Outcome]:
    """Fit each dataset on its own, with the same keywords of `fit`.

    A fit that fails leaves its exception in its place in the list, with a warning, and the others
    go on.

    A worker that dies breaks a ``ProcessPoolExecutor`` for good. The remaining fits then run on new
    pools with its settings, and only a fit that kills its worker even when it runs alone fails.
    Dask replaces workers itself. If any other executor breaks, or Dask loses its scheduler, the
    finished results are kept and each unfinished fit gets an exception that says so.

    Parameters
    ----------
    datasets : iterable
        Each is what `fit` takes. They are drawn only a little ahead of the workers.
    executor : concurrent.futures.Executor, optional
        Any ``concurrent.futures`` executor, such as a Dask client's ``get_executor()``. Each fit
        then uses one thread, unless `threads` says otherwise. Without one, the fits run in turn.
    **options : dict
        Any keywords of `fit`, except `checkpoint`.

    Returns
    -------
    list
        For each dataset, in their order: its `FitResult`, or the exception of its failure.

    Examples
    --------
    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> months = [gp.Observations(points, factor * values) for factor in (1, -2)]
    >>> [result.model for result in gp.fit_many(months)]
    [<Model: 1 kernel>, <Model: 1 kernel>]
    """
    outcomes = dict(fit_each((partial(_itself, data) for data in datasets), executor, options))
    ordered = [outcomes[index] for index in range(len(outcomes))]
    for index, outcome in enumerate(ordered):
        texts = [f"it failed: {outcome}"] if isinstance(outcome, Exception) else outcome.warnings
        for text in texts:
            warn_caller(f"dataset {index}: {text}")
    return ordered


def _itself(data: Data) -> Data:
    return data


def fit_each(
    loaders: Iterable[Callable[[], Data]], executor: Executor | None, options: dict[str, Any]
) -> Generator[_Answer, None, None]:
    """Each outcome with its index, as it arrives. The data are loaded in this process."""
    check_option_names(options)
    if options.get("checkpoint") is not None:
        raise ValueError("checkpoint is given, but many fits would overwrite each other's")
    jobs = ((index, _attempt(load)) for index, load in enumerate(loaders))
    if executor is None:
        for index, data in jobs:
            if isinstance(data, Exception):
                yield index, data
            else:
                yield index, _attempt(partial(fit_silently, data, options))
        return
    if options.get("threads") is None:
        options = options | {"threads": 1}
    orphans, cause = yield from _run(jobs, executor, options)
    while cause and is_replaceable(executor):
        yield from _isolate(orphans, executor, options)
        with replacement(executor) as pool:
            orphans, cause = yield from _run(jobs, pool, options)
    if cause:
        for index, data in chain(orphans, jobs):
            yield index, data if isinstance(data, Exception) else cause


def _run(
    jobs: Iterator[_Job], executor: Executor, options: dict[str, Any]
) -> Generator[_Answer, None, tuple[list[_Job], Exception | None]]:
    """If the executor breaks, stop drawing jobs. Return those that it lost, and the cause."""
    lost_scheduler = scheduler_watch(executor)
    pending: dict[Future[FitResult], _Job] = {}
    orphans: list[_Job] = []
    causes: list[Exception] = []

    def settle(job: _Job, outcome: Outcome) -> Iterator[_Answer]:
        cause = outcome if isinstance(outcome, BrokenExecutor) else lost_scheduler()
        if cause and isinstance(outcome, Exception):
            causes.append(cause)
            orphans.append(job)
        elif isinstance(outcome, CancelledError):
            yield job[0], CancelledError("the executor cancelled it, or was shut down")
        else:
            yield job[0], outcome

    def collect(most: int) -> Iterator[_Answer]:
        """All that is done, waiting until at most so many are pending."""
        while True:
            wait(pending, _WATCH_SECONDS if len(pending) > most else 0, FIRST_COMPLETED)
            lost = lost_scheduler()
            for future in list(pending):
                if future.done():
                    yield from settle(pending.pop(future), _attempt(future.result))
                elif lost:
                    yield from settle(pending.pop(future), lost)
            if len(pending) <= most:
                return

    try:
        for job in jobs:
            index, data = job
            if isinstance(data, Exception):
                yield index, data
                continue
            submitted = _attempt(partial(executor.submit, fit_silently, data, options))
            if isinstance(submitted, Exception):
                yield from settle(job, submitted)
            else:
                pending[submitted] = job
            yield from collect(most_pending(executor) - 1)
            if causes:
                break
        yield from collect(0)
    finally:
        for future in pending:
            future.cancel()
    return orphans, causes[0] if causes else None


def _isolate(suspects: list[_Job], broken: Executor, options: dict[str, Any]) -> Iterator[_Answer]:
    """Halving finds the fit that kills its worker, and eases a shortage of memory if none does."""
    middle = len(suspects) // 2
    for half in filter(None, (suspects[:middle], suspects[middle:])):
        jobs = iter(half)
        with replacement(broken) as pool:
            orphans, cause = yield from _run(jobs, pool, options)
        if cause and len(half) == 1:
            text = "its worker died, even with no other fit running. It may have run out of memory"
            yield half[0][0], type(cause)(text)
        elif cause:
            yield from _isolate([*orphans, *jobs], broken, options)


def _attempt(action: Callable[[], _Value]) -> _Value | Exception:
    try:
        return action()
    except Exception as error:
        return error
