"""The smoothed distribution of a weighted sum of months, of the factor or of a series, for each stored draw.

Given the regimes such a sum is normal, with a mean that is linear in them. The smoother's output is a Markov chain of
regimes, which gives that mean's first two moments in either regime of the sum's last month.
"""

import math

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.cholesky import solve_lower, solve_upper
from greenshoots.model.numerics.compiling import allocating_kernel, step

from .arrays import HISTORIES, StackedLayout, StackedSystem
from .banded import condition_factor
from .system import row_length, system_of

FACTOR = -1  # in place of a series' column
_REACH = 30  # months around a sum that count towards its spread; its mean uses them all


@step
def _in_factor_terms(
    series: Floats,
    depths: Ints,
    i: int,
    layout: StackedLayout,
    system: StackedSystem,
    month: int,
    over_time: Floats,
    on_factor: Floats,
    on_noise: Floats,
) -> tuple[int, float, float]:
    """Write Σ_j over_time[j] y(month - j), for series `i`, as on_factor'f + a known part + unseen shocks.

    `series` and `depths` are (months,). So are `on_factor`, which is added to, and `on_noise`, scratch that is zero
    before and after. Returns the first month of `on_factor`, the known part, and the variance of the unseen shocks.
    """
    known, variance, t, lowest = 0.0, 0.0, month, max(month + 1 - len(over_time), 0)
    length = row_length(layout, i, 0)
    while t >= lowest:
        direct = over_time[month - t] if month - t < len(over_time) else 0.0
        inherited, on_noise[t] = on_noise[t], 0.0
        if math.isnan(series[t]):
            # u(t) = predictors'(earlier u) + shock, so its weight moves on to the earlier months.
            depth, on_signal = depths[t], direct
            variance += (direct + inherited) * (direct + inherited) * system.noise[i, depth]
            for j in range(depth if direct + inherited else 0):
                before = t - (j + 1) * layout.steps[i]
                on_noise[before] += (direct + inherited) * system.predictors[i, depth, j]
                lowest = min(lowest, before)
        else:  # its noise is the figure less the factor's part
            known, on_signal = known + (direct + inherited) * series[t], -inherited
        for j in range(min(length, t + 1)):
            on_factor[t - j] += on_signal * system.design[i, j]
        t -= 1
    return max(lowest + 1 - length, 0), known, variance


@step
def _regime_moments(effects: Floats, shares: Floats, month: int, first: int, stop: int, sums: Floats) -> None:
    """Moments of X = Σ effects[t] S(t) over the months `first` to `stop`, by a forward recursion.

    `effects` is (months,) and `shares` (months, histories). Overwrites `sums` (2, regimes, 3, histories), whose halves
    take turns: `sums[stop & 1, s, k, h]` ends as E[X^k 1(S(month) = s) | the last history is h].
    """
    for s in range(2):
        for history in range(HISTORIES):
            sums[first & 1, s, 0, history], sums[first & 1, s, 1, history], sums[first & 1, s, 2, history] = 1, 0, 0
    for t in range(first, stop):
        old, new = sums[t & 1], sums[1 - (t & 1)]
        for history in range(HISTORIES):
            low, high = history >> 1, history >> 1 | HISTORIES // 2
            effect = effects[t] * (history & 1)
            for s in range(2):
                possible = 1.0 if t != month or history & 1 == s else 0.0
                on_low, on_high = possible * (1 - shares[t, history]), possible * shares[t, history]
                mass = on_low * old[s, 0, low] + on_high * old[s, 0, high]
                mean = on_low * old[s, 1, low] + on_high * old[s, 1, high]
                square = on_low * old[s, 2, low] + on_high * old[s, 2, high]
                new[s, 0, history], new[s, 1, history] = mass, mean + effect * mass
                new[s, 2, history] = square + effect * (2 * mean + effect * mass)


@step
def _expectation(by_history: Floats, probabilities: Floats) -> float:
    """The mean of `by_history` under `probabilities`, both (histories,)."""
    total = 0.0
    for history in range(HISTORIES):
        total += by_history[history] * probabilities[history]
    return total


@step
def _lagged_sum(vector: Floats, polynomial: Floats, order: int, t: int, direction: int, first: int, stop: int) -> float:
    """Σ_k polynomial[k] vector[t + direction k], for k up to `order` and months from `first` to `stop`.

    Direction -1 applies the lag polynomial to `vector` (months,), and +1 its transpose.
    """
    total = 0.0
    for k in range(min(order, stop - 1 - t if direction > 0 else t - first) + 1):
        total += polynomial[k] * vector[t + direction * k]
    return total


@allocating_kernel
def smooth_sums(
    values: Floats,
    depths: Ints,
    layout: StackedLayout,
    systems: StackedSystem,
    smoothed: Floats,
    shares: Floats,
    column: int,
    months: Ints,
    over_time: Floats,
    mixture: Floats,
) -> None:
    """The distribution of Σ_j over_time[j] x(t - j) for each t in `months` (sums,); x is a series' `column`, or FACTOR.

    `smoothed` and `shares` are (draws, len(values), histories). Overwrites `mixture` (3, sums, draws, regimes) with the
    probability of each regime in month t, and the sum's mean and variance in it.
    """
    length, order = len(values), layout.orders[-1]
    band, sums = np.zeros((length, layout.weights.shape[1])), np.zeros((2, 2, 3, HISTORIES))
    work = np.zeros((6, length))
    factor, recession, vector, on_noise, shocks, effects = work[0], work[1], work[2], work[3], work[4], work[5]
    for draw in range(len(smoothed)):
        system = system_of(systems, draw)
        for t in range(length):
            recession[t] = smoothed[draw, t, 1] + smoothed[draw, t, 3]
        condition_factor(values, depths, layout, system, recession, band, factor)
        solve_upper(band, factor[:length])
        for k in range(len(months)):
            month = months[k]
            if column == FACTOR:
                lowest, mean, variance = max(month + 1 - len(over_time), 0), 0.0, 0.0
                for t in range(lowest, month + 1):
                    vector[t] = over_time[month - t]
            else:
                lowest, mean, variance = _in_factor_terms(
                    values[:, column], depths[:, column], column, layout, system, month, over_time, vector, on_noise
                )
            first, stop = max(lowest - _REACH, 0), min(month + _REACH, length)
            for t in range(lowest, month + 1):
                mean += vector[t] * factor[t]
            # With c = `vector`, the variance given the regimes is c'Q⁻¹c = |L⁻¹c|².
            solve_lower(band[lowest:stop], vector[lowest:stop])
            for t in range(lowest, stop):
                variance += vector[t] * vector[t]
            # The mean's slope in each month's regime: effects = gap M'D Q⁻¹c, for D and M the two rows of `dynamics`.
            solve_upper(band[first:stop], vector[first:stop])
            for t in range(first, stop):
                shocks[t] = _lagged_sum(vector, system.dynamics[0], order, t, -1, first, stop)
            gap = system.means[1] - system.means[0]
            for t in range(first, stop):
                effects[t], vector[t] = gap * _lagged_sum(shocks, system.dynamics[1], order, t, 1, first, stop), 0.0
                mean -= effects[t] * recession[t]
            _regime_moments(effects, shares[draw], month, first, stop, sums)
            moments = sums[stop & 1]
            for s in range(2):
                mass = _expectation(moments[s, 0], smoothed[draw, stop - 1])
                effect = _expectation(moments[s, 1], smoothed[draw, stop - 1]) / max(mass, 1e-100)
                square = _expectation(moments[s, 2], smoothed[draw, stop - 1]) / max(mass, 1e-100)
                mixture[0, k, draw, s], mixture[1, k, draw, s] = mass, mean + effect
                mixture[2, k, draw, s] = variance + max(square - effect * effect, 0.0)
