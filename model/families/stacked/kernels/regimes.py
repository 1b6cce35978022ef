"""The multi-move draw of the regimes given the factor: filter forwards, sample backwards."""

import math

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.compiling import allocating_step, step

from .arrays import StackedLayout, StackedSystem

_FLOOR = 1e-250  # so that a month as extreme as April 2020 leaves some history possible


@step
def _draw_month_by_month(filtered: Floats, transition: Floats, recession: Floats) -> None:
    """Overwrite the uniform numbers in `recession` (months,) with regimes, by the textbook's backward sampling.

    Each is drawn from P(S(t) | f up to t) P(S(t+1) | S(t)), where `filtered` is (months + 1, histories) with month t in
    row t + 1. Under a switching mean this is not the conditional distribution: later months of the factor depend on
    S(t) too.
    """
    for t in range(len(recession) - 1, -1, -1):
        expansion_odds, recession_odds = 0.0, 0.0
        for history in range(0, filtered.shape[1], 2):
            expansion_odds += filtered[t + 1, history]
            recession_odds += filtered[t + 1, history + 1]
        if t + 1 < len(recession):
            expansion_odds *= transition[0, int(recession[t + 1])]
            recession_odds *= transition[1, int(recession[t + 1])]
        recession[t] = 1.0 if recession[t] * (expansion_odds + recession_odds) < recession_odds else 0.0


@allocating_step
def draw_regimes(
    rng: np.random.Generator, factor: Floats, layout: StackedLayout, system: StackedSystem, recession: Floats
) -> None:
    """Overwrite `recession` (months,) with a path of 0s and 1s drawn given `factor` (months,): section 3.1, step two.

    Hamilton's filter runs over the histories of all the regimes that enter equation 2, so the draw is exact unless the
    layout asks for the textbook's.
    """
    months, order = len(factor), layout.orders[-1]
    memory = order + 1 if layout.switching_mean else 1
    histories, oldest = 1 << memory, 1 << (memory - 1)
    dynamics, transition = system.dynamics, system.transition
    offsets, half_squares, filtered = np.zeros(histories), np.zeros(histories), np.zeros((months + 1, histories))
    for history in range(histories):
        for k in range(memory):
            offsets[history] += dynamics[1, k] * (system.means[1] - system.means[0]) * (history >> k & 1)
    filtered[0, 0] = 1.0
    for t in range(months):
        # η(t) = shock - offsets[history], where `shock` is its value if every month was in expansion
        shock, least, total = 0.0, np.inf, 0.0
        for k in range(min(t, order) + 1):
            shock += dynamics[0, k] * factor[t - k] - dynamics[1, k] * system.means[0]
        for history in range(histories):
            half_squares[history] = (shock - offsets[history]) * (shock - offsets[history]) / 2
            least = min(least, half_squares[history])
        for history in range(histories):
            predicted = 0.0
            for before in (history >> 1, history >> 1 | oldest):
                predicted += filtered[t, before] * transition[before & 1, history & 1]
            filtered[t + 1, history] = predicted * math.exp(least - half_squares[history]) + _FLOOR
            total += filtered[t + 1, history]
        for history in range(histories):
            filtered[t + 1, history] /= total

    if not layout.exact_regimes:
        for t in range(months):
            recession[t] = rng.random()
        _draw_month_by_month(filtered, transition, recession)
        return
    history, left = 0, rng.random() - filtered[months, 0]
    while left > 0 and history < histories - 1:
        history += 1
        left -= filtered[months, history]
    for t in range(months - 1, -1, -1):
        # Given this month's history, only the oldest regime of last month's is still to be drawn.
        recession[t] = history & 1
        low, high = history >> 1, history >> 1 | oldest
        low_odds = filtered[t, low] * transition[low & 1, history & 1]
        high_odds = filtered[t, high] * transition[high & 1, history & 1]
        history = high if rng.random() * (low_odds + high_odds) < high_odds else low
