"""Taking the factors along when the parameters jump.

With each shock's Student-t weight held at a typical value, a factor's path is normal. Its *place* is the path
standardised in that normal. A place means much the same under any parameters, which the path itself does not.
"""

import math

import numpy as np

from greenshoots.data.arrays import Floats, Ints
from greenshoots.model.numerics.cholesky import solve_upper
from greenshoots.model.numerics.compiling import allocating_kernel, kernel

from .arrays import BREAK, FREEDOM, INTERCEPT, MARGIN, PERSISTENCE, VARIANCE, Latent, Layout, Parameters
from .band import condition, pull_of, whiten
from .series_draws import noise_density


@allocating_kernel
def _normal(
    data: Floats, layout: Layout, draw: Parameters, weights: Floats, regimes: Ints, block: int
) -> tuple[Floats, Floats]:
    cycle, months = draw.cycles[block], data.shape[1]
    precisions, intercepts = np.empty(data.shape), np.empty(months)
    for i in range(len(data)):
        if layout.blocks[i] == block:
            before, after = 1 / draw.series[i, VARIANCE], 1 / draw.series[i, VARIANCE + 1]
            for t in range(months):
                precisions[i, t] = weights[i, t] * (after if t > draw.shared[BREAK] else before)
    for t in range(months):
        intercepts[t] = cycle[INTERCEPT + regimes[block, MARGIN + t]]
    band, pull = condition(data, layout, draw.series, precisions, block, cycle[PERSISTENCE], months)
    own = pull_of(band, cycle[PERSISTENCE], intercepts)
    for t in range(months):
        pull[t] += own[t]
    return band, pull


@allocating_kernel
def _log_volume(band: Floats) -> float:
    total = 0.0
    for t in range(len(band)):
        total += math.log(band[t, 0])
    return total


@allocating_kernel
def find_places(
    data: Floats, layout: Layout, draw: Parameters, weights: Floats, facing: Floats, latent: Latent, places: Floats
) -> float:
    """Fill `places` (2, months), each factor's times its `facing`. Gives the log volume of paths per unit of places."""
    volume = 0.0
    for block in range(2):
        band, pull = _normal(data, layout, draw, weights, latent.regimes, block)
        path = latent.factors[block]
        for t in range(len(path)):
            place = path[t] / band[t, 0] - pull[t]
            for j in range(1, min(band.shape[1], len(path) - t)):
                place += band[t + j, j] * path[t + j]
            places[block, t] = place * facing[block]
        volume += _log_volume(band)
    return volume


@allocating_kernel
def find_factors(
    data: Floats, layout: Layout, draw: Parameters, weights: Floats, facing: Floats, latent: Latent, places: Floats
) -> float:
    """The inverse of `find_places`."""
    volume = 0.0
    for block in range(2):
        band, pull = _normal(data, layout, draw, weights, latent.regimes, block)
        for t in range(len(pull)):
            latent.factors[block, t] = pull[t] + places[block, t] * facing[block]
        solve_upper(band, latent.factors[block])
        volume += _log_volume(band)
    return volume


@allocating_kernel
def log_density(data: Floats, layout: Layout, draw: Parameters, latent: Latent, shocks: Floats) -> float:
    """Of the data and the factors given the regimes, with the Student-t weights integrated out. Fills `shocks`."""
    total, row = 0.0, np.zeros(max(layout.widths[0], layout.widths[1]))
    for block in range(2):
        cycle, before = draw.cycles[block], 0.0
        for t, factor in enumerate(latent.factors[block]):
            total -= (factor - cycle[PERSISTENCE] * before - cycle[INTERCEPT + latent.regimes[block, MARGIN + t]]) ** 2
            before = factor
    _find_shocks(data, layout, draw.series, latent.factors, row, shocks)
    return total / 2 + noise_density(shocks, draw.series, int(draw.shared[BREAK]), draw.shared[FREEDOM])


@kernel
def _find_shocks(data: Floats, layout: Layout, series: Floats, factors: Floats, row: Floats, shocks: Floats) -> None:
    for i in range(len(data)):
        for t in range(data.shape[1]):
            shock = data[i, t]
            if not math.isnan(shock):
                shock, length = whiten(data, layout, series, i, t, row)
                for j in range(length):
                    shock -= row[j] * factors[layout.blocks[i], t - j]
            shocks[i, t] = shock
