"""The two halves of an EM step for the indicators' equations, on standardised figures."""

import math

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.compiling import kernel, step

from .arrays import Equations, Figures
from .observing import less_own_lags, periods_in


@kernel
def add_figures(
    figures: Figures, equations: Equations, weights: Floats, band: Floats, scaled_mean: Floats, shares: Floats
) -> None:
    """Add each period's own figure to the factor's posterior N(Q⁻¹ b, Q⁻¹), its precision times `weights` (months, n).

    Adds to Q in `band` (w - 1 + months, w), laid out as in `cholesky`, and to b in `scaled_mean` (w - 1 + months,).
    A change across a gap could reach beyond any band, and is left out. `shares` (1,) is scratch space.
    """
    lead_in = band.shape[1] - 1
    for t in range(len(weights)):
        for i in range(weights.shape[1]):
            if figures.periods[t, i] == 1:
                value, noise = less_own_lags(figures, t, i, equations, shares)
                precision = weights[t, i] / noise
                for a in range(equations.lengths[i]):
                    weighted = precision * equations.rows[i, a]
                    scaled_mean[lead_in + t - a] += weighted * value
                    for b in range(a, equations.lengths[i]):
                        band[lead_in + t - a, b - a] += weighted * equations.rows[i, b]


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
    total = 0.0
    for a in range(length):
        for b in range(length):
            total += left[a] * right[b] * covariances[t - min(a, b), abs(a - b)]
    return total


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
    regressors: Floats,
    shares: Floats,
) -> None:
    """The weighted second moments of each series' regression, given the factor's posterior.

    `signals` is (n, q, w); `factor` and `covariances` begin w - 1 months before the figures. Overwrites `weights`
    (months, n) with the weights of Student-t noise with `freedom` degrees, and `residuals` (months, n) with the
    standardised residuals. Adds to `moments` (n, r, r), whose r = q + p + 1 entries are the signals, the own lags and
    the figure itself. `regressors` (r,) and `shares` (most periods,) are scratch space.

    A change across a gap tells on the loadings, at the present own lags. The posterior has not seen it, so its
    regressors are the posterior's means, with no term for their covariance.
    """
    lead_in, count, last = covariances.shape[1] - 1, signals.shape[1], len(regressors) - 1
    for t in range(len(weights)):
        now = lead_in + t
        for i in range(weights.shape[1]):
            periods = periods_in(figures, t, i, equations)
            if periods == 0:
                continue
            length, row, step = equations.lengths[i], equations.rows[i], equations.steps[i]
            value, noise = less_own_lags(figures, t, i, equations, shares)
            for a in range(last):
                regressors[a] = 0.0
            error = regressors[last] = value
            for back in range(periods):
                for a in range(length):
                    growth = shares[back] * factor[now - back * step - a]
                    error -= row[a] * growth
                    for j in range(count):
                        regressors[j] += signals[i, j, a] * growth
            squared = error * error
            if periods == 1:
                squared += _covariance(covariances, now, row, row, length)
                regressors[last] = figures.values[t, i]
                for k in range(min(last - count, t // step)):
                    lag = figures.values[t - (k + 1) * step, i]
                    regressors[count + k] = 0.0 if math.isnan(lag) else lag
            residuals[t, i], weights[t, i] = error / math.sqrt(noise), (freedom + 1) / (freedom + squared / noise)

            weight = weights[t, i] * month_weights[t] * equations.variances[i] / noise
            for a in range(last + 1):
                for b in range(last + 1):
                    moments[i, a, b] += weight * regressors[a] * regressors[b]
            if periods > 1:
                continue
            for a in range(count):
                for b in range(count):
                    moments[i, a, b] += weight * _covariance(covariances, now, signals[i, a], signals[i, b], length)


@kernel
def complete(figures: Figures, first: int, equations: Equations, factor: Floats) -> None:
    """From month `first` on, overwrite each value that was not published by itself with its expectation.

    `factor` is that of those months. The periods of a change across a gap are moved alike, so as to add up to it.
    """
    z = figures.values
    for i in range(z.shape[1]):
        step, missed = equations.steps[i], 0.0
        for t in range(first, len(z)):
            if figures.periods[t, i] == 1:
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
                for back in range(periods):
                    z[t - back * step, i] += missed / periods
                missed = 0.0
