"""The arrays that the stacked kernels share. Equation numbers are Koopman and Pacce's (2016).

    y_i(t) = β_i(L) Σ_j weights[i, j] f(t - j) + u_i(t)    (1), (10)
    Φ_f(L) (f(t) - μ[S(t)]) = η(t),  η ~ N(0, 1)           (2); with a switching intercept, Φ_f(L) f(t) - μ[S(t)]
    Φ_i(L) u_i(t) = ε_i(t),  ε_i ~ N(0, variances[i])      (3), at the series' own frequency

Regime 0 is expansion and regime 1 recession, the reverse of the paper. `n` is the number of series, `p` the longest
autoregression and `w` the most months of the factor that one equation touches. Data, `values`, are (months, n), NaN
where missing, and open with at least `w` empty months; before those, the economy is in expansion and the factor at
rest. A figure's *depth* is how many of its series' previous figures predict its noise; `depths` is shaped like the
data.
"""

from typing import NamedTuple

from greenshoots.data.support.arrays import Floats, Ints

# The filter tells apart the last two regimes. Bit k of a *history* is the regime k months ago.
HISTORIES = 4


class StackedLayout(NamedTuple):
    """What no draw changes: the sizes of the equations, and the weights that aggregate months."""

    steps: Ints  # (n,) months from one figure to the next
    orders: Ints  # (n + 1,) of each series' noise, then of the factor
    weights: Floats  # (n, w) on the factor's months, latest first
    windows: Ints  # (n,) how many weights there are
    loadings: Ints  # (n,) how many loadings there are
    switching_mean: bool  # otherwise the intercept switches
    exact_regimes: bool = True  # otherwise the sampler draws them as textbooks do: the option regimes=shortcut
    exact_factor: bool = True  # otherwise a sweep leaves the factor as its caller drew it


class StackedParameters(NamedTuple):
    """One draw, or several along a leading axis."""

    loadings: Floats  # (n, most loadings) by lag
    autoregressions: Floats  # (n + 1, p) the factor's is last
    variances: Floats  # (n,)
    means: Floats  # (2,) or intercepts
    stay: Floats  # (2,)


class StackedPriors(NamedTuple):
    """Conjugate priors for standardised data. Normal ones are given by centre and precision."""

    loading_precisions: Floats  # (n, most loadings) around zero
    autoregression_centres: Floats  # (n + 1, p)
    autoregression_precisions: Floats  # (n + 1, p)
    variance_shapes: Floats  # (n,) inverse gamma
    variance_scales: Floats  # (n,)
    anchor: int  # the regime whose mean comes first in the next two; the gap between the means is second
    mean_centres: Floats  # (2,)
    mean_precisions: Floats  # (2,)
    transitions: Floats  # (2, 2) imagined counts, from the row's regime to the column's
    activity: Floats  # (n,) weights with which the loadings must add up to more than zero


class StackedSystem(NamedTuple):
    """Equations 2 and 15 for one draw, or several along a leading axis."""

    design: Floats  # (n, w) a series' weights on the factor's months
    predictors: Floats  # (n, p + 1, p) by depth: the weights on its noise's past
    noise: Floats  # (n, p + 1) by depth: the variance that they leave
    rows: Floats  # (n, p + 1, w) by depth: the design, quasi-differenced
    dynamics: Floats  # (2, p + 1) the lag polynomials on the factor and on the regime means
    means: Floats  # (2,)
    transition: Floats  # (2, 2)
