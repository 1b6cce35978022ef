"""Marginal likelihoods of the kinds of link, relative to the best, by bridge sampling between their posteriors.

The kinds share every parameter and differ only in the density of the factors, which is known exactly once regimes and
leads are summed out. So their constants solve Geyer's (1994) reverse logistic regression on the pooled draws.
"""

import numpy as np
from scipy.special import softmax

from greenshoots.data.arrays import Floats

_BATCHES = 20
_NEWTON_STEPS = 100
_LONGEST_STEP = 2.0
_RIDGE = 1e-6


def log_bayes_factors(densities: Floats) -> Floats:
    """(kinds, 2): log marginal likelihood less the best one's, and its Monte Carlo error.

    `densities[k, chain, draw, j]` is the log density under kind j of a draw made under kind k; NaN rows are skipped.
    """
    count = len(densities)
    weighed = densities[~np.isnan(densities[..., 0])].reshape(count, -1, count)
    logs, curvature = _solve(weighed, weighed.mean((0, 1)))
    best = int(logs.argmax())
    # Leaving out a stretch of a chain at a time allows for autocorrelation...
    batches = np.array_split(np.arange(weighed.shape[1]), min(_BATCHES, weighed.shape[1]))
    partial = np.array([_solve(np.delete(weighed, batch, 1), logs)[0] for batch in batches])
    jackknife = (len(batches) - 1) * (partial - partial[:, [best]]).var(0)
    # ...but cannot see that two posteriors barely overlap, which the curvature does.
    others, asymptotic = np.arange(count) != best, np.zeros(count)
    asymptotic[others] = np.diag(np.linalg.inv(curvature[np.ix_(others, others)])) - 2 / weighed.shape[1]
    return np.column_stack([logs - logs[best], np.sqrt(np.maximum(jackknife, asymptotic))])


def _solve(weighed: Floats, start: Floats) -> tuple[Floats, Floats]:
    count, each, _ = weighed.shape
    pooled, logs = weighed.reshape(-1, count), start.copy()
    for attempt in range(_NEWTON_STEPS):
        shares = softmax(pooled - logs, axis=1)
        curvature = np.diag(shares.sum(0) + _RIDGE) - shares.T @ shares
        move = np.linalg.solve(curvature, shares.sum(0) - each)
        length = np.ptp(move)
        if length < 1e-8:
            break
        logs += move * min(1.0, _LONGEST_STEP * 0.97**attempt / length)
    return logs, curvature
