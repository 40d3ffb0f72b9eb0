"""When the process gives freed memory back to the system. Only glibc takes these settings."""

import ctypes
import gc
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def keep_freed_memory() -> None:
    """Have glibc keep the arrays of one batch for the next. Left alone, it gives each back to the
    system and takes it again page by page, which is a tenth of a large run's time."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        mallopt(_M_TRIM_THRESHOLD, 128 << 20)


def release_memory(*, thoroughly: bool) -> None:
    """Give a batch's memory back. glibc would keep it for each thread, and so grow for days."""
    if thoroughly:  # which stops every thread for a moment
        gc.collect()
    if hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)
        # That leaves the top of each thread's heap, which only this threshold bounds.
        libc.mallopt(_M_TRIM_THRESHOLD, 1 << 20)
