"""The arrays that the kernels pass around.

n series, K regimes, G signals. The state is the factor's last m months, latest first.
"""

import math
from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints


class Figures(NamedTuple):
    """Each series by month. A change across a gap is shared evenly among its periods, and read once, as their sum."""

    values: Floats  # (months, n) NaN where nothing is known
    periods: Ints  # (months, n) covered by the figure that ends here: 0 if there is none, and over 1 after a gap
    blur: Floats = np.zeros((0, 0))  # (months or 0, n) the variance added to the noise of a month so far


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
    shock: float  # the variance of a month's growth around its regime's mean
    tail: float  # in predictive deviations: a surprise beyond this counts by its logarithm
    extreme: float  # growth beyond this comes with a jolt, and so does such a residual in two series at once
    jolt_gain: float  # the most that its prior deviation can be, for each unit beyond
    jolt_echo: float  # the share of its size that the next month's may have
    jolt_noise: float  # how loosely one series follows it, as a share of its size
    rebound: float  # the share of the state's net loss by jolts, beyond `extreme`, that a month is expected to undo
    collapse: float = math.inf  # beyond this a figure is no outlier, and counts for more again
    collapse_gain: float = 0.0  # predictive deviations, for each unit beyond
    collapse_most: float = 1.0  # that it can add


class Month(NamedTuple):
    """One month's figures as observations: value = loading × signal @ state + noise."""

    signals: Floats  # (G + n, m) the system's, then one for each change across a gap
    groups: Ints  # (n,) -1 for a series with no figure
    loadings: Floats  # (n,)
    tempered: Floats  # (n,) the value that the regimes see
    whole: Floats  # (n,) the same at its true size
    noises: Floats  # (n,) variances
    tails: Floats  # (n,) the system's, stretched so that a change over k periods counts as k even surprises would
    collapses: Floats  # (n,) in predictive deviations: what a collapse adds to its surprise
    shares: Floats  # (most periods,) scratch space for `less_own_lags`


class Scratch(NamedTuple):
    """Room for one month's work. Nothing in it outlasts the month."""

    means: Floats  # (K, K, m) by last month's regime and this month's
    covariances: Floats  # (K, m, m) by last month's regime, since only the mean switches
    log_weights: Floats  # (K, K) like `means`
    gain: Floats  # (m,)
    expectations: Floats  # (G + n, 2) each signal's mean and variance
    sums: Floats  # (G + n, 2) by group: Σ loading² / noise, and Σ loading × value / noise


class RegimeTape(NamedTuple):
    """What the filter writes. Entry t + 1 holds what was known after month t; the moments wrap around their slots."""

    means: Floats  # (slots, K + 1, m) of tempered growth under each regime, and then of the jolts
    covariances: Floats  # (slots, K + 1, m, m)
    probabilities: Floats  # (months + 1, K)
    origins: Floats  # (months, K, K) the chance of each regime last month, given this month's and its figures
    log_densities: Floats  # (months,) of the tempered figures
    growth: Floats  # (months,) its tempered mean, as seen in the month itself
    jolts: Floats  # (months,) the jolt's root mean square, likewise
    errors: Floats  # (months or 0, n) standardised one-step errors, if they are wanted
