"""Which release comes next, and when."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from .dataset import Dataset
from .definition import Series
from .periods import last_day

_RECENT_RELEASES = 6
_STOPPED_AFTER_PERIODS = 3


@dataclass(frozen=True)
class Due:
    """A series' next unpublished period (`month` is its last), and the day it is expected."""

    series: Series
    month: int
    day: date
    stopped: bool  # others have gone on being published long after this one was due


def next_releases(dataset: Dataset, day: date) -> list[Due]:
    """The next unpublished period of each series, soonest first, from what was known on `day`."""
    published = dataset.vintages.published(day)
    newest = dataset.vintages.days[bisect_right(dataset.vintages.days, day) - 1]
    calendar = []
    for series in dataset.definition.series:
        last = published.last_month(series.id)
        if last is not None:
            month = last + series.step
            due = last_day(month) + timedelta(days=_usual_delay(dataset, series, day))
            stopped = (newest - due).days > 31 * (_STOPPED_AFTER_PERIODS + series.step)
            calendar.append(Due(series, month, due, stopped))
    return sorted(calendar, key=lambda due: (due.day, due.series.id))


def _usual_delay(dataset: Dataset, series: Series, day: date) -> int:
    """The median delay of recent releases; `delay_days` until there are enough of them."""
    months, days = dataset.vintages.first_publications(series.id, day)
    # History that arrives in one piece says nothing about delays: keep each day's newest period.
    newest = dict(zip(days.tolist(), months.tolist(), strict=True))
    delays = [(published - last_day(month)).days for published, month in list(newest.items())[-_RECENT_RELEASES:]]
    if series.delay_days is not None and len(delays) < _RECENT_RELEASES:
        return series.delay_days
    return round(float(np.median(delays)))
