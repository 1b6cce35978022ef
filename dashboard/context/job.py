"""One piece of background work, and who wants it."""

import threading
import time
import uuid
from collections.abc import Callable, Hashable
from typing import Any

from greenshoots.data.support.progress import Progress

_AWAITED_SECONDS = 3.0  # a page that cannot be drawn without it asks again well within this


class Job:
    """The state that the queue keeps of a piece of work. Only the queue changes it."""

    def __init__(
        self,
        key: Hashable,
        label: str,
        work: Callable[[Progress], Any],
        brief_seconds: float,
        *,
        unattended: bool = False,
    ) -> None:
        self.key, self.label, self.work, self.unattended = key, label, work, unattended
        self.token = uuid.uuid4().hex
        self.ended = threading.Event()
        self.value: Any = None
        self.error: Exception | None = None
        self.long = self.fleeting = False
        self._brief_seconds = brief_seconds
        self._wanted_until: dict[str, float] = {}  # by visitor
        self._awaited_until = 0.0
        self.begin()

    def begin(self) -> None:
        """Start an attempt."""
        self._began = self.rests_until = time.monotonic()
        self.progress = (0, 0)
        self.held_back = 0.0  # seconds spent waiting for its turn
        self.interrupted = False

    def end(self) -> None:
        """Wake those who wait, and let go of all that the work referred to."""
        del self.work
        self.ended.set()

    def wish(self, visitor: str, patience: float, seconds: float) -> None:
        """Note that a visitor will wait for it this long, and counts as wanting it for some `seconds` after."""
        now = time.monotonic()
        others = {name: until for name, until in self._wanted_until.items() if until > now}
        self._wanted_until = others | {visitor: now + patience + seconds}
        if patience:
            self._awaited_until = max(self._awaited_until, now + patience + _AWAITED_SECONDS)

    def withdraw(self, visitor: str) -> None:
        """Note that a visitor has cancelled."""
        self._wanted_until.pop(visitor, None)
        self.unattended = False

    @property
    def wanted(self) -> bool:
        """Whether there is still a reason to run it."""
        return self.unattended or time.monotonic() < max(self._wanted_until.values(), default=0)

    @property
    def stale(self) -> bool:
        """Whether its result is for no one but those who waited, and they have left."""
        return (self.fleeting or self.error is not None) and not self.wanted

    @property
    def awaited(self) -> bool:
        """Whether someone can do nothing until it is done."""
        return self.unattended or time.monotonic() < self._awaited_until

    @property
    def seconds(self) -> float:
        """Since this attempt began."""
        return time.monotonic() - self._began

    @property
    def overdue(self) -> bool:
        """Whether it has run for too long to count as brief."""
        return self.seconds - self.held_back >= self._brief_seconds
