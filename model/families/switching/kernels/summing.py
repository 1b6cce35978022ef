"""Weighted sums of the factor's months, read from the filter's states."""

import math

from greenshoots.data.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import kernel


@kernel
def read_sums(
    means: Floats, covs: Floats, entries: Ints, delays: Ints, weights: Floats, sums: Floats, deviations: Floats
) -> None:
    """The mean and deviation of Σ_k weights[p, k] state[delays[p] + k] under each regime, for each row p.

    `means` (slots, K, m) and `covs` (slots, K, m, m) are a tape's, and row p reads its entry `entries[p]`; a row with
    a negative entry is left alone. Overwrites `sums` and `deviations`, both (rows, K). Months that the state no longer
    holds count as zero.
    """
    for p in range(len(entries)):
        if entries[p] < 0:
            continue
        slot, delay = entries[p] % len(means), delays[p]
        held = min(weights.shape[1], means.shape[2] - 1 - delay)
        for regime in range(means.shape[1]):
            total = variance = 0.0
            for a in range(held):
                total += weights[p, a] * means[slot, regime, delay + a]
                for b in range(held):
                    variance += weights[p, a] * weights[p, b] * covs[slot, regime, delay + a, delay + b]
            sums[p, regime], deviations[p, regime] = total, math.sqrt(max(variance, 0.0))
