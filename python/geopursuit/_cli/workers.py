"""The executors of `series`."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from .._processors import PROCESSORS_AT_START, allow_processors
from .._support.executors import owning
from .inputs import require_extra
from .reporting import warn


def _start_worker(processors: set[int] | None) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    allow_processors(processors)
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _without_binding() -> Iterator[None]:
    """For processes started meanwhile, which would all bind their threads to the same cores."""
    names = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY")
    removed = {name: os.environ.pop(name) for name in names if name in os.environ}
    try:
        yield
    finally:
        os.environ.update(removed)


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(count, context, _start_worker, (PROCESSORS_AT_START,))
    with _without_binding(), owning(pool):
        yield pool


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    require_extra("distributed", "dask")
    from distributed import Client

    # Dask would log a lost connection with tracebacks, beside the error that names it.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            warn(f"the Dask scheduler at {address} has no workers yet, so the fits wait for some")
        yield client.get_executor(pure=False)
