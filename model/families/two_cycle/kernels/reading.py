"""Smoothed weighted sums of a factor, at stored draws.

Given the Student-t weights a factor's mean is linear in its intercepts, so it needs only the regimes' probabilities.
For its variance, regimes k months apart are taken to be correlated as in the Markov chain itself.
"""

import math

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.arrays import Floats, Ints
from greenshoots.model.numerics.cholesky import solve_lower, solve_upper
from greenshoots.model.numerics.compiling import allocating_kernel

from .arrays import BREAK, INTERCEPT, PERSISTENCE, STAY, VARIANCE, Layout, Parameters
from .band import condition, pull_of

_REACH = 24  # months on either side of a sum that count towards its variance


@allocating_kernel
def _spread(band: Floats, cycle: Floats, chances: Floats, reading: Floats, end: int) -> tuple[float, float]:
    """The variance given the regime of month `end`, and the rise of the mean if that is recession."""
    first, stop = max(end + 1 - len(reading) - _REACH, 0), min(end + 1 + _REACH, len(band))
    response, variance = np.zeros(stop - first), 0.0
    for j in range(min(len(reading), end + 1)):
        response[end - j - first] = reading[j]
    solve_lower(band[first:stop], response)
    for k in range(len(response)):
        variance += response[k] ** 2
    solve_upper(band[first:stop], response)
    gap, memory = cycle[INTERCEPT + 1] - cycle[INTERCEPT], cycle[STAY] + cycle[STAY + 1] - 1
    carried, of_regimes, with_end = 0.0, 0.0, 0.0
    for t in range(first, stop):
        slope = response[t - first] - (cycle[PERSISTENCE] * response[t + 1 - first] if t + 1 < stop else 0.0)
        effect = gap * slope * math.sqrt(max(chances[t] * (1 - chances[t]), 0.0))
        of_regimes += effect * (effect + 2 * carried)
        carried = memory * (carried + effect)
        with_end += effect * memory ** abs(t - end)
    doubt = math.sqrt(max(chances[end] * (1 - chances[end]), 0.0))
    # Where the regime is all but certain, the rare one would get an absurd mean: it stays in the variance instead.
    rise = with_end / max(doubt, 0.1)
    return variance + max(of_regimes - (rise * doubt) ** 2, 0.0), rise


@allocating_kernel
def read_factor(
    data: Floats,
    layout: Layout,
    draws: Parameters,
    weights: NDArray[np.float32],
    block: int,
    chances: Floats,
    readings: Floats,
    ends: Ints,
) -> Floats:
    """Mean, variance and rise (3, draws, sums) of each sum over j of `readings[draw, k, j]` f(`ends[k]` - j).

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
        band, path = condition(data, layout, series, precisions, block, cycle[PERSISTENCE], months)
        pull = pull_of(band, cycle[PERSISTENCE], intercepts)
        for t in range(months):
            path[t] += pull[t]
        solve_upper(band, path)
        for k in range(len(ends)):
            for j in range(min(readings.shape[2], ends[k] + 1)):
                out[0, draw, k] += readings[draw, k, j] * path[ends[k] - j]
            out[1, draw, k], out[2, draw, k] = _spread(band, cycle, chances[draw], readings[draw, k], ends[k])
    return out
