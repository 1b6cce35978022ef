"""Coming releases, written as their publishers would announce them."""

from datetime import date
from typing import NamedTuple

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.data.calendar.periods import last_day, month_of, parse_any_period
from greenshoots.data.monitor.headline import Headline, headline_of
from greenshoots.data.monitor.next_releases import is_in_snapshots
from greenshoots.data.monitor.panel import spanning

from .formats import day_name, rounded_estimate


class NextRelease(NamedTuple):
    """A series' last figure, and what the model expects of the next, all as stated by its `headline`."""

    headline: Headline
    last: float
    last_span: str  # such as ` over 2 months`, if it covers other months than the next
    expected: float
    low90: float
    high90: float

    @property
    def cells(self) -> tuple[str, str, str, str]:
        """For a table: the last figure, the expected one, the likely range, and their unit."""
        figures = self.last, self.expected, self.low90, self.high90
        last, expected, low, high = (self.headline.number(one, figures[2:]) for one in figures)
        return last + self.last_span, expected, f"{low} to {high}", self.headline.unit


def due_day(context: PageContext, series_id: str, due: date, *, year: bool = True) -> str:
    """`4 Oct 2024`; or `by end Sep 2024`, where the monitor knows only the month's end by which a figure was out."""
    day, month, in_year = day_name(due, short=True).split()
    is_snapshot = is_in_snapshots(context.dataset, context.definition[series_id], context.day.as_of)
    day = "by end" if is_snapshot and due == last_day(month_of(due)) else day
    return f"{day} {month} {in_year}" if year else f"{day}\N{NO-BREAK SPACE}{month}"


def next_releases(context: PageContext) -> dict[str, NextRelease]:
    """By series id, `Day.upcoming` in headline form."""
    published, found = context.dataset.vintages.published(context.day.as_of), {}
    for name, row in context.day.upcoming.iterrows():
        conversion = headline_of(context.definition, str(name)).on(published)
        month, step = parse_any_period(row["period"])[0], conversion.headline.step
        figures = (spanning(row[column], row["months"], step) for column in ("expected", "low90", "high90"))
        stated = [conversion.stated(month, figure) for figure in figures]
        expected = (rounded_estimate(one, stated[2] - stated[1]) for one in stated)
        found[str(name)] = NextRelease(conversion.headline_in(month), *conversion.last(month), *expected)
    return found
