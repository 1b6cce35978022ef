"""The target's nowcast. Spending and inventories move GDP in ways that no common factor carries.

So a ridge regression takes it from each indicator's whole quarter, with the unpublished months completed by the
factor model. The factor model's own forecast, which knows the regime, gives the bands' shape.
In a crash or a rebound it takes over, because a regression shrunk for calm times finds half of such a quarter.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.mixture import Mixture

from .member import Design

MONTHS_IN_A_QUARTER = len(QUARTER_WEIGHTS)  # that its growth depends on

_PENALTY = 2.0  # in quarters' worth, on the one slope of a monitor with a single indicator
_HUBER = 2.0  # robust deviations

_CALM_VARIANCE = 0.7  # of the factor model's, which is set for telling regimes apart
_PROPORTIONAL_ERROR = 0.25  # of the forecast's distance from trend
_AFTERSHOCK = 0.05  # of the last four quarters' squared growth beyond two deviations, halved each quarter


def by_quarter(z: Floats, weights: Floats, positions: Ints) -> Floats:
    """(positions, n) each series' quarter that ends there, by `weights` (months back, n)."""
    figures = z[np.maximum(positions[:, None] - np.arange(len(weights)), 0)]
    return np.asarray((np.where(np.isnan(figures), 0.0, figures) * weights).sum(1))


def _calm(turbulence: Floats, positions: Ints) -> Floats:
    """For the quarter that ends at each position: one less the greatest `turbulence` of its months."""
    return np.asarray(1 - turbulence[np.maximum(positions[:, None] - np.arange(MONTHS_IN_A_QUARTER), 0)].max(1))


def _huber_ridge(regressors: Floats, target: Floats, weights: Floats) -> tuple[float, Floats]:
    """The intercept and the slopes.

    The slopes share one prior variance, each by its series' correlation with the target. With as much for each, every
    further series would add error of estimation, however little it had to tell.
    """
    centre = weights @ regressors / weights.sum()
    scale = np.sqrt(weights @ (regressors - centre) ** 2 / weights.sum()) + 1e-6
    standardised, trusted = (regressors - centre) / scale, np.ones(len(target))
    for _ in range(3):
        level, weighted = np.average(target, weights=weights * trusted), standardised.T * (weights * trusted)
        squares, products = weighted @ standardised, weighted @ (target - level)
        relevance = np.abs(products) / np.sqrt(squares.diagonal() + 1e-9) + 1e-9
        slopes = np.linalg.solve(squares + np.diag(_PENALTY * relevance.sum() / relevance), products)
        errors = np.abs(target - level - standardised @ slopes)
        trusted = 1 / np.maximum(1, errors / (_HUBER * 1.4826 * np.median(errors) + 1e-3))
    return float(level - centre @ (slopes / scale)), slopes / scale


@dataclass(frozen=True, eq=False)
class Bridge:
    """target = intercept + slopes @ the indicators' quarters, in the standardised units of `design`."""

    design: Design
    over_time: Floats  # (months back, n) zero for the target itself
    intercept: float
    slopes: Floats

    @classmethod
    def estimate(cls, design: Design, turbulence: Floats) -> Self:
        """On the sample, leaving out crashes and rebounds, by each month's `turbulence`."""
        history, column = design.history, design.history.anchor_column
        over_time = np.zeros((MONTHS_IN_A_QUARTER, len(history.indicators.series)))
        for i, series in enumerate(history.indicators.series):
            by_month = series.quarter_weights if series.step == 1 else (float(i != column),)
            over_time[: len(by_month), i] = by_month
        z, periods, _ = design.standardise(history.figures)
        positions = np.flatnonzero(periods[:, column] == 1)
        positions = positions[positions >= MONTHS_IN_A_QUARTER]
        weights = np.maximum(_calm(turbulence, positions), 1e-9) * 0.5 ** (
            (len(z) - positions) / design.approach.half_life
        )
        return cls(design, over_time, *_huber_ridge(by_quarter(z, over_time, positions), z[positions, column], weights))

    def improve(
        self, factor_model: Mixture, quarters: Floats, published: Floats, turbulence: Floats, positions: Ints
    ) -> Mixture:
        """The factor model's forecasts of the quarters that end at `positions`, moved and given their bands.

        `quarters` (positions, n) are the completed figures `by_quarter`, standardised like `published` (months, n).
        `turbulence` (months,) runs from 0 in calm months to 1 in a crash or a rebound.
        """
        scaling, column = self.design.scaling, self.design.history.anchor_column
        trend, scale = scaling.centre(positions)[:, column], scaling.scales[column]
        regression = trend + scale * (self.intercept + quarters @ self.slopes)
        # Quarters inside a change across a gap already add up to it.
        known, mean = np.flatnonzero(~np.isnan(published[:, column])), factor_model.mean
        shift = (positions[:, None] != known).all(1) * _calm(turbulence, positions) * (regression - mean)
        last_four = published[known[:-5:-1], column]
        aftershock = _AFTERSHOCK * scale**2 * np.maximum(last_four**2 - 4, 0) @ 0.5 ** np.arange(len(last_four))
        widening = (_PROPORTIONAL_ERROR * (mean + shift - trend)) ** 2 + aftershock
        variances = _CALM_VARIANCE * factor_model.deviations**2 + widening[:, None]
        return Mixture(factor_model.weights, factor_model.means + shift[:, None], np.sqrt(variances))
