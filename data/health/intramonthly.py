"""A weekly or daily series as the check sees it on one day: figure by figure, before it is gathered into months."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from greenshoots.data.calendar.periods import month_ends, months_holding, period_name
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.mends import takes_ratios
from greenshoots.data.monitor.readings import Readings
from greenshoots.data.support.arrays import Floats, Ints

from .evidence import FEWEST, spread
from .findings import Mend, joined_runs, when
from .subject import RECENT_MONTHS

_SELDOM = 0.1  # a share of the figures
_A_COUNT = 50  # figures that stay above this are amounts, and not rates


@dataclass(frozen=True, eq=False)
class Intramonthly:
    """The weeks or days in use, in order, without their gaps. `now` is the month of the day checked."""

    series: Series
    periods: Ints
    values: Floats
    now: int

    @classmethod
    def of(cls, readings: Readings, since: int, now: int) -> Self:
        """Those from the month `since` on."""
        first = np.searchsorted(readings.periods, month_ends(np.array([since - 1]))[0], "right")
        return cls(readings.series, readings.periods[first:], readings.values[first:], now)

    def without(self, positions: Sequence[int]) -> Self:
        """Less the figures at these positions."""
        return replace(self, periods=np.delete(self.periods, positions), values=np.delete(self.values, positions))

    @cached_property
    def months(self) -> Ints:
        """The month in which each period ends."""
        return months_holding(self.periods)

    @cached_property
    def in_logs(self) -> bool:
        """Whether its moves are proportions, whatever its transform."""
        return bool(self.values.min() > (0 if takes_ratios(self.series) else _A_COUNT))

    @cached_property
    def path(self) -> Floats:
        """The figures on a scale on which equal moves matter equally, less what is usual for their weekday."""
        path = 100 * np.log(self.values) if self.in_logs else self.values.copy()
        if self.series.frequency == "daily" and path.size > 2 * FEWEST:
            weekdays = self.periods % 7
            present = np.flatnonzero(np.bincount(weekdays))
            beside_its_week = path - np.convolve(path, np.full(present.size, 1 / present.size), "same")
            for weekday in present:
                if (own := weekdays == weekday).sum() >= FEWEST // 2:
                    path[own] -= np.median(beside_its_week[own])
        return path

    @cached_property
    def moves(self) -> Floats:
        """The change that each figure brings to the path; 0 for the first."""
        return np.diff(self.path, prepend=self.path[0])

    @cached_property
    def usual_move(self) -> float:
        """A robust deviation of the moves, and at least half a unit of their rounding."""
        steps = np.abs(self.moves)
        return max(spread(self.moves), float(steps[steps > 1e-9].min(initial=np.inf)) / 2)

    @cached_property
    def is_held(self) -> bool:
        """Whether it often stands still, as a policy rate does."""
        return bool((np.diff(self.values) == 0).mean() > _SELDOM)

    def period(self, position: int) -> str:
        """The name of the period at a position."""
        return period_name(int(self.periods[position]))

    def stretches(self, positions: Sequence[int]) -> list[str]:
        """Positions in order, as periods and stretches."""
        return ["..".join(map(self.period, run)) for run in joined_runs(positions, 1)]

    def when(self, positions: Sequence[int]) -> str:
        """The same for a sentence."""
        return when(self.stretches(positions), self.series.frequency)

    def is_recent(self, position: int) -> bool:
        """Whether a fault at this position is near enough to move the day's result directly."""
        return bool(self.now - self.months[position] <= RECENT_MONTHS)

    def leave_out(self, positions: Sequence[int]) -> Mend:
        """The mend that leaves out the figures at these positions."""
        unit = "week" if self.series.frequency == "weekly" else "day"
        label = f"Leave the {unit} out" if len(positions) == 1 else f"Leave these {unit}s out"
        return Mend.setting(label, self.series.id, "leave_out", *self.stretches(positions))
