"""One Markov chain: sweeps of Gibbs steps, and now and then a leap to another mode."""

import numpy as np

from ...data.arrays import Floats
from ..chains import Draws
from ..kernels.two_cycle import arrays
from ..kernels.two_cycle.arrays import Latent, Layout, Parameters, Prior
from ..kernels.two_cycle.band import condition
from ..kernels.two_cycle.leap import carry, log_density
from ..kernels.two_cycle.regime_draws import weigh_kinds
from ..kernels.two_cycle.series_draws import draw_noise
from ..kernels.two_cycle.sweep import sweep
from .modes import Modes, log_prior
from .recipe import KINDS

_STRETCH = 10  # sweeps between two rounds of leaps


class Chain:
    def __init__(self, rng: np.random.Generator, kind: int, data: Floats, layout: Layout, prior: Prior) -> None:
        """Chains start apart: in the leads, the break and the loadings."""
        self._upwards = prior.directions[1]
        if kind == arrays.INDEPENDENT:  # what the economy does next then says nothing of which way is up
            prior = prior._replace(directions=prior.directions * [[1], [0]])
        self.rng, self.kind, self.data, self.layout, self.prior = rng, kind, data, layout, prior
        count, months = data.shape
        series = np.zeros((count, arrays.NOISE_AR + prior.noise_ar.shape[1]))
        guesses = np.where(layout.blocks, rng.normal(0, 0.3, count), _likeness(data, prior.directions[0].argmax()))
        guesses = np.where(prior.directions.any(0), np.sign(prior.directions.sum(0)) / 2, guesses)
        series[:, arrays.LOADING] = guesses * rng.uniform(0.3, 1, count) / layout.weights.sum(1)
        series[:, arrays.VARIANCE : arrays.NOISE_AR] = 0.5
        lead = rng.integers(-4, 9) if kind <= arrays.SINGLE_SHIFT else 0
        shared = np.array([lead, lead, rng.integers(prior.breaks[0], prior.breaks[1] + 1), 10.0])
        self.now = Parameters(series, np.tile([0.25, -1.5, 0.0, 0.98, 0.9], (2, 1)), shared)
        regimes = np.zeros((2, months + 2 * arrays.MARGIN), dtype=np.int64)
        self.latent = Latent(np.zeros((2, months)), regimes, np.full(data.shape, 2.0))

    def sweep(self, count: int) -> Draws:
        draws = Parameters(*(np.empty((count, *part.shape)) for part in self.now))
        densities, recessions = np.empty(count), np.zeros_like(self.latent.factors)
        sweep(
            self.rng, self.kind, self.data, self.layout, self.prior, self.now, self.latent, draws, densities, recessions
        )
        return draws._asdict() | {"log_density": densities, "sum_recessions": recessions}

    def height(self) -> float:
        """Roughly the log posterior here, with the factors integrated out by Laplace's method."""
        data, layout, now = self.data, self.layout, self.now
        total = log_density(data, layout, now, self.latent, np.empty_like(data), np.empty(layout.widths.max()))
        for block, persistence in enumerate(now.cycles[:, arrays.PERSISTENCE]):
            band, _ = condition(data, layout, now.series, self.latent.precisions, block, persistence, data.shape[1])
            total += np.log(band[:, 0]).sum()
        return total + log_prior(layout, self.prior, now)

    def leap(self, modes: Modes) -> None:
        data, layout, linked = self.data, self.layout, self.kind != arrays.INDEPENDENT
        shocks, new_shocks, row = np.empty_like(data), np.empty_like(data), np.empty(layout.widths.max())
        present = log_prior(layout, self.prior, self.now) + log_density(
            data, layout, self.now, self.latent, shocks, row
        )
        for propose in modes.moves:
            there = propose(self.rng, self.now)
            if there is None or (proposed := log_prior(layout, self.prior, there)) == -np.inf:
                continue
            carried = Latent(self.latent.factors.copy(), self.latent.regimes.copy(), self.latent.precisions)
            jacobian = carry(data, layout, linked, self.now, self.latent, there, carried)
            proposed += log_density(data, layout, there, carried, new_shocks, row)
            if -self.rng.exponential() < proposed + jacobian - present:
                self.now, self.latent, present, shocks = there, carried, proposed, new_shocks.copy()
        draw_noise(self.rng, self.prior, self.now, self.latent.precisions, shocks)

    def advance(self, count: int, modes: Modes | None, *, weigh: bool) -> Draws:
        """`weigh` adds `kinds`: once a stretch the factors' log density under each kind of link, otherwise NaN."""
        kinds, parts = np.full((count, len(KINDS)), np.nan), []
        for first in range(0, count, _STRETCH):
            if modes is not None:
                self.leap(modes)
            parts.append(self.sweep(min(_STRETCH, count - first)))
            if weigh:
                sign = np.sign(self._upwards @ self.now.series[:, arrays.LOADING])
                weigh_kinds(self.now.cycles, self.latent.factors, sign, kinds[first])
        joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return joined | {"kinds": kinds, "sum_recessions": np.sum([part["sum_recessions"] for part in parts], 0)}


def _likeness(data: Floats, anchor: np.intp) -> Floats:
    """Roughly each series' correlation with the anchor."""
    bounded = np.clip(np.nan_to_num(data), -2, 2)
    together = (~np.isnan(data) & ~np.isnan(data[anchor])).sum(1)
    return np.asarray((bounded * bounded[anchor]).sum(1) / np.maximum(together, 1))
