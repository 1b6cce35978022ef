"""What is typed or pasted into a box, read as the file readers would read it in a cell."""

from collections.abc import Sequence
from datetime import date
from statistics import mode

from greenshoots.dashboard.wording.formats import day_name
from greenshoots.data.calendar.periods import DAYS_IN, Frequency, last_day, month_of, period_name
from greenshoots.data.notation import dates
from greenshoots.data.notation.numbers import LARGEST, parse_number
from greenshoots.data.notation.parts import Span
from greenshoots.data.support.errors import MonitorError

_RECENT_WEEKS = 8


def typed_number(text: str) -> float:
    """Where either mark could be the decimal one, as in 158,900, it is the point, as on our pages."""
    number = parse_number(text.strip())
    if number is None or number.flagged:  # 4.6 m may be meant as millions
        raise MonitorError(f"“{text}” is not a number. Write it like −1,234.5, with no unit.")
    value = number.values.get(".", number.values.get(",", 0.0))
    if abs(value) >= LARGEST:
        raise MonitorError(f"“{text}” is too large. Correct it.")
    return value


def typed_day(text: str) -> date:
    """A month or a quarter stands for its last day."""
    found = _named(text, "day", "2008-05-16 or 16 May 2008")
    return found.day if found.span == Span.DAY else last_day(month_of(found.day))


def typed_period(text: str, frequency: Frequency, weeks: Sequence[int] = (), *, or_month: bool = False) -> str:
    """The period as files hold it: `2026-08`, `2026Q3` or `2026-08-22`. A day stands for the period that holds it.

    A weekly series' own `weeks` show where a week ends. With `or_month`, a weekly or daily series takes a month too.
    """
    if frequency in DAYS_IN:
        kind, examples = "week" if frequency == "weekly" else "day", "2020-03-21 or 21 Mar 2020"
        found = _named(text, kind, examples)
        if found.span == Span.MONTH and or_month:
            return period_name(month_of(found.day))
        if found.span != Span.DAY:
            how = "Write its last day" if frequency == "weekly" else "Write it"
            raise MonitorError(f"This series is {frequency}, and “{text}” is not a {kind}. {how} like {examples}.")
        day = found.day.toordinal()
        return period_name(_week_holding(day, weeks) if frequency == "weekly" else day)
    kind, span, examples = (
        ("month", Span.MONTH, "2011-09 or Sep 2011") if frequency == "monthly" else ("quarter", Span.QUARTER, "2011Q3")
    )
    found = _named(text, kind, examples)
    if found.span not in (span, Span.DAY):
        raise MonitorError(f"This series is {frequency}, and “{text}” is not a {kind}. Write it like {examples}.")
    return period_name(month_of(found.day), frequency)


def _week_holding(day: int, weeks: Sequence[int]) -> int:
    """One of `weeks`, or else a week that ends on the weekday on which most of the last ones do."""
    if not weeks:
        return day
    weekday = mode(week % 7 for week in weeks[-_RECENT_WEEKS:])
    return next((week for week in weeks if day <= week < day + 7), day + (weekday - day) % 7)


def _named(text: str, kind: str, examples: str) -> dates.CellDate:
    found = dates.parse(text.strip())
    if isinstance(found, dates.Unordered) and not found.year_may_lead:
        orders = {(found.second, found.first), *[(found.first, found.second)] * (not found.dotted)}
        days = sorted(date(found.year, month, day) for month, day in orders if month <= 12)
        if len(days) > 1:
            raise MonitorError(f"“{text}” could be {' or '.join(map(day_name, days))}. Write it like {examples}.")
        found = dates.CellDate(Span.DAY, days[0]) if days else None
    if not isinstance(found, dates.CellDate) or found.span == Span.YEAR:
        raise MonitorError(f"“{text}” is not a {kind} of the calendar. Write it like {examples}.")
    return found
