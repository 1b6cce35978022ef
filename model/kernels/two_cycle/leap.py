"""Metropolis leaps between modes, which Gibbs steps never cross.

The chain is first assigned to a mode, by how well each explains it. A leap proposes the same standardised point in
another mode, with a break of that mode's, and the factors keep their places. It is accepted on the exact density,
with the Student-t weights integrated out: draw those afresh afterwards.
"""

import math
from typing import NamedTuple

import numpy as np

from ....data.arrays import Floats
from ..compiled import allocating_kernel, kernel
from .arrays import BREAK, INDEPENDENT, LEAD, Latent, Model, Modes, Parameters
from .carry import find_factors, find_places, log_density
from .points import flatten, log_prior, unflatten
from .shifts import link_for, shift

_ATTEMPTS = 4


class Position(NamedTuple):
    mode: int
    draw: Parameters
    latent: Latent
    places: Floats
    shocks: Floats
    height: float  # log posterior density of the flat point and the places, given the regimes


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
def _move(modes: Modes, here: int, there: int, uniform: float, draw: Parameters) -> float:
    """Change `draw`. Gives the log of the Jacobian and of the odds of proposing the way back."""
    point, last = flatten(draw), _pick(modes.breaks[there], uniform)
    odds = math.log(modes.breaks[here, int(draw.shared[BREAK])] / modes.breaks[there, last])
    odds -= math.log(_shares(modes, draw)[here])
    for j in range(len(point)):
        stretch = modes.spreads[there, j] / modes.spreads[here, j]
        point[j] = modes.centres[there, j] + stretch * (point[j] - modes.centres[here, j])
        odds += math.log(abs(stretch))
    unflatten(point, draw)
    draw.shared[BREAK] = last
    for regime in range(2):
        draw.shared[LEAD + regime] += modes.leads[there, regime] - modes.leads[here, regime]
    return odds + math.log(_shares(modes, draw)[there])


@allocating_kernel
def stand(model: Model, modes: Modes, here: int, now: Parameters, latent: Latent) -> Position:
    data, layout = model.data, model.layout
    places, shocks = np.zeros(latent.factors.shape), np.zeros(data.shape)
    height = log_prior(layout, model.prior, now) + log_density(data, layout, now, latent, shocks)
    height += find_places(data, layout, now, modes.weights[here], modes.facing[here], latent, places)
    return Position(here, now, latent, places, shocks, height)


@allocating_kernel
def propose(model: Model, modes: Modes, at: Position, there: int, uniform: float) -> tuple[Position, float]:
    """Where a leap lands, and its log acceptance ratio if both modes were equally likely to be picked."""
    data, layout = model.data, model.layout
    draw = Parameters(at.draw.series.copy(), at.draw.cycles.copy(), at.draw.shared.copy())
    odds = _move(modes, at.mode, there, uniform, draw)
    height = log_prior(layout, model.prior, draw)
    if height == -np.inf:
        return at, height
    latent = Latent(np.zeros(at.places.shape), at.latent.regimes.copy(), at.latent.precisions)
    if model.kind != INDEPENDENT:
        shift(link_for(draw.cycles[0], draw.shared[LEAD], draw.shared[LEAD + 1]), latent.regimes[0], latent.regimes[1])
    shocks = np.zeros(data.shape)
    height += find_factors(data, layout, draw, modes.weights[there], modes.facing[there], latent, at.places)
    height += log_density(data, layout, draw, latent, shocks)
    return Position(there, draw, latent, at.places, shocks, height), height - at.height + odds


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
                at = stand(model, modes, at.mode, now, latent)
            proposal, ratio = propose(model, modes, at, there, rng.random())
            if math.log(rng.random() * modes.chances[there] / modes.chances[at.mode]) < ratio:
                at = proposal
    return at
