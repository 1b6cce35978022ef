"""How much each monitor counts in the weakness index."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import median

import numpy as np

from greenshoots.data.support.arrays import Floats

from .entry import Identity


def shares(members: Sequence[Identity]) -> Floats:
    """Each monitor's share of the index. They add up to one, unless every weight is zero.

    No output is counted twice: monitors of one economy split its weight, and the euro area keeps what its members
    on the board leave. A monitor without a weight counts like the median of the others. One that states its own
    weight has just that.
    """
    listed = [one.economy if one.definition.weight is None else None for one in members]
    copies = Counter(economy.id for economy in listed if economy)
    present = {one.economy for one in members if one.economy}
    weights: list[float | None] = []
    for one, economy in zip(members, listed, strict=True):
        if economy is None:
            weights.append(one.weight)
        else:
            parts = math.fsum(part.weight for part in present if part.part_of == economy.id)
            weights.append(max(economy.weight - parts, 0) / copies[economy.id])
    usual = median([weight for weight in weights if weight] or [1.0])
    filled = np.array([usual if weight is None else weight for weight in weights], dtype=float)
    return np.asarray(filled / (filled.sum() or 1))
