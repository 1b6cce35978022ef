"""From a published figure to an observation on the factor.

A change over k periods is the sum of k equations. A shock in an earlier one of them counts for more or less than the
last, because the series' own lags carry it on: its `share` of the sum.
"""

import math

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.compiling import step

from .arrays import Equations, Figures, Month, RegimeSystem


@step
def periods_in(figures: Figures, t: int, i: int, equations: Equations) -> int:
    """How many periods series i's figure for month t covers, of those in `figures`."""
    periods = int(figures.periods[t, i])
    return periods if periods <= 1 else int(min(periods, t // equations.steps[i] + 1))  # dividing is slow


@step
def blur_in(figures: Figures, t: int, i: int) -> float:
    """The variance that series i's figure for month t has from being unfinished."""
    return float(figures.blur[t, i]) if t < len(figures.blur) else 0.0


@step
def less_own_lags(figures: Figures, t: int, i: int, equations: Equations, shares: Floats) -> tuple[float, float]:
    """Series i's figure for month t less what its earlier ones explain, and the variance of its noise.

    A lag that was not published by itself is taken at trend, or at the pace across its gap, with a variance of one.
    Overwrites `shares` with those of the periods covered, latest first.
    """
    periods, lags = periods_in(figures, t, i, equations), equations.own.shape[1]
    value, noise, shares[0] = figures.values[t, i], equations.variances[i], 1.0
    for back in range(1, periods + lags):
        carried, month = 0.0, t - back * equations.steps[i]
        if periods == 1:  # nearly always, and the loop's set-up would cost more than its one term
            carried = equations.own[i, back - 1]
        else:
            for k in range(max(back - periods, 0), min(back, lags)):
                carried += equations.own[i, k] * shares[back - 1 - k]
        if back < periods:
            shares[back] = 1 + carried
            value += figures.values[month, i]
            noise += shares[back] ** 2 * equations.variances[i]
            continue
        if month >= 0 and not math.isnan(figures.values[month, i]):
            value -= carried * figures.values[month, i]
        if month < 0 or figures.periods[month, i] != 1:
            noise += carried * carried
    return value, noise


@step
def _beyond_outlier(figure: float, unexplained: float, row: Floats, system: RegimeSystem) -> float:
    """What a figure adds to its surprise if it is far worse both than trend and than its own lags explain.

    That is only for a figure that tells most on its own month, and never for a leap upwards. Either could instead be
    put down to the months before, and a worse figure would then be better news.
    """
    for weight in row:
        if abs(weight) > abs(row[0]):
            return 0.0
    worse = -math.copysign(1.0, row[0])
    beyond = min(worse * figure, worse * unexplained) - system.collapse
    if beyond <= 0.0:
        return 0.0
    return worse * system.collapse_most * math.tanh(system.collapse_gain * beyond / system.collapse_most)


@step
def read_month(tempered: Figures, whole: Figures, t: int, system: RegimeSystem, growth: Floats, month: Month) -> int:
    """Overwrite `month` with the observations of month t, and return how many of its signals are in use.

    Where a gap is longer than the state, its oldest months count at their `growth` (months,) as then estimated.
    """
    equations, used = system.equations, len(system.signals)
    for i in range(len(month.groups)):
        month.groups[i] = -1
        if t >= len(whole.values) or not whole.periods[t, i]:
            continue
        month.tempered[i], month.noises[i] = less_own_lags(tempered, t, i, equations, month.shares)
        month.noises[i] += blur_in(whole, t, i)
        month.whole[i] = less_own_lags(whole, t, i, equations, month.shares)[0]
        month.groups[i], month.loadings[i] = system.groups[i], system.loadings[i]
        periods = periods_in(whole, t, i, equations)
        month.tails[i] = system.tail * math.sqrt(periods)
        month.collapses[i] = 0.0
        if periods == 1:
            usual = math.sqrt(1 + blur_in(whole, t, i))
            figure, unexplained = whole.values[t, i] / usual, month.whole[i] / usual
            month.collapses[i] = _beyond_outlier(figure, unexplained, equations.rows[i], system)
            continue
        month.groups[i], month.loadings[i], signal = used, 1.0, month.signals[used]
        used += 1
        for a in range(len(signal)):
            signal[a] = 0.0
        for back in range(periods):
            for a in range(equations.lengths[i]):
                age, weight = back * equations.steps[i] + a, month.shares[back] * equations.rows[i, a]
                if age < len(signal):
                    signal[age] += weight
                elif age <= t:
                    month.tempered[i] -= weight * growth[t - age]
                    month.whole[i] -= weight * growth[t - age]
                    month.noises[i] += weight * weight * system.shock
    return used
