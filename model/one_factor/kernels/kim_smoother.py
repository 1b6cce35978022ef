"""Kim's (1994) smoother, for the regime and for the state."""

import math

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.compiling import kernel, step
from greenshoots.model.numerics.rows import add_rows, add_scaled, clear, copy_flat

from .arrays import FactorSystem, Shape
from .kim_filter import advance, collapse, log_sum, predict

_SINGULAR = 1e-9


@kernel
def smooth_regimes(log_filtered: Floats, log_transition: Floats, log_smoothed: Floats, onward: Floats) -> None:
    """Smooth the regimes backwards, from `log_filtered` (months, 2) and `log_transition` (2, 2).

    Overwrites `log_smoothed` (months, 2), and all but the last row of `onward` (months, 2): the chance, given all
    the data, that regime j in month t is followed by expansion.
    """
    last = len(log_filtered) - 1
    for j in range(2):
        log_smoothed[last, j] = log_filtered[last, j]
    for t in range(last - 1, -1, -1):
        # smoothed[t, j] = filtered[t, j] Σₖ p[j, k] smoothed[t + 1, k] / predicted[t + 1, k]
        now = log_filtered[t]
        expansion = log_smoothed[t + 1, 0] - log_sum(now[0] + log_transition[0, 0], now[1] + log_transition[1, 0])[0]
        recession = log_smoothed[t + 1, 1] - log_sum(now[0] + log_transition[0, 1], now[1] + log_transition[1, 1])[0]
        for j in range(2):
            evidence, onward[t, j] = log_sum(log_transition[j, 0] + expansion, log_transition[j, 1] + recession)
            log_smoothed[t, j] = now[j] + evidence


@step
def _solve(matrix: Floats, right: Floats, pivots: Floats) -> None:
    """Overwrite `right` (m or more, m) with a solution of matrix X = right, over the first m rows of each.

    `matrix` is positive semi-definite; it and `pivots` (m,) are overwritten too. Exact observations make it singular.
    A direction with no variance left is given no weight.
    """
    size = len(pivots)
    for k in range(size):
        pivots[k] = matrix[k, k]
    for k in range(size):
        pivots[k] = 1 / matrix[k, k] if matrix[k, k] > _SINGULAR * max(pivots[k], math.sqrt(_SINGULAR)) else 0.0
        for r in range(k + 1, size):
            multiple = -matrix[r, k] * pivots[k]
            add_scaled(matrix[r], matrix[k], multiple)
            add_scaled(right[r], right[k], multiple)
    for k in range(size - 1, -1, -1):
        for c in range(size):
            right[k, c] *= pivots[k]
        for r in range(k):
            add_scaled(right[r], right[k], -matrix[r, k])


@kernel
def smooth_states(moments: Floats, onward: Floats, system: FactorSystem, shape: Shape, work: Floats) -> None:
    """Overwrite filtered `moments` (months, 2, m + 1, m) with smoothed ones, last month first.

    `onward` (months or more, 2) is from `smooth_regimes`. `work` (6, m + 1, m) is overwritten too.
    """
    size = moments.shape[3]
    predicted, change, gain, product, row = work[2], work[3], work[4], work[5], work[5, size]
    for t in range(len(moments) - 2, -1, -1):
        for k in range(2):
            # work[k] = next month's smoothed moments in regime k, less its intercept
            copy_flat(work[k], 0, moments[t + 1, k], 0, (size + 1) * size)
            work[k, size, 0] -= system.intercepts[k]
        for j in range(2):
            now = moments[t, j]
            predict(predicted, now, system, shape, row)
            # change = those moments, mixed over the regimes that follow j, less the predicted ones
            collapse(change, work[0], work[1], size, onward[t, j], row)
            for r in range(size + 1):
                add_scaled(change[r], predicted[r], -1.0)
            for r in range(size):
                advance(row, now[r], system.dynamics, shape.heads)
                for c in range(size):
                    gain[c, r] = row[c]
            _solve(predicted, gain, row)  # gain is now J', with J = P F' (F P F' + Q)^-1
            # h += J change_h, then P += J change_P J'
            add_rows(now[size], gain, change[size], 0, size)
            for r in range(size):
                clear(product[r])
                add_rows(product[r], gain, change[r], 0, size)
            for r in range(size):
                for c in range(size):
                    row[c] = gain[c, r]
                add_rows(now[r], product, row, 0, size)
