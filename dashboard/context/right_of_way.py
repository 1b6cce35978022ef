"""The server's threads take turns at the interpreter: sliders first, then whatever has had least of it.

Left to themselves, dozens of busy threads spend half the processor on passing the GIL around, and all finish late.
A turn changes hands at a `pause_point`. One that reaches none for a while is taken to be blocked or in compiled code,
and the next thread starts beside it. So nothing waits here for ever, whatever locks the others hold.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum

from greenshoots.data.pausing import pausing

_DRAG_SECONDS = 0.3  # a slider that moved this recently will move again
_SILENT_SECONDS = 0.03  # without a pause point, after which a thread loses its turn
_SHORTEST_TURN, _LONGEST_TURN = 0.004, 0.05
_SLIDERS_IN_A_ROW = 0.1  # seconds, after which other work gets a turn
_DELAY_PER_SECOND_WORKED, _LONGEST_DELAY = 4, 2.0
_MOVE_SECONDS, _SLIDERS_HELP_SECONDS = 0.1, 0.5  # of work, after which a thread drops a rank


class Rank(IntEnum):
    """Who goes before whom."""

    SLIDER = 0
    FOR_A_SLIDER = 1  # such as the curve that its marker moves along
    OTHER = 2
    HELPER = 3  # one of a pool, which may use every core unless a slider is moving


class _Worker:
    """One thread's record. Times are monotonic seconds."""

    def __init__(self, lock: threading.Lock, role: Rank) -> None:
        self.role, self.is_dragging = role, role == Rank.SLIDER
        self.called = threading.Condition(lock)
        self.worked = self.due = self.began = self.seen = 0.0

    @property
    def rank(self) -> Rank:
        """Its role, until it has taken so long that it would hold up its equals."""
        demoted = (self.worked > _MOVE_SECONDS) + (self.worked > _SLIDERS_HELP_SECONDS)
        return Rank(min(max(self.role, demoted), Rank.OTHER))


class RightOfWay:
    """Whose turn it is. A thread joins the line at its first pause point, so one with no real work never waits."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._workers: dict[int, _Worker] = {}  # by thread
        self._line: list[_Worker] = []
        self._holder: _Worker | None = None
        self._others_seen = self._dragging_until = 0.0

    @property
    def dragging(self) -> bool:
        """Whether a slider is being answered, or was a moment ago."""
        with self._lock:
            answering = any(one.is_dragging for one in self._workers.values())
        return answering or time.monotonic() < self._dragging_until

    def rank_for_help(self) -> Rank:
        """That of work which this thread has another do for it."""
        worker = self._workers.get(threading.get_ident())
        return Rank.FOR_A_SLIDER if worker is not None and worker.role < Rank.OTHER else Rank.OTHER

    def stand_aside(self) -> None:
        """End this thread's turn, as it must before waiting for another. Nothing rests for a slider that has to."""
        with self._lock:
            if worker := self._workers.get(threading.get_ident()):
                worker.is_dragging = False
                self._end_turn(worker)

    @contextmanager
    def taking_turns(self, role: Rank, after_waiting: Callable[[float], None] = lambda _: None) -> Iterator[None]:
        """Within the block, this thread waits its turn, and then tells `after_waiting` how many seconds that took."""
        worker = _Worker(self._lock, role)

        def pause() -> None:
            now = time.monotonic()
            if role == Rank.HELPER and now >= self._dragging_until:
                if self._holder is worker:
                    self.stand_aside()
            elif self._holder is worker and not (self._line and self._has_had_its_turn(worker, now)):
                worker.seen = now
            else:
                self._queue(worker)
                after_waiting(worker.began - now)

        with self._lock:
            self._workers[threading.get_ident()] = worker
        try:
            with pausing(pause, lambda: self.taking_turns(Rank.HELPER)):
                yield
        finally:
            with self._lock:
                del self._workers[threading.get_ident()]
                self._end_turn(worker)
                if worker.is_dragging:
                    self._dragging_until = time.monotonic() + _DRAG_SECONDS

    def _has_had_its_turn(self, worker: _Worker, now: float) -> bool:
        with self._lock:
            is_in_the_way = any(one.rank < worker.rank for one in self._line)
        return now - worker.began >= (_SHORTEST_TURN if is_in_the_way else _LONGEST_TURN)

    def _queue(self, worker: _Worker) -> None:
        with self._lock:
            self._end_turn(worker)
            worker.due = time.monotonic() + min(worker.worked * _DELAY_PER_SECOND_WORKED, _LONGEST_DELAY)
            self._line.append(worker)
            try:
                # Only the next in line watches the clock: each waking costs the holder the GIL.
                while (first := self._next()) is not worker or self._patience() > 0:
                    first.called.notify()
                    worker.called.wait(self._patience() if first is worker else None)
                self._end_turn(self._holder)
                self._holder = worker
                worker.began = worker.seen = time.monotonic()
            finally:
                self._line.remove(worker)
                self._call_the_next()

    # The lock is held in these.

    def _next(self) -> _Worker:
        others_have_the_turn = self._holder is not None and self._holder.rank == Rank.OTHER
        others_are_due = not others_have_the_turn and time.monotonic() - self._others_seen > _SLIDERS_IN_A_ROW
        others = [one for one in self._line if others_are_due and one.rank == Rank.OTHER]
        return min(others or self._line, key=lambda one: (one.rank, one.due))

    def _patience(self) -> float:
        return 0 if self._holder is None else self._holder.seen + _SILENT_SECONDS - time.monotonic()

    def _end_turn(self, worker: _Worker | None) -> None:
        if worker is not None and worker is self._holder:
            now = time.monotonic()
            if worker.rank == Rank.OTHER:
                self._others_seen = now
            worker.worked += now - worker.began
            self._holder = None
            self._call_the_next()

    def _call_the_next(self) -> None:
        if self._line:
            self._next().called.notify()
