"""Filtering and smoothing as least squares in the cells that were not observed.

A table of months by variables is flattened. Each cell has one equation, shock = sum of weight * an earlier cell,
in which the cell itself has weight one. The equations are rotated, in order, into a banded triangle U'DU
(Gentleman 1973). That is the Kalman filter in information form, with only the unknown cells as its state.

`index` numbers the unknown cells, and is -1 for the others. Variable j's terms are `starts[j]:starts[j + 1]`, and a
term reads the cell `shifts` places back. Entry (i, k) of a banded matrix lies at `offsets[i] + k`, for k < `ends[i]`.

The kernels share these arguments:
    cells, index, precisions   (cells,) each; a precision is that of the cell's shock, or zero if there is no such cell
    terms                      starts (variables + 1,), shifts (terms,), weights (terms,)
    band                       offsets (unknowns,), ends (unknowns,), upper (entries,): U above its unit diagonal
"""

from numba import uint64

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.compiling import kernel, step


@step
def _span(first: int, stop: int) -> range:
    """Unsigned, which spares each look-up the test for a negative position."""
    return range(uint64(first), uint64(stop))


@step
def _solve(offsets: Ints, ends: Ints, upper: Floats, right: Floats, means: Floats, first: int, stop: int) -> None:
    """Back-substitution: overwrite `means[first:stop]` with the solution of U means = right in those rows.

    `offsets`, `ends` and `upper` are the band; `right` and `means` are (unknowns,).
    """
    for i in range(stop - 1, first - 1, -1):
        mean = right[i]
        for k in range(i + 1, ends[i]):
            mean -= upper[offsets[i] + k] * means[k]
        means[i] = mean


@kernel
def absorb(
    cells: Floats,
    index: Ints,
    precisions: Floats,
    terms: tuple[Ints, Ints, Floats],
    band: tuple[Ints, Ints, Floats],
    work: Floats,
    results: tuple[Floats, Floats, Floats, Floats],
) -> None:
    """Filter and smooth the state space of Eklund's equation 5, by rotating in one cell's equation at a time.

    Reads `cells`, `index`, `precisions` and `terms`. These come in zeroed and are overwritten: the band's `ends` and
    `upper`; `work` (2, unknowns); and the `results`, which are D, the filtered means and the smoothed means, each
    (unknowns,), and the known cells' standardised forecast errors (cells,).
    """
    starts, shifts, weights = terms
    offsets, ends, upper = band
    diagonal, filtered, smoothed, errors = results
    row, right = work[0], work[1]
    variables, count = len(starts) - 1, 0
    for month in range(len(cells) // variables):
        first_of_month = count
        for j in range(variables):
            cell = month * variables + j
            precision = precisions[cell]
            if precision == 0:
                continue
            if index[cell] >= 0:
                count += 1
            # The cell's equation, as row @ unknowns = rest + shock
            lowest, rest = count, 0.0
            for term in _span(starts[j], starts[j + 1]):
                if cell < shifts[term]:
                    continue
                source = uint64(cell - shifts[term])
                if index[source] < 0:
                    rest -= weights[term] * cells[source]
                else:
                    row[index[source]] = weights[term]
                    lowest = min(lowest, index[source])
            for i in range(lowest, count):
                entry, at = row[i], offsets[i]
                row[i], ends[i] = 0.0, count
                if entry == 0:
                    continue
                # A Givens rotation without square roots, which clears row[i]: D[i] += precision row[i]²
                grown = diagonal[i] + precision * entry * entry
                gain = precision * entry / grown
                precision *= diagonal[i] / grown
                diagonal[i] = grown
                for k in range(i + 1, count):
                    left = row[uint64(k)] - entry * upper[uint64(at + k)]
                    row[uint64(k)] = left
                    upper[uint64(at + k)] += gain * left
                rest -= entry * right[i]
                right[i] += gain * rest
            # With every unknown rotated out, what is left is the forecast error and its precision.
            errors[cell] = -rest * precision**0.5
        _solve(offsets, ends, upper, right, filtered, first_of_month, count)
    _solve(offsets, ends, upper, right, smoothed, 0, count)


@kernel
def invert(band: tuple[Ints, Ints, Floats], diagonal: Floats, first: int, covariances: Floats) -> None:
    """The smoothed covariances (U'DU)⁻¹ within the band, of the unknowns from `first` on (Takahashi's recursion).

    Reads `band` and `diagonal` (unknowns,) as `absorb` left them. Fills the zeroed `covariances` (entries,).
    """
    offsets, ends, upper = band
    for i in range(len(diagonal) - 1, first - 1, -1):
        # C[i, k] = (i == k) / D[i] - Σ U[i, m] C[m, k] over m > i
        at, variance = offsets[i], 1 / diagonal[i]
        for k in range(i + 1, ends[i]):
            weight, other = upper[at + k], offsets[k]
            total = weight * covariances[other + k]
            for m in range(k + 1, ends[i]):
                shared = covariances[uint64(other + m)]
                total += upper[uint64(at + m)] * shared
                covariances[uint64(at + m)] -= weight * shared
            covariances[at + k] -= total
            variance -= weight * covariances[at + k]
        covariances[at + i] = variance


@kernel
def differentiate(
    cells: Floats,
    index: Ints,
    precisions: Floats,
    terms: tuple[Ints, Ints, Floats],
    offsets: Ints,
    covariances: Floats,
    work: Ints,
    slopes: tuple[Floats, Floats],
) -> None:
    """The log likelihood's derivatives, given smoothed `cells` and the `covariances` from `invert`.

    By Fisher's identity they are the expected derivatives of the likelihood with every cell known. Adds them to
    `slopes`: by weight (terms,) and by shock variance (variables,). Overwrites `work` (2, terms).
    """
    starts, shifts, weights = terms
    by_weight, by_variance = slopes
    unknown_terms, unknowns = work[0], work[1]
    variables = len(starts) - 1
    for month in range(len(cells) // variables):
        for j in range(variables):
            cell = month * variables + j
            precision = precisions[cell]
            if precision == 0:
                continue
            # d weight = -precision E[shock cell],  d variance = precision (precision E[shock²] - 1) / 2
            shock, count = 0.0, 0
            for term in _span(starts[j], starts[j + 1]):
                if cell >= shifts[term]:
                    source = uint64(cell - shifts[term])
                    shock += weights[term] * cells[source]
                    if index[source] >= 0:
                        unknown_terms[count], unknowns[count] = term, index[source]
                        count += 1
            for term in _span(starts[j], starts[j + 1]):
                if cell >= shifts[term]:
                    by_weight[term] -= precision * shock * cells[uint64(cell - shifts[term])]
            square = shock * shock
            for a in _span(0, count):
                shared = 0.0
                for b in _span(0, count):
                    low, high = min(unknowns[a], unknowns[b]), max(unknowns[a], unknowns[b])
                    shared += weights[uint64(unknown_terms[b])] * covariances[uint64(offsets[uint64(low)] + high)]
                by_weight[unknown_terms[a]] -= precision * shared
                square += weights[unknown_terms[a]] * shared
            by_variance[j] += precision * (precision * square - 1) / 2


@kernel
def propagate(cells: Floats, precisions: Floats, terms: tuple[Ints, Ints, Floats], first: int) -> None:
    """Run equations 1 to 4 forward, overwriting `cells` from `first` on. On entry those cells hold their shocks."""
    starts, shifts, weights = terms
    for cell in range(first, len(cells)):
        j = cell % (len(starts) - 1)
        if precisions[cell] > 0:
            for term in _span(starts[j], starts[j + 1]):
                if 0 < shifts[term] <= cell:
                    cells[cell] -= weights[term] * cells[uint64(cell - shifts[term])]
