"""Quantiles of mixtures of normals."""

import math

from greenshoots.data.support.arrays import Floats

from .compiling import kernel

_BISECTIONS = 36
_NEGLIGIBLE = 1e-17  # a weight that cannot change a sum near one


@kernel
def bisect_quantiles(parts: Floats, levels: Floats, widths: Floats, low: Floats) -> None:
    """Overwrite `low` (levels, periods) with the quantiles, each of which lies within `widths` (periods,) above it.

    `parts` (3, periods, components) holds the weights, the means and the standard deviations.
    """
    for level in range(len(levels)):
        for t in range(len(widths)):
            width = widths[t]
            for _ in range(_BISECTIONS):
                width *= 0.5
                middle, below = low[level, t] + width, 0.0
                for k in range(parts.shape[2]):
                    if parts[0, t, k] > _NEGLIGIBLE:
                        below += parts[0, t, k] * math.erfc((parts[1, t, k] - middle) / (parts[2, t, k] * math.sqrt(2)))
                if below / 2 < levels[level]:
                    low[level, t] = middle
