"""Long work off the request threads: one bounded queue, shared by everyone who asks for the same thing.

A few jobs run at a time, and fewer still may be long, so that brief work always finds a worker. A job is steered when
it reports progress: there it rests while sliders move, stops if nobody waits for it any more, and goes back into line
if it proves long while every place for long work is taken. What it had finished by then is in the cache.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import Progress, listener, listening

from .job import Job

Result = TypeVar("Result")

PATIENCE_SECONDS = 0.7  # quicker work is not worth a progress bar
_KEPT_LONG, _KEPT_BRIEF = 64, 256  # results; apart, so that a few drags do not push out a replay
_REST_PER_SECOND_WORKED = 3
_SHORTEST_STINT, _LONGEST_REST = 0.1, 3.0
_LOGGED_SECONDS = 5.0

_VISITOR: ContextVar[str] = ContextVar("visitor", default="")
_RUNNING: ContextVar[Job | None] = ContextVar("running", default=None)
_log = logging.getLogger(__name__)


class Pending(Exception):  # noqa: N818 - a state, not a fault
    """The work is under way, or has this `place` in line; ask again."""

    def __init__(self, label: str, done: int, total: int, token: str = "", place: int = 0) -> None:
        super().__init__(label)
        self.label, self.done, self.total, self.token, self.place = label, done, total, token, place


@dataclass(frozen=True)
class Limits:
    """How much a queue takes on."""

    long_jobs: int = max(2, (os.cpu_count() or 1) // 4)  # each may use several cores
    spare_workers: int = 8  # for brief work; they take turns at one core
    line: int = 500
    waiting_threads: int = 32  # any more are told at once to ask again
    brief_seconds: float = 2.0
    forgotten_seconds: float = 6.0  # whoever has not asked for this long has left


_USUAL_LIMITS = Limits()


@contextmanager
def asking_as(visitor: str) -> Iterator[None]:
    """Within the block, work is wanted by this browser tab, whose Cancel withdraws its own wish and no other."""
    token = _VISITOR.set(visitor)
    try:
        yield
    finally:
        _VISITOR.reset(token)


class Background:
    """Runs each piece of work once, for as long as someone keeps asking, and keeps the latest results by key."""

    def __init__(self, limits: Limits = _USUAL_LIMITS) -> None:
        self._limits = limits
        self._lock = threading.Lock()
        self._unfinished: dict[Hashable, Job] = {}  # in order of arrival
        self._finished: dict[Hashable, Job] = {}  # the least recently used first
        self._running: set[Job] = set()
        self._waiting_threads = 0
        self._stopping = False

    def result(
        self,
        key: Hashable,
        label: str,
        work: Callable[[Progress], Result],
        patience: float = PATIENCE_SECONDS,
        *,
        slow: bool = False,
        keep: bool = True,
    ) -> Result:
        """The work's result, or its error; raises `Pending` until there is one.

        Work asked for with no `patience` is a page's extra, and lets the rest go first. `slow` work is known to be long
        if it reports progress at all. Without `keep`, the result is only for those who wait now. Any work may be
        interrupted and begun again.
        """
        if patience and (outer := _RUNNING.get()) is not None:
            return self._within(outer, key, label, work)
        with self._lock:
            job = self._known(key) or self._admit(Job(key, label, work, 0 if slow else self._limits.brief_seconds))
            job.fleeting = not keep
        self._wait_for(job, patience)
        if job.error is not None or job.fleeting:
            with self._lock:
                self._finished.pop(key, None)  # so that a reload tries again
        if job.error is not None:
            raise job.error
        result: Result = job.value
        return result

    def start(self, key: Hashable, label: str, work: Callable[[Progress], Any]) -> None:
        """Begin work that changes something. It runs once and to its end, whether or not anyone waits for it."""
        with self._lock:
            if self._known(key) is None:
                self._unfinished[key] = Job(key, label, work, self._limits.brief_seconds, unattended=True)
                self._dispatch()

    def follow(self, token: str) -> None:
        """Keep a job going. Raises `Pending` until it has ended."""
        if (job := self._with_token(token)) is not None:
            self._wait_for(job, 0)

    def cancel(self, token: str) -> bool:
        """Withdraw this visitor's wish for a job. It stops at its next step, unless others wait: then this is False."""
        if (job := self._with_token(token)) is None:
            return True
        with self._lock:
            job.withdraw(_VISITOR.get())
            self._dispatch()
            return not job.wanted

    def stop(self) -> None:
        """Make running work give up at its next step, and start no more."""
        self._stopping = True

    def load(self) -> dict[str, int]:
        """How many jobs are `running`, and how many `waiting` in line."""
        with self._lock:
            self._dispatch()
            return {"running": len(self._running), "waiting": len(self._line())}

    def _within(self, outer: Job, key: Hashable, label: str, work: Callable[[Progress], Result]) -> Result:
        """A job does its parts itself: waiting for another worker could leave none free."""
        with self._lock:
            part = self._known(key)
        if part is None or not part.ended.is_set() or part.error is not None:
            part = Job(key, label, work, self._limits.brief_seconds)
            part.value = work(listener())
            part.long = part.overdue
            with self._lock:
                if not outer.interrupted:
                    self._keep(part)
        result: Result = part.value
        return result

    def _with_token(self, token: str) -> Job | None:
        with self._lock:
            return next((job for job in self._unfinished.values() if job.token == token), None)

    def _wait_for(self, job: Job, patience: float) -> None:
        if job.ended.is_set():
            return
        with self._lock:
            job.wish(_VISITOR.get(), patience, self._limits.forgotten_seconds)
            self._dispatch()
            self._waiting_threads += 1
            has_room = self._waiting_threads <= self._limits.waiting_threads
        try:
            job.ended.wait(patience * has_room)
        finally:
            with self._lock:
                self._waiting_threads -= 1
                place = line.index(job) + 1 if job in (line := self._line(like=job)) else 0
        if not job.ended.is_set():
            raise Pending(job.label, *job.progress, job.token, place)

    # The lock is held in these.

    def _known(self, key: Hashable) -> Job | None:
        if (job := self._finished.pop(key, None)) is not None and not job.stale:
            self._finished[key] = job
        return self._finished.get(key) or self._unfinished.get(key)

    def _admit(self, job: Job) -> Job:
        self._dispatch()
        if len(self._unfinished) - len(self._running) >= self._limits.line:
            raise Pending(job.label, 0, 0, place=self._limits.line + 1)
        job.wish(_VISITOR.get(), 0, self._limits.forgotten_seconds)
        self._unfinished[job.key] = job
        return job

    def _line(self, like: Job | None = None) -> list[Job]:
        """The jobs that wait for a worker, the next first. Brief and long ones do not wait for each other."""
        waiting = (job for job in self._unfinished.values() if job not in self._running)
        return sorted((job for job in waiting if like is None or job.long == like.long), key=lambda j: not j.awaited)

    def _has_long_place(self) -> bool:
        return sum(job.long for job in self._running) < self._limits.long_jobs

    def _dispatch(self) -> None:
        for job in self._line():
            has_worker = len(self._running) < self._limits.long_jobs + self._limits.spare_workers
            if self._stopping or not job.wanted:
                del self._unfinished[job.key]
            elif has_worker and (not job.long or self._has_long_place()):
                job.begin()
                self._running.add(job)
                threading.Thread(target=self._run, args=[job], name="job", daemon=True).start()

    def _keep(self, job: Job) -> None:
        job.end()
        self._finished[job.key] = job
        alike = [key for key, other in self._finished.items() if other.long == job.long]
        stale = [key for key, other in self._finished.items() if other.stale]
        for key in {*alike[: -(_KEPT_LONG if job.long else _KEPT_BRIEF)], *stale}:
            del self._finished[key]

    def _may_go_on(self, job: Job) -> bool:
        if self._stopping or job.interrupted or not job.wanted:
            return False
        if job.unattended:
            return True
        if job.long:
            return job.awaited or not any(other.awaited for other in self._line(like=job))
        has_place, job.long = self._has_long_place(), job.overdue
        return has_place or not job.long

    # These run in a job's own threads.

    def _run(self, job: Job) -> None:
        def report(done: int, total: int) -> None:
            job.progress = done, total
            self._steer(job)

        _RUNNING.set(job)
        value, error = None, None
        try:
            with listening(report):
                value = job.work(report)
        except Exception as raised:
            error = raised
        with self._lock:
            self._running.remove(job)
            if not job.interrupted:  # otherwise even a result is suspect: the work may have caught the interruption
                job.value, job.error, job.long = value, error, job.long or job.overdue
                self._keep(self._unfinished.pop(job.key))
            self._dispatch()
        _record(job)

    def _steer(self, job: Job) -> None:
        with self._lock:
            if not self._may_go_on(job):
                job.interrupted = True
                raise InterruptedError


def _record(job: Job) -> None:
    if job.error is not None and not isinstance(job.error, MonitorError):
        _log.info("%s: failed after %.0f s with %r", job.label, job.seconds, job.error)
    elif job.seconds >= _LOGGED_SECONDS:
        end = "done" if job.ended.is_set() else "sent back into line" if job.wanted else "stopped, with nobody waiting,"
        _log.info("%s: %s after %.0f s", job.label, end, job.seconds)


def patiently(work: Callable[[], Result], seconds: float) -> Result:
    """Keep asking while background work is pending."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return work()
        except Pending:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.05)
