"""Stationary autoregressions, from their partial autocorrelations."""

from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats, Numbers


class Predictors(NamedTuple):
    """The best linear forecast of a process from its last 0, 1, ... p values."""

    weights: Numbers  # (..., p + 1, p); the last row is the autoregression itself
    variances: Numbers  # (..., p + 1) of the errors; the first is that of the process


def predictors(partials: Numbers, shock_variance: Numbers) -> Predictors:
    """The Durbin-Levinson recursion."""
    order = partials.shape[-1]
    weights = np.zeros((*partials.shape[:-1], order + 1, order), partials.dtype)
    variances = np.empty(weights.shape[:-1], partials.dtype)
    for k in range(order):
        shorter = weights[..., k, :k]
        weights[..., k + 1, :k] = shorter - partials[..., k, None] * shorter[..., ::-1]
        weights[..., k + 1, k] = partials[..., k]
    variances[..., order] = shock_variance
    for k in reversed(range(order)):
        variances[..., k] = variances[..., k + 1] / (1 - partials[..., k] ** 2)
    return Predictors(weights, variances)


def autocovariances(process: Predictors, count: int) -> Numbers:
    """At lags 0 to count - 1, by the Yule-Walker equations."""
    order = process.weights.shape[-1]
    result = np.empty((*process.variances.shape[:-1], count), process.variances.dtype)
    result[..., 0] = process.variances[..., 0]
    for lag in range(1, count):
        used = min(lag, order)
        result[..., lag] = (process.weights[..., used, :used] * result[..., lag - used : lag][..., ::-1]).sum(-1)
    return result


def partials_of(coefficients: Floats) -> Floats:
    """The partial autocorrelations of one stationary autoregression."""
    partials = np.array(coefficients, dtype=float)
    for k in reversed(range(1, len(partials))):
        partials[:k] = (partials[:k] + partials[k] * partials[:k][::-1]) / (1 - partials[k] ** 2)
    return partials
