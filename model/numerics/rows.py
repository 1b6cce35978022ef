"""Small linear algebra on padded rows. Counts are multiples of the SIMD vector's width."""

from greenshoots.data.support.arrays import Floats

from .compiling import step
from .simd import WIDTH, load, multiply_add, splat, store, total


@step
def dot(left: Floats, right: Floats, count: int) -> float:
    """The sum of left * right over the first `count` numbers of each, read flat. Overwrites nothing."""
    sums = splat(0.0)
    for chunk in range(count // WIDTH):
        sums = multiply_add(load(left, chunk * WIDTH), load(right, chunk * WIDTH), sums)
    result: float = total(sums)
    return result


@step
def add_scaled(out: Floats, row: Floats, scale: float) -> None:
    """out += scale * row, for `out` and `row` (m,)."""
    scales = splat(scale)
    for chunk in range(len(row) // WIDTH):
        at = chunk * WIDTH
        store(out, at, multiply_add(scales, load(row, at), load(out, at)))


@step
def mix(out: Floats, first: Floats, first_weight: float, second: Floats, second_weight: float, count: int) -> None:
    """out = first_weight * first + second_weight * second, over the first `count` numbers of each, read flat."""
    first_weights, second_weights = splat(first_weight), splat(second_weight)
    for chunk in range(count // WIDTH):
        at = chunk * WIDTH
        part = multiply_add(first_weights, load(first, at), splat(0.0))
        store(out, at, multiply_add(second_weights, load(second, at), part))


@step
def add_outer(matrix: Floats, column: Floats, row: Floats, scale: float) -> None:
    """matrix[:m] += scale * column row', for `matrix` (m or more, m), and `column` and `row` (m,)."""
    size = len(row)
    for chunk in range(size // WIDTH):
        scaled = multiply_add(splat(scale), load(row, chunk * WIDTH), splat(0.0))
        for group in range(size // WIDTH):
            for r in range(WIDTH):
                at = (group * WIDTH + r) * size + chunk * WIDTH
                store(matrix, at, multiply_add(splat(column[group * WIDTH + r]), scaled, load(matrix, at)))


@step
def add_rows(out: Floats, matrix: Floats, weights: Floats, first: int, stop: int) -> None:
    """out += weights[first:stop] @ matrix[first:stop], for `out` (m,), `matrix` (rows, m) and `weights` (rows,)."""
    size = len(out)
    for chunk in range(size // WIDTH):
        sums = load(out, chunk * WIDTH)
        for r in range(max(first, 0), stop):
            sums = multiply_add(splat(weights[r]), load(matrix, r * size + chunk * WIDTH), sums)
        store(out, chunk * WIDTH, sums)


@step
def clear(out: Floats) -> None:
    """Overwrite `out` (m,) with zeros."""
    for chunk in range(len(out) // WIDTH):
        store(out, chunk * WIDTH, splat(0.0))


@step
def copy_flat(out: Floats, out_start: int, source: Floats, source_start: int, count: int) -> None:
    """out.flat[out_start:][:count] = source.flat[source_start:][:count], for any `count` of at least WIDTH."""
    for chunk in range(count // WIDTH):
        store(out, out_start + chunk * WIDTH, load(source, source_start + chunk * WIDTH))
    store(out, out_start + count - WIDTH, load(source, source_start + count - WIDTH))
