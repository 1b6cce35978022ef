"""The arrays that the kernels pass around.

n series, K regimes, G signals. The state has m entries: the factor's last m - 1 months, latest first, then its
persistent departure from the regime's mean.
"""

from typing import NamedTuple

from greenshoots.data.arrays import Floats, Ints


class Equations(NamedTuple):
    """z(t) = rows @ factor(t, t - 1, ...) + own @ z(t - step, t - 2 step, ...) + noise, for each series."""

    rows: Floats  # (n, longest)
    lengths: Ints  # (n,) of each row, before its padding
    own: Floats  # (n, p)
    steps: Ints  # (n,)
    variances: Floats  # (n,) of the noise


class RegimeSystem(NamedTuple):
    """The state space. Series whose rows are multiples of one signal form a group, and update the state at once."""

    equations: Equations
    signals: Floats  # (G, m)
    groups: Ints  # (n,)
    loadings: Floats  # (n,) row = loading × its group's signal
    transition: Floats  # (K, K) from, to
    means: Floats  # (K,)
    shocks: Floats  # (2, K) variances of the persistent shock and of the one-month jolt
    turbulent: Ints  # (K,) 0 or 1
    noise_factors: Floats  # (2,) on the noise variances, in calm and in turbulent regimes
    persistence: float
    tail: float


class Scratch(NamedTuple):
    """Room for one month's work. Nothing in it outlasts the month."""

    means: Floats  # (K, m) by last month's regime
    covariances: Floats  # (K, m, m)
    gain: Floats  # (m,)
    expectations: Floats  # (G, 3) each signal's mean, and its variance if calm and if turbulent
    sums: Floats  # (2, G, 2) the month's figures by group, as calm and turbulent regimes see them
    constants: Floats  # (2,) the part of their log density that does not involve the state


class RegimeTape(NamedTuple):
    """What the filter writes. Entry t + 1 holds what was known after month t; the moments wrap around their slots."""

    means: Floats  # (slots, K, m)
    covariances: Floats  # (slots, K, m, m)
    probabilities: Floats  # (months + 1, K)
    origins: Floats  # (months, K, K) the chance of each regime last month, given this month's
    log_densities: Floats  # (months,)
    errors: Floats  # (months or 0, n) standardised one-step errors, if they are wanted
