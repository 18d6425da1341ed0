"""Keeps a process with many threads from holding on to memory that it no longer uses."""

import ctypes
import platform
from functools import cache

_M_TRIM_THRESHOLD, _M_ARENA_MAX = -1, -8
_KEPT_FREE_BYTES = 4 * 2**20


def share_between_threads() -> None:
    """Call this before the threads start. Only the GNU C library needs it.

    That library gives each thread a heap of its own, which stays as large as the thread's largest request made it.
    Python runs one thread at a time, so one heap serves as well.
    """
    if library := _gnu_library():
        library.mallopt(_M_ARENA_MAX, 1)
        # Setting this also stops the library from moving ever larger blocks into the heap, where they are not returned.
        library.mallopt(_M_TRIM_THRESHOLD, _KEPT_FREE_BYTES)


def give_back() -> None:
    """Returns free pages from the middle of the heap to the system, which the GNU C library does not do by itself."""
    if library := _gnu_library():
        library.malloc_trim(0)


@cache
def _gnu_library() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
