"""A day's view under releases that have not come out yet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from greenshoots.data.calendar import next_releases
from greenshoots.data.errors import MonitorError
from greenshoots.data.panel import Panel
from greenshoots.data.periods import month_index, quarter_of
from greenshoots.model.runtime.lazy import lazy

from .scenario import Response, Scenario, expectations, trace_response, with_releases
from .snapshot import Snapshot
from .target import target_forecast, target_table

_CURVE_POINTS = 15
_RECENT_MONTHS = 12


class Suppositions(Snapshot):
    """The part of a `Day` that looks at the coming releases."""

    @lazy
    def _unchanged(self) -> Scenario:
        return self._scenario({})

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
        kept = self._unchanged
        return replace(kept, values={}, gdp=kept.gdp.copy(), factor=kept.factor.copy(), outlook=kept.outlook.copy())

    def _scenario(self, chosen: dict[str, float]) -> Scenario:
        panel = self._with_releases(chosen)
        inference = self._fit.infer(panel)
        months = range(max(self._month + 1 - _RECENT_MONTHS, self._months.start), self._month + 1)
        factor = pd.Series(inference.factor(months.start, months.stop).mean, month_index(months), name="factor")
        gdp = target_table(self._definition, panel, inference, self._month)
        baseline = self._probability(self._inference)
        return Scenario(chosen, baseline, self._probability(inference), gdp, factor, self._outlook(inference))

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
