"""Fiscal years, whose quarters and months become the calendar's once the user says when the year starts."""

from collections.abc import Mapping
from datetime import date

from greenshoots.data.calendar.periods import first_day, period_name
from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import CellDate, Fiscal, Parsed, may_be_fiscal_year
from greenshoots.data.notation.parts import Part, Span, Style
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import either, option

from . import vocabulary
from .grid import NOT_A_PERIOD, Grid, Place
from .reading import ReadOptions


def in_calendar(
    grid: Grid, cells: Mapping[Place, Cell], parsed: Mapping[Place, Parsed], options: ReadOptions, notices: list[str]
) -> dict[Place, CellDate]:
    """The calendar period of each fiscal one among the parsed cells."""
    dates = _whole_years(grid, cells, parsed)
    start, example = options.fiscal_month, ""
    row, column = next(iter(cells))
    is_fiscal = start is not None or vocabulary.names_fiscal(grid.rows[row - 1][column])
    for place, found in parsed.items():
        if is_fiscal and isinstance(found, CellDate) and found.span == Span.QUARTER and found.style != Style.RANGE:
            found = Fiscal(found.day.year, False, Part(found.span, found.day.month))
        if not isinstance(found, Fiscal) or found.part is None:
            continue
        where, written = f"{grid.where(*place)}: ", text(cells[place])
        is_quarter = found.part.span == Span.QUARTER
        if start is None:
            raise MonitorError(
                f"{where}periods such as '{written}' look like fiscal {'quarters' if is_quarter else 'months'}, which "
                "are not the calendar's: in India, 2021-22 Q1 is 2021Q2. Give the fiscal year's first month, such as ",
                option("fiscal_start", "april"),
                ", or write calendar periods.",
            )
        if not found.starts_in_year and options.fiscal_name is None and start != 1:
            raise MonitorError(
                f"{where}the fiscal year of '{written}' may start in {found.year}, as in Japan, or end in it, as in "
                "India and the United States. Give ",
                either("fiscal_name", "start", "end"),
                ".",
            )
        year = found.year - (not found.starts_in_year and options.fiscal_name == "end" and start != 1)
        counted = is_quarter and found.part.style not in (Style.RANGE, Style.FISCAL)
        elapsed = found.part.month - 1 if counted else (found.part.month - start) % 12
        month = 12 * (year - 1970) + start - 1 + elapsed
        if is_quarter and month % 3 != 2:
            raise MonitorError(
                f"{where}the quarters of a year that starts in month {start} straddle the calendar's, so a monitor "
                "cannot hold them. Check ",
                option("fiscal_start"),
                ", or download monthly figures.",
            )
        dates[place] = CellDate(found.part.span, first_day(month))
        example = example or f"'{written}' is {period_name(month, 'quarterly' if is_quarter else 'monthly')}"
    if example:
        notices.append(f"Fiscal periods were moved to the calendar: {example}.")
    return dates


def _whole_years(grid: Grid, cells: Mapping[Place, Cell], parsed: Mapping[Place, Parsed]) -> dict[Place, CellDate]:
    """2010-11 and 2011-12 are years, unless months are written that way too; then 2012-13 is a slip."""
    years = {place: found.year for place, found in parsed.items() if isinstance(found, Fiscal) and found.part is None}
    numbered = {
        place: found.day.year
        for place, found in parsed.items()
        if isinstance(found, CellDate) and found.style == Style.NUMBER
    }
    if not all(may_be_fiscal_year(cells[place]) for place in numbered):
        if slip := next((place for place in years if may_be_fiscal_year(cells[place])), None):
            raise grid.fault(*slip, NOT_A_PERIOD)
    elif len({*years.values(), *numbered.values()}) > 1:
        years |= numbered
    return {place: CellDate(Span.YEAR, date(year, 12, 1)) for place, year in years.items()}
