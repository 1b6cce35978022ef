"""Gibbs steps for the regimes, given the factors: steps 2, 6 and 11 of the paper's section 3.3."""

import math

import numpy as np

from greenshoots.data.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_kernel

from .arrays import (
    INDEPENDENT,
    INTERCEPT,
    LEAD,
    LOADING,
    LONGEST_LEAD,
    MARGIN,
    PERSISTENCE,
    SHIFTED,
    SINGLE_SHIFT,
    STAY,
    SYNCHRONISED,
    WIDEST_GAP,
    Latent,
    Layout,
    Parameters,
    Prior,
)
from .shifts import FIRST, STATES, draw_path, extent, forward, link_for, shift

_SUREST = 150.0  # log evidence is cut here, so that products of it stay finite


@allocating_kernel
def evidence_of(factor: Floats, cycle: Floats, sign: float) -> tuple[Floats, float]:
    """What sign × factor says of each month's regime, and its log density if all were expansion."""
    evidence, log_density, before = np.ones(len(factor) + 2 * MARGIN), 0.0, 0.0
    gap = cycle[INTERCEPT + 1] - cycle[INTERCEPT]
    for t in range(len(factor)):
        shock = sign * (factor[t] - cycle[PERSISTENCE] * before) - cycle[INTERCEPT]
        evidence[MARGIN + t] = math.exp(min(max(gap * (shock - gap / 2), -_SUREST), _SUREST))
        log_density -= shock * shock / 2
        before = factor[t]
    return evidence, log_density


@allocating_kernel
def propose_leads(rng: np.random.Generator, kind: int, shared: Floats, anywhere: bool) -> tuple[float, float]:
    """A symmetric proposal, near or anywhere; the present leads if it falls outside the prior."""
    if kind > SINGLE_SHIFT:
        return 0.0, 0.0
    reach = LONGEST_LEAD if anywhere else 1
    first = np.floor(rng.random() * (2 * reach + 1)) - reach + (0.0 if anywhere else shared[LEAD])
    second = np.floor(rng.random() * (2 * reach + 1)) - reach + (0.0 if anywhere else shared[LEAD + 1])
    if kind == SINGLE_SHIFT:
        second = first
    if max(abs(first), abs(second)) > LONGEST_LEAD or abs(first - second) > WIDEST_GAP:
        return shared[LEAD], shared[LEAD + 1]
    return first, second


@allocating_kernel
def draw_paths(
    rng: np.random.Generator, kind: int, now: Parameters, economy: Floats, finance: Floats, regimes: Ints
) -> float:
    """Both cycles' regimes, given this evidence. Gives its log likelihood."""
    states, total = np.zeros((len(economy), STATES)), 0.0
    first, stop = extent(economy)
    if kind == INDEPENDENT:
        link, silent = link_for(now.cycles[1], 0.0, 0.0), np.ones(len(economy))
        total, finance = forward(link, silent, finance, states, first, stop), silent
        draw_path(rng, link, states, regimes[1])
    link = link_for(now.cycles[0], now.shared[LEAD], now.shared[LEAD + 1])
    total += forward(link, economy, finance, states, first, stop)
    draw_path(rng, link, states, regimes[0])
    if kind != INDEPENDENT:
        shift(link, regimes[0], regimes[1])
    return total


@allocating_kernel
def _draw_stay(rng: np.random.Generator, prior: Floats, regimes: Ints, months: int, cycle: Floats) -> None:
    counts = np.zeros((2, 2))
    for t in range(FIRST + 1, FIRST + months):
        counts[regimes[t - 1], regimes[t]] += 1
    for regime in range(2):
        stays = rng.standard_gamma(prior[STAY + regime, 0] + counts[regime, regime])
        leaves = rng.standard_gamma(prior[STAY + regime, 1] + counts[regime, 1 - regime])
        cycle[STAY + regime] = stays / (stays + leaves)


@allocating_kernel
def draw_regimes(
    rng: np.random.Generator, kind: int, layout: Layout, prior: Prior, now: Parameters, latent: Latent
) -> None:
    """Finance's sign and the leads with the regimes summed out, then the regimes and their chances of staying."""
    economy, _ = evidence_of(latent.factors[0], now.cycles[0], 1.0)
    finance, upright = evidence_of(latent.factors[1], now.cycles[1], 1.0)
    mirrored, overturned = evidence_of(latent.factors[1], now.cycles[1], -1.0)
    rows, apart = len(economy), kind == INDEPENDENT
    states, silent = np.zeros((rows, STATES)), np.ones(rows)
    first, stop = extent(economy)
    cycle = now.cycles[1 if apart else 0]
    link = link_for(cycle, now.shared[LEAD], now.shared[LEAD + 1])
    beside = silent if apart else economy
    present, flipped = forward(link, beside, finance, states, first, stop) + upright, False
    flip_chance = 0.6
    for direction in prior.directions[1]:
        flip_chance = 0.0 if direction else flip_chance
    for _ in range(4 if kind <= SINGLE_SHIFT else 1):
        # Upside down, a cycle that leads looks like one that lags, so a new sign comes with new leads from anywhere.
        flip = rng.random() < flip_chance
        into_expansion, into_recession = propose_leads(rng, kind, now.shared, flip or rng.random() < 0.3)
        other = link_for(cycle, into_expansion, into_recession)
        mirror = flipped != flip
        proposed = forward(other, beside, mirrored if mirror else finance, states, first, stop)
        proposed += overturned if mirror else upright
        if math.log(rng.random()) < proposed - present:
            present, flipped = proposed, mirror
            now.shared[LEAD], now.shared[LEAD + 1] = into_expansion, into_recession
    if flipped:
        finance = mirrored
        for t in range(latent.factors.shape[1]):
            latent.factors[1, t] = -latent.factors[1, t]
        for i in range(len(layout.blocks)):
            now.series[i, LOADING] *= -1 if layout.blocks[i] else 1
    draw_paths(rng, kind, now, economy, finance, latent.regimes)
    # Linked cycles draw finance's unused chances from the prior, so that every kind has the same parameters.
    for block in range(2):
        months = stop - first if apart or block == 0 else 0
        _draw_stay(rng, prior.cycles[block], latent.regimes[block], months, now.cycles[block])


@allocating_kernel
def weigh_kinds(cycles: Floats, factors: Floats, sign: float, out: Floats) -> None:
    """Log density of the factors under each kind of link, up to one constant, with regimes and leads summed out.

    `sign` is 0 if finance may face either way. Otherwise it turns finance the way that linked cycles require,
    and independent cycles, which require nothing, get the mean of both ways.
    """
    economy, _ = evidence_of(factors[0], cycles[0], 1.0)
    finance, upright = evidence_of(factors[1], cycles[1], sign if sign else 1.0)
    mirrored, overturned = evidence_of(factors[1], cycles[1], -sign if sign else 1.0)
    rows = len(economy)
    states, silent = np.zeros((rows, STATES)), np.ones(rows)
    first, stop = extent(economy)
    own = link_for(cycles[1], 0.0, 0.0)
    out[INDEPENDENT] = forward(link_for(cycles[0], 0.0, 0.0), economy, silent, states, first, stop) - math.log(2)
    out[INDEPENDENT] += np.logaddexp(
        forward(own, silent, finance, states, first, stop),
        forward(own, silent, mirrored, states, first, stop) + overturned - upright,
    )
    out[SHIFTED], out[SINGLE_SHIFT], pairs = -np.inf, -np.inf, 0
    for up in range(-LONGEST_LEAD, LONGEST_LEAD + 1):
        for down in range(max(up - WIDEST_GAP, -LONGEST_LEAD), min(up + WIDEST_GAP, LONGEST_LEAD) + 1):
            fit = forward(link_for(cycles[0], float(up), float(down)), economy, finance, states, first, stop)
            out[SHIFTED], pairs = np.logaddexp(out[SHIFTED], fit), pairs + 1
            if up == down:
                out[SINGLE_SHIFT] = np.logaddexp(out[SINGLE_SHIFT], fit)
            if up == down == 0:
                out[SYNCHRONISED] = fit
    out[SHIFTED] -= math.log(pairs)
    out[SINGLE_SHIFT] -= math.log(2 * LONGEST_LEAD + 1)
