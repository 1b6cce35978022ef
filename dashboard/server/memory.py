"""Keeping a long-running server's memory near what it really uses, without long stops to collect it."""

import ctypes
import gc
import platform
import sys
import threading
import time

_M_ARENA_MAX, _ARENAS = -8, 2
_TRIM_SECONDS = 5
_OLDEST_GENERATION = 2
_MODULES_OF_A_LIBRARY = 20


def spare_imported_code() -> None:
    """From now on, have the garbage collector pass over what is there after each large import.

    Libraries are imported on first use. Going through their objects would stop every thread for a fifth of a second.
    """
    modules = len(sys.modules)

    def after_collecting(phase: str, collection: dict[str, int]) -> None:
        nonlocal modules
        is_thorough = phase == "stop" and collection["generation"] == _OLDEST_GENERATION
        if is_thorough and len(sys.modules) >= modules + _MODULES_OF_A_LIBRARY:
            modules = len(sys.modules)
            gc.freeze()

    gc.callbacks.append(after_collecting)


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
