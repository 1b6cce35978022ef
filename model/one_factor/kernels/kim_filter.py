"""Kim's filter: equations 13 to 19 of Camacho, Pérez-Quirós and Poncela (2012).

Only the mean switches, so the four branches (previous regime i, new regime j) share two covariances.
Observations enter one at a time, and missing ones are skipped.
"""

import math

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import kernel, step
from greenshoots.model.numerics.rows import add_outer, add_rows, add_scaled, clear, copy_flat, dot, mix

from .arrays import FactorSystem, Shape, Tape

LOG_2PI = math.log(2 * math.pi)


@step
def advance(out: Floats, row: Floats, dynamics: Floats, heads: Ints) -> None:
    """Overwrite `out` (m,) with F row, for `row` (m,): the transition of equation 11.

    `dynamics` (blocks, m) and `heads` (blocks,) give F's autoregressive rows; its other rows shift the lags.
    """
    for c in range(1, len(row)):
        out[c] = row[c - 1]
    for block in range(len(heads)):
        out[heads[block]] = dot(dynamics[block], row, len(row))


@step
def predict(out: Floats, moments: Floats, system: FactorSystem, shape: Shape, scratch: Floats) -> None:
    """Equations 13 and 14 without the intercept: F P F' + Q, and F h below it.

    Reads `moments` (m + 1, m). Overwrites the first m + 1 rows of `out` (m + 1 or more, m), and `scratch` (m,).
    """
    size = moments.shape[1]
    # F shifts every state down by one, which moves P along its diagonal; only block heads differ.
    # out[r + 1, c + 1] = P[r, c]; what wraps round a row's end lands in a head's column, which is set below.
    copy_flat(out, size + 1, moments, 0, size * size - size - 1)
    for block in range(len(shape.heads)):
        head = shape.heads[block]
        # out[head, :] = out[:, head] = F P F[head]'
        clear(scratch)
        add_rows(scratch, moments, system.dynamics[block], head, head + shape.orders[block])
        advance(out[head], scratch, system.dynamics, shape.heads)
        for r in range(size):
            out[r, head] = out[head, r]
        out[head, head] += system.shocks[block]
    advance(out[size], moments[size], system.dynamics, shape.heads)


@step
def collapse(out: Floats, first: Floats, second: Floats, row: int, weight: float, gap: Floats) -> None:
    """Equations 18 and 19: the moments of a mixture of two normals, with `weight` on the first.

    `first` and `second` (m + 1 or more, m) each hold a covariance, and a mean in `row`.
    Overwrites `out` (m + 1, m), and `gap` (m,) with the difference of the means.
    """
    size = len(gap)
    # P = w P₁ + (1 - w) P₂ + w (1 - w) (h₁ - h₂)(h₁ - h₂)',  h = w h₁ + (1 - w) h₂
    mix(out, first, weight, second, 1 - weight, size * size)
    mix(out[size], first[row], weight, second[row], 1 - weight, size)
    mix(gap, first[row], 1.0, second[row], -1.0, size)
    add_outer(out, gap, gap, weight * (1 - weight))


@step
def log_sum(first: float, second: float) -> tuple[float, float]:
    """log(exp(first) + exp(second)), and the first's share of that sum."""
    ratio = math.exp(-abs(first - second))
    share = 1 / (1 + ratio) if first >= second else ratio / (1 + ratio)
    return max(first, second) + math.log(1 + ratio), share


@step
def latest_stage(data: Floats, t: int, series: int, later: Ints, noise: Floats) -> tuple[int, float]:
    """Follow an early estimate in month `t` to the next published stage, or else to the final one.

    Returns that stage and the variance of the revisions in between (equations 2 and 3); for a final figure, itself
    and zero. Reads `data` (months, n), `later` (n,) and `noise` (n, p + 1), and overwrites nothing.
    """
    stage, variance = series, 0.0
    while later[stage] >= 0 and (stage == series or math.isnan(data[t, stage])):
        variance += noise[stage, 0]
        stage = later[stage]
    return stage, variance


@step
def past_values(data: Floats, t: int, series: int, most: int) -> int:
    """How many months directly before `t` a column of `data` (months, n) has, up to `most`. Overwrites nothing."""
    count = 0
    while count < most and count < t and not math.isnan(data[t - 1 - count, series]):
        count += 1
    return count


@step
def _update(branch: Floats, design: Floats, span: Ints, value: float, gain: Floats, error: Floats) -> None:
    """Equations 16 and 17 for one observation, `value`, whose row of H is `design` (m,), non-zero within `span` (3,).

    Updates `branch` (m + 2, m) in place. Overwrites `gain` (m,) with P H', and `error` (3,) with the forecast error
    in each new regime and its variance; `error[2]` comes in as the measurement variance.
    """
    size = len(design)
    # gain = P H',  variance = H P H' + R
    clear(gain)
    add_rows(gain, branch, design, 0, span[0])
    if span[2] > span[1]:
        add_rows(gain, branch, design, span[1], span[2])
    error[2] += dot(design, gain, size)
    precision = 1 / error[2]
    for j in range(2):
        # h += gain (y - H h) / variance
        error[j] = value - dot(design, branch[size + j], size)
        add_scaled(branch[size + j], gain, error[j] * precision)
    # P -= gain gain' / variance
    add_outer(branch, gain, gain, -precision)


@kernel
def run_filter(data: Floats, system: FactorSystem, shape: Shape, tape: Tape, first: int, stop: int) -> None:
    """Equations 13 to 19 for months [first, stop) of `data` (months, n). Months past its end are empty.

    The tape's `moments` and `log_filtered` must hold the state before `first`. Overwrites the tape's entries for
    these months, and its scratch rows.
    """
    size = system.design.shape[2]
    joint, determinant = tape.scratch[2], tape.scratch[3]  # joint[2 * i + j], in logs
    for t in range(first, stop):
        slot = t % len(tape.branches)
        branches = tape.branches[slot]
        before, after = tape.moments[t % len(tape.moments)], tape.moments[(t + 1) % len(tape.moments)]
        for i in range(2):
            predict(branches[i], before[i], system, shape, tape.scratch[0])
            # branches[i, m + 1] = branches[i, m]: each new regime's mean starts as F h, then takes its intercept.
            copy_flat(branches[i], (size + 1) * size, branches[i], size * size, size)
            determinant[i] = 1.0
            for j in range(2):
                branches[i, size + j, 0] += system.intercepts[j]
                joint[2 * i + j] = tape.log_filtered[t, i] + system.log_transition[i, j]

        common = 0.0  # the part of the density that no regime affects
        for series in range(data.shape[1] if t < len(data) else 0):
            value = data[t, series]
            if math.isnan(value):
                continue
            common -= LOG_2PI / 2
            stage, revision = latest_stage(data, t, series, shape.later, system.noise)
            if stage != series and not math.isnan(data[t, stage]):
                # The later stage is out, so this figure only measures the revision (equations 2 and 3).
                common -= (math.log(revision) + (value - data[t, stage]) ** 2 / revision) / 2
                continue
            lags = past_values(data, t, stage, shape.whitening[stage])
            for lag in range(lags):
                value -= system.own_lags[stage, lags, lag] * data[t - 1 - lag, stage]
            for i in range(2):
                error = tape.errors[slot, series, i]
                error[2] = system.noise[stage, lags] + revision
                design, gain = system.design[stage, lags], tape.gains[slot, series, i]
                _update(branches[i], design, shape.spans[stage], value, gain, error)
                for j in range(2):
                    # Equation 15. The variances are multiplied up, to take one log a month.
                    joint[2 * i + j] -= error[j] ** 2 / (2 * error[2])
                determinant[i] *= error[2]
            if not 1e-200 < determinant[0] < 1e200:
                common -= math.log(determinant[0]) / 2
                determinant[0], determinant[1] = 1.0, determinant[1] / determinant[0]

        # Pr(j, data) = Σᵢ Pr(i) p[i, j] density(i, j), and `weight` is the share of i = 0 in it.
        spread = (-math.log(determinant[0]) / 2, -math.log(determinant[1]) / 2)
        for j in range(2):
            tape.log_filtered[t + 1, j], weight = log_sum(joint[j] + spread[0], joint[2 + j] + spread[1])
            tape.weights[slot, j] = weight
            collapse(after[j], branches[0], branches[1], size + j, weight, tape.scratch[0])
        density, _ = log_sum(tape.log_filtered[t + 1, 0], tape.log_filtered[t + 1, 1])
        for j in range(2):
            tape.log_filtered[t + 1, j] -= density
        tape.log_densities[t] = density + common
