"""The factor by Carter and Kohn's backward sampling as textbooks give it: the option factor=shortcut.

It is only for comparing with the paper. Each quarter is drawn given the data up to its end and the next quarter's
factor. That is not the conditional distribution when noise is autoregressive or loadings are lagged: later figures then
depend on the quarter too. The state is the factor's last `size` months, latest first; its *moments* are its covariance
P, then its mean a as a last row.
"""

import math

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_kernel, kernel

from .arrays import StackedLayout, StackedSystem
from .system import quasi_difference

_QUARTER = 3


@kernel
def _update(moments: Floats, row: Floats, value: float, noise: float, scratch: Floats) -> None:
    """The Kalman update of `moments` (size + 1, size), in place, on `value` = h'state + N(0, `noise`), for h = `row`.

    With F = h'P h + noise: a += P h (value - h'a) / F and P -= P h h'P / F. Overwrites `scratch` (size + 1,).
    """
    variance = noise
    for i in range(len(moments)):
        scratch[i] = 0.0
        for j in range(len(row)):
            scratch[i] += moments[i, j] * row[j]
        variance += row[i] * scratch[i] if i < len(row) else 0.0
    scratch[-1] -= value
    for i in range(len(moments)):
        for j in range(moments.shape[1]):
            moments[i, j] -= scratch[i] * scratch[j] / variance


@kernel
def _predict(before: Floats, dynamics: Floats, intercept: float, moments: Floats) -> None:
    """The Kalman prediction from `before` under Φ_f(L) f(t) = `intercept` + η(t), with Φ_f in `dynamics` (order + 1,).

    `before` and `moments` are (size + 1, size). Fills `moments`, which must come in as zeros.
    """
    size = moments.shape[1]
    for i in range(1, size + 1):
        source = i - 1 if i < size else size
        for k in range(1, len(dynamics)):
            moments[i, 0] -= dynamics[k] * before[source, k - 1]
        for j in range(1, size):
            moments[i, j] = before[source, j - 1]
    moments[size, 0] += intercept
    moments[0, 0] = 1.0
    for j in range(1, size):
        moments[0, j] = moments[j, 0]
        moments[0, 0] -= dynamics[j] * moments[j, 0] if j < len(dynamics) else 0.0


@allocating_kernel
def draw_by_quarters(
    rng: np.random.Generator,
    values: Floats,
    depths: Ints,
    layout: StackedLayout,
    system: StackedSystem,
    recession: Floats,
    factor: Floats,
    months_in: int,
) -> None:
    """Overwrite `factor` (months,) with a draw given `recession` (months,): filter forwards, sample quarters backwards.

    The first month comes `months_in` months into its quarter.
    """
    months, order, size = len(values), layout.orders[-1], max(layout.weights.shape[1], _QUARTER)
    dynamics, scratch = system.dynamics[0, : order + 1], np.zeros(size + 1)
    filtered, intercepts = np.zeros((months + 1, size + 1, size)), np.zeros(months)
    for t in range(months):
        for k in range(min(t, order) + 1):
            intercepts[t] += system.dynamics[1, k] * system.means[int(recession[t - k])]
        _predict(filtered[t], dynamics, intercepts[t], filtered[t + 1])
        for i in range(values.shape[1]):
            if not math.isnan(values[t, i]):
                depth = depths[t, i]
                value = quasi_difference(values[:, i], t, layout.steps[i], system.predictors[i], depth)
                _update(filtered[t + 1], system.rows[i, depth], value, system.noise[i, depth], scratch)

    stop = months
    while stop > 0:
        moments, start = filtered[stop], max(stop - 1 - (stop - 1 + months_in) % _QUARTER, 0)
        # The next quarter's months, already drawn, are observations on this one through equation 2.
        for t in range(stop, min(stop + min(order, _QUARTER), months)):
            row, value = np.zeros(size), intercepts[t]
            for k in range(order + 1):
                if t - k < stop:
                    row[stop - 1 - t + k] = dynamics[k]
                else:
                    value -= dynamics[k] * factor[t - k]
            _update(moments, row, value, 1.0, scratch)
        # Draw a month, then condition the rest of the quarter on it.
        for j in range(stop - start):
            row, drawn = np.zeros(size), moments[size, j] + math.sqrt(moments[j, j]) * rng.standard_normal()
            row[j], factor[stop - 1 - j] = 1.0, drawn
            _update(moments, row, drawn, 0.0, scratch)
        stop = start
