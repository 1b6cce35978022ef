"""Which release comes next, and when."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import count, pairwise

import numpy as np

from greenshoots.data.calendar.periods import last_day, month_of, parse_stretch, period_name
from greenshoots.data.calendar.release_rules import business_days, on_business_day, parse_rule

from .dataset import Dataset
from .definition import Series
from .panel import Panel

_RECENT_RELEASES = 6
_STOPPED_AFTER_PERIODS = 3
_A_RHYTHM = 3  # equal steps between the last figures
_LONGEST_SKIP = 12  # months; a series that is left out for longer has stopped


@dataclass(frozen=True)
class Due:
    """A series' next release (`month` is its period's last), and the day it is expected."""

    series: Series
    month: int
    day: date
    stopped: bool  # others have gone on being published long after this one was due


def coming_periods(series: Series, published: Panel) -> Iterator[int]:
    """The periods after its last figure that a series is expected to have, without end; none if it has no figure.

    It skips those that the monitor leaves out, and keeps to a slower rhythm, such as every third month, once in one.
    """
    months = published.months(series.id)[-_A_RHYTHM - 1 :].tolist()
    if not months:
        return
    steps = {after - before for before, after in pairwise(months)}
    in_rhythm = len(months) > _A_RHYTHM and len(steps) == 1 and max(steps) <= _LONGEST_SKIP
    step = steps.pop() if in_rhythm else series.step
    stretches = map(parse_stretch, series.leave_out)
    skipped = [range(first, last + 1) for first, last, _ in stretches if last - max(first, months[-1]) < _LONGEST_SKIP]
    yield from (month for month in count(months[-1] + step, step) if not any(month in one for one in skipped))


def next_releases(dataset: Dataset, day: date) -> list[Due]:
    """The next release of each series, soonest first, from what was known on `day`."""
    published = dataset.vintages.published(day)
    newest = dataset.vintages.days[bisect_right(dataset.vintages.days, day) - 1]
    calendar = []
    for series in dataset.definition.series:
        if (month := next(coming_periods(series, published), None)) is not None:
            due = expected_day(dataset, series, month, day)
            stopped = (newest - due).days > 31 * (_STOPPED_AFTER_PERIODS + series.step)
            calendar.append(Due(series, month, due, stopped))
    return sorted(calendar, key=lambda due: (due.day, due.series.id))


def expected_day(dataset: Dataset, series: Series, month: int, day: date) -> date:
    """The day that the user has set; or else a business day, by the series' rule or its usual delay."""
    if stated := series.release_days.get(period_name(month, series.frequency)):
        return stated
    # The delay picks the month to which a rule applies. Stored days may be a compiler's, so a stated delay comes first.
    delay = (
        series.delay_days if series.release and series.delay_days is not None else _usual_delay(dataset, series, day)
    )
    return _release_day(last_day(month) + timedelta(days=delay), series.release, dataset.definition.holidays)


@lru_cache(maxsize=4096)  # every view of a month's days asks for the same ones
def _release_day(usual: date, release: str | None, holidays: str | None) -> date:
    is_business_day = business_days(holidays)
    if release is None:
        return on_business_day(usual, is_business_day)
    rule = parse_rule(release)
    days = (rule.day_in(month_of(usual) + shift, is_business_day) for shift in (-2, -1, 0, 1))
    return min(days, key=lambda candidate: abs(candidate - usual))


def _usual_delay(dataset: Dataset, series: Series, day: date) -> int:
    """The median delay of recent releases; `delay_days` until there are enough of them."""
    months, days = dataset.vintages.first_publications(series.id, day)
    # History that arrives in one piece says nothing about delays: keep each day's newest period.
    newest = dict(zip(days.tolist(), months.tolist(), strict=True))
    delays = [(published - last_day(month)).days for published, month in list(newest.items())[-_RECENT_RELEASES:]]
    if series.delay_days is not None and len(delays) < _RECENT_RELEASES:
        return series.delay_days
    return round(float(np.median(delays)))
