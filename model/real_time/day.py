"""A monitor as it stood on one day."""

from copy import deepcopy
from dataclasses import replace
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import month_index, parse_day, period_name, quarter_of
from greenshoots.data.monitor.blocks import blocks
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import Progress
from greenshoots.model.interface.family import Companions, Depth, Estimates
from greenshoots.model.runtime.display import Displayed
from greenshoots.model.runtime.lazy import lazy

from .evidence import Evidence
from .explanation import Explanation, split
from .momentum import momentum
from .news import News, explain
from .nowcast_path import NowcastPath, follow
from .phases import Phase
from .rules import Rule, rules_on
from .target import band_table, target_forecast
from .what_if import WhatIf, month_table

FactorForm = Literal["monthly", "quarterly", "index"]


class Day(Evidence, WhatIf, Displayed):
    """A monitor as it stood on one day. Get one from `Monitor.as_of`.

    Everything here uses only what was published by `as_of`, with the parameters of `refit_day`. Results are computed
    when first asked for. Probabilities run from 0 to 1; they are NaN, and tables empty, where the model has no answer.

    Attributes
    ----------
    as_of : date
        The day itself.
    month, probability
        The day's own month, and the probability that it is in recession.
    latest_month, latest_probability, phase, provisional
        The same for the last month with data, and the phase of the cycle that follows from it.
    probability_range, depth, outlook
        How sure that probability is, how deep a recession looks, and the chance of one in the next twelve months.
    history, companions, gdp : DataFrame
        The probabilities and the factor by month, the model's further paths, and the target by quarter.
    data, upcoming, ranking, outliers, diagnostics : DataFrame
        The figures, their next releases by day and by weight, the extreme ones, and tests of the model's errors.
    basis, refit_day, warnings, doubts
        What the view rests on.

    Examples
    --------
    >>> from greenshoots.model import Monitor
    >>> day = Monitor.open("us").as_of("2008-09-30")
    >>> day.history.columns.tolist()
    ['filtered', 'smoothed', 'factor']
    >>> day.what_if(payrolls=-0.3).probability > day.what_if(payrolls=0.3).probability
    True
    >>> news = day.news(since="2008-08-31")
    >>> news.after == day.probability
    True
    """

    def __repr__(self) -> str:
        return f"<{self._definition.name} as of {self.as_of}>"

    @property
    def month(self) -> pd.Period:
        """The month that holds `as_of`, which usually has few figures yet, or none."""
        return pd.Period(self.as_of, "M")

    @property
    def probability(self) -> float:
        """The probability that `month` is in recession."""
        return self._probability(self._inference)

    @lazy
    def probability_range(self) -> tuple[float, float]:
        """The lowest and highest `probability` that nine in ten plausible versions of the model give.

        The versions are the pool's members, with their estimates redrawn from their sampling distributions. Only the
        default model has a range.
        """
        return self._inference.probability_range(self._month)

    @property
    def depth(self) -> pd.DataFrame:
        """By kind of recession ("mild", "severe", "crash"): its `probability` in `month`, and the target's `growth`.

        The probabilities add up to `probability`. Growth is over a quarter at that month's pace, and NaN unless the
        target is a quarterly growth rate. Only the default model tells the kinds apart.
        """
        return pd.DataFrame(self._inference.depths(self._month), columns=Depth._fields).set_index("kind")

    @property
    def outlook(self) -> pd.DataFrame:
        """By month, for the next twelve: the `probability` of recession in it, and `within` the time until then.

        In the default model, financial and leading series move the chance that an expansion ends.
        """
        inside, within = self._inference.outlook(self._month)
        return month_table(self._ahead, probability=inside, within=within)

    @property
    def latest_month(self) -> pd.Period:
        """The last month with any data."""
        return pd.Period(period_name(self._months[-1]), "M")

    @property
    def latest_probability(self) -> float:
        """The probability that `latest_month` is in recession."""
        return self._probability(self._inference, self._months[-1])

    @property
    def phase(self) -> Phase | None:
        """One of "expansion", "warning", "recession", "green shoots" and "double dip"; None without regimes.

        It follows from `latest_probability` on the release days so far, so the first use replays a few years. It is
        also None if the target does not measure activity.
        """
        return self._standing.phase if self._refits.gives_phase else None

    @property
    def provisional(self) -> bool:
        """Whether the phase was called less than `hold_days` ago."""
        return self._refits.gives_phase and self._standing.provisional

    @property
    def history(self) -> pd.DataFrame:
        """By month: the `filtered` and `smoothed` probability of recession, and the smoothed `factor`.

        Filtered uses the figures up to each month, and smoothed all of them. Both use figures as revised by `as_of`;
        for what the model would have said on each day, see `Monitor.replay`.
        """
        return self._history.copy()

    @lazy
    def _history(self) -> pd.DataFrame:
        filtered, smoothed = self._inference.probabilities(self._months.stop)
        factor = self._inference.factor(self._months.start, self._months.stop).mean
        return pd.DataFrame({"filtered": filtered, "smoothed": smoothed, "factor": factor}, month_index(self._months))

    def factor(self, form: FactorForm = "monthly") -> pd.DataFrame:
        """The smoothed common factor by month: its `mean`, and bands from `low90` to `high90`.

        Parameters
        ----------
        form : {"monthly", "quarterly", "index"}
            The factor itself, its growth on the quarter before, or its cumulated sum, which has no bands.
        """
        if form not in ("monthly", "quarterly", "index"):
            raise MonitorError(f"The factor has no form '{form}'. Choose monthly, quarterly or index.")
        mixture = self._inference.factor(self._months.start, self._months.stop, quarterly=form == "quarterly")
        if form == "index":
            return pd.DataFrame({"mean": mixture.mean.cumsum()}, month_index(self._months))
        return band_table(mixture, month_index(self._months))

    @property
    def gdp(self) -> pd.DataFrame:
        """The target by quarter: `kind`, `mean`, and bands from `low90` to `high90`."""
        return self._unchanged.gdp.copy()

    @lazy
    def _companions(self) -> Companions:
        return self._inference.companions(self._months.stop)

    @property
    def companions(self) -> pd.DataFrame:
        """By month: any further smoothed paths that the model has, such as a financial index."""
        return pd.DataFrame({**self._companions.indexes, **self._companions.probabilities}, month_index(self._months))

    @property
    def companion_probabilities(self) -> tuple[str, ...]:
        """The columns of `companions` that are probabilities; the others are indexes."""
        return tuple(self._companions.probabilities)

    def fit(self) -> Estimates:
        """Estimates on exactly this day's data, whatever the refit policy."""
        return replace(self._refits.fit_on(self.as_of).estimates(), origin=self.origin)

    def news(self, since: str | date) -> News:
        """What moved this month's probability and this quarter's GDP nowcast since an earlier day.

        Parameters
        ----------
        since : str or date
            The earlier day. What was published on it is not news.
        """
        earlier = parse_day(since)
        self._refits.check(earlier)
        if earlier > self.as_of:
            raise MonitorError(f"News runs forward, but {earlier} is after {self.as_of}. Swap the two days.")
        return replace(explain(self._refits, earlier, self.as_of), origin=self.origin)

    def explain(self) -> Explanation:
        """Why this month's probability and factor, and this quarter's nowcast, are where they are: block by block."""
        return deepcopy(self._explanation)

    @lazy
    def _explanation(self) -> Explanation:
        month, read = max(self._month, self._months.start), self._coincident

        def outcome(panel: Panel) -> Floats:
            inference = self._fit.infer(panel)
            nowcast = target_forecast(self._definition, inference, [quarter_of(month)]).mean[0]
            return np.array([self._probability(inference), inference.factor(month, month + 1).mean[0], nowcast])

        own = {name: tuple(one for one in ids if one in read) for name, ids in blocks(self._definition).items()}
        return replace(split(self.as_of, self._panel, self._months[-1], own, outcome), origin=self.origin)

    @property
    def rules(self) -> pd.DataFrame:
        """The familiar rules on this day's figures, by name: "sahm", "two-quarters" and "yield-curve".

        Each has the `period` of its newest figure, its `value`, its `threshold`, whether it gives a `signal`, and the
        `series` that it reads. A rule for which the monitor has no series is left out.
        """
        readings = rules_on(self._definition, self._refits.dataset.vintages, self.as_of)
        return pd.DataFrame(readings, columns=Rule._fields).set_index("name")

    @property
    def momentum(self) -> pd.DataFrame:
        """By month and series: its change over three months, as a multiple of the usual size of that.

        It has the series that move the probability. One that rises in recessions is turned over, so minus is weak.
        """
        read = [one for one in self._definition.series if one.id in self._coincident and not one.estimate_of]
        return momentum(self._panel, read, self._history["factor"])

    @lazy
    def _coincident(self) -> set[str]:
        return {name for name in self._fit.sample.panel.ids if self._definition[name].role in self._refits.family.roles}

    def gdp_path(self, quarter: str | pd.Period | None = None, *, progress: Progress | None = None) -> NowcastPath:
        """The nowcast for one `quarter`, such as "2008Q3", on each release day so far. By default, this day's own."""
        path = follow(self._refits, self.month.asfreq("Q") if quarter is None else quarter, self.as_of, progress)
        return replace(path, origin=self.origin)
