"""The evidence that a column is a table's time axis.

An axis explains the numbers in the rows that it dates. It is believed as far as its dates step like a calendar, and
less if they could be something else: plain numbers, years beside finer periods, or days of publication.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import CellDate, Fiscal, Parsed, Unordered, is_period, parse
from greenshoots.data.notation.numbers import is_number, is_plain
from greenshoots.data.notation.parts import Span, is_summary
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import SAMPLE, Grid, Place, sample
from greenshoots.data.readers.parsing.vocabulary import heading_key

from .headings import counted_from

_STEPS = (1, 3, 6, 12)  # in months
_SLACK = 0.25  # of a month: the 28th follows the 31st, and a first working day may be the 4th
# The steps of periods written as numbers: within a year, and into the next.
_NUMBER_STEPS: tuple[tuple[set[float], float], ...] = (
    ({0.01}, 0.89),
    ({0.1, 0.8, 0.01}, 0.98),  # unpadded, so that October is 1952.1 too
    ({0.03}, 0.91),
    ({0.01}, 0.97),
    ({0.1}, 0.7),
    ({0.25}, 0.25),
    ({1}, 89),
    ({3}, 91),
    ({1}, 97),
    ({1}, 7),
)
_MOST_DATES = 5_000  # enough to judge the steps by

# Only the order of the weights matters, and these are far enough apart to settle every tie in the tests.
_HEADED, _STAMP, _NUMBERS, _YEARS, _ODD_DAYS, _NO_VALUES = 1.5, 0.4, 0.7, 0.7, 0.5, 0.001


@dataclass(frozen=True)
class Axis:
    """A column that may hold a table's periods, with the evidence for it."""

    column: int
    headings: frozenset[str]  # the keys of the cells just above its first date
    stamp: str  # the key of a heading that announces some other day, such as a release's
    months: dict[int, float]  # roughly where each sampled row falls, in months
    span: Span  # the finest that it names
    distinct: int  # dates
    steps: int  # from one date to the next that a calendar would take
    written: bool  # in words, with marks that no number has, or in steps that no figures take
    odd_days: bool  # that wander through the month, as days of release do
    explained: float = 0.0  # the share of the sheet's numbers

    @property
    def headed(self) -> bool:
        """Whether it is called a date, a month or the like."""
        return bool(self.headings & vocabulary.PERIOD)

    @property
    def regular(self) -> bool:
        """Whether there are several dates, and most follow each other as a calendar's do."""
        return self.distinct > 1 and 2 * self.steps >= self.distinct - 1

    @property
    def weight(self) -> float:
        """How well the table is explained by taking this for its periods."""
        weight = (self.explained or _NO_VALUES) * (self.steps + 0.5) / (self.distinct + 0.5)
        for applies, factor in (
            (self.headed, _HEADED),
            (bool(self.stamp), _STAMP),
            (not self.written, _NUMBERS),
            (self.span == Span.YEAR, _YEARS),
            (self.odd_days, _ODD_DAYS),
        ):
            weight *= factor if applies else 1
        return weight

    def splits(self, coarse: "Axis") -> bool:
        """Whether these are the weeks or days of the other's months. A week may straddle two."""
        if self.span != Span.DAY or not self.regular or self.distinct <= 2 * coarse.distinct:
            return False
        into = (self.months[row] - coarse.months[row] // 1 for row in self.months.keys() & coarse.months.keys())
        return all(1 - max(coarse.span, Span.MONTH) - _SLACK < month < 1 + _SLACK for month in into)

    def drifts_from(self, other: "Axis") -> bool:
        """Whether each is a calendar of its own, as months and quarters are that start on the same row."""
        gaps = [self.months[row] - other.months[row] for row in self.months.keys() & other.months.keys()]
        step_on = all(one.regular and one.distinct >= 0.8 * len(one.months) for one in (self, other))
        return step_on and max(gaps, default=0) - min(gaps, default=0) > Span.YEAR

    def holds(self, finer: "Axis") -> bool:
        """Whether on every row the other's date lies within this one's period."""
        length = max(self.span, Span.MONTH)
        shared = self.months.keys() & finer.months.keys()
        return all(self.months[row] // length == finer.months[row] // length for row in shared)


def weighed_axes(grid: Grid, numbers: Collection[Place]) -> list[Axis]:
    """Each column that is mostly dates. `numbers` are the sampled places of the sheet's numbers."""
    places = set(numbers)
    columns_by_row: dict[int, list[int]] = {}
    for row, column in sorted(places):
        columns_by_row.setdefault(row, []).append(column)
    titles = {row for row in sample(len(grid.rows)) if grid.rows[row].count("") >= grid.width - 1}
    axes = []
    for column in range(grid.width):
        if axis := _axis(grid, column, titles):
            beside = [columns_by_row.get(row, []) for row in axis.months]
            # Under a row of periods, only what comes below it can be its values.
            count = sum(len(columns) - bisect_left(columns, column) * grid.turned for columns in beside)
            has_values = count > sum((row, column) in places for row in axis.months)
            axes.append(replace(axis, explained=count / len(places) if has_values else 0))
    return axes


def _axis(grid: Grid, column: int, titles: set[int]) -> Axis | None:
    cells = {row: grid.rows[row][column] for row in sample(len(grid.rows))}
    figures = (cell for cell in cells.values() if is_number(cell) and not is_period(cell))
    if next(islice(figures, len(cells) // 5, None), None) is not None:
        return None  # as below, but without looking at every cell of thousands of columns
    dates = {row: found for row, cell in cells.items() if (found := parse(cell))}
    if not dates:
        return None
    # A date alone on its row says nothing either way.
    dates = {row: found for row, found in dates.items() if row not in titles} or dates
    first, last = min(dates), max(dates)
    others = [(row, cell) for row, cell in cells.items() if cell != "" and not is_period(cell)]
    # A 1 above the dates is the column's number.
    if 4 * sum(is_number(cell) and (row > first or counted_from([text(cell)]) != 1) for row, cell in others) > len(
        dates
    ):
        return None
    if len(dates) <= sum(first < row < last and not is_summary(cell) for row, cell in others):
        return None
    distinct = list(dict.fromkeys(row[column] for row in grid.rows[first:]))[:_MOST_DATES]
    every = [found for cell in distinct if (found := parse(cell))]
    spans = Counter(map(_span, every))
    span = min(spans, key=lambda one: (3 * spans[one] < max(spans.values()), one))  # a stray day does not count
    every = [found for found in every if _span(found) == span]
    orders = (False, True) if any(isinstance(found, Unordered) for found in every) else (False,)
    month_first = max(orders, key=lambda order: _steps([_month(found, order) for found in every]))
    months = [_month(found, month_first) for found in every]
    numeric = [row for row in dates if is_number(cells[row])]
    written = len(dates) - len(numeric) > min(
        len(numeric), max(1, sum(_span(dates[row]) != Span.YEAR for row in numeric))
    )
    counts = not written and _count_periods(distinct)
    written = written or counts
    headings = frozenset(heading_key(grid.rows[row][column]) for row in range(max(first - 3, 0), first)) - {""}
    if not written and not _is_headed(grid, first, column) and _follows_figures(grid, numeric, column):
        return None
    odd_days = span == Span.DAY and _are_odd_days(months)
    steps = _steps(months) if written or _is_ordered(months) else 0  # values near 2000 also lie a year apart
    return Axis(
        column,
        headings,
        _stamp(grid, first, column, odd_days),
        {row: _month(found, month_first) for row, found in dates.items()},
        span,
        len(set(months)),
        len(set(months)) - 1 if counts else steps,
        written,
        odd_days,
    )


def _count_periods(cells: list[Cell]) -> bool:
    """Whether these numbers run like 1952.11, 1952.12, 1953.01, or like 19523, 19524, 19531."""
    digits = (text(cell).replace(",", ".") for cell in cells if is_number(cell) and is_period(cell))
    numbers = [float(one) for one in digits if is_plain(one)]
    steps = [round(abs(after - before), 2) for before, after in pairwise(numbers)]
    if [round(number % 1, 2) for number in numbers] == [0.1, 0.2, 0.3, 0.4]:
        return True
    return len(steps) > 2 and any(
        sum(step in within or step == turn for step in steps) >= 0.9 * len(steps)
        and (turn in steps or within == {0.01})
        and not within.isdisjoint(steps)
        for within, turn in _NUMBER_STEPS
    )


def _is_headed(grid: Grid, first: int, column: int) -> bool:
    """Whether a word for periods stands right above, which is no vendor's `Frequency: Month`."""
    above = grid.rows[first - 1]
    is_fact = column > 0 and vocabulary.DESCRIBING.search(heading_key(above[0])) is not None
    return first > 0 and heading_key(above[column]) in vocabulary.PERIOD - {"data"} and not is_fact


def _follows_figures(grid: Grid, rows: list[int], column: int) -> bool:
    """Plain numbers to the right of other numbers or of dates are values, however like years they look."""
    if all(text(grid.rows[row][column]).isdigit() and len(text(grid.rows[row][column])) > 4 for row in rows):
        return False  # 201109
    left = (cell for row in rows[-3:] for cell in grid.rows[row][max(column - SAMPLE, 0) : column])
    return any(is_number(cell) or is_period(cell) for cell in left)


def _stamp(grid: Grid, first: int, column: int, odd_days: bool) -> str:
    """A heading such as `Release date`. In the corner between two lines of dates, it belongs to that of odd days."""
    key = heading_key(grid.rows[first - 1][column]) if first else ""
    if not (len(key) < 30 and vocabulary.names_a_stamp(key)) and key not in vocabulary.VINTAGE_END:
        return ""
    in_corner = any(map(is_period, grid.rows[first - 1][column + 1 : column + 2]))
    return "corner" * odd_days if in_corner else key


def _span(found: Parsed) -> Span:
    if isinstance(found, Fiscal):
        return found.part.span if found.part else Span.YEAR
    return found.span if isinstance(found, CellDate) else Span.DAY if isinstance(found, Unordered) else Span.MONTH


def _month(found: Parsed, month_first: bool) -> float:
    """Months since the year 0, near enough to judge steps by."""
    if isinstance(found, CellDate):
        return 12 * found.day.year + found.day.month - 1 + (found.day.day - 1) / 31
    if isinstance(found, Unordered):
        day, month = (found.second, found.first) if month_first else (found.first, found.second)
        return 12 * found.year + month - 1 + (day - 1) / 31
    if isinstance(found, Fiscal):
        return 12 * found.year + (found.part.month if found.part else 12) - 1
    return 12 * found.year + (int(found.digits) - 1 if int(found.digits) <= 12 else 0.12 * int(found.digits))


def _are_odd_days(months: list[float]) -> bool:
    """Whether most days neither start nor end a month, nor are all the same day of several."""
    days = [round(month % 1, 2) for month in months]
    return 2 * sum(0 < day < 0.85 for day in days) > len(days) and (len(set(days)) > 1 or len(set(months)) == 1)


def _is_ordered(months: list[float]) -> bool:
    rising = sum(after > before for before, after in pairwise(months))
    return max(rising, len(months) - 1 - rising) >= 0.85 * (len(months) - 1)


def _steps(months: list[float]) -> int:
    """How many gaps between the dates are a month, a quarter, a year, a repeat or, in an ordered column, days."""
    gaps = [after - before for before, after in pairwise(sorted(set(months)))]
    ordered = len(months) > 4 and _is_ordered(months)
    return sum(
        any(abs(gap - step) < _SLACK for step in _STEPS) or (ordered and gap < 1) or (gap >= 1 and gap == before)
        for before, gap in pairwise([0.0, *gaps])
    )
