"""A short chain that is kept to a few dates for the break, and its picture of the mode it finds there."""

from collections.abc import Sequence
from copy import deepcopy
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from greenshoots.data.arrays import Floats

from .chain import Chain
from .kernels import arrays
from .kernels.arrays import Latent, Model, Modes, Parameters
from .kernels.carry import log_density
from .kernels.leap import propose, stand
from .kernels.points import flatten
from .kernels.regime_draws import evidence_of

_STRETCH = 10  # sweeps between two looks
_FIXED = 1e-6  # the spread of a coordinate that stands for nothing
_STRAY = 0.01  # chance of a break, or of leads, that the pilot never visited
_SAME_FACTOR = 0.96  # likeness
_DISPUTED, _MOST_DISPUTED_MONTHS = 0.7, 12  # a gap between two chances of recession
_BLUR = 1.5  # months


class Look(NamedTuple):
    points: Floats  # of the sweeps since the last look
    shared: Floats  # likewise
    now: Parameters
    latent: Latent
    weights: Floats
    evidence: Floats


class Pilot:
    def __init__(self, chain: Chain, sweeps: int) -> None:
        self.chain = chain
        self._looks: list[Look] = []
        self.fly(sweeps)

    def fly(self, sweeps: int) -> None:
        self._learn([self._look() for _ in range(sweeps // _STRETCH)])

    def absorb(self, twin: "Pilot") -> None:
        self._learn(twin._looks)

    def _learn(self, looks: list[Look]) -> None:
        self._looks += looks
        # Where finance may turn upside down, only its more frequent way up is pictured.
        paths = np.array([look.latent.factors[1] for look in self._looks])
        alike = paths @ paths.T >= 0
        self._looks = [look for look, kept in zip(self._looks, alike[alike.sum(1).argmax()], strict=True) if kept]
        factors = np.mean([look.latent.factors for look in self._looks], 0)
        self._factors = factors / np.linalg.norm(factors, axis=1, keepdims=True)
        self._recessions = np.mean([look.latent.regimes for look in self._looks], 0)
        self.mode = self._picture()

    def _look(self) -> Look:
        found = self.chain.sweep(_STRETCH)
        draws = zip(*(found[name] for name in Parameters._fields), strict=True)
        points = np.array([flatten(Parameters(*draw)) for draw in draws])
        (_, data, layout, _), (now, latent) = self.chain.model, deepcopy((self.chain.now, self.chain.latent))
        shocks = np.empty_like(data)
        log_density(data, layout, now, latent, shocks)
        after, freedom = np.arange(data.shape[1]) > now.shared[arrays.BREAK], now.shared[arrays.FREEDOM]
        squares = np.nan_to_num(shocks) ** 2 / now.series[:, arrays.VARIANCE + after]
        # The expected weight, times the share of it that is curvature in the Student-t density.
        weights = (freedom + 1) / (freedom + squares) * (freedom + 1) / (freedom + 3)
        evidence = np.array([evidence_of(*block, 1.0)[0] for block in zip(latent.factors, now.cycles, strict=True)])
        return Look(points, found["shared"], now, latent, weights, evidence)

    def _picture(self) -> Modes:
        points = np.concatenate([look.points for look in self._looks])
        shared = np.concatenate([look.shared for look in self._looks])
        weights = np.mean([look.weights for look in self._looks], 0)
        visits = np.bincount(shared[:, arrays.BREAK].astype(int), minlength=weights.shape[1]) / len(shared)
        breaks = (1 - _STRAY) * (visits + gaussian_filter1d(visits, _BLUR)) / 2 + _STRAY / len(visits)
        pairs = (shared[:, : arrays.BREAK].astype(int) + arrays.LONGEST_LEAD) @ [arrays.LEADS, 1]
        allowed = _allowed_leads(self.chain.model.kind)
        counts = np.bincount(pairs, minlength=len(allowed))
        leads = (1 - _STRAY) * counts / len(pairs) + _STRAY * allowed / allowed.sum()
        centre, spread = points.mean(0), np.maximum(points.std(0), _FIXED)
        parts = (1.0, centre, spread, [1.0, 1.0], leads, breaks, weights, self._typical_evidence())
        return Modes(*(np.array([part]) for part in parts))

    def _typical_evidence(self) -> Floats:
        """Each look's factors lean towards the regimes they were drawn with; this undoes that."""
        evidence = np.array([look.evidence for look in self._looks])
        recessions = np.array([look.latent.regimes for look in self._looks])
        return np.asarray(np.where(recessions, 1, evidence).mean(0) / np.where(recessions, 1 / evidence, 1).mean(0))

    def likeness(self, other: "Pilot") -> Floats:
        """Roughly the correlation of their economic factors, and of their financial ones."""
        return np.asarray((self._factors * other._factors).sum(1))

    def shares_mode_with(self, other: "Pilot") -> bool:
        return bool(
            np.array_equal(self.chain.model.prior.breaks, other.chain.model.prior.breaks)
            and self.likeness(other).min() > _SAME_FACTOR
            and (np.abs(self._recessions - other._recessions) > _DISPUTED).sum() <= _MOST_DISPUTED_MONTHS
        )

    def rough_log_mass(self) -> float:
        """By Laplace's method; it can be out by ten."""
        positions = [
            stand(self.chain.rng, self.chain.model, self.mode, 0, look.now, look.latent) for look in self._looks
        ]
        height = np.median([at.height + (at.places**2).sum() / 2 for at in positions])
        return float(height + np.log(self.mode.spreads).sum())

    def try_leaps(self, model: Model, modes: Modes, here: int, trials: int) -> Floats:
        """(modes, trials) log acceptance ratios of leaps from this pilot's looks."""
        ratios = np.full((len(modes.chances), trials), -np.inf)
        for trial, k in enumerate(np.linspace(0, len(self._looks) - 1, trials).astype(int)):
            at = stand(self.chain.rng, model, modes, here, self._looks[k].now, self._looks[k].latent)
            for there in set(range(len(ratios))) - {here}:
                ratios[there, trial] = propose(self.chain.rng, model, modes, at, there)[1]
        return ratios


def modes_of(pilots: Sequence[Pilot], chances: Floats) -> Modes:
    first = pilots[0]
    modes = Modes(*(np.concatenate(parts) for parts in zip(*(pilot.mode for pilot in pilots), strict=True)))
    facing = np.copysign(1.0, [pilot.likeness(first) for pilot in pilots])
    count, columns = first.chain.now.series.shape
    modes.spreads[:, arrays.LOADING : count * columns : columns] *= facing[:, first.chain.model.layout.blocks]
    return modes._replace(chances=chances / chances.sum(), facing=facing)


def _allowed_leads(kind: int) -> Floats:
    into_expansion, into_recession = np.indices((arrays.LEADS,) * 2).reshape(2, -1) - arrays.LONGEST_LEAD
    gap = np.abs(into_expansion - into_recession) <= (arrays.WIDEST_GAP if kind == arrays.SHIFTED else 0)
    return np.asarray(gap & ((into_expansion == 0) | (kind <= arrays.SINGLE_SHIFT)), float)
