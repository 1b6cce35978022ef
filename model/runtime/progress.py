"""How a slow estimation tells whoever is waiting how far it is, and learns that it is cancelled."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from contextvars import ContextVar

from greenshoots.data.support.scoping import scoped

Progress = Callable[[int, int], None]  # steps done, and in all; it cancels by raising InterruptedError
Queue = Callable[[Hashable, str, Callable[[], None], bool], None]  # takes the arguments of `hand_over`

_LISTENER: ContextVar[Progress | None] = ContextVar("listener", default=None)
_QUEUE: ContextVar[Queue | None] = ContextVar("queue", default=None)


def listening(listener: Progress | None) -> AbstractContextManager[None]:
    """Within the block, estimations in this thread report to `listener`."""
    return scoped(_LISTENER, listener)


def listener() -> Progress:
    """Take it before starting threads: they do not inherit it."""
    return _LISTENER.get() or (lambda done, total: None)


def handing_over(queue: Queue) -> AbstractContextManager[None]:
    """Within the block, this thread has its slow work done by `queue`, which may raise rather than wait."""
    return scoped(_QUEUE, queue)


def hand_over(key: Hashable, label: str, work: Callable[[], object], *, slow: bool) -> None:
    """Have `work`, which memoises its result, done ahead by this thread's queue. With no queue, nothing happens."""

    def without_result() -> None:
        work()

    if (queue := _QUEUE.get()) is not None:
        queue(key, label, without_result, slow)
