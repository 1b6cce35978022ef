"""Section 4: how low the state is, against its resampled self and against its own history."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.signal import lfilter
from scipy.special import expit

from greenshoots.data.support.arrays import Floats

_DRAWS = 200_000
_BURN_IN = 1_000
_BLOCK_MONTHS = 12
_QUANTILES = 400
_GRID_POINTS = 601
_BANDWIDTH = 0.04  # of the logistic kernel, in interquartile ranges
_MOST_PERSISTENCE = 0.995


@dataclass(frozen=True, eq=False)
class Ranking:
    """The log odds that a draw is at or above a value, smoothed so that it has no steps and is never infinite."""

    grid: Floats
    log_odds: Floats

    @classmethod
    def among(cls, draws: Floats) -> Self:
        """The ranking within a sample of `draws`, from a logistic kernel on its quantiles."""
        points = np.quantile(draws, (np.arange(_QUANTILES) + 0.5) / _QUANTILES)
        width = _BANDWIDTH * max(points[3 * _QUANTILES // 4] - points[_QUANTILES // 4], 1e-6)
        # Part of the grid follows the draws, so that a far outlier does not leave the middle coarse.
        even = np.linspace(points[0] - 12 * width, points[-1] + 12 * width, _GRID_POINTS)
        grid = np.union1d(even, points)
        distances = (points - grid[:, None]) / width
        return cls(grid, np.log(expit(distances).sum(1) / expit(-distances).sum(1)))

    def __call__(self, values: Floats) -> Floats:
        """The log odds at each of `values`; beyond the grid, those at its nearer end."""
        return np.interp(values, self.grid, self.log_odds)


def stable(autoregression: Floats) -> Floats:
    """The state's own coefficients, damped if need be so that resampled paths stay bounded."""
    root = np.abs(np.roots(np.r_[1.0, -autoregression])).max(initial=_MOST_PERSISTENCE)
    return np.asarray(autoregression * (_MOST_PERSISTENCE / root) ** np.arange(1, len(autoregression) + 1))


def resample(shocks: Floats, autoregression: Floats, method: str, seed: int) -> Floats:
    """How far resampled states lie from the path that the leading series alone would give them.

    Equation 6 holds the leading series fixed, so this distance has one distribution in every month, and one long
    path stands for all the replications. Estimated shocks are smaller than true ones: they are put back to size.
    """
    rng = np.random.default_rng(seed)
    if method == "normal":
        drawn = rng.standard_normal(_DRAWS)
    else:
        block = min(_BLOCK_MONTHS, len(shocks)) if method == "blocks" else 1
        firsts = rng.integers(len(shocks) - block + 1, size=_DRAWS // block)
        drawn = shocks[firsts[:, None] + np.arange(block)].reshape(-1)
        drawn = (drawn - drawn.mean()) / max(drawn.std(), 1e-12)
    return np.asarray(lfilter([1.0], np.r_[1.0, -autoregression], drawn))[_BURN_IN:]


@dataclass(frozen=True, eq=False)
class Tendency:
    """A state's rank among resampled states (a) and in its own history (b), combined into one figure from 0 to 1."""

    resampled: Ranking
    history: Ranking

    def __call__(self, state: Floats, led: Floats) -> Floats:
        """Equation 8, ab / (ab + (1 - a)(1 - b)): the log odds of a and b add up."""
        return np.asarray(expit(self.resampled(state - led) + self.history(state)))
