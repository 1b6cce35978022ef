"""A draw's continuous parameters as one flat point, and the prior density there.

A point holds each series' row, each block's row, and the degrees of freedom.
Variances and degrees of freedom are in logs, and chances of staying in log odds.
"""

import math

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.compiling import allocating_kernel, kernel

from .arrays import (
    BREAK,
    FREEDOM,
    INTERCEPT,
    LEAD,
    LEAST_FREEDOM,
    LOADING,
    LONGEST_LEAD,
    MOST_FREEDOM,
    NOISE_AR,
    PERSISTENCE,
    STAY,
    VARIANCE,
    WIDEST_GAP,
    Layout,
    Parameters,
    Prior,
)
from .series_draws import is_stationary


@allocating_kernel
def flatten(draw: Parameters) -> Floats:
    point, columns = np.zeros(draw.series.size + draw.cycles.size + 1), draw.series.shape[1]
    for k in range(draw.series.size):
        value = draw.series[k // columns, k % columns]
        point[k] = math.log(value) if VARIANCE <= k % columns < NOISE_AR else value
    columns = draw.cycles.shape[1]
    for k in range(draw.cycles.size):
        value = draw.cycles[k // columns, k % columns]
        point[draw.series.size + k] = math.log(value / (1 - value)) if k % columns >= STAY else value
    point[-1] = math.log(draw.shared[FREEDOM])
    return point


@kernel
def unflatten(point: Floats, draw: Parameters) -> None:
    columns = draw.series.shape[1]
    for k in range(draw.series.size):
        draw.series[k // columns, k % columns] = math.exp(point[k]) if VARIANCE <= k % columns < NOISE_AR else point[k]
    columns = draw.cycles.shape[1]
    for k in range(draw.cycles.size):
        value = point[draw.series.size + k]
        draw.cycles[k // columns, k % columns] = 1 / (1 + math.exp(-value)) if k % columns >= STAY else value
    draw.shared[FREEDOM] = math.exp(point[-1])


@allocating_kernel
def log_prior(layout: Layout, prior: Prior, draw: Parameters) -> float:
    """Of a draw's flat point, leads and break, up to a constant."""
    series, cycles, shared = draw
    allowed = (
        max(abs(shared[LEAD]), abs(shared[LEAD + 1])) <= LONGEST_LEAD
        and abs(shared[LEAD] - shared[LEAD + 1]) <= WIDEST_GAP
        and prior.breaks[0] <= shared[BREAK] <= prior.breaks[1]
        and LEAST_FREEDOM < shared[FREEDOM] < MOST_FREEDOM
    )
    total = 0.0
    for block in range(2):
        cycle, facing = cycles[block], 0.0
        for i in range(len(series)):
            facing += prior.directions[block, i] * series[i, LOADING]
        allowed &= facing >= 0 and cycle[INTERCEPT] > cycle[INTERCEPT + 1] and abs(cycle[PERSISTENCE]) < 1
        for k in range(STAY):
            total -= (cycle[k] - prior.cycles[block, k, 0]) ** 2 * prior.cycles[block, k, 1] / 2
        for k in range(STAY, len(cycle)):
            total += prior.cycles[block, k, 0] * math.log(cycle[k]) + prior.cycles[block, k, 1] * math.log1p(-cycle[k])
    for i, order in enumerate(layout.orders):
        allowed &= is_stationary(series[i, NOISE_AR : NOISE_AR + order])
        total -= prior.loading_precision * series[i, LOADING] ** 2 / 2
        for lag in range(order):
            total -= (series[i, NOISE_AR + lag] - prior.noise_ar[i, lag, 0]) ** 2 * prior.noise_ar[i, lag, 1] / 2
        for k in range(VARIANCE, NOISE_AR):
            total -= prior.variances[i, 0] * math.log(series[i, k]) + prior.variances[i, 1] / series[i, k]
    return total if allowed else -np.inf
