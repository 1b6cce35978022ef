"""Forecast distributions: a mixture of normals for each of several periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from greenshoots.data.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Mixture:
    """Each array is (periods, components). A model with no answer gives NaN."""

    weights: Floats
    means: Floats
    deviations: Floats

    @classmethod
    def unknown(cls, periods: int) -> Self:
        """The answer of a model that has none: NaN in every period."""
        return cls(np.ones((periods, 1)), np.full((periods, 1), np.nan), np.full((periods, 1), np.nan))

    @property
    def mean(self) -> Floats:
        """(periods,) the components' means, weighted."""
        return np.asarray((self.weights * self.means).sum(1))

    @property
    def deviation(self) -> Floats:
        """(periods,) the standard deviation, counting the spread both within and between components."""
        spread = self.deviations**2 + (self.means - self.mean[:, None]) ** 2
        return np.asarray(np.sqrt((self.weights * spread).sum(1)))

    def total(self) -> Self:
        """The sum over the periods, as one period. Its mean is exact.

        Its spread is that if a component held throughout, and the periods were otherwise independent.
        """
        if len(self.means) == 1:
            return self
        weights, means = self.weights.mean(0, keepdims=True), self.means.sum(0, keepdims=True)
        means += self.mean.sum() - (weights * means).sum()
        return type(self)(weights, means, np.sqrt((self.deviations**2).sum(0, keepdims=True)))

    def quantiles(self, levels: Sequence[float]) -> Floats:
        """(levels, periods) the values below which these shares of the distribution lie, by bisection."""
        from .quantiles import bisect_quantiles  # needs numba, which is slow to import

        parts = np.empty((3, *self.means.shape))
        parts[0], parts[1], parts[2] = self.weights, self.means, np.maximum(self.deviations, 1e-12)
        reach = 8 * parts[2]
        low: Floats = np.zeros((len(levels), 1)) + (self.means - reach).min(1)
        bisect_quantiles(parts, np.array(levels, float), (self.means + reach).max(1) - low[0], low)
        return low
