"""A piece of work for the queue, and who wants it."""

import threading
import time
import uuid
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")

_AWAITED_SECONDS = 3.0  # a page that cannot be drawn without it asks again well within this


@dataclass(frozen=True)
class Task(Generic[Result]):
    """A call of `function(workspace, *arguments)`. Equal tasks are done once, for all who ask.

    It may be sent to another process, so the function stands at a module's top level, and the arguments and the result
    can be pickled.
    """

    label: str = field(compare=False)
    function: Callable[..., Result]
    arguments: tuple[Hashable, ...] = ()
    version: str = ""  # of the data that it reads
    long: bool = field(default=False, compare=False)  # known beforehand to take seconds
    slow_if_it_reports: bool = field(default=False, compare=False)  # quick on a cached fit, but a sampler otherwise


@dataclass(eq=False)
class Pending(Exception):  # noqa: N818 - a state, not a fault
    """The work is under way, or has this `place` in line; ask again. It was first asked for `seconds` ago."""

    label: str
    done: int = 0
    total: int = 0
    token: str = ""
    place: int = 0
    seconds: float = 0.0

    def __reduce__(self) -> tuple[type["Pending"], tuple[object, ...]]:
        return Pending, (self.label, self.done, self.total, self.token, self.place, self.seconds)


class Job:
    """The state that the queue keeps of a task. Only the queue changes it.

    An `unattended` job changes something, so it runs once and to its end. The result of one that is not `kept` is only
    for those who wait for it now.
    """

    def __init__(self, task: Task[Any], *, kept: bool = True, unattended: bool = False) -> None:
        self.task, self.kept, self.unattended, self.long = task, kept, unattended, task.long
        self.token, self.first_asked, self.seconds_awaited = uuid.uuid4().hex, time.monotonic(), 0.0
        self.ended = threading.Event()
        self.value: Any = None
        self.error: Exception | None = None
        self.wanted_until: dict[str, float] = {}  # by visitor
        self._awaited_until = 0.0
        self.begin()

    def begin(self) -> None:
        """Start an attempt."""
        self._began, self.interrupted = time.monotonic(), False
        self.label, self.progress = self.task.label, (0, 0)

    def wish(self, visitor: str, patience: float, seconds: float) -> None:
        """Note that a visitor will wait for it this long, and counts as wanting it for some `seconds` after."""
        now = time.monotonic()
        others = {name: until for name, until in self.wanted_until.items() if until > now}
        self.wanted_until = others | {visitor: now + patience + seconds}
        if patience:
            self.seconds_awaited = now - self.first_asked
            self._awaited_until = max(self._awaited_until, now + patience + _AWAITED_SECONDS)

    def withdraw(self, visitor: str) -> None:
        """Note that a visitor has cancelled."""
        self.wanted_until.pop(visitor, None)
        self.unattended = False

    @property
    def wanted(self) -> bool:
        """Whether there is still a reason to run it."""
        return self.unattended or time.monotonic() < max(self.wanted_until.values(), default=0)

    @property
    def stale(self) -> bool:
        """Whether its result is for no one but those who waited, and they have left."""
        return (not self.kept or self.error is not None) and not self.wanted

    @property
    def awaited(self) -> bool:
        """Whether someone can do nothing until it is done."""
        return self.unattended or time.monotonic() < self._awaited_until

    @property
    def seconds(self) -> float:
        """Since this attempt began."""
        return time.monotonic() - self._began
