"""The allocator's settings, for a process that is ocrtool's own."""

import sys
from contextlib import suppress

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # as malloc.h numbers them


def keep_freed_memory(largest_mib: int = 32) -> None:
    """glibc returns large blocks to the system at once, and each page pays to get them back.

    Blocks of over `largest_mib` still go, since they would leave holes that nothing fills.
    """
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):  # musl
            ctypes.CDLL(None).mallopt(_TRIM_THRESHOLD, 8 * largest_mib << 20)
            ctypes.CDLL(None).mallopt(_MMAP_THRESHOLD, largest_mib << 20)
