"""Months, quarters, weeks and days.

A *period* is an integer. A month is counted from 1970-01, as in numpy and pandas, and a quarter is its last month. A
day is its `date.toordinal()`, which lies far above any month, and a week is its last day.
"""

import re
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from typing import Literal, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from greenshoots.data.notation.dates import FIRST_YEAR, LAST_YEAR
from greenshoots.data.support.arrays import Flags, Ints
from greenshoots.data.support.errors import MonitorError

Frequency = Literal["daily", "weekly", "monthly", "quarterly"]

MONTH_NAMES = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
MONTHS_IN: dict[Frequency, int] = {"daily": 1, "weekly": 1, "monthly": 1, "quarterly": 3}  # as a model reads them
DAYS_IN: dict[Frequency, int] = {"daily": 1, "weekly": 7}

_FIRST_DAY, _EPOCH = date(FIRST_YEAR, 1, 1).toordinal(), date(1970, 1, 1).toordinal()
_FIRST_MONTH = (FIRST_YEAR - 1970) * 12 - 1  # the one before the first day
_PERIOD = re.compile(r"(\d{4})(?:-(0[1-9]|1[0-2])|Q([1-4]))", re.ASCII)
_DAY = re.compile(r"\d{4}-\d{2}-\d{2}", re.ASCII)


def parse_period(text: str) -> tuple[int, Frequency]:
    """The last month and the frequency of `2011-09` or `2011Q3`."""
    match = _PERIOD.fullmatch(text)
    if not match or not FIRST_YEAR <= int(match[1]) <= LAST_YEAR:
        raise MonitorError(f"'{text}' is not a period. Write a month as 2011-09 or a quarter as 2011Q3.")
    january = (int(match[1]) - 1970) * 12
    if match[2]:
        return january + int(match[2]) - 1, "monthly"
    return january + 3 * int(match[3]) - 1, "quarterly"


def parse_any_period(text: str) -> tuple[int, Frequency]:
    """Like `parse_period`, but also of a day such as `2020-03-21`. That is "daily" even if it ends a week."""
    return (parse_day(text).toordinal(), "daily") if _DAY.fullmatch(text) else parse_period(text)


@overload
def is_day(period: int) -> bool: ...
@overload
def is_day(period: Ints) -> Flags: ...
def is_day(period: int | Ints) -> bool | Flags:
    """Whether a period is a day or a week, and not a month or a quarter."""
    return period >= _FIRST_DAY


def spacing_of(days: Ints) -> Frequency | None:
    """Whether different days, in order, come daily or weekly; None for a single one, or if they are further apart."""
    gap = np.median(np.diff(days)) if days.size > 1 else np.inf
    return "daily" if gap <= 4 else "weekly" if gap <= 8 else None  # a long weekend, and a week that a holiday moved


@lru_cache(maxsize=1024)
def parse_stretch(text: str) -> tuple[int, int, Frequency]:
    """The first and last period of `2020-03..2020-06`, or of one period; and the frequency."""
    first, dots, last = text.partition("..")
    (start, frequency), (end, same) = parse_any_period(first), parse_any_period(last if dots else first)
    if end < start or same != frequency:
        raise MonitorError(f"'{text}' is not a stretch. Write its first and last period, such as 2020-03..2020-06.")
    return start, end, frequency


def parse_day(day: str | date) -> date:
    """The date of an ISO day such as `2008-09-30`, or of a date or datetime. Other text raises `MonitorError`."""
    if isinstance(day, datetime):
        return day.date()
    if isinstance(day, date):
        return day
    try:
        if _DAY.fullmatch(day) and FIRST_YEAR <= int(day[:4]) <= LAST_YEAR:
            return date.fromisoformat(day)
    except ValueError:
        pass
    raise MonitorError(f"'{day}' is not a day. Write it as year-month-day, such as 2008-09-30.")


def is_in_future(day: date) -> bool:
    """Whether nothing can have been published on `day` yet. A publisher's today can be our tomorrow."""
    return day > date.today() + timedelta(days=1)


def month_of(day: date) -> int:
    """The month that holds `day`, counted from 1970-01."""
    return (day.year - 1970) * 12 + day.month - 1


def month_holding(period: int) -> int:
    """The month in which a period ends."""
    return month_of(date.fromordinal(period)) if is_day(period) else period


@cache
def _tables() -> tuple[Ints, Ints]:
    """Each month's last day from `_FIRST_MONTH` on, and each day's month: numpy's own conversion is slow."""
    months = np.arange(_FIRST_MONTH, (LAST_YEAR + 2 - 1970) * 12)
    ends = (months + 1).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + _EPOCH - 1
    return ends, np.repeat(months[1:], np.diff(ends))


def months_holding(periods: Ints) -> Ints:
    """The month in which each period ends."""
    return np.where(is_day(periods), _tables()[1].take(periods - _FIRST_DAY, mode="clip"), periods)


def month_ends(months: Ints) -> Ints:
    """The last day of each month, as a period."""
    return _tables()[0].take(months - _FIRST_MONTH, mode="clip")


def days_in_month(month: int) -> int:
    """From 28 to 31."""
    return last_day(month).day


def quarter_of(month: int) -> int:
    """The last month of the quarter that holds `month`."""
    return month + 2 - month % 3


def period_label(period: pd.Period | str, *, short: bool = False) -> str:
    """`September 2008`, `2008 Q3` or `21 March 2020`."""
    text = str(period)
    if _DAY.fullmatch(text):
        return f"{int(text[8:])} {period_label(text[:7], short=short)}"
    if "Q" in text:
        return text.replace("Q", " Q")
    return f"{MONTH_NAMES[int(text[5:]) - 1][: 3 if short else None]} {text[:4]}"


def first_day(month: int) -> date:
    """The date on which a month begins."""
    return date(1970 + month // 12, month % 12 + 1, 1)


def last_day(period: int) -> date:
    """The date on which a period ends."""
    return date.fromordinal(period) if is_day(period) else first_day(period + 1) - timedelta(days=1)


def opening_day(period: int, frequency: Frequency) -> date:
    """The date on which a period of a series with this frequency begins."""
    if is_day(period):
        return date.fromordinal(period + 1 - DAYS_IN[frequency])
    return first_day(period + 1 - MONTHS_IN[frequency])


def add_months(day: date, months: int) -> date:
    """The same day so many months later, or that month's last day if it is shorter."""
    month = month_of(day) + months
    return min(first_day(month) + timedelta(days=day.day - 1), last_day(month))


def period_name(period: int, frequency: Frequency = "monthly") -> str:
    """A month written as `2011-09`, its quarter as `2011Q3`, or a day: the inverse of `parse_any_period`."""
    if is_day(period):
        return date.fromordinal(period).isoformat()
    year, index = 1970 + period // 12, period % 12
    return f"{year}Q{index // 3 + 1}" if frequency == "quarterly" else f"{year}-{index + 1:02d}"


def month_index(months: ArrayLike, name: str = "month") -> pd.PeriodIndex:
    """Months counted from 1970-01, as a monthly pandas index."""
    return pd.PeriodIndex.from_ordinals(np.asarray(months, dtype=np.int64), freq="M", name=name)


def months_in(index: pd.Index | pd.Series) -> Ints:
    """The inverse of `month_index`."""
    periods = pd.PeriodIndex(index)
    return np.asarray((periods.year - 1970) * 12 + periods.month - 1, dtype=np.int64)
