"""Finding the posterior's modes and their masses, before the real chains start.

Modes differ in the date of the break, in which series a factor follows, and in which way up it is. So short pilot
chains start from many pairings of these, and each approximates the mode it settles in. Those that remain after each
round run longer, the heavier ones longest.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from functools import partial
from itertools import compress, cycle, pairwise, repeat
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import log_expit, softmax

from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.progress import listener

from .chain import TwoCycleChain
from .kernels import arrays
from .kernels.arrays import Latent, Modes, TwoCycleModel, TwoCycleParameters
from .kernels.mode_jumps import evaluate_state, log_density, propose_jump, to_vector
from .kernels.regimes import evidence_of

_STRETCH = 10  # sweeps between two snapshots
_FIXED = 1e-6  # the spread of a coordinate that stands for nothing
_UNVISITED = 0.01  # chance of a break, or of leads, that the pilot never visited
_SAME_FACTOR = 0.96  # correlation
_DISPUTED, _MOST_DISPUTED_MONTHS = 0.7, 12  # a gap between two chances of recession
_BLUR = 1.5  # months

Start = Callable[[np.random.Generator], TwoCycleChain]

_FEWEST_DRAWS = 2000  # a shorter run is not worth a search
_WINDOWS = 8
_ECONOMIC_ANCHORS, _FINANCIAL_ANCHORS = 2, 5  # in each window, at most
_FIRST_RUN = 60  # sweeps
_NEGLIGIBLE = 45.0  # rough log mass below the best
_MOST_MODES = 24
_TOO_LIGHT = 4.0  # log mass below the best: a chain started there could stay far longer than its due
_ROUNDS = ((1000, 14.0), (2000, 10.0), (2000, 8.0))  # sweeps to share, and the log mass below the best that is dropped
_SHORTEST_RUN, _LONGEST_RUN = 80, 600
_JUMPS_TRIED = 1500  # in a round
_FEWEST_TRIALS, _MOST_TRIALS = 4, 60
_LOWEST_RATIO = -300.0
_BALANCING_STEPS = 100


class _Snapshot(NamedTuple):
    """A pilot's state at one sweep, with the Student-t weights and the evidence on regimes that it implies."""

    vectors: Floats  # of the sweeps since the last snapshot
    shared: Floats  # likewise
    current: TwoCycleParameters
    latent: Latent
    weights: Floats
    evidence: Floats


class Pilot:
    """A short chain kept to a few dates for the break. `mode` approximates the part of the posterior it visits."""

    def __init__(self, chain: TwoCycleChain, sweeps: int) -> None:
        self.chain = chain
        self._snapshots: list[_Snapshot] = []
        self.run(sweeps)

    def run(self, sweeps: int) -> None:
        """Make about this many more sweeps, and bring `mode` up to date."""
        self._add([self._snapshot() for _ in range(sweeps // _STRETCH)])

    def absorb(self, twin: "Pilot") -> None:
        """Pool the draws of a pilot that found the same mode."""
        self._add(twin._snapshots)

    def _add(self, snapshots: list[_Snapshot]) -> None:
        self._snapshots += snapshots
        # Where finance may turn upside down, only its more frequent way up is kept.
        paths = np.array([snapshot.latent.factors[1] for snapshot in self._snapshots])
        alike = paths @ paths.T >= 0
        self._snapshots = [
            snapshot for snapshot, kept in zip(self._snapshots, alike[alike.sum(1).argmax()], strict=True) if kept
        ]
        factors = np.mean([snapshot.latent.factors for snapshot in self._snapshots], 0)
        self._factors = factors / np.linalg.norm(factors, axis=1, keepdims=True)
        self._recessions = np.mean([snapshot.latent.regimes for snapshot in self._snapshots], 0)
        self.mode = self._approximate()

    def _snapshot(self) -> _Snapshot:
        found = self.chain.sweep(_STRETCH)
        draws = zip(*(found[name] for name in TwoCycleParameters._fields), strict=True)
        vectors = np.array([to_vector(TwoCycleParameters(*draw)) for draw in draws])
        (_, data, layout, _), (current, latent) = self.chain.model, deepcopy((self.chain.current, self.chain.latent))
        shocks = np.empty_like(data)
        log_density(data, layout, current, latent, shocks)
        after, freedom = np.arange(data.shape[1]) > current.shared[arrays.BREAK], current.shared[arrays.FREEDOM]
        squares = np.nan_to_num(shocks) ** 2 / current.series[:, arrays.VARIANCE + after]
        # The expected weight, times the share of it that is curvature in the Student-t density.
        weights = (freedom + 1) / (freedom + squares) * (freedom + 1) / (freedom + 3)
        evidence = np.array([evidence_of(*block, 1.0)[0] for block in zip(latent.factors, current.cycles, strict=True)])
        return _Snapshot(vectors, found["shared"], current, latent, weights, evidence)

    def _approximate(self) -> Modes:
        """This mode: independent normals for the parameter vector, and smoothed frequencies for the leads and break."""
        vectors = np.concatenate([snapshot.vectors for snapshot in self._snapshots])
        shared = np.concatenate([snapshot.shared for snapshot in self._snapshots])
        weights = np.mean([snapshot.weights for snapshot in self._snapshots], 0)
        visits = np.bincount(shared[:, arrays.BREAK].astype(int), minlength=weights.shape[1]) / len(shared)
        breaks = (1 - _UNVISITED) * (visits + gaussian_filter1d(visits, _BLUR)) / 2 + _UNVISITED / len(visits)
        pairs = (shared[:, : arrays.BREAK].astype(int) + arrays.LONGEST_LEAD) @ [arrays.LEAD_COUNT, 1]
        allowed = _allowed_leads(self.chain.model.kind)
        counts = np.bincount(pairs, minlength=len(allowed))
        leads = (1 - _UNVISITED) * counts / len(pairs) + _UNVISITED * allowed / allowed.sum()
        centre, spread = vectors.mean(0), np.maximum(vectors.std(0), _FIXED)
        parts = (1.0, centre, spread, [1.0, 1.0], leads, breaks, weights, self._typical_evidence())
        return Modes(*(np.array([part]) for part in parts))

    def _typical_evidence(self) -> Floats:
        """Each snapshot's factors lean towards the regimes they were drawn with; this undoes that."""
        evidence = np.array([snapshot.evidence for snapshot in self._snapshots])
        recessions = np.array([snapshot.latent.regimes for snapshot in self._snapshots])
        return np.asarray(np.where(recessions, 1, evidence).mean(0) / np.where(recessions, 1 / evidence, 1).mean(0))

    def correlations(self, other: "Pilot") -> Floats:
        """Roughly the correlation of their economic factors, and of their financial ones."""
        return np.asarray((self._factors * other._factors).sum(1))

    def shares_mode_with(self, other: "Pilot") -> bool:
        """Whether both have the same window for the break, nearly the same factors, and few months in dispute."""
        return bool(
            np.array_equal(self.chain.model.prior.breaks, other.chain.model.prior.breaks)
            and self.correlations(other).min() > _SAME_FACTOR
            and (np.abs(self._recessions - other._recessions) > _DISPUTED).sum() <= _MOST_DISPUTED_MONTHS
        )

    def rough_log_mass(self) -> float:
        """The log posterior mass of this mode, up to a constant, by Laplace's method. It can be out by ten."""
        states = [
            evaluate_state(self.chain.rng, self.chain.model, self.mode, 0, snapshot.current, snapshot.latent)
            for snapshot in self._snapshots
        ]
        log_target = np.median([at.log_target + (at.standardised**2).sum() / 2 for at in states])
        return float(log_target + np.log(self.mode.spreads).sum())

    def try_jumps(self, model: TwoCycleModel, modes: Modes, here: int, trials: int) -> Floats:
        """(modes, trials) log acceptance ratios of jumps to each mode from this pilot's snapshots, in mode `here`."""
        ratios = np.full((len(modes.chances), trials), -np.inf)
        for trial, k in enumerate(np.linspace(0, len(self._snapshots) - 1, trials).astype(int)):
            at = evaluate_state(
                self.chain.rng, model, modes, here, self._snapshots[k].current, self._snapshots[k].latent
            )
            for there in set(range(len(ratios))) - {here}:
                ratios[there, trial] = propose_jump(self.chain.rng, model, modes, at, there)[1]
        return ratios


def _modes_of(pilots: Sequence[Pilot], chances: Floats) -> Modes:
    """The pilots' modes together, proposed in proportion to `chances`, with signs relative to the first."""
    first = pilots[0]
    modes = Modes(*(np.concatenate(parts) for parts in zip(*(pilot.mode for pilot in pilots), strict=True)))
    orientation = np.copysign(1.0, [pilot.correlations(first) for pilot in pilots])
    count, columns = first.chain.current.series.shape
    modes.spreads[:, arrays.LOADING : count * columns : columns] *= orientation[:, first.chain.model.layout.blocks]
    return modes._replace(chances=chances / chances.sum(), orientation=orientation)


def _allowed_leads(kind: int) -> Floats:
    """(LEAD_COUNT²,) 1 for each pair of leads that this kind of link allows (equation 16), else 0."""
    into_expansion, into_recession = np.indices((arrays.LEAD_COUNT,) * 2).reshape(2, -1) - arrays.LONGEST_LEAD
    gap = np.abs(into_expansion - into_recession) <= (arrays.WIDEST_GAP if kind == arrays.SHIFTED else 0)
    return np.asarray(gap & ((into_expansion == 0) | (kind <= arrays.SINGLE_SHIFT)), float)


def find_modes(rng: np.random.Generator, model: TwoCycleModel, draws: int) -> Iterator[Start]:
    """A start for each chain, without end: in the heaviest modes by turns, so that R-hat can see a failure to cross."""
    if draws < _FEWEST_DRAWS:
        return repeat(lambda own: TwoCycleChain(own, model).warm_up())
    report = partial(listener(), 0, draws)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        pilots = _start_pilots(rng, model, pool, report)
        masses = np.zeros(len(pilots))
        for sweeps, negligible in _ROUNDS:
            report()
            lengths = np.clip(sweeps * softmax(masses / 3), _SHORTEST_RUN, _LONGEST_RUN).astype(int)
            list(pool.map(Pilot.run, pilots, lengths))
            pilots = _merged(pilots)
            masses = _estimate_masses(model, pilots, pool)
            kept = [k for k in np.argsort(-masses) if masses[k] > -negligible]
            pilots, masses = [pilots[k] for k in kept], masses[kept]
    modes = _modes_of(pilots, np.exp(masses / 2))
    return cycle(partial(_resume, pilot.chain, model, modes) for pilot in compress(pilots, masses > -_TOO_LIGHT))


def _resume(pilot: TwoCycleChain, model: TwoCycleModel, modes: Modes, rng: np.random.Generator) -> TwoCycleChain:
    chain = deepcopy(pilot)
    chain.rng, chain.model, chain.modes = rng, model, modes
    return chain


def _start_pilots(
    rng: np.random.Generator, model: TwoCycleModel, pool: ThreadPoolExecutor, report: Callable[[], None]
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
        chains = map(TwoCycleChain, rng.spawn(len(anchors)), repeat(held), anchors)
        pilots += _merged(list(pool.map(lambda chain: Pilot(chain.warm_up(), _FIRST_RUN), chains)))
    masses = np.array(list(pool.map(Pilot.rough_log_mass, pilots)))
    return [pilots[k] for k in np.argsort(-masses)[:_MOST_MODES] if masses[k] > masses.max() - _NEGLIGIBLE]


def _merged(pilots: list[Pilot]) -> list[Pilot]:
    distinct: list[Pilot] = []
    for pilot in pilots:
        if twin := next(filter(pilot.shares_mode_with, distinct), None):
            twin.absorb(pilot)
        else:
            distinct.append(pilot)
    return distinct


def _estimate_masses(model: TwoCycleModel, pilots: list[Pilot], pool: ThreadPoolExecutor) -> Floats:
    """Each pilot's log mass less the largest, from trial jumps between every pair."""
    if len(pilots) == 1:
        return np.zeros(1)
    modes = _modes_of(pilots, np.ones(len(pilots)))
    trials = int(np.clip(_JUMPS_TRIED // len(pilots) ** 2, _FEWEST_TRIALS, _MOST_TRIALS))
    ratios = pool.map(lambda here: pilots[here].try_jumps(model, modes, here, trials), range(len(pilots)))
    return log_masses(np.array(list(ratios)))


def log_masses(ratios: Floats) -> Floats:
    """The modes' log masses less the largest, by Bennett's (1976) acceptance ratio method.

    `ratios` (from, to, trials) are the log acceptance ratios of mode jumps. The masses are those at which as much would
    flow into each mode as out of it.
    """
    ratios, masses = np.maximum(ratios, _LOWEST_RATIO), np.zeros(len(ratios))
    for _ in range(_BALANCING_STEPS):
        for k in range(len(masses)):
            others = np.arange(len(masses)) != k
            gaps = (masses[k] - masses[others])[:, None]
            inflow = np.logaddexp.reduce(log_expit(ratios[others, k] - gaps), None)
            masses[k] += (inflow - np.logaddexp.reduce(log_expit(ratios[k, others] + gaps), None)) / 2
    return np.asarray(masses - masses.max())
