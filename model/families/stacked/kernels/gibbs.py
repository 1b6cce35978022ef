"""The Gibbs sampler of section 3.1.

A proposal that breaks a constraint leaves the old value in place, which is a Metropolis step on the truncated prior.
"""

import math

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.cholesky import factorise, solve_lower, solve_upper
from greenshoots.model.numerics.compiling import allocating_kernel, allocating_step, kernel

from .arrays import StackedLayout, StackedParameters, StackedPriors, StackedSystem
from .banded import condition_factor
from .regimes import draw_regimes
from .system import fill_predictors, fill_system, quasi_difference


@allocating_step
def _draw_coefficients(
    rng: np.random.Generator, regression: Floats, rows: int, size: int, centres: Floats, precisions: Floats
) -> Floats:
    """Draw b (size,) from its posterior in y = X b + N(0, I), under independent normal priors.

    The first `size` rows of `regression` are X' and the next is y, each `rows` long. With P the diagonal of the prior's
    `precisions`, b ~ N(Q⁻¹ (X'y + P centres), Q⁻¹), where Q = X'X + P.
    """
    band, draw = np.zeros((size, size)), np.zeros(size)
    for j in range(size):
        for k in range(j, size + 1):
            product = 0.0
            for t in range(rows):
                product += regression[j, t] * regression[k, t]
            if k < size:
                band[k, k - j] = product
            else:
                draw[j] = product + precisions[j] * centres[j]
        band[j, 0] += precisions[j]
    factorise(band)
    solve_lower(band, draw)
    for j in range(size):
        draw[j] += rng.standard_normal()
    solve_upper(band, draw)
    return draw


@kernel
def _innovation_sums(
    errors: Floats, depths: Ints, apart: int, predictors: Floats, noise: Floats, below: int
) -> tuple[int, float, float]:
    """The terms of an autoregression's exact likelihood, over the figures whose depth is less than `below`.

    `errors` and `depths` are (months,), with figures `apart` months apart; `predictors` and `noise` come from
    `fill_predictors`. Returns their number, the sum of innovation² / variance, and the sum of the log variances of
    those short of full depth.
    """
    count, squares, logs = 0, 0.0, 0.0
    for t in range(len(errors)):
        depth = depths[t]
        if depth < below and not math.isnan(errors[t]):
            error = quasi_difference(errors, t, apart, predictors, depth)
            count, squares = count + 1, squares + error * error / noise[depth]
            if depth < len(noise) - 1:
                logs += math.log(noise[depth])
    return count, squares, logs


@allocating_step
def _draw_series(
    rng: np.random.Generator,
    i: int,
    series: Floats,
    depths: Ints,
    factor: Floats,
    layout: StackedLayout,
    priors: StackedPriors,
    state: StackedParameters,
    regression: Floats,
) -> None:
    """Draw the loadings, noise autoregression and noise variance of series `i` (equations 12, 13 and 15).

    `series`, `depths` and `factor` are (months,). Overwrites that series' entries of `state`, and the scratch array
    `regression` (most regressors + 1, months).
    """
    months, apart, order, size = len(series), layout.steps[i], layout.orders[i], layout.loadings[i]
    loadings, coefficients, variance = state.loadings, state.autoregressions[i], state.variances[i]
    predictors, noise = np.zeros((order + 1, order)), np.zeros(order + 1)
    summed, errors, scales = np.zeros(months), np.zeros(months), np.zeros(order + 1)
    fill_predictors(coefficients, order, variance, predictors, noise)
    for depth in range(order + 1):
        scales[depth] = 1 / math.sqrt(noise[depth])
    for j in range(layout.windows[i]):
        weight = layout.weights[i, j]
        for t in range(j, months):
            summed[t] += weight * factor[t - j]

    # Equation 15, y*(t) = β(L) f*(t) + ε(t), divided by the deviation of ε
    rows = 0
    for t in range(months):
        if not math.isnan(series[t]):
            depth = depths[t]
            for lag in range(size):
                regression[lag, rows] = scales[depth] * quasi_difference(summed, t - lag, apart, predictors, depth)
            regression[size, rows] = scales[depth] * quasi_difference(series, t, apart, predictors, depth)
            rows += 1
    proposal = _draw_coefficients(rng, regression, rows, size, np.zeros(size), priors.loading_precisions[i])
    # The factor's sign is identified by Σ_i activity[i] β_i(1) > 0.
    direction = 0.0
    for other in range(len(loadings)):
        for lag in range(layout.loadings[other]):
            direction += priors.activity[other] * (proposal[lag] if other == i else loadings[other, lag])
    for lag in range(size if direction > 0 else 0):
        loadings[i, lag] = proposal[lag]

    rows = 0
    for t in range(months):
        # u(t) = y(t) - β(L) f(t), to be regressed on its own lags (equation 3)
        errors[t] = series[t]
        if not math.isnan(series[t]):
            for lag in range(size):
                errors[t] -= loadings[i, lag] * summed[t - lag]
            if depths[t] == order:
                for j in range(order):
                    regression[j, rows] = scales[order] * errors[t - (j + 1) * apart]
                regression[order, rows] = scales[order] * errors[t]
                rows += 1
    centres, precisions = priors.autoregression_centres[i], priors.autoregression_precisions[i]
    proposal = _draw_coefficients(rng, regression, rows, order, centres, precisions)
    # The proposal ignores the first figures of each run, so their likelihood decides whether it is taken.
    _, squares, logs = _innovation_sums(errors, depths, apart, predictors, noise, order)
    if fill_predictors(proposal, order, variance, predictors, noise):
        _, new_squares, new_logs = _innovation_sums(errors, depths, apart, predictors, noise, order)
        if 2 * math.log(1 - rng.random()) <= squares + logs - new_squares - new_logs:
            for j in range(order):
                coefficients[j] = proposal[j]

    fill_predictors(coefficients, order, 1.0, predictors, noise)
    count, squares, _ = _innovation_sums(errors, depths, apart, predictors, noise, order + 1)
    # variance ~ inverse gamma(shape + count / 2, scale + Σ ε² / 2)
    precision = rng.standard_gamma(priors.variance_shapes[i] + count / 2)
    state.variances[i] = (priors.variance_scales[i] + squares / 2) / precision


@allocating_step
def _draw_cycle(
    rng: np.random.Generator,
    factor: Floats,
    recession: Floats,
    layout: StackedLayout,
    priors: StackedPriors,
    dynamics: Floats,
    state: StackedParameters,
    regression: Floats,
) -> None:
    """Draw the stay probabilities, regime means and the factor's autoregression (equations 2, 4 and 5).

    `factor` and `recession` are (months,), and `dynamics` (2, p + 1) is the system's. Overwrites those parameters in
    `state`, and the scratch array `regression` (most regressors + 1, months).
    """
    months, order, means = len(factor), layout.orders[-1], state.means
    counts, before = np.zeros((2, 2)), 0
    for t in range(months):
        counts[before, int(recession[t])] += 1
        before = int(recession[t])
    for s in range(2):
        # Beta(prior + stays, prior + exits), as a ratio of gammas
        stays = rng.standard_gamma(priors.transitions[s, s] + counts[s, s])
        state.stay[s] = stays / (stays + rng.standard_gamma(priors.transitions[s, 1 - s] + counts[s, 1 - s]))

    for t in range(months):
        # Φ_f(L) f(t) = Φ_f(L) (μ[anchor] + gap (anchor - S(t))) + η(t), a regression for μ[anchor] and the gap
        regression[0, t] = regression[1, t] = regression[2, t] = 0.0
        for k in range(min(t, order) + 1):
            regression[0, t] += dynamics[1, k]
            regression[1, t] += dynamics[1, k] * (priors.anchor - recession[t - k])
            regression[2, t] += dynamics[0, k] * factor[t - k]
    proposal = _draw_coefficients(rng, regression, months, len(means), priors.mean_centres, priors.mean_precisions)
    for s in range(2 if proposal[1] > 0 else 0):
        means[s] = proposal[0] + proposal[1] * (priors.anchor - s)

    for t in range(months):
        # f(t) - μ[S(t)] on its own lags; on those of f itself if the intercept switches
        regression[order, t] = factor[t] - means[int(recession[t])]
        for j in range(order):
            regression[j, t] = (
                0.0 if t <= j else regression[order, t - j - 1] if layout.switching_mean else factor[t - j - 1]
            )
    centres, precisions = priors.autoregression_centres[-1], priors.autoregression_precisions[-1]
    proposal = _draw_coefficients(rng, regression, months, order, centres, precisions)
    if fill_predictors(proposal, order, 1.0, np.zeros((order + 1, order)), np.zeros(order + 1)):
        for j in range(order):
            state.autoregressions[-1, j] = proposal[j]


@allocating_kernel
def draw_factor(
    rng: np.random.Generator,
    values: Floats,
    depths: Ints,
    layout: StackedLayout,
    system: StackedSystem,
    recession: Floats,
    factor: Floats,
) -> None:
    """The simulation smoother: overwrite `factor` (months,) with a draw given the data and `recession` (months,).

    f = L'⁻¹ (L⁻¹ b + z), with z standard normal and L and b as in `condition_factor`.
    """
    band = np.zeros((len(values), layout.weights.shape[1]))
    condition_factor(values, depths, layout, system, recession, band, factor)
    for t in range(len(values)):
        factor[t] += rng.standard_normal()
    solve_upper(band, factor[: len(values)])


@allocating_kernel
def sweep(
    rng: np.random.Generator,
    values: Floats,
    depths: Ints,
    layout: StackedLayout,
    priors: StackedPriors,
    state: StackedParameters,
    system: StackedSystem,
    paths: Floats,
    vector: Floats,
    draws: Floats,
    recession_sums: Floats,
) -> None:
    """Make one Gibbs sweep per row of `draws` (sweeps, size): the factor, the regimes, then the parameters.

    Advances `state`, which views `vector` (size,), and `paths` (2, months), the chain's factor and regimes. Each sweep
    overwrites `system`, copies `vector` into its row of `draws` and adds its regimes to `recession_sums` (months,).
    """
    factor, recession = paths[0], paths[1]
    regression = np.zeros((max(state.loadings.shape[1], state.autoregressions.shape[1], 2) + 1, len(values)))
    for row in range(len(draws)):
        fill_system(layout, state, system)
        if layout.exact_factor:
            draw_factor(rng, values, depths, layout, system, recession, factor)
        draw_regimes(rng, factor, layout, system, recession)
        _draw_cycle(rng, factor, recession, layout, priors, system.dynamics, state, regression)
        for i in range(values.shape[1]):
            _draw_series(rng, i, values[:, i], depths[:, i], factor, layout, priors, state, regression)
        for k in range(len(vector)):
            draws[row, k] = vector[k]
        for t in range(len(values)):
            recession_sums[t] += recession[t]
