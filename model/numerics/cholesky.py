"""Cholesky factors of banded matrices, and solving with them.

`band[t, j]` holds Q[t, t - j]; once factorised it holds L of Q = L L', with the diagonal inverted.
"""

import math

from greenshoots.data.support.arrays import Floats

from .compiling import kernel


@kernel
def factorise(band: Floats) -> None:
    """Overwrite `band` (months, width), a positive definite Q, with its factor L."""
    months, width = band.shape
    for t in range(months):
        reach = min(width - 1, t)
        while reach and band[t, reach] == 0.0:
            reach -= 1
        diagonal = band[t, 0]
        for j in range(reach, 0, -1):
            total = band[t, j]
            for m in range(j + 1, reach + 1):
                total -= band[t, m] * band[t - j, m - j]
            total *= band[t - j, 0]
            band[t, j] = total
            diagonal -= total * total
        band[t, 0] = 1.0 / math.sqrt(diagonal)


@kernel
def solve_lower(band: Floats, vector: Floats) -> None:
    """Overwrite `vector` (months,) with L⁻¹ vector, given the factorised `band` (months, width)."""
    for t in range(len(vector)):
        total = vector[t]
        for j in range(min(band.shape[1] - 1, t), 0, -1):
            total -= band[t, j] * vector[t - j]
        vector[t] = total * band[t, 0]


@kernel
def solve_upper(band: Floats, vector: Floats) -> None:
    """Overwrite `vector` (months,) with L'⁻¹ vector, given the factorised `band` (months, width)."""
    for t in range(len(vector) - 1, -1, -1):
        value = vector[t] * band[t, 0]
        vector[t] = value
        for j in range(1, min(band.shape[1] - 1, t) + 1):
            vector[t - j] -= band[t, j] * value
