"""The robust prior for one series: the factor model's, with the loading kept off zero.

Alone, a noisy series is explained about as well by its own noise as by regimes. Its loading then runs to zero, where
the series says nothing and the factor has no up or down, so that recession and expansion can swap their lengths.
"""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.one_factor.priors import FactorPrior

_POWER = 2.0


@dataclass(frozen=True, eq=False)
class SignedLoadingPrior(FactorPrior):
    """Adds a density that rises from zero as a power of the loading, on one side only. It sets the loading no scale."""

    upwards: Floats  # like the parameter vector: ±1 at the series' loadings, and zero elsewhere

    def with_gradient(self, vector: Floats) -> tuple[float, Floats]:
        """The log density up to a constant, and its gradient; minus infinity for a loading of the wrong sign."""
        value, gradient = super().with_gradient(vector)
        loading = float(self.upwards @ vector)
        if loading <= 0:
            return -np.inf, gradient
        return value + _POWER * float(np.log(loading)), gradient + _POWER * self.upwards / loading
