"""What a factor model is made of, and its parameters."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats, Ints, Numbers
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.runtime.lazy import lazy

# Floors that keep the likelihood bounded when, say, a first estimate is never revised.
LEAST_VARIANCE = 1e-4
MOST_PERSISTENCE = 0.999
NO_NOISE = -8.0  # a log deviation that leaves only the floor

_YEAR = (1.0,) * 12
_FADING_YEAR = tuple(0.75**lag for lag in range(12))


@dataclass(frozen=True)
class Indicator:
    """How one series is measured: a row of equation 6, with noise of order `lags` (equations 7 to 9)."""

    id: str
    factor_weights: tuple[float, ...] = (1.0,)  # on the factor this month, last month, ...
    noise_weights: tuple[float, ...] = (1.0,)
    lags: int = 2
    loading_lags: int = 0
    estimate_of: str | None = None


class FactorParameters(NamedTuple):
    """In their own units. Process n, after the n series, is the factor. Any leading axes are batch axes."""

    loadings: Numbers  # (n, most loadings)
    partials: Numbers  # (n + 1, p) partial autocorrelations, which keep each process stationary
    variances: Numbers  # (n + 1,) of the shocks; for an early estimate, of its revision
    intercepts: Numbers  # (2,) expansion, recession
    stay: Numbers  # (2,) chance that a regime lasts another month


@dataclass(frozen=True)
class FactorSpecification:
    """Which series and lags a one-factor model has, and where each parameter lies in the optimiser's vector.

    That vector is unconstrained: loadings, partials, variances, then the regimes.
    """

    indicators: tuple[Indicator, ...]
    factor_lags: int = 0
    switching: bool = True

    @lazy
    def ids(self) -> tuple[str, ...]:
        """The series' ids, in the order of the data's columns."""
        return tuple(indicator.id for indicator in self.indicators)

    @lazy
    def later(self) -> Ints:
        """(n,) the column that each series is an early estimate of, or -1."""
        return np.array([self.ids.index(i.estimate_of) if i.estimate_of else -1 for i in self.indicators])

    @property
    def is_hamilton(self) -> bool:
        """One series cannot tell white noise from the factor's shock, so it is given none."""
        return len(self.ids) == 1 and not self.orders.any()

    def final_of(self, series: int) -> int:
        """The column of the final figure that column `series` estimates; itself, if it is final."""
        return series if self.later[series] < 0 else self.final_of(int(self.later[series]))

    @lazy
    def orders(self) -> Ints:
        """(n + 1,) the autoregressive order of each series' noise, then of the factor."""
        return np.array([0 if i.estimate_of else i.lags for i in self.indicators] + [self.factor_lags])

    @lazy
    def has_loading(self) -> NDArray[np.bool_]:
        """(n, most loadings) which entries of `FactorParameters.loadings` are estimated; the others are zero."""
        counts = np.array([0 if i.estimate_of else i.loading_lags + 1 for i in self.indicators])
        return np.asarray(np.arange(counts.max()) < counts[:, None])

    @lazy
    def has_partial(self) -> NDArray[np.bool_]:
        """(n + 1, p) which entries of `FactorParameters.partials` are estimated; the others are zero."""
        return np.asarray(np.arange(max(self.orders.max(), 1)) < self.orders[:, None])

    @lazy
    def sections(self) -> tuple[slice, slice, slice, slice]:
        """Where loadings, partials, variances and regimes lie in the vector."""
        sizes = [self.has_loading.sum(), self.has_partial.sum(), len(self.ids), 4 * self.switching]
        a, b, c, d = np.cumsum(sizes).tolist()
        return slice(0, a), slice(a, b), slice(b, c), slice(c, d)

    @lazy
    def owners(self) -> Ints:
        """The process that each entry of the vector belongs to."""
        series = len(self.ids)
        parts = [np.nonzero(self.has_loading)[0], np.nonzero(self.has_partial)[0], np.arange(series)]
        return np.concatenate([*parts, np.full(4 * self.switching, series)])

    def unpack(self, vector: Numbers) -> FactorParameters:
        """Every constraint lives here: stationary noise, positive variances, recession the lower mean."""
        lead, kind = vector.shape[:-1], vector.dtype
        loadings = np.zeros(lead + self.has_loading.shape, kind)
        loadings[..., self.has_loading] = vector[..., self.sections[0]]
        partials = np.zeros(lead + self.has_partial.shape, kind)
        partials[..., self.has_partial] = MOST_PERSISTENCE * np.tanh(vector[..., self.sections[1]])
        variances = np.ones((*lead, len(self.ids) + 1), kind)
        variances[..., :-1] = LEAST_VARIANCE + np.exp(2 * vector[..., self.sections[2]])
        if not self.switching:
            return FactorParameters(loadings, partials, variances, np.zeros((*lead, 2), kind), np.full((*lead, 2), 0.5))
        intercepts = vector[..., -4:-2].copy()
        intercepts[..., 1] = intercepts[..., 0] - np.exp(intercepts[..., 1])
        stay = 0.5 + 0.5 * (1 - 1e-9) * np.tanh(vector[..., -2:] / 2)
        return FactorParameters(loadings, partials, variances, intercepts, stay)

    def pack(self, parameters: FactorParameters) -> Floats:
        """The inverse of `unpack`. A parameter on or past its bound is moved just inside it."""
        parts = [
            parameters.loadings[self.has_loading],
            np.arctanh(np.clip(parameters.partials[self.has_partial] / MOST_PERSISTENCE, -1 + 1e-12, 1 - 1e-12)),
            np.log(np.maximum(parameters.variances[:-1] - LEAST_VARIANCE, 1e-300)) / 2,
        ]
        if self.switching:
            expansion, recession = parameters.intercepts
            odds = 2 * np.arctanh(np.clip((2 * parameters.stay - 1) / (1 - 1e-9), -1 + 1e-15, 1 - 1e-15))
            parts += [np.array([expansion, np.log(max(expansion - recession, 1e-300))]), odds]
        return np.concatenate(parts)


# Hamilton's model: one series that is the factor, up to its scale.
HAMILTON = FactorSpecification((Indicator("series", lags=0),))


def specify_factor_model(sample: Sample, factor_lags: int, *, switching: bool) -> FactorSpecification:
    """The model for a sample: each series' weights on the factor follow from its frequency, role and transform."""
    indicators = []
    for series in sample.series:
        final = sample.definition.final_of(series)
        weights = _monthly_weights(final, sample.robust)
        if final.step > 1:
            weights = tuple(np.convolve(weights, final.quarter_weights).tolist())
        noise = QUARTER_WEIGHTS if final.step > 1 else (1.0,)
        indicators.append(Indicator(series.id, weights, noise, final.lags, final.loading_lags, series.estimate_of))
    return FactorSpecification(tuple(indicators), factor_lags, switching)


def _monthly_weights(series: Series, robust: bool) -> tuple[float, ...]:
    if series.window is not None:
        return (1.0,) * series.window
    if series.transform == "annual_growth" or (series.role == "soft" and not robust):
        return _YEAR
    return _FADING_YEAR if series.is_survey_level else (1.0,)
