"""Sliders go first. A move takes a hundredth of a second, unless it has to share the interpreter with other work."""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from greenshoots.data.pausing import pausing

_DRAG_SECONDS = 0.3  # a slider that moved this recently will move again
_PAUSE_PER_SECOND_WORKED, _LONGEST_PAUSE = 10, 2.0


class RightOfWay:
    """Knows which threads are answering a slider, and holds the others back meanwhile."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._sliders: set[int] = set()
        self._dragging_until = 0.0
        self._paused = 0

    @property
    def dragging(self) -> bool:
        """Whether a slider is being answered, or was a moment ago."""
        return bool(self._sliders) or time.monotonic() < self._dragging_until

    @contextmanager
    def going_first(self) -> Iterator[None]:
        """Within the block, this thread is answering a slider."""
        with self._changed:
            self._sliders.add(threading.get_ident())
        try:
            yield
        finally:
            if self.waive():
                self._dragging_until = time.monotonic() + _DRAG_SECONDS

    def waive(self) -> bool:
        """Give up this thread's right of way, as it must before waiting for another. False if it had none."""
        with self._changed:
            had = threading.get_ident() in self._sliders
            self._sliders.discard(threading.get_ident())
            if had and not self._sliders:
                self._changed.notify_all()
            return had

    def giving_way(self) -> AbstractContextManager[None]:
        """Within the block, this thread waits for sliders at each pause point.

        It waits only in proportion to the work it has done, since a slider may need what it is computing. The
        more threads are waiting, the longer each does, so that together they take no more than one would.
        """
        worked, allowance = time.thread_time(), 0.0

        def pause() -> None:
            nonlocal worked, allowance
            if self._sliders:
                before, worked, began = worked, time.thread_time(), time.monotonic()
                with self._changed:
                    self._paused += 1
                    earned = (worked - before) * _PAUSE_PER_SECOND_WORKED * self._paused
                    allowance = min(allowance + earned, _LONGEST_PAUSE)
                    self._changed.wait_for(lambda: not self._sliders, allowance)
                    self._paused -= 1
                allowance = max(allowance - (time.monotonic() - began), 0)

        return pausing(pause)
