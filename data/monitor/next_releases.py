"""Which release comes next, and when."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import chain, count, pairwise

import numpy as np

from greenshoots.data.calendar.periods import is_day, last_day, month_of, parse_stretch, period_name
from greenshoots.data.calendar.release_rules import business_days, day_in_week, is_weekday, on_business_day, parse_rule

from .dataset import Dataset
from .definition import Series
from .panel import Panel

_RECENT_RELEASES = 6
_STOPPED_AFTER_PERIODS = 3
_STOPPED_AFTER_WEEKS = 6  # of a weekly or daily series
_A_RHYTHM = 3  # equal steps between the last figures
_LONGEST_SKIP = 12  # months; a series that is left out for longer has stopped


@dataclass(frozen=True)
class Due:
    """A series' next release, and the day it is expected."""

    series: Series
    period: int
    day: date
    stopped: bool  # others have gone on being published long after this one was due


def coming_periods(series: Series, published: Panel) -> Iterator[int]:
    """The periods after its last figure that a series is expected to have, without end; none if it has no figure."""
    readings = published.readings.get(series.id)
    return readings.coming() if readings else coming_months(series, published)


def coming_months(series: Series, published: Panel) -> Iterator[int]:
    """Like `coming_periods`, but with weeks and days gathered into months.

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


def run_from(series: Series, published: Panel, first: int) -> Iterator[int]:
    """A period and those that follow it, without end: the ones that a list of figures stands for."""
    readings = published.readings.get(series.id)
    return chain([first], readings.after(first)) if readings and is_day(first) else count(first, series.step)


def next_releases(dataset: Dataset, day: date) -> list[Due]:
    """The next release of each series, soonest first, from what was known on `day`."""
    published = dataset.vintages.published(day)
    newest = dataset.vintages.days[bisect_right(dataset.vintages.days, day) - 1]
    calendar = []
    for series in dataset.definition.series:
        if (period := next(coming_periods(series, published), None)) is not None:
            due = expected_day(dataset, series, period, day)
            patience = 7 * _STOPPED_AFTER_WEEKS if is_day(period) else 31 * (_STOPPED_AFTER_PERIODS + series.step)
            stopped = (newest - due).days > patience
            calendar.append(Due(series, period, due, stopped))
    return sorted(calendar, key=lambda due: (due.day, due.series.id))


def expected_day(dataset: Dataset, series: Series, period: int, day: date) -> date:
    """The day that the user has set; or else a business day, by the series' rule or its usual delay."""
    if stated := series.release_days.get(period_name(period, series.frequency)):
        return stated
    # A series with a monthly history has one rule, for its months or for its weeks.
    rule = series.release if series.release and is_weekday(series.release) == is_day(period) else None
    if is_in_snapshots(dataset, series, day):
        near = last_day(period) + timedelta(days=_usual_delay(dataset, series, day))
        return last_day(month_of(near - timedelta(days=15)))
    # The delay picks the month to which a rule applies. Stored days may be a compiler's, so a stated delay comes first.
    delay = series.delay_days if rule and series.delay_days is not None else _usual_delay(dataset, series, day)
    usual, holidays = last_day(period) + timedelta(days=delay), dataset.definition.holidays
    return day_in_week(usual, rule, business_days(holidays)) if is_day(period) else _release_day(usual, rule, holidays)


@lru_cache(maxsize=4096)  # every view of a month's days asks for the same ones
def _release_day(usual: date, release: str | None, holidays: str | None) -> date:
    is_business_day = business_days(holidays)
    if release is None:
        return on_business_day(usual, is_business_day)
    rule = parse_rule(release)
    days = (rule.day_in(month_of(usual) + shift, is_business_day) for shift in (-2, -1, 0, 1))
    return min(days, key=lambda candidate: abs(candidate - usual))


def is_in_snapshots(dataset: Dataset, series: Series, day: date) -> bool:
    """Whether its figures have lately been dated at month ends: by a compiler's snapshots, and not by their release."""
    if series.release or series.intramonthly:
        return False
    days = dataset.vintages.first_publications(series.id, day)[1]
    recent = np.unique(days)[-_RECENT_RELEASES:]
    are_month_ends = len(recent) == _RECENT_RELEASES and (recent + 1 == (recent + 1).astype("datetime64[M]")).all()
    return bool(are_month_ends) and dataset.basis(day, [series.id]) != "pseudo real time"


def _usual_delay(dataset: Dataset, series: Series, day: date) -> int:
    """The median delay of recent releases; `delay_days` until there are enough of them."""
    periods, days = dataset.vintages.first_publications(series.id, day)
    if (by_day := is_day(periods)).any():
        periods, days = periods[by_day], days[by_day]
    # History that arrives in one piece says nothing about delays: keep each day's newest period.
    newest = np.flatnonzero(np.append(days[1:] != days[:-1], True)[: days.size])[-_RECENT_RELEASES:]
    delays = [(days[k].item() - last_day(int(periods[k]))).days for k in newest]
    if series.delay_days is not None and len(delays) < _RECENT_RELEASES:
        return series.delay_days
    return round(float(np.median(delays)))
