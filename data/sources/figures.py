"""What every publisher's reply is turned into."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby, pairwise
from statistics import fmean, median
from typing import NamedTuple

from greenshoots.data.calendar.periods import (
    DAYS_IN,
    Frequency,
    is_day,
    is_in_future,
    month_of,
    period_name,
    quarter_of,
)
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.support.errors import MonitorError

from .client import NotPublishedError

_MISSING = ("", ".", ":", "NaN", "NA")
_SDMX_DATA = ("TIME_PERIOD", "OBS_VALUE", "ACTION", "VALID_FROM", "VALID_TO")


class Figure(NamedTuple):
    """One value of a downloaded series, with its period and its day of publication."""

    period: str
    vintage: str  # empty where the publisher does not say
    value: float  # NaN withdraws


Editions = dict[date, dict[str, float]]  # whole histories by period, each as it stood on a day


@dataclass(frozen=True)
class Wanted:
    """The series to download, and what the monitor already has of it."""

    code: str  # the source after its publisher's name
    series: Series
    rows: Sequence[Row] = ()
    first_year: int | None = None  # earlier periods are of no use
    last_update: date | None = None  # of any series of the monitor
    since: date | None = None  # the user asks for true vintages back to this day
    sample: bool = False  # the last few vintages will do and, without a `first_year`, the last few figures

    @property
    def dated_days(self) -> set[date]:
        """The days of its true vintages, mistyped years aside. Those of a monthly history say nothing of its weeks."""
        days = {row.vintage for row in self.rows if row.dated and is_day(row.period) == self.series.intramonthly}
        return {day for day in days if not is_in_future(day)}

    @property
    def last_dated(self) -> date | None:
        """The last of its `dated_days`."""
        return max(self.dated_days, default=None)

    @property
    def sample_year(self) -> int:
        """The first year of a sample."""
        return self.first_year or recent_year()

    @property
    def few(self) -> bool:
        """Whether the last few figures will do."""
        return self.sample and not self.first_year


def recent_year() -> int:
    """A year from which on a live series has a few figures."""
    return date.today().year - 1 - (date.today().month < 7)


def checked(code: str, pattern: str, example: str) -> re.Match[str]:
    """The match of a series code against `pattern`.

    A monitor may come from anyone, so only plain codes go into an address.
    """
    match = re.fullmatch(pattern, code, re.ASCII)
    if not match:
        raise MonitorError(f"The source '{code[:80]}' is not a series code. Write it like {example}.")
    return match


def number(text: str) -> float:
    """A cell's value; NaN for a mark of no figure. Anything else that is not finite raises `ValueError`."""
    if text.strip() in _MISSING:
        return math.nan
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def csv_lines(text: str) -> Iterator[list[str]]:
    """The header of a reply and then its lines, one at a time, since there can be half a million.

    A last line without its end may have lost digits, so it counts as cut off unless it ends in a mere note.
    """
    lines = filter(None, csv.reader((line[0] for line in re.finditer(r".+\n?", text)), strict=True))
    header = next(lines, [])
    if not (text.endswith("\n") or ("OBS_VALUE" in header and header[-1] not in _SDMX_DATA)):
        raise ValueError("cut off")
    yield header
    line = None
    for line in lines:
        if len(line) != len(header):
            raise ValueError("cut off")
        yield line
    if line is None:
        raise ValueError("cut off")


def csv_records(text: str) -> list[dict[str, str]]:
    """Each line of a reply by column name."""
    header, *lines = csv_lines(text)
    return [dict(zip(header, line, strict=True)) for line in lines]


def not_published(publisher: str, said: str = "") -> NotPublishedError:
    """The error for a series that its publisher lacks."""
    return NotPublishedError(f"There are no such figures at {publisher}.{said} Check the source in monitor.toml.")


def published(figures: Iterable[Figure], publisher: str) -> list[Figure]:
    """Undated figures less the marks of no figure. There must be some, and one for each period."""
    known = [figure for figure in figures if not math.isnan(figure.value)]
    if not known:
        raise not_published(publisher)
    if len({figure.period for figure in known}) < len(known):
        raise MonitorError(f"The source names several series at {publisher}. Make it name one.")
    return known


def sdmx_period(text: str) -> str:
    """An SDMX month or quarter, such as `2011-Q3`, as a monitor writes it."""
    match = re.fullmatch(r"(\d{4})(?:[-M](\d\d)|-?Q([1-4]))", text)
    if not match:
        raise MonitorError(
            f"'{text[:20]}' is neither a month nor a quarter, and this publisher's weeks and days cannot be "
            "downloaded. Choose a monthly or quarterly series, or import a file."
        )
    return f"{match[1]}-{match[2]}" if match[2] else f"{match[1]}Q{match[3]}"


def standing(figures: Iterable[Figure]) -> dict[str, float]:
    """The latest value of each period, less those withdrawn."""
    last = {figure.period: figure.value for figure in sorted(figures, key=lambda figure: figure.vintage)}
    return {period: value for period, value in last.items() if not math.isnan(value)}


def by_period(observations: list[tuple[date, str, float]], frequency: Frequency) -> list[Figure]:
    """The figures for a series of this frequency, from days, vintages and values.

    Quarters come dated by their first day, and weeks by their last. Days and weeks are averaged, unless it keeps them.
    """
    days = sorted({day for day, _, _ in observations})
    gap = median([(later - day).days for day, later in pairwise(days)] or [DAYS_IN.get(frequency, 31)])
    if gap > 100:
        raise MonitorError("The series is neither monthly nor quarterly. Choose one that is published more often.")
    if gap < 28 and frequency in DAYS_IN:
        _check_spacing(gap, frequency)
        return [Figure(day.isoformat(), vintage, value) for day, vintage, value in observations]
    if gap < 28:
        return _monthly_means(observations, gap)
    if gap > 80:
        return [
            Figure(period_name(quarter_of(month_of(day)), "quarterly"), vintage, value)
            for day, vintage, value in observations
        ]
    return [Figure(period_name(month_of(day)), vintage, value) for day, vintage, value in observations]


def _check_spacing(gap: float, frequency: Frequency) -> None:
    """A period does not say whether it is a day or ends a week, so nothing later would notice."""
    found = "daily" if gap < 5 else "weekly" if gap < 10 else "monthly"
    if found != frequency:
        often = f"has a figure every {gap:.0f} days" if found == "monthly" else f"is {found}"
        raise MonitorError(
            f'The source {often}, but the series is {frequency}. In monitor.toml, set frequency = "{found}" '
            "or choose another source."
        )


def _monthly_means(observations: list[tuple[date, str, float]], gap: float) -> list[Figure]:
    """A month appears once it is complete: the mean of its first week would pass for a release."""
    months: dict[int, dict[date, float]] = defaultdict(dict)
    figures: list[Figure] = []
    pending: set[int] = set()
    reach = date.min
    for vintage, published in groupby(sorted(observations, key=lambda one: one[1]), key=lambda one: one[1]):
        for day, _, value in published:
            months[month_of(day)][day] = value
            pending.add(month_of(day))
            reach = reach if math.isnan(value) else max(reach, day)
        unfinished = month_of(date.fromordinal(reach.toordinal() + round(gap)))
        for month in sorted(month for month in pending if month < unfinished):
            pending.remove(month)
            values = [value for value in months[month].values() if not math.isnan(value)]
            figures.append(Figure(period_name(month), vintage, round(fmean(values), 6) if values else math.nan))
    return figures
