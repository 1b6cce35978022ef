"""Points at which a long computation lets more urgent threads go first. Python's threads have no priorities."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_PAUSE: ContextVar[Callable[[], None] | None] = ContextVar("pause", default=None)


@contextmanager
def pausing(pause: Callable[[], None]) -> Iterator[None]:
    """Within the block, this thread calls `pause` at every `pause_point`."""
    token = _PAUSE.set(pause)
    try:
        yield
    finally:
        _PAUSE.reset(token)


def pause_point() -> None:
    """Call it every few milliseconds of work. Outside a server it does nothing."""
    if (pause := _PAUSE.get()) is not None:
        pause()
