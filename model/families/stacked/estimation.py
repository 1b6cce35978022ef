"""Running the chains of the Gibbs sampler, and keeping what the filter and the report need."""

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.chains import Draws, diagnose, run_chains
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import scale
from greenshoots.model.preparation.shutdowns import estimation_data
from greenshoots.model.runtime.cache import SavedArrays

from . import report
from .kernels.arrays import StackedPriors
from .kernels.gibbs import sweep
from .kernels.system import fill_system
from .kernels.textbook import draw_by_quarters
from .priors import priors_for
from .specification import StackedSpecification, specify

_USUAL = {"draws": 10_000, "chains": 4, "seed": 0}
_KEPT_DRAWS = 2000  # for the tables


class StackedChain:
    """One Markov chain. It starts from scattered values, so that agreement between chains means something.

    `values` (months, n) are the arranged data. `vector` is the current draw, `state` views it by parameter, and `paths`
    (2, months) holds the current factor and regimes.
    """

    def __init__(
        self, specification: StackedSpecification, priors: StackedPriors, values: Floats, rng: np.random.Generator
    ) -> None:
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
        """Make `count` sweeps: `vectors` (count, size) are the draws, and `sum_recession` (months,) adds up regimes."""
        draws, recessions = np.empty((count, len(self.vector))), np.zeros(len(self.values))
        model, (factor, regimes) = (self._rng, self.values, self._depths, self._layout), self.paths
        for rows in [draws] if self._layout.exact_factor else draws[:, None]:
            if not self._layout.exact_factor:  # called from here, so that only those who ask for it compile it
                fill_system(self._layout, self.state, self._system)
                draw_by_quarters(*model, self._system, regimes, factor, self._months_in)
            sweep(*model, self._priors, self.state, self._system, self.paths, self.vector, rows, recessions)
        return {"vectors": draws, "sum_recession": recessions}


def sample_posterior(sample: Sample) -> SavedArrays:
    """Run the chains on the sample's tempered data, without any shutdown.

    The arrays hold the thinned `vectors` (draws, size), each month's `recession` probability over every draw,
    `diagnostics` (parameters, 2) of R-hat and effective size, and the `run`: chains, draws kept, draws discarded.
    """
    specification, scaling = specify(sample), scale(sample)
    values = specification.arrange(estimation_data(sample, scaling))
    priors = priors_for(sample, specification, scaling)
    draws, chains, seed = (int(sample.options.get(name, usual)) for name, usual in _USUAL.items())
    burn_in = draws // 5 // chains  # the paper's share

    def named_draws(found: Draws) -> report.NamedDraws:
        return report.standardised(specification, found["vectors"])

    found = run_chains(
        lambda rng: StackedChain(specification, priors, values, rng).advance,
        chains=chains,
        draws=draws - chains * burn_in,
        burn_in=burn_in,
        seed=seed,
        until_mixed=None if "draws" in sample.options else lambda found: named_draws(found).values(),
    )
    named = named_draws(found)
    vectors = found["vectors"].reshape(-1, specification.size)
    return {
        "vectors": thin(vectors, _KEPT_DRAWS),
        "recession": found["sum_recession"].mean(0)[specification.lead_in :],
        "diagnostics": diagnose({report.label(*key): one for key, one in named.items()}).to_numpy(),
        "run": np.array([chains, len(vectors), chains * burn_in]),
    }


def thin(vectors: Floats, count: int) -> Floats:
    """At most `count` rows, evenly spaced."""
    count = min(count, len(vectors))
    return vectors[(2 * np.arange(count) + 1) * len(vectors) // (2 * count)]
