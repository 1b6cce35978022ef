"""Kim's filter for five regimes, with heavy-tailed figures.

A figure's surprise u, in predictive deviations, is taken to be normal after the transform tail × asinh(u / tail):
Johnson's distribution. Unlike Student's, its tails never make a worse figure better news. Calm and turbulent regimes
each have their own predictive deviation, and the transform's Jacobian keeps their likelihoods comparable.
"""

import math

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.compiling import kernel, step

from .arrays import RegimeSystem, RegimeTape, Scratch
from .measurement import less_own_lags

_NEGLIGIBLE = 1e-10  # the chance of a move between regimes below which it is not followed
_LOG_TWO_PI = math.log(2 * math.pi)
# Per group and kind of regime: Σ loading² / variance, and Σ loading × figure / variance.
_PRECISION, _SCORE = 0, 1


@step
def _predict(
    system: RegimeSystem,
    level: float,
    shock: float,
    jolt: float,
    was: Floats,
    spread: Floats,
    mean: Floats,
    cov: Floats,
) -> None:
    """x(t) = φ x(t - 1) + shock, f(t) = level + x(t) + jolt. Overwrites `mean` (m,) and `cov` (m, m)."""
    x, phi = len(mean) - 1, system.persistence
    for a in range(1, x):
        mean[a] = was[a - 1]
        for b in range(1, x):
            cov[a, b] = spread[a - 1, b - 1]
        cov[a, 0] = cov[0, a] = cov[a, x] = cov[x, a] = phi * spread[a - 1, x]
    mean[x] = phi * was[x]
    mean[0] = level + mean[x]
    cov[x, x] = cov[0, x] = cov[x, 0] = phi * phi * spread[x, x] + shock
    cov[0, 0] = cov[x, x] + jolt


@step
def _project(signal: Floats, mean: Floats, cov: Floats, gain: Floats) -> tuple[float, float]:
    """The mean and variance of signal @ state. Overwrites `gain` (m,) with cov @ signal."""
    expected = variance = 0.0
    for b in range(len(gain)):
        gain[b] = 0.0
    for a in range(len(signal)):
        if signal[a] != 0.0:
            expected += signal[a] * mean[a]
            for b in range(len(gain)):
                gain[b] += signal[a] * cov[a, b]
    for a in range(len(signal)):
        variance += signal[a] * gain[a]
    return expected, variance


@step
def _update(signal: Floats, precision: float, score: float, mean: Floats, cov: Floats, gain: Floats) -> float:
    """Condition `mean` and `cov`, in place, on one group's figures. Returns their log density, less `_summarise`'s."""
    expected, variance = _project(signal, mean, cov, gain)
    surprise, shrink = score - precision * expected, 1 / (1 + precision * variance)
    for a in range(len(mean)):
        mean[a] += gain[a] * surprise * shrink
        weighted = gain[a] * precision * shrink
        for b in range(len(mean)):
            cov[a, b] -= weighted * gain[b]
    fit = expected * (2 * score - precision * expected) + surprise * surprise * variance * shrink
    return (fit + math.log(shrink)) / 2


@step
def _expect(system: RegimeSystem, tape: RegimeTape, t: int, means: Floats, covs: Floats, expectations: Floats) -> None:
    """Overwrite `expectations` (G, 3) with each signal's mean, and its variance if calm and if turbulent.

    The first three of `means` and the first two of `covs` are scratch space.
    """
    slot, chances, size = t % len(tape.means), tape.probabilities[t], means.shape[1]
    level, calm, wide = 0.0, 1e-300, 0.0
    for a in range(size):
        means[0, a] = 0.0
        for b in range(size):
            covs[0, a, b] = 0.0
    for i in range(len(chances)):
        for a in range(size):
            means[0, a] += chances[i] * tape.means[slot, i, a]
            for b in range(size):
                covs[0, a, b] += chances[i] * tape.covariances[slot, i, a, b]
        for j in range(len(chances)):
            if system.turbulent[j]:
                wide = system.shocks[1, j] + system.means[j] ** 2
            else:
                level += chances[i] * system.transition[i, j] * system.means[j]
                calm += chances[i] * system.transition[i, j]
    _predict(system, level / calm, system.shocks[0, 0], 0.0, means[0], covs[0], means[1], covs[1])
    for g in range(len(expectations)):
        expectations[g, 0], expectations[g, 1] = _project(system.signals[g], means[1], covs[1], means[2])
        expectations[g, 2] = expectations[g, 1] + system.signals[g, 0] ** 2 * wide


@step
def _summarise(
    z: Floats, t: int, system: RegimeSystem, expectations: Floats, kind: int, sums: Floats, errors: Floats
) -> float:
    """Overwrite `sums` (G, 2) with month t's transformed figures, as calm (0) or turbulent (1) regimes see them.

    Returns the part of their log density that does not involve the state. Fills `errors` (months, n) unless empty.
    """
    log_density = 0.0
    for g in range(len(sums)):
        sums[g, _PRECISION] = sums[g, _SCORE] = 0.0
    for i in range(z.shape[1]):
        if math.isnan(z[t, i]):
            continue
        value, unknown = less_own_lags(z, t, i, system.equations)
        group, loading = system.groups[i], system.loadings[i]
        noise = (system.equations.variances[i] + unknown) * system.noise_factors[kind]
        expected, deviation = (
            loading * expectations[group, 0],
            math.sqrt(loading**2 * expectations[group, 1 + kind] + noise),
        )
        if kind == 0 and len(errors):
            errors[t, i] = (value - expected) / deviation
        ratio = (value - expected) / (system.tail * deviation)
        value = expected + system.tail * deviation * math.asinh(ratio)
        sums[group, _PRECISION] += loading * loading / noise
        sums[group, _SCORE] += loading * value / noise
        log_density -= (value * value / noise + math.log(noise * (1 + ratio * ratio)) + _LOG_TWO_PI) / 2
    return log_density


@step
def _normalise(log_weights: Floats) -> float:
    """Overwrite logarithms with the shares that they stand for, and return the logarithm of their sum."""
    top, total = -math.inf, 0.0
    for value in log_weights:
        top = max(top, value)
    for i in range(len(log_weights)):
        log_weights[i] = math.exp(log_weights[i] - top)
        total += log_weights[i]
    for i in range(len(log_weights)):
        log_weights[i] /= total
    return top + math.log(total)


@step
def _collapse(shares: Floats, means: Floats, covs: Floats, mean: Floats, cov: Floats) -> None:
    """Overwrite `mean` and `cov` with the moments of the mixture of `means` (K, m) and `covs` (K, m, m)."""
    size = len(mean)
    for a in range(size):
        mean[a] = 0.0
        for b in range(size):
            cov[a, b] = 0.0
    for i in range(len(shares)):
        if shares[i] > 0.0:
            for a in range(size):
                mean[a] += shares[i] * means[i, a]
    for i in range(len(shares)):
        if shares[i] > 0.0:
            for a in range(size):
                gap = means[i, a] - mean[a]
                for b in range(size):
                    cov[a, b] += shares[i] * (covs[i, a, b] + gap * (means[i, b] - mean[b]))


@kernel
def run_filter(z: Floats, system: RegimeSystem, tape: RegimeTape, scratch: Scratch, first: int, stop: int) -> None:
    """Filter months [first, stop) of `z` (months, n), writing to `tape`, which holds the state before `first`.

    Months past the end of `z` are forecasts.
    """
    slots, regimes, groups = len(tape.means), len(system.means), len(system.signals)
    means, covs, gain, expectations, sums, constants = scratch
    for t in range(first, stop):
        if t < len(z):
            _expect(system, tape, t, means, covs, expectations)
            for kind in range(2):
                constants[kind] = _summarise(z, t, system, expectations, kind, sums[kind], tape.errors)
        before, after = t % slots, (t + 1) % slots
        for j in range(regimes):
            kind, origins, likeliest = system.turbulent[j], tape.origins[t, j], 0.0
            for i in range(regimes):
                likeliest = max(likeliest, tape.probabilities[t, i] * system.transition[i, j])
            for i in range(regimes):
                chance = tape.probabilities[t, i] * system.transition[i, j]
                origins[i] = -math.inf
                if chance < min(_NEGLIGIBLE, likeliest):
                    continue
                was, spread = tape.means[before, i], tape.covariances[before, i]
                _predict(
                    system, system.means[j], system.shocks[0, j], system.shocks[1, j], was, spread, means[i], covs[i]
                )
                origins[i] = math.log(chance + 1e-300)
                if t < len(z):
                    origins[i] += constants[kind]
                    for g in range(groups):
                        precision, score = sums[kind, g, _PRECISION], sums[kind, g, _SCORE]
                        if precision > 0.0:
                            origins[i] += _update(system.signals[g], precision, score, means[i], covs[i], gain)
            tape.probabilities[t + 1, j] = _normalise(origins)
            _collapse(origins, means, covs, tape.means[after, j], tape.covariances[after, j])
        tape.log_densities[t] = _normalise(tape.probabilities[t + 1])


@kernel
def smooth_regimes(origins: Floats, smoothed: Floats) -> None:
    """Overwrite all but the last row of `smoothed` (months, K), which holds the last filtered probabilities.

    P(S(t - 1) = i | all) = Σ_j P(S(t) = j | all) P(S(t - 1) = i | S(t) = j, figures through t). Conditioning on month
    t's figures too matters here, because a quarter's growth says most about the months before its last.
    """
    for t in range(len(smoothed) - 1, 0, -1):
        for i in range(smoothed.shape[1]):
            total = 0.0
            for j in range(smoothed.shape[1]):
                total += smoothed[t, j] * origins[t, j, i]
            smoothed[t - 1, i] = total
