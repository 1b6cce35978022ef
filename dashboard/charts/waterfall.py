"""A level, a bar for each step from it, and the level that they lead to."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.model.charts.chart import Axis, Bars, Mark, Points

from .common import at_least
from .palette import GREY

# The least that an axis spans, so that a move which does not matter looks small.
LEAST_CHANCE, LEAST_GROWTH = 0.1, 0.25  # in probability, and in points on the quarter


class Waterfall(NamedTuple):
    """The parts of such a chart."""

    marks: tuple[Mark, ...]
    rows: Axis
    limits: tuple[float, float]  # of the levels, with room for the labels
    numbers: pd.DataFrame

    @property
    def height(self) -> int:
        """On a page."""
        return 90 + 34 * len(self.numbers)

    @property
    def chance_axis(self) -> Axis:
        """For levels that are probabilities."""
        low, high = at_least(LEAST_CHANCE, *self.limits)
        inwards = max(-0.01 - low, 0) - max(high - 1.01, 0) if high - low < 1.01 * LEAST_CHANCE else 0
        levels = self.numbers["level"]  # on the way, parts can add up to less than none or more than all
        lowest, highest = (-0.045 if levels.min() >= 0 else low), (1.045 if levels.max() <= 1 else high)
        return Axis(kind="percent", limits=(max(low + inwards, lowest), min(high + inwards, highest)))


def waterfall(
    ends: tuple[str, str],
    steps: pd.DataFrame,
    start: float,
    level: Callable[[float], str],
    change: Callable[[float], str],
) -> Waterfall:
    """`ends` names the two levels, and each of the `steps` has its `step` (a name), `change` and `colour`."""
    changes = steps["change"].to_numpy(dtype=float)
    levels = start + np.concatenate([[0.0], changes.cumsum()])
    names = [f"{ends[0]}: {level(levels[0])}", *steps["step"], f"{ends[1]}: {level(levels[-1])}"]
    marks: list[Mark] = [
        Bars(
            name,
            np.array([k + 1]),
            changes[k : k + 1],
            colour,
            levels[k : k + 1],
            (change(changes[k]),),
            horizontal=True,
            keyed=False,
        )
        for k, (name, colour) in enumerate(zip(steps["step"], steps["colour"], strict=True))
    ]
    marks.append(Points("Level", levels[[0, -1]], np.array([0, len(names) - 1]), GREY, "diamond", keyed=False))
    rows = Axis(limits=(len(names) - 0.5, -0.5), ticks=tuple(enumerate(names)))
    margin = 0.3 * float(np.ptp(levels))
    numbers = pd.DataFrame(
        {"change": [np.nan, *changes, np.nan], "level": [*levels, levels[-1]]}, pd.Index(names, name="step")
    )
    return Waterfall(tuple(marks), rows, (float(levels.min() - margin), float(levels.max() + margin)), numbers)
