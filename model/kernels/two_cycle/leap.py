"""A Metropolis step to distant parameters that carries the factors along.

A path keeps its standardised place in the normal that it would have if the noise were Gaussian. The step is accepted
on the exact density, with the Student-t weights integrated out.
"""

import math

import numpy as np

from ....data.arrays import Floats, Ints
from ..cholesky import solve_upper
from ..compiled import allocating_kernel, kernel
from .arrays import BREAK, FREEDOM, INTERCEPT, LEAD, MARGIN, PERSISTENCE, VARIANCE, Latent, Layout, Parameters
from .band import condition, pull_of, whiten
from .series_draws import noise_density
from .shifts import link_for, shift


@allocating_kernel
def _gaussian(data: Floats, layout: Layout, draw: Parameters, regimes: Ints, block: int) -> tuple[Floats, Floats]:
    cycle, precisions, intercepts = draw.cycles[block], np.zeros(data.shape), np.zeros(data.shape[1])
    series, last = draw.series, draw.shared[BREAK]
    for t in range(len(intercepts)):
        intercepts[t] = cycle[INTERCEPT + regimes[block, MARGIN + t]]
        for i in range(len(data)):
            precisions[i, t] = 1 / series[i, VARIANCE + (1 if t > last else 0)]
    band, pull = condition(data, layout, series, precisions, block, cycle[PERSISTENCE], len(intercepts))
    own = pull_of(band, cycle[PERSISTENCE], intercepts)
    for t in range(len(pull)):
        pull[t] += own[t]
    return band, pull


@kernel
def log_density(data: Floats, layout: Layout, draw: Parameters, latent: Latent, shocks: Floats, row: Floats) -> float:
    """Of the data and the factors, given the regimes. `shocks` gets the noise shocks; `row` is scratch."""
    total = 0.0
    for t in range(data.shape[1]):
        for block in range(2):
            move = latent.factors[block, t] - draw.cycles[block, INTERCEPT + latent.regimes[block, MARGIN + t]]
            total -= (move - (draw.cycles[block, PERSISTENCE] * latent.factors[block, t - 1] if t else 0.0)) ** 2 / 2
        for i in range(len(data)):
            shocks[i, t], length = whiten(data, layout, draw.series, i, t, row)
            for j in range(length):
                shocks[i, t] -= row[j] * latent.factors[layout.blocks[i], t - j]
    return total + noise_density(shocks, draw.series, int(draw.shared[BREAK]), draw.shared[FREEDOM])


@allocating_kernel
def carry(
    data: Floats, layout: Layout, linked: bool, now: Parameters, latent: Latent, there: Parameters, carried: Latent
) -> float:
    """Turn `carried`, a copy of `latent`, into its counterpart under `there`. Gives the log of the Jacobian."""
    if linked:
        link = link_for(there.cycles[0], there.shared[LEAD], there.shared[LEAD + 1])
        shift(link, carried.regimes[0], carried.regimes[1])
    jacobian = 0.0
    for block in range(2):
        band, pull = _gaussian(data, layout, now, latent.regimes, block)
        new_band, new_pull = _gaussian(data, layout, there, carried.regimes, block)
        old, new = latent.factors[block], carried.factors[block]
        for t in range(len(old)):
            new[t] = old[t] / band[t, 0] - pull[t] + new_pull[t]
            for j in range(1, min(band.shape[1], len(old) - t)):
                new[t] += band[t + j, j] * old[t + j]
            jacobian += math.log(new_band[t, 0] / band[t, 0])
        solve_upper(new_band, new)
    return jacobian
