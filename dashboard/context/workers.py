"""Who does the queue's jobs: processes of their own for a server, and threads for a command.

A process talks to the queue over its pipe. concurrent.futures would not do: it has no channel for progress and
cancelling, and one worker's death breaks its whole pool.
"""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from logging.handlers import QueueHandler
from multiprocessing.connection import Connection
from typing import Any, cast

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listening

from .background import Background
from .job import Result, Task

_REPORT_SECONDS = 0.05  # between two reports to the queue
_NICENESS, _LONG_NICENESS = 5, 19  # sliders go first, then brief jobs
_DONE, _LOG = "done", "log"

Reply = tuple[Any, Exception | None]
_log = logging.getLogger(__name__)


class ThreadWorker:
    """It works in the thread that the queue gives it, on the workspace that everyone shares."""

    alive = True

    def __init__(self, workspace: object) -> None:
        self._workspace = workspace

    def run(self, task: Task[Result], queue: Background, *, long: bool) -> Result:
        """See `Worker`."""
        context = copy_context()

        def report(done: int, total: int) -> None:
            context.copy().run(queue.report, done, total)

        with listening(report):
            return task.function(self._workspace, *task.arguments)

    def close(self) -> None:
        """There is nothing to end."""


class ProcessWorker:
    """A process with a workspace of its own, which `open_workspace(queue)` makes there. It shares the cache on disk."""

    def __init__(self, open_workspace: Callable[[Background], object]) -> None:
        spawn = multiprocessing.get_context("spawn")  # the same on every system, and safe beside threads
        self._pipe, theirs = spawn.Pipe()
        self._process = spawn.Process(target=_work, args=(theirs, open_workspace), daemon=True)
        self._process.start()
        theirs.close()
        self._attend(None)

    @property
    def alive(self) -> bool:
        """See `Worker`."""
        return not self._pipe.closed and self._process.is_alive()

    def run(self, task: Task[Result], queue: Background, *, long: bool) -> Result:
        """See `Worker`. If the process dies meanwhile, that is a `MonitorError`."""
        with suppress(OSError):  # listening will tell
            self._pipe.send((task, long))
        return cast(Result, self._attend(queue))

    def close(self) -> None:
        """The process ends when it finds its pipe closed."""
        self._pipe.close()

    def _attend(self, queue: Background | None) -> Any:
        """Answer the process's calls on the queue until it is done."""
        try:
            while (call := self._pipe.recv())[0] != _DONE:
                name, arguments, options = call
                answer = logging.getLogger().handle if name == _LOG else getattr(queue, name)
                self._pipe.send(_attempt(answer, *arguments, **options))
        except (EOFError, OSError):
            self.close()
            self._process.join(1)
            _log.error("A worker ended with status %s. Another takes its place.", self._process.exitcode)
            raise MonitorError(
                "The process that was working on this has stopped, perhaps for want of memory. Another takes its "
                "place, so try again."
            ) from None
        return _unwrap(call[1])


def _attempt(function: Callable[..., Any], *arguments: Any, **options: Any) -> Reply:
    try:
        return function(*arguments, **options), None
    except Exception as error:
        is_meant = isinstance(error, InterruptedError) or type(error).__module__.startswith("greenshoots.")
        # Any other may not survive pickling, and would lose its traceback.
        return None, error if is_meant else RuntimeError(traceback.format_exc())


def _unwrap(reply: Reply) -> Any:
    if reply[1] is not None:
        raise reply[1]
    return reply[0]


# The rest runs in the worker's process.


class _QueueOverThePipe:
    """Stands in for the server's `Background`: each call of a method is made there."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._lock = pipe, threading.Lock()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*arguments: Any, **options: Any) -> Any:
            with self._lock:
                self._pipe.send((name, arguments, options))
                return _unwrap(self._pipe.recv())

        return call


class _ToTheServersLog(QueueHandler):
    def enqueue(self, record: logging.LogRecord) -> None:
        getattr(self.queue, _LOG)(record)


def _give_way() -> None:
    """Lower the job's threads, which end with it. Only Linux can do that for less than the whole process."""
    if sys.platform == "linux":
        for thread in set(threading.enumerate()) - {threading.main_thread()}:
            with suppress(OSError):  # it may just have ended
                os.setpriority(os.PRIO_PROCESS, thread.native_id or 0, _LONG_NICENESS)


def _do(pipe: Connection, queue: Background, workspace: object, task: Task[Any], long: bool) -> None:
    reported = 0.0

    def report(done: int, total: int) -> None:
        nonlocal reported
        if time.monotonic() > reported + _REPORT_SECONDS:
            if queue.report(done, total):
                _give_way()
            reported = time.monotonic()

    if long:
        _give_way()
    with listening(report), suppress(OSError):  # the server has gone
        reply = _attempt(task.function, workspace, *task.arguments)
        if failure := _attempt(pipe.send, (_DONE, reply))[1]:  # the result cannot be pickled
            pipe.send((_DONE, (None, failure)))


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)  # loses nothing: every file is replaced whole, or not at all


def _work(pipe: Connection, open_workspace: Callable[[Background], object]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    if sys.platform != "win32":
        os.nice(_NICENESS)
    queue = cast(Background, _QueueOverThePipe(pipe))
    workspace = open_workspace(queue)
    logging.getLogger("greenshoots").addHandler(_ToTheServersLog(cast(Any, queue)))
    with suppress(EOFError, OSError):
        pipe.send((_DONE, (None, None)))
        while True:
            job = threading.Thread(target=_do, args=(pipe, queue, workspace, *pipe.recv()))
            job.start()
            job.join()
