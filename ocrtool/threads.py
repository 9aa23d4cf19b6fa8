"""How many cores a run may use. This module imports nothing slow."""

import os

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
