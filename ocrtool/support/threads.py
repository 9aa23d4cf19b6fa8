"""How many cores a run may use. This module imports nothing slow."""

import os
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Read once, when numpy's BLAS and OpenCV load.
_POOL_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENCV_FOR_THREADS_NUM",
)


def usable_cores(jobs: int | None = None) -> int:
    """`jobs` if given; else this process's cores, capped by OMP_THREAD_LIMIT."""
    if jobs:
        return jobs
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    limit = os.environ.get("OMP_THREAD_LIMIT", "").strip()
    return min(cores, int(limit)) if limit.isdecimal() and int(limit) else cores


def confine_libraries() -> None:
    """Keep BLAS and OpenCV on the calling thread. Call this before either is imported.

    Their pools cost start-up time and spin while idle, which slows processes side by side.
    ocrtool shares out whole pages and lines instead.
    """
    os.environ.update(dict.fromkeys(_POOL_VARIABLES, "1"))


def share_out(
    work: Callable[[Sequence[Item]], Sequence[Result]], items: Sequence[Item], threads: int
) -> list[Result]:
    """Deal the items in turn to up to `threads` calls of `work`, and put the results in order.

    The calling thread takes a share itself, and none outlives the call: the process may fork later.
    """
    count = max(1, min(threads, len(items)))
    shares: list[Sequence[Result]] = [()] * count
    errors: list[Exception] = []

    def run(share: int) -> None:
        try:
            shares[share] = work(items[share::count])
        except Exception as error:
            errors.append(error)

    others = [threading.Thread(target=run, args=(n,), daemon=True) for n in range(1, count)]
    for thread in others:
        thread.start()
    run(0)
    for thread in others:
        thread.join()
    if errors:
        raise errors[0]
    return [shares[index % count][index // count] for index in range(len(items))]
