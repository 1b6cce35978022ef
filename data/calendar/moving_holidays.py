"""Holidays that fall in one month in some years and in another in others."""

from datetime import date
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints

from .periods import month_ends, month_of

Holiday = Literal["lunar_new_year", "mid_autumn", "easter", "carnival", "eid_al_fitr", "eid_al_adha", "diwali"]


class Feast(NamedTuple):
    """A holiday in words, and where the `holidays` library has it: so many `days` after a country's `entry`."""

    name: str
    season: str
    country: str
    entry: str
    days: int = 0


HOLIDAYS: dict[Holiday, Feast] = {
    "lunar_new_year": Feast("the lunar new year", "in January or February", "CN", "Chinese New Year (Spring Festival)"),
    "mid_autumn": Feast("the mid-autumn festival", "in September or October", "KR", "Chuseok"),
    "easter": Feast("Easter", "in March or April", "SG", "Good Friday", 2),
    "carnival": Feast("Carnival", "in February or March", "SG", "Good Friday", -45),
    "eid_al_fitr": Feast("Ramadan and Eid al-Fitr", "eleven days earlier each time", "SG", "Eid al-Fitr"),
    "eid_al_adha": Feast("Eid al-Adha", "eleven days earlier each time", "SG", "Eid al-Adha"),
    "diwali": Feast("Diwali", "in October or November", "SG", "Diwali"),
}
# The days before and after a holiday over which it may be felt, the fewest first.
WINDOWS = sorted(((before, after) for before in (0, 3, 7, 14, 29) for after in (0, 3, 7, 14, 29)), key=sum)
_REACH = max(map(max, WINDOWS))
_YEARS = range(1901, 2101)  # that the library covers


def shares(holiday: Holiday, months: Ints, step: int) -> Floats:
    """For each of `WINDOWS`, a row with the share of it that falls in each period of `step` months, by last month."""
    first, by_month = _shares_by_month(holiday)
    rows = np.clip(months - first, 0, by_month.shape[1] - 1)
    return np.asarray(by_month[:, rows] - by_month[:, np.clip(months - first - step, 0, by_month.shape[1] - 1)])


@cache
def _shares_by_month(holiday: Holiday) -> tuple[int, Floats]:
    """A first month, and from it on how many of each window have passed by the month's end."""
    feast = HOLIDAYS[holiday]
    days = np.array(_entries(feast.country)[feast.entry])
    days = days[np.diff(days, prepend=0) > 1] + feast.days  # some countries take a second day
    first = month_of(date(_YEARS[0] - 1, 1, 1))
    ends = month_ends(first + np.arange(12 * (len(_YEARS) + 2)))
    passed = np.array([np.searchsorted(days + offset, ends, "right") for offset in range(-_REACH, _REACH + 1)])
    return first, np.array([passed[_REACH - before : _REACH + after + 1].mean(0) for before, after in WINDOWS])


@cache
def _entries(country: str) -> dict[str, list[int]]:
    """A country's holidays by name, each with its days in order."""
    import holidays  # slow to import

    table = holidays.country_holidays(country, years=_YEARS, observed=False, language="en_US")
    days: dict[str, list[int]] = {}
    for day in sorted(table):
        for name in table.get_list(day):
            days.setdefault(name.removesuffix(" (estimated)"), []).append(day.toordinal())
    return days
