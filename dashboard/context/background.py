"""All work but a slider's: one bounded queue, shared by everyone who asks for the same thing.

Each worker does one job at a time. Not all of them may hold long jobs, so brief work always finds one. A job is steered
when it reports progress: there it stops if nobody waits for it any more, and goes back into line if it proves long
while every place for long work is taken. What it had finished by then is in the cache.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Protocol

from greenshoots.data.support.errors import MonitorError

from .job import Job, Pending, Result, Task

PATIENCE_SECONDS = 0.7  # quicker work is not worth a progress bar
_KEPT = 1024  # results, all of them small: large ones stay with the workers and in the cache
_LOGGED_SECONDS = 5.0
_QUARTER_OF_THE_CORES = max((os.cpu_count() or 1) // 4, 1)

_VISITOR: ContextVar[str] = ContextVar("visitor", default="")
_RUNNING: ContextVar[Job | None] = ContextVar("running", default=None)
_log = logging.getLogger(__name__)


class Worker(Protocol):
    """Whatever does the jobs. See workers.py."""

    @property
    def alive(self) -> bool:
        """Whether it can take another task."""

    def run(self, task: Task[Result], queue: "Background", *, long: bool) -> Result:
        """Do the task, calling `queue.report` at each of its steps from a copy of this thread's context."""

    def close(self) -> None:
        """End it, once it is idle."""


@dataclass(frozen=True)
class Limits:
    """How much a queue takes on."""

    long_jobs: int = _QUARTER_OF_THE_CORES  # each may use several cores, and half a gigabyte
    spare_workers: int = _QUARTER_OF_THE_CORES  # for brief work alone
    line: int = 500
    waiting_threads: int = 32  # any more are told at once to ask again
    brief_seconds: float = 2.0
    overdue_seconds: float = 10.0  # a long job that someone has awaited this long may take one more place
    forgotten_seconds: float = 6.0  # whoever has not asked for this long has left


@contextmanager
def asking_as(visitor: str) -> Iterator[None]:
    """Within the block, work is wanted by this browser tab, whose Cancel withdraws its own wish and no other."""
    token = _VISITOR.set(visitor)
    try:
        yield
    finally:
        _VISITOR.reset(token)


class Background:
    """Runs each task once, for as long as someone keeps asking, and keeps the latest results.

    `new_worker` is called, and may take seconds, whenever a job could start but for want of a worker.
    """

    def __init__(self, new_worker: Callable[[], Worker], limits: Limits) -> None:
        self._new_worker, self._limits = new_worker, limits
        self._lock = threading.Lock()
        self._unfinished: dict[Task[Any], Job] = {}  # in order of arrival
        self._finished: dict[Task[Any], Job] = {}  # the least recently used first
        self._running: dict[Job, Worker] = {}
        self._workers: list[Worker] = []  # the oldest first
        self._waiting_threads = 0
        self._is_hiring = self._stopping = False

    def result(self, task: Task[Result], patience: float = PATIENCE_SECONDS, *, keep: bool = True) -> Result:
        """The task's result, or its error; raises `Pending` until there is one.

        Work asked for with no `patience` is a page's extra, and lets the rest go first. Without `keep`, the result is
        only for those who wait now. A task may be interrupted and begun again.
        """
        with self._lock:
            job = self._known(task) or self._admit(Job(task, kept=keep))
        self._wait_for(job, patience)
        if (job.error is not None and patience) or not job.kept:
            with self._lock:
                self._finished.pop(task, None)  # so that a reload tries again
        result: Result = _outcome(job)
        return result

    def start(self, task: Task[Any]) -> str:
        """Begin work that changes something, unless the same is under way. Returns the token for its `outcome`."""
        with self._lock:
            job = self._unfinished.setdefault(task, Job(task, unattended=True))
            self._dispatch()
        return job.token

    def outcome(self, token: str, patience: float = 0) -> Any:
        """The result of the job with this token, which is kept going meanwhile. None if there is no such job."""
        if (job := self._with_token(token)) is None:
            return None
        self._wait_for(job, patience)
        return _outcome(job)

    def cancel(self, token: str) -> bool:
        """Withdraw this visitor's wish for a job. It stops at its next step, unless others wait: then this is False."""
        if (job := self._with_token(token)) is None or job.ended.is_set():
            return True
        with self._lock:
            job.withdraw(_VISITOR.get())
            self._dispatch()
            return not job.wanted

    def own_change(self) -> Pending | None:
        """How far the change is that this visitor waits for, if there is one."""
        with self._lock:
            own = (job for job in self._unfinished.values() if job.unattended and _VISITOR.get() in job.wanted_until)
            return next(map(self._pending, own), None)

    def stop(self) -> None:
        """Make running work give up at its next step, and start no more."""
        with self._lock:
            self._stopping = True
            self._dispatch()

    def load(self) -> dict[str, int]:
        """How many jobs are `running`, and how many `waiting` in line."""
        with self._lock:
            self._dispatch()
            return {"running": len(self._running), "waiting": len(self._line())}

    def name_step(self, label: str) -> None:
        """For a running job: tell those who wait what it is doing now."""
        if (job := _RUNNING.get()) is not None:
            job.label, job.progress = label, (0, 0)

    def report(self, done: int, total: int) -> bool:
        """For a running job: note its progress, and say if it counts as long. Raises `InterruptedError` to stop it."""
        if (job := _RUNNING.get()) is None:
            return False
        with self._lock:
            job.progress = done, total
            if not self._may_go_on(job):
                job.interrupted = True
                raise InterruptedError
            return job.long

    def _with_token(self, token: str) -> Job | None:
        with self._lock:
            jobs = (*self._unfinished.values(), *self._finished.values())
            return next((job for job in jobs if job.token == token), None)

    def _wait_for(self, job: Job, patience: float) -> None:
        if job.ended.is_set():
            return
        outer = _RUNNING.get()
        patience *= outer is None  # a job that waited for another could leave no worker free
        with self._lock:
            for visitor in (outer and outer.wanted_until) or [_VISITOR.get()]:
                job.wish(visitor, patience, self._limits.forgotten_seconds)
            self._dispatch()
            self._waiting_threads += 1
            has_room = job.unattended or self._waiting_threads <= self._limits.waiting_threads
        job.ended.wait(patience * has_room)
        with self._lock:
            self._waiting_threads -= 1
            if not job.ended.is_set():
                raise self._pending(job)

    # The lock is held in these.

    def _pending(self, job: Job) -> Pending:
        line = [other for other in self._line() if other.long == job.long] if self._running else []
        place = line.index(job) + 1 if job in line else 0
        return Pending(job.label, *job.progress, job.token, place, time.monotonic() - job.first_asked)

    def _known(self, task: Task[Any]) -> Job | None:
        if (job := self._finished.pop(task, None)) is not None and not job.stale:
            self._finished[task] = job
        return self._finished.get(task) or self._unfinished.get(task)

    def _admit(self, job: Job) -> Job:
        self._dispatch()
        if len(self._unfinished) - len(self._running) >= self._limits.line:
            raise Pending(job.label, place=self._limits.line + 1)
        job.wish(_VISITOR.get(), 0, self._limits.forgotten_seconds)
        self._unfinished[job.task] = job
        return job

    def _line(self) -> list[Job]:
        """The jobs that wait for a worker, the next first."""
        waiting = (job for job in self._unfinished.values() if job not in self._running)
        return sorted(waiting, key=lambda job: not job.awaited)

    def _has_long_place(self, job: Job) -> bool:
        """Changes take no place, since they cannot be sent back into line and a publisher may be slow."""
        taken = sum(one.long and not one.unattended for one in self._running if one is not job)
        is_overdue = job.awaited and job.seconds_awaited > self._limits.overdue_seconds
        return taken < self._limits.long_jobs + is_overdue

    def _most_workers(self, *starting: Job) -> int:
        jobs = (*self._running, *starting)
        long_ones = sum(one.long and not one.unattended for one in jobs)
        changes = sum(one.unattended for one in self._running)
        return max(self._limits.long_jobs, long_ones) + self._limits.spare_workers + changes

    def _dismiss(self, worker: Worker) -> None:
        self._workers.remove(worker)
        worker.close()

    def _dispatch(self) -> None:
        for worker in [one for one in self._workers if one not in self._running.values()]:
            if self._stopping or not worker.alive:
                self._dismiss(worker)
        idle = [worker for worker in self._workers if worker not in self._running.values()]
        for job in self._line():
            if self._stopping or not job.wanted:
                del self._unfinished[job.task]
            elif len(self._running) >= self._most_workers(job) or (job.long and not self._has_long_place(job)):
                continue
            elif idle:
                # Brief jobs go to the oldest worker and long ones to the newest, which keeps each one's memory useful.
                job.begin()
                self._running[job] = idle.pop(-1 if job.long else 0)
                threading.Thread(target=self._run, args=[job], name="job", daemon=True).start()
            elif not self._is_hiring:
                self._is_hiring = True
                threading.Thread(target=self._hire, args=[job], name="hiring", daemon=True).start()
        while idle and len(self._workers) > self._most_workers():
            self._dismiss(idle.pop())

    def _end(self, job: Job, value: object, error: Exception | None) -> None:
        job.value, job.error = value, error
        job.ended.set()
        # After a change, a page that was drawn before it must not be handed out.
        outdated = [task for task, one in self._finished.items() if one.stale or (job.unattended and not one.kept)]
        for task in {*outdated, *list(self._finished)[:-_KEPT]}:
            del self._finished[task]
        self._finished[job.task] = self._unfinished.pop(job.task)

    def _may_go_on(self, job: Job) -> bool:
        if self._stopping or job.interrupted or not job.wanted:
            return False
        if job.long:
            return job.awaited or not any(other.long and other.awaited for other in self._line())
        job.long = job.task.slow_if_it_reports or job.seconds >= self._limits.brief_seconds
        return not job.long or job.unattended or self._has_long_place(job)

    # These run in threads of their own.

    def _hire(self, job: Job) -> None:
        workers, error = [], None
        try:
            workers.append(self._new_worker())
        except Exception as raised:
            error = raised
            _log.error("A worker did not start: %s", error)
        with self._lock:
            self._workers += workers
            self._is_hiring = False
            if error is not None and job in self._line():  # or it would be tried for ever
                self._end(job, None, error)
            self._dispatch()

    def _run(self, job: Job) -> None:
        _RUNNING.set(job)
        value, error = None, None
        try:
            value = self._running[job].run(job.task, self, long=job.long)
        except Exception as raised:
            error = raised
        with self._lock:
            del self._running[job]
            if not job.interrupted:  # otherwise even a result is suspect: the work may have caught the interruption
                self._end(job, value, error)
            self._dispatch()
        _log_the_end(job)


def _outcome(job: Job) -> Any:
    if job.error is not None:
        raise job.error
    return job.value


def _log_the_end(job: Job) -> None:
    if job.error is not None and not isinstance(job.error, MonitorError | Pending):
        _log.info("%s: failed after %.0f s with %.300r", job.label, job.seconds, job.error)
    elif job.seconds >= _LOGGED_SECONDS:
        end = "done" if job.ended.is_set() else "sent back into line" if job.wanted else "stopped, with nobody waiting,"
        _log.info("%s: %s after %.0f s", job.label, end, job.seconds)
