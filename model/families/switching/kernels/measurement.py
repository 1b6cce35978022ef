"""The two halves of an EM step for the indicators' equations, on standardised figures."""

import math

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.compiling import kernel, step
from greenshoots.model.numerics.rows import clear, dot

from .arrays import Equations, Figures
from .observing import blur_in, less_own_lags, periods_in


@kernel
def add_figures(
    figures: Figures, equations: Equations, weights: Floats, band: Floats, scaled_mean: Floats, shares: Floats
) -> None:
    """Add each period's own figure to the factor's posterior N(Q⁻¹ b, Q⁻¹), its precision times `weights` (months, n).

    Adds to Q in `band` (w - 1 + months, w), laid out as in `cholesky`, and to b in `scaled_mean` (w - 1 + months,).
    A change across a gap could reach beyond any band, and is left out. `shares` (1,) is scratch space.
    """
    lead_in = band.shape[1] - 1
    for i in range(weights.shape[1]):
        length, row = equations.lengths[i], equations.rows[i]
        for t in range(len(weights)):
            if figures.periods[t, i] == 1:
                value, noise = less_own_lags(figures, t, i, equations, shares)
                precision = weights[t, i] / noise
                for a in range(length):
                    weighted = precision * row[a]
                    scaled_mean[lead_in + t - a] += weighted * value
                    band[lead_in + t - a, 0] += weighted * row[a]
                    for b in range(a + 1, length):
                        band[lead_in + t - a, b - a] += weighted * row[b]


@kernel
def invert_band(band: Floats, covariances: Floats) -> None:
    """Overwrite `covariances` with the band of Q⁻¹, given Q's factorised `band` (Takahashi's recursion).

    Both are (months, w); covariances[t, j] is that of months t and t - j.
    """
    months, width = band.shape
    for t in range(months - 1, -1, -1):
        reach = min(width - 1, months - 1 - t)
        for j in range(reach, -1, -1):
            total = band[t, 0] if j == 0 else 0.0
            for k in range(1, reach + 1):
                total -= band[t + k, k] * covariances[t + max(j, k), abs(j - k)]
            covariances[t + j, j] = total * band[t, 0]


@step
def _covariance(covariances: Floats, t: int, left: Floats, right: Floats, length: int) -> float:
    """Of left @ f and right @ f, where f is the factor's last `length` months at row t of `covariances`."""
    if length == 1:  # most series, for which the loops' set-up would cost more than their one term
        return float(left[0] * right[0] * covariances[t, 0])
    total = 0.0
    for a in range(length):
        for b in range(length):
            total += left[a] * right[b] * covariances[t - min(a, b), abs(a - b)]
    return total


@step
def _signal(factor: Floats, t: int, row: Floats, length: int, periods: int, step: int, shares: Floats) -> float:
    """Σ row @ f over a figure's periods, by their `shares`, where f is the factor's last `length` months."""
    if length == periods == 1:
        return float(row[0] * factor[t])
    total = 0.0
    for back in range(periods):
        for a in range(length):
            total += row[a] * shares[back] * factor[t - back * step - a]
    return total


@step
def _add_products(regressors: Floats, weights: Floats, weighted: Floats, moments: Floats) -> None:
    """Add to `moments` (r, r) the weighted products of the rows of `regressors`. Overwrites `weighted`."""
    for a in range(len(moments)):
        for t in range(len(weights)):
            weighted[t] = weights[t] * regressors[a, t]
        for b in range(a + 1):
            moments[a, b] = moments[b, a] = moments[a, b] + dot(weighted, regressors[b], len(weights))


@kernel
def gather_moments(
    figures: Figures,
    equations: Equations,
    signals: Floats,
    factor: Floats,
    covariances: Floats,
    month_weights: Floats,
    freedom: float,
    weights: Floats,
    residuals: Floats,
    moments: Floats,
    table: Floats,
    shares: Floats,
) -> None:
    """The weighted second moments of each series' regression, given the factor's posterior.

    `signals` is (n, q, w); `factor` and `covariances` begin w - 1 months before the figures. Overwrites `weights`
    (months, n) with the weights of Student-t noise with `freedom` degrees, and `residuals` (months, n) with the
    standardised residuals. Adds to `moments` (n, r, r), whose r = q + p + 1 entries are the signals, the own lags and
    the figure itself. `table` (r + 2, padded months), of zeros, and `shares` (most periods,) are scratch space.

    A change across a gap tells on the loadings, at the present own lags. The posterior has not seen it, so its
    regressors are the posterior's means, with no term for their covariance.
    """
    lead_in, count = covariances.shape[1] - 1, signals.shape[1]
    last = moments.shape[1] - 1
    for i in range(weights.shape[1]):
        length, row, step = equations.lengths[i], equations.rows[i], equations.steps[i]
        clear(table[last + 1])
        for t in range(len(weights)):
            now, periods = lead_in + t, periods_in(figures, t, i, equations)
            if periods == 0:
                continue
            value, noise = less_own_lags(figures, t, i, equations, shares)
            error = value - _signal(factor, now, row, length, periods, step, shares)
            squared = error * error + (_covariance(covariances, now, row, row, length) if periods == 1 else 0.0)
            residuals[t, i], weights[t, i] = error / math.sqrt(noise), (freedom + 1) / (freedom + squared / noise)
            weight = weights[t, i] * month_weights[t] * equations.variances[i] / noise
            for a in range(count):
                table[a, t] = _signal(factor, now, signals[i, a], length, periods, step, shares)
                for b in range(count if periods == 1 else 0):
                    moments[i, a, b] += weight * _covariance(covariances, now, signals[i, a], signals[i, b], length)
            for k in range(last - count):
                month = t - (k + 1) * step
                lag = figures.values[month, i] if periods == 1 and month >= 0 else 0.0
                table[count + k, t] = 0.0 if math.isnan(lag) else lag
            table[last, t], table[last + 1, t] = figures.values[t, i] if periods == 1 else value, weight
        _add_products(table, table[last + 1], table[last + 2], moments[i])


@kernel
def complete(figures: Figures, first: int, equations: Equations, factor: Floats) -> None:
    """From month `first` on, overwrite each value that was not published by itself with its expectation.

    `factor` is that of those months. The periods of a change across a gap are moved alike, so as to add up to it.
    A month so far is believed in proportion to its precision.
    """
    z = figures.values
    for i in range(z.shape[1]):
        step, missed = equations.steps[i], 0.0
        for t in range(first, len(z)):
            blur = blur_in(figures, t, i)
            if figures.periods[t, i] == 1 and blur == 0.0:
                continue
            expected = 0.0
            for k in range(min(equations.own.shape[1], t // step)):
                lag = z[t - (k + 1) * step, i]
                expected += 0.0 if math.isnan(lag) else equations.own[i, k] * lag
            for a in range(min(equations.lengths[i], t - first + 1)):
                expected += equations.rows[i, a] * factor[t - first - a]
            if not math.isnan(z[t, i]):
                missed += z[t, i] - expected
            z[t, i] = expected
            periods = min(figures.periods[t, i], (t - first) // step + 1)
            if periods > 0:
                missed *= equations.variances[i] / (equations.variances[i] + blur)
                for back in range(periods):
                    z[t - back * step, i] += missed / periods
                missed = 0.0
