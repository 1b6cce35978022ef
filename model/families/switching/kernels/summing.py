"""Weighted sums of the factor's months, read from the filter's states."""

import math

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import kernel

from .arrays import RegimeTape


@kernel
def read_sums(
    past: RegimeTape, smoothed: Floats, ahead: RegimeTape, positions: Ints, lag: int, weights: Floats, sums: Floats
) -> None:
    """Σ_k weights[p, k] f(positions[p] - k) under each regime, jolts included, as seen up to `lag` months later.

    `past` and its `smoothed` probabilities (months, K) cover the figures; entry k of `ahead` is k months after them.
    Overwrites `sums` (3, rows, K) with each regime's chance, mean and deviation. Months that the state no longer holds
    count as zero.
    """
    last = len(smoothed) - 1
    for p in range(len(positions)):
        seen_from = max(positions[p], min(positions[p] + lag, last))
        if seen_from > last:
            slot = seen_from - last
            chances, means, covs = ahead.probabilities[slot], ahead.means[slot], ahead.covariances[slot]
        else:
            slot = (seen_from + 1) % len(past.means)
            chances, means, covs = smoothed[seen_from], past.means[slot], past.covariances[slot]
        delay = seen_from - positions[p]
        held = min(weights.shape[1], means.shape[1] - delay)
        jolt = len(chances)
        for regime in range(len(chances)):
            total = variance = 0.0
            for a in range(held):
                total += weights[p, a] * (means[regime, delay + a] + means[jolt, delay + a])
                for b in range(held):
                    covariance = covs[regime, delay + a, delay + b] + covs[jolt, delay + a, delay + b]
                    variance += weights[p, a] * weights[p, b] * covariance
            sums[0, p, regime], sums[1, p, regime] = chances[regime], total
            sums[2, p, regime] = math.sqrt(max(variance, 0.0))
