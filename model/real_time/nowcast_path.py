"""One quarter's nowcast from day to day: the walk of the news, with the quarter held fixed."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day, month_of, parse_period, period_name, quarter_of
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import Progress
from greenshoots.model.runtime.display import Result

from .news import Walk, with_blocks
from .refits import Refits
from .target import quarterly_values

_MONTHS_BEFORE = 1  # a path opens this long before its quarter
_MONTHS_AFTER = 6  # and gives up on a figure that is this late


@dataclass(frozen=True, eq=False)
class NowcastPath(Result):
    """How the target's nowcast for one quarter moved, release by release. Get one from `Day.gdp_path`.

    It runs from a month before the quarter to the eve of the quarter's first published figure, or to the as-of day.

    Attributes
    ----------
    quarter : Period
        The quarter that is nowcast.
    nowcast : Series
        By day: the `mean` that `Day.gdp` gave for the quarter. Empty if the model had none.
    contributions : DataFrame
        As in `News`, but with revisions and re-estimation day by day, and with only their `gdp_impact`.
        A day's `gdp_impact` sums to that day's change in `nowcast`.
    published_on, published : date or None, float
        The day and the size of the first figure, an early estimate included. None and NaN until it is out.
        The size stays NaN after a gap, when the quarter's own growth is not published.
    """

    quarter: pd.Period
    nowcast: "pd.Series[float]"
    contributions: pd.DataFrame
    published_on: date | None
    published: float


def followed_quarters(first: date, as_of: date) -> range:
    """The last months of the quarters that have a path by `as_of`, for a model that can be used from `first`."""
    return range(quarter_of(month_of(first)), quarter_of(month_of(as_of) + _MONTHS_BEFORE) + 1, 3)


def follow(refits: Refits, quarter: str | pd.Period, as_of: date, progress: Progress | None) -> NowcastPath:
    """The quarter's path as far as `as_of`."""
    (end, frequency), known = parse_period(str(quarter)), followed_quarters(refits.days[0], as_of)
    if frequency != "quarterly" or end not in known:
        first, last = (period_name(month, "quarterly") for month in (known[0], known[-1]))
        raise MonitorError(f"There is no nowcast for {quarter} by {as_of}. Choose a quarter from {first} to {last}.")
    published_on, published = _first_figure(refits.dataset, end, as_of)
    since = max(last_day(end - 3 - _MONTHS_BEFORE), refits.days[0])
    until = min(as_of, last_day(end + _MONTHS_AFTER), (published_on or date.max) - timedelta(days=1))
    walk = Walk(refits, since, end)
    levels = {since: walk.nowcast}
    for day in walk.through(max(since, until), progress):
        # The path starts afresh when a refit first takes up the target.
        levels = ({} if np.isnan([*levels.values()]).any() else levels) | {day: walk.nowcast}
    nowcast = pd.Series([*levels.values()], pd.DatetimeIndex([*levels], name="day"), name="nowcast").dropna()
    steps = with_blocks(walk.steps.drop(columns=["impact", "outlook_impact"]), refits.dataset.definition)
    steps = steps[steps["day"] > next(iter(levels))].reset_index(drop=True)
    return NowcastPath(pd.Period(str(quarter), "Q"), nowcast, steps, published_on, published)


def _first_figure(dataset: Dataset, quarter: int, as_of: date) -> tuple[date | None, float]:
    definition, vintages, found = dataset.definition, dataset.vintages, []
    final = definition.final_of(definition[definition.target]) if definition.target else None
    for stage in (series for series in definition.series if definition.final_of(series) == final):
        if day := vintages.first_days(stage.id, as_of).get(quarter):
            found.append((day, float(quarterly_values(vintages.as_of(day), stage, [quarter])[0])))
    return min(found) if found else (None, math.nan)
