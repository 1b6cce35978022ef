"""Gibbs steps for the measurement equation: steps 7 to 10 of the paper's section 3.3, and the Student-t weights."""

import math

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.cholesky import factorise, solve_lower
from greenshoots.model.numerics.compiling import allocating_kernel, kernel

from .arrays import (
    BREAK,
    FREEDOM,
    LEAST_FREEDOM,
    LOADING,
    MOST_FREEDOM,
    NOISE_AR,
    VARIANCE,
    Latent,
    Layout,
    Parameters,
    Prior,
)
from .band import draw_normal


@allocating_kernel
def is_stationary(coefficients: Floats) -> bool:
    """Whether every partial autocorrelation, found by stepping the order down, is inside ±1."""
    work = coefficients.copy()
    for order in range(len(work), 0, -1):
        partial = work[order - 1]
        if not abs(partial) < 1:
            return False
        for j in range(order // 2):
            near, far = work[j], work[order - 2 - j]
            work[j] = (near + partial * far) / (1 - partial**2)
            work[order - 2 - j] = (far + partial * near) / (1 - partial**2)
    return True


@allocating_kernel
def draw_series(
    rng: np.random.Generator,
    data: Floats,
    layout: Layout,
    prior: Prior,
    now: Parameters,
    latent: Latent,
    i: int,
    shocks: Floats,
) -> None:
    """One series' loading and noise autoregression. `shocks[i]` gets its noise shocks, NaN where missing."""
    months, order, stride = data.shape[1], layout.orders[i], layout.steps[i]
    own, factor, precisions, lead_in = (
        now.series[i],
        latent.factors[layout.blocks[i]],
        latent.precisions[i],
        order * stride,
    )
    noise, signal = np.zeros(lead_in + months), np.zeros(lead_in + months)  # zero where there is no figure
    precision, total, weights, span = prior.loading_precision, 0.0, layout.weights[i], layout.spans[i]
    for t in range(months):
        if not math.isnan(data[i, t]):
            common, value, at = 0.0, data[i, t], lead_in + t
            for j in range(min(span, t + 1)):
                common += weights[j] * factor[t - j]
            signal[at], noise[at] = common, value
            for lag in range(order):
                common -= own[NOISE_AR + lag] * signal[at - (lag + 1) * stride]
                value -= own[NOISE_AR + lag] * noise[at - (lag + 1) * stride]
            precision, total = precision + precisions[t] * common**2, total + precisions[t] * common * value
    loading = total / precision + rng.standard_normal() / math.sqrt(precision)
    facing = 0.0
    for other in range(len(data)):
        facing += prior.directions[layout.blocks[i], other] * (loading if other == i else now.series[other, LOADING])
    if facing >= 0:
        own[LOADING] = loading
    for at in range(len(noise)):
        noise[at] -= own[LOADING] * signal[at]

    band, proposal = np.zeros((order, order)), np.zeros(order)
    for lag in range(order):
        band[lag, 0], proposal[lag] = prior.noise_ar[i, lag, 1], prior.noise_ar[i, lag, 0] * prior.noise_ar[i, lag, 1]
    for t in range(months):
        if not math.isnan(data[i, t]):
            for lag in range(order):
                weighted = precisions[t] * noise[lead_in + t - (lag + 1) * stride]
                proposal[lag] += weighted * noise[lead_in + t]
                for other in range(lag + 1):
                    band[lag, lag - other] += weighted * noise[lead_in + t - (other + 1) * stride]
    factorise(band)
    solve_lower(band, proposal)
    draw_normal(rng, band, proposal)
    for lag in range(order if is_stationary(proposal) else 0):
        own[NOISE_AR + lag] = proposal[lag]
    for t in range(months):
        shock = np.nan if math.isnan(data[i, t]) else noise[lead_in + t]
        for lag in range(order):
            shock -= own[NOISE_AR + lag] * noise[lead_in + t - (lag + 1) * stride]
        shocks[i, t] = shock


@kernel
def noise_density(shocks: Floats, series: Floats, last: int, freedom: float) -> float:
    """Of Student-t shocks whose variances change after month `last`."""
    constant = math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2) - math.log(freedom * math.pi) / 2
    total, logs, product = 0.0, 0.0, 1.0
    for i in range(len(shocks)):
        for era in range(2):
            inverse, count = 1 / (freedom * series[i, VARIANCE + era]), 0
            for t in range(last + 1 if era else 0, shocks.shape[1] if era else last + 1):
                if not math.isnan(shocks[i, t]):
                    product, count = product * (1 + shocks[i, t] ** 2 * inverse), count + 1
                    if product > 1e150:
                        logs, product = logs + math.log(product), 1.0
            total += count * (constant - math.log(series[i, VARIANCE + era]) / 2)
    return total - (freedom + 1) / 2 * (logs + math.log(product))


@allocating_kernel
def _draw_break(rng: np.random.Generator, prior: Prior, now: Parameters, shocks: Floats) -> None:
    """Given the variances, with the Student-t weights integrated out."""
    first, freedom = prior.breaks[0], now.shared[FREEDOM]
    count = prior.breaks[1] - first + 1
    tails, logs = np.ones(count), np.zeros(count)
    for i in range(len(shocks)):
        before, after = freedom * now.series[i, VARIANCE], freedom * now.series[i, VARIANCE + 1]
        for k in range(1, count):
            if not math.isnan(shocks[i, first + k]):
                tails[k] *= (1 + shocks[i, first + k] ** 2 / after) / (1 + shocks[i, first + k] ** 2 / before)
        widening = math.log(after / before) / 2
        for k in range(1, count):
            logs[k] += 0.0 if math.isnan(shocks[i, first + k]) else widening
    highest = 0.0
    for k in range(1, count):
        logs[k] += logs[k - 1] + (freedom + 1) / 2 * math.log(tails[k])
        highest = max(highest, logs[k])
    total = 0.0
    for k in range(count):
        total += math.exp(max(logs[k] - highest, -700.0))
        tails[k] = total
    threshold, k = rng.random() * total, 0
    while k < count - 1 and tails[k] <= threshold:
        k += 1
    now.shared[BREAK] = first + k


@allocating_kernel
def draw_noise(rng: np.random.Generator, prior: Prior, now: Parameters, precisions: Floats, shocks: Floats) -> float:
    """The break, degrees of freedom, weights and variances. Gives the log density of the data given the factors."""
    _draw_break(rng, prior, now, shocks)
    last, freedom = int(now.shared[BREAK]), now.shared[FREEDOM] * math.exp(0.25 * rng.standard_normal())
    present = noise_density(shocks, now.series, last, now.shared[FREEDOM])
    if LEAST_FREEDOM < freedom < MOST_FREEDOM:
        proposed = noise_density(shocks, now.series, last, freedom)
        if math.log(rng.random()) < proposed - present:
            now.shared[FREEDOM], present = freedom, proposed
    freedom = now.shared[FREEDOM]
    for i in range(len(shocks)):
        for era in range(2):
            first, stop = (last + 1, shocks.shape[1]) if era else (0, last + 1)
            shape, scale, inverse = prior.variances[i, 0], prior.variances[i, 1], 1 / now.series[i, VARIANCE + era]
            for t in range(first, stop):
                if not math.isnan(shocks[i, t]):
                    square = shocks[i, t] ** 2
                    precisions[i, t] = 2 * rng.standard_gamma((freedom + 1) / 2) / (freedom + square * inverse)
                    shape, scale = shape + 0.5, scale + precisions[i, t] * square / 2
            inverse = rng.standard_gamma(shape) / scale
            now.series[i, VARIANCE + era] = 1 / inverse
            for t in range(first, stop):
                precisions[i, t] = 0.0 if math.isnan(shocks[i, t]) else precisions[i, t] * inverse
    return present
