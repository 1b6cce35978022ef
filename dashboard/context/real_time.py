"""What the selected model would have said on each release day."""

import time
import weakref
from contextlib import suppress
from datetime import date

import pandas as pd

from greenshoots.data.support.progress import Progress, listening
from greenshoots.model import Call, Replay
from greenshoots.model.real_time.phases import Phase
from greenshoots.model.runtime.lazy import lazy

from .background import PATIENCE_SECONDS
from .job import Pending
from .selection import Selection
from .view import View
from .workspace import Workspace

_SLOW_YEARS = 4


class RealTimeRecord:
    """The replay of the release days, cut at the as-of day. A slow model's covers only the last few years.

    A page may be drawn without it while another worker runs it. That work is then in `missed`.
    """

    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._optional = False
        self.missed: Pending | None = None

    @lazy
    def _year(self) -> int | None:
        selection = self._selection
        return (selection.view.day("day") or selection.monitor.days[-1]).year if selection.family.slow else None

    @lazy
    def _key(self) -> tuple[object, int | None]:
        return weakref.ref(self._selection.monitor), self._year

    @property
    def _label(self) -> str:
        return f"Replaying the release days for {self._selection.monitor.name}"

    def _replay(self) -> Replay:
        monitor, year = self._selection.monitor, self._year
        self._selection.workspace.background.name_step(self._label)
        if year is None:
            return monitor.replay()
        return monitor.replay(min(date(year - _SLOW_YEARS, 1, 1), monitor.days[-1]), date(year, 12, 31))

    def allow_a_moment(self) -> None:
        """Let the page go without the replay, unless it takes no longer than reading it from the cache."""
        self._optional, deadline = True, time.monotonic() + PATIENCE_SECONDS

        def give_up_soon(_done: int, _total: int) -> None:
            if time.monotonic() > deadline:
                raise TimeoutError

        def attempt(_report: Progress) -> None:
            with suppress(TimeoutError), listening(give_up_soon):
                _ = self.whole_replay

        self._selection.workspace.kept(("tried", self._key), self._label, attempt)

    def if_ready(self) -> Replay | None:
        """The whole replay if it is done. Otherwise it is begun, or kept going."""
        selection, workspace = self._selection, self._selection.workspace
        if self._key not in workspace.replays:
            view = selection.choice.changed({"day": f"{self._year}-12-31" if self._year else None})
            try:
                workspace.background.result(Selection(workspace, view).task(self._label, _run), 0)
            except Pending as pending:
                self.missed = pending
                return None
        return self.whole_replay

    def is_left_out(self) -> bool:
        """Whether the replay is still running, and is not waited for."""
        return self._optional and self.if_ready() is None

    @lazy
    def whole_replay(self) -> Replay:
        """The replay with the days after the as-of day too, which may serve for navigation only."""
        return self._selection.workspace.replays.get(self._key, self._replay)

    @lazy
    def table(self) -> pd.DataFrame:
        """The probability and the phase on each release day up to the as-of day."""
        table = self.whole_replay.table
        return table[table.index <= pd.Timestamp(self._selection.day.as_of)]

    @lazy
    def calls(self) -> tuple[Call, ...]:
        """The calls as they stood on the as-of day."""
        as_of, signals = self._selection.day.as_of, self._selection.definition.signals
        return tuple(call.seen_on(as_of, signals) for call in self.whole_replay.calls if call.day <= as_of)

    @lazy
    def phase(self) -> Phase | None:
        """The phase on the as-of day; None if the model has none, or while a slow model's replay is left out."""
        return None if self._selection.family.slow and self.is_left_out() else self._selection.day.phase


def _run(workspace: Workspace, view: View) -> None:
    """Other workers read the replay from the cache, which is quicker than sending it to them."""
    _ = RealTimeRecord(Selection(workspace, view)).whole_replay
