"""Short chains from scattered starts, which find the posterior's modes and where the real chains should begin."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import partial
from itertools import cycle, pairwise, repeat
from typing import NamedTuple

import numpy as np

from ...data.arrays import Floats
from ..kernels.two_cycle.arrays import Parameters
from ..progress import listener
from .chain import Chain
from .modes import Modes, find_modes, flatten
from .recipe import Design

_PILOTS = 8
_SHARE = 40  # a pilot's length is the draws over this, up to the longest
_SHORTEST, _LONGEST = 50, 500
_HELD, _SETTLING = 30, 40  # sweeps with the break held in its part of the sample, then discarded
_LOOKS = 25  # times that a pilot's height is taken
_NEGLIGIBLE = 15.0  # log posterior below the best pilot's at which a mode would only trap a chain


class Survey(NamedTuple):
    modes: Modes | None
    starts: Iterator[Callable[[np.random.Generator], Chain]]  # one for each chain, without end


def _resume(pilot: Chain, rng: np.random.Generator) -> Chain:
    chain = deepcopy(pilot)
    chain.rng = rng
    return chain


def explore(rng: np.random.Generator, kind: int, data: Floats, design: Design, draws: int) -> Survey:
    """Each pilot starts with the break in its own part of the sample. A short run has none."""
    length, prior = min(draws // _SHARE, _LONGEST), design.prior
    if length < _SHORTEST:
        return Survey(None, repeat(partial(Chain, kind=kind, data=data, layout=design.layout, prior=prior)))
    pilots, points, heights = [], [], np.zeros(_PILOTS)
    for k, part in enumerate(pairwise(np.linspace(prior.breaks[0], prior.breaks[1], _PILOTS + 1).astype(np.int64))):
        listener()(0, draws)
        pilot = Chain(rng, kind, data, design.layout, prior._replace(breaks=np.array(part)))
        pilot.sweep(_HELD)
        pilot.prior = pilot.prior._replace(breaks=prior.breaks)
        pilot.sweep(_SETTLING)
        stretches = []
        for _ in range(_LOOKS):
            found = pilot.sweep(length // _LOOKS)
            stretches.append(flatten(Parameters(*(found[name] for name in Parameters._fields))))
            heights[k] += pilot.height() / _LOOKS
        pilots.append(pilot)
        points.append(np.concatenate(stretches))
    worthy = [k for k in np.argsort(-heights) if heights[k] > heights.max() - _NEGLIGIBLE]
    return Survey(find_modes(np.array(points)[worthy]), cycle(partial(_resume, pilots[k]) for k in worthy))
