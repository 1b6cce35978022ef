"""One chain of the Gibbs sampler."""

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.chains import Draws

from .kernels.arrays import Priors
from .kernels.gibbs import sweep
from .kernels.shortcut import draw_by_quarters
from .kernels.system import fill_system
from .specification import Specification


class Chain:
    """It starts from scattered values, so that agreement between chains means something."""

    def __init__(self, specification: Specification, priors: Priors, values: Floats, rng: np.random.Generator) -> None:
        self._layout, self._priors, self._rng = specification.layout, priors, rng
        self.values, self._depths = values, specification.depths(values)
        self.vector, self.paths = np.zeros(specification.size), np.zeros((2, len(values)))  # the factor, the regimes
        self.state = state = specification.unpack(self.vector)
        sizes = rng.uniform(0.3, 0.8, len(priors.activity)) / self._layout.weights.sum(1)
        state.loadings[:, 0] = np.copysign(sizes, priors.activity)
        state.autoregressions[:] = priors.autoregression_centres
        state.variances[:] = rng.uniform(0.3, 1.0, len(sizes))
        state.means[:] = rng.uniform(0.1, 0.5), rng.uniform(-2.5, -1.5)
        state.stay[:] = rng.uniform(0.95, 0.99), rng.uniform(0.8, 0.95)
        self._months_in = (specification.start - specification.lead_in) % 3
        self._system = specification.system(self.vector)

    def advance(self, count: int) -> Draws:
        draws, recessions = np.empty((count, len(self.vector))), np.zeros(len(self.values))
        model, (factor, regimes) = (self._rng, self.values, self._depths, self._layout), self.paths
        for rows in [draws] if self._layout.exact_factor else draws[:, None]:
            if not self._layout.exact_factor:  # called from here, so that only those who ask for it compile it
                fill_system(self._layout, self.state, self._system)
                draw_by_quarters(*model, self._system, regimes, factor, self._months_in)
            sweep(*model, self._priors, self.state, self._system, self.paths, self.vector, rows, recessions)
        return {"vectors": draws, "sum_recession": recessions}
