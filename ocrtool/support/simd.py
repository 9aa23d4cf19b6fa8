"""Which vector code the kernels run: the best this processor has, unless OCRTOOL_SIMD caps it."""

import os

from ocrtool.errors import InputError
from ocrtool.support._simd import supported_level

LEVELS = ("portable", "avx2", "avx512", "vnni")  # numbered as in simd.h


def level() -> int:
    """The index in `LEVELS` that kernels may use."""
    name = os.environ.get("OCRTOOL_SIMD", "").lower()
    if not name:
        return supported_level()
    if name not in LEVELS:
        raise InputError(f"OCRTOOL_SIMD is {name!r}; use one of {', '.join(LEVELS)}")
    return min(LEVELS.index(name), supported_level())
