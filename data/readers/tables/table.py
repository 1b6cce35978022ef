"""A table inside a grid: its header and its rows of data, apart from the titles above and the notes below."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from greenshoots.data.errors import MonitorError
from greenshoots.data.readers.parsing import limits, vocabulary
from greenshoots.data.readers.parsing.date_formats import is_period
from greenshoots.data.readers.parsing.dates import NOT_A_PERIOD
from greenshoots.data.readers.parsing.grid import Cell, Grid, NoTableError, text
from greenshoots.data.readers.parsing.numbers import is_missing, is_number
from greenshoots.data.readers.parsing.vocabulary import heading_key

_LIKE_A_PERIOD = re.compile(r"\W?\d(?![).]? ).{0,24}|\w{1,9}\W{0,2}\d{2,4}")


@dataclass(frozen=True)
class Table:
    """Which rows of a grid hold the header and the data, and what kind of cell each column holds."""

    grid: Grid
    period: int  # the column of periods
    header: int | None
    rows: list[int]
    numeric: list[int]  # the other columns that hold mostly numbers
    textual: list[int]  # and those that hold mostly words or days

    @cached_property
    def headings(self) -> list[str]:
        """Each column's heading as written; all empty if there is no header."""
        return [""] * self.grid.width if self.header is None else [text(cell) for cell in self.grid.rows[self.header]]

    @cached_property
    def heading_keys(self) -> list[str]:
        """The headings in the form that the vocabulary uses."""
        return [heading_key(heading) for heading in self.headings]

    def find(self, names: Collection[str]) -> int | None:
        """The first column, other than the periods', whose heading key is among `names`."""
        return next(
            (column for column, name in enumerate(self.heading_keys) if name in names and column != self.period), None
        )

    def texts(self, column: int) -> list[str]:
        """A column's cells in the rows of data, as text."""
        return [text(self.grid.rows[row][column]) for row in self.rows]


def find_table(grid: Grid, period: int, notices: list[str]) -> Table:
    """The table around the column of periods. Raises `NoTableError` if no numbers stand beside them."""
    rows = _dated_rows(grid, period)
    numeric: list[int] = []
    textual: list[int] = []
    for column in range(grid.width):
        if column == period:
            continue
        cells = [cell for cell in dict.fromkeys(grid.rows[row][column] for row in rows) if not is_missing(cell)][:40]
        if cells:
            (numeric if 2 * sum(map(is_number, cells)) >= len(cells) else textual).append(column)
        limits.check(grid.name, len(numeric), limits.SERIES, "series")
    header = _header(grid, period, rows[0], numeric or textual)
    table = Table(grid, period, header, rows, numeric, textual)
    if not numeric and table.find(vocabulary.VALUE) is None:
        raise NoTableError(f"{grid.name} has periods but no numbers beside them. Check that it holds the observations.")
    _check_other_rows(table, notices)
    _check_lengths(table, notices)
    return table


def _dated_rows(grid: Grid, period: int) -> list[int]:
    """The rows with a period, less titles and notes such as "March 2024" that stand apart with no numbers."""
    rows = [row for row, cells in enumerate(grid.rows) if is_period(cells[period])]
    for position, (row, following) in enumerate(pairwise(rows[:6])):
        if following > row + 1 and not any(_has_numbers(cells, period) for cells in grid.rows[:following]):
            rows = rows[position + 1 :]
            break
    while len(rows) > 1:
        cells = grid.rows[rows[-1]]
        apart = rows[-1] > rows[-2] + 1 if grid.turned else grid.lines[rows[-1]] > grid.lines[rows[-2]] + 1
        if not apart or _has_numbers(cells, period) or sum(cell != "" for cell in cells) > 2:
            break
        # A mistyped value between empty rows is still data.
        if rows[-1] == rows[-2] + 1 and sum(cell != "" for cell in cells) > 1:
            break
        rows.pop()
    return rows


def _has_numbers(cells: Sequence[Cell], period: int) -> bool:
    return any(is_number(cell) for column, cell in enumerate(cells) if column != period)


def _header(grid: Grid, period: int, first: int, columns: list[int]) -> int | None:
    def filled(row: int) -> int:
        return sum(grid.rows[row][column] != "" for column in columns)

    def is_about_series(row: int) -> bool:
        cells = grid.rows[row]
        units = all(re.fullmatch(r"|%.*|\(.*\)|\[.*\]|[-=]+", text(cells[column])) for column in columns)
        return units or heading_key(cells[period]) in vocabulary.ABOUT

    def is_mistyped_data(row: int) -> bool:
        cells = grid.rows[row]
        return bool(_LIKE_A_PERIOD.fullmatch(text(cells[period]))) and any(is_number(cells[c]) for c in columns)

    above = [row for row in range(first - 1, max(first - 30, -1), -1) if filled(row) and not is_mistyped_data(row)]
    full = [row for row in above if 2 * filled(row) >= max(map(filled, above))]
    for names in (vocabulary.SERIES - {"indicator", "variable"}, vocabulary.PERIOD):
        for row in full:
            if heading_key(grid.rows[row][period]) in names and (
                filled(row) >= filled(full[0]) or names is vocabulary.PERIOD
            ):
                return row
    candidates = [row for row in full if not is_about_series(row)] or full
    worded = [row for row in candidates if not all(is_number(grid.rows[row][column]) for column in columns)]
    # A full row that names the periods too comes before a row of units under it.
    if len(worded) > 1 and grid.rows[worded[0]][period] == "" != grid.rows[worded[1]][period]:
        names_above = {grid.rows[worded[1]][column] for column in columns} - {""}
        if len(names_above) == len(columns) > 1:
            return worded[1]
    # Numbers under a full row of names are a row of codes or an undated row, not the header.
    if worded and filled(worded[0]) == len(columns) > 1:
        return worded[0]
    return next(iter(candidates), None)


def _check_other_rows(table: Table, notices: list[str]) -> None:
    """No row of numbers is dropped silently, and no second table is taken for more of the first."""
    grid, dated = table.grid, set(table.rows)
    for row in range(0 if table.header is None else table.header + 1, len(grid.rows)):
        cells = grid.rows[row]
        if row in dated or heading_key(cells[table.period]) in vocabulary.ABOUT:
            continue
        inside = table.rows[0] < row < table.rows[-1]
        values = [cells[column] for column in table.numeric]
        written = text(cells[table.period])
        if any(map(is_number, values)):
            if inside or _LIKE_A_PERIOD.fullmatch(written):
                raise grid.fault(row, table.period, NOT_A_PERIOD)
            notices.append(
                f"{grid.where(row, table.period)}: '{written[:60]}' is not a period, so its numbers were left out."
            )
        elif inside and not all(map(is_missing, values)):
            is_comment, repeats_header = written.startswith("#"), [text(cell) for cell in cells] == table.headings
            if not (is_comment or repeats_header):
                raise grid.fault(
                    row, table.period, "seems to start a second table. Give each table its own sheet or file."
                )


def _check_lengths(table: Table, notices: list[str]) -> None:
    grid = table.grid
    if not grid.lengths or table.header is None:
        return
    expected = grid.lengths[table.header]
    for row in table.rows:
        if any(grid.rows[row][expected:]):
            raise MonitorError(
                f"{grid.name}, line {grid.lines[row]} has {grid.lengths[row]} cells but the header has {expected}. "
                f"Name every column, and put quotation marks round any cell with {grid.separator!r} in it."
            )
    needed = max(table.numeric, default=0) + 1
    short = [row for row in table.rows if grid.lengths[row] < needed]
    # Some publishers always drop the empty cells that end a row.
    if short and (len(short) < 3 or grid.lengths[table.rows[-1]] < grid.lengths[table.rows[-2]]):
        notices.append(
            f"{grid.name}, line {grid.lines[short[-1]]} has fewer cells than the header; the last ones were taken as "
            "missing. Check that the file is whole."
        )
