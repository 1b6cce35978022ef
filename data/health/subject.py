"""One series as the check sees it on one day."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from greenshoots.data.calendar.periods import month_holding, period_name
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.holiday_effects import without_holidays
from greenshoots.data.monitor.mends import lag_as_published, mended, restated, spans_in, takes_ratios, without_seasons
from greenshoots.data.monitor.panel import Panel, Span
from greenshoots.data.monitor.readings import Readings
from greenshoots.data.support.arrays import Floats, Ints

from . import evidence
from .findings import Mend, Value, stretches

RECENT_MONTHS = 36


@dataclass(frozen=True, eq=False)
class Subject:
    """A series' published column, with a row per month from `start`, and the views of it that the tests need.

    The views have one figure per period, from `since` on. `now` is the month of the day checked. A weekly or daily
    series has its whole months here, and the figures behind them in `readings`.
    """

    series: Series
    start: int
    column: Floats
    since: int
    now: int
    readings: Readings | None = None

    def gathering(self, readings: Readings | None) -> Self:
        """The same with its months made from these readings instead."""
        column = np.full_like(self.column, np.nan)
        if readings:
            start, values, share = readings.months
            whole = Panel((self.series.id,), start, values[: len(values) - (share < 1), None])
            column = whole.between(self.start, self.start + column.size).values[:, 0]
        return replace(self, column=column, readings=readings)

    @property
    def gathered_from(self) -> float:
        """The month in which its weeks or days begin; infinite if it has none."""
        return month_holding(int(self.readings.periods[0])) if self.readings else np.inf

    @property
    def history(self) -> Self:
        """Only the months that were published as such."""
        if not self.readings:
            return self
        is_earlier = self.start + np.arange(self.column.size) < self.gathered_from
        return replace(self, column=np.where(is_earlier, self.column, np.nan), readings=None)

    @cached_property
    def _rows(self) -> Ints:
        filled = np.flatnonzero(~np.isnan(self.column))
        filled = filled[self.start + filled >= self.since]
        return np.arange(filled[0], filled[-1] + 1, self.series.step) if filled.size else filled

    @cached_property
    def months(self) -> Ints:
        """The last month of each period."""
        return self.start + self._rows

    @property
    def per_year(self) -> int:
        """Periods in a year."""
        return 12 // self.series.step

    @property
    def published(self) -> Floats:
        """The figures in use, as published."""
        return self.column[self._rows]

    @cached_property
    def restated(self) -> Floats:
        """Each period's own level, or its rate."""
        return restated(self.column, self.start, self.series)[self._rows]

    @cached_property
    def modelled(self) -> Floats:
        """What the model reads of single periods."""
        return mended(self.column, self.start, self.series)[self._rows]

    @cached_property
    def spans(self) -> dict[int, Span]:
        """The changes across gaps, by the position at which each ends."""
        first, spans = int(self.months[0]), spans_in(self.column, self.start, self.series)
        return {(month - first) // self.series.step: span for month, span in spans.items() if month > first}

    @cached_property
    def path(self) -> Floats:
        """The restated figures on a scale on which equal moves matter equally: a level as 100 times its log."""
        return 100 * np.log(self.restated) if takes_ratios(self.series) else self.restated

    @property
    def lag(self) -> int:
        """How many months back the figures of `path` look."""
        return lag_as_published(self.series)

    @cached_property
    def workaday(self) -> Floats:
        """The path without the moving holidays for which the series is adjusted."""
        series = self.series
        return without_holidays(self.path, int(self.months[0]), series.step, self.lag, series.moving_holidays)

    @cached_property
    def steps(self) -> Floats:
        """From each figure of `workaday` to the next, also across a gap."""
        filled, steps = np.flatnonzero(~np.isnan(self.path)), np.full_like(self.path, np.nan)
        steps[filled[1:]] = np.diff(self.workaday[filled])
        return steps

    @cached_property
    def is_rate(self) -> bool:
        """Whether the figures are themselves changes, each with little to do with the last."""
        as_it_is = self.series.published_transform == "none"
        return as_it_is and not self.seasonal and evidence.persistence(self.path) < 0.6

    @cached_property
    def seasonal(self) -> bool:
        """Whether the figures have a seasonal pattern of their own, which a mend may take out."""
        return evidence.is_seasonal(self.steps, self.per_year)

    @cached_property
    def moves(self) -> Floats:
        """The change that each figure brings, without its season. After a gap, that since the last figure."""
        if self.is_rate:
            return self.workaday
        if not self.seasonal:
            return self.steps
        by_month = np.full(self.steps.size * self.series.step, np.nan)
        by_month[:: self.series.step] = self.steps
        return without_seasons(by_month, self.series.step)[:: self.series.step]

    def period(self, position: int) -> str:
        """The name of the period at a position in the views."""
        return period_name(int(self.months[position]), self.series.frequency)

    def periods(self, positions: Ints) -> list[str]:
        """Positions in the views as periods and stretches."""
        return stretches(self.months[positions].tolist(), self.series.step, self.series.frequency)

    def is_recent(self, position: int) -> bool:
        """Whether a fault at this position is near enough to move the day's result directly."""
        return bool(self.now - self.months[position] <= RECENT_MONTHS)

    def mend(self, label: str, key: str, *values: Value) -> Mend:
        """A mend of this series."""
        return Mend.setting(label, self.series.id, key, *values)

    def leave_out(self, stretch: str) -> Mend:
        """The mend that leaves out a period or a stretch."""
        return self.mend(f"Leave {'these figures' if '..' in stretch else 'the figure'} out", "leave_out", stretch)

    @property
    def drop(self) -> Mend:
        """The mend of last resort."""
        return self.mend("Drop the series", "dropped")
