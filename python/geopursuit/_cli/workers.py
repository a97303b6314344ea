"""The executors of `series`."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from .inputs import require_extra


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            yield pool
        except BaseException:
            # Leaving the pool would wait for the running fits.
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    require_extra("distributed", "dask")
    from distributed import Client

    with Client(address, timeout=15) as client:
        yield client.get_executor(pure=False)
