"""Maximum likelihood for the factor model; under the robust recipe, the posterior mode."""

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.optimise import Objective, Optimum, curvature_at, maximise
from greenshoots.model.runtime.lazy import lazy

from .likelihood import Likelihood
from .priors import FactorPrior
from .specification import LEAST_VARIANCE, NO_NOISE, FactorParameters, FactorSpecification

# A warm start that gains more than this has met very different data, and may end at a lesser local maximum.
_SURPRISING_GAIN = 50.0
# Gap between the regimes' means and how long each lasts: an ordinary recession, and a short, deep one.
_REGIME_GUESSES = ((1.5, (0.98, 0.92)), (3.0, (0.98, 0.8)))
_CRASH_SIZE = 8.0


class FactorProblem:
    """One sample's objective. The loadings, weighted by `activity`, must add up to more than zero."""

    def __init__(self, specification: FactorSpecification, data: Floats, prior: FactorPrior, activity: Floats) -> None:
        self.specification, self.data, self._prior, self._activity = specification, data, prior, activity

    def _objective(self) -> Objective:
        likelihood = Likelihood(self.specification, self.data)

        def penalised(vector: Floats) -> tuple[float, Floats]:
            value, gradient = likelihood.with_gradient(vector)
            log_prior, prior_gradient = self._prior.with_gradient(vector)
            return value + log_prior, gradient + prior_gradient

        return penalised

    def search(self) -> Optimum:
        """The best optimum reached from several starting points."""
        objective = self._objective()
        starts = _starting_points(self.specification, self.data, self._activity)
        return _best([self._maximise_upright(objective, start) for start in starts])

    def maximise_from(self, start: Floats) -> Optimum:
        """The local optimum reached from one parameter vector, with the factor the right way up."""
        return self._maximise_upright(self._objective(), start)

    def refine(self, near: "Solution") -> Optimum:
        """Start from the solution to a similar problem, with its curvature."""
        objective = self._objective()
        optimum = maximise(objective, near.vector, near.curvature)
        if optimum.converged and self._upright(optimum) and optimum.gain < _SURPRISING_GAIN:
            return optimum
        return _best([self.search(), *([optimum] if self._upright(optimum) else [])])

    def _upright(self, optimum: Optimum) -> bool:
        return bool(self._activity @ self.specification.unpack(optimum.vector).loadings.sum(1) >= 0)

    def _maximise_upright(self, objective: Objective, start: Floats) -> Optimum:
        optimum = maximise(objective, start, self._rough_curvature(start))
        if self._upright(optimum):
            return optimum
        # Turning the factor upside down and swapping the regimes leaves the likelihood as it is.
        found = self.specification.unpack(optimum.vector)
        flipped = found._replace(loadings=-found.loadings, intercepts=-found.intercepts[::-1], stay=found.stay[::-1])
        start = self.specification.pack(flipped)
        optimum = maximise(objective, start, self._rough_curvature(start))
        return optimum if self._upright(optimum) else Optimum(start, objective(start)[0], 0.0, converged=False)

    def _rough_curvature(self, vector: Floats) -> Floats:
        return np.diag(_rough_information(self.specification, self.data, vector) + self._prior.precisions)

    def curvature(self, vector: Floats) -> Floats:
        """Minus the Hessian of the log likelihood plus the log prior, at `vector`."""
        return curvature_at(self._objective(), vector)


class Solution:
    """A problem with the parameter vector that solves it."""

    def __init__(self, problem: FactorProblem, vector: Floats) -> None:
        self.problem, self.vector = problem, vector

    @lazy
    def curvature(self) -> Floats:
        """Minus the Hessian at the solution: it gives the standard errors, and scales the next refit's steps."""
        return self.problem.curvature(self.vector)


def _best(optima: list[Optimum]) -> Optimum:
    """The highest; among equals, one that converged."""
    return max(optima, key=lambda optimum: optimum.value + 0.01 * optimum.converged)


def _starting_points(specification: FactorSpecification, data: Floats, activity: Floats) -> list[Floats]:
    """Regressions on a rough factor, once per guess about the regimes.

    The loadings, weighted by `activity`, add up to more than zero.
    """
    factor = _rough_factor(specification, data)
    loadings = np.zeros(specification.has_loading.shape)
    partials = np.zeros(specification.has_partial.shape)
    variances = np.ones(len(partials))
    for s, indicator in enumerate(specification.indicators):
        if indicator.estimate_of is not None:
            revisions = data[:, s] - data[:, specification.later[s]]
            variances[s] = (np.nansum(revisions**2) + 0.05) / (np.count_nonzero(~np.isnan(revisions)) + 1)
            continue
        signal = np.convolve(factor, indicator.factor_weights)[: len(factor)]
        seen = ~np.isnan(data[:, s])
        loadings[s, 0] = signal[seen] @ data[seen, s] / (signal[seen] @ signal[seen] + 1e-9)
        residual = data[:, s] - loadings[s, 0] * signal
        variance = max(float(np.nanmean(residual**2)), 0.1 * float(np.nanmean(data[:, s] ** 2)))
        if indicator.lags:
            correlation = np.nansum(residual[1:] * residual[:-1]) / (variance * seen.sum())
            partials[s, 0] = np.clip(correlation, -0.95, 0.95)
        variances[s] = variance * (1 - partials[s, 0] ** 2) / np.sum(np.square(indicator.noise_weights))
    if specification.is_hamilton:
        variances[0] = LEAST_VARIANCE + np.exp(2 * NO_NOISE)
    if activity @ loadings[:, 0] < 0:
        factor, loadings = -factor, -loadings
    if specification.factor_lags and not specification.switching:
        partials[-1, 0] = np.clip(np.corrcoef(factor[1:], factor[:-1])[0, 1], 0.3, 0.9)

    guesses = list(_REGIME_GUESSES) if specification.switching else [_REGIME_GUESSES[0]]
    if specification.switching and factor.min() < -_CRASH_SIZE:
        guesses.append((-2 * float(factor.min()), (0.995, 0.3)))
    points = []
    for gap, stay in guesses:
        share = (1 - stay[0]) / (2 - sum(stay))
        intercepts = np.array([gap * share, -gap * (1 - share)])
        shrunk = loadings / np.sqrt(1 + gap**2 * share * (1 - share)) if specification.switching else loadings
        points.append(specification.pack(FactorParameters(shrunk, partials, variances, intercepts, np.array(stay))))
    return points


def _rough_factor(specification: FactorSpecification, data: Floats) -> Floats:
    """The first principal component of the series that follow the factor most directly."""
    spans = np.array([np.inf if i.estimate_of else len(i.factor_weights) for i in specification.indicators])
    filled = np.nan_to_num(data[:, spans == spans.min()])
    component = filled @ np.linalg.eigh(filled.T @ filled)[1][:, -1]
    return np.asarray(component / component.std())


def _rough_information(specification: FactorSpecification, data: Floats, vector: Floats) -> Floats:
    """Each parameter's information were the factor observed: enough to scale the optimiser's first steps."""
    parameters = specification.unpack(vector)
    counts = np.append(np.count_nonzero(~np.isnan(data), axis=0) + 1, len(data))
    reach = [np.sum(np.square(i.factor_weights)) / np.sum(np.square(i.noise_weights)) for i in specification.indicators]
    loadings = (counts / parameters.variances)[:-1, None] * np.sqrt(reach)[:, None] * specification.has_loading
    partials = counts[:, None] * (1 - parameters.partials**2) / 2
    regimes = [len(data) / 2, len(data) / 10, len(data) / 100, len(data) / 100] if specification.switching else []
    parts = [loadings[specification.has_loading], partials[specification.has_partial], counts[:-1], regimes]
    return np.maximum(np.concatenate(parts), 1.0)
