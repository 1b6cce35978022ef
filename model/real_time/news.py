"""Why the view changed between two days.

The probability is not linear in the data, so weights times surprises would not add up. Instead the
month is held fixed and the information walks from the old to the new in order of publication: on each
day first the revisions, then the releases, then the re-estimation if one is due.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import is_day, month_holding, month_of, period_name, quarter_of
from greenshoots.data.monitor.blocks import blocks
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.headline import headline_of
from greenshoots.data.monitor.mends import by_month
from greenshoots.data.monitor.panel import Figure, Panel, Span, change_of, months_of, spanning
from greenshoots.data.monitor.readings import Readings
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.progress import Progress, listener
from greenshoots.model.interface.family import Fit
from greenshoots.model.numerics.shapley import shapley_values
from greenshoots.model.runtime.display import Result
from greenshoots.model.scenarios.baseline import forecast_over
from greenshoots.model.scenarios.next_reading import forecast_reading

from .refits import Refits
from .target import target_forecast

_IMPACTS = ["impact", "gdp_impact", "outlook_impact"]
COLUMNS = [
    "kind",
    "series",
    "day",
    "period",
    "actual",
    "expected",
    "surprise",
    *_IMPACTS,
    "headline_actual",
    "headline_expected",
    "months",
]
_LATE_HISTORY_MONTHS = 24  # a figure first published later than this is history, not a release

_Cells = dict[tuple[str, int], Figure]


class _Release(NamedTuple):
    """A series' new figure, weeks or days; or those that fill a gap, with what is left of the change across it."""

    series: str
    periods: list[int]
    cells: _Cells


@dataclass(frozen=True, eq=False)
class News(Result):
    """Why the view changed between two days. Get one from `Day.news`.

    Attributes
    ----------
    since, until : date
        The two days.
    month : Period
        The month of `until`. Both probabilities are for this month.
    before, after : float
        Its probability of recession, as seen on each day.
    quarter : Period
        The quarter of `until`.
    gdp_before, gdp_after : float
        Its nowcast of the target, as seen on each day.
    contributions : DataFrame
        A row per revised series, per release, and one for re-estimation: `kind`, `series`, `day`, `impact`,
        `gdp_impact`, `outlook_impact` and its series' `block`. A release also has its `period`, `actual`, `expected`
        and `surprise`.
        `impact` sums to `after - before`, and the other two likewise. `headline_actual` and `headline_expected`
        state a release as its publisher did on the day. A release covers so many `months`: after a gap, more than
        its period, and then all these are changes since the figure before. The period of a week is the day that
        ends it; its `actual` is the change on the week before, and `expected` comes from the series' own past.
    outlook_before, outlook_after : float
        The chance of recession at some time in the twelve months after `month`, as seen on each day.
    """

    since: date
    until: date
    month: pd.Period
    before: float
    after: float
    quarter: pd.Period
    gdp_before: float
    gdp_after: float
    contributions: pd.DataFrame
    outlook_before: float = math.nan
    outlook_after: float = math.nan


def _changes(old: Panel, new: Panel) -> dict[str, list[int]]:
    """By series, the months whose figures differ."""
    start, stop = min(new.start, old.start), max(new.stop, old.stop)
    old_values, new_values = old.between(start, stop).values, new.between(start, stop).values
    changed = (old_values != new_values) & ~(np.isnan(old_values) & np.isnan(new_values))
    for (series, month), _ in old.spans.items() ^ new.spans.items():
        changed[month - start, new.ids.index(series)] = True
    by_series = zip(new.ids, changed.T, strict=True)
    return {series: (start + np.flatnonzero(rows)).tolist() for series, rows in by_series if rows.any()}


class Walk:
    """The probability for one `month` and the nowcast for its quarter, as the information grows from `since`."""

    def __init__(self, refits: Refits, since: date, month: int) -> None:
        self._refits, self._since, self._month = refits, since, month
        self._definition, self._vintages = refits.dataset.definition, refits.dataset.vintages
        self._modelled = refits.reads
        self._refit_day = refits.refit_day(since)
        self._fit = refits.fit_for(since)
        self._panel = self._figures(since)
        self.outcome = self._evaluate(self._fit, self._panel)
        self._rows: list[dict[str, object]] = []

    @property
    def nowcast(self) -> float:
        """As far as the walk has come."""
        return float(self.outcome[1])

    @property
    def steps(self) -> pd.DataFrame:
        """Every revision, release and refit so far, in order."""
        return pd.DataFrame(self._rows, columns=COLUMNS).astype(dict.fromkeys(COLUMNS[4:], float))

    def through(self, until: date, progress: Progress | None = None) -> Iterator[date]:
        """Take in each release day and then `until` itself, pausing after each."""
        days = [day for day in self._refits.days if self._since < day <= until]
        report = progress or listener()
        for done, day in enumerate(days):
            report(done, len(days))
            if self._refits.refit_day(day) < day:  # a refit on an earlier, quiet day comes before this day's news
                self._refit(day)
            self._publish(day)
            self._refit(day)
            yield day
        self._refit(until)
        yield until

    def _figures(self, day: date) -> Panel:
        panel = self._vintages.as_of(day).select(self._modelled)
        return panel if self._refits.reads_spans else panel.without_spans()

    def _evaluate(self, fit: Fit, panel: Panel) -> Floats:
        inference = fit.infer(panel)
        nowcast = target_forecast(self._definition, inference, [quarter_of(self._month)])
        probability, within = inference.probabilities(self._month + 1)[1][-1], inference.outlook(self._month)[1][-1]
        return np.array([probability, nowcast.mean[0], within])

    def _record(self, kind: str, series: str | None, day: date, effect: Floats, **details: object) -> None:
        self._rows.append(
            {"kind": kind, "series": series, "day": day, **dict(zip(_IMPACTS, effect, strict=True)), **details}
        )

    def _refit(self, day: date) -> None:
        if self._refits.refit_day(day) != self._refit_day:
            self._refit_day, self._fit = self._refits.refit_day(day), self._refits.fit_for(day)
            before, self.outcome = self.outcome, self._evaluate(self._fit, self._panel)
            self._record("re-estimation", None, day, self.outcome - before)

    def _publish(self, day: date) -> None:
        revisions: dict[str, _Cells] = {}
        releases: list[_Release] = []
        unread: _Cells = {}  # not in this fit, though a later one may take them up
        new = self._figures(day)
        for name, months in _changes(self._panel, new).items():
            if name not in self._fit.sample.ids:
                unread |= {(name, month): new.figure(name, month) for month in months}
                continue
            readings = self._vintages.readings(name, day)
            revised, released = (
                self._sorted_readings(readings, months, new, day) if readings else self._sorted(name, months, new, day)
            )
            revisions |= {name: revised} if revised else {}
            releases += released
        self._panel = self._panel.with_values(unread)
        for name, effect in zip(revisions, self._share(list(revisions.values())), strict=True):
            self._record("revision", name, day, effect)
        inference = self._fit.infer(self._panel)
        effects = self._share([release.cells for release in releases])
        published = self._vintages.published(day) if releases else self._panel
        expectations: dict[str, dict[int, Figure]] = {release.series: {} for release in releases}
        for (name, months, cells), effect in zip(releases, effects, strict=True):
            series, conversion = self._definition[name], headline_of(self._definition, name).on(published)
            for month in months:
                if is_day(month):
                    own = published.readings[name]
                    actual: Figure = own.change(month, own.value(month))
                    forecast, stated = forecast_reading(own, month), own.value(month)
                else:
                    actual = cells[name, month]
                    forecast = forecast_over(inference, series, month, months_of(actual, series.step))
                    stated = conversion.stated(month, actual)
                covered, expected = months_of(actual, series.step), float(forecast.mean[0])
                expectations[name][month] = spanning(expected, covered, series.step)
                self._record(
                    "release",
                    name,
                    day,
                    effect / len(months),
                    period=period_name(month, series.frequency),
                    actual=change_of(actual),
                    expected=expected,
                    surprise=change_of(actual) - expected,
                    headline_actual=stated,
                    headline_expected=conversion.stated(
                        month, expectations[name][month], {} if is_day(month) else expectations[name]
                    ),
                    months=conversion.months(month),
                )

    def _sorted(self, series: str, months: list[int], new: Panel, day: date) -> tuple[_Cells, list[_Release]]:
        """One series' changed figures as a revision, and then releases of which any may come without the others."""
        step = self._definition[series].step
        revised = {(series, month): new.figure(series, month) for month in months}
        fresh = [
            month
            for month in months
            if math.isnan(change_of(self._panel.figure(series, month)))
            and month_of(day) - month < _LATE_HISTORY_MONTHS
            and self._is_first(series, month, day)
        ]
        releases = []
        for end, span in self._panel.spans_of(series).items():
            if not (inside := [month for month in fresh if end - span.months < month < end]):
                continue
            fresh = [month for month in fresh if month not in inside]
            parts = {cell: figure for cell, figure in revised.items() if end - span.months < cell[1] <= end}
            total = sum(map(change_of, parts.values()))
            if sum(months_of(one, step) for one in parts.values()) == span.months and not math.isnan(total):
                # Splitting the change is the release. If the parts no longer add up to it, that is a revision.
                releases.append(_Release(series, inside, parts))
                revised = {cell: figure for cell, figure in revised.items() if cell not in parts}
                if not math.isclose(total, span.change, abs_tol=1e-10):
                    revised[series, end] = Span(total, span.months)
        releases += [_Release(series, [month], {(series, month): revised.pop((series, month))}) for month in fresh]
        return revised, releases

    def _sorted_readings(
        self, readings: Readings, months: list[int], new: Panel, day: date
    ) -> tuple[_Cells, list[_Release]]:
        """The same for weeks or days: the months as they would be without the new ones are the revision."""
        name = readings.series.id
        periods, days = self._vintages.first_publications(name, day)
        periods = periods[days == np.datetime64(day)].tolist()
        fresh = [one for one in periods if is_day(one) and month_of(day) - month_holding(one) < _LATE_HISTORY_MONTHS]
        if len(fresh) < len(periods):  # a whole history has come, of which only the newest figure is a release
            fresh = fresh[-1:]
        if not fresh:
            return {(name, month): new.figure(name, month) for month in months}, []
        earlier = readings.without(fresh)
        revised = self._panel.with_series(by_month(earlier)) if earlier else self._panel
        revised = revised if self._refits.reads_spans else revised.without_spans()
        before, after = _changes(self._panel, revised).get(name, []), _changes(revised, new).get(name, [])
        cells = {(name, month): new.figure(name, month) for month in after}
        return {(name, month): revised.figure(name, month) for month in before}, [_Release(name, fresh, cells)]

    def _is_first(self, series: str, month: int, day: date) -> bool:
        months, days = self._vintages.first_publications(series, day)
        return bool((days[months == month] == np.datetime64(day)).any())

    def _share(self, changes: list[_Cells]) -> Floats:
        """Apply changes that came out together, and return each one's part of their joint effect."""
        if not changes:
            return np.empty((0, len(_IMPACTS)))
        panel, before = self._panel, self.outcome

        def with_changes(chosen: frozenset[int]) -> Panel:
            return panel.with_values({cell: value for k in chosen for cell, value in changes[k].items()})

        self._panel = with_changes(frozenset(range(len(changes))))
        self.outcome = self._evaluate(self._fit, self._panel)
        ends = {0: before, len(changes): self.outcome}
        return shapley_values(
            len(changes),
            lambda chosen: (
                ends[len(chosen)] if len(chosen) in ends else self._evaluate(self._fit, with_changes(chosen))
            ),
        )


def explain(refits: Refits, since: date, until: date) -> News:
    """Split the change between two days among the revisions, releases and refits that came in between."""
    walk = Walk(refits, since, month_of(until))
    before = walk.outcome
    for _ in walk.through(until):
        pass
    month, after = pd.Period(until, "M"), walk.outcome
    return News(
        since,
        until,
        month,
        float(before[0]),
        float(after[0]),
        month.asfreq("Q"),
        float(before[1]),
        float(after[1]),
        with_blocks(_tabulate(walk.steps), refits.dataset.definition),
        float(before[2]),
        float(after[2]),
    )


def with_blocks(table: pd.DataFrame, definition: Definition) -> pd.DataFrame:
    """Contributions with the `block` of each one's series."""
    own = {name: block for block, ids in blocks(definition).items() for name in ids}
    return table.assign(block=pd.Series([own.get(name) for name in table["series"]], table.index, object))


def _tabulate(table: pd.DataFrame) -> pd.DataFrame:
    """Revisions summed per series, then the releases in order, then all re-estimation."""
    releases = table["kind"] == "release"
    groups = table[~releases].groupby(["kind", "series"], dropna=False)
    summed = groups[_IMPACTS].sum(min_count=1).assign(day=groups["day"].last()).reset_index()
    revisions = summed["kind"] == "revision"
    parts = [part for part in (summed[revisions], table[releases], summed[~revisions]) if len(part)]
    joined = pd.concat(parts, ignore_index=True).reindex(columns=COLUMNS) if parts else table
    return joined.astype({"series": object, "period": object})
