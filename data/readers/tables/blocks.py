"""Tables in which the periods come round again: under merged headings, or in blocks one under another."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import is_period
from greenshoots.data.notation.numbers import is_missing, is_number
from greenshoots.data.notation.parts import is_summary
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import Grid
from greenshoots.data.readers.parsing.vocabulary import heading_key

_MOST_BLOCKS = 200


def with_merged_cells(grid: Grid, period: int) -> Grid:
    """The grid with each label or period that stands once for several rows written on them all."""
    dated = [row for row, cells in enumerate(grid.rows) if is_period(cells[period])]
    if merged := _under_merged_periods(grid, period, dated):
        dated = sorted(dated + merged)
        grid = _filled_down(grid, dated, [period])
    if len({grid.rows[row][period] for row in dated}) == len(dated):
        return grid
    valued = [row for row in dated if sum(cell != "" for cell in grid.rows[row]) > 1]
    first = grid.rows[valued[0]] if valued else ()
    worded = [c for c, cell in enumerate(first) if not (is_missing(cell) or is_number(cell) or c == period)]
    sparse = [c for c in worded if any(grid.rows[row][c] == "" for row in valued)]
    keys = [c for c in (period, *worded) if c not in sparse]
    if len({tuple(grid.rows[row][c] for c in keys) for row in valued}) == len(valued):
        return grid

    def is_merged(column: int) -> bool:
        """A merged label is never written twice running, as a flag or a note is."""
        cells = [grid.rows[row][column] for row in valued]
        is_remark = any(heading_key(row[column]) in vocabulary.REMARK for row in grid.rows[: valued[0]])
        return not is_remark and not any(before == after != "" for before, after in pairwise(cells))

    return _filled_down(grid, valued, [column for column in sparse if is_merged(column)])


def _under_merged_periods(grid: Grid, period: int, dated: list[int]) -> list[int]:
    """The undated rows of a table that gives each period once, for the same few labelled rows."""
    gaps = {after - before for before, after in pairwise(dated)}
    if len(gaps) != 1 or (size := gaps.pop()) == 1 or dated[-1] + size > len(grid.rows):
        return []
    merged = [row + offset for row in dated for offset in range(1, size)]
    if any(grid.rows[row][period] != "" for row in merged):
        return []
    for column in range(max(period - 3, 0), min(period + 4, grid.width)):
        cycles = {tuple(cells[column] for cells in grid.rows[row : row + size]) for row in dated}
        if len(cycles) == 1 and len(set(labels := cycles.pop()) - {""}) > 1 and not any(map(is_number, labels)):
            return merged
    return []


def _filled_down(grid: Grid, rows: list[int], columns: list[int]) -> Grid:
    if not columns:
        return grid
    cells = [list(row) for row in grid.rows]
    for before, row in pairwise(rows):
        for column in columns:
            if cells[row][column] == "":
                cells[row][column] = cells[before][column]
    return replace(grid, rows=cells)


def one_under_another(grid: Grid, period: int) -> list[tuple[Grid, str]]:
    """Each block with its title. A block starts where, after a title or a header, the same periods come again."""
    dated = [row for row, cells in enumerate(grid.rows) if is_period(cells[period])]
    blocks: list[list[int]] = [[]]
    seen: set[tuple[Cell, ...]] = set()
    for is_first, run in enumerate(_runs(dated)):
        # Words beside the periods, where there are any, may tell the rows apart.
        keys = {
            tuple(cell for c, cell in enumerate(cells) if c == period or not (is_number(cell) or is_missing(cell)))
            for cells in (grid.rows[row] for row in run if len(run) < len(dated))
        }
        between = grid.rows[blocks[-1][-1] + 1 : run[0]] if is_first else ()
        if keys & seen and not all(is_summary(cells[period]) and any(map(is_number, cells)) for cells in between):
            blocks.append([])
            seen = set()
        blocks[-1] += run
        seen |= keys
    if grid.turned or not 1 < len(blocks) <= _MOST_BLOCKS:
        return [(grid, "")]
    tops = [0, *(_after_summaries(grid, block[-1] + 1) for block in blocks[:-1])]
    header = [row for row in range(blocks[0][0]) if not _title(grid, row)]
    found = []
    for top, bottom, block in zip(tops, [*tops[1:], len(grid.rows)], blocks, strict=True):
        above = range(top, block[0])
        titles = [title for row in above if (title := _title(grid, row))]
        rows = [*(header if top and len(titles) == len(above) else ()), *range(top, bottom)]
        own = replace(
            grid,
            rows=[grid.rows[row] for row in rows],
            lines=[grid.lines[row] for row in rows],
            lengths=[grid.lengths[row] for row in rows] if grid.lengths else (),
        )
        found.append((own, titles[-1] if titles else f"row {grid.lines[block[0]]}"))
    return found


def _runs(rows: list[int]) -> Iterator[list[int]]:
    for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        yield [row for _, row in run]


def _after_summaries(grid: Grid, row: int) -> int:
    while any(map(is_number, grid.rows[row])) and any(map(is_summary, grid.rows[row][:2])):
        row += 1
        if row == len(grid.rows) - 1:
            break
    return row


def _title(grid: Grid, row: int) -> str:
    """The text of a row that has only its first cell, or only one cell of three or more."""
    filled = [cell for cell in grid.rows[row] if cell != ""]
    return text(filled[0])[:80] if len(filled) == 1 and (grid.width > 2 or grid.rows[row][0] != "") else ""
