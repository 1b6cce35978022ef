"""Kim's filter and smoother over the last two regimes, for each stored draw.

The state is the factor's last `w` months, then the last months of its autoregressive part: the factor less its
regime mean, or the factor itself if the intercept switches. So only this month's regime moves the state's mean.
A history's *moments* are its covariance, then its mean as a last row.
"""

import math
from typing import NamedTuple

import numpy as np

from greenshoots.data.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_kernel, kernel, step

from .arrays import HISTORIES, Layout, System
from .system import quasi_difference, row_length, system_of

_OLDEST = HISTORIES // 2
_LOG_TWO_PI = math.log(2 * math.pi)


class _Work(NamedTuple):
    """By last month's history."""

    branches: Floats  # (histories, size + 2, size) the covariance, then a mean for each new regime
    logs: Floats  # (histories, 2) log weights by new regime
    errors: Floats  # (histories, 2, n) standardised
    spread: Floats  # (size + 2,) scratch


@step
def _predict(moments: Floats, layout: Layout, system: System, branch: Floats, spread: Floats) -> None:
    size, head, order = moments.shape[1], layout.weights.shape[1], layout.orders[-1]
    for i in range(size + 1):
        spread[i] = 0.0
        for k in range(order):
            spread[i] -= system.dynamics[0, k + 1] * moments[i, head + k]
    variance = 1.0
    for k in range(order):
        variance -= system.dynamics[0, k + 1] * spread[head + k]
    for i in range(1, size + 2):
        source, target = moments[i - 1 if i < size else size], branch[i, 1:]
        for j in range(size - 1):
            target[j] = source[j]
    for i in range(1, size):
        branch[0, i] = branch[i, 0] = branch[head, i] = branch[i, head] = spread[i - 1]
    branch[0, 0] = branch[0, head] = branch[head, 0] = branch[head, head] = variance
    for s in range(2):
        branch[size + s, 0] = spread[size] + system.means[s]
        branch[size + s, head] = spread[size] + (0.0 if layout.switching_mean else system.means[s])


@step
def _update(branch: Floats, row: Floats, length: int, value: float, noise: float, spread: Floats) -> float:
    """Returns the forecast variance; `spread` ends in each regime's forecast less the figure."""
    size = branch.shape[1]
    for i in range(size + 2):
        total = 0.0 if i < size else -value
        for j in range(length):
            total += branch[i, j] * row[j]
        spread[i] = total
    variance = noise
    for j in range(length):
        variance += row[j] * spread[j]
    for i in range(size + 2):
        gain = spread[i] / variance
        for j in range(size):
            branch[i, j] -= gain * spread[j]
    return variance


@step
def _collapse(low: Floats, high: Floats, regime: int, share: float, moments: Floats, apart: Floats) -> None:
    size = moments.shape[1]
    for j in range(size):
        apart[j] = high[size + regime, j] - low[size + regime, j]
        moments[size, j] = low[size + regime, j] + share * apart[j]
    for i in range(size):
        between = share * (1 - share) * apart[i]
        for j in range(size):
            moments[i, j] = low[i, j] + share * (high[i, j] - low[i, j]) + between * apart[j]


@step
def _branch_out(
    values: Floats, depths: Ints, t: int, layout: Layout, system: System, moments: Floats, work: _Work
) -> None:
    """Every history through month t in either regime. `work.logs` comes in with the histories' log weights."""
    size = moments.shape[-1]
    for before in range(HISTORIES):
        _predict(moments[before], layout, system, work.branches[before], work.spread)
        for s in range(2):
            work.logs[before, s] += math.log(system.transition[before & 1, s])
        for i in range(values.shape[1]):
            if math.isnan(values[t, i]):
                continue
            depth = depths[t, i]
            value = quasi_difference(values[:, i], t, layout.steps[i], system.predictors[i], depth)
            row, length = system.rows[i, depth], row_length(layout, i, depth)
            variance = _update(work.branches[before], row, length, value, system.noise[i, depth], work.spread)
            for s in range(2):
                error = work.errors[before, s, i] = -work.spread[size + s] / math.sqrt(variance)
                work.logs[before, s] -= (_LOG_TWO_PI + math.log(variance) + error * error) / 2


@step
def _forget_oldest_regime(work: _Work, moments: Floats, log_weights: Floats, filtered: Floats, shares: Floats) -> None:
    logs, best, total = work.logs, -np.inf, 0.0
    for history in range(HISTORIES):
        low, high, s = history >> 1, history >> 1 | _OLDEST, history & 1
        odds = math.exp(-abs(logs[high, s] - logs[low, s]))
        shares[history] = (1.0 if logs[high, s] > logs[low, s] else odds) / (1 + odds)
        log_weights[history] = max(logs[high, s], logs[low, s]) + math.log1p(odds)
        best = max(best, log_weights[history])
        _collapse(work.branches[low], work.branches[high], s, shares[history], moments[history], work.spread)
    for history in range(HISTORIES):
        filtered[history] = math.exp(log_weights[history] - best)
        total += filtered[history]
    for history in range(HISTORIES):
        filtered[history] /= total


@allocating_kernel
def run_filter(
    values: Floats,
    depths: Ints,
    layout: Layout,
    systems: System,
    first: int,
    stop: int,
    moments: Floats,
    log_weights: Floats,
    filtered: Floats,
    shares: Floats,
    residuals: Floats,
) -> None:
    """Advances `moments` and `log_weights` (draws, histories), whose exponentials add up to the likelihood.

    `filtered` and `shares` are (draws, months, histories): a history's probability, and the chance that a recession
    month came before it. Unless `residuals` is empty, each draw adds its standardised forecast errors to it.
    """
    count, size = values.shape[1], moments.shape[-1]
    logs, errors = np.zeros((HISTORIES, 2)), np.zeros((HISTORIES, 2, count))
    work = _Work(np.zeros((HISTORIES, size + 2, size)), logs, errors, np.zeros(size + 2))
    for draw in range(len(moments)):
        system = system_of(systems, draw)
        for t in range(first, stop):
            for history in range(HISTORIES):
                logs[history, 0] = logs[history, 1] = log_weights[draw, history]
            _branch_out(values, depths, t, layout, system, moments[draw], work)
            _forget_oldest_regime(work, moments[draw], log_weights[draw], filtered[draw, t], shares[draw, t])
            for i in range(count if len(residuals) else 0):
                for history in range(HISTORIES):
                    low, high = errors[history >> 1, history & 1, i], errors[history >> 1 | _OLDEST, history & 1, i]
                    residuals[t, i] += filtered[draw, t, history] * (low + shares[draw, t, history] * (high - low))


@kernel
def smooth_regimes(transitions: Floats, known: int, filtered: Floats, shares: Floats, smoothed: Floats) -> None:
    """Smooths the first `known` months, and fills the later ones of all three arrays with forecasts."""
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
        for t in range(known - 1, 0, -1):
            for low in range(_OLDEST):
                expansion, recession = whole[t, 2 * low], whole[t, 2 * low + 1]
                whole[t - 1, low | _OLDEST] = expansion * share[t, 2 * low] + recession * share[t, 2 * low + 1]
                whole[t - 1, low] = expansion * (1 - share[t, 2 * low]) + recession * (1 - share[t, 2 * low + 1])
