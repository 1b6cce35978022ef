"""Whole sweeps of the sampler."""

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.compiling import allocating_kernel

from .arrays import MARGIN, Latent, Model, Modes, Parameters
from .factor_draws import draw_factor
from .leap import leap
from .regime_draws import draw_regimes
from .series_draws import draw_noise, draw_series

_LEAPING = 0.4  # share of sweeps


@allocating_kernel
def _copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@allocating_kernel
def sweep(
    rng: np.random.Generator,
    model: Model,
    modes: Modes,
    now: Parameters,
    latent: Latent,
    draws: Parameters,
    log_densities: Floats,
    recessions: Floats,
) -> tuple[Parameters, Latent]:
    """Advance once per row of `draws`, adding each cycle's regimes to `recessions` (2, months).

    Gives where the chain ends; `now` and `latent` are spent.
    """
    kind, data, layout, prior = model
    shocks = np.zeros(data.shape)
    for draw in range(len(log_densities)):
        draw_regimes(rng, kind, layout, prior, now, latent)
        for block in range(2):
            draw_factor(rng, kind, data, layout, prior, now, latent, block)
        for i in range(len(data)):
            draw_series(rng, data, layout, prior, now, latent, i, shocks)
        if len(modes.chances) > 1 and rng.random() < _LEAPING:
            at = leap(rng, model, modes, now, latent, shocks)
            now, latent, shocks = at.draw, at.latent, at.shocks
        log_densities[draw] = draw_noise(rng, prior, now, latent.precisions, shocks)
        for block in range(2):
            _copy(now.cycles[block], draws.cycles[draw, block])
            for t in range(data.shape[1]):
                recessions[block, t] += latent.regimes[block, MARGIN + t]
        for i in range(len(data)):
            _copy(now.series[i], draws.series[draw, i])
        _copy(now.shared, draws.shared[draw])
    return now, latent
