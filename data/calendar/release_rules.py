"""Rules for the day of a release, such as "first friday" or "thursday", and the business days that they count."""

import re
from calendar import monthrange
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from greenshoots.data.support.errors import MonitorError

from .periods import first_day, month_of

IsBusinessDay = Callable[[date], bool]

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_POSITIONS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5, "last": -1, "second last": -2}
_NUMBER = r"(?:[1-9]|[12]\d|3[01])(?=st|nd|rd|th)"
_RULE = re.compile(
    rf"(?:(?P<word>{'|'.join(_POSITIONS)})|(?P<number>{_NUMBER})..) (?P<unit>day|business day|{'|'.join(_WEEKDAYS)})"
    rf"(?: after the week of the (?P<week_of>{_NUMBER})..)?",
    re.ASCII,
)
_MOST = {"day": 31, "business day": 23} | dict.fromkeys(_WEEKDAYS, 5)
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class ReleaseRule:
    """The day at `position` among a month's days of the kind `unit`; negative positions count from its end.

    With `week_of`, counting starts after the week, Sunday to Saturday, that holds that day of the month.
    """

    position: int
    unit: str
    week_of: int | None

    def day_in(self, month: int, is_business_day: IsBusinessDay) -> date:
        """The business day that the rule gives for a month. A month with too few days of the kind gives its last."""
        start = first_day(month)
        length = monthrange(start.year, start.month)[1]
        if self.week_of is not None:
            anchor = start.replace(day=min(self.week_of, length))
            start, length = anchor + timedelta(days=7 - anchor.isoweekday() % 7), 7 * _MOST["friday"]
        days = [start + timedelta(days=k) for k in range(length)]
        if self.unit == "business day":
            days = list(filter(is_business_day, days))
        elif self.unit != "day":
            days = [day for day in days if _WEEKDAYS[day.weekday()] == self.unit]
        day = days[self.position if self.position < 0 else min(self.position, len(days)) - 1]
        if self.unit not in _WEEKDAYS:
            return on_business_day(day, is_business_day)
        # A release on a named weekday is brought forward for a holiday, or at the month's start waits a week.
        earlier = _walk(day, -_DAY, is_business_day)
        return earlier if earlier.month == day.month else on_business_day(day + 7 * _DAY, is_business_day)


def parse_rule(text: str) -> ReleaseRule:
    """The rule that `text` states. Anything else raises `MonitorError`."""
    if match := _RULE.fullmatch(" ".join(text.lower().split())):
        position = _POSITIONS[match["word"]] if match["word"] else int(match["number"])
        if position <= _MOST[match["unit"]] and not (match["week_of"] and position < 0):
            return ReleaseRule(position, match["unit"], int(match["week_of"]) if match["week_of"] else None)
    raise MonitorError(
        f"'{text}' is not a rule for a day of the month. "
        'Write one such as "first friday", "last business day", "12th business day" or "15th day".'
    )


def is_weekday(text: str) -> bool:
    """Whether a rule is that of a weekly release, such as "thursday"."""
    return text.lower().strip() in _WEEKDAYS


def day_in_week(usual: date, weekday: str | None, is_business_day: IsBusinessDay) -> date:
    """The `weekday` nearest to `usual`, brought forward for a holiday; with none, the first business day from then."""
    if weekday is None:
        return _walk(usual, _DAY, is_business_day)
    ahead = (_WEEKDAYS.index(weekday.lower().strip()) - usual.weekday() + 3) % 7 - 3
    return _walk(usual + ahead * _DAY, -_DAY, is_business_day)


def on_business_day(day: date, is_business_day: IsBusinessDay) -> date:
    """The first business day from `day` on; if that is in the next month, the last one before."""
    later = _walk(day, _DAY, is_business_day)
    return later if month_of(later) == month_of(day) else _walk(day, -_DAY, is_business_day)


def _walk(day: date, step: timedelta, is_business_day: IsBusinessDay) -> date:
    while not is_business_day(day):
        day += step
    return day


def business_days(code: str | None) -> IsBusinessDay:
    """The test for a business day in a country ("US"), region ("DE-BY") or market ("ECB"); for None, any weekday."""
    if code is None:
        return lambda day: day.weekday() < _WEEKDAYS.index("saturday")
    return lambda day: _holidays(code, day.year)(day)


@cache
def _holidays(code: str, year: int) -> IsBusinessDay:
    """One table for each year: the library fills a table as it is asked, which threads must not see half done."""
    import holidays  # slow to import

    country, _, region = code.partition("-")
    try:
        return holidays.country_holidays(country, subdiv=region or None, years=year).is_working_day
    except NotImplementedError:
        raise MonitorError(
            f"In monitor.toml, holidays = '{code}' is not a known country or region. "
            "Write an ISO code such as US, GB or DE-BY, or ECB."
        ) from None
