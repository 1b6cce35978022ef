"""What the next releases could do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ..data.arrays import Floats
from ..data.definition import Definition
from ..data.errors import MonitorError
from ..data.panel import Panel

_LARGEST = 1e9


@dataclass(frozen=True, eq=False)
class Scenario:
    """The view if `values` were published as the series' next releases."""

    values: dict[str, float]
    baseline: float
    probability: float
    gdp: pd.DataFrame
    factor: pd.Series  # the last year, through the as-of month


@dataclass(frozen=True, eq=False)
class Response:
    """The probability and the GDP nowcast against one series' next release."""

    series: str
    curve: pd.DataFrame  # by value: probability, gdp
    tipping_point: float | None  # where the probability crosses one half, within the curve


def next_period(definition: Definition, panel: Panel, series_id: str) -> int:
    last = panel.last_month(definition[series_id].id)
    if last is None:
        raise MonitorError(f"Series '{series_id}' had no figures yet on that day. Choose a later day.")
    return last + definition[series_id].step


def with_releases(definition: Definition, panel: Panel, values: Mapping[str, float]) -> Panel:
    for series_id, value in values.items():
        if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not abs(value) < _LARGEST:
            units = definition[series_id].units
            raise MonitorError(f"{value!r} is not a possible figure for '{series_id}'. Give a number ({units}).")
    return panel.with_values({(name, next_period(definition, panel, name)): float(v) for name, v in values.items()})


def tipping_point(grid: Floats, probabilities: Floats, probability_at: Callable[[float], float]) -> float | None:
    """The crossing of one half nearest the middle of the grid."""
    crossings = np.flatnonzero(np.diff(probabilities > 0.5))
    if not crossings.size:
        return None
    k = crossings[np.abs(crossings - len(grid) / 2).argmin()]
    return float(brentq(lambda value: probability_at(value) - 0.5, grid[k], grid[k + 1], xtol=1e-8))
