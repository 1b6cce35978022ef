"""Maximum likelihood for the factor model; under the robust recipe, the posterior mode."""

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.optimise import Objective, Peak, climb, curvature_at
from greenshoots.model.runtime.lazy import lazy

from .likelihood import Likelihood
from .recipe import Prior
from .specification import Specification
from .starting import rough_curvature, starting_points

# A warm start that gains more than this has met very different data, and may have the wrong hill.
_SURPRISING_GAIN = 50.0


class Problem:
    """One sample's objective. The loadings, weighted by `activity`, must add up to more than zero."""

    def __init__(self, specification: Specification, data: Floats, prior: Prior, activity: Floats) -> None:
        self.specification, self.data, self._prior, self._activity = specification, data, prior, activity

    def _objective(self) -> Objective:
        likelihood = Likelihood(self.specification, self.data)

        def penalised(vector: Floats) -> tuple[float, Floats]:
            value, gradient = likelihood.with_gradient(vector)
            log_prior, prior_gradient = self._prior.with_gradient(vector)
            return value + log_prior, gradient + prior_gradient

        return penalised

    def search(self) -> Peak:
        """The highest peak reached from several starting points."""
        objective = self._objective()
        starts = starting_points(self.specification, self.data, self._activity)
        return _best([self._climb_upright(objective, start) for start in starts])

    def climb_from(self, start: Floats) -> Peak:
        return self._climb_upright(self._objective(), start)

    def refine(self, near: "Solution") -> Peak:
        """Start from the solution to a similar problem, with its curvature."""
        objective = self._objective()
        peak = climb(objective, near.vector, near.curvature)
        if peak.converged and self._upright(peak) and peak.gain < _SURPRISING_GAIN:
            return peak
        return _best([self.search(), *([peak] if self._upright(peak) else [])])

    def _upright(self, peak: Peak) -> bool:
        return bool(self._activity @ self.specification.unpack(peak.vector).loadings.sum(1) >= 0)

    def _climb_upright(self, objective: Objective, start: Floats) -> Peak:
        peak = climb(objective, start, self._rough_curvature(start))
        if self._upright(peak):
            return peak
        # Turning the factor upside down and swapping the regimes leaves the likelihood as it is.
        found = self.specification.unpack(peak.vector)
        flipped = found._replace(loadings=-found.loadings, intercepts=-found.intercepts[::-1], stay=found.stay[::-1])
        start = self.specification.pack(flipped)
        peak = climb(objective, start, self._rough_curvature(start))
        return peak if self._upright(peak) else Peak(start, objective(start)[0], 0.0, converged=False)

    def _rough_curvature(self, vector: Floats) -> Floats:
        return np.diag(rough_curvature(self.specification, self.data, vector) + self._prior.precisions)

    def curvature(self, vector: Floats) -> Floats:
        return curvature_at(self._objective(), vector)


class Solution:
    def __init__(self, problem: Problem, vector: Floats) -> None:
        self.problem, self.vector = problem, vector

    @lazy
    def curvature(self) -> Floats:
        return self.problem.curvature(self.vector)


def _best(peaks: list[Peak]) -> Peak:
    """The highest; among equals, one that converged."""
    return max(peaks, key=lambda peak: peak.value + 0.01 * peak.converged)
