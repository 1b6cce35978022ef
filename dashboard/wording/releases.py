"""Coming releases, written as their publishers would announce them."""

from typing import NamedTuple

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.data.headline import Headline, headline_of
from greenshoots.data.periods import parse_period

from .formats import rounded_estimate


class NextRelease(NamedTuple):
    """A series' last figure, and what the model expects of the next, all as stated by its `headline`."""

    headline: Headline
    last: float
    expected: float
    low90: float
    high90: float

    @property
    def cells(self) -> tuple[str, str, str, str]:
        """For a table: the last figure, the expected one, the likely range, and their unit."""
        figures = self.last, self.expected, self.low90, self.high90
        last, expected, low, high = (self.headline.number(one, figures[2:]) for one in figures)
        return last, expected, f"{low} to {high}", self.headline.unit


def next_releases(context: PageContext) -> dict[str, NextRelease]:
    """By series id, `Day.upcoming` in headline form."""
    published, found = context.dataset.vintages.published(context.day.as_of), {}
    for name, row in context.day.upcoming.iterrows():
        conversion = headline_of(context.definition, str(name)).on(published)
        month, history = parse_period(row["period"])[0], conversion.history()
        stated = [conversion.stated(month, row[column]) for column in ("expected", "low90", "high90")]
        expected = (rounded_estimate(one, stated[2] - stated[1]) for one in stated)
        found[str(name)] = NextRelease(
            conversion.headline, history.value(str(name), history.last_month() or 0), *expected
        )
    return found
