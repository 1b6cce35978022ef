"""Which of a file's series are weekly or daily, and the day on which each of their periods ends."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import DAYS_IN, last_day, month_holding, parse_any_period, spacing_of
from greenshoots.data.notation.parts import Span
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.support.arrays import Flags, Ints
from greenshoots.data.support.messages import Message, option

from .contents import TableContents

FORTNIGHT = 16  # days, for figures twice a month too
_SHORTEST_MONTH = 28
_SATURDAY = 5
_TO_SUNDAY = 3  # from the Thursday that stands for an ISO week
_ONE_DAY = Message(
    "Dated by one day, and taken as the whole month (", option("frequency", "weekly"), " takes it as a week)"
)


class Kept(NamedTuple):
    """The observations of one series that stay weeks or days."""

    rows: Ints
    periods: Ints


def kept_days(
    found: TableContents, name: str, rows: Ints, known: Flags, options: ReadOptions, remarks: list[str]
) -> Kept | None:
    """None if the series is to be read by month or quarter. `known` flags the observations that count."""
    asked, frame = options.frequency, found.observations
    if not (options.for_monitor or asked in DAYS_IN):
        return None
    rows = rows[frame["span"].to_numpy()[rows] == Span.DAY]
    days, is_iso = frame["day"].to_numpy()[rows], frame["iso_week"].to_numpy()[rows]
    if not (distinct := np.unique(days[known[rows]])).size:
        return None
    heading, in_monitor = found.table.heading_keys[found.table.period], options.known_as(name, found.table.grid)
    usual, spacing = in_monitor and in_monitor.frequency, spacing_of(distinct)
    says_weeks = is_iso.any() or heading in vocabulary.WEEK
    if usual == "monthly" and not says_weeks and distinct.size == 1 and last_day(int(distinct[0])).day == 1:
        return None  # beside the series that `asked` is meant for
    if asked in DAYS_IN or usual in DAYS_IN or says_weeks:
        if _are_months(distinct) and not is_iso.any():
            remarks += [f"Not {asked}, as its dates are a month or more apart"] * (asked in DAYS_IN)
            return None
    elif distinct.size > 1:
        if np.median(np.diff(distinct)) > FORTNIGHT:
            return None
    elif usual != "monthly" or asked or may_stand_for_a_month(int(distinct[0])):
        return None
    elif last_day(int(distinct[0])).weekday() < _SATURDAY:  # a month's figure may be dated by the day of its survey
        remarks.append(_ONE_DAY)
        return None
    if asked in DAYS_IN and spacing not in (None, asked):
        remarks.append(f"Kept as {spacing} figures, which is how the file has them")
    if is_iso.any():
        remarks.append("Numbered weeks are dated by their last day, a Sunday")
        return Kept(rows, days + _TO_SUNDAY * is_iso)
    if heading in vocabulary.WEEK_START and spacing != "daily":
        remarks.append("Weeks headed by their first day are dated by their last, six days later")
        return Kept(rows, days + DAYS_IN["weekly"] - 1)
    return Kept(rows, days)


def _are_months(days: Ints) -> bool:
    """Whether these days stand for months or quarters, and are no scattered weeks."""
    if days.size < 2 or np.median(np.diff(days)) < _SHORTEST_MONTH:
        return False
    dates = [last_day(int(day)) for day in days]
    alike = len({one.day for one in dates}) == 1 or all(last_day(int(day) + 1).day == 1 for day in days)
    return alike or (days.size > 2 and len({one.weekday() for one in dates}) > 1)


def may_stand_for_a_month(day: int) -> bool:
    """Whether it is a month's first, middle or last day, or may be its first or last working day."""
    own = last_day(day)
    left = (last_day(month_holding(day)) - own).days
    return own.day in (1, 15) or not left or (own.weekday() < _SATURDAY and (own.day <= 4 or left < 4))


def following_day(days: Ints, gap: int) -> int:
    """When the next figure is due, `gap` days after the last. It skips a weekend unless recent ones fall on any."""
    following = int(days[-1]) + gap
    if ((days[-30:] - 1) % 7 < _SATURDAY).all():
        while (following - 1) % 7 >= _SATURDAY:
            following += 1
    return following


def are_days(periods: "pd.Series[str]") -> "pd.Series[bool]":
    """Which of a reading's periods are weeks or days."""
    return periods.astype(str).str.len() == len("2020-03-21")


def days_among(periods: "pd.Series[str]") -> Ints:
    """The different weeks or days among a reading's periods, in order."""
    return np.array(sorted(parse_any_period(one)[0] for one in periods[are_days(periods)].unique()), np.int64)
