"""Medians and quantiles of short series. The check takes hundreds, and numpy's spend most of their time on set-up."""

import math
from collections.abc import Sequence

import numpy as np

from greenshoots.data.support.arrays import Floats


def quantiles(figures: Floats, levels: Sequence[float]) -> list[float]:
    """As `np.quantile`, but NaN also if there are no figures."""
    ordered, last = np.sort(figures), figures.size - 1
    if last < 0 or math.isnan(ordered[-1]):
        return [math.nan] * len(levels)
    found = []
    for level in levels:
        below, share = divmod(level * last, 1)
        low = ordered[int(below)]
        found.append(low + share * (ordered[int(below) + 1] - low) if share else low)
    return found


def quantile(figures: Floats, level: float) -> float:
    """One of the `quantiles`."""
    return quantiles(figures, [level])[0]


def median(figures: Floats) -> float:
    """The middle one of the `quantiles`."""
    return quantile(figures, 0.5)
