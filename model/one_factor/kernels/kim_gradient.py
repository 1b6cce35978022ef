"""The exact gradient of the filter's log likelihood, by running `kim_filter` backwards.

`d_x` is the derivative of the log likelihood with respect to `x`. Each step mirrors one of the filter's.
"""

import math
from typing import NamedTuple

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import kernel, step
from greenshoots.model.numerics.rows import add_outer, add_rows, add_scaled, clear, copy_flat, dot, mix

from .arrays import FactorSystem, Shape, Tape
from .kim_filter import latest_stage, past_values


class GradientWork(NamedTuple):
    """Work arrays for one month of the backward run."""

    d_branches: Floats  # (2, m + 2, m)
    d_joint: Floats  # (2, 2)
    scratch: Floats  # (2, m)


@step
def _retreat(out: Floats, row: Floats, dynamics: Floats, heads: Ints, share: float) -> None:
    """Overwrite `out` (m,) with F' row, the transpose of `advance`, for `row` (m,).

    Only `share` of what flows through the autoregressive rows, `dynamics` (blocks, m) at `heads` (blocks,), counts.
    """
    for c in range(1, len(row)):
        out[c - 1] = row[c]
    out[len(row) - 1] = 0.0
    for block in range(1, len(heads)):
        out[heads[block] - 1] = 0.0
    for block in range(len(heads)):
        add_scaled(out, dynamics[block], share * row[heads[block]])


@step
def _undo_predict(
    d_moments: Floats,
    d_branch: Floats,
    moments: Floats,
    system: FactorSystem,
    d_system: FactorSystem,
    shape: Shape,
    row: Floats,
) -> None:
    """Equations 13 and 14 backwards: from `d_branch` (m + 2, m) to the derivatives of `moments` (m + 1, m).

    Overwrites `d_moments` (m + 1, m), the work array `row` (m,) and the first mean of `d_branch`.
    Adds to the intercepts, shocks and dynamics of `d_system`.
    """
    size = len(row)
    heads, dynamics = shape.heads, system.dynamics
    d_mean = d_branch[size]
    for j in range(2):
        d_system.intercepts[j] += d_branch[size + j, 0]
    add_scaled(d_mean, d_branch[size + 1], 1.0)

    # d_P = F' d_branch F. First the shift, d_P[r, c] = d_branch[r + 1, c + 1]; a block's oldest lag has none.
    copy_flat(d_moments, 0, d_branch, size + 1, size * size - size - 1)
    for block in range(len(heads)):
        oldest = heads[block + 1] - 1 if block + 1 < len(heads) else size - 1
        clear(d_moments[oldest])
        for r in range(size):
            d_moments[r, oldest] = 0.0
    for block in range(len(heads)):
        head = heads[block]
        d_system.shocks[block] += d_branch[head, head]
        if shape.orders[block] == 0:
            continue
        _retreat(row, d_branch[head], dynamics, heads, 1.0)
        for k in range(head, head + shape.orders[block]):
            d_system.dynamics[block, k] += 2 * dot(moments[k], row, size) + d_mean[head] * moments[size, k]
        # Head meets head on both sides of the symmetric sum below, so it counts half in each.
        _retreat(row, d_branch[head], dynamics, heads, 0.5)
        for k in range(head, head + shape.orders[block]):
            add_scaled(d_moments[k], row, dynamics[block, k])
            for r in range(size):
                d_moments[r, k] += dynamics[block, k] * row[r]
    # d_h = F' d_mean
    _retreat(d_moments[size], d_mean, dynamics, heads, 1.0)


@step
def _undo_collapse(d_moments: Floats, branches: Floats, j: int, weight: float, work: GradientWork) -> float:
    """Equations 18 and 19 backwards for new regime `j`. Returns the derivative of `weight`.

    Reads `d_moments` (m + 1, m) and `branches` (2, m + 2, m). Overwrites regime j's mean in both of
    `work.d_branches`, and `work.scratch`. The caller passes back the covariance's derivative.
    """
    gap, pull = work.scratch[0], work.scratch[1]
    size = len(gap)
    mix(gap, branches[0, size + j], 1.0, branches[1, size + j], -1.0, size)
    clear(pull)
    add_rows(pull, d_moments, gap, 0, size)
    spread = 2 * weight * (1 - weight)
    # d_h₁ = w d_h + 2 w (1 - w) d_P (h₁ - h₂), and likewise for h₂
    mix(work.d_branches[0, size + j], d_moments[size], weight, pull, spread, size)
    mix(work.d_branches[1, size + j], d_moments[size], 1 - weight, pull, -spread, size)
    # d_w = <d_P, P₁ - P₂> + (1 - 2 w) gap' d_P gap + d_h' gap
    covariances = dot(d_moments, branches[0], size * size) - dot(d_moments, branches[1], size * size)
    return covariances + (1 - 2 * weight) * dot(gap, pull, size) + dot(d_moments[size], gap, size)


@step
def _undo_update(
    branch: Floats,
    i: int,
    design: Floats,
    d_design: Floats,
    span: Ints,
    gain: Floats,
    error: Floats,
    work: GradientWork,
) -> tuple[float, float]:
    """Equations 15 to 17 backwards for one observation. Returns the derivatives of its value and noise variance.

    `design` (m,), `span` (3,), `gain` (m,) and `error` (3,) are as `_update` left them for previous regime `i`.
    Takes `branch` (m + 2, m) and `work.d_branches[i]` back to before the observation, adds to `d_design` (m,), and
    overwrites `work.scratch`.
    """
    size = len(design)
    d_branch, d_gain, pull = work.d_branches[i], work.scratch[0], work.scratch[1]
    precision = 1 / error[2]
    clear(pull)
    add_rows(pull, d_branch, gain, 0, size)
    # Through P -= gain gain' / variance, with pull = d_P gain
    d_variance = dot(gain, pull, size) * precision**2
    mix(d_gain, pull, -2 * precision, pull, 0.0, size)
    d_value = 0.0
    for j in range(2):
        # Through h += gain error / variance, error = y - H h, and the density of equation 15
        scaled, reach = error[j] * precision, dot(d_branch[size + j], gain, size)
        d_error = reach * precision - work.d_joint[i, j] * scaled
        d_variance += work.d_joint[i, j] * (scaled**2 - precision) / 2 - reach * scaled * precision
        d_value += d_error
        add_scaled(d_gain, d_branch[size + j], scaled)
        add_scaled(branch[size + j], gain, -scaled)
        add_scaled(d_design, branch[size + j], -d_error)
        add_scaled(d_branch[size + j], design, -d_error)
    # Through variance = H gain + R
    add_scaled(d_gain, design, d_variance)
    add_scaled(d_design, gain, d_variance)
    add_outer(branch, gain, gain, precision)
    # Through gain = P H': d_P += (d_gain H + H' d_gain') / 2, which keeps it symmetric
    add_outer(d_branch, d_gain, design, 0.5)
    for first, stop in ((0, span[0]), (span[1], span[2])):
        for c in range(first, stop):
            d_design[c] += dot(branch[c], d_gain, size)
            add_scaled(d_branch[c], d_gain, design[c] / 2)
    return d_value, d_variance


@kernel
def run_gradient(
    data: Floats, system: FactorSystem, shape: Shape, tape: Tape, d_system: FactorSystem, work: GradientWork
) -> None:
    """Fill `d_system`, zeroed and shaped like `system`, with the derivatives of the log likelihood.

    `tape` holds every month of a run over `data` (months, n). Overwrites its branches, and `work`.
    """
    size = system.design.shape[2]
    d_moments, d_log_filtered = d_system.initial, d_system.log_initial
    for t in range(len(data) - 1, -1, -1):
        branches, weights = tape.branches[t], tape.weights[t]
        # The month's density counts once in the likelihood, and is subtracted from each log probability.
        d_density = 1 - d_log_filtered[0] - d_log_filtered[1]
        for j in range(2):
            weight = weights[j]
            d_weight = _undo_collapse(d_moments[j], branches, j, weight, work) * weight * (1 - weight)
            d_sum = d_log_filtered[j] + d_density * math.exp(tape.log_filtered[t + 1, j])
            work.d_joint[0, j] = d_sum * weight + d_weight
            work.d_joint[1, j] = d_sum * (1 - weight) - d_weight
        for i in range(2):
            # d_P of branch i = Σⱼ Pr(i | j) d_P of regime j
            shares = (weights[0], weights[1]) if i == 0 else (1 - weights[0], 1 - weights[1])
            mix(work.d_branches[i], d_moments[0], shares[0], d_moments[1], shares[1], size * size)
            d_log_filtered[i] = work.d_joint[i, 0] + work.d_joint[i, 1]
            for j in range(2):
                d_system.log_transition[i, j] += work.d_joint[i, j]

        for series in range(data.shape[1] - 1, -1, -1):
            if math.isnan(data[t, series]):
                continue
            stage, revision = latest_stage(data, t, series, shape.later, system.noise)
            if stage != series and not math.isnan(data[t, stage]):
                d_noise = ((data[t, series] - data[t, stage]) ** 2 / revision - 1) / (2 * revision)
            else:
                lags = past_values(data, t, stage, shape.whitening[stage])
                design, d_design = system.design[stage, lags], d_system.design[stage, lags]
                d_noise = 0.0
                for i in range(2):
                    gain, error = tape.gains[t, series, i], tape.errors[t, series, i]
                    d_value, d_variance = _undo_update(
                        branches[i], i, design, d_design, shape.spans[stage], gain, error, work
                    )
                    d_noise += d_variance
                    for lag in range(lags):
                        d_system.own_lags[stage, lags, lag] -= d_value * data[t - 1 - lag, stage]
                d_system.noise[stage, lags] += d_noise
            earlier = series
            while earlier != stage:
                d_system.noise[earlier, 0] += d_noise
                earlier = shape.later[earlier]

        for i in range(2):
            moments = tape.moments[t, i]
            _undo_predict(d_moments[i], work.d_branches[i], moments, system, d_system, shape, work.scratch[0])
