"""Sharing a joint effect fairly among the things that caused it."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from greenshoots.data.support.arrays import Floats

_EXACT_UP_TO = 7
_EVALUATIONS = 512


def shapley_values(players: int, outcome: Callable[[frozenset[int]], Floats]) -> Floats:
    """Each player's average effect over the orders of arrival: (players, outcomes).

    Exact for a few players; for many, over seeded orders each paired with its reverse. Either way the
    shares add up to outcome(everyone) - outcome(no one).
    """
    known = cache(outcome)
    shares = np.zeros((players, len(known(frozenset()))))
    if players <= _EXACT_UP_TO:
        for size in range(players):
            for group in map(frozenset, combinations(range(players), size)):
                for player in sorted(set(range(players)) - group):
                    shares[player] += (known(group | {player}) - known(group)) / (players * comb(players - 1, size))
        return shares
    generator = np.random.default_rng(0)
    orders = [generator.permutation(players).tolist() for _ in range(max(_EVALUATIONS // (2 * players), 1))]
    orders += [order[::-1] for order in orders]
    for order in orders:
        for place, player in enumerate(order):
            shares[player] += known(frozenset(order[: place + 1])) - known(frozenset(order[:place]))
    return shares / len(orders)
