"""The allocator's settings, for a process that is ocrtool's own."""

import sys
from contextlib import suppress

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # as malloc.h numbers them


def keep_freed_memory() -> None:
    """glibc returns large blocks to the system at once, and each page pays to get them back."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):  # musl
            ctypes.CDLL(None).mallopt(_TRIM_THRESHOLD, 1 << 30)
            ctypes.CDLL(None).mallopt(_MMAP_THRESHOLD, 1 << 25)
