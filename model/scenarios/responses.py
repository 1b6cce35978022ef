"""How the view depends on the next releases: one at a time, two at once, and ranked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.next_releases import Due
from greenshoots.model.runtime.display import Result

from .baseline import Baseline

_REFINEMENTS, _SMOOTH_STEP = 3, 0.05
_LARGE_SURPRISE = 6.0  # deviations
_WEEKS_WORTH = 3  # one week or day is a small part of its month, so it must go this much further to matter
_MAP_POINTS = 61


class Outcome(NamedTuple):
    """The as-of month's probability, its quarter's nowcast, and the chance of recession within a year."""

    probability: float
    gdp: float
    outlook: float


@dataclass(frozen=True, eq=False)
class Response(Result):
    """The probability and the GDP nowcast against one series' next release. Get one from `Day.response`.

    Attributes
    ----------
    series : str
        The id of the series that is varied.
    curve : DataFrame
        By value of the release, ascending: the as-of month's `probability`, its quarter's `gdp` nowcast, the
        `outlook`, which is the chance of recession at some time in the next twelve months, and the value as it would
        be `published` in the series' headline.
    tipping_point, published_tipping_point : float or None
        The value at which the probability crosses one half, after the transform and as a headline; None if it does
        not within the curve.
    """

    series: str
    curve: pd.DataFrame
    tipping_point: float | None
    published_tipping_point: float | None = None


@dataclass(frozen=True, eq=False)
class ResponseMap(Result):
    """The as-of month's probability against two series' next releases. Get one from `Day.response_map`.

    Attributes
    ----------
    probability : DataFrame
        A column for each headline figure of the first series, and a row for each of the second.
    """

    probability: pd.DataFrame

    def contour(self, level: float = 0.5) -> list[pd.DataFrame]:
        """Each line on which the probability is `level`, with a column of headline figures for either series."""
        from contourpy import contour_generator

        across, up = self.probability.columns, self.probability.index
        found = contour_generator(across.to_numpy(), up.to_numpy(), self.probability.to_numpy(), line_type="Separate")
        return [pd.DataFrame(np.asarray(line), columns=[across.name, up.name]) for line in found.lines(level)]


def expectations(calendar: list[Due], baseline: Baseline) -> pd.DataFrame:
    """`least` and `most` span what is worth trying: a large surprise, and nearly all the series' history."""
    rows = {}
    for due in calendar:
        series, last = due.series, baseline.panel.last_month(due.series.id)
        if last is None:
            continue
        months, forecast = baseline.months((series.id, due.period)), baseline.forecast((series.id, due.period), {})
        if readings := baseline.published.readings.get(series.id):
            history, latest = readings.changes, readings.changes[-1]
            largest = _LARGE_SURPRISE * _WEEKS_WORTH
        else:
            history, latest = baseline.paces.column(series.id), baseline.paces.value(series.id, last)
            largest = _LARGE_SURPRISE
        expected, reach = forecast.mean[0], largest * forecast.deviation[0]
        if np.isnan(history).all():  # a first week has no change
            history, latest = forecast.mean, expected
        seen = [pace * (months // series.step) for pace in (*np.nanquantile(history, [0.01, 0.99]), latest)]
        rows[series.id] = (
            *(period_name(due.period, series.frequency), due.day, due.stopped, seen[-1], expected),
            *forecast.quantiles([0.05, 0.95])[:, 0],
            *(min(expected - reach, *seen), max(expected + reach, *seen), months),
        )
    columns = ["period", "due", "stopped", "last", "expected", "low90", "high90", "least", "most", "months"]
    return pd.DataFrame(rows.values(), index=pd.Index(list(rows), name="series"), columns=columns).dropna()


def rank(upcoming: pd.DataFrame, outcome: Callable[[str, float], Outcome], coincident: Sequence[str]) -> pd.DataFrame:
    """The table of `Day.ranking`. Series that are not `coincident` move only the outlook."""
    rows = []
    for name, low, high in zip(upcoming.index, upcoming["low90"], upcoming["high90"], strict=True):
        ends = outcome(name, low), outcome(name, high)
        moves = "outlook" if name not in coincident else "gdp" if np.isnan(ends[0].probability) else "probability"
        if_low, if_high = (getattr(end, moves) for end in ends)
        rows.append((moves, if_low, if_high, abs(if_high - if_low)))
    table = upcoming[["period", "due", "stopped"]].join(
        pd.DataFrame(rows, upcoming.index, ["moves", "if_low", "if_high", "reach"])
    )
    order = np.lexsort((-table["reach"].fillna(0), table["moves"] == "outlook", table["stopped"]))
    return table.iloc[order]


def trace_response(
    series: str,
    outcome: Callable[[float], Outcome],
    stated: Callable[[Sequence[float]], list[float]],
    values: Sequence[float],
    *,
    refine: bool,
) -> Response:
    """`stated` gives values in headline form. `refine` adds points where the probability is steep."""
    found = {value: outcome(value) for value in values}
    for _ in range(_REFINEMENTS if refine else 0):
        steep = [(a + b) / 2 for a, b in pairwise(sorted(found)) if abs(found[a][0] - found[b][0]) > _SMOOTH_STEP]
        found |= {value: outcome(value) for value in steep}
    curve = pd.DataFrame(found.values(), pd.Index(list(found), float, name="value"), Outcome._fields)
    curve = curve.assign(published=stated(list(found))).sort_index()
    grid, crossings = curve.index.to_numpy(), np.flatnonzero(np.diff(curve["probability"].to_numpy() > 0.5))
    if not crossings.size:
        return Response(series, curve, None)
    from scipy.optimize import brentq  # slow to import

    k = crossings[np.abs(grid[crossings] - (grid[0] + grid[-1]) / 2).argmin()]  # the one nearest the middle
    low, high = grid[k], grid[k + 1]
    tipping = brentq(lambda value: (found.get(value) or outcome(value))[0] - 0.5, low, high, xtol=1e-6 * (high - low))
    return Response(series, curve, float(tipping), stated([tipping])[0])


def trace_map(probability: Callable[[float, float], float], across: pd.Index, up: pd.Index) -> ResponseMap:
    """Run the model on the grid of these two named axes, and fill in between by a spline of the log odds."""
    from scipy.interpolate import RectBivariateSpline  # slow to import
    from scipy.special import expit, logit

    found = np.array([[probability(x, y) for x in across] for y in up])
    spline = RectBivariateSpline(up, across, logit(np.clip(found, 1e-12, 1 - 1e-12)))
    xs, ys = (pd.Index(np.linspace(axis[0], axis[-1], _MAP_POINTS), name=axis.name) for axis in (across, up))
    return ResponseMap(pd.DataFrame(expit(spline(ys, xs)), ys, xs))
