"""Regime probabilities at stored draws, without sampling.

Each block has a Kalman filter on its factor and the factor's lags. A month's move, f(t) - φ f(t-1), enters as one
normal, matched in mean and variance to the two-regime mixture once that month's figures are in. Dividing the move's
later marginal by that normal leaves what the data say of it, which is the evidence that the linked chain reads
(assumed-density filtering, with one step of expectation propagation).

That normal is the month's *site*, kept as a precision and a precision times mean. A block's `moments` have the
covariance P of its last `width` months, latest first, and then four rows: their mean a, the two numbers of their sites,
and the probability of recession.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.compiling import allocating_kernel, kernel, step

from .arrays import (
    BREAK,
    FREEDOM,
    INTERCEPT,
    LEAD,
    MARGIN,
    PERSISTENCE,
    REVISED_MONTHS,
    STAY,
    VARIANCE,
    TwoCycleLayout,
    TwoCycleParameters,
)
from .banded import whiten
from .regimes import FIRST, STATES, backward, extent, forward, link_for

# Rows of a block's moments that follow the covariance, counted from the end
MEAN, SITE_PRECISION, SITE_SUM, CHANCE = -4, -3, -2, -1

_ROUNDS = 3  # updates per month: with Gaussian noise, then twice with re-estimated Student-t weights
_LEAST_SITE_PRECISION = 0.05
_LARGEST_LOG_RATIO = 40.0


class FilterOutput(NamedTuple):
    """The filter's state after its last month, from which it can resume, and its results up to then."""

    moments: Floats  # (draws, 2, width + 4, width)
    evidence: Floats  # (draws, 2, months + 2 MARGIN)
    weights: NDArray[np.float32]  # (draws, n, months) ξ of equation 5
    errors: Floats  # (n, months) standardised one-step errors, summed over draws
    recessions: Floats  # (months,) the economy's filtered probability, summed over draws


@step
def _project(moments: Floats, width: int, row: Floats, length: int, gain: Floats) -> tuple[float, float]:
    """The mean h'a and variance h'P h, for h the first `length` of `row`. Overwrites `gain` (width,) with P h."""
    mean, variance = 0.0, 0.0
    for m in range(width):
        gain[m] = 0.0
    for j in range(length):
        mean += row[j] * moments[MEAN, j]
        for m in range(width):
            gain[m] += row[j] * moments[j, m]
    for j in range(length):
        variance += row[j] * gain[j]
    return mean, variance


@step
def _rank_one_update(moments: Floats, width: int, gain: Floats, of_mean: float, of_covariance: float) -> None:
    """a += `of_mean` g and P += `of_covariance` g g', in `moments`, for g = `gain` (width,)."""
    for j in range(width):
        moments[MEAN, j] += gain[j] * of_mean
        for m in range(width):
            moments[j, m] += gain[j] * gain[m] * of_covariance


@step
def _copy(source: Floats, target: Floats, rows: int, width: int) -> None:
    """Overwrite the top left (rows, width) corner of `target` with that of `source`."""
    for j in range(rows):
        for m in range(width):
            target[j, m] = source[j, m]


@kernel
def _predict(moments: Floats, width: int, cycle: Floats) -> None:
    """Advance `moments` a month, in place, by equations 6 and 7. The new site has the move's mean and variance."""
    chance = moments[CHANCE, 0] * cycle[STAY + 1] + (1 - moments[CHANCE, 0]) * (1 - cycle[STAY])
    gap, persistence = cycle[INTERCEPT + 1] - cycle[INTERCEPT], cycle[PERSISTENCE]
    # The move is intercept[S] + N(0, 1), where S = 1 with probability `chance`.
    mean, variance = cycle[INTERCEPT] + chance * gap, 1 + chance * (1 - chance) * gap**2
    for j in range(width - 1, 0, -1):
        for part in range(MEAN, CHANCE):
            moments[part, j] = moments[part, j - 1]
        for m in range(width - 1, 0, -1):
            moments[j, m] = moments[j - 1, m - 1]
    for j in range(1, width):
        moments[0, j] = moments[j, 0] = persistence * moments[1, j]
    # Var f(t) = φ² Var f(t-1) + Var move
    moments[0, 0] = persistence * moments[0, 1] + variance
    moments[MEAN, 0] = persistence * moments[MEAN, 1] + mean
    moments[SITE_PRECISION, 0], moments[SITE_SUM, 0], moments[CHANCE, 0] = 1 / variance, mean / variance, chance


@kernel
def _update(
    data: Floats,
    layout: TwoCycleLayout,
    draws: TwoCycleParameters,
    output: FilterOutput,
    draw: int,
    block: int,
    t: int,
    width: int,
    scratch: Floats,
) -> None:
    """The Kalman update of one draw and block on month t's figures, repeated as their Student-t weights are revised.

    Overwrites `output.moments[draw, block]`, and month t of `output.weights` for the block's series, which comes in as
    1. Adds their standardised one-step errors to `output.errors`. `scratch` is (len(moments) + 2, width or more): the
    predicted moments, from which every round starts again, then P h and h.
    """
    moments, series, freedom = output.moments[draw, block], draws.series[draw], draws.shared[draw, FREEDOM]
    era = VARIANCE + (1 if t > draws.shared[draw, BREAK] else 0)
    row, gain = scratch[-1], scratch[-2]
    _copy(moments, scratch, len(moments), width)
    for attempt in range(_ROUNDS):
        for updating in range(2):
            for i in range(len(data)):
                if layout.blocks[i] != block or math.isnan(data[i, t]):
                    continue
                value, length = whiten(data, layout, series, i, t, row)
                mean, variance = _project(moments, width, row, length, gain)
                error, noise = value - mean, series[i, era]
                if updating:
                    variance += noise / output.weights[draw, i, t]
                    # a += P h error / F and P -= P h h'P / F, with F = h'P h + σ² / ξ
                    _rank_one_update(moments, width, gain, error / variance, -1 / variance)
                elif attempt:
                    # E ξ = (freedom + 1) / (freedom + E ε² / σ²), under the last round's update
                    output.weights[draw, i, t] = (freedom + 1) / (freedom + (error**2 + variance) / noise)
                else:
                    output.errors[i, t] += error / math.sqrt(variance + noise * freedom / (freedom - 2))
            if not updating:
                _copy(scratch, moments, len(moments), width)


@allocating_kernel
def _collapse(moments: Floats, width: int, cycle: Floats, evidence: Floats, t: int) -> None:
    """Revise the evidence on recent months, then collapse this month's two regimes into one normal.

    Overwrites the REVISED_MONTHS months up to t of `evidence` (rows,), and updates `moments` in place.
    """
    persistence, up, down = cycle[PERSISTENCE], cycle[INTERCEPT], cycle[INTERCEPT + 1]
    mean = variance = precision = total = 0.0
    for j in range(min(REVISED_MONTHS - 1, t), -1, -1):
        mean = moments[MEAN, j] - persistence * moments[MEAN, j + 1]
        variance = moments[j, j] - 2 * persistence * moments[j, j + 1] + persistence**2 * moments[j + 1, j + 1]
        # The marginal of move t - j over its site: the data's likelihood of it, exp(total x - precision x² / 2)
        precision = max(1 / variance - moments[SITE_PRECISION, j], 0.0)
        total = mean / variance - moments[SITE_SUM, j]
        # That likelihood integrated against N(down, 1), over the same against N(up, 1)
        log_ratio = (down - up) * (total - precision * (up + down) / 2) / (1 + precision)
        evidence[MARGIN + t - j] = math.exp(min(max(log_ratio, -_LARGEST_LOG_RATIO), _LARGEST_LOG_RATIO))
    odds = moments[CHANCE, 0] * evidence[MARGIN + t]
    chance, within = odds / (odds + 1 - moments[CHANCE, 0]), 1 / (1 + precision)
    # Given regime s, the move is N(within (intercept[s] + total), within). These are the mixture's moments.
    new_mean = within * (up + chance * (down - up) + total)
    new_variance = min(
        within + chance * (1 - chance) * (within * (down - up)) ** 2, 1 / (precision + _LEAST_SITE_PRECISION)
    )
    # The state follows the move by regression: gain = Cov(state, move) / Var move
    gain = np.zeros(width)
    for j in range(width):
        gain[j] = (moments[0, j] - persistence * moments[1, j]) / variance
    _rank_one_update(moments, width, gain, new_mean - mean, new_variance - variance)
    moments[SITE_PRECISION, 0], moments[SITE_SUM, 0] = 1 / new_variance - precision, new_mean / new_variance - total
    moments[CHANCE, 0] = chance


@allocating_kernel
def run_filter(
    data: Floats, layout: TwoCycleLayout, draws: TwoCycleParameters, linked: bool, output: FilterOutput, first: int
) -> None:
    """Continue `output`, in place, from month `first` to the end of `data` (n, months), at each of the `draws`.

    Its arrays must already be that long: 1 in the new months of the evidence and weights, 0 in the sums. Unless
    `linked`, finance's evidence says nothing of the economy.
    """
    rows = output.evidence.shape[2]
    states, out, no_evidence = np.zeros((rows, STATES)), np.zeros((2, rows)), np.ones(rows)
    scratch = np.zeros((output.moments.shape[2] + 2, output.moments.shape[3]))
    for draw in range(len(draws.shared)):
        link = link_for(draws.cycles[draw, 0], draws.shared[draw, LEAD], draws.shared[draw, LEAD + 1])
        economy, finance = output.evidence[draw, 0], output.evidence[draw, 1] if linked else no_evidence
        for t in range(first, data.shape[1]):
            for block in range(2):
                width, cycle = max(layout.widths[block], REVISED_MONTHS + 1), draws.cycles[draw, block]
                _predict(output.moments[draw, block], width, cycle)
                _update(data, layout, draws, output, draw, block, t, width, scratch)
                _collapse(output.moments[draw, block], width, cycle, output.evidence[draw, block], t)
            # The joint chain is filtered again only from the oldest row whose evidence was revised.
            changed = FIRST if t == first else max(FIRST, MARGIN + t + 1 - REVISED_MONTHS + min(link.longer, 0))
            stop = MARGIN + t + 1 + max(link.longer, 0)
            forward(link, economy, finance, states, changed, stop)
            backward(link, economy, finance, states, MARGIN + t, stop, out)
            output.recessions[t] += out[0, MARGIN + t]


@allocating_kernel
def smooth_regimes(draws: TwoCycleParameters, linked: bool, evidence: Floats, months: int, out: Floats) -> None:
    """Overwrite `out` (draws, 2, rows) with each cycle's smoothed, then forecast, probability of recession.

    `evidence` has the same shape, and is 1 after the first `months` months.
    """
    rows = evidence.shape[2]
    states, no_evidence, alone = np.zeros((rows, STATES)), np.ones(rows), np.zeros((2, rows))
    first, stop = extent(no_evidence)
    informed = MARGIN + months + FIRST
    for draw in range(len(evidence)):
        for block in range(1 if linked else 2):
            link = link_for(draws.cycles[draw, block], draws.shared[draw, LEAD], draws.shared[draw, LEAD + 1])
            own, other = evidence[draw, block], evidence[draw, 1] if linked else no_evidence
            target = out[draw] if linked else alone
            forward(link, own, other, states, first, stop)
            backward(link, own, other, states, first, informed, target)
            for t in range(informed, stop):  # one at a time, so that no digit depends on the horizon
                backward(link, own, other, states, t, t + 1, target)
            for t in range(0 if linked else rows):
                out[draw, block, t] = alone[0, t]
