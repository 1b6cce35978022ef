"""What the user of a slow command sees, and how she stops it.

A thread of its own does both, because the command may be deep in compiled code or in the compiler.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import TextIO

from .streams import written_by

QUIET_SECONDS = 1.0  # after the imports, which take about as long again
_LOG_SECONDS = 5.0
_REDRAW_SECONDS = 0.1
_GRACE_SECONDS = 1.0
_BAR_WIDTH = 20


class StatusLine:
    """One line on standard error that says what is taking so long: redrawn on a terminal, repeated in a log."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self.on_terminal = stream, stream.isatty()
        self._lock = threading.Lock()
        self.task: str | None = None
        self._share: float | None = None
        self._began = self._due = 0.0
        self._drawn = 0  # characters

    def begin(self, task: str | None) -> None:
        """Name the work from now on. Until something is named, the line stays away."""
        if self.task is None:
            self._began = time.monotonic()
            self._due = self._began + QUIET_SECONDS
        self.task, self._share = task, None

    def advance(self, done: int, total: int) -> None:
        """A `Progress`."""
        self._share = done / total if done < total else None

    def refresh(self) -> None:
        """Draw the line, if the command has been silent for long enough."""
        with self._lock:
            now, share = time.monotonic(), self._share
            if self.task is None or now < self._due:
                return
            text = self.task + ":"
            if share is not None:
                text += f" [{'#' * round(_BAR_WIDTH * share):<{_BAR_WIDTH}}]" * self.on_terminal + f" {share:.0%},"
            text += f" {now - self._began:.0f} s so far"
            self._stream.write(f"\r{text:<{self._drawn}}" if self.on_terminal else f"{text}\n")
            self._stream.flush()
            self._drawn = len(text) * self.on_terminal
            self._due = now + _LOG_SECONDS * (not self.on_terminal)

    @contextmanager
    def giving_way(self) -> Iterator[None]:
        """Wipe the line, and keep it away during the block and for a moment after."""
        with self._lock:
            if self._drawn:
                self._stream.write(f"\r{'':<{self._drawn}}\r")
                self._stream.flush()
            self._drawn, self._due = 0, max(self._due, time.monotonic() + QUIET_SECONDS)
            yield


def _overwriting(stream: TextIO, line: StatusLine) -> TextIO:
    """A terminal's stream whose text takes the status line's place."""

    def write(text: str) -> int:
        with line.giving_way():
            return stream.write(text)

    return written_by(write, stream)


_commands: list[tuple[StatusLine, ExitStack]] = []


def status_line() -> StatusLine:
    """The running command's line. Outside a command, one that is never drawn."""
    return _commands[-1][0] if _commands else StatusLine(sys.stderr)


def follow_the_model() -> None:
    """For the rest of the command, show how far its estimations and replays have come."""
    from greenshoots.data.support.progress import listening

    for line, command in _commands[-1:]:
        line.begin("Computing")
        command.enter_context(listening(line.advance))


def _watch(line: StatusLine, signals: socket.socket) -> None:
    """Refresh the line until the command closes `signals`. After Ctrl-C, end the process if it has not ended itself."""
    signals.settimeout(_REDRAW_SECONDS)
    with signals:
        while True:
            try:
                received = signals.recv(16)
            except TimeoutError:
                line.refresh()
                continue
            if signal.SIGINT in received:
                time.sleep(_GRACE_SECONDS)
                os._exit(128 + signal.SIGINT)  # loses nothing: every file is replaced whole, or not at all
            if not received:
                return


@contextmanager
def attended() -> Iterator[None]:
    """Run a command with a status line, and with Ctrl-C taking effect within about a second."""
    line, (hearing, ringing) = StatusLine(sys.stderr), socket.socketpair()
    ringing.setblocking(False)
    with ExitStack() as stack:
        stack.enter_context(ringing)
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(ringing.fileno()))
        if line.on_terminal:
            stack.enter_context(redirect_stderr(_overwriting(sys.stderr, line)))
            if sys.stdout.isatty():
                stack.enter_context(redirect_stdout(_overwriting(sys.stdout, line)))
        _commands.append((line, stack))
        threading.Thread(target=_watch, args=(line, hearing), daemon=True).start()
        try:
            yield
        finally:
            _commands.pop()
            with line.giving_way():
                line.begin(None)
