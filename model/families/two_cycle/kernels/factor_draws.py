"""Gibbs steps for the factors, given the regimes: steps 1, 3, 4 and 6 of the paper's section 3.3."""

import math

import numpy as np

from greenshoots.data.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_kernel

from .arrays import INTERCEPT, LEAD, LOADING, MARGIN, PERSISTENCE, SINGLE_SHIFT, Latent, Layout, Parameters, Prior
from .band import condition, draw_normal, pull_of
from .regime_draws import propose_leads
from .shifts import link_for, shift


@allocating_kernel
def _pull_of_regimes(
    band: Floats, persistence: float, regimes: Ints, expansion: float, recession: float
) -> tuple[Floats, float]:
    """The pull of these intercepts, and their sum of squares."""
    intercepts, squares = np.zeros(len(band)), 0.0
    for t in range(len(band)):
        intercepts[t] = recession if regimes[MARGIN + t] else expansion
        squares += intercepts[t] ** 2
    return pull_of(band, persistence, intercepts), squares


@allocating_kernel
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for t in range(len(left)):
        total += left[t] * right[t]
    return total


@allocating_kernel
def _draw_leads(
    rng: np.random.Generator, kind: int, band: Floats, pull: Floats, now: Parameters, regimes: Ints
) -> None:
    """With the financial factor integrated out: a weakly measured factor would hold the leads where they are."""
    cycle, present = now.cycles[1], -np.inf
    for attempt in range(4):
        leads = now.shared[LEAD], now.shared[LEAD + 1]
        if attempt:
            leads = propose_leads(rng, kind, now.shared, rng.random() < 0.3)
        shift(link_for(now.cycles[0], leads[0], leads[1]), regimes[0], regimes[1])
        own, squares = _pull_of_regimes(band, cycle[PERSISTENCE], regimes[1], cycle[INTERCEPT], cycle[INTERCEPT + 1])
        proposed = _dot(own, pull) + (_dot(own, own) - squares) / 2
        if math.log(rng.random()) < proposed - present:
            present, now.shared[LEAD], now.shared[LEAD + 1] = proposed, leads[0], leads[1]
    shift(link_for(now.cycles[0], now.shared[LEAD], now.shared[LEAD + 1]), regimes[0], regimes[1])


@allocating_kernel
def _draw_intercepts(
    rng: np.random.Generator, prior: Floats, band: Floats, pull: Floats, regimes: Ints, cycle: Floats
) -> None:
    """With the factor integrated out. Their pull is then added to `pull`."""
    ups, up_months = _pull_of_regimes(band, cycle[PERSISTENCE], regimes, 1.0, 0.0)
    downs, down_months = _pull_of_regimes(band, cycle[PERSISTENCE], regimes, 0.0, 1.0)
    up_precision = prior[INTERCEPT, 1] + up_months - _dot(ups, ups)
    up_sum = prior[INTERCEPT, 0] * prior[INTERCEPT, 1] + _dot(ups, pull)
    cross = -_dot(ups, downs)
    precision = prior[INTERCEPT + 1, 1] + down_months - _dot(downs, downs) - cross * cross / up_precision
    total = prior[INTERCEPT + 1, 0] * prior[INTERCEPT + 1, 1] + _dot(downs, pull) - cross * up_sum / up_precision
    recession = total / precision + rng.standard_normal() / math.sqrt(precision)
    expansion = (up_sum - cross * recession) / up_precision + rng.standard_normal() / math.sqrt(up_precision)
    if expansion > recession:
        cycle[INTERCEPT], cycle[INTERCEPT + 1] = expansion, recession
    for t in range(len(pull)):
        pull[t] += cycle[INTERCEPT] * ups[t] + cycle[INTERCEPT + 1] * downs[t]


@allocating_kernel
def draw_factor(
    rng: np.random.Generator,
    kind: int,
    data: Floats,
    layout: Layout,
    prior: Prior,
    now: Parameters,
    latent: Latent,
    block: int,
) -> None:
    """One block's leads, intercepts, factor, persistence and scale."""
    cycle, regimes, months = now.cycles[block], latent.regimes[block], data.shape[1]
    band, path = condition(data, layout, now.series, latent.precisions, block, cycle[PERSISTENCE], months)
    if block == 1 and kind <= SINGLE_SHIFT:
        _draw_leads(rng, kind, band, path, now, latent.regimes)
    _draw_intercepts(rng, prior.cycles[block], band, path, regimes, cycle)
    draw_normal(rng, band, path)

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
            loadings, dimensions = loadings + prior.loading_precision * now.series[i, LOADING] ** 2, dimensions - 1
    stretch, present = 1.0, cross - (squares + loadings) / 2
    for _ in range(4):
        other = stretch * math.exp(1.5 * rng.standard_normal() / math.sqrt(months))
        proposed = dimensions * math.log(other) + other * cross - (squares * other**2 + loadings / other**2) / 2
        if math.log(rng.random()) < proposed - present:
            stretch, present = other, proposed
    for t in range(months):
        latent.factors[block, t] = stretch * path[t]
    for i in range(len(data)):
        now.series[i, LOADING] /= stretch if layout.blocks[i] == block else 1.0
