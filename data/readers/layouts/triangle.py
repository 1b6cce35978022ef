"""A series with dates both ways: periods down and releases across, or releases down and periods across."""

import re
from dataclasses import replace

import numpy as np

from greenshoots.data.calendar.periods import last_day, month_of
from greenshoots.data.notation.dates import CellDate, is_day, is_period, year_label
from greenshoots.data.notation.numbers import is_number
from greenshoots.data.notation.parts import Span, parse_part
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import Grid, Place, listed
from greenshoots.data.readers.parsing.periods import read_periods, read_releases
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.parsing.values import read_values
from greenshoots.data.readers.tables.contents import TableContents, by_row, observe
from greenshoots.data.readers.tables.table import Table
from greenshoots.data.support.arrays import Ints

_GLUE = re.compile(r"(?<=[A-Za-z])_|^[vV](?=\d{4})")  # gdp_2022m05, v2022Q2


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """The series with its vintages; None unless the headings are dates. A release never precedes its period."""
    table = _with_bare_dates(table)
    grid, header = table.grid, table.header
    columns = [column for column in table.numeric if is_period(table.headings[column])]
    headings = [table.headings[column] for column in columns]
    if header is None or 2 * len(columns) <= len(table.numeric) or all(map(year_label, headings)):
        return None
    corner = table.heading_keys[table.period]
    if len(columns) == 1 and not (is_day(headings[0]) and corner in vocabulary.PERIOD | {"vintage"}):
        return None
    down, across = [(row, table.period) for row in table.rows], [(header, column) for column in columns]
    filled = ~np.isnan(read_values(grid, table.rows, columns, options.decimal, []))
    row_dates, column_dates = _dates(grid, down, options), _dates(grid, across, options)
    released_across = _may_be_releases(column_dates, row_dates, filled)
    released_down = _may_be_releases(row_dates, column_dates, filled.T)
    if released_across == released_down:
        # Forecasts, say. Days beside months or quarters are the releases.
        released_across, released_down = _are_releases(column_dates, row_dates), _are_releases(row_dates, column_dates)
    if released_across == released_down:
        if all(map(is_number, headings)):
            return None
        raise grid.fault(
            *across[0],
            "is one of a row of dates that crosses a column of dates, and neither comes after the other as releases "
            "do. Keep one series under a name, or list the figures as series, period, vintage and value.",
        )
    name = grid.sheet or grid.stem
    keys = _keys(table)
    series = by_row(keys) if keys else name
    if left_out := [table.headings[c] or grid.column_name(c) for c in table.numeric if c not in columns]:
        notices.append(f"Left out, as they are headed by no date: {listed(left_out)}.")
    if released_across:
        days = read_releases(grid, across, options, notices)
        observations = observe(table, columns, series, days, options, notices)
    else:
        days = read_releases(grid, down, options, notices)
        periods = read_periods(grid, {place: grid.rows[header][place[1]] for place in across}, options, notices)
        observations = observe(table, columns, series, by_row(days), options, notices, [periods])
    in_header = released_across != grid.turned
    where = "days in the header" if in_header else "dates down the side"
    whose = listed(list(dict.fromkeys(keys))) if keys else f"one series, called '{name}'"
    notices.append(f"The {where} were read as vintages of {whose}.")
    layout = "vintages across the columns" if in_header else "vintages down the rows"
    return TableContents(layout, table, observations, snapshots=True)


def _keys(table: Table) -> list[str]:
    """Each row's series, where the dates down the side come round again for several; otherwise empty."""
    dates = table.texts(table.period)
    columns = [c for c in table.textual if all(table.texts(c)) and table.heading_keys[c] not in vocabulary.ABOUT]
    if 3 * len(set(dates)) > 2 * len(dates):
        return []
    return [" / ".join(key) for key in zip(*map(table.texts, columns), strict=True)]


def _with_bare_dates(table: Table) -> Table:
    """Headings such as `Vintage 2022-05` cut to their dates, if each later one has figures for later periods."""
    if table.header is None or len(table.rows) < 2:
        return table
    cells = table.grid.rows
    headings = _with_years(table, table.header)
    dates = {column: found for column in table.numeric if (found := _date_among_words(headings[column]))}
    reach = [max((row for row in table.rows if is_number(cells[row][column])), default=0) for column in dates]
    if len(dates) < 3 or reach[0] == reach[-1] or reach not in (sorted(reach), sorted(reach, reverse=True)):
        return table
    header = [dates.get(column, cell) for column, cell in enumerate(cells[table.header])]
    return replace(table, grid=replace(table.grid, rows=[*cells[: table.header], header, *cells[table.header + 1 :]]))


def _with_years(table: Table, header: int) -> list[str]:
    """The headings, each month or quarter with the last year written in the row above."""
    headings, year = list(table.headings), None
    for column, above in enumerate(table.grid.rows[header - 1] if header else ()):
        year = year_label(above) or year
        if year and parse_part(headings[column]):
            headings[column] = f"{year} {headings[column]}"
    return headings


def _date_among_words(heading: str) -> str | None:
    pieces = [piece.split() for piece in re.split(r"[()\[\]]", _GLUE.sub(" ", heading[:100]))]
    phrases = (" ".join(words[k : k + length]) for length in (3, 2, 1) for words in pieces for k in range(len(words)))
    return next((one for one in phrases if is_period(one) and not is_number(one) and not year_label(one)), None)


def _dates(grid: Grid, places: list[Place], options: ReadOptions) -> list[CellDate]:
    return read_periods(grid, {(row, column): grid.rows[row][column] for row, column in places}, options, [])


def _months(dates: list[CellDate]) -> Ints:
    return np.array([month_of(one.day) for one in dates], dtype=np.int64)


def _may_be_releases(releases: list[CellDate], periods: list[CellDate], filled: np.typing.NDArray[np.bool_]) -> bool:
    """Whether each figure's period had begun by its release. `filled` is periods by releases."""
    begins = _months(periods) - [max(one.span, 1) - 1 for one in periods]
    steps = np.diff(np.unique(_months(periods)))
    # Quarters that follow months are what the months forecast.
    fine_enough = not steps.size or releases[0].span <= np.median(steps)
    return bool(fine_enough and (begins[:, np.newaxis] <= _months(releases))[filled].all())


def _are_releases(dates: list[CellDate], others: list[CellDate]) -> bool:
    def rank(some: list[CellDate]) -> int:
        """0 for months or quarters, 1 for days that could stand for them, and 2 for other days."""
        if any(one.span != Span.DAY for one in some):
            return 0
        return 1 if all(one.day.day == 1 or one.day == last_day(month_of(one.day)) for one in some) else 2

    return rank(dates) > rank(others)
