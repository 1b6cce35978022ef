"""The two cycles as one Markov chain of at most eight states (equation 10): filtered, smoothed and sampled.

Finance in month t is in the *dominant* regime, the one with the longer lead, if the economy is in it in any month from
t + the shorter lead to t + the longer. So the state counts the months since the economy was last in that regime, up to
the gap between the leads plus one, and finance's evidence is read the longer lead later.

`economy` and `finance` are each cycle's evidence (rows,) unless said otherwise; it is 1 where nothing is known.
`states` (rows, STATES) holds the filtered probabilities.
"""

import math
from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_kernel, kernel, step

from .arrays import (
    FIRST_RECESSION,
    INDEPENDENT,
    INTERCEPT,
    LEAD,
    LONGEST_LEAD,
    MARGIN,
    PERSISTENCE,
    SHIFTED,
    SINGLE_SHIFT,
    STAY,
    SYNCHRONISED,
    WIDEST_GAP,
    TwoCycleParameters,
)

FIRST = LONGEST_LEAD  # the row at which a chain starts; it ends as far from the other end
STATES = WIDEST_GAP + 2
_LARGEST_LOG_RATIO = 150.0  # log evidence is cut here, so that products of it stay finite


class Link(NamedTuple):
    """The joint chain for one pair of leads and the economy's stay probabilities."""

    dominant: int  # the regime with the longer lead
    longer: int  # that lead, in months
    last: int  # the state in which both cycles are in the other regime
    stay_dominant: float
    stay_other: float


@allocating_kernel
def extent(evidence: Floats) -> tuple[int, int]:
    """A chain's first row and the one after its last. As constants they would each compile `forward` anew."""
    return FIRST, len(evidence) - FIRST


@allocating_kernel
def link_for(cycle: Floats, into_expansion: float, into_recession: float) -> Link:
    """The joint chain for these leads, in whole months, with the stay probabilities of `cycle` (5,)."""
    dominant = 1 if into_recession > into_expansion else 0
    longer, last = int(max(into_expansion, into_recession)), int(abs(into_recession - into_expansion)) + 1
    return Link(dominant, longer, last, cycle[STAY + dominant], cycle[STAY + 1 - dominant])


@step
def _likelihoods(link: Link, leader: Floats, follower: Floats, t: int) -> tuple[float, float, float]:
    """Row t's likelihood, up to a constant, in the first state, in those between, and in the last.

    `leader` is the economy's evidence (rows,) and `follower` finance's.
    """
    own, shifted = leader[t], follower[t - link.longer]
    return (own * shifted, shifted, 1.0) if link.dominant else (1.0, own, own * shifted)


@kernel
def forward(link: Link, economy: Floats, finance: Floats, states: Floats, first: int, stop: int) -> float:
    """Hamilton's filter: overwrite rows `first` to `stop` of `states`, and return their log likelihood.

    states[t] ∝ likelihood(t) × transition' states[t - 1], so row `first` - 1 must be filled unless `first` is FIRST.
    """
    logs, product, last = 0.0, 1.0, link.last
    for t in range(first, stop):
        in_first, between, in_last = _likelihoods(link, economy, finance, t)
        if t == FIRST:
            for state in range(last):
                states[t, state] = 0.0
            states[t, 0] = FIRST_RECESSION if link.dominant else 1 - FIRST_RECESSION
            states[t, last] = 1 - states[t, 0]
        else:
            # A state either counts one more month outside the dominant regime, or returns to state 0.
            away = states[t - 1, 1]
            states[t, 1] = states[t - 1, 0] * (1 - link.stay_dominant)
            for state in range(2, last + 1):
                away += states[t - 1, state]
                states[t, state] = states[t - 1, state - 1] * link.stay_other
            states[t, last] += states[t - 1, last] * link.stay_other
            states[t, 0] = states[t - 1, 0] * link.stay_dominant + away * (1 - link.stay_other)
        total = 0.0
        for state in range(last + 1):
            states[t, state] *= in_first if state == 0 else in_last if state == last else between
            total += states[t, state]
        inverse = 1 / total
        for state in range(last + 1):
            states[t, state] *= inverse
        product *= total
        if not 1e-100 < product < 1e100:
            logs, product = logs + math.log(product), 1.0
    return logs + math.log(product)


@allocating_kernel
def backward(link: Link, economy: Floats, finance: Floats, states: Floats, first: int, stop: int, out: Floats) -> None:
    """The backward recursion: each cycle's probability of recession, given all that was filtered before `stop`.

    Overwrites rows `first` to `stop` of `out` (2, rows); finance's are the longer lead earlier.
    """
    # later[state] ∝ the likelihood of the rows after t given that state, so the smoothed chance ∝ states[t] × later
    last, later = link.last, np.ones(STATES)
    for t in range(stop - 1, first - 1, -1):
        total = 0.0
        for state in range(last + 1):
            total += states[t, state] * later[state]
        dominant, other = states[t, 0] * later[0] / total, states[t, last] * later[last] / total
        out[0, t] = dominant if link.dominant else 1 - dominant
        out[1, t - link.longer] = 1 - other if link.dominant else other
        in_first, between, in_last = _likelihoods(link, economy, finance, t)
        back, at_last = in_first * later[0], in_last * later[last]
        largest = 0.0
        for state in range(last + 1):
            onward = at_last if state + 1 >= last else between * later[state + 1]
            returns = 1 - link.stay_other if state else link.stay_dominant
            later[state] = returns * back + (1 - returns) * onward
            largest = max(largest, later[state])
        for state in range(last + 1):
            later[state] /= largest


@allocating_kernel
def draw_path(rng: np.random.Generator, link: Link, states: Floats, regimes: Ints) -> None:
    """Sample the filtered chain backwards, and overwrite the economy's `regimes` (rows,) from row FIRST on.

    P(state(t) | state(t+1), data) ∝ states[t] × the transition into state(t+1).
    """
    chances, following = np.zeros(STATES), -1
    for t in range(len(regimes) - FIRST - 1, FIRST - 1, -1):
        total = 0.0
        for state in range(link.last + 1):
            returns = 1 - link.stay_other if state else link.stay_dominant
            if following < 0:
                total += states[t, state]
            elif following == 0:
                total += states[t, state] * returns
            elif following == min(state + 1, link.last):
                total += states[t, state] * (1 - returns)
            chances[state] = total
        threshold, following = rng.random() * total, 0
        while following < link.last and chances[following] <= threshold:
            following += 1
        regimes[t] = 1 - link.dominant if following else link.dominant


@kernel
def shift(link: Link, economy: Ints, finance: Ints) -> None:
    """Equation 10: overwrite the regimes `finance` (rows,) with those that the regimes `economy` (rows,) imply."""
    state = link.last
    for t in range(FIRST, len(economy) - FIRST):
        state = 0 if economy[t] == link.dominant else min(state + 1, link.last)
        finance[t - link.longer] = link.dominant if state < link.last else 1 - link.dominant


@allocating_kernel
def evidence_of(factor: Floats, cycle: Floats, sign: float) -> tuple[Floats, float]:
    """The evidence (rows,) in sign × `factor` (months,), and its log density if every month were in expansion.

    The density is that of equation 6, up to a constant.
    """
    evidence, log_density, before = np.ones(len(factor) + 2 * MARGIN), 0.0, 0.0
    gap = cycle[INTERCEPT + 1] - cycle[INTERCEPT]
    for t in range(len(factor)):
        shock = sign * (factor[t] - cycle[PERSISTENCE] * before) - cycle[INTERCEPT]
        # N(shock - gap) / N(shock) = exp(gap (shock - gap / 2))
        evidence[MARGIN + t] = math.exp(min(max(gap * (shock - gap / 2), -_LARGEST_LOG_RATIO), _LARGEST_LOG_RATIO))
        log_density -= shock * shock / 2
        before = factor[t]
    return evidence, log_density


@allocating_kernel
def draw_paths(
    rng: np.random.Generator, kind: int, current: TwoCycleParameters, economy: Floats, finance: Floats, regimes: Ints
) -> float:
    """Overwrite `regimes` (2, rows) with both cycles' paths, drawn given this evidence. Returns its log likelihood."""
    states, total = np.zeros((len(economy), STATES)), 0.0
    first, stop = extent(economy)
    if kind == INDEPENDENT:
        link, no_evidence = link_for(current.cycles[1], 0.0, 0.0), np.ones(len(economy))
        total, finance = forward(link, no_evidence, finance, states, first, stop), no_evidence
        draw_path(rng, link, states, regimes[1])
    link = link_for(current.cycles[0], current.shared[LEAD], current.shared[LEAD + 1])
    total += forward(link, economy, finance, states, first, stop)
    draw_path(rng, link, states, regimes[0])
    if kind != INDEPENDENT:
        shift(link, regimes[0], regimes[1])
    return total


@allocating_kernel
def log_density_by_kind(cycles: Floats, factors: Floats, sign: float, out: Floats) -> None:
    """Overwrite `out` (4,) with the log density of `factors` (2, months) under each kind of link, up to one constant.

    Regimes and leads are summed out; `cycles` is (2, 5). `sign` is 0 if finance may face either way. Otherwise it turns
    finance the way that linked cycles require, and independent cycles, which require nothing, get the mean of both
    ways.
    """
    economy, _ = evidence_of(factors[0], cycles[0], 1.0)
    finance, upright = evidence_of(factors[1], cycles[1], sign if sign else 1.0)
    mirrored, overturned = evidence_of(factors[1], cycles[1], -sign if sign else 1.0)
    rows = len(economy)
    states, no_evidence = np.zeros((rows, STATES)), np.ones(rows)
    first, stop = extent(economy)
    own = link_for(cycles[1], 0.0, 0.0)
    out[INDEPENDENT] = forward(link_for(cycles[0], 0.0, 0.0), economy, no_evidence, states, first, stop) - math.log(2)
    out[INDEPENDENT] += np.logaddexp(
        forward(own, no_evidence, finance, states, first, stop),
        forward(own, no_evidence, mirrored, states, first, stop) + overturned - upright,
    )
    out[SHIFTED], out[SINGLE_SHIFT], pairs = -np.inf, -np.inf, 0
    for up in range(-LONGEST_LEAD, LONGEST_LEAD + 1):
        for down in range(max(up - WIDEST_GAP, -LONGEST_LEAD), min(up + WIDEST_GAP, LONGEST_LEAD) + 1):
            fit = forward(link_for(cycles[0], float(up), float(down)), economy, finance, states, first, stop)
            out[SHIFTED], pairs = np.logaddexp(out[SHIFTED], fit), pairs + 1
            if up == down:
                out[SINGLE_SHIFT] = np.logaddexp(out[SINGLE_SHIFT], fit)
            if up == down == 0:
                out[SYNCHRONISED] = fit
    out[SHIFTED] -= math.log(pairs)
    out[SINGLE_SHIFT] -= math.log(2 * LONGEST_LEAD + 1)
