"""Columns beside the periods that hold no series: they count the rows, or say the period again."""

from datetime import date
from itertools import pairwise
from statistics import median

from greenshoots.data.notation.dates import CellDate, Unordered, decimal_year, is_day, is_period, parse, serial_day
from greenshoots.data.notation.parts import Span, Style, parse_part
from greenshoots.data.readers.parsing import vocabulary

from .headings import counted_from

# From one period to the next, in years: a day, a week, a month and a quarter, and then as in 2011.09 and 2011.3.
_YEAR_STEPS = (1 / 365, 1 / 52, 1 / 12, 1 / 4, 0.01, 0.1)


def restates_period(key: str, cells: list[str], periods: list[str]) -> bool:
    """Whether numbers under this heading only count the rows, or say again the year, the month or the period."""
    if not all(cell.isdecimal() or not cell for cell in cells):
        return key in vocabulary.PERIOD - {"data"} and all(is_period(cell) for cell in cells if cell)
    years = _beside_years(cells, periods)
    counts = len(cells) > 2 and counted_from(cells) is not None
    if key in vocabulary.PERIOD - {"data"}:
        small = key not in vocabulary.YEAR and all(len(cell) <= 2 for cell in cells)
        return small or counts or all(abs(int(cell[:4]) - year) <= 1 for cell, year in years)
    if key in ("id", "no", "nr", "obs", "row", "line") and counts:
        return True
    if len(years) > 2 and all(is_day(cell) and 0 <= int(cell[:4]) - year <= 1 for cell, year in years):
        return True  # days such as 20110930
    own_year = all(cell.startswith(str(year)) and is_period(cell) for cell, year in years)
    return own_year and len(years) > 2 and (len(years[0][0]) > 4 or len({year for _, year in years}) > 1)


def are_fractions_of_years(cells: list[str], periods: list[str]) -> bool:
    """Whether each number is its row's date, as 2011.708 is the middle of September 2011."""
    pairs = [(decimal_year(cell) or 0, year) for cell, year in _beside_years(cells, periods)]
    numbers = sorted({number for number, _ in pairs})
    if len(numbers) < 3 or not all(year <= number <= year + 1 for number, year in pairs):
        return False
    gap = median(after - before for before, after in pairwise(numbers))
    return any(abs(gap / step - 1) < 0.15 for step in _YEAR_STEPS)


def are_serial_days(cells: list[str], periods: list[str]) -> bool:
    """Whether each number is its row's date as a spreadsheet counts days."""
    pairs = [(serial_day(cell), parse(period)) for cell, period in zip(cells, periods, strict=True) if cell]
    return len(pairs) > 5 and all(
        day and isinstance(found, CellDate) and _is_within(day, found) for day, found in pairs
    )


def _is_within(day: date, period: CellDate) -> bool:
    if period.span == Span.DAY:
        return day == period.day
    return day.year == period.day.year and (day.month - 1) // period.span == (period.day.month - 1) // period.span


def names_own_part(cell: str, period: str) -> bool:
    """Whether the cell names the month or the quarter of the period beside it."""
    part, found = parse_part(cell), parse(period)
    if part is None or part.style == Style.ROMAN or cell.lower() in ("m1", "m2", "m3"):
        return False
    if isinstance(found, Unordered):
        return any(0 <= part.month - month < part.span for month in (found.first, found.second))
    return isinstance(found, CellDate) and 0 <= part.month - found.day.month < part.span


def _beside_years(cells: list[str], periods: list[str]) -> list[tuple[str, int]]:
    pairs = [(cell, parse(period)) for cell, period in zip(cells, periods, strict=True) if cell]
    return [(cell, found.day.year if isinstance(found, CellDate) else found.year) for cell, found in pairs if found]
