"""Finding the tables in a grid: periods down a column or across a row, whichever explains the most."""

import re
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from greenshoots.data.notation.cells import Cell
from greenshoots.data.notation.dates import is_period
from greenshoots.data.notation.numbers import is_number
from greenshoots.data.notation.parts import Span, parse_part
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import SAMPLE, TOP_ROWS, Grid, NoTableError, sample

from .axes import Axis, weighed_axes
from .blocks import one_under_another, with_merged_cells
from .joining import with_labels_apart, with_whole_periods
from .respelling import with_plain_dates

_MOST_GROUPS = 4  # rows of headings above a row of periods
_WEEK_EDGE = re.compile(r"(?<![^_])(?<!realtime_)(end|ende|start|begin|beginn|fin|debut|inicio)(?![^_])")


class Located(NamedTuple):
    """One table with its periods running down, and what tells it from the grid's other tables."""

    grid: Grid
    period: int  # the column
    place: str = ""


def locate(sheet: Grid) -> tuple[list[Located], Axis]:
    """Each table, and the axis that was weighed the best."""
    best = _best_axis(with_plain_dates(sheet)) or _best_axis(with_labels_apart(sheet))
    if best is None:
        raise NoTableError(f"{sheet.name} has no column or row of periods. {_advice(sheet)}")
    grid, axis, axes = best
    starts = _side_by_side(grid, axis, axes)
    several = len(starts) > 1
    tables = []
    for start, stop in pairwise([*starts, grid.width]):
        takes_the_left = start == starts[0] and (not several or _has_values(grid, -1, start))
        left = _first_group(grid, start) if grid.turned else 0 if takes_the_left else start
        own = grid if (left, stop) == (0, grid.width) else grid.columns(left, stop)
        for block, title in one_under_another(with_merged_cells(own, start - left), start - left):
            place = ", ".join(filter(None, (grid.column_name(start) * several, title)))
            tables.append(Located(block, start - left, place))
    return tables, axis


def _best_axis(sheet: Grid) -> tuple[Grid, Axis, list[Axis]] | None:
    """The grid turned so that the best axis runs down, that axis, and all that run the same way."""
    columns = sample(sheet.width)
    numbers = [(r, c) for r in sample(len(sheet.rows)) for c in columns if is_number(sheet.rows[r][c])]
    turned = [(column, row) for row, column in numbers]
    grid, top = with_whole_periods(sheet), with_whole_periods(sheet.turn(TOP_ROWS))
    axes = weighed_axes(grid, numbers)
    down = max(filter(_may_date_values, axes), key=lambda axis: axis.weight, default=None)
    rows = [axis for axis in weighed_axes(top, turned) if _may_date_values(axis) and _may_head_a_table(top, axis)]
    across = max(rows, key=lambda axis: axis.weight, default=None)
    if across is None or (down and down.weight >= across.weight):
        return (grid, down, axes) if down else None
    grid = with_whole_periods(sheet.turn())
    return grid, across, weighed_axes(grid, turned)


def _may_date_values(axis: Axis) -> bool:
    """A column headed `End date` may, if it steps like a calendar; one headed `Vintage` never does."""
    is_calendar = axis.regular or (len(axis.months) == 1 and axis.span != Span.DAY)
    return not axis.stamp or (is_calendar and axis.stamp not in vocabulary.VINTAGE | vocabulary.VINTAGE_END)


def _may_head_a_table(top: Grid, axis: Axis) -> bool:
    """Plain numbers in a row are values, unless they step like a calendar or have months down their side."""
    if not axis.explained:
        return False
    if axis.written or axis.regular:
        return True
    return any(sum(bool(parse_part(cell)) for cell in row) > 3 for row in top.rows[: min(axis.months)])


def _advice(sheet: Grid) -> str:
    cells = [cell for row in sheet.rows[:SAMPLE] for cell in row[:SAMPLE] if isinstance(cell, str)]
    if len(dated := list(filter(looks_dated, cells))) > 2:
        return (
            f"Cells such as '{dated[len(dated) // 2]}' are not months or quarters. Write them like 2011-09 or 2011Q3."
        )
    if len(parts := [cell for cell in cells if parse_part(cell) and not is_number(cell)]) > 2:
        return f"It is not clear which year '{parts[len(parts) // 2]}' is in. Write each period like 2011-09 or 2011Q3."
    return "Put periods such as 2011-09 beside the values."


def looks_dated(cell: Cell) -> bool:
    """Whether the cell is a few words round a year, as a period in an unknown spelling would be."""
    return isinstance(cell, str) and len(cell) < 30 and not is_number(cell) and bool(re.search(r"(19|20)\d\d", cell))


def _first_group(grid: Grid, period: int) -> int:
    """Where a turned table starts: at its periods or, if they repeat, at the headings that say what for."""
    dated = [row for row in grid.rows if is_period(row[period])]
    start = period
    if len({row[period] for row in dated}) < len(dated):
        while start > max(period - _MOST_GROUPS, 0) and any(
            row[start - 1] != "" and not is_number(row[start - 1]) for row in dated
        ):
            start -= 1
    return start


def _has_values(grid: Grid, after: int, before: int) -> bool:
    return any(is_number(cell) for row in grid.rows for cell in row[after + 1 : before])


def _side_by_side(grid: Grid, best: Axis, axes: list[Axis]) -> list[int]:
    """The column of periods of each table. Of two with no values between them, one restates the other."""

    has_values = partial(_has_values, grid)

    def is_unclear(before: Axis, axis: Axis) -> bool:
        """Whether the two stand together, or each follows its figures."""
        if has_values(axis.column, grid.width):
            return not has_values(before.column, axis.column)
        return has_values(-1, axes[0].column)

    def is_peer(axis: Axis) -> bool:
        if best.span != Span.YEAR and axis.splits(best) and (not axis.stamp or _WEEK_EDGE.search(axis.stamp)):
            return True
        if axis.stamp and axis.stamp != best.stamp:
            return False
        if not (axis.written or axis.headed):
            return False
        if grid.turned:  # a title that is a date heads no table
            return axis.regular and not axis.odd_days
        if axis.column < best.column:
            return axis.headed or axis.regular or (axis.headings == best.headings and bool(axis.headings))
        return axis.headed or axis.headings <= best.headings or (axis.regular and not axis.odd_days)

    starts: list[Axis] = []
    for before, axis in pairwise([best, *(axis for axis in axes if axis.column == best.column or is_peer(axis))]):
        if not starts:
            starts.append(axis)
        elif axis.drifts_from(before) and is_unclear(before, axis):
            raise grid.fault(
                min(axis.months),
                axis.column,
                f"starts dates that do not keep step with those in {grid.column_name(before.column)}, and it is not "
                "clear which figures go with which. Put each table's dates just before its own figures.",
            )
        elif not has_values(before.column, axis.column):
            starts[-1] = _more_telling(starts[-1], axis)
        elif has_values(axis.column, grid.width) and (axis.span != Span.YEAR or not axis.holds(starts[-1])):
            starts.append(axis)
    return [axis.column for axis in starts]


def _more_telling(first: Axis, second: Axis) -> Axis:
    """2011Q3 says more than the 2011-09-30 or the 2011 beside it, and a day more than the month of many days."""
    coarse, fine = sorted((first, second), key=lambda axis: (-axis.span, axis.distinct))
    if fine.splits(coarse):
        return fine
    if coarse.span != fine.span and coarse.holds(fine):
        return fine if fine.distinct > coarse.distinct or coarse.span == Span.YEAR else coarse
    if fine.span == Span.DAY and coarse.span in (Span.MONTH, Span.QUARTER) and coarse.regular:
        return coarse
    return second if second.weight > 1.2 * first.weight else first
