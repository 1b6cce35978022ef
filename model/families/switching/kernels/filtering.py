"""Kim's filter on tempered figures, and beside it a Kalman filter for the jolts that tempering took off.

A figure's surprise u, in predictive deviations, is taken to be normal after the transform tail × asinh(u / tail):
Johnson's distribution. A collapse adds a bounded amount to that, which the log density leaves out of its Jacobian.
The transform is the same under every regime, and the regimes differ only in their means. So,
unlike with Student's tails or a wide regime for crashes, a worse figure cannot favour a better regime.
"""

import math

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.compiling import kernel, step

from .arrays import Figures, Month, RegimeSystem, RegimeTape, Scratch
from .kalman import PRECISION, SCORE, dot, project, shift_covariance, shift_mean, update
from .observing import read_month

_LOG_TWO_PI = math.log(2 * math.pi)
_NO_JOLT = 1e-6  # the variance at which an echo is let go


@step
def _average(chances: Floats, means: Floats, mean: Floats) -> None:
    """Overwrite `mean` (m,) with that of the regimes' `means`."""
    for a in range(len(mean)):
        mean[a] = 0.0
        for i in range(len(chances)):
            mean[a] += chances[i] * means[i, a]


@step
def _expect_signals(signals: Floats, mean: Floats, cov: Floats, scratch: Scratch) -> None:
    """Overwrite `scratch.expectations` with each signal's mean and variance."""
    for g in range(len(signals)):
        scratch.expectations[g, 0] = dot(signals[g], mean)
        scratch.expectations[g, 1] = project(signals[g], cov, scratch.gain)


@step
def _expect(system: RegimeSystem, tape: RegimeTape, t: int, signals: Floats, scratch: Scratch) -> None:
    """Overwrite `scratch.expectations` with each signal's mean in month t, and its variance within a regime."""
    slot, chances, level = t % len(tape.means), tape.probabilities[t], 0.0
    was, mean, spread, cov = scratch.means[0, 0], scratch.means[0, 1], scratch.covariances[0], scratch.covariances[1]
    _average(chances, tape.means[slot], was)
    for a in range(len(was)):
        for b in range(len(was)):
            spread[a, b] = 0.0
    for i in range(len(chances)):
        level += chances[i] * dot(system.transition[i], system.means)
        for a in range(len(was)):
            for b in range(len(was)):
                spread[a, b] += chances[i] * tape.covariances[slot, i, a, b]
    shift_mean(level, was, mean)
    shift_covariance(system.shock, spread, cov)
    _expect_signals(signals, mean, cov, scratch)


@step
def _summarise(month: Month, expectations: Floats, sums: Floats, errors: Floats, t: int) -> float:
    """Overwrite `sums` with the month's transformed figures, and row t of `errors` unless that is empty.

    Returns the part of their log density that does not involve the state.
    """
    log_density = 0.0
    for g in range(len(sums)):
        sums[g, PRECISION] = sums[g, SCORE] = 0.0
    for i in range(len(month.groups)):
        group, loading, noise, tail = month.groups[i], month.loadings[i], month.noises[i], month.tails[i]
        if group < 0:
            continue
        expected, deviation = loading * expectations[group, 0], math.sqrt(loading**2 * expectations[group, 1] + noise)
        if len(errors):
            errors[t, i] = (month.whole[i] - expected) / deviation
        ratio = (month.tempered[i] - expected) / (tail * deviation)
        value = expected + deviation * (tail * math.asinh(ratio) + month.collapses[i])
        sums[group, PRECISION] += loading * loading / noise
        sums[group, SCORE] += loading * value / noise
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
def _collapse(shares: Floats, j: int, scratch: Scratch, mean: Floats, cov: Floats) -> None:
    """Overwrite `mean` and `cov` with the moments of regime j, whose origins have these `shares`."""
    size, means = len(mean), scratch.means
    for a in range(size):
        mean[a] = 0.0
        for i in range(len(shares)):
            mean[a] += shares[i] * means[i, j, a]
        for b in range(size):
            cov[a, b] = 0.0
    for i in range(len(shares)):
        for a in range(size):
            gap = means[i, j, a] - mean[a]
            for b in range(size):
                cov[a, b] += shares[i] * (scratch.covariances[i, a, b] + gap * (means[i, j, b] - mean[b]))


@step
def _contrasts_months(signal: Floats) -> bool:
    """Whether it counts some months against others, as the change in a survey's level does."""
    lowest = highest = 0.0
    for weight in signal:
        lowest, highest = min(lowest, weight), max(highest, weight)
    return lowest < 0.0 < highest


@step
def _update_pairs(signals: Floats, sums: Floats, contrasting: bool, scratch: Scratch) -> None:
    """Condition every pair of regimes in `scratch` on the signals that contrast months, or on the others."""
    for g in range(len(sums)):
        if sums[g, PRECISION] > 0.0 and _contrasts_months(signals[g]) == contrasting:
            for i in range(len(scratch.means)):
                update(
                    signals[g], sums[g], scratch.means[i], scratch.covariances[i], scratch.gain, scratch.log_weights[i]
                )


@step
def _share_origins(log_weights: Floats, j: int, shares: Floats) -> float:
    """Overwrite `shares` (K,) with the chance of each regime before j, and return the logarithm of j's weight."""
    for i in range(len(shares)):
        shares[i] = log_weights[i, j]
    return _normalise(shares)


@step
def _filter_regimes(
    system: RegimeSystem, tape: RegimeTape, t: int, signals: Floats, sums: Floats, scratch: Scratch
) -> float:
    """Write month t's regimes to the tape. Returns the part of the log density that involves the state.

    The tape's origins leave out signals that contrast months: else a leap in a survey would be bad news for last month.
    """
    before, after, regimes = t % len(tape.means), (t + 1) % len(tape.means), len(system.means)
    for i in range(regimes):
        shift_covariance(system.shock, tape.covariances[before, i], scratch.covariances[i])
        for j in range(regimes):
            shift_mean(system.means[j], tape.means[before, i], scratch.means[i, j])
            scratch.log_weights[i, j] = math.log(tape.probabilities[t, i] * system.transition[i, j] + 1e-300)
    _update_pairs(signals, sums, False, scratch)
    for j in range(regimes):
        _share_origins(scratch.log_weights, j, tape.origins[t, j])
    _update_pairs(signals, sums, True, scratch)
    shares = scratch.gain[:regimes]
    for j in range(regimes):
        tape.probabilities[t + 1, j] = _share_origins(scratch.log_weights, j, shares)
        _collapse(shares, j, scratch, tape.means[after, j], tape.covariances[after, j])
    return _normalise(tape.probabilities[t + 1])


@step
def _leave_residuals(month: Month, growth: Floats) -> float:
    """Overwrite `month.tempered` with the figures at their true size, less what tempered `growth` (m,) explains.

    Returns the jolt in the month itself that would fit them best.
    """
    precision, score = 1e-300, 0.0
    for i in range(len(month.groups)):
        if month.groups[i] >= 0:
            loading, signal = month.loadings[i], month.signals[month.groups[i]]
            month.tempered[i], month.collapses[i] = month.whole[i] - loading * dot(signal, growth), 0.0
            precision += (loading * signal[0]) ** 2 / month.noises[i]
            score += loading * signal[0] * month.tempered[i] / month.noises[i]
    return score / precision


@step
def _shared_surprise(month: Month, way: float) -> float:
    """The second largest of the residuals that point one `way` (±1), in their noises' deviations."""
    largest = second = 0.0
    for i in range(len(month.groups)):
        if month.groups[i] >= 0:
            upright = math.copysign(1.0, way * month.loadings[i] * month.signals[month.groups[i], 0])
            size = upright * month.tempered[i] / math.sqrt(month.noises[i])
            largest, second = max(largest, size), max(second, min(largest, size))
    return second


@step
def _filter_jolts(system: RegimeSystem, tape: RegimeTape, t: int, month: Month, sums: Floats, scratch: Scratch) -> None:
    """Write month t's jolts to the tape: what the figures at their true size show beyond tempered growth.

    There is one only if that growth is extreme, if two series are, or as an echo of last month's. Nothing here feeds
    back to the regimes.
    """
    before, after, last = t % len(tape.means), (t + 1) % len(tape.means), len(system.means)
    growth, was, spread = scratch.means[0, 0], tape.means[before, last], tape.covariances[before, last]
    means, cov = tape.means[after, last:], tape.covariances[after, last]
    _average(tape.probabilities[t + 1], tape.means[after], growth)
    best_fit = _leave_residuals(month, growth)
    beyond = max(abs(growth[0]), _shared_surprise(month, best_fit)) - system.extreme
    variance = min(system.jolt_gain * max(beyond, 0.0), abs(best_fit)) ** 2
    variance += system.jolt_echo**2 * (was[0] ** 2 + spread[0, 0])
    lost = 0.0
    for jolt in was:
        lost -= jolt
    shift_mean(system.rebound * max(lost - system.extreme, 0.0), was, means[0])
    shift_covariance(variance if variance > _NO_JOLT else 0.0, spread, cov)
    for i in range(len(month.groups)):
        if month.groups[i] >= 0:
            month.noises[i] += (
                system.jolt_noise * month.loadings[i] * month.signals[month.groups[i], 0]
            ) ** 2 * variance
    _expect_signals(month.signals[: len(sums)], means[0], cov, scratch)
    _summarise(month, scratch.expectations, sums, tape.errors[:0], t)
    for g in range(len(sums)):
        if sums[g, PRECISION] > 0.0:
            update(month.signals[g], sums[g], means, cov, scratch.gain, scratch.log_weights[0])
    tape.growth[t], tape.jolts[t] = growth[0], math.sqrt(means[0, 0] ** 2 + max(cov[0, 0], 0.0))


@kernel
def run_filter(
    tempered: Figures,
    whole: Figures,
    system: RegimeSystem,
    tape: RegimeTape,
    month: Month,
    scratch: Scratch,
    first: int,
    stop: int,
) -> None:
    """Filter months [first, stop) of the standardised figures, writing to `tape`, which holds the state before `first`.

    `month` must hold the system's signals. Months past the end of the figures are forecasts.
    """
    for t in range(first, stop):
        used = read_month(tempered, whole, t, system, tape.growth, month)
        signals, sums = month.signals[:used], scratch.sums[:used]
        _expect(system, tape, t, signals, scratch)
        tape.log_densities[t] = _summarise(month, scratch.expectations, sums, tape.errors, t)
        tape.log_densities[t] += _filter_regimes(system, tape, t, signals, sums, scratch)
        _filter_jolts(system, tape, t, month, sums, scratch)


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
