"""How likely the model finds a set of figures.

Each figure is placed in the model's forecast of it, given the figures before it, as a normal score (Rosenblatt's
transform). If the model is right these scores are independent standard normals, whatever the forecasts' shapes.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import month_holding
from greenshoots.data.monitor.panel import change_of, months_of
from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.mixture import Mixture

from .baseline import Baseline, Cell, Cells
from .figures import keyed

MOST_JUDGED = 300


@dataclass(frozen=True, eq=False)
class Likelihood:
    """How likely the model finds a scenario's releases. Get one from `Day.likelihood`.

    Revisions are taken as given, since the model has no view of them.

    Attributes
    ----------
    chance : float
        The share of outcomes that are as surprising or more: by leaning one way together, by one odd figure, or by
        many. It is 1 for just what the model expects, and NaN for a scenario with no release.
    log_density : float
        Of the releases together, after their transforms. It compares scenarios that suppose the same periods.
    distance : float
        The root of the sum of the squared `surprises`.
    surprises : Series
        For each of the first 300 releases, keyed like `Scenario.values`: how many standard deviations it lies above
        what the model expects, given those before it.
    """

    chance: float
    log_density: float
    distance: float
    surprises: pd.Series


def in_order(baseline: Baseline, cells: Iterable[Cell]) -> list[Cell]:
    """By period, and then as they are due: the order in which each figure is forecast from those before."""
    return sorted(cells, key=lambda cell: (month_holding(cell[1]), baseline.due(cell), cell))


def _normal_score(forecast: Mixture, value: float) -> float:
    from scipy.special import ndtr, ndtri  # slow to import

    distances = (value - forecast.means) / np.maximum(forecast.deviations, 1e-12)
    below, above = ((forecast.weights * ndtr(side * distances)).sum() for side in (1, -1))
    return math.copysign(ndtri(np.clip(min(below, above), 1e-300, 0.5)), below - above)


def log_density(forecast: Mixture, value: float) -> float:
    """Of one period's forecast at `value`."""
    deviations = np.maximum(forecast.deviations, 1e-12)
    parts = np.log(forecast.weights / deviations + 1e-300) - ((value - forecast.means) / deviations) ** 2 / 2
    return float(np.logaddexp.reduce(parts, axis=None)) - math.log(2 * math.pi) / 2


def judge(baseline: Baseline, cells: Cells) -> Likelihood:
    """The likelihood of these figures."""
    known = {cell: value for cell, value in cells.items() if baseline.is_published(cell)}
    releases = (cell for cell in cells if cell not in known and cell[0] in baseline.fit.sample.ids)
    scores, density = {}, 0.0
    for cell in in_order(baseline, releases)[:MOST_JUDGED]:
        series, value = baseline.definition[cell[0]], change_of(cells[cell])
        forecast = baseline.forecast(cell, known, months_of(cells[cell], series.step))
        known[cell] = cells[cell]
        if not np.isnan(forecast.mean[0]):
            scores[cell] = _normal_score(forecast, value)
            density += log_density(forecast, value)
    surprises = np.array(list(scores.values()))
    chance = chance_of(surprises, np.array([baseline.cyclicality[name] for name, _ in scores]))
    named = pd.Series(surprises, list(map(keyed(baseline, cells).get, scores)), float, "surprise")
    return Likelihood(chance, density, float(np.linalg.norm(surprises)), named)


def chance_of(surprises: Floats, leanings: Floats) -> float:
    """The chance of independent normal scores as extreme as these, or a little more than that.

    A chi-squared test alone would pass a year of slightly bad news as ordinary, and one crash among many usual figures
    too. So the part along `leanings` and the largest score are tested as well, and Šidák's rule allows for three tests.
    """
    from scipy.special import chdtrc  # slow to import

    if not surprises.size:
        return math.nan
    direction = leanings if leanings.any() else np.ones(surprises.size)
    along = (direction @ surprises) ** 2 / (direction @ direction)
    together = float(chdtrc(1, along))
    if surprises.size == 1:
        return together
    largest = _any_of(surprises.size, float(chdtrc(1, (surprises**2).max())))
    rest = float(chdtrc(surprises.size - 1, np.maximum(surprises @ surprises - along, 0.0)))
    return _any_of(3, min(together, largest, rest))


def _any_of(tests: int, chance: float) -> float:
    return -math.expm1(tests * math.log1p(-chance)) if chance < 1 else 1.0
