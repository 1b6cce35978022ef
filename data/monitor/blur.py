"""How far a month so far is from what the whole month will be, judged by the series' own past."""

import numpy as np

from greenshoots.data.support.arrays import Floats

from .readings import Readings

_MONTHS = 120
_NEARBY = 0.12  # in shares of a month: about half a week
_PRIOR_FIGURES = 4
_WEEK = 7 / 30
_CLIP = 3.0  # robust deviations
_MAD_TO_DEVIATION = 1.4826


def _variance(errors: Floats) -> float:
    """Around zero, and winsorised so that one crash does not set it for ten years."""
    sizes = np.abs(errors)
    typical = max(_MAD_TO_DEVIATION * float(np.median(sizes)), float(sizes.mean()) / 2)
    return float(np.mean(np.minimum(sizes, _CLIP * typical) ** 2))


def blur(readings: Readings, whole: Floats) -> float:
    """The variance of that difference, after the transform, from the months of which about as much was known.

    Until there are many, it leans on the `whole` months' figures: a first week is taken to err as much as they vary.
    """
    share, (shares, errors) = readings.months.share, readings.misreadings(_MONTHS)
    # The error vanishes as the month fills, so each is scaled to the part that is now missing.
    near = (np.abs(shares - share) <= _NEARBY) & (shares < 1)
    alike = errors[near] * np.sqrt((1 - share) / (1 - shares[near]))
    figures = whole[~np.isnan(whole)][-_MONTHS:]
    prior = _variance(figures - np.median(figures)) * (1 - share) * _WEEK / max(share, _WEEK) if figures.size else 0.0
    weight = _PRIOR_FIGURES / (_PRIOR_FIGURES + alike.size) if alike.size < _MONTHS / 4 else 0.0
    return weight * prior + (1 - weight) * (_variance(alike) if alike.size else 0.0)
