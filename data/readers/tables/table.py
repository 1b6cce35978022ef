"""A table inside a grid: its header and its rows of data, apart from the titles above and the notes below."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import decimal_year, is_day, is_period, serial_day
from greenshoots.data.notation.numbers import is_missing, is_number, is_withheld
from greenshoots.data.notation.parts import is_summary, parse_part
from greenshoots.data.readers.parsing import limits, vocabulary
from greenshoots.data.readers.parsing.grid import NOT_A_PERIOD, Grid, NoTableError, listed
from greenshoots.data.readers.parsing.vocabulary import heading_key
from greenshoots.data.support.errors import MonitorError

from .headings import Headings, counted_from, is_like_a_period
from .restating import are_fractions_of_years, are_serial_days, names_own_part, restates_period


@dataclass(frozen=True)
class Table:
    """Which rows of a grid hold the header and the data, and what kind of cell each column holds."""

    grid: Grid
    period: int  # the column of periods
    above: Headings
    rows: list[int]
    numeric: list[int]  # the other columns that hold mostly numbers
    textual: list[int]  # and those that hold mostly words or days
    restating: Collection[int] = ()  # those that only count the rows or repeat the period

    @property
    def header(self) -> int | None:
        """The row that names the columns."""
        return self.above.header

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
            (
                column
                for column, name in enumerate(self.heading_keys)
                if name in names and column != self.period and column not in self.restating
            ),
            None,
        )

    def texts(self, column: int) -> list[str]:
        """A column's cells in the rows of data, as text."""
        if column not in self._texts:
            self._texts[column] = [text(self.grid.rows[row][column]) for row in self.rows]
        return self._texts[column]

    @cached_property
    def _texts(self) -> dict[int, list[str]]:
        return {}


def find_table(grid: Grid, period: int, notices: list[str]) -> Table:
    """The table around the column of periods. Raises `NoTableError` if no numbers stand beside them."""
    rows = _dated_rows(grid, period)
    numeric: list[int] = []
    textual: list[int] = []
    for column in range(grid.width):
        if column == period:
            continue
        cells = _first_distinct((grid.rows[row][column] for row in rows), 40)
        cells = [cell for cell in cells if not is_withheld(cell)] or cells
        if cells:
            (numeric if 2 * sum(map(is_number, cells)) >= len(cells) else textual).append(column)
        limits.check(grid.name, len(numeric), limits.SERIES, "series")
    table = Table(grid, period, Headings(grid, period, rows[0], numeric or textual), rows, numeric, textual)
    if restating := {column for column in numeric + textual if _restates_period(table, column, notices)}:
        numeric, textual = ([column for column in kind if column not in restating] for kind in (numeric, textual))
        table = Table(
            grid, period, Headings(grid, period, rows[0], numeric or textual), rows, numeric, textual, restating
        )
    if not numeric and table.find(vocabulary.VALUE) is None:
        raise NoTableError(f"{grid.name} has periods but no numbers beside them. Check that it holds the observations.")
    _check_other_rows(table, notices)
    _check_lengths(table, notices)
    return table


def _first_distinct(cells: Iterable[Cell], count: int) -> list[Cell]:
    """So many different cells that are not missing, read no further than it takes."""
    seen: set[Cell] = set()
    found = []
    for cell in filterfalse(seen.__contains__, cells):
        seen.add(cell)
        if not is_missing(cell):
            found.append(cell)
        if len(found) == count:
            break
    return found


def _dated_rows(grid: Grid, period: int) -> list[int]:
    """The rows with a period, less titles and notes such as "March 2024" that stand apart with no numbers."""
    rows = [row for row, cells in enumerate(grid.rows) if is_period(cells[period])]
    for _ in range(3):
        if len(rows) > 2 and _is_stamp(grid, period, rows[0], rows[1]):
            rows.pop(0)
    first = next((row for row in rows if _has_numbers(grid.rows[row], period)), rows[0])
    start = rows.index(first)
    while start and rows[start - 1] == rows[start] - 1:
        start -= 1
    titles = rows[:start]
    if len(titles) < 6 and all(grid.width - grid.rows[row].count("") < 4 for row in titles):
        rows = rows[start:]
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


def _is_stamp(grid: Grid, period: int, row: int, following: int) -> bool:
    """Whether the first date stands in the header's corner, or is a day above the header of months or quarters."""
    cells, below = grid.rows[row], grid.rows[following]
    other_kind = is_day(cells[period]) and not is_day(below[period])
    over_values = [column for column, cell in enumerate(below) if column != period and is_number(cell)]
    names = [cells[column] for column in over_values if not is_missing(cells[column])]
    is_top = not any(above[column] != "" for above in grid.rows[:row] for column in over_values)
    is_header = bool(names) and not any(is_number(name) or is_withheld(name) for name in names)
    return (is_header and (other_kind or is_top)) or (other_kind and following > row + 1)


def _has_numbers(cells: Sequence[Cell], period: int) -> bool:
    return any(is_number(cell) for column, cell in enumerate(cells) if column != period)


def _restates_period(table: Table, column: int, notices: list[str]) -> bool:
    """Whether the column only counts the rows, or says again the year, the month or the period beside it."""
    key = table.heading_keys[column]
    first = next(text(cell) for row in table.rows if (cell := table.grid.rows[row][column]) != "")
    if key in vocabulary.VINTAGE | vocabulary.VINTAGE_END:
        return False
    if not (key in vocabulary.PERIOD or counted_from([first]) is not None or parse_part(first) or decimal_year(first)):
        return False
    cells, periods = table.texts(column), table.texts(table.period)
    if column in table.textual:
        return all(map(names_own_part, cells, periods))
    if restates_period(key, cells, periods):
        return True
    if len(table.numeric) == 1:
        return False
    name = table.headings[column] or table.grid.column_name(column)
    if are_fractions_of_years(cells, periods):
        notices.append(f"Left out, as it only gives the date again, in years: '{name}'.")
        return True
    if serial_day(first) and are_serial_days(cells, periods):
        notices.append(f"Left out, as it only gives the date again, as a spreadsheet counts days: '{name}'.")
        return True
    # With dates across, the row that numbers the columns has no name, or the first number for one.
    start = counted_from(cells) if table.grid.turned and len(cells) > 2 and (not key or key.isdecimal()) else None
    if is_numbering := start is not None and start <= table.rows[0] + 1:
        notices.append(f"Left out, as it only numbers the columns: {table.grid.column_name(column)}.")
    return is_numbering


def _check_other_rows(table: Table, notices: list[str]) -> None:
    """No row of numbers is dropped silently, and no second table is taken for more of the first."""
    grid, dated, above = table.grid, set(table.rows), table.above
    unused = set(range(table.period + 1, grid.width)).difference(table.numeric, table.textual, table.restating)
    summaries = []
    for row in range(0 if table.header is None else table.header + 1, len(grid.rows)):
        cells = grid.rows[row]
        if row in dated or row in above.numbering or heading_key(cells[table.period]) in vocabulary.ABOUT:
            continue
        if row in above.rows and (above.dated or above.describes(row)):
            continue
        inside = table.rows[0] < row < table.rows[-1]
        values = [cells[column] for column in table.numeric]
        written = text(cells[table.period])
        # A mistyped period may have its only figures in columns that are otherwise empty.
        if any(map(is_number, values)) or (is_like_a_period(written) and any(is_number(cells[c]) for c in unused)):
            if is_summary(written):
                summaries.append(written)
            elif inside or is_like_a_period(written):
                raise grid.fault(row, table.period, NOT_A_PERIOD)
            else:
                notices.append(
                    f"{grid.where(row, table.period)}: '{written[:60]}' is not a period, so its numbers were left out."
                )
        elif inside and not all(map(is_missing, values)):
            is_comment, repeats_header = written.startswith("#"), [text(cell) for cell in cells] == table.headings
            are_flags = grid.turned and not written and all(len(text(cell)) < 4 or is_missing(cell) for cell in values)
            if not (is_comment or repeats_header or are_flags):
                raise grid.fault(
                    row, table.period, "seems to start a second table. Give each table its own sheet or file."
                )
    if len(summaries) > len(table.rows):
        raise MonitorError(
            f"{grid.name}: most periods, such as '{summaries[-1]}', are neither one month nor one quarter. Download "
            "monthly or quarterly figures, or date totals for the year so far by their last month, like 2011-09."
        )
    if summaries:
        notices.append(f"Left out, as they cover neither one month nor one quarter: {listed(summaries)}.")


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
