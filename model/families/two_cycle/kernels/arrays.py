"""The arrays that these kernels share. Equation numbers are Çakmaklı, Demircan and Altug's (2019).

    y_i(t) = λ_i Σ_j weights[i, j] f(t - j) + u_i(t)       (1), (3), on the factor of the series' block
    ψ_i(L) u_i(t) = ε_i(t),  ε_i(t) ~ N(0, σ² / ξ)         (2), (5); σ² changes once, after the break (4)
    f(t) = intercept[S(t)] + φ f(t - 1) + N(0, 1)          (6), for each block
    S_finance(t - lead[S_economy(t)]) = S_economy(t)       (10)

ξ is a figure's gamma-distributed *weight*, which makes ε Student-t. Block 0 is the economy and block 1 finance; regime
0 is expansion and regime 1 recession. `data` are (n, months) for n series, NaN where missing. *Evidence* is a month's
likelihood in recession over that in expansion. Paths of regimes and of evidence have MARGIN more months at each end:
`rows` is months + 2 MARGIN. An argument called `series` is that field of one draw's parameters, and `cycle` (5,) one
block's row of its `cycles`.
"""

from typing import NamedTuple

from greenshoots.data.support.arrays import Floats, Ints

# The kinds of link between the two cycles
SHIFTED, SINGLE_SHIFT, SYNCHRONISED, INDEPENDENT = range(4)

LONGEST_LEAD = 8  # c of equation 16
LEAD_COUNT = 2 * LONGEST_LEAD + 1  # the values that one lead can take
WIDEST_GAP = 6  # d
MARGIN = 2 * LONGEST_LEAD
FIRST_RECESSION = 0.15  # chance of recession in the first month of a path
LEAST_FREEDOM, MOST_FREEDOM = 2.5, 40.0
REVISED_MONTHS = 6  # the filter revises its evidence about a month's regime for this long

# Columns of TwoCycleParameters.series, .cycles and .shared
LOADING, VARIANCE, NOISE_AR = 0, 1, 3  # the variance before the break, then after it
INTERCEPT, PERSISTENCE, STAY = 0, 2, 3  # intercepts and chances of staying are by regime
LEAD, BREAK, FREEDOM = 0, 2, 3  # leads are by regime; BREAK is the last month of the first variance


class TwoCycleLayout(NamedTuple):
    """What no draw changes: which factor each series loads on, and over which months."""

    blocks: Ints  # (n,) the factor a series loads on
    steps: Ints  # (n,) months between its figures
    orders: Ints  # (n,) autoregressive order of its noise, in steps
    spans: Ints  # (n,) months of the factor it sums
    weights: Floats  # (n, longest span) their weights, latest first
    widths: Ints  # (2,) months of each factor that one whitened figure can reach, at least 2


class TwoCycleParameters(NamedTuple):
    """One draw, or with a leading axis many."""

    series: Floats  # (n, 3 + longest order)
    cycles: Floats  # (2, 5)
    shared: Floats  # (4,)


class TwoCyclePriors(NamedTuple):
    """The priors of section 3.2, made proper. Normal ones are given by centre and precision."""

    loading_precision: float
    directions: Floats  # (2, n) which way is up: no block's loadings may have a negative product with its row
    noise_ar: Floats  # (n, longest order, 2) normal, cut to the stationary region
    variances: Floats  # (n, 2) inverse gamma: shape, scale
    cycles: Floats  # (2, 5, 2) normal for intercepts and persistence; beta for staying
    breaks: Ints  # (2,) first and last possible month


class TwoCycleModel(NamedTuple):
    """All that defines one posterior: the kind of link, the data (n, months), the layout and the priors."""

    kind: int
    data: Floats
    layout: TwoCycleLayout
    prior: TwoCyclePriors


class Latent(NamedTuple):
    """The unobserved paths that the sampler draws along with the parameters."""

    factors: Floats  # (2, months)
    regimes: Ints  # (2, months + 2 MARGIN)
    precisions: Floats  # (n, months) of each noise shock: ξ / σ² of equation 5


class Modes(NamedTuple):
    """Approximations to the posterior's modes. They only shape proposals: a poor one costs time, not accuracy."""

    chances: Floats  # (modes,) of being proposed
    centres: Floats  # (modes, length of a parameter vector)
    spreads: Floats  # likewise; negative for the loadings of a factor that faces down
    orientation: Floats  # (modes, 2) 1 or -1: each factor's sign against that of the first mode
    leads: Floats  # (modes, LEAD_COUNT²) chance of each pair, with the lead into recession changing fastest
    breaks: Floats  # (modes, months) chance of each date
    weights: Floats  # (modes, n, months) a shock's typical precision, relative to one over its variance
    evidence: Floats  # (modes, 2, months + 2 MARGIN) typical evidence about each month's regime
