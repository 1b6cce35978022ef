"""How far a month so far is from what the whole month will be, judged by the series' own past."""

import numpy as np

from greenshoots.data.support.arrays import Floats

from .readings import Readings

_MONTHS = 120
_NEARBY = 0.12  # in shares of a month: about half a week
_MANY, _PRIOR_FIGURES = 30, 4
_WEEK = 7 / 30
_CLIP = 3.0  # robust deviations
_MAD_TO_DEVIATION = 1.4826


def _variance(errors: Floats) -> float:
    """Around zero, and winsorised so that one crash does not set it for ten years."""
    sizes = np.abs(errors)
    typical = max(_MAD_TO_DEVIATION * float(np.sort(sizes)[sizes.size // 2]), float(sizes.mean()) / 2)
    return float(np.mean(np.minimum(sizes, _CLIP * typical) ** 2))


def blur(readings: Readings, whole: Floats) -> float:
    """The variance of that difference, after the transform, from the months of which about as much was known.

    Until there are many, it leans on the `whole` months' figures: a first week is taken to err as much as they vary.
    """
    share, (shares, errors) = readings.months.share, readings.misreadings(_MONTHS)
    # The error vanishes as the month fills, so each is scaled to the part that is now missing.
    near = (np.abs(shares - share) <= _NEARBY) & (shares < 1)
    alike = errors[near] * np.sqrt((1 - share) / (1 - shares[near]))
    if alike.size >= _MANY:
        return _variance(alike)
    figures = whole[~np.isnan(whole)][-_MONTHS:]
    prior = _variance(figures - np.median(figures)) * (1 - share) * _WEEK / max(share, _WEEK) if figures.size else 0.0
    return (_PRIOR_FIGURES * prior + (alike.size and alike.size * _variance(alike))) / (_PRIOR_FIGURES + alike.size)
