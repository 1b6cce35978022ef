"""Threads for the samplers, which would otherwise take every core from the pages."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

_NICENESS = 10


def _give_way() -> None:
    if sys.platform == "linux":  # elsewhere it would lower the whole process
        with suppress(OSError):
            os.nice(_NICENESS)


def sampling_pool(most: int | None = None) -> ThreadPoolExecutor:
    """A thread for each core, or `most` if that is fewer. They run on what more urgent work leaves."""
    cores = os.cpu_count() or 1
    return ThreadPoolExecutor(min(most or cores, cores), initializer=_give_way)
