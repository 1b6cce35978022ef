"""How slow work tells whoever is waiting how far it is, and learns that it is cancelled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[int, int], None]  # steps done, and in all; it cancels by raising InterruptedError

_LISTENER: ContextVar[Progress | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Progress | None) -> Iterator[None]:
    """Within the block, slow work in this thread reports to `listener`."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def listener() -> Progress:
    """Take it before starting threads: they do not inherit it."""
    return _LISTENER.get() or (lambda done, total: None)
