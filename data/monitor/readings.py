"""A weekly or daily series as it stood on one day, and the months that it is gathered into.

A week belongs to its months by its days. Only the newest month can be unfinished: an earlier one that lacks some
weeks or days is made from those it has.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import count
from typing import NamedTuple, Self

import numpy as np

from greenshoots.data.calendar.periods import days_in_month, is_day, month_ends, months_holding
from greenshoots.data.calendar.release_rules import business_days
from greenshoots.data.support.arrays import Floats, Ints

from .definition import Series
from .transforms import TAKES_LOGS, implied_level

YEAR_OF_WEEKS = 364  # days: the same weekday a year before
_MONTH_DAYS = 365.25 / 12
_RECENT_DAYS = 60  # figures that show whether a daily series has weekends
_LONG_WEEKEND = 4  # days


class Months(NamedTuple):
    """A series by month, from `start` on."""

    start: int
    values: Floats
    share: float  # of the last month that its figure covers


class _Pieces(NamedTuple):
    """Each figure's part in each of its months, in order."""

    months: Ints
    days: Floats
    values: Floats
    through: Ints  # the last of those days


@dataclass(frozen=True, eq=False)
class Readings:
    """The standing figures of one series, by the days that end their periods, in order. There is at least one."""

    series: Series
    periods: Ints
    values: Floats
    history: Mapping[int, float]  # its monthly figures, which count until these begin
    holidays: str | None = None

    @classmethod
    def of(cls, series: Series, periods: Ints, values: Floats, holidays: str | None) -> Self | None:
        """From all of a series' standing figures, in order of period; None if none is a week's or a day's."""
        months = int(np.count_nonzero(~is_day(periods)))
        history = dict(zip(periods[:months].tolist(), values[:months].tolist(), strict=True))
        return cls(series, periods[months:], values[months:], history, holidays) if months < len(periods) else None

    @property
    def last(self) -> int:
        """The newest period."""
        return int(self.periods[-1])

    def value(self, period: int) -> float:
        """One figure; NaN if there is none."""
        position = int(np.searchsorted(self.periods, period))
        return float(self.values[position]) if period <= self.last and self.periods[position] == period else math.nan

    def with_values(self, figures: Mapping[int, float]) -> Self:
        """With these figures added or replaced."""
        new = np.fromiter(figures, np.int64, len(figures))
        kept = ~np.isin(self.periods, new)
        periods, values = np.append(self.periods[kept], new), np.append(self.values[kept], list(figures.values()))
        order = np.argsort(periods, kind="stable")
        return replace(self, periods=periods[order], values=values[order])

    def without(self, periods: Sequence[int]) -> Self | None:
        """Less these figures; None if no other is left."""
        kept = ~np.isin(self.periods, periods)
        return replace(self, periods=self.periods[kept], values=self.values[kept]) if kept.any() else None

    @cached_property
    def has_weekends(self) -> bool:
        """Whether a daily series has figures for Saturdays and Sundays."""
        return bool(((self.periods[-_RECENT_DAYS:] - 1) % 7 > 4).any())

    def after(self, period: int) -> Iterator[int]:
        """The periods that are expected to follow one, without end."""
        periods = count(period + self.series.stride, self.series.stride)
        if self.series.frequency == "weekly" or self.has_weekends:
            return periods
        is_business_day = business_days(self.holidays)
        return (one for one in periods if is_business_day(date.fromordinal(one)))

    def coming(self) -> Iterator[int]:
        """The periods that are yet to be published, less those that the monitor leaves out for under a year."""
        last = self.last
        return (one for one in self.after(last) if not self.series.leaves_out(one) or one > last + YEAR_OF_WEEKS)

    def _bases(self, periods: Ints) -> Floats:
        """The figures with which the transform compares these periods: the last before, or that of 52 weeks before."""
        if self.series.published_transform == "annual_growth":
            earlier = np.searchsorted(self.periods, periods - YEAR_OF_WEEKS, "right") - 1
            is_near = periods - YEAR_OF_WEEKS - self.periods[earlier] < _LONG_WEEKEND  # it may have been a holiday
            return np.where((earlier >= 0) & is_near, self.values[earlier], np.nan)
        earlier = np.searchsorted(self.periods, periods) - 1
        return np.where(earlier >= 0, self.values[earlier], np.nan)

    def _changes(self, values: Floats, periods: Ints) -> Floats:
        transform = self.series.published_transform
        if transform == "none":
            return values
        with np.errstate(all="ignore"):
            bases = self._bases(periods)
            return np.asarray(100 * np.log(values / bases) if transform in TAKES_LOGS else values - bases)

    @cached_property
    def changes(self) -> Floats:
        """Each figure after the series' transform, taken from period to period."""
        return self._changes(self.values, self.periods)

    def change(self, period: int, value: float) -> float:
        """What the transform would make of this figure for a period."""
        return float(self._changes(np.array([value]), np.array([period]))[0])

    def level(self, period: int, change: float) -> float:
        """The inverse of `change`."""
        return implied_level(float(self._bases(np.array([period]))[0]), change, self.series.published_transform)

    def along(self, changes: Mapping[int, float]) -> Self:
        """With these periods set by their changes, each from the figures before it."""
        readings = self
        for period in sorted(changes):
            readings = readings.with_values({period: readings.level(period, changes[period])})
        return readings

    @cached_property
    def _pieces(self) -> _Pieces:
        months, length = months_holding(self.periods), self.series.stride
        before = month_ends(months - 1)
        own = np.minimum(self.periods - before, length)
        if length == 1:
            return _Pieces(months, own.astype(float), self.values, self.periods)
        pairs = [(months - 1, months), (length - own, own), (self.values, self.values), (before, self.periods)]
        months, days, values, through = (np.column_stack(pair).ravel() for pair in pairs)
        order = np.flatnonzero(days)[np.argsort(months[days > 0], kind="stable")]
        return _Pieces(months[order], days[order].astype(float), values[order], through[order])

    @property
    def _per_month(self) -> float:
        """A flow's month is one of average length, or else every February would be a recession."""
        if self.series.gather != "total":
            return 1.0
        on_weekdays = self.series.frequency == "daily" and not self.has_weekends
        return _MONTH_DAYS / self.series.stride * (5 / 7 if on_weekdays else 1)

    @cached_property
    def months(self) -> Months:
        """The months' figures as a publisher would give them. A first month that lacks its beginning has none."""
        pieces, start = self._pieces, int(self._pieces.months[0])
        covered = np.bincount(pieces.months - start, pieces.days)
        with np.errstate(invalid="ignore"):
            values = np.bincount(pieces.months - start, pieces.days * pieces.values) / covered * self._per_month
        last = start + len(values) - 1
        ends = month_ends(np.arange(start - 1, last + 1))
        if self.series.gather == "end":
            values = np.where(covered > 0, self._on(ends[1:]), np.nan)
        slack = _LONG_WEEKEND if self.series.frequency == "daily" else self.series.stride
        joins_late = self.periods[0] - ends[0] > slack
        if joins_late and start < last:
            values[0] = np.nan
        is_whole = self.last == ends[-1] or (self.series.stride == 1 and next(self.after(self.last)) > ends[-1])
        days = self.last - max(ends[-2], self.periods[0] - slack)
        share = 1.0 if is_whole and days == self.last - ends[-2] else days / days_in_month(last)
        return self._after_history(Months(start, values, float(share)), start + int(joins_late))

    def _on(self, days: Ints) -> Floats:
        """A stock on these days: between the two weeks around each, or on the last business day."""
        if self.series.frequency == "weekly":
            return np.asarray(np.interp(days, self.periods, self.values))
        return self.values[np.maximum(np.searchsorted(self.periods, days, "right") - 1, 0)]

    def _after_history(self, own: Months, taking_over: int) -> Months:
        earlier = {month: value for month, value in self.history.items() if month < taking_over}
        if not earlier:
            return own
        start = min(own.start, *earlier)
        values = np.append(np.full(own.start - start, np.nan), own.values)
        values[np.array(list(earlier)) - start] = list(earlier.values())
        return Months(start, values, 1.0 if start + len(values) - 1 in earlier else own.share)

    @cached_property
    def on_the_year(self) -> "Readings | None":
        """Each figure's growth on 52 weeks before, as a series to be averaged; None until there is any."""
        known = np.isfinite(self.changes)
        rates = self.series.model_copy(update={"transform": "none", "gather": "mean", "match_weeks": False})
        return Readings(rates, self.periods[known], self.changes[known], {}, self.holidays) if known.any() else None

    def misreadings(self, months: int) -> tuple[Floats, Floats]:
        """For each figure of the last whole `months`: the share of its month then known, and how far off that was."""
        whole, bounds = self.months, np.searchsorted(self._pieces.months, self._pieces.months[-1] - [months, 0])
        pieces = _Pieces._make(part[slice(*bounds)] for part in self._pieces)
        so_far = pieces.values
        if self.series.gather != "end":
            sums = np.cumsum([np.append(0, pieces.days * pieces.values), np.append(0, pieces.days)], 1)
            opens = np.diff(pieces.months, prepend=pieces.months[:1] - 1) > 0
            within = sums[:, 1:] - sums.take(np.flatnonzero(opens)[opens.cumsum() - 1], 1)
            so_far = within[0] / within[1] * self._per_month
        final = whole.values[pieces.months - whole.start]
        before, end = month_ends(pieces.months - 1), month_ends(pieces.months)
        errors = 100 * np.log(so_far / final) if self.series.published_transform in TAKES_LOGS else so_far - final
        known = np.isfinite(errors)
        return ((pieces.through - before) / (end - before))[known], errors[known]
