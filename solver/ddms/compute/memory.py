"""Keeping freed memory for the next array."""

import ctypes
import platform

# The numbers of these settings in glibc's malloc.h:
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
KEPT_BYTES = 32 << 20


def reuse_freed_memory() -> None:
    """By default glibc hands the pages of freed arrays back to the system, and each new array must fault them in.

    This changes the whole process, so only the commands call it.
    """
    if platform.libc_ver()[0] == "glibc":
        library = ctypes.CDLL(None)
        library.mallopt(_MMAP_THRESHOLD, KEPT_BYTES)
        library.mallopt(_TRIM_THRESHOLD, 2 * KEPT_BYTES)
