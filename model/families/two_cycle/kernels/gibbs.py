"""The sampler of the paper's section 3.3: its steps for the regimes and the factors, and whole sweeps.

Step numbers are the paper's. `band` (months, width) and `scaled_mean` (months,) are as in `banded`.
"""

import math

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_kernel

from .arrays import (
    INDEPENDENT,
    INTERCEPT,
    LEAD,
    LOADING,
    LONGEST_LEAD,
    MARGIN,
    PERSISTENCE,
    SINGLE_SHIFT,
    STAY,
    WIDEST_GAP,
    Latent,
    Modes,
    TwoCycleLayout,
    TwoCycleModel,
    TwoCycleParameters,
    TwoCyclePriors,
)
from .banded import condition_factor, draw_normal, intercept_term
from .measurement import draw_noise, draw_series
from .mode_jumps import jump_modes
from .regimes import FIRST, STATES, draw_paths, evidence_of, extent, forward, link_for, shift

_JUMP_SHARE = 0.4  # of sweeps that try a mode jump


@allocating_kernel
def propose_leads(rng: np.random.Generator, kind: int, shared: Floats, anywhere: bool) -> tuple[float, float]:
    """Leads into expansion and recession, proposed symmetrically: within a month of those in `shared`, or `anywhere`.

    A pair outside the prior (equation 16) gives back the present one.
    """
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
def _draw_stay(rng: np.random.Generator, prior: Floats, regimes: Ints, months: int, cycle: Floats) -> None:
    """Step 11: overwrite the stay probabilities of `cycle` with draws from Beta(prior + stays, prior + exits).

    Transitions are counted over `months` months of `regimes` (rows,). `prior` (5, 2) is this block's.
    """
    counts = np.zeros((2, 2))
    for t in range(FIRST + 1, FIRST + months):
        counts[regimes[t - 1], regimes[t]] += 1
    for regime in range(2):
        stays = rng.standard_gamma(prior[STAY + regime, 0] + counts[regime, regime])
        leaves = rng.standard_gamma(prior[STAY + regime, 1] + counts[regime, 1 - regime])
        cycle[STAY + regime] = stays / (stays + leaves)


@allocating_kernel
def draw_regimes(
    rng: np.random.Generator,
    kind: int,
    layout: TwoCycleLayout,
    prior: TwoCyclePriors,
    current: TwoCycleParameters,
    latent: Latent,
) -> None:
    """Draw finance's sign and the leads with the regimes summed out (step 6), then the regimes (2) and stays (11).

    Overwrites those in `current` and `latent`. A change of sign negates finance's factor and loadings.
    """
    economy, _ = evidence_of(latent.factors[0], current.cycles[0], 1.0)
    finance, upright = evidence_of(latent.factors[1], current.cycles[1], 1.0)
    mirrored, overturned = evidence_of(latent.factors[1], current.cycles[1], -1.0)
    rows, apart = len(economy), kind == INDEPENDENT
    states, no_evidence = np.zeros((rows, STATES)), np.ones(rows)
    first, stop = extent(economy)
    cycle = current.cycles[1 if apart else 0]
    link = link_for(cycle, current.shared[LEAD], current.shared[LEAD + 1])
    beside = no_evidence if apart else economy
    present, flipped = forward(link, beside, finance, states, first, stop) + upright, False
    flip_probability = 0.6
    for direction in prior.directions[1]:
        flip_probability = 0.0 if direction else flip_probability
    for _ in range(4 if kind <= SINGLE_SHIFT else 1):
        # Upside down, a cycle that leads looks like one that lags, so a new sign comes with new leads from anywhere.
        flip = rng.random() < flip_probability
        into_expansion, into_recession = propose_leads(rng, kind, current.shared, flip or rng.random() < 0.3)
        other = link_for(cycle, into_expansion, into_recession)
        mirror = flipped != flip
        proposed = forward(other, beside, mirrored if mirror else finance, states, first, stop)
        proposed += overturned if mirror else upright
        if math.log(rng.random()) < proposed - present:
            present, flipped = proposed, mirror
            current.shared[LEAD], current.shared[LEAD + 1] = into_expansion, into_recession
    if flipped:
        finance = mirrored
        for t in range(latent.factors.shape[1]):
            latent.factors[1, t] = -latent.factors[1, t]
        for i in range(len(layout.blocks)):
            current.series[i, LOADING] *= -1 if layout.blocks[i] else 1
    draw_paths(rng, kind, current, economy, finance, latent.regimes)
    # Linked cycles draw finance's unused chances from the prior, so that every kind has the same parameters.
    for block in range(2):
        months = stop - first if apart or block == 0 else 0
        _draw_stay(rng, prior.cycles[block], latent.regimes[block], months, current.cycles[block])


@allocating_kernel
def _regime_term(
    band: Floats, persistence: float, regimes: Ints, expansion: float, recession: float
) -> tuple[Floats, float]:
    """`intercept_term` (months,) for these two intercepts along `regimes` (rows,), and that path's sum of squares."""
    intercepts, squares = np.zeros(len(band)), 0.0
    for t in range(len(band)):
        intercepts[t] = recession if regimes[MARGIN + t] else expansion
        squares += intercepts[t] ** 2
    return intercept_term(band, persistence, intercepts), squares


@allocating_kernel
def _dot(left: Floats, right: Floats) -> float:
    """The inner product of two vectors of one length, summed in order."""
    total = 0.0
    for t in range(len(left)):
        total += left[t] * right[t]
    return total


@allocating_kernel
def _draw_leads(
    rng: np.random.Generator, kind: int, band: Floats, scaled_mean: Floats, current: TwoCycleParameters, regimes: Ints
) -> None:
    """Step 6 again, by Metropolis, with the financial factor integrated out.

    A weakly measured factor would hold the leads where they are. `scaled_mean` is the data's term alone.
    Overwrites the leads in `current`, and finance's row of `regimes` (2, rows).
    """
    cycle, present = current.cycles[1], -np.inf
    for attempt in range(4):
        leads = current.shared[LEAD], current.shared[LEAD + 1]
        if attempt:
            leads = propose_leads(rng, kind, current.shared, rng.random() < 0.3)
        shift(link_for(current.cycles[0], leads[0], leads[1]), regimes[0], regimes[1])
        own, squares = _regime_term(band, cycle[PERSISTENCE], regimes[1], cycle[INTERCEPT], cycle[INTERCEPT + 1])
        # log p(data | intercepts) = own'scaled_mean + (|own|² - |intercepts|²) / 2 + a constant
        proposed = _dot(own, scaled_mean) + (_dot(own, own) - squares) / 2
        if math.log(rng.random()) < proposed - present:
            present, current.shared[LEAD], current.shared[LEAD + 1] = proposed, leads[0], leads[1]
    shift(link_for(current.cycles[0], current.shared[LEAD], current.shared[LEAD + 1]), regimes[0], regimes[1])


@allocating_kernel
def _draw_intercepts(
    rng: np.random.Generator, prior: Floats, band: Floats, scaled_mean: Floats, regimes: Ints, cycle: Floats
) -> None:
    """Step 3: overwrite the intercepts of `cycle` with a bivariate normal draw, with the factor integrated out.

    A draw out of order (equation 17) is refused. `prior` (5, 2) and `regimes` (rows,) are this block's. `scaled_mean`
    comes in as the data's term, and the intercepts' is added to it.
    """
    ups, up_months = _regime_term(band, cycle[PERSISTENCE], regimes, 1.0, 0.0)
    downs, down_months = _regime_term(band, cycle[PERSISTENCE], regimes, 0.0, 1.0)
    up_precision = prior[INTERCEPT, 1] + up_months - _dot(ups, ups)
    up_sum = prior[INTERCEPT, 0] * prior[INTERCEPT, 1] + _dot(ups, scaled_mean)
    cross = -_dot(ups, downs)
    # The recession intercept from its marginal, by the Schur complement; then the other given it.
    precision = prior[INTERCEPT + 1, 1] + down_months - _dot(downs, downs) - cross * cross / up_precision
    total = prior[INTERCEPT + 1, 0] * prior[INTERCEPT + 1, 1] + _dot(downs, scaled_mean) - cross * up_sum / up_precision
    recession = total / precision + rng.standard_normal() / math.sqrt(precision)
    expansion = (up_sum - cross * recession) / up_precision + rng.standard_normal() / math.sqrt(up_precision)
    if expansion > recession:
        cycle[INTERCEPT], cycle[INTERCEPT + 1] = expansion, recession
    for t in range(len(scaled_mean)):
        scaled_mean[t] += cycle[INTERCEPT] * ups[t] + cycle[INTERCEPT + 1] * downs[t]


@allocating_kernel
def draw_factor(
    rng: np.random.Generator,
    kind: int,
    data: Floats,
    layout: TwoCycleLayout,
    prior: TwoCyclePriors,
    current: TwoCycleParameters,
    latent: Latent,
    block: int,
) -> None:
    """Draw one block's leads (step 6), intercepts (3), factor (1) and persistence (4), then rescale the factor.

    Overwrites those, and the block's loadings, in `current` and `latent`. New leads also move finance's regimes.
    """
    cycle, regimes, months = current.cycles[block], latent.regimes[block], data.shape[1]
    band, path = condition_factor(data, layout, current.series, latent.precisions, block, cycle[PERSISTENCE], months)
    if block == 1 and kind <= SINGLE_SHIFT:
        _draw_leads(rng, kind, band, path, current, latent.regimes)
    _draw_intercepts(rng, prior.cycles[block], band, path, regimes, cycle)
    draw_normal(rng, band, path)

    # f(t) - intercept[S(t)] = φ f(t-1) + N(0, 1)
    precision = prior.cycles[block, PERSISTENCE, 1]
    total = precision * prior.cycles[block, PERSISTENCE, 0]
    for t in range(1, months):
        precision += path[t - 1] ** 2
        total += path[t - 1] * (path[t] - cycle[INTERCEPT + regimes[MARGIN + t]])
    persistence = total / precision + rng.standard_normal() / math.sqrt(precision)
    if abs(persistence) < 1:
        cycle[PERSISTENCE] = persistence

    # Stretching the factor and shrinking its loadings leaves the fit as it is; plain Gibbs steps crawl that way.
    squares, cross, loadings, dimensions = 0.0, 0.0, 0.0, months
    for t in range(months):
        move = path[t] - (cycle[PERSISTENCE] * path[t - 1] if t else 0.0)
        squares, cross = squares + move * move, cross + move * cycle[INTERCEPT + regimes[MARGIN + t]]
    for i in range(len(data)):
        if layout.blocks[i] == block:
            loadings, dimensions = loadings + prior.loading_precision * current.series[i, LOADING] ** 2, dimensions - 1
    stretch, present = 1.0, cross - (squares + loadings) / 2
    for _ in range(4):
        other = stretch * math.exp(1.5 * rng.standard_normal() / math.sqrt(months))
        # The log density of (c f, λ / c) for c = `other`, with the Jacobian c^(months - loadings)
        proposed = dimensions * math.log(other) + other * cross - (squares * other**2 + loadings / other**2) / 2
        if math.log(rng.random()) < proposed - present:
            stretch, present = other, proposed
    for t in range(months):
        latent.factors[block, t] = stretch * path[t]
    for i in range(len(data)):
        current.series[i, LOADING] /= stretch if layout.blocks[i] == block else 1.0


@allocating_kernel
def _copy(source: Floats, target: Floats) -> None:
    """Overwrite `target` with `source`, two vectors of one length."""
    for k in range(len(source)):
        target[k] = source[k]


@allocating_kernel
def sweep(
    rng: np.random.Generator,
    model: TwoCycleModel,
    modes: Modes,
    current: TwoCycleParameters,
    latent: Latent,
    draws: TwoCycleParameters,
    log_densities: Floats,
    recessions: Floats,
) -> tuple[TwoCycleParameters, Latent]:
    """Make one sweep per row of `draws`: regimes, factors, series, sometimes a mode jump, then the noise.

    Overwrites `draws` and `log_densities` (sweeps,), and adds each cycle's regimes to `recessions` (2, months). Returns
    where the chain ends: `current` and `latent` are overwritten on the way, but a jump replaces them.
    """
    kind, data, layout, prior = model
    shocks = np.zeros(data.shape)
    for draw in range(len(log_densities)):
        draw_regimes(rng, kind, layout, prior, current, latent)
        for block in range(2):
            draw_factor(rng, kind, data, layout, prior, current, latent, block)
        for i in range(len(data)):
            draw_series(rng, data, layout, prior, current, latent, i, shocks)
        if len(modes.chances) > 1 and rng.random() < _JUMP_SHARE:
            at = jump_modes(rng, model, modes, current, latent, shocks)
            current, latent, shocks = at.draw, at.latent, at.shocks
        log_densities[draw] = draw_noise(rng, prior, current, latent.precisions, shocks)
        for block in range(2):
            _copy(current.cycles[block], draws.cycles[draw, block])
            for t in range(data.shape[1]):
                recessions[block, t] += latent.regimes[block, MARGIN + t]
        for i in range(len(data)):
            _copy(current.series[i], draws.series[draw, i])
        _copy(current.shared, draws.shared[draw])
    return current, latent
