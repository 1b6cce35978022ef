"""Harding and Pagan's BBQ rule: turning points as local extremes, censored for length."""

from itertools import pairwise

from greenshoots.data.calendar.periods import Frequency
from greenshoots.data.support.arrays import Floats

# Periods on each side that an extreme must beat, the shortest phase, and the shortest full cycle.
_RULES: dict[Frequency, tuple[int, int, int]] = {"quarterly": (2, 2, 5), "monthly": (5, 6, 15)}
_DEEP_FALL = 10.0  # percent; such a fall is a recession however short

_Turn = tuple[int, int]  # position, and +1 for a peak or -1 for a trough


def turning_points(level: Floats, frequency: Frequency) -> list[tuple[int, int | None]]:
    """Positions of each peak and the trough after it, if there is one yet. `level` is 100 × log."""
    turns = _turns(level, frequency)
    following = [position for position, _ in turns[1:]] + [None]
    return [(position, following[k]) for k, (position, sign) in enumerate(turns) if sign > 0]


def reach(level: Floats, frequency: Frequency) -> slice:
    """The positions whose phase the rule can tell.

    It sees no turn near either end, and a fall with which the series opens has no peak to date it by.
    """
    window, turns = _RULES[frequency][0], _turns(level, frequency)
    opening = turns[0][0] if turns and turns[0][1] < 0 else window
    return slice(opening + 1, max(len(level) - window + 1, 0))


def _turns(level: Floats, frequency: Frequency) -> list[_Turn]:
    window, shortest_phase, shortest_cycle = _RULES[frequency]
    turns = [
        (t, sign)
        for t in range(window, len(level) - window)
        for sign in (1, -1)
        if (sign * level[t] >= sign * level[t - window : t]).all()
        and (sign * level[t] > sign * level[t + 1 : t + window + 1]).all()
    ]
    while offenders := _offenders(turns, level, shortest_phase, shortest_cycle):
        turns = [turn for turn in turns if turn not in offenders]
    if turns and turns[-1][1] > 0 and level[turns[-1][0] :].max() > level[turns[-1][0]]:
        turns.pop()  # a dip too brief to have a trough, and already made good
    return turns


def _offenders(turns: list[_Turn], level: Floats, shortest_phase: int, shortest_cycle: int) -> list[_Turn]:
    """The first turns that break a rule, the rules taken in order."""

    def weaker(first: _Turn, second: _Turn) -> list[_Turn]:
        return [min(first, second, key=lambda turn: turn[1] * level[turn[0]])]

    for first, second in pairwise(turns):
        if first[1] == second[1]:
            return weaker(first, second)
    for first, second in pairwise(turns):
        size = first[1] * (level[first[0]] - level[second[0]])
        if size <= 0 or (second[0] - first[0] < shortest_phase and size < _DEEP_FALL):
            return [first, second]
    for first, third in zip(turns, turns[2:], strict=False):
        if third[0] - first[0] < shortest_cycle:
            return weaker(first, third)
    return []
