"""A Kalman filter's two steps, for several means that share one covariance."""

import math

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.compiling import step

PRECISION, SCORE = 0, 1  # the columns of `Scratch.sums`


@step
def shift_mean(newest: float, was: Floats, mean: Floats) -> None:
    """Overwrite `mean` (m,) with the state a month on."""
    mean[0] = newest
    for a in range(1, len(mean)):
        mean[a] = was[a - 1]


@step
def shift_covariance(newest: float, was: Floats, cov: Floats) -> None:
    """Overwrite `cov` (m, m) likewise. The new month's shock is independent of the past."""
    cov[0, 0] = newest
    for a in range(1, len(cov)):
        cov[a, 0] = cov[0, a] = 0.0
        for b in range(1, len(cov)):
            cov[a, b] = was[a - 1, b - 1]


@step
def dot(left: Floats, right: Floats) -> float:
    """Of two vectors of one length."""
    total = 0.0
    for a in range(len(left)):
        total += left[a] * right[a]
    return total


@step
def project(signal: Floats, cov: Floats, gain: Floats) -> float:
    """The variance of signal @ state. Overwrites `gain` (m,) with cov @ signal."""
    for b in range(len(gain)):
        gain[b] = 0.0
    for a in range(len(signal)):
        if signal[a] != 0.0:
            for b in range(len(gain)):
                gain[b] += signal[a] * cov[a, b]
    return dot(signal, gain)


@step
def update(signal: Floats, sums: Floats, means: Floats, cov: Floats, gain: Floats, log_weights: Floats) -> None:
    """Condition `means` (k, m) and `cov`, in place, on one signal's figures, which are summed up in `sums` (2,).

    Adds to `log_weights` (k,) the part of their log density that involves the state.
    """
    precision, score = sums[PRECISION], sums[SCORE]
    variance = project(signal, cov, gain)
    shrink = 1 / (1 + precision * variance)
    for j in range(len(means)):
        expected = dot(signal, means[j])
        surprise = score - precision * expected
        for a in range(len(gain)):
            means[j, a] += gain[a] * surprise * shrink
        fit = expected * (2 * score - precision * expected) + surprise * surprise * variance * shrink
        log_weights[j] += (fit + math.log(shrink)) / 2
    for a in range(len(gain)):
        weighted = gain[a] * precision * shrink
        for b in range(len(gain)):
            cov[a, b] -= weighted * gain[b]
