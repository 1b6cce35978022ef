"""Whether one record is better than another, when most of the evidence is a few recessions.

Errors come in runs, so months are not counted one by one. The variance is the larger of two estimates: Newey and
West's, and the scatter between whole episodes. The degrees of freedom are those of the turning points, not the months.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Flags, Floats, Ints

Verdict = Literal["better", "worse", "no evidence"]

CONFIDENCE = 0.95
_MARGIN_MONTHS = 6  # a false start or a late end belongs to its recession
_CALM_MONTHS = 24
_LAGS = 12


class Interval(NamedTuple):
    """Round a mean difference of losses. Its ends are infinite where the record is too short to bound it."""

    low: float = -math.inf
    high: float = math.inf

    @property
    def verdict(self) -> Verdict:
        """On the side whose losses were added, and not subtracted."""
        return "better" if self.high < 0 else "worse" if self.low > 0 else "no evidence"


def runs(months: Ints, happened: Flags) -> list[tuple[int, int]]:
    """The first and last month of each unbroken run in which it `happened`."""
    inside = months[happened]
    return [
        (int(run[0]), int(run[-1])) for run in np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1) if run.size
    ]


def episodes(months: Ints, happened: Flags) -> Ints:
    """For each month: the number of its recession, from 0, or a negative number that its calm stretch shares."""
    spans = np.array(runs(months, happened)).reshape(-1, 2)
    found = np.full(len(months), -1)
    if spans.size:
        distances = np.maximum(spans[:, 0] - months[:, None], months[:, None] - spans[:, 1])
        found = np.where(distances.min(1) <= _MARGIN_MONTHS, distances.argmin(1), -1)
    calm, taken = np.flatnonzero(found < 0), 0
    for spell in np.split(calm, np.flatnonzero(np.diff(calm) > 1) + 1) if calm.size else ():
        for stretch in np.array_split(spell, max(round(len(spell) / _CALM_MONTHS), 1)):
            taken += 1
            found[stretch] = -taken
    return found


def interval(gaps: Floats, months: Ints, happened: Flags, tried: int = 1) -> Interval:
    """For the mean of `gaps`, one side's losses less the other's, in `months` of which some `happened` to be recession.

    It holds for a record with this share of recession months. It is widened so that, of `tried` variants which are no
    better, the chance that any passes stays as small as for one (Bonferroni).
    """
    from scipy.special import stdtrit  # slow to import

    if gaps.size and not gaps.any():
        return Interval(0.0, 0.0)
    labels, member = np.unique(episodes(months, happened), return_inverse=True)
    if len(labels) < 2:
        return Interval()
    errors = gaps - (np.bincount(happened, gaps, 2) / np.maximum(np.bincount(happened, minlength=2), 1))[1 * happened]
    runs_of_errors = errors @ errors + 2 * sum((1 - k / _LAGS) * errors[k:] @ errors[:-k] for k in range(1, _LAGS))
    variance = max(runs_of_errors, (np.bincount(member, errors) ** 2).sum())
    turns, calm = 2 * np.count_nonzero(labels >= 0), np.count_nonzero(labels < 0)
    freedom = (turns or calm) - 1
    margin = stdtrit(freedom, 1 - (1 - CONFIDENCE) / 2 / tried) * np.sqrt(variance) / len(gaps)
    return Interval(float(gaps.mean() - margin), float(gaps.mean() + margin))
