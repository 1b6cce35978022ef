"""Holding the cache to its size, by deleting what has gone unused the longest."""

import math
import os
import re
import time
from contextlib import suppress
from pathlib import Path

from greenshoots.data.support.errors import MonitorError

SIZE_VARIABLE, USUAL_MEGABYTES = "GREENSHOOTS_CACHE_MB", 1000
_SLACK = 0.1  # of the size: left free by a pruning, and written before the next
_BLOCK_BYTES = 4096  # the least that a file takes on disk
_UNFINISHED_SECONDS = 3600  # a part file this old was left by a killed process
_OURS = re.compile(r"[0-9a-f]{40}(\.npz)?|tmp\w+\.part")  # earlier releases also stored bare answers

_room: dict[Path, float] = {}  # by cache: the bytes that this process may write before it looks again


def size_limit() -> float:
    """The most that the cache may hold, in bytes."""
    text = os.environ.get(SIZE_VARIABLE) or str(USUAL_MEGABYTES)
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return 1e6 * float(text)
    raise MonitorError(f"{SIZE_VARIABLE} is '{text}'. Set it to a number of megabytes above zero, such as 500.")


def note_use(path: Path) -> None:
    """Put a file that was just read last in the order of deletion."""
    with suppress(OSError):
        os.utime(path)


def note_writing(path: Path) -> None:
    """Count a file that was just stored in one of a cache's folders, and prune that cache if it may be too large."""
    cache = path.parents[1]
    _room[cache] = _room.get(cache, 0) - _on_disk(path.stat().st_size)
    if _room[cache] < 0:
        _room[cache] = _SLACK * size_limit()
        prune(cache, sparing=path)


def prune(cache: Path, sparing: Path | None = None) -> None:
    """Delete the least recently used results until there is room again. Files that are not ours are left alone."""
    files = []
    for path in cache.glob("*/*"):
        if _OURS.fullmatch(path.name):
            with suppress(OSError):  # another process may be pruning too
                status = path.stat()
                files.append((status.st_mtime, _on_disk(status.st_size), path))
    excess = sum(size for _, size, _ in files) - (1 - _SLACK) * size_limit()
    for used, size, path in sorted(files):
        due = time.time() - used > _UNFINISHED_SECONDS if path.suffix == ".part" else excess > 0
        if due and path != sparing:
            with suppress(OSError):  # Windows keeps a file that is being read
                path.unlink()
                excess -= size


def _on_disk(size: int) -> int:
    return -(-size // _BLOCK_BYTES) * _BLOCK_BYTES
