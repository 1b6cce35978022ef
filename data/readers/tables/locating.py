"""Finding the periods in a grid: down a column, across a row, or in tables side by side."""

from collections.abc import Sequence
from itertools import pairwise

from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.date_formats import CellDate, Span, is_period, parse
from greenshoots.data.readers.parsing.grid import SAMPLE, TOP_ROWS, Cell, Grid, NoTableError, text
from greenshoots.data.readers.parsing.numbers import is_number
from greenshoots.data.readers.parsing.partial_periods import with_whole_periods
from greenshoots.data.readers.parsing.vocabulary import heading_key


def locate(grid: Grid) -> list[tuple[Grid, int]]:
    """Each table, with its periods running down, and the column they are in."""
    grid = with_whole_periods(grid)
    headings, written, numeric = {}, [], []
    for column in range(grid.width):
        cells = [row[column] for row in grid.rows[:SAMPLE]]
        first = _first_of_run(cells)
        if first is None:
            continue
        headings[column] = {heading_key(cell) for cell in cells[max(first - 3, 0) : first]} - {""}
        if headings[column] & (vocabulary.VINTAGE | vocabulary.VINTAGE_END):
            continue
        in_words = any(is_period(cell) and not is_number(cell) for cell in cells[first + 1 :] or cells[first:])
        if in_words or headings[column] & vocabulary.PERIOD:
            written.append(column)
        elif not any(is_number(cell) for row in grid.rows[first : first + 3] for cell in row[:column]):
            numeric.append(column)
    named = [column for column in written if headings[column] & vocabulary.PERIOD]
    across = _row_of_periods(grid, numeric_too=not numeric or numeric[0] > 0)
    # Under a row of periods, a column of days is only a note such as "last updated".
    if across is not None and not named and (not written or written[0] > 0):
        return [(grid.turn(across), 0)]
    if not written and not numeric:
        raise NoTableError(
            f"{grid.name} has no column or row of periods. Put periods such as 2011-09 beside the values."
        )
    first = (named or written or numeric)[0]
    others = [
        column for column in written if column > first and (column in named or headings[column] <= headings[first])
    ]
    return _side_by_side(grid, [first, *others])


def _first_of_run(cells: Sequence[Cell]) -> int | None:
    """Where the periods start, if from there on most cells are periods."""
    hits = [position for position, cell in enumerate(cells) if is_period(cell)]
    if not hits:
        return None
    filled = sum(cell != "" for cell in cells[hits[0] : hits[-1] + 1])
    numbers = sum(is_number(cell) and not is_period(cell) for cell in cells)
    return hits[0] if 2 * len(hits) > filled and 4 * numbers <= len(hits) else None


def _row_of_periods(grid: Grid, numeric_too: bool) -> int | None:
    for position, row in enumerate(grid.rows[: min(TOP_ROWS, len(grid.rows) - 1)]):
        first = _first_of_run(row[:SAMPLE])
        if first is None:
            continue
        columns = [column for column in range(first, min(grid.width, SAMPLE)) if is_period(row[column])]
        if all(is_number(row[column]) for column in columns) and not (numeric_too and len(columns) > 1):
            continue
        below = [under[column] for under in grid.rows[position + 1 : position + 20] for column in columns]
        spans_table = 2 * len(columns) >= sum(cell != "" for cell in grid.rows[position + 1][first:SAMPLE])
        has_values = any(is_number(cell) for under in grid.rows[position + 1 :][:SAMPLE] for cell in under[first:])
        if spans_table and has_values and not any(is_period(cell) and not is_number(cell) for cell in below):
            return position
    return None


def _side_by_side(grid: Grid, columns: list[int]) -> list[tuple[Grid, int]]:
    def has_values(start: int, stop: int) -> bool:
        return any(is_number(cell) for row in grid.rows for cell in row[start + 1 : stop])

    def names_periods(column: int) -> bool:
        found = (parse(row[column]) for row in grid.rows[:SAMPLE] if not is_number(row[column]))
        return any(isinstance(cell_date, CellDate) and cell_date.span != Span.DAY for cell_date in found)

    def is_years(column: int) -> bool:
        return all(len(text(row[column])) == 4 for row in grid.rows[:SAMPLE] if is_period(row[column]))

    starts = columns[:1]
    for before, column in pairwise(columns):
        if has_values(before, column):
            if has_values(column, grid.width) and not is_years(column):
                starts.append(column)
        elif is_years(starts[-1]) or (names_periods(column) and not names_periods(starts[-1])):
            starts[-1] = column  # 2011Q3 says more than the 2011-09-30 or the 2011 beside it
    if len(starts) == 1:
        return [(grid, starts[0])]
    return [(grid.columns(start, stop), 0) for start, stop in pairwise([*starts, grid.width])]
