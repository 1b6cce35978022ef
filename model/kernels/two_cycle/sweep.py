"""Whole sweeps of the sampler."""

import numpy as np

from ....data.arrays import Floats
from ..compiled import allocating_kernel
from .arrays import MARGIN, Latent, Layout, Parameters, Prior
from .factor_draws import draw_factor
from .regime_draws import draw_regimes
from .series_draws import draw_noise, draw_series


@allocating_kernel
def _copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@allocating_kernel
def sweep(
    rng: np.random.Generator,
    kind: int,
    data: Floats,
    layout: Layout,
    prior: Prior,
    now: Parameters,
    latent: Latent,
    draws: Parameters,
    log_densities: Floats,
    recessions: Floats,
) -> None:
    """Advance `now` and `latent` once per row of `draws`, adding each cycle's regimes to `recessions` (2, months)."""
    shocks = np.zeros(data.shape)
    for draw in range(len(log_densities)):
        draw_regimes(rng, kind, layout, prior, now, latent)
        for block in range(2):
            draw_factor(rng, kind, data, layout, prior, now, latent, block)
            _copy(now.cycles[block], draws.cycles[draw, block])
            for t in range(data.shape[1]):
                recessions[block, t] += latent.regimes[block, MARGIN + t]
        for i in range(len(data)):
            draw_series(rng, data, layout, prior, now, latent, i, shocks)
        log_densities[draw] = draw_noise(rng, prior, now, latent.precisions, shocks)
        for i in range(len(data)):
            _copy(now.series[i], draws.series[draw, i])
        _copy(now.shared, draws.shared[draw])
