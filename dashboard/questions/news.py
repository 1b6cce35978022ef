"""What changed between two days, and why?"""

import math
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import pandas as pd

from greenshoots.data.monitor.headline import headline_of, target_headline
from greenshoots.model import Monitor, News

from .footing import Footing, footing, last_day
from .serialising import Fields, picked, records

_USUAL_SPAN = timedelta(days=30)
_OF_RELEASES = ("period", "actual", "expected", "surprise", "headline_actual", "headline_expected", "months")


@dataclass(frozen=True, eq=False)
class Changes:
    """The `news` up to the footing's day, with the nowcast's part of it in the headline's unit."""

    footing: Footing
    news: News

    @property
    def nowcast_steps(self) -> "pd.Series[float] | None":
        """What each contribution did to the nowcast's headline; None unless both days have a nowcast."""
        before, after = self.news.gdp_before, self.news.gdp_after
        if math.isnan(before + after):
            return None
        return self.news.contributions["gdp_impact"] * target_headline(self.footing.definition).slope(before, after)

    def fields(self) -> Fields:
        """All of it, for JSON."""
        news, form = self.news, target_headline(self.footing.definition)
        return {
            "from": news.since,
            "to": news.until,
            **picked(self.footing, "basis", "warnings"),
            **picked(news, "month", "before", "after", "quarter", "gdp_before", "gdp_after"),
            **picked(news, "outlook_before", "outlook_after"),
            "gdp_headline_before": form.rescaled(news.gdp_before),
            "gdp_headline_after": form.rescaled(news.gdp_after),
            "gdp_unit": form.unit if self.footing.definition.target else None,
            "contributions": [self._contribution(row) for row in records(news.contributions)],
        }

    def _contribution(self, row: dict[str, Any]) -> Fields:
        if row["kind"] != "release":
            return {key: value for key, value in row.items() if key not in _OF_RELEASES}
        months = int(row["months"])
        return row | {"months": months, "unit": headline_of(self.footing.definition, row["series"]).over(months).unit}


def news(monitor: Monitor, start: str | None = None, to: str | None = None, as_of: str | None = None) -> Changes:
    """What moved the view from `start` to `to`; by default, over the last 30 days."""
    day = monitor.as_of(last_day(to, as_of))
    found = day.news(start or max(day.as_of - _USUAL_SPAN, monitor.days[0]))
    return Changes(footing(monitor, day), found)
