"""How slow work tells whoever is waiting how far it is, and learns that it is cancelled."""

import threading
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import TypeVar

Progress = Callable[[int, int], None]  # steps done, and in all; it cancels by raising InterruptedError

_PULSE_SECONDS = 0.25
_Item = TypeVar("_Item")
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


def stage(start: float, stop: float) -> AbstractContextManager[None]:
    """A block whose own progress fills this part, between 0 and 1, of the progress of the work around it."""
    report = listener()
    return listening(lambda done, total: report(round(1000 * (start + (stop - start) * done / (total or 1))), 1000))


def interruptibly(blocking: Callable[[], _Item]) -> _Item:
    """The result of a call that cannot report, such as a wait for the network, with a report now and then meanwhile.

    If the work is cancelled, the call is left to end by itself in its thread. So it must change nothing.
    """
    report, outcome = listener(), Future[_Item]()

    def call() -> None:
        try:
            outcome.set_result(blocking())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=call, daemon=True).start()  # an executor's thread would hold up the program's exit
    while wait([outcome], _PULSE_SECONDS).not_done:
        report(0, 0)
    return outcome.result()


def in_blocks(count: int, size: int) -> Iterator[slice]:
    """Slices that cover `count` items, with a report between two. Work that fits in one block stays silent."""
    report = listener()
    for start in range(0, count, size):
        if start:
            report(start, count)
        yield slice(start, start + size)


def counted(items: Collection[_Item], size: int) -> Iterator[_Item]:
    """The items, with a report after every `size` of them."""
    each = iter(items)
    for _ in in_blocks(len(items), size):
        yield from islice(each, size)
