"""The two cycles as one Markov chain of at most eight states (equation 10).

Finance in month t is in the *dominant* regime, the one with the longer lead, if the economy is in it in any month
from t + the shorter lead to t + the longer. So the state counts the months since the economy was last in that regime,
up to the gap between the leads plus one, and finance's evidence is read the longer lead later.

Evidence is a month's likelihood in recession over that in expansion; it is 1 where nothing is known.
"""

import math
from typing import NamedTuple

import numpy as np

from greenshoots.data.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import allocating_kernel, kernel, step

from .arrays import FIRST_RECESSION, LONGEST_LEAD, STAY, WIDEST_GAP

FIRST = LONGEST_LEAD  # the row at which a chain starts; it ends as far from the other end
STATES = WIDEST_GAP + 2


class Link(NamedTuple):
    dominant: int
    longer: int
    last: int  # the state in which both cycles are in the other regime
    stay_dominant: float
    stay_other: float


@allocating_kernel
def extent(evidence: Floats) -> tuple[int, int]:
    """A chain's first row and the one after its last. As constants they would each compile `forward` anew."""
    return FIRST, len(evidence) - FIRST


@allocating_kernel
def link_for(cycle: Floats, into_expansion: float, into_recession: float) -> Link:
    dominant = 1 if into_recession > into_expansion else 0
    longer, last = int(max(into_expansion, into_recession)), int(abs(into_recession - into_expansion)) + 1
    return Link(dominant, longer, last, cycle[STAY + dominant], cycle[STAY + 1 - dominant])


@step
def _likelihoods(link: Link, leader: Floats, follower: Floats, t: int) -> tuple[float, float, float]:
    """In the first state, in those between, and in the last."""
    own, shifted = leader[t], follower[t - link.longer]
    return (own * shifted, shifted, 1.0) if link.dominant else (1.0, own, own * shifted)


@kernel
def forward(link: Link, economy: Floats, finance: Floats, states: Floats, first: int, stop: int) -> float:
    """Filter rows `first` to `stop` of `states`, and return their log likelihood."""
    logs, product, last = 0.0, 1.0, link.last
    for t in range(first, stop):
        in_first, between, in_last = _likelihoods(link, economy, finance, t)
        if t == FIRST:
            for state in range(last):
                states[t, state] = 0.0
            states[t, 0] = FIRST_RECESSION if link.dominant else 1 - FIRST_RECESSION
            states[t, last] = 1 - states[t, 0]
        else:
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
    """Write into `out` (2, rows) the chance of each cycle's recession given all that was filtered before `stop`."""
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
    """Sample the filtered chain backwards into the economy's regimes."""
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
    """Finance's regimes from the economy's."""
    state = link.last
    for t in range(FIRST, len(economy) - FIRST):
        state = 0 if economy[t] == link.dominant else min(state + 1, link.last)
        finance[t - link.longer] = link.dominant if state < link.last else 1 - link.dominant
