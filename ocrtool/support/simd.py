"""Which vector code the kernels run: the best this processor has, unless OCRTOOL_SIMD caps it."""

import os

from ocrtool.errors import InputError
from ocrtool.support import _simd

# Numbered as in simd.h. A name of the other family stands for the level with its number.
_X86, _ARM = ("portable", "avx2", "avx512", "vnni"), ("portable", "neon", "dotprod")
_NUMBERS = {name: number for names in (_X86, _ARM) for number, name in enumerate(names)}
LEVELS = _ARM if _simd.IS_ARM else _X86


def level() -> int:
    """The index in `LEVELS` that kernels may use."""
    name = os.environ.get("OCRTOOL_SIMD", "").lower()
    if not name:
        return _simd.supported_level()
    if name not in _NUMBERS:
        raise InputError(f"OCRTOOL_SIMD is {name!r}; use one of {', '.join(LEVELS)}")
    return min(_NUMBERS[name], _simd.supported_level())
