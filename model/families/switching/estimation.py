"""Estimating the indicators' equations by EM, with the factor tied to the anchor and no regimes.

The regimes' constants are the same everywhere, so nothing here can redefine a recession. The figures are tempered, the
noise has Student-t tails, and months of extreme growth lose their weight, so one crash does not rewrite the estimates.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.progress import listener
from greenshoots.model.numerics.cholesky import factorise, solve_lower, solve_upper
from greenshoots.model.numerics.simd import WIDTH
from greenshoots.model.preparation.scaling import temper

from .kernels.arrays import Equations, Figures
from .kernels.measurement import add_figures, gather_moments, invert_band
from .priors import EXTREME
from .specification import QUARTER, Equation

_FREEDOM = 4.0
_FACTOR_PERSISTENCE = 0.6  # stands in for the regimes
_MOST_STEPS, _TOLERANCE = 200, 2e-3
# Of the sum of a series' own lags. With more, a smooth series' past would explain its cycle away.
_MOST_OWN_PERSISTENCE = 0.6
_HELD = 1e9  # the prior precision of a coefficient that is not estimated
_CLIP = 2.5  # deviations, in the residuals' correlations


class _NoisePrior(NamedTuple):
    shrinkage: float  # of the coefficients towards zero, in figures' worth
    variance: float  # counts as `_PRIOR_FIGURES` figures
    floor: float  # so that no series can become the factor by fitting it exactly


_PRIOR_FIGURES = 4
_ORDINARY, _PERSISTENT = _NoisePrior(3.0, 0.5, 0.35), _NoisePrior(0.3, 0.075, 0.03)


@dataclass(frozen=True, eq=False)
class Measurement:
    """The estimates, a row per series. Coefficients are the q loadings and then the p own lags."""

    coefficients: Floats  # (n, q + p)
    standard_errors: Floats  # (n, q + p) given the factor's posterior; zero for a coefficient that is fixed
    variances: Floats  # (n,) the square of the noise's Student-t scale
    crowding: Floats  # (n,) one plus its noise's correlations with the other series'
    figures: Floats  # (n,) the number of figures, by their weights
    converged: bool


class Regressions:
    """The series' equations as arrays of one shape."""

    def __init__(self, forms: Sequence[Equation]) -> None:
        self.forms = forms
        self.loading_count = max(form.loading_lags for form in forms) + 1
        self.lag_count = max(1, *(form.own_lags for form in forms))
        self._lengths = np.array([len(form.signals[-1]) for form in forms])
        self.signals = np.zeros((len(forms), self.loading_count, max(len(QUARTER), self._lengths.max())))
        for i, form in enumerate(forms):
            for lag, signal in enumerate(form.signals):
                self.signals[i, lag, : len(signal)] = signal
        self._steps = np.array([form.step for form in forms])

    def equations(self, coefficients: Floats, variances: Floats) -> Equations:
        """The equations at these coefficients (n, q + p) and noise variances (n,)."""
        rows = np.einsum("iq,iqa->ia", coefficients[:, : self.loading_count], self.signals)
        own = np.ascontiguousarray(coefficients[:, self.loading_count :])
        return Equations(rows, self._lengths, own, self._steps, variances)


def factor_posterior(figures: Figures, equations: Equations, weights: Floats, shock: float) -> tuple[Floats, Floats]:
    """The mean and the banded covariance of an AR(1) factor, from w - 1 months before the figures begin.

    `weights` (months, n) multiply the figures' precisions, and `shock` is the variance of the factor's.
    """
    width = equations.rows.shape[1]
    band, mean = np.zeros((width - 1 + len(weights), width)), np.zeros(width - 1 + len(weights))
    band[: width - 1, 0] = 0.5
    band[width - 1 :, 0] += 1 / shock
    band[width - 1 :, 1] -= _FACTOR_PERSISTENCE / shock
    band[width - 2 : -1, 0] += _FACTOR_PERSISTENCE**2 / shock
    add_figures(figures, equations, weights, band, mean, np.empty(1))
    factorise(band)
    solve_lower(band, mean)
    solve_upper(band, mean)
    covariances = np.zeros_like(band)
    invert_band(band, covariances)
    return mean, covariances


class _Estimation:
    """The state of the EM steps."""

    def __init__(self, figures: Figures, regressions: Regressions, anchor: int, recency: Floats) -> None:
        self._figures, self._regressions, self._recency = figures, regressions, recency
        forms, loadings = regressions.forms, regressions.loading_count
        priors = [_ORDINARY if form.persistence is None else _PERSISTENT for form in forms]
        shrinkage, self._prior_variances, self._floors = np.array(priors).T
        self._centres = np.zeros((len(forms), loadings + regressions.lag_count))
        self._precisions = np.full_like(self._centres, _HELD)
        for i, form in enumerate(forms):
            self._precisions[i, : form.loading_lags + 1] = shrinkage[i]
            if form.persistence is None:
                self._precisions[i, loadings : loadings + form.own_lags] = shrinkage[i]
            else:
                self._centres[i, loadings] = form.persistence
        self._precisions[anchor], self._centres[anchor, 0] = _HELD, 1.0
        self._prior_moments = self._precisions[:, None] * np.eye(self._centres.shape[1])
        self._free = self._precisions < _HELD
        self._free_lags = 1.0 * (self._free & (np.arange(self._centres.shape[1]) >= loadings))
        self._published = 1.0 * (figures.periods > 0)

        self.coefficients, self.variances = self._centres.copy(), np.ones(len(forms))
        self.crowding, self.change = np.ones(len(forms)), np.inf
        self._weights, self._shock = np.ones_like(figures.values), 1.0

    def _weigh_months(self, factor: Floats, covariances: Floats) -> Floats:
        """Update the variance of the factor's shocks, and return each month's weight in the regressions."""
        months, phi = len(self._recency), _FACTOR_PERSISTENCE
        now, before = slice(-months, None), slice(-months - 1, -1)
        squares = (factor[now] - phi * factor[before]) ** 2
        squares += covariances[now, 0] - 2 * phi * covariances[now, 1] + phi**2 * covariances[before, 0]
        largest = np.abs([factor[-months - back : len(factor) - back] for back in range(len(QUARTER))]).max(0)
        weights = self._recency / np.maximum(1, largest / EXTREME) ** 4
        self._shock = (weights @ squares + 10) / (weights.sum() + 10)
        return np.asarray(weights)

    def _regress(self, moments: Floats, figures: Floats) -> Floats:
        """Update the coefficients and variances from `gather_moments`, and return the standard errors."""
        inverse, free, lags = np.linalg.inv(moments[:, :-1, :-1] + self._prior_moments), self._free, self._free_lags
        found = np.einsum("iab,ib->ia", inverse, moments[:, :-1, -1] + self._precisions * self._centres)
        # Least squares within the bound on the own lags' sum, so that the loadings take up what those give away.
        excess = np.maximum((found * lags).sum(1) - _MOST_OWN_PERSISTENCE, 0)
        direction = np.einsum("iab,ib->ia", inverse, lags)
        found -= direction * (excess / ((direction * lags).sum(1) + 1e-300))[:, None]
        found = np.where(free, found, self._centres)
        residual = np.column_stack([-found, np.ones(len(found))])
        squares = np.einsum("ia,iab,ib->i", residual, moments, residual) + _PRIOR_FIGURES * self._prior_variances
        self.coefficients, self.variances = found, np.maximum(squares / (figures + _PRIOR_FIGURES), self._floors)
        return np.asarray(free * np.sqrt(np.einsum("iaa->ia", inverse) * (self.variances * self.crowding)[:, None]))

    def _count_crowds(self, residuals: Floats, month_weights: Floats) -> None:
        """Series that err together, like imports and exports, would be counted twice and pull the factor their way."""
        weighted = residuals.clip(-_CLIP, _CLIP)
        weighted *= np.sqrt(month_weights)[:, None]
        products = weighted.T @ weighted
        upright = np.sign(self.coefficients[:, 0]) / (np.sqrt(products.diagonal()) + 1e-9)
        correlations = products * upright * upright[:, None]
        np.fill_diagonal(correlations, 0.0)
        by_chance = 1 / np.sqrt(len(residuals))
        # Half a step at a time: a full one overshoots, because crowding itself moves the residuals.
        self.crowding = (self.crowding + 1 + np.maximum(correlations - by_chance, 0).sum(1)) / 2

    def step(self) -> Measurement:
        """One step of expectation and one of maximisation."""
        z, regressions, before = self._figures.values, self._regressions, self.coefficients
        discounted = regressions.equations(before, self.variances * self.crowding)
        factor, covariances = factor_posterior(self._figures, discounted, self._weights, self._shock)
        month_weights = self._weigh_months(factor, covariances)
        size = before.shape[1] + 1
        residuals, moments = np.zeros_like(z), np.zeros((z.shape[1], size, size))
        gather_moments(
            self._figures,
            discounted._replace(variances=self.variances),
            regressions.signals,
            factor,
            covariances,
            month_weights,
            _FREEDOM,
            self._weights,
            residuals,
            moments,
            np.zeros((size + 2, len(z) + -len(z) % WIDTH)),
            np.empty(len(z)),
        )
        figures = month_weights @ self._published
        errors = self._regress(moments, figures)
        self._count_crowds(residuals, month_weights)
        self.change = float(np.abs(self.coefficients - before).max())
        return Measurement(self.coefficients, errors, self.variances, self.crowding, figures, self.change < _TOLERANCE)


def estimate_measurement(figures: Figures, regressions: Regressions, anchor: int, recency: Floats) -> Measurement:
    """The equations of standardised figures, of which column `anchor` has a loading of one.

    `recency` (months,) is each month's weight.
    """
    tempered = figures._replace(values=temper(figures.values, EXTREME))
    estimation, report, done = _Estimation(tempered, regressions, anchor, recency), listener(), 0
    for _ in range(_MOST_STEPS):
        measurement = estimation.step()
        # EM converges geometrically, so the logarithm of its steps shows how far it is.
        done = max(done, round(100 * np.log(max(estimation.change, _TOLERANCE)) / np.log(_TOLERANCE)))
        report(done, 100)
        if measurement.converged:
            break
    return measurement
