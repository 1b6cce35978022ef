"""Metropolis jumps between modes, which Gibbs steps never cross.

The chain is first assigned to a mode, by how well each explains it. A jump proposes the same standardised parameter
vector and the same standardised factors in another mode, and draws a break, leads and regimes as that mode has them. It
is accepted on the exact density, with the Student-t weights integrated out: draw those afresh afterwards.

With each shock's weight held at a mode's typical value, a factor's path is normal with precision L L'. Standardised, it
is z = L'f - scaled mean, which means much the same under any parameters, as the path itself does not.
"""

import math
from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.cholesky import solve_upper
from greenshoots.model.numerics.compiling import allocating_kernel, kernel

from .arrays import (
    BREAK,
    FREEDOM,
    INTERCEPT,
    LEAD,
    LEAD_COUNT,
    LEAST_FREEDOM,
    LOADING,
    LONGEST_LEAD,
    MARGIN,
    MOST_FREEDOM,
    NOISE_AR,
    PERSISTENCE,
    STAY,
    VARIANCE,
    WIDEST_GAP,
    Latent,
    Modes,
    TwoCycleLayout,
    TwoCycleModel,
    TwoCycleParameters,
    TwoCyclePriors,
)
from .banded import condition_factor, intercept_term, whiten
from .measurement import is_stationary, noise_density
from .regimes import draw_paths

_ATTEMPTS = 4


@allocating_kernel
def to_vector(draw: TwoCycleParameters) -> Floats:
    """A draw's continuous parameters as one new vector: each series' row, each block's row, the degrees of freedom.

    Variances and degrees of freedom are in logs, and stay probabilities in log odds.
    """
    vector, columns = np.zeros(draw.series.size + draw.cycles.size + 1), draw.series.shape[1]
    for k in range(draw.series.size):
        value = draw.series[k // columns, k % columns]
        vector[k] = math.log(value) if VARIANCE <= k % columns < NOISE_AR else value
    columns = draw.cycles.shape[1]
    for k in range(draw.cycles.size):
        value = draw.cycles[k // columns, k % columns]
        vector[draw.series.size + k] = math.log(value / (1 - value)) if k % columns >= STAY else value
    vector[-1] = math.log(draw.shared[FREEDOM])
    return vector


@kernel
def _from_vector(vector: Floats, draw: TwoCycleParameters) -> None:
    """The inverse of `to_vector`: overwrite all of `draw` but its leads and break."""
    columns = draw.series.shape[1]
    for k in range(draw.series.size):
        draw.series[k // columns, k % columns] = (
            math.exp(vector[k]) if VARIANCE <= k % columns < NOISE_AR else vector[k]
        )
    columns = draw.cycles.shape[1]
    for k in range(draw.cycles.size):
        value = vector[draw.series.size + k]
        draw.cycles[k // columns, k % columns] = 1 / (1 + math.exp(-value)) if k % columns >= STAY else value
    draw.shared[FREEDOM] = math.exp(vector[-1])


@allocating_kernel
def _log_prior(layout: TwoCycleLayout, prior: TwoCyclePriors, draw: TwoCycleParameters) -> float:
    """The log prior density of a draw's vector, leads and break, up to a constant; -inf outside the constraints.

    It includes the Jacobian of the logs and log odds.
    """
    series, cycles, shared = draw
    allowed = (
        max(abs(shared[LEAD]), abs(shared[LEAD + 1])) <= LONGEST_LEAD
        and abs(shared[LEAD] - shared[LEAD + 1]) <= WIDEST_GAP
        and prior.breaks[0] <= shared[BREAK] <= prior.breaks[1]
        and LEAST_FREEDOM < shared[FREEDOM] < MOST_FREEDOM
    )
    total = 0.0
    for block in range(2):
        cycle, orientation = cycles[block], 0.0
        for i in range(len(series)):
            orientation += prior.directions[block, i] * series[i, LOADING]
        allowed &= orientation >= 0 and cycle[INTERCEPT] > cycle[INTERCEPT + 1] and abs(cycle[PERSISTENCE]) < 1
        for k in range(STAY):
            total -= (cycle[k] - prior.cycles[block, k, 0]) ** 2 * prior.cycles[block, k, 1] / 2
        for k in range(STAY, len(cycle)):
            total += prior.cycles[block, k, 0] * math.log(cycle[k]) + prior.cycles[block, k, 1] * math.log1p(-cycle[k])
    for i, order in enumerate(layout.orders):
        allowed &= is_stationary(series[i, NOISE_AR : NOISE_AR + order])
        total -= prior.loading_precision * series[i, LOADING] ** 2 / 2
        for lag in range(order):
            total -= (series[i, NOISE_AR + lag] - prior.noise_ar[i, lag, 0]) ** 2 * prior.noise_ar[i, lag, 1] / 2
        for k in range(VARIANCE, NOISE_AR):
            total -= prior.variances[i, 0] * math.log(series[i, k]) + prior.variances[i, 1] / series[i, k]
    return total if allowed else -np.inf


@allocating_kernel
def _approximate_normal(
    data: Floats, layout: TwoCycleLayout, draw: TwoCycleParameters, weights: Floats, regimes: Ints, block: int
) -> tuple[Floats, Floats]:
    """L (months, width) and the scaled mean (months,) of one block's factor.

    It is conditional on the Student-t `weights` (n, months) and on `regimes` (2, rows).
    """
    cycle, months = draw.cycles[block], data.shape[1]
    precisions, intercepts = np.empty(data.shape), np.empty(months)
    for i in range(len(data)):
        if layout.blocks[i] == block:
            before, after = 1 / draw.series[i, VARIANCE], 1 / draw.series[i, VARIANCE + 1]
            for t in range(months):
                precisions[i, t] = weights[i, t] * (after if t > draw.shared[BREAK] else before)
    for t in range(months):
        intercepts[t] = cycle[INTERCEPT + regimes[block, MARGIN + t]]
    band, scaled_mean = condition_factor(data, layout, draw.series, precisions, block, cycle[PERSISTENCE], months)
    own = intercept_term(band, cycle[PERSISTENCE], intercepts)
    for t in range(months):
        scaled_mean[t] += own[t]
    return band, scaled_mean


@allocating_kernel
def _log_volume(band: Floats) -> float:
    """-log det L, the log Jacobian of f in z. `band` (months, width) holds L with its diagonal inverted."""
    total = 0.0
    for t in range(len(band)):
        total += math.log(band[t, 0])
    return total


@allocating_kernel
def _standardise_factors(
    data: Floats,
    layout: TwoCycleLayout,
    draw: TwoCycleParameters,
    weights: Floats,
    orientation: Floats,
    latent: Latent,
    standardised: Floats,
) -> float:
    """Overwrite `standardised` (2, months) with each factor's z, times its `orientation` (2,) of ±1.

    `weights` (n, months) are the mode's. Returns the log Jacobian of the factors in z.
    """
    volume = 0.0
    for block in range(2):
        band, scaled_mean = _approximate_normal(data, layout, draw, weights, latent.regimes, block)
        path = latent.factors[block]
        for t in range(len(path)):
            z = path[t] / band[t, 0] - scaled_mean[t]
            for j in range(1, min(band.shape[1], len(path) - t)):
                z += band[t + j, j] * path[t + j]
            standardised[block, t] = z * orientation[block]
        volume += _log_volume(band)
    return volume


@allocating_kernel
def _restore_factors(
    data: Floats,
    layout: TwoCycleLayout,
    draw: TwoCycleParameters,
    weights: Floats,
    orientation: Floats,
    latent: Latent,
    standardised: Floats,
) -> float:
    """The inverse of `_standardise_factors`: overwrite `latent.factors` with L'⁻¹(scaled mean + orientation × z).

    It takes the same shapes and returns the same log Jacobian.
    """
    volume = 0.0
    for block in range(2):
        band, scaled_mean = _approximate_normal(data, layout, draw, weights, latent.regimes, block)
        for t in range(len(scaled_mean)):
            latent.factors[block, t] = scaled_mean[t] + standardised[block, t] * orientation[block]
        solve_upper(band, latent.factors[block])
        volume += _log_volume(band)
    return volume


@allocating_kernel
def log_density(
    data: Floats, layout: TwoCycleLayout, draw: TwoCycleParameters, latent: Latent, shocks: Floats
) -> float:
    """The log density of the data and the factors given the regimes, with the Student-t weights integrated out.

    It is up to a constant. Overwrites `shocks` (n, months) with the noise shocks.
    """
    total, row = 0.0, np.zeros(max(layout.widths[0], layout.widths[1]))
    for block in range(2):
        cycle, before = draw.cycles[block], 0.0
        for t, factor in enumerate(latent.factors[block]):
            total -= (factor - cycle[PERSISTENCE] * before - cycle[INTERCEPT + latent.regimes[block, MARGIN + t]]) ** 2
            before = factor
    _find_shocks(data, layout, draw.series, latent.factors, row, shocks)
    return total / 2 + noise_density(shocks, draw.series, int(draw.shared[BREAK]), draw.shared[FREEDOM])


@kernel
def _find_shocks(
    data: Floats, layout: TwoCycleLayout, series: Floats, factors: Floats, row: Floats, shocks: Floats
) -> None:
    """Overwrite `shocks` (n, months) with ε = y* - H f of equation 2, NaN where missing.

    `factors` is (2, months), and `row` (widest,) is scratch.
    """
    for i in range(len(data)):
        for t in range(data.shape[1]):
            shock = data[i, t]
            if not math.isnan(shock):
                shock, length = whiten(data, layout, series, i, t, row)
                for j in range(length):
                    shock -= row[j] * factors[layout.blocks[i], t - j]
            shocks[i, t] = shock


class JumpState(NamedTuple):
    """A state of the chain, with the mode it is assigned to and what a jump from it needs."""

    mode: int
    draw: TwoCycleParameters
    latent: Latent
    standardised: Floats  # (2, months) the factors
    shocks: Floats  # (n, months) of the noise
    log_target: float  # log posterior density, over the chance that its mode would draw its break, leads and regimes


@kernel
def _pick(chances: Floats, uniform: float) -> int:
    """The index that a `uniform` number picks from the distribution `chances` (k,)."""
    k = 0
    while k < len(chances) - 1 and uniform >= chances[k]:
        uniform, k = uniform - chances[k], k + 1
    return k


@allocating_kernel
def _responsibilities(modes: Modes, draw: TwoCycleParameters) -> Floats:
    """(modes,) the probability of assigning this draw to each mode: ∝ its density of the vector and the break."""
    vector, shares, highest, total = to_vector(draw), np.zeros(len(modes.chances)), -np.inf, 0.0
    for k in range(len(shares)):
        shares[k] = math.log(modes.breaks[k, int(draw.shared[BREAK])])
        for j in range(len(vector)):
            spread = modes.spreads[k, j]
            shares[k] -= ((vector[j] - modes.centres[k, j]) / spread) ** 2 / 2 + math.log(abs(spread))
        highest = max(highest, shares[k])
    for k in range(len(shares)):
        shares[k] = math.exp(shares[k] - highest)
        total += shares[k]
    for k in range(len(shares)):
        shares[k] /= total
    return shares


@allocating_kernel
def _log_prior_over_proposal(
    modes: Modes, mode: int, draw: TwoCycleParameters, regimes: Ints, log_likelihood: float
) -> float:
    """log(prior chance of `regimes` (2, rows) / chance that `mode` draws them, the leads and the break).

    The mode draws regimes in proportion to prior × its evidence; `log_likelihood` is the log of that product's sum.
    """
    pair = int(LEAD_COUNT * (draw.shared[LEAD] + LONGEST_LEAD) + draw.shared[LEAD + 1] + LONGEST_LEAD)
    total = log_likelihood - math.log(modes.leads[mode, pair] * modes.breaks[mode, int(draw.shared[BREAK])])
    for block in range(2):
        for t in range(regimes.shape[1]):
            total -= math.log(modes.evidence[mode, block, t]) if regimes[block, t] else 0.0
    return total


@allocating_kernel
def evaluate_state(
    rng: np.random.Generator, model: TwoCycleModel, modes: Modes, here: int, current: TwoCycleParameters, latent: Latent
) -> JumpState:
    """The chain's state seen from mode `here`: its standardised factors, shocks and log target. Overwrites nothing."""
    kind, data, layout, prior = model
    standardised, shocks, evidence = np.zeros(latent.factors.shape), np.zeros(data.shape), modes.evidence[here]
    log_likelihood = draw_paths(rng, kind, current, evidence[0], evidence[1], latent.regimes.copy())
    log_target = _log_prior(layout, prior, current) + _log_prior_over_proposal(
        modes, here, current, latent.regimes, log_likelihood
    )
    log_target += _standardise_factors(
        data, layout, current, modes.weights[here], modes.orientation[here], latent, standardised
    )
    return JumpState(
        here, current, latent, standardised, shocks, log_target + log_density(data, layout, current, latent, shocks)
    )


@allocating_kernel
def propose_jump(
    rng: np.random.Generator, model: TwoCycleModel, modes: Modes, at: JumpState, there: int
) -> tuple[JumpState, float]:
    """A jump from `at` to mode `there`, and its log acceptance ratio if both modes were equally likely to be picked.

    `at` is left as it is, and is given back with -inf if the proposal falls outside the prior.
    """
    kind, data, layout, prior = model
    vector, jacobian = to_vector(at.draw), 0.0
    for j in range(len(vector)):
        # (new - centre there) / spread there = (old - centre here) / spread here
        stretch = modes.spreads[there, j] / modes.spreads[at.mode, j]
        vector[j] = modes.centres[there, j] + stretch * (vector[j] - modes.centres[at.mode, j])
        jacobian += math.log(abs(stretch))
    draw = TwoCycleParameters(at.draw.series.copy(), at.draw.cycles.copy(), at.draw.shared.copy())
    _from_vector(vector, draw)
    pair, draw.shared[BREAK] = _pick(modes.leads[there], rng.random()), _pick(modes.breaks[there], rng.random())
    draw.shared[LEAD], draw.shared[LEAD + 1] = pair // LEAD_COUNT - LONGEST_LEAD, pair % LEAD_COUNT - LONGEST_LEAD
    log_target = _log_prior(layout, prior, draw)
    if not log_target > -np.inf:
        return at, -np.inf
    latent = Latent(np.zeros(at.standardised.shape), at.latent.regimes.copy(), at.latent.precisions)
    shocks, evidence = np.zeros(data.shape), modes.evidence[there]
    log_likelihood = draw_paths(rng, kind, draw, evidence[0], evidence[1], latent.regimes)
    log_target += _log_prior_over_proposal(modes, there, draw, latent.regimes, log_likelihood)
    log_target += _restore_factors(
        data, layout, draw, modes.weights[there], modes.orientation[there], latent, at.standardised
    )
    log_target += log_density(data, layout, draw, latent, shocks)
    assignment = math.log(_responsibilities(modes, draw)[there] / _responsibilities(modes, at.draw)[at.mode])
    return JumpState(
        there, draw, latent, at.standardised, shocks, log_target
    ), log_target - at.log_target + jacobian + assignment


@allocating_kernel
def jump_modes(
    rng: np.random.Generator,
    model: TwoCycleModel,
    modes: Modes,
    current: TwoCycleParameters,
    latent: Latent,
    shocks: Floats,
) -> JumpState:
    """The state after a few attempts to jump. Those that pick the present mode cost nothing.

    `shocks` (n, months) are those of `current` and `latent`. Overwrites nothing: an accepted jump has new arrays.
    """
    at = JumpState(
        _pick(_responsibilities(modes, current), rng.random()), current, latent, latent.factors, shocks, np.nan
    )
    for _ in range(_ATTEMPTS):
        there = _pick(modes.chances, rng.random())
        if there != at.mode:
            if math.isnan(at.log_target):
                at = evaluate_state(rng, model, modes, at.mode, current, latent)
            proposal, ratio = propose_jump(rng, model, modes, at, there)
            if math.log(rng.random() * modes.chances[there] / modes.chances[at.mode]) < ratio:
                at = proposal
    return at
