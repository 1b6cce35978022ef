"""A factor's path given its intercepts, as one normal with a banded precision Q (Chan and Jeliazkov, 2009).

`band` holds Q, then L of Q = L L', laid out as in `cholesky`.
The path is D⁻¹(intercepts + shocks), where D takes f(t) - φ f(t-1) and f(-1) = 0.
"""

import math

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.cholesky import factorise, solve_lower, solve_upper
from greenshoots.model.numerics.compiling import allocating_kernel, kernel, step

from .arrays import LOADING, NOISE_AR, Layout


@step
def whiten(data: Floats, layout: Layout, series: Floats, i: int, t: int, row: Floats) -> tuple[float, int]:
    """A figure less what its own past predicts, and how many months of `row` now hold its loadings.

    Noise in a month without a figure counts as zero.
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
    data: Floats, layout: Layout, series: Floats, i: int, precisions: Floats, row: Floats, band: Floats, pull: Floats
) -> None:
    for t in range(data.shape[1]):
        if not math.isnan(data[i, t]):
            value, length = whiten(data, layout, series, i, t, row)
            for j in range(length):
                weighted = precisions[i, t] * row[j]
                pull[t - j] += weighted * value
                for m in range(j, length):
                    band[t - j, m - j] += weighted * row[m]


@allocating_kernel
def condition(
    data: Floats, layout: Layout, series: Floats, precisions: Floats, block: int, persistence: float, months: int
) -> tuple[Floats, Floats]:
    """L, and the pull of the data: the path's mean is L'⁻¹(that + the pull of the intercepts)."""
    band, pull, row = np.zeros((months, layout.widths[block])), np.zeros(months), np.zeros(layout.widths[block])
    band[0, 0] = 1.0
    for t in range(1, months):
        band[t, 0], band[t, 1] = 1.0, -persistence
        band[t - 1, 0] += persistence * persistence
    for i in range(len(data)):
        if layout.blocks[i] == block:
            _add_series(data, layout, series, i, precisions, row, band, pull)
    factorise(band)
    solve_lower(band, pull)
    return band, pull


@allocating_kernel
def pull_of(band: Floats, persistence: float, intercepts: Floats) -> Floats:
    """L⁻¹ D' intercepts"""
    pull = np.zeros(len(band))
    for t in range(len(band)):
        pull[t] = intercepts[t] - (persistence * intercepts[t + 1] if t + 1 < len(band) else 0.0)
    solve_lower(band, pull)
    return pull


@allocating_kernel
def draw_normal(rng: np.random.Generator, band: Floats, pull: Floats) -> None:
    """Turn `pull` into a draw with precision L L' and mean L'⁻¹ pull."""
    for t in range(len(pull)):
        pull[t] += rng.standard_normal()
    solve_upper(band, pull)
