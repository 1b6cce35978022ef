"""One Markov chain: where it starts, and its sweeps."""

from typing import Self

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.chains import Draws

from .kernels import arrays
from .kernels.arrays import Latent, Modes, TwoCycleModel, TwoCycleParameters
from .kernels.gibbs import sweep
from .kernels.regimes import log_density_by_kind
from .priors import unsigned
from .specification import KINDS

_WARM_UP = 40  # sweeps
_STRETCH = 10  # sweeps between two evaluations of the kinds of link
_ANCHORED_VARIANCE = 0.05
_NO_MODES = Modes(*(np.zeros((0,) * dimensions) for dimensions in (1, 2, 2, 2, 2, 2, 3, 3)))


class TwoCycleChain:
    """One Markov chain: its `current` parameters, its `latent` paths, and the `modes` it may jump between."""

    def __init__(self, rng: np.random.Generator, model: TwoCycleModel, anchor: int | None = None) -> None:
        """Chains start apart: in the leads, the break and the loadings. The series `anchor` starts as its factor."""
        kind, data, layout, prior = model
        self.rng, self.model, self.modes = rng, model, _NO_MODES
        count, months = data.shape
        series = np.zeros((count, arrays.NOISE_AR + prior.noise_ar.shape[1]))
        signs = np.where(prior.directions.any(0), np.sign(prior.directions.sum(0)), rng.choice([-1, 1], count))
        guesses, variances = signs * rng.uniform(0.15, 0.5, count), np.full((count, 1), 0.5)
        if anchor is not None:
            block, correlations = layout.blocks[anchor], _correlations(data, anchor)
            upwards = np.sign(prior.directions[block] @ (correlations / layout.weights.sum(1))) or rng.choice([-1, 1])
            guesses = np.where(layout.blocks == block, upwards * correlations, guesses)
            variances[anchor] = _ANCHORED_VARIANCE
        series[:, arrays.LOADING] = guesses / layout.weights.sum(1)
        series[:, arrays.VARIANCE : arrays.NOISE_AR] = variances
        lead = rng.integers(-4, 9) if kind <= arrays.SINGLE_SHIFT else 0
        shared = np.array([lead, lead, rng.integers(prior.breaks[0], prior.breaks[1] + 1), 10.0])
        self.current = TwoCycleParameters(series, np.tile([0.25, -1.5, 0.0, 0.98, 0.9], (2, 1)), shared)
        regimes = np.zeros((2, months + 2 * arrays.MARGIN), dtype=np.int64)
        self.latent = Latent(np.zeros((2, months)), regimes, np.ones(data.shape) / variances)

    def warm_up(self) -> Self:
        """Find finance's loadings first and its sign after: a chain held facing the wrong way sticks there."""
        model = self.model
        self.model = model._replace(prior=unsigned(model.prior))
        self.sweep(_WARM_UP)
        self.model = model
        if model.prior.directions[1] @ self.current.series[:, arrays.LOADING] < 0:
            self.current.series[model.layout.blocks == 1, arrays.LOADING] *= -1
            self.latent.factors[1] *= -1
        return self

    def sweep(self, count: int) -> Draws:
        """Make `count` sweeps, and give each field of the parameters with a leading axis of that length.

        Also `log_density` (count,), of the data given the factors, and `sum_recessions` (2, months), the regimes' sum.
        """
        draws = TwoCycleParameters(*(np.empty((count, *part.shape)) for part in self.current))
        densities, recessions = np.empty(count), np.zeros_like(self.latent.factors)
        self.current, self.latent = sweep(
            self.rng, self.model, self.modes, self.current, self.latent, draws, densities, recessions
        )
        return draws._asdict() | {"log_density": densities, "sum_recessions": recessions}

    def sweep_and_compare(self, upwards: Floats, count: int) -> Draws:
        """As `sweep`, with `kinds` (count, 4): the factors' log density under each kind of link.

        It is evaluated once every few sweeps, and is NaN between. `upwards` (n,) is the sign rule of linked cycles.
        """
        kinds, parts = np.full((count, len(KINDS)), np.nan), []
        for first in range(0, count, _STRETCH):
            parts.append(self.sweep(min(_STRETCH, count - first)))
            sign = float(np.sign(upwards @ self.current.series[:, arrays.LOADING]))
            log_density_by_kind(self.current.cycles, self.latent.factors, sign, kinds[first])
        joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return joined | {"kinds": kinds, "sum_recessions": np.sum([part["sum_recessions"] for part in parts], 0)}


def _correlations(data: Floats, anchor: int) -> Floats:
    """Roughly each series' correlation with the anchor."""
    bounded = np.clip(np.nan_to_num(data), -2, 2)
    together = (~np.isnan(data) & ~np.isnan(data[anchor])).sum(1)
    return np.asarray((bounded * bounded[anchor]).sum(1) / np.maximum(together, 1))
