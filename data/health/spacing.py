"""Faults in the dates of a weekly or daily series: another frequency, weeks that overlap, and gaps."""

from collections.abc import Collection, Iterator
from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import month_ends, months_holding, period_name
from greenshoots.data.calendar.release_rules import business_days
from greenshoots.data.support.arrays import Flags, Ints

from .cells import runs
from .evidence import FEWEST
from .findings import Finding, Mend, stretches, when
from .intramonthly import Intramonthly

_OVERLAPPING = 4  # days apart, at most; a holiday may move a week's date by a day or two
_MOST_LEFT_OUT = 26  # weeks that one mend lists
_LATELY = 6  # months
_HOLIDAYS, _UNLISTED_HOLIDAYS = 3, 1  # weekdays in a row that may be holidays: with no calendar, and beyond one
_HABIT_YEARS = 4


def frequency(figures: Intramonthly) -> Finding | None:
    """Figures that come more or less often than the series says."""
    series, gaps = figures.series, np.diff(figures.periods)
    if gaps.size < FEWEST // 2:
        return None
    harm = f"It is read as {series.frequency}, so the month so far would be misjudged."
    if np.quantile(gaps, 0.2) >= 28:
        fact = f"{series.name} has at most one figure a month"
    elif _repeats_through_months(figures):
        fact = f"{series.name} repeats one figure through each month"
    else:
        actual = "daily" if (gaps == 1).mean() > 0.6 else "weekly" if (gaps == 7).mean() > 0.8 else series.frequency
        if actual == series.frequency:
            return None
        mend = Mend.setting(f"Read it as {actual}", series.id, "frequency", actual)
        return Finding(series.id, "frequency", f"{series.name} has {actual} figures", harm, mends=(mend,))
    advice = "Date its figures by month in its file, such as 2020-03, and add it anew."
    drop = Mend.setting("Drop the series", series.id, "dropped")
    return Finding(series.id, "frequency", fact, f"{harm} {advice}", mends=(drop,))


def _repeats_through_months(figures: Intramonthly) -> bool:
    """Nearly every month brings one change. A rate that is held skips months, and a measured series changes more."""
    changed = (figures.periods - month_ends(figures.months - 1))[1:][np.diff(figures.values) != 0]  # days of the month
    months = np.unique(figures.months).size - 1
    return bool(months >= FEWEST and 0.8 * months < changed.size <= months + 1 and (changed <= 14).mean() > 0.9)


def overlaps(figures: Intramonthly) -> Iterator[tuple[Finding, list[int]]]:
    """Weeks that share most of their days with another, and their positions. That on the odd weekday is the stray."""
    series, periods = figures.series, figures.periods
    close = np.flatnonzero(np.diff(periods) <= _OVERLAPPING)
    if series.frequency != "weekly" or not close.size:
        return
    is_usual = periods % 7 == np.bincount(periods % 7).argmax()
    odd = np.unique(np.where(is_usual[close + 1], close, close + 1)).tolist()
    finding = Finding(
        series.id,
        "overlap",
        f"{series.name} overlaps another of its weeks {figures.when(odd)}",
        "Those days count twice. Date every week by the same weekday, its last.",
        figures.stretches(odd)[-1],
        (figures.leave_out(odd),) if len(odd) <= _MOST_LEFT_OUT else (),
        serious=figures.is_recent(odd[-1]),
    )
    yield finding, odd


def is_week_53(period: int) -> bool:
    """Whether the week that ends then is a year's 53rd, by ISO's count or by the year of its last or middle day."""
    last, middle = date.fromordinal(period), date.fromordinal(period - 3)
    return last.isocalendar().week == 53 or max(last.timetuple().tm_yday, middle.timetuple().tm_yday) > 364


def gaps(figures: Intramonthly, explained: Collection[int], holidays: str | None) -> Iterator[Finding]:
    """Weeks or business days without a figure, other than those left out and the `explained`."""
    series, weekly = figures.series, figures.series.frequency == "weekly"
    if figures.periods.size < 2:
        return
    expected, lacking = _weeks(figures.periods) if weekly else _days(figures.periods, holidays)
    months = months_holding(expected)
    index = months - months[0]
    is_thin = (np.bincount(index, ~np.isin(expected, figures.periods)) >= np.bincount(index) / 2)[index]
    if not weekly:  # short gaps pass for holidays, until they are half of a whole month
        lacking |= is_thin & (months < months[-1]) & (index > 0) & ~np.isin(expected, figures.periods)
    for at in np.flatnonzero(lacking).tolist():
        lacking[at] = not (int(expected[at]) in explained or series.leaves_out(int(expected[at])))
    spells = runs(lacking)
    lone = [run for run in spells if weekly and run[1] - run[0] == 1 and is_week_53(int(expected[run[0]]))]
    if lone:
        names = stretches([int(expected[first]) for first, _ in lone], 7, "weekly")
        fact = f"{series.name} lacks a year's 53rd week, {when(names, 'weekly').removeprefix('in ')}"
        reason = "Its file seems to allow 52 weeks a year. The month is made from its other weeks. Import that one."
        yield Finding(series.id, "week_53", fact, reason, names[-1], serious=False)
    if others := [run for run in spells if run not in lone]:
        names = ["..".join(dict.fromkeys(period_name(int(expected[k])) for k in (a, b - 1))) for a, b in others]
        thin = np.unique(months[lacking & is_thin & (months >= figures.now - _LATELY)])
        unit = "weeks" if weekly else "days"
        effect = (
            f"Half or more of the {unit} of {period_name(int(thin[-1]))} are missing, so that month is a rough guess."
            if thin.size
            else f"A month is made from the {unit} that it has."
        )
        fact = f"{series.name} has no figure {when(names, series.frequency)}"
        reason = f"{effect} Import the others, if there are any."
        yield Finding(series.id, "gap", fact, reason, names[-1], serious=bool(thin.size))


def _weeks(periods: Ints) -> tuple[Ints, Flags]:
    """Every week from the first to the last, and which are lacking. The weekday may change on the way."""
    skipped = np.rint(np.diff(periods) / 7).astype(int) - 1
    absent = [periods[at] + 7 * np.arange(1, skipped[at] + 1) for at in np.flatnonzero(skipped > 0)]
    expected = np.sort(np.concatenate([periods, *absent]))
    return expected, ~np.isin(expected, periods)


def _days(periods: Ints, holidays: str | None) -> tuple[Ints, Flags]:
    """The same for the weekdays on which the series has figures. A gap that holidays can explain is not lacking."""
    counts, days = np.bincount(periods % 7, minlength=7), np.arange(periods[0], periods[-1] + 1)
    expected = days[counts[days % 7] > counts.max() / 2]
    lacking = np.zeros(expected.size, bool)
    spells = runs(~np.isin(expected, periods))
    # A market's own holidays, such as a golden week, show in the longest gap of most years.
    longest = np.zeros(int(periods[-1] - periods[0]) // 365 + 1)
    for first, after in spells:
        year = (expected[first] - periods[0]) // 365
        longest[year] = max(longest[year], after - first)
    habit = float(np.quantile(longest, 0.7)) if longest.size >= _HABIT_YEARS else 0
    allowed = _UNLISTED_HOLIDAYS if holidays else _HOLIDAYS
    is_business_day = business_days(holidays) if holidays else lambda _: True
    for first, after in spells:
        if after - first > max(allowed, habit + (habit > _HOLIDAYS)):
            working = [is_business_day(date.fromordinal(day)) for day in expected[first:after].tolist()]
            lacking[first:after] = sum(working) > allowed
    return expected, lacking
