"""What every publisher's reply is turned into."""

import csv
import io
import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import groupby, pairwise
from statistics import fmean, median
from typing import NamedTuple

from greenshoots.data.errors import MonitorError
from greenshoots.data.periods import month_of, period_name, quarter_of

_MISSING = ("", ".", ":", "NaN", "NA")
_SDMX_DATA = ("TIME_PERIOD", "OBS_VALUE", "ACTION", "VALID_FROM", "VALID_TO")


class Figure(NamedTuple):
    """One value of a downloaded series, with its period and its day of publication."""

    period: str
    vintage: str  # empty where the publisher does not say
    value: float  # NaN withdraws


@dataclass(frozen=True)
class Wanted:
    """The series to download, and how far the monitor already has it."""

    code: str  # the source after its publisher's name
    since: date | None  # the day of the series' last row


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


def csv_records(text: str) -> list[dict[str, str]]:
    """Each line of a reply by column name.

    A last line without its end may have lost digits, so it counts as cut off unless it ends in a mere note.
    """
    header, *lines = (line for line in csv.reader(io.StringIO(text, newline=""), strict=True) if line)
    ends_in_a_note = "OBS_VALUE" in header and header[-1] not in _SDMX_DATA
    if not lines or not (text.endswith("\n") or ends_in_a_note):
        raise ValueError("cut off")
    return [dict(zip(header, line, strict=True)) for line in lines]


def sdmx_period(text: str) -> str:
    """An SDMX month or quarter, such as `2011-Q3`, as a monitor writes it."""
    match = re.fullmatch(r"(\d{4})(?:[-M](\d\d)|-?Q([1-4]))", text)
    if not match:
        raise MonitorError(f"'{text[:20]}' is neither a month nor a quarter. Choose a monthly or quarterly series.")
    return f"{match[1]}-{match[2]}" if match[2] else f"{match[1]}Q{match[3]}"


def standing(figures: Iterable[Figure]) -> dict[str, float]:
    """The latest value of each period, less those withdrawn."""
    last = {figure.period: figure.value for figure in sorted(figures, key=lambda figure: figure.vintage)}
    return {period: value for period, value in last.items() if not math.isnan(value)}


def by_period(observations: list[tuple[date, str, float]]) -> list[Figure]:
    """Monthly or quarterly figures from days, vintages and values.

    Quarters come dated by their first day; days and weeks are averaged.
    """
    days = sorted({day for day, _, _ in observations})
    gap = median([(later - day).days for day, later in pairwise(days)] or [31])
    if gap > 100:
        raise MonitorError("The series is neither monthly nor quarterly. Choose one that is published more often.")
    if gap < 28:
        return _monthly_means(observations, gap)
    if gap > 80:
        return [
            Figure(period_name(quarter_of(month_of(day)), "quarterly"), vintage, value)
            for day, vintage, value in observations
        ]
    return [Figure(period_name(month_of(day)), vintage, value) for day, vintage, value in observations]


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
