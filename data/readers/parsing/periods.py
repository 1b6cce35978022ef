"""A column of periods or vintages, where the cells explain each other."""

from collections.abc import Mapping, Sequence
from datetime import date

from greenshoots.data.calendar.periods import DAYS_IN, last_day, month_of
from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import (
    CellDate,
    Fractional,
    Parsed,
    Unordered,
    forced_order,
    is_day,
    is_period,
    order_of_months,
    parse,
    year_label,
)
from greenshoots.data.notation.numbers import is_missing
from greenshoots.data.notation.parts import Span, Style
from greenshoots.data.support.messages import either, option

from .fiscal import in_calendar
from .grid import MONTH_OR_QUARTER, NOT_A_PERIOD, Grid, Place
from .midnights import local_days
from .reading import ReadOptions


def read_periods(
    grid: Grid, cells: Mapping[Place, Cell], options: ReadOptions, notices: list[str], usual: str | None = None
) -> list[CellDate]:
    """The period in each of these cells, with ambiguous ones settled by the others or by `options`.

    `usual` is the frequency that a monitor knows these series to have.
    """
    parsed: dict[Place, Parsed] = {}
    for place, cell in cells.items():
        found = parse(cell)
        if found is None:
            raise grid.fault(*place, NOT_A_PERIOD)
        parsed[place] = found
    frequency = options.frequency or usual
    in_days = frequency in DAYS_IN  # 04/01 and 11/01 may then be two weeks of January
    parsed |= _ordered(grid, parsed, options, months=not in_days)
    parsed |= local_days(cells, parsed, notices)
    parsed |= _fractions(grid, parsed, None if in_days else frequency)
    parsed |= _as_months(parsed, notices)
    parsed |= in_calendar(grid, cells, parsed, options, notices)
    return [found for found in parsed.values() if isinstance(found, CellDate)]


def _as_months(parsed: dict[Place, Parsed], notices: list[str]) -> dict[Place, CellDate]:
    """III is March in a column that has V, and Jan-Mar is no quarter in a column that has Feb-Apr."""
    dates = {place: found for place, found in parsed.items() if isinstance(found, CellDate)}
    styles = {found.style for found in dates.values() if found.span == Span.MONTH} & {Style.ROMAN, Style.RANGE}
    if Style.RANGE in styles:
        notices.append("The periods are a moving three months; each figure is dated by the last of the three.")
    return {
        place: CellDate(
            Span.MONTH, found.day.replace(month=found.day.month // (3 if found.style == Style.ROMAN else 1))
        )
        for place, found in dates.items()
        if found.style in styles and found.span == Span.QUARTER
    }


def read_vintages(grid: Grid, places: Sequence[Place], options: ReadOptions, notices: list[str]) -> list[str]:
    """The ISO day in each of these cells; "" for an empty cell or a day that never comes."""
    parsed: dict[Place, Parsed] = {}
    for row, column in places:
        cell = grid.rows[row][column]
        found = parse(cell)
        if found and is_day(cell):
            parsed[row, column] = found
        elif not is_missing(cell) and "9999" not in text(cell):
            raise grid.fault(row, column, "is not a day of publication. Write it like 2011-09-30.")
    cell_dates = parsed | _ordered(grid, parsed, options, months=False)
    cell_dates |= local_days({(r, c): grid.rows[r][c] for r, c in parsed}, cell_dates, notices, releases=True)
    return [
        cell_date.day.isoformat() if isinstance(cell_date := cell_dates.get(place), CellDate) else ""
        for place in places
    ]


def read_releases(grid: Grid, places: Sequence[Place], options: ReadOptions, notices: list[str]) -> list[str]:
    """`read_vintages`, for releases that may be named by their month or their quarter."""
    cells = {(row, column): grid.rows[row][column] for row, column in places}
    if all(map(is_day, cells.values())) or not all(is_period(cell) and not year_label(cell) for cell in cells.values()):
        return read_vintages(grid, places, options, notices)
    notices.append("The file names releases by their month or quarter; each is dated its last day, so none is early.")
    dates = read_periods(grid, cells, options, [])
    return [(one.day if one.span == Span.DAY else last_day(month_of(one.day))).isoformat() for one in dates]


def _ordered(grid: Grid, parsed: dict[Place, Parsed], options: ReadOptions, months: bool) -> dict[Place, CellDate]:
    days = {place: found for place, found in parsed.items() if isinstance(found, Unordered)}
    if not days:
        return {}
    for place, found in days.items():
        if found.year_may_lead and options.date_order is None:
            raise grid.fault(
                *place, "may start or end with its year. Write years in full, or give ", option("date_order"), "."
            )
    distinct = list(dict.fromkeys(days.values()))
    order = (
        options.date_order
        or forced_order(distinct)
        or (order_of_months(distinct) if months else None)
        or forced_order([other for row in grid.rows for cell in row if isinstance(other := parse(cell), Unordered)])
        or ("dmy" if all(day.dotted for day in distinct) else None)
    )
    cell_dates = {}
    for place, found in days.items():
        if order is None and found.first != found.second:
            raise grid.fault(
                *place, "may have the day or the month first. Give ", either("date_order", "dmy", "mdy"), "."
            )
        day, month = (found.second, found.first) if order == "mdy" else (found.first, found.second)
        if month > 12:
            raise grid.fault(
                *place,
                f"does not fit the order {order} taken for this file. Correct it, or give ",
                option("date_order"),
                ".",
            )
        cell_dates[place] = CellDate(Span.DAY, date(found.year, month, day))
    return cell_dates


def _fractions(grid: Grid, parsed: dict[Place, Parsed], frequency: str | None) -> dict[Place, CellDate]:
    cells = {place: found for place, found in parsed.items() if isinstance(found, Fractional)}
    digits = {found.digits for found in cells.values()}
    if digits & {"25", "75"} and digits <= {"0", "00", "25", "5", "50", "75"}:
        return _decimal_years(parsed)
    quarterly = False
    if cells and digits <= set("1234"):
        turns_the_year = len({found.year for found in cells.values()}) > 1 and "4" in digits
        if frequency is None and not turns_the_year:
            raise grid.fault(*next(iter(cells)), MONTH_OR_QUARTER)
        quarterly = frequency != "monthly"
    padded = any(part.startswith("0") for part in digits)
    sequence = list(cells.values())
    cell_dates = {}
    for position, (place, found) in enumerate(cells.items()):
        month = int(found.digits) * (3 if quarterly else 1)
        # A spreadsheet stores 2011.10 as 2011.1.
        if found.digits == "1" and not quarterly and "10" not in digits:
            near = {other.digits for other in sequence[max(position - 1, 0) : position + 2] if other.year == found.year}
            if padded or (near & {"7", "9", "11"} and "2" not in near):
                month = 10
            elif not near & {"2", "4"} and not digits & set("23456789") and frequency is None:
                raise grid.fault(*place, "may be January or October. Write it like 2011-01 or 2011-10.")
        if not 1 <= month <= 12:
            raise grid.fault(*place, NOT_A_PERIOD)
        span, style = (Span.QUARTER, Style.NAMED) if quarterly else (Span.MONTH, Style.NUMBER)
        cell_dates[place] = CellDate(span, date(found.year, month, 1), style)
    if any(isinstance(found, CellDate) and found.span == Span.YEAR for found in parsed.values()) and digits == {"5"}:
        raise grid.fault(*next(iter(cells)), "may be May or half a year. Write it like 2011-05 or 2011Q3.")
    return cell_dates


def _decimal_years(parsed: dict[Place, Parsed]) -> dict[Place, CellDate]:
    """2011, 2011.25, 2011.5 and 2011.75 are the four quarters."""
    for place, found in parsed.items():
        if isinstance(found, CellDate) and found.span == Span.YEAR:
            parsed[place] = Fractional(found.day.year, "0")
    return {
        place: CellDate(Span.QUARTER, date(found.year, 3 + int(12 * float(f"0.{found.digits}")), 1))
        for place, found in parsed.items()
        if isinstance(found, Fractional)
    }
