"""Working out a board a piece at a time, so that no monitor waits for another."""

import logging
import os
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any

from greenshoots.data.monitor.dataset import NoDataError
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import Progress, listening

from .board import Board, Row
from .entry import Entry, Identity

USUAL_NEWS = timedelta(days=30)
SLOW_SECONDS = 3.0  # after which a piece of work goes on beside the others, and no longer in their way
_MOST_SLOW = 8
_MOST_AT_ONCE = 4  # much of the work holds the GIL
_LOOK_SECONDS = 0.1
_PARTS = ("identity", "summary", "detail")

_Piece = tuple[int, str, date | None]  # an entry's position, a part of its row, and the day that the part is for
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Question:
    """What a board is asked. By default: the last release day of any monitor, and the news of 30 days.

    If `day_of` names some entries, only their releases set the default day.
    """

    as_of: date | None = None
    since: date | None = None
    real_time: bool = False
    day_of: frozenset[str] = frozenset()


class Gathering:
    """A board in the making. `run` does the work, and `board` gives what there is at any moment, from any thread.

    Every monitor's summary comes before any detail, so the index is whole long before the table is.
    """

    def __init__(self, entries: Sequence[Entry], question: Question) -> None:
        self._entries, self._question = entries, question
        self.token = uuid.uuid4().hex  # stands for it in a queue, which must not keep its monitors alive
        self._changed = threading.Condition()
        self._found: dict[_Piece, Any] = {}  # a part, or the sentence that says why there is none
        self._running: dict[_Piece, float] = {}  # since when
        self._names = [entry.folder.resolve().name for entry in entries]
        self._may_guess_day = False

    @property
    def steps(self) -> tuple[int, int]:
        """How many of the rows' parts are settled, and how many there are."""
        with self._changed:
            rows = self._rows(self._days())
        done = (len(_PARTS) if row.error else sum(getattr(row, part) is not None for part in _PARTS) for row in rows)
        return sum(done), len(_PARTS) * len(rows)

    @property
    def is_whole(self) -> bool:
        """Whether every row is complete or has its error."""
        done, total = self.steps
        return done == total

    def board(self) -> Board:
        """The board so far. Until the default day is known, it is today's and has no figures."""
        with self._changed:
            days = self._days()
            as_of, since = days or (date.today(), date.today())
            if since > as_of:
                raise MonitorError(f"News runs forward, but {since} is after {as_of}. Choose an earlier day to start.")
            return Board(as_of, since, self._rows(days), self._question.real_time)

    def run(self, progress: Progress, at_once: int | None = None) -> None:
        """Work until the board is whole. If `progress` raises, the work stops, and another call takes it up."""
        at_once, stopped = at_once or min(os.cpu_count() or 1, _MOST_AT_ONCE), threading.Event()
        try:
            while True:
                done, total = self.steps
                progress(done, total)
                if done == total:
                    return
                with self._changed:
                    self._start_more(at_once, stopped)
                    self._changed.wait(_LOOK_SECONDS)
        finally:
            stopped.set()

    def _days(self) -> tuple[date, date] | None:
        """The day and the start of the news. A monitor that is slow to read may move the default day later on."""
        question = self._question
        if (as_of := question.as_of) is None:
            read = [self._found.get((k, "identity", None)) for k in range(len(self._entries))]
            known = [
                (entry.key in question.day_of, not one.definition.simulated, one.last_release)
                for entry, one in zip(self._entries, read, strict=True)
                if isinstance(one, Identity)
            ]
            if not known or (None in read and not self._may_guess_day):
                return None
            as_of = max(known)[-1]
        return as_of, question.since or as_of - min(USUAL_NEWS, as_of - date.min)

    def _rows(self, days: tuple[date, date] | None) -> tuple[Row, ...]:
        rows = []
        for k, entry in enumerate(self._entries):
            parts = [self._found.get((k, part, days[0] if days and part != "identity" else None)) for part in _PARTS]
            error = next((part for part in parts if isinstance(part, str)), "")
            known: list[Any] = [None if isinstance(part, str) else part for part in parts]
            rows.append(Row(entry, self._names[k], known[0], known[1], known[2], error))
        return tuple(rows)

    def _wanted(self) -> Iterator[tuple[_Piece, Callable[[], object]]]:
        """The pieces that could be worked out now, most urgent first."""
        days = self._days()
        rows = [(k, row) for k, row in enumerate(self._rows(days)) if not row.error]
        identities = [((k, "identity", None), partial(self._identify, k)) for k, row in rows if row.identity is None]
        for k, row in rows:
            if days and row.identity and row.summary is None:
                yield (k, "summary", days[0]), partial(row.entry.summary, *days, real_time=self._question.real_time)
        yield from identities
        for k, row in rows:
            if days and row.summary and row.detail is None:
                yield (k, "detail", days[0]), partial(row.entry.detail, *days)

    def _identify(self, position: int) -> Identity:
        entry = self._entries[position]
        self._names[position] = entry.definition.name  # which an empty monitor has too
        return entry.identity()

    def _start_more(self, at_once: int, stopped: threading.Event) -> None:
        now = time.monotonic()
        brisk = sum(now - began < SLOW_SECONDS for began in self._running.values())
        room = min(at_once - brisk, at_once + _MOST_SLOW - len(self._running))
        waiting = [(piece, work) for piece, work in self._wanted() if piece not in self._running]
        self._may_guess_day |= not brisk and not waiting
        for piece, work in waiting[: max(room, 0)]:
            self._running[piece] = now
            threading.Thread(target=self._work, args=(piece, work, stopped), daemon=True).start()

    def _work(self, piece: _Piece, work: Callable[[], object], stopped: threading.Event) -> None:
        def check(_done: int, _total: int) -> None:
            if stopped.is_set():
                raise InterruptedError

        found: object = None
        try:
            with listening(check):
                found = work()
        except InterruptedError:
            pass
        except NoDataError:
            found = "It holds no data yet. Refresh it, or import a file."
        except MonitorError as error:
            found = str(error) or "This monitor cannot be read."
        except Exception as error:
            _log.debug("The board failed on %s", self._entries[piece[0]].folder, exc_info=True)
            found = f"The model failed on this monitor ({type(error).__name__}). The status command gives the details."
        with self._changed:
            del self._running[piece]
            if found is not None:
                self._found[piece] = found
            self._changed.notify_all()
