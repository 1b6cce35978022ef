"""The two halves of an EM step for the indicators' equations. `z` is (months, n), standardised, NaN where missing."""

import math

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.compiling import kernel, step

from .arrays import Equations

_LARGE_LAG = 5.0  # deviations; a regression on a larger figure is given less weight


@step
def less_own_lags(z: Floats, t: int, i: int, equations: Equations) -> tuple[float, float]:
    """Series i in month t less what its own past explains, and the variance that its missing lags add to the noise."""
    value, unknown = z[t, i], 0.0
    for k in range(equations.own.shape[1]):
        weight, month = equations.own[i, k], t - (k + 1) * equations.steps[i]
        if month < 0 or math.isnan(z[month, i]):
            unknown += weight * weight
        else:
            value -= weight * z[month, i]
    return value, unknown


@kernel
def add_figures(z: Floats, equations: Equations, weights: Floats, band: Floats, scaled_mean: Floats) -> None:
    """Add every figure to the factor's posterior N(Q⁻¹ b, Q⁻¹), with its precision multiplied by `weights` (months, n).

    Adds to Q in `band` (w - 1 + months, w), laid out as in `cholesky`, and to b in `scaled_mean` (w - 1 + months,).
    """
    lead_in = band.shape[1] - 1
    for t in range(len(z)):
        for i in range(z.shape[1]):
            if not math.isnan(z[t, i]):
                value, unknown = less_own_lags(z, t, i, equations)
                precision = weights[t, i] / (equations.variances[i] + unknown)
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
    z: Floats,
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
) -> None:
    """The weighted second moments of each series' regression, given the factor's posterior.

    `signals` is (n, q, w); `factor` and `covariances` begin w - 1 months before `z`. Overwrites `weights` (months, n)
    with the weights of Student-t noise with `freedom` degrees, and `residuals` (months, n) with the standardised
    residuals. Adds to `moments` (n, r, r), whose r = q + p + 1 entries are the signals, the own lags and the figure
    itself. `regressors` (r,) is scratch space.
    """
    lead_in, count, last = covariances.shape[1] - 1, signals.shape[1], len(regressors) - 1
    for t in range(len(z)):
        now = lead_in + t
        for i in range(z.shape[1]):
            if math.isnan(z[t, i]):
                continue
            length, row = equations.lengths[i], equations.rows[i]
            error, unknown = less_own_lags(z, t, i, equations)
            for a in range(length):
                error -= row[a] * factor[now - a]
            variance = equations.variances[i] + unknown
            squared = (error * error + _covariance(covariances, now, row, row, length)) / variance
            residuals[t, i], weights[t, i] = error / math.sqrt(variance), (freedom + 1) / (freedom + squared)

            for j in range(count):
                regressors[j] = 0.0
                for a in range(length):
                    regressors[j] += signals[i, j, a] * factor[now - a]
            largest = _LARGE_LAG
            for k in range(last - count):
                month = t - (k + 1) * equations.steps[i]
                regressors[count + k] = 0.0 if month < 0 or math.isnan(z[month, i]) else z[month, i]
                if equations.own[i, k] != 0.0:
                    largest = max(largest, abs(regressors[count + k]))
            regressors[last] = z[t, i]
            weight = weights[t, i] * month_weights[t] * (_LARGE_LAG / largest) ** 2 * equations.variances[i] / variance
            for a in range(last + 1):
                for b in range(last + 1):
                    moments[i, a, b] += weight * regressors[a] * regressors[b]
            for a in range(count):
                for b in range(count):
                    moments[i, a, b] += weight * _covariance(covariances, now, signals[i, a], signals[i, b], length)


@kernel
def complete(z: Floats, first: int, equations: Equations, factor: Floats) -> None:
    """Overwrite each NaN of `z` from month `first` on with its expected value, given the `factor` in those months."""
    for t in range(first, len(z)):
        for i in range(z.shape[1]):
            if math.isnan(z[t, i]):
                z[t, i] = 0.0
                expected = -less_own_lags(z, t, i, equations)[0]
                for a in range(min(equations.lengths[i], t - first + 1)):
                    expected += equations.rows[i, a] * factor[t - first - a]
                z[t, i] = expected
