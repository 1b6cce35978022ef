"""Cells that are dates only in the company of their column: Excel's serial numbers, `22-Jan` and 2022.0833."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import CellDate, decimal_year, is_period, parse, serial_day
from greenshoots.data.notation.numbers import is_missing
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import SAMPLE, TOP_ROWS, Grid
from greenshoots.data.readers.parsing.vocabulary import heading_key

_DATE_HEADINGS = (vocabulary.PERIOD | vocabulary.VINTAGE) - {"data", "ar"}
_YEAR_AND_NAME = re.compile(r"(\d\d?)[-/ .]([^\W\d_]{3,12})\.?")
_ROUNDING = 0.07  # of a month, in a year with two decimals


def with_plain_dates(grid: Grid) -> Grid:
    """The grid with such cells written as dates that stand alone."""
    for column in range(min(grid.width, 20)):
        top = [row[column] for row in grid.rows[: TOP_ROWS + SAMPLE]]
        header = next((row for row, cell in enumerate(top[:TOP_ROWS]) if heading_key(cell) in _DATE_HEADINGS), None)
        if header is None and not any(isinstance(cell, str) and _YEAR_AND_NAME.fullmatch(cell) for cell in top):
            continue
        start = 0 if header is None else header + 1
        cells = list(dict.fromkeys(row[column] for row in grid.rows[start:]))
        cells = [cell for cell in cells if not is_missing(cell)]
        dates = _years_first(cells) or (header is not None and (_serial_days(cells) or _decimal_months(cells)))
        if dates:
            rows = [list(row) for row in grid.rows]
            for row in rows[start:]:
                row[column] = dates.get(row[column], row[column])
            grid = replace(grid, rows=rows)
    return grid


def _serial_days(cells: Sequence[Cell]) -> Mapping[Cell, Cell]:
    """Excel dates that have lost their format."""
    days = {cell: day for cell in cells if (day := serial_day(cell))}
    # 20111 to 20114 are more likely quarters than four days in 1955.
    return days if 2 * len(days) > min(len(cells), SAMPLE) and not all(map(is_period, days)) else {}


def _decimal_months(cells: Sequence[Cell]) -> Mapping[Cell, Cell]:
    """2022, 2022.083 and 2022.167 are the starts of three months, and 2022.042 is January's middle."""
    years = {cell: year for cell in cells[: SAMPLE * 12] if (year := decimal_year(cell))}
    if len(years) < 3 or all(map(is_period, years)):
        return {}
    for into in (0, 0.5):
        months = {cell: 12 * year - into for cell, year in years.items()}
        if all(abs(month - round(month)) < _ROUNDING for month in months.values()):
            return {cell: f"{round(month) // 12}-{round(month) % 12 + 1:02}" for cell, month in months.items()}
    return {}


def _years_first(cells: Sequence[Cell]) -> Mapping[Cell, Cell]:
    """`22-Jan` is no 22nd if, read as January 2022, it steps on into another year or into `Feb-22`."""
    matches = {cell: match for cell in cells if (match := _YEAR_AND_NAME.fullmatch(text(cell)))}
    if not matches:
        return {}
    spelled: dict[Cell, Cell] = {cell: f"{match[2]}-{match[1]:0>2}" for cell, match in matches.items()}
    days = [found.day for cell in cells if isinstance(found := parse(spelled.get(cell, cell)), CellDate)]
    steps = [abs(12 * (after.year - before.year) + after.month - before.month) for before, after in pairwise(days)]
    is_vouched_for = len({day.year for day in days}) > 1 or len(days) > len(spelled)
    is_regular = len(steps) > 1 and sum(step in (1, 3) for step in steps) >= 0.9 * len(steps)
    return spelled if is_vouched_for and is_regular else {}
