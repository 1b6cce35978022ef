"""Separate modes of the posterior, and proposals that leap between them.

Two dates for the break, each with its own variances, can fit about equally well, and Gibbs steps never cross between
them. A leap adds the difference between two modes' centres to every parameter at once. Within a mode the slow
way is a ridge, where finance's factor and the series' own noise trade persistence; a slide follows it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...data.arrays import Floats
from ..kernels.two_cycle import arrays
from ..kernels.two_cycle.arrays import Layout, Parameters, Prior
from ..kernels.two_cycle.series_draws import is_stationary

_SAME_MODE = 1.5  # deviations within which every parameter's means must agree
_VARIANCES = slice(arrays.VARIANCE, arrays.NOISE_AR)
_WHOLE_MONTHS = slice(-4, -1)  # the leads and the break, in a flat point
_FINANCIAL_PERSISTENCE = -5
_SLIDE = 1.5  # deviations
_LEAPS, _SLIDES = 3, 3  # in one round


def flatten(draws: Parameters) -> Floats:
    """A point per draw, with variances and degrees of freedom in logs, and without the chances of staying."""
    series, shared = draws.series.copy(), draws.shared.copy()
    series[..., _VARIANCES] = np.log(series[..., _VARIANCES])
    shared[..., arrays.FREEDOM] = np.log(shared[..., arrays.FREEDOM])
    parts = (series, draws.cycles[..., : arrays.STAY], shared)
    return np.concatenate([part.reshape(*shared.shape[:-1], -1) for part in parts], -1)


def _unflatten(point: Floats, like: Parameters) -> Parameters:
    series, cycles = point[: like.series.size].reshape(like.series.shape).copy(), like.cycles.copy()
    shared = point[-len(like.shared) :].copy()
    series[:, _VARIANCES], shared[arrays.FREEDOM] = np.exp(series[:, _VARIANCES]), np.exp(shared[arrays.FREEDOM])
    cycles[:, : arrays.STAY] = point[series.size : -len(shared)].reshape(2, -1)
    return Parameters(series, cycles, shared)


@dataclass(frozen=True, eq=False)
class Modes:
    centres: Floats  # (modes, length of a flat point)
    spread: Floats  # of each coordinate within a mode
    ridge: Floats  # how a point moves with one deviation of finance's persistence

    def _nearest(self, point: Floats) -> int:
        return int((((point - self.centres) / self.spread) ** 2).sum(1).argmin())

    @property
    def moves(self) -> Sequence[Callable[[np.random.Generator, Parameters], Parameters | None]]:
        """The symmetric proposals of one round."""
        return [self._leap] * (_LEAPS if len(self.centres) > 1 else 0) + [self._slide] * _SLIDES

    def _slide(self, rng: np.random.Generator, now: Parameters) -> Parameters | None:
        return _unflatten(flatten(now) + rng.normal(0, _SLIDE) * self.ridge, now)

    def _leap(self, rng: np.random.Generator, now: Parameters) -> Parameters | None:
        """The same place in another mode; None if no leap would lead back, so that the proposal is symmetric."""
        point = flatten(now)
        here = self._nearest(point)
        there = (here + rng.integers(1, len(self.centres))) % len(self.centres)
        point = point + (self.centres[there] - self.centres[here])
        return _unflatten(point, now) if self._nearest(point) == there else None


def find_modes(pilots: Floats) -> Modes:
    """From short chains of flat points, (chains, draws, length)."""
    means, spread = pilots.mean(1), np.sqrt(np.median(pilots.var(1), 0)) + 1e-9
    spread[_WHOLE_MONTHS] = np.maximum(spread[_WHOLE_MONTHS], 1.0)
    groups: list[list[Floats]] = []
    for mean in means:
        alike = [group for group in groups if (np.abs(mean - np.mean(group, 0)) < _SAME_MODE * spread).all()]
        if alike:
            alike[0].append(mean)
        else:
            groups.append([mean])
    centres = np.array([np.mean(group, 0) for group in groups])
    centres[:, _WHOLE_MONTHS] = centres[:, _WHOLE_MONTHS].round()
    centred = (pilots - means[:, None]).reshape(-1, len(spread))
    slow = centred[:, _FINANCIAL_PERSISTENCE]
    ridge = slow @ centred / (len(slow) * slow.std() + 1e-9)
    ridge[_WHOLE_MONTHS] = 0
    return Modes(centres, spread, ridge)


def log_prior(layout: Layout, prior: Prior, draw: Parameters) -> float:
    """The prior density of a draw's flat point, up to a constant."""
    series, cycles, shared = draw
    leads, noise_ar, variances = shared[: arrays.BREAK], series[:, arrays.NOISE_AR :], series[:, _VARIANCES]
    allowed = (
        np.abs(leads).max() <= arrays.LONGEST_LEAD
        and np.ptp(leads) <= arrays.WIDEST_GAP
        and prior.breaks[0] <= shared[arrays.BREAK] <= prior.breaks[1]
        and arrays.LEAST_FREEDOM < shared[arrays.FREEDOM] < arrays.MOST_FREEDOM
        and (prior.directions @ series[:, arrays.LOADING] >= 0).all()
        and (cycles[:, arrays.INTERCEPT] > cycles[:, arrays.INTERCEPT + 1]).all()
        and np.abs(cycles[:, arrays.PERSISTENCE]).max() < 1
        and all(is_stationary(own[:order]) for own, order in zip(noise_ar, layout.orders, strict=True))
    )
    if not allowed:
        return -np.inf
    normals = ((noise_ar, prior.noise_ar), (cycles[:, : arrays.STAY], prior.cycles[:, : arrays.STAY]))
    squares = sum(((values - normal[..., 0]) ** 2 * normal[..., 1]).sum() for values, normal in normals)
    squares += prior.loading_precision * (series[:, arrays.LOADING] ** 2).sum()
    return float(-squares / 2 - (prior.variances[:, :1] * np.log(variances) + prior.variances[:, 1:] / variances).sum())
