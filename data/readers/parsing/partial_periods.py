"""Periods that no single cell spells out: split over columns, with the year left out, or as Excel's serial numbers."""

import re
from dataclasses import replace
from datetime import date, timedelta

from greenshoots.data.periods import Frequency, month_of, period_name

from . import vocabulary
from .date_formats import CellDate, Span, is_period, month_number, parse
from .grid import SAMPLE, TOP_ROWS, Cell, Grid, text
from .numbers import is_missing
from .vocabulary import heading_key

_EXCEL_EPOCH = date(1899, 12, 30)


def with_whole_periods(grid: Grid) -> Grid:
    """The grid with each such period written out in one cell."""
    return _with_carried_years(_with_serial_days(_with_joined_periods(grid)))


def _with_carried_years(grid: Grid) -> Grid:
    """A first column that runs 2011 Jan, Feb, Mar or 2011 Q1, Q2, Q3, as in a printed bulletin."""
    rows = list(grid.rows)
    for row in range(1, len(rows)):
        written = text(rows[row][0])
        month = 3 * int(written[1]) if written in ("Q1", "Q2", "Q3", "Q4") else month_number(written)
        before = parse(rows[row - 1][0]) if month else None
        if isinstance(before, CellDate) and before.span != Span.DAY and before.day.month + before.span == month:
            frequency: Frequency = "quarterly" if before.span == Span.QUARTER else "monthly"
            rows[row] = [period_name(month_of(before.day) + before.span, frequency), *rows[row][1:]]
    return replace(grid, rows=rows)


def _with_joined_periods(grid: Grid) -> Grid:
    """Where the year and the month or quarter have a column each, the whole period goes in the year's."""
    for header, row in enumerate(grid.rows[:TOP_ROWS]):
        words = [heading_key(cell) for cell in row[:20]]
        year, part, day = (
            next((column for column, heading in enumerate(words) if heading in names), None)
            for names in (vocabulary.YEAR, vocabulary.MONTH | vocabulary.QUARTER | {"period"}, vocabulary.DAY)
        )
        if year is None or part is None or any(is_period(below[part]) for below in grid.rows[header:][:SAMPLE]):
            continue
        rows = [list(cells) for cells in grid.rows]
        current = ""
        for cells in rows[header + 1 :]:
            within = text(cells[part])
            if within:
                current = text(cells[year]) or current  # often written once for each year
                prefix = "Q" if words[part] in vocabulary.QUARTER and within.isdigit() else ""
                period = f"{current}-{prefix}{month_number(within) or within}"
                cells[year] = period if day is None else f"{period}-{text(cells[day])}"
        for cells in rows[header:]:
            cells[part] = cells[part if day is None else day] = ""
        return replace(grid, rows=rows)
    return grid


def _with_serial_days(grid: Grid) -> Grid:
    """Excel dates that have lost their format, in a column headed as dates."""
    for header, row in enumerate(grid.rows[:TOP_ROWS]):
        for column, heading in enumerate(row[:20]):
            if not isinstance(heading, str) or heading_key(heading) not in (vocabulary.PERIOD | vocabulary.VINTAGE) - {
                "data"
            }:
                continue
            below = [cells[column] for cells in grid.rows[header + 1 :][:SAMPLE] if not is_missing(cells[column])]
            serials = [text(cell) for cell in below if _serial_day(cell)]
            # 20111 to 20114 are more likely quarters than four days in 1955.
            if 2 * len(serials) <= len(below) or all(re.fullmatch(r"(19|20)\d\d[1-4]", cell) for cell in serials):
                continue
            rows = [list(cells) for cells in grid.rows]
            for cells in rows[header + 1 :]:
                cells[column] = _serial_day(cells[column]) or cells[column]
            grid = replace(grid, rows=rows)
    return grid


def _serial_day(cell: Cell) -> date | None:
    match = re.fullmatch(r"([1-6]\d{4})(\.0+)?", text(cell), re.ASCII)
    return _EXCEL_EPOCH + timedelta(days=int(match[1])) if match else None
