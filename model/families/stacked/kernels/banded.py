"""The factor given the regimes: a normal distribution with a banded precision matrix.

Stacking every quarter's equations gives one regression on the whole path of the factor. Solving it is the
Kalman smoother of the stacked state space, and adding noise between the two solves is its simulation smoother.
`band` is laid out as in `cholesky`.
"""

import math

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.cholesky import factorise, solve_lower
from greenshoots.model.numerics.compiling import kernel, step

from .arrays import StackedLayout, StackedSystem
from .system import quasi_difference, row_length


@step
def _add_equation(
    band: Floats, scaled_mean: Floats, t: int, row: Floats, length: int, value: float, weight: float
) -> None:
    """Add the observation Σ_j row[j] f(t - j) = `value`, of precision `weight`, over the first `length` of `row`.

    Q += weight row row' in `band` (months, w), and b += weight row value in `scaled_mean` (months,).
    """
    for j in range(length):
        weighted, entries, rest = weight * row[j], band[t - j], row[j:]
        scaled_mean[t - j] += weighted * value
        for k in range(length - j):
            entries[k] += weighted * rest[k]


@kernel
def condition_factor(
    values: Floats,
    depths: Ints,
    layout: StackedLayout,
    system: StackedSystem,
    recession: Floats,
    band: Floats,
    scaled_mean: Floats,
) -> None:
    """The factor given data and regimes, N(Q⁻¹ b, Q⁻¹), from equations 2 and 15.

    Overwrites `band` (months, w) with L of Q = L L', and `scaled_mean` (months,) with L⁻¹ b, which `solve_upper` turns
    into the mean. That mean is linear in `recession` (months,), which may therefore hold probabilities.
    """
    months, count = values.shape
    gap = system.means[1] - system.means[0]
    order = int(layout.orders[count])
    for t in range(months):
        scaled_mean[t] = 0.0
        for k in range(band.shape[1]):
            band[t, k] = 0.0
        # Equation 2 as an observation: Φ_f(L) f(t) = Φ_f(L) μ[S(t)] + η(t)
        length, intercept = min(t, order) + 1, 0.0
        for k in range(length):
            intercept += system.dynamics[1, k] * (system.means[0] + gap * recession[t - k])
        _add_equation(band, scaled_mean, t, system.dynamics[0], length, intercept, 1.0)
    for i in range(count):
        series, predictors = values[:, i], system.predictors[i]
        for t in range(months):
            if not math.isnan(series[t]):
                depth = depths[t, i]
                value = quasi_difference(series, t, layout.steps[i], predictors, depth)
                length = row_length(layout, i, depth)
                _add_equation(band, scaled_mean, t, system.rows[i, depth], length, value, 1 / system.noise[i, depth])
    factorise(band)
    solve_lower(band, scaled_mean[:months])
