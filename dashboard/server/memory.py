"""Keeping a long-running server's memory near what it really uses."""

import ctypes
import platform
import threading
import time

_M_ARENA_MAX, _ARENAS = -8, 2
_TRIM_SECONDS = 5


def release_freed_memory() -> None:
    """From now on, under glibc. Left alone, it keeps many heaps for the threads, each as large as it ever was."""
    if platform.libc_ver()[0] != "glibc":
        return
    libc = ctypes.CDLL(None)
    libc.mallopt(_M_ARENA_MAX, _ARENAS)

    def trim() -> None:
        while True:
            time.sleep(_TRIM_SECONDS)
            libc.malloc_trim(0)

    threading.Thread(target=trim, daemon=True).start()
