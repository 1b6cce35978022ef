"""Fitting one series' new figures into its history, so that every day's view stays on one base."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import groupby

from greenshoots.data.calendar.periods import is_day, last_day, month_holding, period_name
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import TAKES_LOGS
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, option

from .guards import Figures, Yardstick, stride_of

_HISTORY_MONTHS = 36  # a vintage this long is a whole history, not a few figures from it


class StandingFigures:
    """The figures standing on a day that only moves forward."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._waiting = deque(sorted(rows, key=lambda row: row.vintage))
        self.figures: dict[int, float] = {}

    def put(self, period: int, value: float) -> None:
        """Set a period's figure; NaN withdraws it."""
        if math.isnan(value):
            self.figures.pop(period, None)
        else:
            self.figures[period] = value

    def on(self, day: date = date.max) -> dict[int, float]:
        """Move forward to `day` and return the figures by period. Later calls change the same dictionary."""
        while self._waiting and self._waiting[0].vintage <= day:
            row = self._waiting.popleft()
            self.put(row.period, row.value)
        return self.figures


class Merge:
    """The rows to add and the pseudo rows to take out. `incoming` is in order of publication.

    All the rows are of one kind: weeks or days, or else months or quarters.

    `start` is the first month modelled. Of the `notices`, those in `routine` ask nothing of the user.
    """

    def __init__(
        self, series: Series, existing: Sequence[Row], incoming: Sequence[Row], start: float = -math.inf
    ) -> None:
        self._series, self._existing, self._start = series, list(existing), start
        self._stride = stride_of(series, (row.period for row in incoming))
        self.added: list[Row] = []
        self.replaced: list[Row] = []
        self.notices: list[str] = []
        self.routine: list[str] = []
        self.pseudo_until: date | None = None  # where an empty series is filled in pseudo real time
        self.unchanged = 0
        latest = StandingFigures(existing).on()
        self._yardstick = Yardstick(series, latest)
        dated, undated = [row for row in incoming if row.dated], [row for row in incoming if not row.dated]
        if not existing:
            self._fill(undated, dated)
        else:
            # Beside true vintages, undated figures for the same periods are only their stand-ins.
            newest = max((row.period for row in dated), default=-math.inf)
            self._publish(sorted(dated + [row for row in undated if row.period > newest], key=lambda row: row.vintage))
        self.notices += self._yardstick.check_units(latest, StandingFigures(self._rows()).on(), start)

    def _mention(self, notice: str) -> None:
        self.notices.append(notice)
        self.routine.append(notice)

    def _rows(self) -> list[Row]:
        return without(self._existing, self.replaced) + self.added

    def _name(self, period: int) -> str:
        return period_name(period, self._series.frequency)

    def _fill(self, undated: list[Row], dated: list[Row]) -> None:
        history = _first_fill(self._series, undated)
        if dated:
            covered = {row.period for row in dated}
            gone = set(_superseded(self._series, history, dated))
            history = [row for row in history if row not in gone and not (row.dated and row.period in covered)]
        self.added += history
        if any(not row.dated for row in history):
            self.pseudo_until = dated[0].vintage if dated else date.max
        self._walk(dated, may_withdraw=True)

    def _publish(self, rows: list[Row]) -> None:
        if not rows:
            return
        # Undated figures that arrive after everything else only say how things stand now.
        true = rows[0].dated or any(row.vintage > rows[0].vintage for row in self._existing)
        if true:
            self.replaced = _superseded(self._series, self._existing, rows)
        whole = true and _holds_history(self._series, rows)
        withdrawn = self._walk(rows, may_withdraw=whole)
        reach, held = max(row.period for row in rows), max(StandingFigures(self._existing).on(), default=-math.inf)
        if not true and self.added and reach < held and _holds_history(self._series, rows):
            self.notices.append(
                Message(
                    "The figures for ",
                    self._series,
                    f" end at {self._name(reach)}, before the monitor's, yet count as its latest revisions. If the "
                    "file is an old one, give the day it was published with ",
                    option("vintage"),
                    ".",
                )
            )
        if whole and (self.added or self.replaced):
            self._rejoin(rows[-1].vintage)
        if withdrawn:
            self._bring_back(withdrawn, rows[-1].vintage)

    def _walk(self, rows: list[Row], *, may_withdraw: bool) -> set[int]:
        """Add each figure that differs from what stood on its day. Returns the periods left on another base."""
        standing, before, stated = (
            StandingFigures(self._rows()),
            StandingFigures(self._existing or self.added),
            StandingFigures([]),
        )
        days = {row.vintage for row in rows}
        taken = {(row.period, row.vintage) for row in self._rows() if row.vintage in days}
        mentioned: set[int] = set()
        withdrawn: set[int] = set()
        for day, figures in groupby(rows, key=lambda row: row.vintage):
            standing.on(day)
            for row in figures:
                mentioned.add(row.period)
                stated.put(row.period, row.value)
                self.unchanged += not self._state(standing, row.period, day, row.value)
            rest = standing.figures.keys() - mentioned
            for period in self._stranded(rest, before.on(day), stated.figures, may_withdraw):
                self._state(standing, period, day, math.nan)
                withdrawn.add(period)
        if self._existing and (twice := [row for row in self.added if (row.period, row.vintage) in taken]):
            name, day = self._name(twice[0].period), twice[0].vintage
            self._mention(Message(self._series, f" already has a figure for {name} on {day}. The new one stands."))
        return withdrawn

    def _state(self, standing: StandingFigures, period: int, day: date, value: float) -> bool:
        if same(standing.figures.get(period, math.nan), value):
            return False
        standing.put(period, value)
        self.added.append(Row(self._series.id, period, day, value, True))
        return True

    def _stranded(self, rest: set[int], old: Figures, new: Figures, may_withdraw: bool) -> list[int]:
        """The periods in `rest` that a rebasing leaves behind, which would show as a jump in growth."""
        if not rest or not new:
            return []
        first = min(new)
        earlier = sorted(period for period in rest if period < first)
        cut_early = bool(earlier) and self._yardstick.rebased(old, new)
        cut_late = len(earlier) < len(rest) and self._yardstick.rebased(old, new, at_end=True)
        if cut_late or (cut_early and not may_withdraw):
            raise MonitorError(
                "The figures for ",
                self._series,
                f" are on another base or in other units, and leave out {len(rest)} of its periods "
                f"({self._name(min(rest))} to {self._name(max(rest))}), which would show as a false jump. Import its "
                "whole history.",
            )
        return earlier if cut_early else []

    def _rejoin(self, end: date) -> None:
        """After vintages from the past, lead back to the figures that the monitor held for later days."""
        gone = set(self.replaced)
        later = [row for row in self._existing if row.vintage > end and row not in gone]
        reached = StandingFigures(self._rows()).on(end)
        newest = max(reached, default=0)
        just_ahead = all(row.dated and row.period <= newest + self._stride for row in later)
        if later and just_ahead and not self._yardstick.rebased(reached, StandingFigures(later).on()):
            return  # a release entered ahead of the publisher's files must not bring back older figures
        if later:
            # Pseudo rows all come from one download, which was complete on the last of their days.
            day = min((row.vintage for row in later if row.dated), default=max(row.vintage for row in later))
        elif end < date.today() and any(row.period > newest for row in gone):
            day = end + timedelta(days=1)
        else:
            return
        between = [row for row in later if row.vintage < day]
        old = StandingFigures(self._existing).on(day - timedelta(days=1)).get(newest)
        if between and old and self._series.published_transform != "none" and not same(old, reached[newest]):
            self.replaced += between
            self.added += _linked(self._series, between, old, reached[newest])
            self._mention(
                Message(
                    f"From {end} to {day}, the pseudo-real-time levels of ",
                    self._series,
                    " are linked to its last true vintage. Their changes are the same.",
                )
            )
        standing, held = StandingFigures(self._rows()), StandingFigures(self._existing).on(day)
        left_over = standing.on(day).keys() - held.keys()
        rebased = self._yardstick.rebased(held, standing.figures)
        for period, value in sorted((held | dict.fromkeys(left_over if rebased else (), math.nan)).items()):
            self._state(standing, period, day, value)

    def _bring_back(self, withdrawn: set[int], end: date) -> None:
        """Early history that the true vintages lack returns once they are on its base again."""
        standing, old = StandingFigures(self._rows()), StandingFigures(self._existing).on(end)
        missing = sorted(withdrawn - standing.on().keys())
        if missing and self._yardstick.rebased(old, standing.figures):
            (self.notices.append if month_holding(missing[-1]) >= self._start else self._mention)(
                Message(
                    self._series,
                    f" is now on another base with no figures for {self._name(missing[0])} to "
                    f"{self._name(missing[-1])}. Those are withdrawn, as they would show as a false jump.",
                )
            )
            return
        for period in missing:
            self._state(standing, period, end, old.get(period, math.nan))


def without(rows: list[Row], replaced: Iterable[Row]) -> list[Row]:
    """The rows less those pseudo rows that are `replaced`."""
    return [row for row in rows if row.dated or row not in gone] if (gone := set(replaced)) else rows


def same(first: float, second: float) -> bool:
    """Whether two figures are equal but for the last digits, which spreadsheets and averaging disturb."""
    return math.isclose(first, second, rel_tol=1e-12) or (math.isnan(first) and math.isnan(second))


def _first_fill(series: Series, undated: Sequence[Row]) -> list[Row]:
    """History on the usual calendar, but nothing later than the day it arrived."""
    rows = []
    for row in undated:
        usual = None if series.delay_days is None else last_day(row.period) + timedelta(days=series.delay_days)
        if not math.isnan(row.value):
            rows.append(row._replace(vintage=usual) if usual and usual <= row.vintage else row._replace(dated=True))
    return rows


def _holds_history(series: Series, true: Sequence[Row]) -> bool:
    """Whether the first vintage is the series as it stood."""
    first = {month_holding(row.period) for row in true if row.vintage == true[0].vintage}
    return len(first) * series.step >= _HISTORY_MONTHS


def _superseded(series: Series, existing: Sequence[Row], true: Sequence[Row]) -> list[Row]:
    """The pseudo rows that would overwrite a true figure, or show a period before its true release."""
    first_seen = {row.period: row for row in reversed(true) if not math.isnan(row.value)}
    if not first_seen:
        return []
    start, end, complete = true[0].vintage, true[-1].vintage, _holds_history(series, true)
    stride = stride_of(series, first_seen)
    opening = max(row.period for row in true if row.vintage == start)

    def gives_way(row: Row) -> bool:
        first = first_seen.get(row.period)
        if complete and row.period > opening and row.vintage <= end:
            return True
        if first is None or row.vintage >= first.vintage:
            return first is not None
        if not first.dated or row.period < opening:
            return False
        # A few rows may be old periods' revisions: a release follows the period before, or comes about when due.
        before, after = first_seen.get(row.period - stride), first_seen.get(row.period + stride)
        follows = before is not None and before.vintage < first.vintage
        newest = after is None or after.vintage > first.vintage
        return (follows and newest) or (first.vintage - row.vintage).days < stride * (1 if is_day(row.period) else 28)

    return [row for row in existing if not row.dated and gives_way(row)]


def _linked(series: Series, rows: Sequence[Row], old: float, new: float) -> list[Row]:
    """The rows moved to the base on which `old` reads `new`, so that their changes stay the same."""
    logs = series.published_transform in TAKES_LOGS
    return [
        row._replace(value=float(f"{row.value * new / old if logs else row.value + new - old:.12g}"))
        if row.value not in series.missing
        else row
        for row in rows
    ]
