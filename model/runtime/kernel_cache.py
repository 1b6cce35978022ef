"""numba's cache of machine code, made to cost only time when it fails.

A power cut or a full disk can leave its files empty or cut short, and numba then raises on every start.
"""

from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        # numba sets up its whole compiler before it loads anything, which takes as long as importing pandas.
        # A kernel that neither allocates nor draws calls no part of it.
        self._load = super().load_overload if dispatcher.targetoptions["_nrt"] else self._load_overload

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            return self._load(signature, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()  # a new index, since saving reads the old one
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def keep_on_disk(dispatcher: Any) -> None:
    """Cache a compiled function as `cache=True` would, but compile again where its files are damaged."""
    with suppress(RuntimeError):  # there is nowhere to write: compile on every start
        dispatcher._cache = _ForgivingCache(dispatcher)
