"""Gibbs steps for the measurement equation: steps 7 to 10 of the paper's section 3.3, and the Student-t weights."""

import math

import numpy as np

from greenshoots.data.support.arrays import Floats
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
    TwoCycleLayout,
    TwoCycleParameters,
    TwoCyclePriors,
)
from .banded import draw_normal


@allocating_kernel
def is_stationary(coefficients: Floats) -> bool:
    """Whether an autoregression's `coefficients` (order,) have every partial autocorrelation inside ±1.

    They come from the Durbin-Levinson recursion, run downwards on a copy.
    """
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
    layout: TwoCycleLayout,
    prior: TwoCyclePriors,
    current: TwoCycleParameters,
    latent: Latent,
    i: int,
    shocks: Floats,
) -> None:
    """Draw the loading and the noise autoregression of series `i` (steps 7 and 9), each by weighted regression.

    Overwrites them in `current`, unless the draw breaks the sign rule or stationarity. Overwrites row `i` of `shocks`
    (n, months) with ε of equation 2, NaN where missing.
    """
    months, order, stride = data.shape[1], layout.orders[i], layout.steps[i]
    own, factor, precisions, lead_in = (
        current.series[i],
        latent.factors[layout.blocks[i]],
        latent.precisions[i],
        order * stride,
    )
    noise, signal = np.zeros(lead_in + months), np.zeros(lead_in + months)  # zero where there is no figure
    # ψ(L) y(t) = λ ψ(L) signal(t) + ε(t), where the signal is the factor's weighted sum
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
    orientation = 0.0
    for other in range(len(data)):
        orientation += prior.directions[layout.blocks[i], other] * (
            loading if other == i else current.series[other, LOADING]
        )
    if orientation >= 0:
        own[LOADING] = loading
    for at in range(len(noise)):
        noise[at] -= own[LOADING] * signal[at]

    # u(t) = Σ_k ψ_k u(t - k stride) + ε(t)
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
    """The log Student-t density of `shocks` (n, months), whose variances in `series` change after month `last`.

    Each adds constant - log(σ²) / 2 - (freedom + 1) / 2 × log(1 + ε² / (freedom σ²)).
    """
    constant = math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2) - math.log(freedom * math.pi) / 2
    total, logs, product = 0.0, 0.0, 1.0
    for i in range(len(shocks)):
        for era in range(2):
            inverse, count = 1 / (freedom * series[i, VARIANCE + era]), 0
            for t in range(last + 1 if era else 0, shocks.shape[1] if era else last + 1):
                if not math.isnan(shocks[i, t]):
                    # A running product spares a logarithm for every figure.
                    product, count = product * (1 + shocks[i, t] ** 2 * inverse), count + 1
                    if product > 1e150:
                        logs, product = logs + math.log(product), 1.0
            total += count * (constant - math.log(series[i, VARIANCE + era]) / 2)
    return total - (freedom + 1) / 2 * (logs + math.log(product))


@allocating_kernel
def _draw_break(rng: np.random.Generator, prior: TwoCyclePriors, current: TwoCycleParameters, shocks: Floats) -> None:
    """Overwrite the break in `current` with a draw given the variances and `shocks` (n, months): step 10.

    The Student-t weights are integrated out.
    """
    first, freedom = prior.breaks[0], current.shared[FREEDOM]
    count = prior.breaks[1] - first + 1
    tails, logs = np.ones(count), np.zeros(count)
    for i in range(len(shocks)):
        before, after = freedom * current.series[i, VARIANCE], freedom * current.series[i, VARIANCE + 1]
        for k in range(1, count):
            if not math.isnan(shocks[i, first + k]):
                tails[k] *= (1 + shocks[i, first + k] ** 2 / after) / (1 + shocks[i, first + k] ** 2 / before)
        widening = math.log(after / before) / 2
        for k in range(1, count):
            logs[k] += 0.0 if math.isnan(shocks[i, first + k]) else widening
    highest = 0.0
    for k in range(1, count):
        # The log likelihood of a break at first + k, less that at `first`: month first + k changes variance.
        logs[k] += logs[k - 1] + (freedom + 1) / 2 * math.log(tails[k])
        highest = max(highest, logs[k])
    total = 0.0
    for k in range(count):
        total += math.exp(max(logs[k] - highest, -700.0))
        tails[k] = total
    threshold, k = rng.random() * total, 0
    while k < count - 1 and tails[k] <= threshold:
        k += 1
    current.shared[BREAK] = first + k


@allocating_kernel
def draw_noise(
    rng: np.random.Generator, prior: TwoCyclePriors, current: TwoCycleParameters, precisions: Floats, shocks: Floats
) -> float:
    """Draw the break, degrees of freedom, Student-t weights and variances (step 8), given `shocks` (n, months).

    Overwrites them in `current`, and `precisions` (n, months) with ξ / σ², or 0 where missing. Returns the log density
    of the data given the factors, at the variances it started with.
    """
    _draw_break(rng, prior, current, shocks)
    last, freedom = int(current.shared[BREAK]), current.shared[FREEDOM] * math.exp(0.25 * rng.standard_normal())
    present = noise_density(shocks, current.series, last, current.shared[FREEDOM])
    if LEAST_FREEDOM < freedom < MOST_FREEDOM:
        proposed = noise_density(shocks, current.series, last, freedom)
        if math.log(rng.random()) < proposed - present:
            current.shared[FREEDOM], present = freedom, proposed
    freedom = current.shared[FREEDOM]
    for i in range(len(shocks)):
        for era in range(2):
            first, stop = (last + 1, shocks.shape[1]) if era else (0, last + 1)
            shape, scale, inverse = prior.variances[i, 0], prior.variances[i, 1], 1 / current.series[i, VARIANCE + era]
            for t in range(first, stop):
                if not math.isnan(shocks[i, t]):
                    square = shocks[i, t] ** 2
                    # ξ ~ gamma((freedom + 1) / 2, rate (freedom + ε² / σ²) / 2)
                    precisions[i, t] = 2 * rng.standard_gamma((freedom + 1) / 2) / (freedom + square * inverse)
                    shape, scale = shape + 0.5, scale + precisions[i, t] * square / 2
            # σ² ~ inverse gamma(shape + count / 2, scale + Σ ξ ε² / 2)
            inverse = rng.standard_gamma(shape) / scale
            current.series[i, VARIANCE + era] = 1 / inverse
            for t in range(first, stop):
                precisions[i, t] = 0.0 if math.isnan(shocks[i, t]) else precisions[i, t] * inverse
    return present
