"""The arrays that these kernels share.

Block 0 is the economy and block 1 finance; regime 0 is expansion and regime 1 recession. Data are
(series, months), NaN where missing. Paths of regimes, and of evidence about them, have MARGIN more months at each end.
"""

from typing import NamedTuple

from greenshoots.data.arrays import Floats, Ints

SHIFTED, SINGLE_SHIFT, SYNCHRONISED, INDEPENDENT = range(4)

LONGEST_LEAD = 8  # c of equation 16
LEADS = 2 * LONGEST_LEAD + 1
WIDEST_GAP = 6  # d
MARGIN = 2 * LONGEST_LEAD
FIRST_RECESSION = 0.15  # chance of recession in the first month of a path
LEAST_FREEDOM, MOST_FREEDOM = 2.5, 40.0
REVISED_MONTHS = 6  # the filter revises its evidence about a month's regime for this long

# Columns of Parameters.series, .cycles and .shared
LOADING, VARIANCE, NOISE_AR = 0, 1, 3  # the variance before the break, then after it
INTERCEPT, PERSISTENCE, STAY = 0, 2, 3  # intercepts and chances of staying are by regime
LEAD, BREAK, FREEDOM = 0, 2, 3  # leads are by regime; BREAK is the last month of the first variance


class Layout(NamedTuple):
    blocks: Ints  # (n,) the factor a series loads on
    steps: Ints  # (n,) months between its figures
    orders: Ints  # (n,) autoregressive order of its noise, in steps
    spans: Ints  # (n,) months of the factor it sums
    weights: Floats  # (n, longest span) their weights, latest first
    widths: Ints  # (2,) months of each factor that one whitened figure can reach, at least 2


class Parameters(NamedTuple):
    """One draw, or with a leading axis many."""

    series: Floats  # (n, 3 + longest order)
    cycles: Floats  # (2, 5)
    shared: Floats  # (4,)


class Prior(NamedTuple):
    """Normal priors are centre and precision."""

    loading_precision: float
    directions: Floats  # (2, n) which way is up: no block's loadings may have a negative product with its row
    noise_ar: Floats  # (n, longest order, 2) normal, cut to the stationary region
    variances: Floats  # (n, 2) inverse gamma: shape, scale
    cycles: Floats  # (2, 5, 2) normal for intercepts and persistence; beta for staying
    breaks: Ints  # (2,) first and last possible month


class Model(NamedTuple):
    kind: int
    data: Floats
    layout: Layout
    prior: Prior


class Latent(NamedTuple):
    factors: Floats  # (2, months)
    regimes: Ints  # (2, months + 2 MARGIN)
    precisions: Floats  # (n, months) of each noise shock: ξ / σ² of equation 5


class Modes(NamedTuple):
    """Rough pictures of parts of the posterior. They only shape proposals: a poor one costs time, not accuracy."""

    chances: Floats  # (modes,) of being proposed
    centres: Floats  # (modes, length of a flat point)
    spreads: Floats  # likewise; negative for the loadings of a factor that faces down
    facing: Floats  # (modes, 2) 1 or -1: each factor's sign against that of the first mode
    leads: Floats  # (modes, LEADS²) chance of each pair, with the lead into recession changing fastest
    breaks: Floats  # (modes, months) chance of each date
    weights: Floats  # (modes, n, months) a shock's typical precision, relative to one over its variance
    evidence: Floats  # (modes, 2, months + 2 MARGIN) typical evidence about each month's regime
