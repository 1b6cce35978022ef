"""What the selected model would have said on each release day."""

import contextlib
from datetime import date

import pandas as pd

from greenshoots.data.support.progress import Progress
from greenshoots.model import Call, Replay
from greenshoots.model.real_time.phases import Phase
from greenshoots.model.runtime.lazy import lazy

from .background import PATIENCE_SECONDS, Pending
from .selection import Selection

_SLOW_YEARS = 4


class RealTimeRecord:
    """The replay of the release days, run in the background and cut at the as-of day.

    Its parts raise `Pending` until they are ready. A page that does without it leaves that in `missed`.
    """

    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._optional = False
        self.missed: Pending | None = None

    def replay_within(self, seconds: float) -> Replay:
        """The replay, waiting at most this long. A slow model's covers only the last few years to the as-of day."""
        year, monitor = self._selection.day.as_of.year, self._selection.monitor
        window = (date(year - _SLOW_YEARS, 1, 1), date(year, 12, 31)) if self._selection.family.slow else (None, None)

        def replay(report: Progress) -> Replay:
            if window[0] is not None and window[0] > monitor.days[-1]:
                return monitor.replay(monitor.days[-1], progress=report)
            return monitor.replay(*window, progress=report)

        label = f"Replaying the release days for {monitor.name}"
        try:
            return self._selection.workspace.background.result(("replay", monitor, window), label, replay, seconds)
        except Pending as pending:
            self.missed = pending
            raise

    def allow_a_moment(self) -> None:
        """Begin the replay, and wait only as long as reading it from the cache takes. The page may go without it."""
        self._optional = True
        with contextlib.suppress(Pending):
            self.replay_within(PATIENCE_SECONDS)
        self.missed = None

    def is_left_out(self) -> bool:
        """Whether the replay is still running and is not waited for, as a slow model's never is."""
        if self._optional or self._selection.family.slow:
            try:
                self.replay_within(0)
            except Pending:
                return True
        return False

    @lazy
    def whole_replay(self) -> Replay:
        """The replay with the days after the as-of day too, which may serve for navigation only."""
        return self.replay_within(PATIENCE_SECONDS)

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
        """The phase on the as-of day; None if the model has none, or while a slow model's replay is still running."""
        return None if self._selection.family.slow and self.is_left_out() else self._selection.day.phase
