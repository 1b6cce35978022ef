"""A day's view under releases that have not come out yet."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial
from itertools import groupby, islice, takewhile
from typing import Any, Literal

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import add_months, is_day, month_index, period_name, quarter_of
from greenshoots.data.monitor.next_releases import next_releases
from greenshoots.data.monitor.panel import Figure, change_of, spanning
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import joined, unquoted
from greenshoots.data.support.progress import listener
from greenshoots.model.interface.family import OUTLOOK_MONTHS
from greenshoots.model.runtime.lazy import lazy
from greenshoots.model.scenarios.baseline import Baseline, Cell, Cells
from greenshoots.model.scenarios.figures import Figures, Supposed, figure_table, keyed, modelled, read_figures, stated
from greenshoots.model.scenarios.inverse import due_by, least_surprising
from greenshoots.model.scenarios.likelihood import Likelihood, judge
from greenshoots.model.scenarios.paths import ready_path
from greenshoots.model.scenarios.responses import (
    Outcome,
    Response,
    ResponseMap,
    expectations,
    rank,
    trace_map,
    trace_response,
)

from .phases import DOWNTURNS
from .scenario import Scenario
from .snapshot import Snapshot
from .target import target_forecast, target_table

Signal = Literal["recession", "green shoots"]

_CURVE_POINTS = 15
_RECENT_MONTHS = 12
_READINGS_AHEAD = 13
_MAP_RUNS, _SLOW_MAP_RUNS = 15, 7  # along each side
_MAP_REACH = 2.5  # times the 90% range


def month_table(months: range, **columns: Floats) -> pd.DataFrame:
    """Columns by month."""
    return pd.DataFrame(columns, month_index(months))


def _factor_series(months: range, factor: Floats) -> "pd.Series[float]":
    return pd.Series(factor, month_index(months), name="factor")


def _precedes(period: int, other: int) -> bool:
    return period < other and is_day(period) == is_day(other)


class WhatIf(Snapshot):
    """The part of a `Day` that looks at the coming releases."""

    @lazy
    def _baseline(self) -> Baseline:
        return Baseline(self._refits.dataset, self.as_of, self._fit, self._panel, self._published)

    @lazy
    def _unchanged(self) -> Scenario:
        return self._scenario({})

    @lazy
    def _upcoming(self) -> pd.DataFrame:
        calendar = next_releases(self._refits.dataset, self.as_of)
        return expectations([due for due in calendar if due.series.id in self._fit.sample.ids], self._baseline)

    @property
    def upcoming(self) -> pd.DataFrame:
        """Each modelled series' next release, soonest first, with what the model expects of it.

        By series: the `period`, the day it is `due`, whether the series seems to have `stopped`, its `last` figure,
        the `expected` one between `low90` and `high90`, and the range from `least` to `most` that `response` tries.
        All are changes over so many `months`, which are more than a period where the series is known to skip some. If
        the last figure covered another number of months, `last` is its pace over these.
        """
        return self._upcoming.copy()

    @lazy
    def _ranking(self) -> pd.DataFrame:
        def outcome(name: str, value: float) -> Outcome:
            return self._outcome(self._released(name, value), with_gdp=not self._refits.family.gives_probability)

        return rank(self._upcoming, outcome, self._fit.sample.panel.ids)

    @property
    def ranking(self) -> pd.DataFrame:
        """The next releases, from the one that can plausibly move the probability furthest.

        By series: `period`, `due` and `stopped` as in `upcoming`; what it `moves`; that figure `if_low` and `if_high`,
        at either end of the release's 90% range; and their distance, its `reach`. A release moves the "probability",
        or "gdp" in a model without one. Those that move only the year's "outlook" follow, and stopped series come last.
        """
        return self._ranking.copy()

    def expected_path(self, series: str) -> "pd.Series[float]":
        """The headline figures that the model expects of one series, by period, over its next twelve months.

        For a weekly or daily series they are its next thirteen figures.
        """
        self._expected(series)  # for its checks
        own, first, coming = self._definition[series], self._next(series)[1], self._baseline.coming(series)
        months = list(
            islice(coming, _READINGS_AHEAD) if is_day(first) else takewhile((first + OUTLOOK_MONTHS).__gt__, coming)
        )
        means: dict[int, Figure] = {}
        for month in months:
            given = {(series, period): mean for period, mean in means.items() if is_day(period)}
            means[month] = self._baseline.figure(
                (series, month), float(self._baseline.forecast((series, month), given).mean[0])
            )
        periods = pd.Index([period_name(month, own.frequency) for month in months], name="period")
        return pd.Series(list(self._baseline.conversions[series].stated_path(means).values()), periods, name=series)

    def _check_read(self, name: str) -> None:
        if self._definition[name].role not in self._refits.roles:
            raise MonitorError(
                f"The {self._refits.family.name} model does not read ",
                self._definition[name],
                f", a {self._definition[name].role} series. Choose from: ",
                joined(", ", (unquoted(self._definition[one]) for one in self._fit.sample.ids)),
                ".",
            )

    def _next(self, name: str) -> Cell:
        self._check_read(name)
        return name, self._baseline.next_period(name)

    def _released(self, name: str, value: float) -> dict[Cell, Figure]:
        cell = self._next(name)
        return {cell: self._baseline.figure(cell, value)}

    def _expected(self, name: str) -> dict[Any, Any]:
        self._next(name)  # for its checks
        if name not in self._upcoming.index:
            raise MonitorError(
                "The model has too little history of ", self._definition[name], f" on {self.as_of}. Choose a later day."
            )
        return self._upcoming.loc[name].to_dict()

    def _figures(self, values: Figures | None, published: Figures | None, path: str | None) -> dict[Cell, Supposed]:
        figures = read_figures(self._baseline, values or {}, published or {})
        given = dict.fromkeys(name for name, _ in figures)
        for name in given:
            self._check_read(name)
        if path:
            others = [name for name, stopped in self._upcoming["stopped"].items() if not (stopped or name in given)]
            drawn = ready_path(self._baseline, path, map(str, others))
            figures |= {cell: Supposed(value) for cell, value in drawn.items()}
        return figures

    def what_if(
        self,
        values: Figures | None = None,
        /,
        *,
        published: Figures | float | None = None,
        path: str | float | None = None,
        **by_name: float | Sequence[float | None],
    ) -> Scenario:
        """The view if coming figures came out, or published ones were revised, as supposed.

        Parameters
        ----------
        values : mapping, optional
            Figures after their transforms: for a series modelled as growth, -0.3 is a fall of 0.3%. The key "payrolls"
            is that series' next release, and "payrolls@2008-03" any other period. A list runs on through the periods
            that follow. After a gap a change is that since the figure before; "payrolls@2008-05..2008-06" makes one.
            A weekly or daily series takes its next week or day, or "claims@2020-03-21", as a change on the one before.
            "claims@2020-04" is a whole month of it.
        published : mapping, optional
            The same in each series' headline form: `{"payrolls": -275}` is 275,000 jobs lost.
        path : str, optional
            A ready-made path for every series that is given no figure: "repeat:3" is three more months like the
            last, "normal:2009-06" back to normal by then, and "replay:2008-09" the year from then over again.
        **by_name : float or list
            Further `values` as keywords, as in `what_if(payrolls=-0.3)`.

        Raises
        ------
        MonitorError
            If the model does not read a series, or a period or a value is not a possible one.
        """
        # A series may itself be called "published" or "path".
        if published is not None and not isinstance(published, Mapping):
            by_name["published"], published = published, None
        if path is not None and not isinstance(path, str):
            by_name["path"], path = path, None
        figures = self._figures({**(values or {}), **by_name}, published, path)
        return self._scenario(figures) if figures else deepcopy(self._unchanged)

    @lazy
    def _recent(self) -> range:
        return range(max(self._month + 1 - _RECENT_MONTHS, self._months.start), self._month + 1)

    @lazy
    def _unchanged_path(self) -> Floats:
        return self._unchanged.path["probability"].to_numpy()

    def _scenario(self, figures: Mapping[Cell, Supposed]) -> Scenario:
        cells, recent, ahead = modelled(self._baseline, figures), self._recent, self._ahead
        panel = self._baseline.panel_with(cells)
        by_day = {name for name, period in cells if is_day(period)}
        spans = {
            cell: span
            for cell, span in panel.spans.items()
            if cell in figures or (cell[0] in by_day and span.share < 1)
        }
        inference = self._fit.infer(panel)
        inside, within = inference.outlook(self._month)
        smoothed = inference.probabilities(max(self._month, self._months.start) + 1)[1]
        probability, path = float(smoothed[-1]), np.concatenate([smoothed[len(smoothed) - len(recent) :], inside])
        return Scenario(
            {key: change_of(cells[cell]) for cell, key in keyed(self._baseline, cells).items()},
            self._unchanged.probability if cells else probability,
            probability,
            target_table(self._definition, panel, inference, self._month),
            partial(_factor_series, recent, inference.factor(recent.start, recent.stop).mean),
            partial(month_table, ahead, probability=inside, within=within),
            partial(
                month_table,
                range(min(recent.start, ahead.start), ahead.stop),
                probability=path,
                baseline=self._unchanged_path if cells else path,
            ),
            figure_table(self._baseline, cells, figures),
            self._unread(spans),
            origin=self.origin,
        )

    def _cells_of(self, scenario: Scenario) -> Cells:
        return modelled(self._baseline, self._figures(scenario.values, None, None))

    def likelihood(self, scenario: Scenario) -> Likelihood:
        """How likely the model finds the releases of one of this day's scenarios."""
        return judge(self._baseline, self._cells_of(scenario))

    def _latest_probability(self, cells: Cells) -> float:
        return self._probability(self._baseline.infer(cells), self._baseline.latest_month(cells))

    def phases(self, scenario: Scenario) -> pd.DataFrame:
        """What the monitor would say as the figures of one of this day's scenarios came out, at today's parameters.

        By the `day` on which any is due: `latest_month`, `latest_probability`, `phase` and `provisional`, as in
        `Replay.table`, and whether the phase `changes` then. Like `phase`, the first use replays a few years.
        """
        self._require_probability()
        baseline, cells, tracker, rows = self._baseline, self._cells_of(scenario), deepcopy(self._tracker), []
        for day in sorted(set(map(baseline.due, cells))):
            out = {cell: value for cell, value in cells.items() if baseline.due(cell) <= day}
            before, probability = tracker.phase, self._latest_probability(out)
            phase = tracker.observe(day, probability)
            rows.append((day, baseline.latest_month(out), probability, phase, tracker.provisional, phase != before))
        columns = ["day", "latest_month", "latest_probability", "phase", "provisional", "changes"]
        table = pd.DataFrame(rows, columns=columns).astype({"changes": bool})
        return table.assign(latest_month=month_index(table["latest_month"])).set_index("day")

    def _require_probability(self) -> None:
        if not self._refits.family.gives_probability:
            raise MonitorError(
                f"The {self._refits.family.name} model gives no recession probability. Choose the switching model."
            )

    def what_would_signal(
        self, signal: Signal | None = None, *, months: int = 1, series: Sequence[str] | None = None
    ) -> Scenario | None:
        """The least surprising coming releases that would take `latest_probability` to a signal's threshold.

        Parameters
        ----------
        signal : {"recession", "green shoots"}, optional
            The monitor's `high` or `low` threshold. By default, whichever would end the present phase.
        months : int
            Reach it within so many months, from 1 to 6. The answer stops sooner if waiting would be no less surprising,
            and takes no release further than the answer for fewer months does. The last row of its `phases` has the
            month that reaches the threshold.
        series : sequence of str, optional
            The ids to use. By default, from the top of `ranking`, until there are 24 releases.

        Returns
        -------
        Scenario or None
            None if no releases within six standard deviations of their forecasts would do it.
        """
        self._require_probability()
        if signal not in (None, "recession", "green shoots"):
            raise MonitorError(f"There is no signal '{signal}'. Choose recession or green shoots.")
        if months not in range(1, 7):
            raise MonitorError(f"The releases cannot be those of {months} months. Choose from 1 to 6.")
        rising = signal == "recession" if signal else self._tracker.phase not in DOWNTURNS
        if series is None:
            series = self._ranking.query("moves == 'probability' and not stopped").index.tolist()
        for name in series:
            self._expected(name)
        ids, days = list(dict.fromkeys(series)), (add_months(self.as_of, k + 1) for k in range(months))
        deadlines = [cells for cells, _ in groupby(due_by(self._baseline, ids, day) for day in days) if cells]
        if not deadlines:
            raise MonitorError(f"No such release is due by {add_months(self.as_of, months)}. Allow more months.")
        threshold = self._definition.signals.high if rising else self._definition.signals.low
        found = least_surprising(self._baseline, deadlines, self._latest_probability, threshold, rising, listener())
        if found is None:
            return None
        return self._scenario({cell: Supposed(change_of(figure)) for cell, figure in found.items()})

    def _outcome(self, cells: Cells, *, with_gdp: bool = True) -> Outcome:
        inference = self._baseline.infer(cells)
        gdp = target_forecast(self._definition, inference, [quarter_of(self._month)]).mean[0] if with_gdp else np.nan
        return Outcome(self._probability(inference), float(gdp), float(inference.outlook(self._month)[1][-1]))

    def response(
        self,
        series: str,
        values: Sequence[float] | None = None,
        *,
        given: Figures | None = None,
        published: Figures | None = None,
        path: str | None = None,
    ) -> Response:
        """How the probability, the GDP nowcast and the outlook depend on one series' next release.

        Parameters
        ----------
        series : str
            Its id.
        values : sequence of float, optional
            The figures to try, after the transform. By default a wide grid, finer where the probability is steep.
        given, published, path : optional
            The rest of a scenario, held fixed, as in `what_if`.
        """
        cell, held = self._next(series), self._figures(given, published, path)
        own = {other: figure for other, figure in held.items() if other[0] == series and other != cell}
        others = modelled(self._baseline, {other: figure for other, figure in held.items() if other[0] != series})
        revised = modelled(
            self._baseline, {other: figure for other, figure in own.items() if _precedes(other[1], cell[1])}
        )

        def outcome(value: float) -> Outcome:
            tried = read_figures(self._baseline, {series: value}, {})
            return self._outcome(others | modelled(self._baseline, own | tried))

        def as_published(tried: Sequence[float]) -> list[float]:
            months = self._baseline.months(cell, (month for _, month in revised))
            figures = (spanning(value, months, self._definition[series].step) for value in tried)
            return stated(self._baseline, cell, figures, revised)

        if values is not None:
            return replace(trace_response(series, outcome, as_published, values, refine=False), origin=self.origin)
        release = self._expected(series)
        grid = np.linspace(release["least"], release["most"], _CURVE_POINTS).tolist()
        return replace(trace_response(series, outcome, as_published, grid, refine=True), origin=self.origin)

    def response_map(self, first: str, second: str) -> ResponseMap:
        """How the probability depends on two series' next releases together, with the line on which it is one half."""
        self._require_probability()
        if first == second:
            raise MonitorError("A map needs two series, but both are ", self._definition[first], ". Choose another.")
        axes, values = [], []
        for name in (first, second):
            release, runs = self._expected(name), _SLOW_MAP_RUNS if self._refits.family.slow else _MAP_RUNS
            reach = _MAP_REACH * (release["high90"] - release["low90"]) / 2
            cell, grid = self._next(name), release["expected"] + np.linspace(-reach, reach, runs)
            tried = [self._baseline.figure(cell, value) for value in grid]
            axes.append(pd.Index(stated(self._baseline, cell, tried, {}), name=name))
            values.append(dict(zip(axes[-1], tried, strict=True)))
            if len(values[-1]) < runs or axes[-1].hasnans:
                raise MonitorError(
                    "The next headline of ",
                    self._definition[name],
                    f" cannot be varied on {self.as_of}. Choose another.",
                )
        across, up = self._next(first), self._next(second)

        def probability(x: float, y: float) -> float:
            return self._probability(self._baseline.infer({across: values[0][x], up: values[1][y]}))

        return replace(trace_map(probability, *axes), origin=self.origin)
