"""A factor's path given its intercepts, as one normal with a banded precision Q (Chan and Jeliazkov, 2009).

The path is D⁻¹(intercepts + shocks), where D takes f(t) - φ f(t-1) and f(-1) = 0. With the whitened figures y* = H f +
ε of precisions W, Q = D'D + H'W H and the mean is Q⁻¹(H'W y* + D' intercepts).

`band` (months, width) holds Q, then L of Q = L L', laid out as in `cholesky`. The *scaled mean* is L' times the mean:
the sum of a term from the data and one from the intercepts.
"""

import math

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.cholesky import factorise, solve_lower, solve_upper
from greenshoots.model.numerics.compiling import allocating_kernel, kernel, step

from .arrays import LOADING, NOISE_AR, TwoCycleLayout


@step
def whiten(data: Floats, layout: TwoCycleLayout, series: Floats, i: int, t: int, row: Floats) -> tuple[float, int]:
    """ψ_i(L) y_i(t): a figure less what its own past predicts (equation 2). Noise in a missing month counts as zero.

    Overwrites the start of `row` (width,) with that value's loadings on f(t), f(t-1), ... Returns the value and their
    number.
    """
    span, stride, loading = layout.spans[i], layout.steps[i], series[i, LOADING]
    length = min(span + layout.orders[i] * stride, t + 1)
    for j in range(length):
        row[j] = loading * layout.weights[i, j] if j < span else 0.0
    value = data[i, t]
    for lag in range(layout.orders[i]):
        back = (lag + 1) * stride
        if back <= t and not math.isnan(data[i, t - back]):
            value -= series[i, NOISE_AR + lag] * data[i, t - back]
            for j in range(min(span, length - back)):
                row[back + j] -= series[i, NOISE_AR + lag] * loading * layout.weights[i, j]
    return value, length


@kernel
def _add_series(
    data: Floats,
    layout: TwoCycleLayout,
    series: Floats,
    i: int,
    precisions: Floats,
    row: Floats,
    band: Floats,
    scaled_mean: Floats,
) -> None:
    """Add series `i`'s part of H'W H to `band` (months, width), and of H'W y* to `scaled_mean` (months,).

    `precisions` (n, months) is W, and `row` (width,) is scratch.
    """
    for t in range(data.shape[1]):
        if not math.isnan(data[i, t]):
            value, length = whiten(data, layout, series, i, t, row)
            for j in range(length):
                weighted = precisions[i, t] * row[j]
                scaled_mean[t - j] += weighted * value
                for m in range(j, length):
                    band[t - j, m - j] += weighted * row[m]


@allocating_kernel
def condition_factor(
    data: Floats,
    layout: TwoCycleLayout,
    series: Floats,
    precisions: Floats,
    block: int,
    persistence: float,
    months: int,
) -> tuple[Floats, Floats]:
    """L (months, width) for one block's factor, and the data's term of its scaled mean, L⁻¹ H'W y* (months,).

    `precisions`, W, is shaped like the data. `months` may run past them.
    """
    band, scaled_mean, row = np.zeros((months, layout.widths[block])), np.zeros(months), np.zeros(layout.widths[block])
    # D'D
    band[0, 0] = 1.0
    for t in range(1, months):
        band[t, 0], band[t, 1] = 1.0, -persistence
        band[t - 1, 0] += persistence * persistence
    for i in range(len(data)):
        if layout.blocks[i] == block:
            _add_series(data, layout, series, i, precisions, row, band, scaled_mean)
    factorise(band)
    solve_lower(band, scaled_mean)
    return band, scaled_mean


@allocating_kernel
def intercept_term(band: Floats, persistence: float, intercepts: Floats) -> Floats:
    """L⁻¹ D' intercepts: the term of the scaled mean that `intercepts` (months,) add, as a new array."""
    scaled_mean = np.zeros(len(band))
    for t in range(len(band)):
        scaled_mean[t] = intercepts[t] - (persistence * intercepts[t + 1] if t + 1 < len(band) else 0.0)
    solve_lower(band, scaled_mean)
    return scaled_mean


@allocating_kernel
def draw_normal(rng: np.random.Generator, band: Floats, scaled_mean: Floats) -> None:
    """Overwrite `scaled_mean` (m,) with L'⁻¹(scaled_mean + z), z standard normal: a draw with precision L L'."""
    for t in range(len(scaled_mean)):
        scaled_mean[t] += rng.standard_normal()
    solve_upper(band, scaled_mean)
