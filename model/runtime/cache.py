"""Results on disk, keyed by everything that went into them. Losing any of it only costs time."""

import contextlib
import hashlib
import os
import tempfile
import threading
import zipfile
import zlib
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.support import folders

from .code import code_fingerprint
from .pruning import note_use, note_writing

SavedArrays = Mapping[str, NDArray[Any]]  # results in a form that the cache can hold
Value = TypeVar("Value")


def fingerprint(*parts: object) -> str:
    """A hash of `parts`, each of which is bytes or has a repr that says all about it. It outlasts upgrades."""
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part if isinstance(part, bytes) else repr(part).encode()).digest())
    return digest.hexdigest()[:40]


def content_key(*parts: object) -> str:
    """The same with the package's code among the parts. So it suits a cache, and nothing that a user keeps."""
    return fingerprint(code_fingerprint(), *parts)


def cached(kind: str, key: str, compute: Callable[[], SavedArrays]) -> SavedArrays:
    """The record stored under `key` in the folder `kind`; if it is missing or damaged, computed and stored."""
    path = folders.cache_folder() / kind / f"{key}.npz"
    unreadable = (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)
    with (
        contextlib.suppress(*unreadable),
        path.open("rb") as file,
        np.load(file, allow_pickle=False) as stored,
    ):
        note_use(path)
        return {name: stored[name] for name in stored["_names"].tolist()}
    fresh = compute()
    with contextlib.suppress(OSError):  # a full or read-only disk must not stop the analysis
        _write(path, fresh)
        note_writing(path)
    return fresh


def _write(path: Path, saved: SavedArrays) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, name = tempfile.mkstemp(dir=path.parent, suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            np.savez(file, allow_pickle=False, _names=np.array(list(saved)), **saved)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


class Memo(Generic[Value]):
    """The most recently used values. Threads that want the same one wait for a single computation."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._slots: OrderedDict[Hashable, tuple[threading.Lock, list[Value]]] = OrderedDict()

    def __contains__(self, key: Hashable) -> bool:
        """Whether `get` would answer at once."""
        with self._lock:
            return key in self._slots and bool(self._slots[key][1])

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """The value under `key`, from `compute` unless it is still held. A failure is not remembered."""
        with self._lock:
            lock, holder = self._slots.setdefault(key, (threading.Lock(), []))
            self._slots.move_to_end(key)
            if len(self._slots) > self._size:
                self._slots.popitem(last=False)
        with lock:
            if not holder:
                holder.append(compute())
            return holder[0]
