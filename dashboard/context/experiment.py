"""The scenario that a URL tries, with the coming releases in headline units."""

import math
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import add_months, parse_any_period
from greenshoots.data.monitor.conversion import Conversion
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.headline import Headline, headline_of
from greenshoots.data.monitor.panel import Panel, spanning
from greenshoots.data.support.errors import MonitorError
from greenshoots.model import Response, Scenario
from greenshoots.model.runtime.lazy import lazy

from .assumptions import Assumptions
from .page_context import PageContext

Result = TypeVar("Result")


@dataclass(frozen=True)
class Release:
    """A series' next release, as in `Day.upcoming`, with every figure in its `headline` form."""

    headline: Headline
    period: str
    due: date
    stopped: bool
    last: float
    last_span: str  # such as ` over 2 months`, if it covers other months than this one
    like_last: float  # the same pace over this one's months
    expected: float
    low90: float
    high90: float
    least: float
    most: float

    @property
    def decimals(self) -> int:
        """The decimals that its publisher would print."""
        return self.headline.decimals(self.expected, (self.low90, self.high90))

    def text(self, figure: float, finer: int = 0) -> str:
        """A figure of this series with its short unit, and up to `finer` more decimals if it has them."""
        exact = (k for k in range(finer) if math.isclose(round(figure, self.decimals + k), figure, abs_tol=1e-9))
        return self.headline.text(figure, decimals=self.decimals + next(exact, finer))


class Experiment:
    """The URL's `scenario`, and the `series` in focus. While a control is `moving`, slow results are left out."""

    def __init__(self, context: PageContext, *, moving: bool = False) -> None:
        self.context, self.moving, self.upcoming = context, moving, context.day.upcoming
        if self.upcoming.empty:
            raise MonitorError("The model expects no release on this day. Choose another day.")
        self.scenario: Scenario = context.results.scenario(context.scenario)

    @lazy
    def unchanged(self) -> Scenario:
        """The view with nothing supposed."""
        return self.context.results.scenario(Assumptions())

    @lazy
    def ranking(self) -> pd.DataFrame:
        """`Day.ranking`."""
        day = self.context.day
        return self.context.results.kept("ranking", "Ranking the releases", lambda _: day.ranking)

    @lazy
    def series(self) -> Series:
        """The URL's choice, or one that it gives figures; otherwise whichever matters most in the month ahead."""
        context = self.context
        for name in (context.view.get("focus"), *context.scenario.series):
            if name in self.upcoming.index:
                return context.definition[name]
        soon = self.ranking.query("not stopped and moves != 'outlook'")["due"] <= add_months(context.day.as_of, 1)
        return context.definition[next(iter(soon.index[soon]), self.ranking.index[0])]

    @lazy
    def _published(self) -> Panel:
        return self.context.dataset.vintages.published(self.context.day.as_of)

    def _kept(self, kind: str, name: str, compute: Callable[[str], Result]) -> Result:
        key = (weakref.ref(self.context.day), kind, name)
        return self.context.workspace.kept(key, "", lambda _: compute(name))

    def conversion(self, name: str) -> Conversion:
        """Between a series' headline and what the model reads."""
        return self._kept("conversion", name, lambda _: headline_of(self.context.definition, name).on(self._published))

    def release(self, name: str) -> Release:
        """A series' next release. Raises `MonitorError` if its headline rests on a period that has no figure."""
        return self._kept("release", name, self._stated_release)

    def _stated_release(self, name: str) -> Release:
        row, conversion = self.upcoming.loc[name].to_dict(), self.conversion(name)
        month, step = parse_any_period(row["period"])[0], conversion.headline.step
        columns = ("last", "expected", "low90", "high90", "least", "most")
        pace, *stated = (conversion.stated(month, spanning(row[one], row["months"], step)) for one in columns)
        if not np.isfinite(stated).all():
            raise MonitorError(
                f"The next headline of {conversion.headline.series.name} rests on a period that has no figure. "
                "Choose another headline for it on the Data page."
            )
        low, high = conversion.limits
        stated[-2:] = max(stated[-2], low), min(stated[-1], high)
        last, span = conversion.last(month)
        known = row["period"], row["due"], row["stopped"], last, span, pace if span else last
        return Release(conversion.headline_in(month), *known, *stated)

    @lazy
    def _figures(self) -> dict[str, dict[str, float]]:
        found: dict[str, dict[str, float]] = {}
        table = self.scenario.figures
        for name, period, figure in zip(table["series"], table["period"], table["published"], strict=True):
            if math.isfinite(figure):
                found.setdefault(name, {})[period] = figure
        return found

    def figures(self, name: str) -> dict[str, float]:
        """A series' supposed headline figures, by period."""
        return self._figures.get(name, {})

    def supposed(self, name: str) -> float | None:
        """The headline figure supposed for a series' next release, if any is."""
        return self.figures(name).get(self.upcoming["period"][name])

    @lazy
    def rest(self) -> Assumptions:
        """The scenario apart from the next release of the series in focus."""
        return self.context.scenario.apart_from(self.series.id, self.upcoming["period"][self.series.id])

    @lazy
    def response(self) -> Response:
        """To the next release of the series in focus, with the rest of the scenario held."""
        return self.context.results.response(self.series.id, self.rest, moving=self.moving)

    @lazy
    def coming(self) -> "pd.Series[Any]":
        """What the model expects of the series in focus over the next year, by period."""
        return self._kept("coming", self.series.id, lambda name: self.context.day.expected_path(name).dropna())

    @lazy
    def phases(self) -> pd.DataFrame | None:
        """`Day.phases` of the scenario, if there is one and time for it."""
        is_wanted = self.scenario.values and self.context.family.gives_probability and not self.moving
        return self.context.results.phases(self.context.scenario) if is_wanted else None
