"""Finding the posterior's modes and their masses, before the real chains start.

Modes differ in the date of the break, and in which series a factor follows, and which way up. So pilots start from
many pairings of these. Those that remain after each round fly longer, the heavier ones longest.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from functools import partial
from itertools import compress, cycle, pairwise, repeat

import numpy as np
from scipy.special import log_expit, softmax

from greenshoots.data.arrays import Floats
from greenshoots.model.runtime.progress import listener

from .chain import Chain
from .kernels.arrays import Model, Modes
from .pilot import Pilot, modes_of

Start = Callable[[np.random.Generator], Chain]

_FEWEST_DRAWS = 2000  # a shorter run is not worth a search
_WINDOWS = 8
_ECONOMIC_ANCHORS, _FINANCIAL_ANCHORS = 2, 5  # in each window, at most
_FIRST_FLIGHT = 60  # sweeps
_HOPELESS = 45.0  # rough log mass below the best
_MOST_MODES = 24
_TOO_LIGHT = 4.0  # log mass below the best: a chain started there could stay far longer than its due
_ROUNDS = ((1000, 14.0), (2000, 10.0), (2000, 8.0))  # sweeps to share, and the log mass below the best that is dropped
_SHORTEST_FLIGHT, _LONGEST_FLIGHT = 80, 600
_LEAPS_TRIED = 1500  # in a round
_FEWEST_TRIALS, _MOST_TRIALS = 4, 60
_LOWEST_RATIO = -300.0
_BALANCING_STEPS = 100


def explore(rng: np.random.Generator, model: Model, draws: int) -> Iterator[Start]:
    """A start for each chain, without end: in the heaviest modes by turns, so that R-hat can see a failure to cross."""
    if draws < _FEWEST_DRAWS:
        return repeat(lambda own: Chain(own, model).settle())
    report = partial(listener(), 0, draws)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        pilots = _scatter(rng, model, pool, report)
        masses = np.zeros(len(pilots))
        for sweeps, negligible in _ROUNDS:
            report()
            flights = np.clip(sweeps * softmax(masses / 3), _SHORTEST_FLIGHT, _LONGEST_FLIGHT).astype(int)
            list(pool.map(Pilot.fly, pilots, flights))
            pilots = _merged(pilots)
            masses = _weigh(model, pilots, pool)
            worthy = [k for k in np.argsort(-masses) if masses[k] > -negligible]
            pilots, masses = [pilots[k] for k in worthy], masses[worthy]
    modes = modes_of(pilots, np.exp(masses / 2))
    return cycle(partial(_resume, pilot.chain, model, modes) for pilot in compress(pilots, masses > -_TOO_LIGHT))


def _resume(pilot: Chain, model: Model, modes: Modes, rng: np.random.Generator) -> Chain:
    chain = deepcopy(pilot)
    chain.rng, chain.model, chain.modes = rng, model, modes
    return chain


def _scatter(
    rng: np.random.Generator, model: Model, pool: ThreadPoolExecutor, report: Callable[[], None]
) -> list[Pilot]:
    """Pilots that may be in heavy modes, the most promising first."""
    first, last = model.prior.breaks
    edges = np.unique(np.linspace(first, last + 1, _WINDOWS + 1).astype(np.int64))
    economic, financial = (np.flatnonzero(model.layout.blocks == block) for block in range(2))
    pilots: list[Pilot] = []
    for start, stop in pairwise(edges):
        report()
        held = model._replace(prior=model.prior._replace(breaks=np.array([start, stop - 1])))
        anchors = [
            None,
            *rng.permutation(economic)[:_ECONOMIC_ANCHORS],
            *rng.permutation(financial)[:_FINANCIAL_ANCHORS],
        ]
        chains = map(Chain, rng.spawn(len(anchors)), repeat(held), anchors)
        pilots += _merged(list(pool.map(lambda chain: Pilot(chain.settle(), _FIRST_FLIGHT), chains)))
    masses = np.array(list(pool.map(Pilot.rough_log_mass, pilots)))
    return [pilots[k] for k in np.argsort(-masses)[:_MOST_MODES] if masses[k] > masses.max() - _HOPELESS]


def _merged(pilots: list[Pilot]) -> list[Pilot]:
    distinct: list[Pilot] = []
    for pilot in pilots:
        if twin := next(filter(pilot.shares_mode_with, distinct), None):
            twin.absorb(pilot)
        else:
            distinct.append(pilot)
    return distinct


def _weigh(model: Model, pilots: list[Pilot], pool: ThreadPoolExecutor) -> Floats:
    if len(pilots) == 1:
        return np.zeros(1)
    modes = modes_of(pilots, np.ones(len(pilots)))
    trials = int(np.clip(_LEAPS_TRIED // len(pilots) ** 2, _FEWEST_TRIALS, _MOST_TRIALS))
    ratios = pool.map(lambda here: pilots[here].try_leaps(model, modes, here, trials), range(len(pilots)))
    return log_masses(np.array(list(ratios)))


def log_masses(ratios: Floats) -> Floats:
    """Less the largest, from the log acceptance ratios of leaps, (from, to, trials), by Bennett's (1976) method.

    They are the masses at which as much would flow into each mode as out of it.
    """
    ratios, masses = np.maximum(ratios, _LOWEST_RATIO), np.zeros(len(ratios))
    for _ in range(_BALANCING_STEPS):
        for k in range(len(masses)):
            others = np.arange(len(masses)) != k
            gaps = (masses[k] - masses[others])[:, None]
            inflow = np.logaddexp.reduce(log_expit(ratios[others, k] - gaps), None)
            masses[k] += (inflow - np.logaddexp.reduce(log_expit(ratios[k, others] + gaps), None)) / 2
    return np.asarray(masses - masses.max())
