"""What `concurrent.futures` leaves out: replacing a broken pool, and telling why work was lost.

Neither the pool nor Dask's executor has a public way to ask for its settings.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Any

_POOL_SETTINGS = ("_max_workers", "_mp_context", "_initializer", "_initargs")


@contextmanager
def owning(pool: ProcessPoolExecutor) -> Iterator[Executor]:
    """Shut the pool down afterwards. After an error or Ctrl-C, do not wait for running fits."""
    with pool:
        try:
            yield pool
        except BaseException:
            for worker in list((getattr(pool, "_processes", None) or {}).values()):
                worker.terminate()
            raise


def is_replaceable(executor: Executor) -> bool:
    # A subclass may need more than these settings.
    plain = type(executor) is ProcessPoolExecutor
    return plain and all(hasattr(executor, name) for name in _POOL_SETTINGS)


def replacement(executor: Executor) -> AbstractContextManager[Executor]:
    """A new pool with the settings of one that `is_replaceable`."""
    settings = (getattr(executor, name) for name in _POOL_SETTINGS)
    lifetime: dict[str, Any] = {
        "max_tasks_per_child": getattr(executor, "_max_tasks_per_child", None)
    }
    return owning(ProcessPoolExecutor(*settings, **lifetime))


def most_pending(executor: Executor) -> int:
    """Enough tasks to keep all workers busy, without holding twenty years of data at once."""
    workers = getattr(executor, "_max_workers", None)
    return 2 * workers if isinstance(workers, int) else max(64, 2 * (os.cpu_count() or 1))


def scheduler_watch(executor: Executor) -> Callable[[], ConnectionError | None]:
    """A function that tells whether a Dask executor has lost its scheduler.

    Dask itself cancels the tasks without a reason, and then lets new ones wait.
    """
    if not type(executor).__module__.startswith("distributed."):
        return lambda: None
    client = getattr(executor, "_client", None)
    address = getattr(getattr(client, "scheduler", None), "address", None)
    cause = f"the connection to the Dask scheduler{f' at {address}' if address else ''} was lost"
    return lambda: (
        None if getattr(client, "status", "running") == "running" else ConnectionError(cause)
    )
