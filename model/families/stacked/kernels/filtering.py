"""Kim's filter and smoother over the last two regimes, for each stored draw.

The state is the factor's last `w` months, then the last months of its autoregressive part: the factor less its
regime mean, or the factor itself if the intercept switches. So only this month's regime moves the state's mean.
A history's *moments* are its covariance, then its mean as a last row.
`size` is the length of the state, a its mean and P its covariance.
"""

import math
from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_kernel, kernel, step

from .arrays import HISTORIES, StackedLayout, StackedSystem
from .system import quasi_difference, row_length, system_of

_OLDEST = HISTORIES // 2
_LOG_TWO_PI = math.log(2 * math.pi)


class _Work(NamedTuple):
    """One month's Kalman steps before they are collapsed, by last month's history."""

    branches: Floats  # (histories, size + 2, size) the covariance, then a mean for each new regime
    logs: Floats  # (histories, 2) log weights by new regime
    errors: Floats  # (histories, 2, n) standardised
    scratch: Floats  # (size + 2,) scratch


@step
def _predict(moments: Floats, layout: StackedLayout, system: StackedSystem, branch: Floats, scratch: Floats) -> None:
    """The Kalman prediction for either new regime s: a = T a + M[s] and P = T P T' + R R' (equation 11).

    Reads `moments` (size + 1, size). Overwrites `branch` (size + 2, size) with P and then each regime's a, and
    `scratch` (size + 2,).
    """
    size, head, order = moments.shape[1], layout.weights.shape[1], layout.orders[-1]
    # scratch = (P φ, a'φ), for φ the factor's autoregressive coefficients
    for i in range(size + 1):
        scratch[i] = 0.0
        for k in range(order):
            scratch[i] -= system.dynamics[0, k + 1] * moments[i, head + k]
    # The new month's variance, φ'P φ + 1
    variance = 1.0
    for k in range(order):
        variance -= system.dynamics[0, k + 1] * scratch[head + k]
    # Every other entry of the state is last month's, one place on.
    for i in range(1, size + 2):
        source, target = moments[i - 1 if i < size else size], branch[i, 1:]
        for j in range(size - 1):
            target[j] = source[j]
    for i in range(1, size):
        branch[0, i] = branch[i, 0] = branch[head, i] = branch[i, head] = scratch[i - 1]
    branch[0, 0] = branch[0, head] = branch[head, 0] = branch[head, head] = variance
    for s in range(2):
        branch[size + s, 0] = scratch[size] + system.means[s]
        branch[size + s, head] = scratch[size] + (0.0 if layout.switching_mean else system.means[s])


@step
def _update(branch: Floats, row: Floats, length: int, value: float, noise: float, scratch: Floats) -> float:
    """The Kalman update of `branch` (size + 2, size), in place, on one figure: `value` = h'state + N(0, `noise`).

    h is the first `length` entries of `row`. Returns the forecast variance F = h'P h + noise. Overwrites `scratch`
    (size + 2,) with P h, then each regime's forecast less the figure.
    """
    size = branch.shape[1]
    for i in range(size + 2):
        total = 0.0 if i < size else -value
        for j in range(length):
            total += branch[i, j] * row[j]
        scratch[i] = total
    variance = noise
    for j in range(length):
        variance += row[j] * scratch[j]
    for i in range(size + 2):
        # P -= P h h'P / F, and in the last two rows a += P h (value - h'a) / F
        gain = scratch[i] / variance
        for j in range(size):
            branch[i, j] -= gain * scratch[j]
    return variance


@step
def _collapse(low: Floats, high: Floats, regime: int, share: float, moments: Floats, apart: Floats) -> None:
    """Kim's collapse: overwrite `moments` (size + 1, size) with those of a mixture of two branches in `regime`.

    `low` and `high` are (size + 2, size), and `share` is the weight q of `high`. With d the gap between their means,
    left in `apart`: a = a_low + q d, and P = (1 - q) P_low + q P_high + q (1 - q) d d'.
    """
    size = moments.shape[1]
    for j in range(size):
        apart[j] = high[size + regime, j] - low[size + regime, j]
        moments[size, j] = low[size + regime, j] + share * apart[j]
    for i in range(size):
        between = share * (1 - share) * apart[i]
        for j in range(size):
            moments[i, j] = low[i, j] + share * (high[i, j] - low[i, j]) + between * apart[j]


@step
def _predict_and_update(
    values: Floats, depths: Ints, t: int, layout: StackedLayout, system: StackedSystem, moments: Floats, work: _Work
) -> None:
    """Take every history's `moments` (histories, size + 1, size) through month t in either regime, into `work`.

    `work.logs` comes in with the histories' log weights, and gains the log transition probability and the log density
    of the month's figures. The rest of `work` is overwritten.
    """
    size = moments.shape[-1]
    for before in range(HISTORIES):
        _predict(moments[before], layout, system, work.branches[before], work.scratch)
        for s in range(2):
            work.logs[before, s] += math.log(system.transition[before & 1, s])
        for i in range(values.shape[1]):
            if math.isnan(values[t, i]):
                continue
            depth = depths[t, i]
            value = quasi_difference(values[:, i], t, layout.steps[i], system.predictors[i], depth)
            row, length = system.rows[i, depth], row_length(layout, i, depth)
            variance = _update(work.branches[before], row, length, value, system.noise[i, depth], work.scratch)
            for s in range(2):
                error = work.errors[before, s, i] = -work.scratch[size + s] / math.sqrt(variance)
                work.logs[before, s] -= (_LOG_TWO_PI + math.log(variance) + error * error) / 2


@step
def _collapse_histories(work: _Work, moments: Floats, log_weights: Floats, filtered: Floats, shares: Floats) -> None:
    """Sum the oldest regime out of `work`, which leaves the histories that end in this month.

    Overwrites `moments` (histories, size + 1, size), and `log_weights`, `filtered` and `shares`, each (histories,).
    """
    logs, best, total = work.logs, -np.inf, 0.0
    for history in range(HISTORIES):
        # The two histories of last month that lead here: the oldest regime is expansion in `low`, recession in `high`.
        low, high, s = history >> 1, history >> 1 | _OLDEST, history & 1
        odds = math.exp(-abs(logs[high, s] - logs[low, s]))
        shares[history] = (1.0 if logs[high, s] > logs[low, s] else odds) / (1 + odds)
        log_weights[history] = max(logs[high, s], logs[low, s]) + math.log1p(odds)
        best = max(best, log_weights[history])
        _collapse(work.branches[low], work.branches[high], s, shares[history], moments[history], work.scratch)
    for history in range(HISTORIES):
        filtered[history] = math.exp(log_weights[history] - best)
        total += filtered[history]
    for history in range(HISTORIES):
        filtered[history] /= total


@allocating_kernel
def run_filter(
    values: Floats,
    depths: Ints,
    layout: StackedLayout,
    systems: StackedSystem,
    first: int,
    stop: int,
    moments: Floats,
    log_weights: Floats,
    filtered: Floats,
    shares: Floats,
    residuals: Floats,
) -> None:
    """Kim's filter from month `first` to `stop`, for each of the draws in `systems`.

    Advances `moments` (draws, histories, size + 1, size) and `log_weights` (draws, histories), whose exponentials add
    up to the likelihood. Overwrites those months of `filtered` and `shares` (draws, months, histories): a history's
    probability, and the chance that a recession month came before it. Unless `residuals` (months, n) is empty, each
    draw adds its standardised forecast errors to it.
    """
    count, size = values.shape[1], moments.shape[-1]
    logs, errors = np.zeros((HISTORIES, 2)), np.zeros((HISTORIES, 2, count))
    work = _Work(np.zeros((HISTORIES, size + 2, size)), logs, errors, np.zeros(size + 2))
    for draw in range(len(moments)):
        system = system_of(systems, draw)
        for t in range(first, stop):
            for history in range(HISTORIES):
                logs[history, 0] = logs[history, 1] = log_weights[draw, history]
            _predict_and_update(values, depths, t, layout, system, moments[draw], work)
            _collapse_histories(work, moments[draw], log_weights[draw], filtered[draw, t], shares[draw, t])
            for i in range(count if len(residuals) else 0):
                for history in range(HISTORIES):
                    low, high = errors[history >> 1, history & 1, i], errors[history >> 1 | _OLDEST, history & 1, i]
                    residuals[t, i] += filtered[draw, t, history] * (low + shares[draw, t, history] * (high - low))


@kernel
def smooth_regimes(transitions: Floats, known: int, filtered: Floats, shares: Floats, smoothed: Floats) -> None:
    """Kim's smoother over the first `known` months, and forecasts by `transitions` (draws, 2, 2) for the rest.

    The other arrays are (draws, months, histories). Overwrites `smoothed`, and the later months of `filtered` and
    `shares`.
    """
    for draw in range(len(filtered)):
        now, share, whole, transition = filtered[draw], shares[draw], smoothed[draw], transitions[draw]
        for t in range(known, len(now)):
            for history in range(HISTORIES):
                low, high = history >> 1, history >> 1 | _OLDEST
                total = now[t - 1, low] + now[t - 1, high]
                share[t, history] = now[t - 1, high] / total if total > 0 else 0.0
                whole[t, history] = now[t, history] = total * transition[low & 1, history & 1]
        for history in range(HISTORIES):
            whole[known - 1, history] = now[known - 1, history]
        # P(S(t-1), S(t-2) | all) = Σ over S(t) of P(S(t), S(t-1) | all) P(S(t-2) | S(t), S(t-1), data up to t)
        for t in range(known - 1, 0, -1):
            for low in range(_OLDEST):
                expansion, recession = whole[t, 2 * low], whole[t, 2 * low + 1]
                whole[t - 1, low | _OLDEST] = expansion * share[t, 2 * low] + recession * share[t, 2 * low + 1]
                whole[t - 1, low] = expansion * (1 - share[t, 2 * low]) + recession * (1 - share[t, 2 * low + 1])
