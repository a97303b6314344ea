"""Measuring and reporting."""

import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

RESULTS = Path(__file__).parent / "results"
THREADS = int(os.environ.get("GEOPURSUIT_BENCH_THREADS", "2"))

Rows = Iterator[Sequence[object]]
_Result = TypeVar("_Result")


def timed(work: Callable[..., _Result], *arguments: Any, **keywords: Any) -> tuple[_Result, float]:
    start = time.perf_counter()
    return work(*arguments, **keywords), time.perf_counter() - start


def peak_megabytes() -> float:
    """Of this process. Linux's getrusage would count the parent's memory at the fork too."""
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def isolated(work: Callable[..., _Result], *arguments: Any, **keywords: Any) -> _Result:
    """In a new process, so that the peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments, **keywords).result()


def report(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table as its rows arrive, and keep it."""
    lines = []

    def emit(cells: Sequence[object]) -> None:
        lines.append("| " + " | ".join(map(str, cells)) + " |")
        print(lines[-1], flush=True)

    print(f"\n{name}\n")
    emit(header)
    emit(["---"] * len(header))
    for row in rows:
        emit(row)
    output(f"{name}.md").write_text("\n".join(lines) + "\n", encoding="utf-8")


def chosen(names: Iterable[str]) -> list[str]:
    """Those that the script's arguments pick, or else all."""
    known = list(names)
    if unknown := [name for name in sys.argv[1:] if name not in known]:
        sys.exit(f"There is no part {', '.join(unknown)}. Choose from {', '.join(known)}.")
    return sys.argv[1:] or known


def report_parts(script: str, parts: Mapping[str, Callable[[], Rows]]) -> None:
    """Each part yields its header first."""
    for name in chosen(parts):
        rows = parts[name]()
        report(f"{script}_{name}", list(map(str, next(rows))), rows)


def output(name: str) -> Path:
    RESULTS.mkdir(exist_ok=True)
    return RESULTS / name


def percent(share: float) -> str:
    return f"{100 * share:.2f} %"
