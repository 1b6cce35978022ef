"""Points at which a long computation lets more urgent threads go first. Python's threads have no priorities."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar

from .scoping import scoped

_PAUSE: ContextVar[Callable[[], None] | None] = ContextVar("pause", default=None)


def pausing(pause: Callable[[], None]) -> AbstractContextManager[None]:
    """Within the block, this thread calls `pause` at every `pause_point`."""
    return scoped(_PAUSE, pause)


def pause_point() -> None:
    """Call it every few milliseconds of work. Outside a server it does nothing."""
    if (pause := _PAUSE.get()) is not None:
        pause()
