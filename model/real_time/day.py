"""A monitor as it stood on one day."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from greenshoots.data import health
from greenshoots.data.calendar import next_releases
from greenshoots.data.errors import MonitorError
from greenshoots.data.panel import Panel
from greenshoots.data.periods import month_index, month_of, parse_day, period_name, quarter_of
from greenshoots.data.vintages import Basis
from greenshoots.model.interface.family import OUTLOOK_MONTHS, Companions, Depth, Estimates, Fit, Inference
from greenshoots.model.runtime.lazy import lazy
from greenshoots.model.runtime.progress import Progress

from .news import News, explain
from .nowcast_path import NowcastPath, follow
from .phases import Phase, PhaseTracker
from .refits import Refits
from .replay import Replayer
from .scenario import Response, Scenario, expectations, trace_response, with_releases
from .target import band_table, target_forecast, target_table

FactorForm = Literal["monthly", "quarterly", "index"]

_CURVE_POINTS = 15
_RECENT_MONTHS = 12


class Day:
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
    data, upcoming, outliers, diagnostics : DataFrame
        The figures, their next releases, the extreme ones, and tests of the model's errors.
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

    def __init__(self, refits: Refits, replayer: Replayer, as_of: date) -> None:
        refits.check(as_of)
        self.as_of = as_of
        self._refits, self._replayer = refits, replayer
        self._definition = refits.dataset.definition
        self._month = month_of(as_of)

    def __repr__(self) -> str:
        return f"<{self._definition.name} as of {self.as_of}>"

    @lazy
    def _fit(self) -> Fit:
        return self._refits.fit_for(self.as_of)

    @lazy
    def _panel(self) -> Panel:
        return self._refits.dataset.vintages.as_of(self.as_of)

    @lazy
    def _published(self) -> Panel:
        return self._refits.dataset.vintages.published(self.as_of)

    @lazy
    def _inference(self) -> Inference:
        return self._fit.infer(self._panel)

    @lazy
    def _months(self) -> range:
        aligned = self._fit.sample.align(self._panel)
        return range(aligned.start, aligned.stop)

    def _probability(self, inference: Inference, month: int | None = None) -> float:
        month = max(self._month if month is None else month, self._months.start)
        return float(inference.probabilities(month + 1)[1][-1])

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

    def _outlook(self, inference: Inference) -> pd.DataFrame:
        inside, within = inference.outlook(self._month)
        months = month_index(range(self._month + 1, self._month + 1 + OUTLOOK_MONTHS))
        return pd.DataFrame({"probability": inside, "within": within}, months)

    @property
    def outlook(self) -> pd.DataFrame:
        """By month, for the next twelve: the `probability` of recession in it, and `within` the time until then.

        In the default model, financial and leading series move the chance that an expansion ends.
        """
        return self._outlook(self._inference)

    @property
    def latest_month(self) -> pd.Period:
        """The last month with any data."""
        return pd.Period(period_name(self._months[-1]), "M")

    @property
    def latest_probability(self) -> float:
        """The probability that `latest_month` is in recession."""
        return self._probability(self._inference, self._months[-1])

    @lazy
    def _tracker(self) -> PhaseTracker:
        tracker = self._replayer.tracker_on(self.as_of)
        tracker.observe(self.as_of, self.latest_probability)
        return tracker

    @property
    def phase(self) -> Phase | None:
        """One of "expansion", "warning", "recession", "green shoots" and "double dip"; None without regimes.

        It follows from `latest_probability` on the release days so far, so the first use replays a few years.
        """
        return self._tracker.phase if self._refits.family.gives_probability else None

    @property
    def provisional(self) -> bool:
        """Whether the phase was called less than `hold_days` ago."""
        return self._refits.family.gives_probability and self._tracker.provisional

    @lazy
    def basis(self) -> Basis:
        """How the days of publication are known: "true vintages", "pseudo real time", "mixed" or "simulated".

        In pseudo real time, revised figures are taken to have come out after each series' usual delay.
        """
        return self._refits.dataset.basis(self.as_of, self._refits.reads)

    @property
    def refit_day(self) -> date:
        """The day whose data gave the parameters and scaling."""
        return self._refits.refit_day(self.as_of)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sentences on what to be careful of: in the data, in the fit, or in reading this model's probability."""
        found = (self.doubts, *self._refits.dataset.notices, *self._fit.warnings, self._refits.family.caution)
        return tuple(filter(None, found))

    @lazy
    def doubts(self) -> str:
        """The first of the `warnings`, if the health check finds a serious fault in a series that the model reads."""
        findings = health.check(self._refits.dataset, self.as_of)
        serious = [one for one in findings if one.serious and one.series in self._refits.reads]
        return health.summary(serious, self._definition)

    @property
    def data(self) -> pd.DataFrame:
        """The figures by month, after their transforms; a quarter sits in its last month."""
        return self._panel.frame()[[series.id for series in self._definition.series]]

    @property
    def history(self) -> pd.DataFrame:
        """By month: the `filtered` and `smoothed` probability of recession, and the smoothed `factor`.

        Filtered uses the figures up to each month, and smoothed all of them. Both use figures as revised by `as_of`;
        for what was said at the time, see `Monitor.replay`.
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

    @lazy
    def _unchanged(self) -> Scenario:
        return self._scenario({})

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

    @property
    def diagnostics(self) -> pd.DataFrame:
        """By series: tests of its one-step errors for normality, autocorrelation and constant variance.

        The errors are those of the true figures, also where the model tempers extreme ones for its probability.
        """
        from greenshoots.model.numerics.residual_tests import residual_tests  # needs scipy, which is slow to import

        return residual_tests(self._inference.residuals()).rename_axis("series")

    @property
    def outliers(self) -> pd.DataFrame:
        """Figures whose influence on the probability was limited, with their size in deviations."""
        rows = [
            (name, period_name(month, self._definition[name].frequency), self._panel.value(name, month), size)
            for name, month, size in self._inference.outliers()
        ]
        return pd.DataFrame(rows, columns=["series", "period", "value", "deviations"])

    def revisions(self, series: str) -> pd.DataFrame:
        """How one series has been revised.

        Parameters
        ----------
        series : str
            Its id.

        Returns
        -------
        DataFrame
            By period, after the transform: the day it was `published`, its `first` figure and its `latest`.
        """
        frequency = self._definition[series].frequency
        releases = self._refits.dataset.vintages.first_releases(series, self.as_of)
        rows = [
            (period_name(month, frequency), day, panel.value(series, month), self._panel.value(series, month))
            for month, (day, panel) in sorted(releases.items())
            if month == panel.last_month()  # history that arrived in one piece was not seen at its first release
        ]
        return pd.DataFrame(rows, columns=["period", "published", "first", "latest"]).dropna().set_index("period")

    @lazy
    def _upcoming(self) -> pd.DataFrame:
        calendar = next_releases(self._refits.dataset, self.as_of)
        return expectations(
            [due for due in calendar if due.series.id in self._fit.sample.ids], self._panel, self._inference
        )

    @property
    def upcoming(self) -> pd.DataFrame:
        """Each modelled series' next release, soonest first, with what the model expects of it.

        By series: the `period`, the day it is `due`, whether the series seems to have `stopped`, its `last` figure,
        the `expected` one between `low90` and `high90`, and the range from `least` to `most` that `response` tries.
        """
        return self._upcoming.copy()

    def fit(self) -> Estimates:
        """Estimates on exactly this day's data, whatever the refit policy."""
        return self._refits.fit_on(self.as_of).estimates()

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
        return explain(self._refits, earlier, self.as_of)

    def gdp_path(self, quarter: str | pd.Period | None = None, *, progress: Progress | None = None) -> NowcastPath:
        """The nowcast for one `quarter`, such as "2008Q3", on each release day so far. By default, this day's own."""
        return follow(self._refits, self.month.asfreq("Q") if quarter is None else quarter, self.as_of, progress)

    def _with_releases(self, values: Mapping[str, float]) -> Panel:
        for name in values:
            if self._definition[name].role not in self._refits.roles:
                raise MonitorError(
                    f"The {self._refits.family.name} model does not read '{name}', a "
                    f"{self._definition[name].role} series. Choose from: {', '.join(self._fit.sample.ids)}."
                )
        return with_releases(self._definition, self._panel, self._published, values)

    def what_if(self, values: Mapping[str, float] | None = None, /, **by_name: float) -> Scenario:
        """The view if the next releases came out at given values.

        Parameters
        ----------
        values : mapping of str to float, optional
            By series id: the figure for its next unpublished period, after its transform. For a series modelled as
            growth, -0.3 is a fall of 0.3%.
        **by_name : float
            The same as keywords, as in `what_if(payrolls=-0.3)`.

        Raises
        ------
        MonitorError
            If the model does not read a series, or a value is not a possible figure.
        """
        if chosen := {**(values or {}), **by_name}:
            return self._scenario(chosen)
        return replace(
            self._unchanged, values={}, gdp=self.gdp, factor=self._unchanged.factor.copy(), outlook=self.outlook
        )

    def _scenario(self, chosen: dict[str, float]) -> Scenario:
        panel = self._with_releases(chosen)
        inference = self._fit.infer(panel)
        months = range(max(self._month + 1 - _RECENT_MONTHS, self._months.start), self._month + 1)
        factor = pd.Series(inference.factor(months.start, months.stop).mean, month_index(months), name="factor")
        gdp = target_table(self._definition, panel, inference, self._month)
        return Scenario(chosen, self.probability, self._probability(inference), gdp, factor, self._outlook(inference))

    def response(
        self, series: str, values: Sequence[float] | None = None, *, given: Mapping[str, float] | None = None
    ) -> Response:
        """How the probability and the GDP nowcast depend on one series' next release.

        Parameters
        ----------
        series : str
            Its id.
        values : sequence of float, optional
            The figures to try, after the transform. By default a wide grid, finer where the probability is steep.
        given : mapping of str to float, optional
            Other series' next releases, held fixed, as in `what_if`.
        """

        def outcome(value: float) -> tuple[float, float, float]:
            inference = self._fit.infer(self._with_releases({**(given or {}), series: value}))
            nowcast = target_forecast(self._definition, inference, [quarter_of(self._month)])
            return self._probability(inference), float(nowcast.mean[0]), float(inference.outlook(self._month)[1][-1])

        if values is not None:
            return trace_response(series, outcome, values, refine=False)
        self._with_releases({series: 0.0})  # for its checks
        if series not in self._upcoming.index:
            raise MonitorError(f"The model has too little history of '{series}' on {self.as_of}. Choose a later day.")
        grid = np.linspace(self._upcoming["least"][series], self._upcoming["most"][series], _CURVE_POINTS)
        return trace_response(series, outcome, grid.tolist(), refine=True)
