"""Maximum likelihood in one step, with backward elimination (section 5.2)."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from greenshoots.data.support.arrays import Flags, Floats
from greenshoots.data.support.progress import listener
from greenshoots.model.numerics.optimise import Optimum, curvature_at, maximise

from .filter import Posterior
from .specification import STATE, LeadingSpecification

_SCORING_STEPS = 8
_TRUSTED_MOVE = 0.25  # how far a parameter may go on the quadratic approximation before the model is refitted
_LEAST_CURVATURE = 1e-4
_USUAL_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class LeadingProblem:
    """One sample's likelihood under one set of terms. `start` is the data's first month."""

    specification: LeadingSpecification
    data: Floats  # standardised, with an empty first column for the state
    start: int
    rounds: int = 0  # of elimination so far

    def posterior(self, vector: Floats) -> Posterior:
        """Filter and smooth at `vector`. Also reports progress, which lets an estimation be cancelled."""
        listener()(self.rounds, max(_USUAL_ROUNDS, self.rounds + 1))
        return Posterior(self.specification.system(vector), self.data, self.start)

    def objective(self, vector: Floats) -> tuple[float, Floats]:
        """The log likelihood at `vector`, and its exact gradient."""
        posterior = self.posterior(vector)
        by_weight, by_variance = posterior.slopes()
        by_deviation = 2 * np.exp(2 * vector[len(self.specification.terms) :]) * by_variance[1:]
        return posterior.log_likelihood, np.append(self.specification.pull_back(vector, by_weight), by_deviation)

    def log_likelihood(self, vector: Floats) -> float:
        """The value alone; minus infinity where it overflows, so that such a trial step is rejected."""
        with np.errstate(all="ignore"):
            value = self.posterior(vector).log_likelihood
        return value if np.isfinite(value) else -np.inf

    def information(self, vector: Floats) -> Floats:
        """Roughly the curvature if the state were known: cheap, and larger than the true one."""
        posterior = self.posterior(vector)
        system, observed = posterior.system, posterior.observed.copy()
        observed[:, STATE] = True
        depth = system.terms[:, 2].max()
        means, variances = (np.pad(part, ((depth, 0), (0, 0))) for part in (posterior.smoothed, posterior.variances()))
        by_weight = np.zeros((len(system.terms),) * 2)
        for j in range(len(system.steps)):
            own, months = np.flatnonzero(system.terms[:, 0] == j), np.flatnonzero(observed[:, j])
            cells = depth + months[:, None] - system.terms[own, 2], system.terms[own, 1]
            regressors, precisions = means[cells], posterior.precisions[months, j]
            by_weight[np.ix_(own, own)] = regressors.T * precisions @ regressors + np.diag(
                precisions @ variances[cells]
            )
        count = len(self.specification.terms)
        information = np.diag(np.r_[np.zeros(count), 2.0 * observed[:, 1:].sum(0)])
        pull_back = self.specification.pull_back
        information[:count, :count] = pull_back(vector, pull_back(vector, by_weight).T)
        return information

    def refine(self, vector: Floats) -> Optimum:
        """The local maximum reached from `vector`, keeping every term."""
        return maximise(self.objective, vector, self.information(vector))

    def first_guess(self) -> Floats:
        """Loadings from the first principal component, improved by steps like those of the EM algorithm."""
        specification = self.specification
        windows = specification.windows
        # Quarterly averages, so that monthly and quarterly series can be compared.
        coincident = pd.DataFrame(self.data[:, list(windows)]).rolling(3, min_periods=1).mean()
        sizes, axes = np.linalg.eigh(coincident.corr().fillna(0.0).to_numpy())
        vector = np.r_[np.zeros(len(specification.terms)), np.full(len(specification.series), -0.3)]
        spreads = np.array([np.linalg.norm(window) for window in windows.values()])
        vector[np.flatnonzero(specification.is_loading)] = 0.7 * np.sqrt(sizes[-1]) * axes[:, -1] / spreads
        for _ in range(_SCORING_STEPS):
            value, gradient = self.objective(vector)
            move = np.linalg.solve(self.information(vector) + np.eye(len(vector)), gradient)
            trials = (vector + move / 2**halvings for halvings in range(8))
            vector = next((trial for trial in trials if self.log_likelihood(trial) > value), vector)
        return np.asarray(vector)

    def without(self, dropped: list[int]) -> tuple[Self, Flags]:
        """The smaller problem, and which parameters it keeps."""
        count = len(self.specification.terms)
        kept = ~np.isin(np.arange(count + len(self.specification.series)), dropped)
        return replace(self, specification=self.specification.keeping(kept[:count]), rounds=self.rounds + 1), kept


def covariance_from(curvature: Floats) -> Floats:
    """The inverse of minus the Hessian, with flat or wrongly curved directions made positive first."""
    sizes, axes = np.linalg.eigh(curvature)
    return np.asarray(axes / np.maximum(np.abs(sizes), _LEAST_CURVATURE) @ axes.T)


def eliminate(problem: LeadingProblem, critical: float) -> tuple[LeadingProblem, Optimum, Floats]:
    """Drop the least significant term until every t ratio reaches `critical`.

    Also returns the dropped terms in order, each with its t ratio then. The first round, with its hundreds of
    terms, judges them as if the state were known, which flatters them; the others use the exact curvature.
    """
    optimum = problem.refine(problem.first_guess())
    history: list[list[float]] = []
    while True:
        exact = problem.rounds > 0
        curvature = curvature_at(problem.objective, optimum.vector) if exact else problem.information(optimum.vector)
        if not np.isfinite(curvature).all():
            return problem, replace(optimum, converged=False), np.reshape(history, (-1, 4))
        ratios, moved = _prune(problem, optimum.vector, curvature, critical, _TRUSTED_MOVE if exact else np.inf)
        if exact and not ratios:
            return problem, optimum, np.reshape(history, (-1, 4))
        history += [[*problem.specification.terms[term], ratio] for term, ratio in ratios.items()]
        problem, kept = problem.without(list(ratios))
        start = max(moved[kept], optimum.vector[kept], key=problem.log_likelihood)
        optimum = problem.refine(start)


def _prune(
    problem: LeadingProblem, vector: Floats, curvature: Floats, critical: float, reach: float
) -> tuple[dict[int, float], Floats]:
    """One term at a time, moving the others to the maximum of the quadratic approximation without it."""
    covariance, moved = covariance_from(curvature), vector.copy()
    candidates = np.flatnonzero(~problem.specification.is_loading)
    dropped: dict[int, float] = {}
    while candidates.size and np.abs(moved - vector).max() <= reach:
        ratios = moved[candidates] / np.sqrt(np.maximum(covariance[candidates, candidates], 1e-300))
        weakest = int(np.abs(ratios).argmin())
        if abs(ratios[weakest]) >= critical:
            break
        term = int(candidates[weakest])
        dropped[term], candidates = float(ratios[weakest]), np.delete(candidates, weakest)
        shares = covariance[term] / covariance[term, term]
        moved -= shares * moved[term]
        covariance -= np.outer(shares, covariance[term])
    return dropped, moved
