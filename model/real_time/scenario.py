"""What the next releases could do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from greenshoots.data.calendar import Due
from greenshoots.data.definition import Definition
from greenshoots.data.errors import MonitorError
from greenshoots.data.panel import Panel
from greenshoots.data.periods import period_name
from greenshoots.model.interface.family import Inference

_ABSURD = 1e6  # times the largest figure that the series has had
_REFINEMENTS, _SMOOTH_STEP = 3, 0.05
_LARGE_SURPRISE = 6.0  # deviations


@dataclass(frozen=True, eq=False)
class Scenario:
    """The view if some series' next releases came out at given values. Get one from `Day.what_if`.

    Attributes
    ----------
    values : dict of str to float
        The supposed figures by series id, after their transforms.
    baseline, probability : float
        The probability that the as-of month is in recession, without those figures and with them.
    gdp : DataFrame
        The target by quarter with those figures, laid out like `Day.gdp`.
    factor : Series
        The smoothed factor with those figures, for the twelve months through the as-of month.
    outlook : DataFrame
        The next twelve months with those figures, laid out like `Day.outlook`.
    """

    values: dict[str, float]
    baseline: float
    probability: float
    gdp: pd.DataFrame
    factor: pd.Series
    outlook: pd.DataFrame = field(default_factory=pd.DataFrame)


@dataclass(frozen=True, eq=False)
class Response:
    """The probability and the GDP nowcast against one series' next release. Get one from `Day.response`.

    Attributes
    ----------
    series : str
        The id of the series that is varied.
    curve : DataFrame
        By value of the release, ascending: the as-of month's `probability`, its quarter's `gdp` nowcast, and the
        `outlook`, which is the chance of recession at some time in the next twelve months.
    tipping_point : float or None
        The value at which the probability crosses one half; None if it does not within the curve.
    """

    series: str
    curve: pd.DataFrame
    tipping_point: float | None


def next_period(definition: Definition, panel: Panel, published: Panel, series_id: str) -> int:
    """The last month of a series' next unpublished period. After a break, `published` runs beyond the changes."""
    last = published.last_month(definition[series_id].id)
    if last is None or panel.last_month(series_id) is None:
        raise MonitorError(f"Series '{series_id}' had no figures yet on that day. Choose a later day.")
    return last + definition[series_id].step


def expectations(calendar: list[Due], panel: Panel, inference: Inference) -> pd.DataFrame:
    """`least` and `most` span what is worth trying: a large surprise, and nearly all the series' history."""
    rows = {}
    for due in calendar:
        series, last = due.series, panel.last_month(due.series.id)
        if last is None:
            continue
        forecast = inference.forecast(series.id, [due.month])
        expected, reach = forecast.mean[0], _LARGE_SURPRISE * forecast.deviation[0]
        seen = [*np.nanquantile(panel.column(series.id), [0.01, 0.99]), panel.value(series.id, last)]
        rows[series.id] = (
            *(period_name(due.month, series.frequency), due.day, due.stopped, seen[-1], expected),
            *forecast.quantiles([0.05, 0.95])[:, 0],
            *(min(expected - reach, *seen), max(expected + reach, *seen)),
        )
    columns = ["period", "due", "stopped", "last", "expected", "low90", "high90", "least", "most"]
    return pd.DataFrame(rows.values(), index=pd.Index(list(rows), name="series"), columns=columns).dropna()


def with_releases(definition: Definition, panel: Panel, published: Panel, values: Mapping[str, float]) -> Panel:
    """`panel` with each value as its series' next period. An impossible figure raises `MonitorError`."""
    months = {name: next_period(definition, panel, published, name) for name in values}
    for series_id, value in values.items():
        largest = _ABSURD * np.nanmax(np.abs(panel.column(series_id)))
        if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not abs(value) <= largest:
            raise MonitorError(
                f"{value!r} is not a possible figure for '{series_id}'. Give a number, after its transform."
            )
    return panel.with_values({(name, months[name]): float(value) for name, value in values.items()})


def trace_response(
    series: str, outcome: Callable[[float], tuple[float, float, float]], values: Sequence[float], *, refine: bool
) -> Response:
    """`outcome(value)` is a row of the curve. `refine` adds points where the probability is steep."""
    found = {value: outcome(value) for value in values}
    for _ in range(_REFINEMENTS if refine else 0):
        steep = [(a + b) / 2 for a, b in pairwise(sorted(found)) if abs(found[a][0] - found[b][0]) > _SMOOTH_STEP]
        found |= {value: outcome(value) for value in steep}
    curve = pd.DataFrame(
        found.values(), pd.Index(list(found), float, name="value"), ["probability", "gdp", "outlook"]
    ).sort_index()
    grid, crossings = curve.index.to_numpy(), np.flatnonzero(np.diff(curve["probability"].to_numpy() > 0.5))
    if not crossings.size:
        return Response(series, curve, None)
    from scipy.optimize import brentq  # slow to import

    k = crossings[np.abs(grid[crossings] - (grid[0] + grid[-1]) / 2).argmin()]  # the one nearest the middle
    low, high = grid[k], grid[k + 1]
    tipping = brentq(lambda value: (found.get(value) or outcome(value))[0] - 0.5, low, high, xtol=1e-6 * (high - low))
    return Response(series, curve, float(tipping))
