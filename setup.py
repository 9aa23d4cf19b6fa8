"""Builds the compiled kernels: every `_name.pyx` in the package is one extension module."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Never -march=native: kernels choose their vector code at run time (see ocrtool/support/simd.h).
# A compiler that fused multiplications and additions by itself would round otherwise on Arm.
FLAGS = ["-O2", "-ftree-vectorize", "-g0", "-fno-math-errno", "-ffp-contract=off"]

# Kernels index without checks; their Python callers validate whatever reaches them.
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "binding": False,  # this and the next leave out code that would only lengthen the build
    "auto_pickle": False,
}


def flags(*more: str) -> list[str]:
    return ["/O2"] if sys.platform == "win32" else [*FLAGS, *more]


def kernel(source: Path) -> Extension:
    headers = [*source.parent.glob("*.h"), *Path("ocrtool/support").glob("*.h")]
    # -O3 takes half as long again to compile, and speeds up only the loops that are written in C.
    has_loops_in_c = any(f'"{header.name}"' in source.read_text("utf-8") for header in headers)
    return Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=["ocrtool/support", source.parent.as_posix()],
        depends=sorted(header.as_posix() for header in headers),
        extra_compile_args=flags("-O3") if has_loops_in_c else flags(),
    )


# Cython's code for memory views, which would otherwise be most of every kernel.
shared = Extension(
    "ocrtool.support._cython", ["build/cython/_cython.c"], extra_compile_args=flags("-O1")
)
Path("build/cython").mkdir(parents=True, exist_ok=True)

setup(
    ext_modules=cythonize(
        [*map(kernel, sorted(Path("ocrtool").rglob("_*.pyx"))), shared],
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,  # elsewhere it cannot fork
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=shared.name,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
