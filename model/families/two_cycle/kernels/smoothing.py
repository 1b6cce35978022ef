"""Smoothed weighted sums of a factor, at stored draws.

Given the Student-t weights a factor's mean is linear in its intercepts, so it needs only the regimes' probabilities.
For its variance, regimes k months apart are taken to be correlated as in the Markov chain itself.
"""

import math

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.cholesky import solve_lower, solve_upper
from greenshoots.model.numerics.compiling import allocating_kernel

from .arrays import BREAK, INTERCEPT, PERSISTENCE, STAY, VARIANCE, TwoCycleLayout, TwoCycleParameters
from .banded import condition_factor, intercept_term

_REACH = 24  # months on either side of a sum that count towards its variance


@allocating_kernel
def _sum_variance(band: Floats, cycle: Floats, chances: Floats, on_factor: Floats, end: int) -> tuple[float, float]:
    """The variance of Σ_j on_factor[j] f(end - j) given the regime of month `end`, and its mean's rise in recession.

    `band` (months, width) holds L, and `chances` (months,) the smoothed probabilities of recession.
    """
    first, stop = max(end + 1 - len(on_factor) - _REACH, 0), min(end + 1 + _REACH, len(band))
    response, variance = np.zeros(stop - first), 0.0
    for j in range(min(len(on_factor), end + 1)):
        response[end - j - first] = on_factor[j]
    # With c the sum's weights, its variance given every regime is c'Q⁻¹c = |L⁻¹c|².
    solve_lower(band[first:stop], response)
    for k in range(len(response)):
        variance += response[k] ** 2
    solve_upper(band[first:stop], response)
    gap, memory = cycle[INTERCEPT + 1] - cycle[INTERCEPT], cycle[STAY] + cycle[STAY + 1] - 1
    earlier, of_regimes, with_end = 0.0, 0.0, 0.0
    for t in range(first, stop):
        # The mean's slope in the intercepts is D Q⁻¹c. Regimes k months apart have correlation memory^k.
        slope = response[t - first] - (cycle[PERSISTENCE] * response[t + 1 - first] if t + 1 < stop else 0.0)
        effect = gap * slope * math.sqrt(max(chances[t] * (1 - chances[t]), 0.0))
        of_regimes += effect * (effect + 2 * earlier)
        earlier = memory * (earlier + effect)
        with_end += effect * memory ** abs(t - end)
    regime_deviation = math.sqrt(max(chances[end] * (1 - chances[end]), 0.0))
    # Where the regime is all but certain, the rare one would get an absurd mean: it stays in the variance instead.
    rise = with_end / max(regime_deviation, 0.1)
    return variance + max(of_regimes - (rise * regime_deviation) ** 2, 0.0), rise


@allocating_kernel
def smooth_sums(
    data: Floats,
    layout: TwoCycleLayout,
    draws: TwoCycleParameters,
    weights: NDArray[np.float32],
    block: int,
    chances: Floats,
    sum_weights: Floats,
    ends: Ints,
) -> Floats:
    """Mean, variance and rise (3, draws, sums) of each Σ_j sum_weights[draw, k, j] f(ends[k] - j), in a new array.

    The last two are as in `_sum_variance`. `weights` (draws, n, months of data) are the filter's Student-t weights.
    `chances` (draws, months) are the block's smoothed probabilities of recession, and run at least as far as the data.
    """
    out, months = np.zeros((3, len(chances), len(ends))), chances.shape[1]
    precisions, intercepts = np.zeros(data.shape), np.zeros(months)
    for draw in range(len(chances)):
        cycle, series = draws.cycles[draw, block], draws.series[draw]
        for i in range(len(data)):
            for t in range(data.shape[1]):
                era = VARIANCE + (1 if t > draws.shared[draw, BREAK] else 0)
                precisions[i, t] = weights[draw, i, t] / series[i, era]
        for t in range(months):
            intercepts[t] = cycle[INTERCEPT] + chances[draw, t] * (cycle[INTERCEPT + 1] - cycle[INTERCEPT])
        band, path = condition_factor(data, layout, series, precisions, block, cycle[PERSISTENCE], months)
        scaled_mean = intercept_term(band, cycle[PERSISTENCE], intercepts)
        for t in range(months):
            path[t] += scaled_mean[t]
        solve_upper(band, path)
        for k in range(len(ends)):
            for j in range(min(sum_weights.shape[2], ends[k] + 1)):
                out[0, draw, k] += sum_weights[draw, k, j] * path[ends[k] - j]
            out[1, draw, k], out[2, draw, k] = _sum_variance(band, cycle, chances[draw], sum_weights[draw, k], ends[k])
    return out
