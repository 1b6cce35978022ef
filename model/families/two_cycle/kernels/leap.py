"""Metropolis leaps between modes, which Gibbs steps never cross.

The chain is first assigned to a mode, by how well each explains it. A leap proposes the same standardised point in
another mode, draws a break, leads and regimes as that mode has them, and keeps the factors in their places.
It is accepted on the exact density, with the Student-t weights integrated out: draw those afresh afterwards.
"""

import math
from typing import NamedTuple

import numpy as np

from greenshoots.data.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_kernel, kernel

from .arrays import BREAK, LEAD, LEADS, LONGEST_LEAD, Latent, Model, Modes, Parameters
from .carry import find_factors, find_places, log_density
from .points import flatten, log_prior, unflatten
from .regime_draws import draw_paths

_ATTEMPTS = 4


class Position(NamedTuple):
    mode: int
    draw: Parameters
    latent: Latent
    places: Floats
    shocks: Floats
    height: float  # log posterior density, over the chance that its mode would draw its break, leads and regimes


@kernel
def _pick(chances: Floats, uniform: float) -> int:
    k = 0
    while k < len(chances) - 1 and uniform >= chances[k]:
        uniform, k = uniform - chances[k], k + 1
    return k


@allocating_kernel
def _shares(modes: Modes, draw: Parameters) -> Floats:
    """The chance that each mode is the one assigned to this draw."""
    point, shares, highest, total = flatten(draw), np.zeros(len(modes.chances)), -np.inf, 0.0
    for k in range(len(shares)):
        shares[k] = math.log(modes.breaks[k, int(draw.shared[BREAK])])
        for j in range(len(point)):
            spread = modes.spreads[k, j]
            shares[k] -= ((point[j] - modes.centres[k, j]) / spread) ** 2 / 2 + math.log(abs(spread))
        highest = max(highest, shares[k])
    for k in range(len(shares)):
        shares[k] = math.exp(shares[k] - highest)
        total += shares[k]
    for k in range(len(shares)):
        shares[k] /= total
    return shares


@allocating_kernel
def _surprise(modes: Modes, mode: int, draw: Parameters, regimes: Ints, log_likelihood: float) -> float:
    """The log of the regimes' prior chance, over the chance that this mode draws them, the leads and the break.

    `log_likelihood` is that of the mode's evidence, from which the regimes are drawn.
    """
    pair = int(LEADS * (draw.shared[LEAD] + LONGEST_LEAD) + draw.shared[LEAD + 1] + LONGEST_LEAD)
    total = log_likelihood - math.log(modes.leads[mode, pair] * modes.breaks[mode, int(draw.shared[BREAK])])
    for block in range(2):
        for t in range(regimes.shape[1]):
            total -= math.log(modes.evidence[mode, block, t]) if regimes[block, t] else 0.0
    return total


@allocating_kernel
def stand(rng: np.random.Generator, model: Model, modes: Modes, here: int, now: Parameters, latent: Latent) -> Position:
    kind, data, layout, prior = model
    places, shocks, evidence = np.zeros(latent.factors.shape), np.zeros(data.shape), modes.evidence[here]
    log_likelihood = draw_paths(rng, kind, now, evidence[0], evidence[1], latent.regimes.copy())
    height = log_prior(layout, prior, now) + _surprise(modes, here, now, latent.regimes, log_likelihood)
    height += find_places(data, layout, now, modes.weights[here], modes.facing[here], latent, places)
    return Position(here, now, latent, places, shocks, height + log_density(data, layout, now, latent, shocks))


@allocating_kernel
def propose(rng: np.random.Generator, model: Model, modes: Modes, at: Position, there: int) -> tuple[Position, float]:
    """Where a leap lands, and its log acceptance ratio if both modes were equally likely to be picked."""
    kind, data, layout, prior = model
    point, jacobian = flatten(at.draw), 0.0
    for j in range(len(point)):
        stretch = modes.spreads[there, j] / modes.spreads[at.mode, j]
        point[j] = modes.centres[there, j] + stretch * (point[j] - modes.centres[at.mode, j])
        jacobian += math.log(abs(stretch))
    draw = Parameters(at.draw.series.copy(), at.draw.cycles.copy(), at.draw.shared.copy())
    unflatten(point, draw)
    pair, draw.shared[BREAK] = _pick(modes.leads[there], rng.random()), _pick(modes.breaks[there], rng.random())
    draw.shared[LEAD], draw.shared[LEAD + 1] = pair // LEADS - LONGEST_LEAD, pair % LEADS - LONGEST_LEAD
    height = log_prior(layout, prior, draw)
    if not height > -np.inf:
        return at, -np.inf
    latent = Latent(np.zeros(at.places.shape), at.latent.regimes.copy(), at.latent.precisions)
    shocks, evidence = np.zeros(data.shape), modes.evidence[there]
    log_likelihood = draw_paths(rng, kind, draw, evidence[0], evidence[1], latent.regimes)
    height += _surprise(modes, there, draw, latent.regimes, log_likelihood)
    height += find_factors(data, layout, draw, modes.weights[there], modes.facing[there], latent, at.places)
    height += log_density(data, layout, draw, latent, shocks)
    assignment = math.log(_shares(modes, draw)[there] / _shares(modes, at.draw)[at.mode])
    return Position(there, draw, latent, at.places, shocks, height), height - at.height + jacobian + assignment


@allocating_kernel
def leap(
    rng: np.random.Generator, model: Model, modes: Modes, now: Parameters, latent: Latent, shocks: Floats
) -> Position:
    """Where a few attempts end. Those that pick the present mode cost nothing."""
    at = Position(_pick(_shares(modes, now), rng.random()), now, latent, latent.factors, shocks, np.nan)
    for _ in range(_ATTEMPTS):
        there = _pick(modes.chances, rng.random())
        if there != at.mode:
            if math.isnan(at.height):
                at = stand(rng, model, modes, at.mode, now, latent)
            proposal, ratio = propose(rng, model, modes, at, there)
            if math.log(rng.random() * modes.chances[there] / modes.chances[at.mode]) < ratio:
                at = proposal
    return at
