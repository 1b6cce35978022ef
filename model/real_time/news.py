"""Why the view changed between two days.

The probability is not linear in the data, so weights times surprises would not add up. Instead the
month is held fixed and the information walks from the old to the new in order of publication: on each
day first the revisions, then the releases, then the re-estimation if one is due.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from greenshoots.data.arrays import Floats
from greenshoots.data.headline import headline_of
from greenshoots.data.panel import Panel
from greenshoots.data.periods import month_of, period_name, quarter_of
from greenshoots.model.interface.family import Fit
from greenshoots.model.numerics.shapley import shapley_values
from greenshoots.model.runtime.display import Result
from greenshoots.model.runtime.progress import Progress, listener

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
]
_LATE_HISTORY_MONTHS = 24  # a figure first published later than this is history, not a release

_Cells = dict[tuple[str, int], float]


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
        `gdp_impact` and `outlook_impact`; a release also has its `period`, `actual`, `expected` and `surprise`.
        `impact` sums to `after - before`, and the other two likewise. `headline_actual` and `headline_expected`
        state a release as its publisher did on the day.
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


class Walk:
    """The probability for one `month` and the nowcast for its quarter, as the information grows from `since`."""

    def __init__(self, refits: Refits, since: date, month: int) -> None:
        self._refits, self._since, self._month = refits, since, month
        self._definition, self._vintages = refits.dataset.definition, refits.dataset.vintages
        self._modelled = refits.reads
        self._refit_day = refits.refit_day(since)
        self._fit = refits.fit_for(since)
        self._panel = self._vintages.as_of(since).select(self._modelled)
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
        releases: _Cells = {}
        unread: _Cells = {}  # not in this fit, though a later one may take them up
        for series, month, old, new in self._changes(day):
            if series not in self._fit.sample.ids:
                unread[series, month] = new
            elif np.isnan(old) and month_of(day) - month < _LATE_HISTORY_MONTHS and self._is_first(series, month, day):
                releases[series, month] = new
            else:
                revisions.setdefault(series, {})[series, month] = new
        self._panel = self._panel.with_values(unread)
        for series, effect in zip(revisions, self._share(list(revisions.values())), strict=True):
            self._record("revision", series, day, effect)
        inference = self._fit.infer(self._panel)
        effects = self._share([{cell: value} for cell, value in releases.items()])
        published = self._vintages.published(day) if releases else self._panel
        expectations: dict[str, dict[int, float]] = {series: {} for series, _ in releases}
        for ((series, month), actual), effect in zip(releases.items(), effects, strict=True):
            expected = expectations[series][month] = float(inference.forecast(series, [month]).mean[0])
            conversion = headline_of(self._definition, series).on(published)
            period = period_name(month, self._definition[series].frequency)
            self._record(
                "release",
                series,
                day,
                effect,
                period=period,
                actual=actual,
                expected=expected,
                surprise=actual - expected,
                headline_actual=conversion.stated(month, actual),
                headline_expected=conversion.stated(month, expected, expectations[series]),
            )

    def _changes(self, day: date) -> Iterator[tuple[str, int, float, float]]:
        new = self._vintages.as_of(day).select(self._modelled)
        start, stop = min(new.start, self._panel.start), max(new.stop, self._panel.stop)
        old_values, new_values = self._panel.between(start, stop).values, new.between(start, stop).values
        changed = (old_values != new_values) & ~(np.isnan(old_values) & np.isnan(new_values))
        for column, row in np.argwhere(changed.T).tolist():
            yield (
                self._modelled[column],
                start + row,
                float(old_values[row, column]),
                float(new_values[row, column]),
            )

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
        _tabulate(walk.steps),
        float(before[2]),
        float(after[2]),
    )


def _tabulate(table: pd.DataFrame) -> pd.DataFrame:
    """Revisions summed per series, then the releases in order, then all re-estimation."""
    releases = table["kind"] == "release"
    groups = table[~releases].groupby(["kind", "series"], dropna=False)
    summed = groups[_IMPACTS].sum(min_count=1).assign(day=groups["day"].last()).reset_index()
    revisions = summed["kind"] == "revision"
    parts = [part for part in (summed[revisions], table[releases], summed[~revisions]) if len(part)]
    joined = pd.concat(parts, ignore_index=True).reindex(columns=COLUMNS) if parts else table
    return joined.astype({"series": object, "period": object})
