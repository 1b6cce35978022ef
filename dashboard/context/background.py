"""Long work off the request threads, shared by everyone who asks for the same thing."""

import threading
import time
import uuid
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from greenshoots.data.errors import MonitorError
from greenshoots.model.runtime.progress import Progress, listening

Result = TypeVar("Result")

PATIENCE_SECONDS = 0.7  # quicker work is not worth a progress bar
_KEPT = 64


class Pending(Exception):  # noqa: N818 - a state, not a fault
    """The work is under way; ask again."""

    def __init__(self, label: str, done: int, total: int, token: str = "") -> None:
        super().__init__(label)
        self.label, self.done, self.total, self.token = label, done, total, token


class _Job:
    def __init__(self) -> None:
        self.future: Future[Any] = Future()
        self.progress = (0, 0)
        self.token = uuid.uuid4().hex
        self.cancelled = False


class Background:
    """Runs each piece of work once, in a thread of its own, and keeps the latest results by key."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._jobs: OrderedDict[Hashable, _Job] = OrderedDict()
        self._stopping = False

    def result(
        self, key: Hashable, label: str, work: Callable[[Progress], Result], patience: float = PATIENCE_SECONDS
    ) -> Result:
        """The work's result, or its error; raises `Pending` while it runs."""
        with self._lock:
            job = self._jobs.get(key) or self._start(key, work)
            self._jobs.move_to_end(key)
        if not wait([job.future], patience).done:
            raise Pending(label, *job.progress, job.token)
        if job.future.exception() is not None:
            with self._lock:
                self._jobs.pop(key, None)  # so that a reload tries again
        result: Result = job.future.result()
        return result

    def _start(self, key: Hashable, work: Callable[[Progress], Any]) -> _Job:
        finished = [old for old, job in self._jobs.items() if job.future.done()]
        for old in finished[:-_KEPT]:
            del self._jobs[old]
        job = self._jobs[key] = _Job()

        def report(done: int, total: int) -> None:
            if self._stopping or job.cancelled:
                raise InterruptedError
            job.progress = done, total

        def run() -> None:
            try:
                with listening(report):
                    job.future.set_result(work(report))
            except InterruptedError:
                job.future.set_exception(MonitorError("The work was cancelled. Reload the page to take it up again."))
            except Exception as error:
                job.future.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        return job

    def cancel(self, token: str) -> None:
        """Make one job give up at its next step. What it has finished stays in the cache."""
        with self._lock:
            for key in [key for key, job in self._jobs.items() if job.token == token]:
                self._jobs.pop(key).cancelled = True

    def stop(self) -> None:
        """Make running work give up at its next step."""
        self._stopping = True


def patiently(work: Callable[[], Result], seconds: float) -> Result:
    """Keep asking while background work is pending."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return work()
        except Pending:
            if time.monotonic() > deadline:
                raise
