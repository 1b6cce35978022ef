"""The arrays that the Kim kernels share.

The state is a stack of autoregressive blocks, the factor's first; each holds a value and its lags.
`m` is the length of the state, `n` the number of series and `p` the longest noise order.
Regime 0 is expansion and regime 1 recession. A regime's *moments* are one (m + 1, m) array: the
covariance, then the mean as a last row.
"""

import math
from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints


class Shape(NamedTuple):
    """Where the zeros of F and H are, so that the kernels can skip them."""

    heads: Ints  # (blocks,) first state of each block
    orders: Ints  # (blocks,) its autoregressive order
    spans: Ints  # (n, 3) a series loads on states [0, a) and [b, c)
    whitening: Ints  # (n,) how many of its own past values are subtracted from a series
    later: Ints  # (n,) the series this one is an early estimate of, or -1


class FactorSystem(NamedTuple):
    """Equations 10 to 12. The second axis of the first three is how many own past values exist so far."""

    design: Floats  # (n, p + 1, m) rows of H
    own_lags: Floats  # (n, p + 1, p) weights on the series' own past
    noise: Floats  # (n, p + 1) measurement variance; for an early estimate, that of its revision
    dynamics: Floats  # (blocks, m) each block's first row of F
    shocks: Floats  # (blocks,) its entry of Q
    intercepts: Floats  # (2,) the factor's intercept in each regime
    log_transition: Floats  # (2, 2) from the row's regime to the column's
    initial: Floats  # (2, m + 1, m) moments before the first month
    log_initial: Floats  # (2,) regime probabilities before the first month


class Tape(NamedTuple):
    """What a run leaves behind. Month t uses slot t % length, so short arrays keep only the end."""

    moments: Floats  # (slots, 2, m + 1, m) filtered, before month t
    log_filtered: Floats  # (months + 1, 2) regime probabilities before month t
    log_densities: Floats  # (months,) each month's term of the likelihood
    branches: Floats  # (slots, 2, m + 2, m) per previous regime: updated covariance, a mean per new regime
    gains: Floats  # (slots, n, 2, m) P h' per series and previous regime
    errors: Floats  # (slots, n, 2, 3) the forecast error per new regime, then its variance
    weights: Floats  # (slots, 2) chance that the previous regime was expansion, per new regime
    scratch: Floats  # (4, m)


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    memory = np.zeros(size + 8)
    skip = -memory.__array_interface__["data"][0] % 64 // 8
    return memory[skip : skip + size].reshape(shape)


def new_tape(system: FactorSystem, months: int, moment_slots: int = 2, update_slots: int = 1) -> Tape:
    """A zeroed tape for `months`. The default slots suffice for the likelihood; the gradient needs every month."""
    series, _, size = system.design.shape
    return Tape(
        aligned(moment_slots, 2, size + 1, size),
        np.zeros((months + 1, 2)),
        np.zeros(months),
        aligned(update_slots, 2, size + 2, size),
        aligned(update_slots, series, 2, size),
        np.zeros((update_slots, series, 2, 3)),
        np.zeros((update_slots, 2)),
        aligned(4, size),
    )
