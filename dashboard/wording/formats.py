"""Numbers and dates as a briefing would write them."""

import math
import re
from collections.abc import Mapping
from datetime import date

from greenshoots.data.calendar.periods import MONTH_NAMES, is_day, parse_any_period
from greenshoots.data.calendar.periods import period_label as period_label
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.headline import Headline
from greenshoots.data.monitor.vintages import BASIS as BASIS
from greenshoots.data.support.numerals import figure as figure
from greenshoots.data.support.numerals import number as number
from greenshoots.data.support.numerals import percent as percent

# Words that begin a label and are no names. Any other first word keeps its capital: it may be a place or a person.
_COMMON_WORDS = """
    average bank broad building business capacity capital car cement central civilian commercial commodity common
    construction consumer consumption continuing corporate credit crude disposable domestic durable economic electricity
    employment energy exchange export extra factory financial fixed flash foreign freight government gross hour house
    household housing import income industrial industry initial interest inventories investment job jobless labor labour
    lending long manufacturing mining money monthly mood motor new nominal non nonfarm oil order output payroll personal
    policy private producer production real retail sale sentiment service share short steel stock ten term three total
    tourism trade two unemployment vacancies vehicle wage weekly wholesale yield
"""


def period_of(series: Series, period: str, *, short: bool = False) -> str:
    """The `period_label` of one of a series' periods, which may be a week: `week to 21 March 2020`."""
    is_week = series.frequency == "weekly" and is_day(parse_any_period(period)[0])
    return "week to " * is_week + period_label(period, short=short)


def the_period(series: Series, period: str, *, short: bool = False) -> str:
    """The same inside a sentence: `the week to 21 March 2020`."""
    return re.sub("^week", "the week", period_of(series, period, short=short))


def in_period(series: Series, period: str, *, short: bool = False) -> str:
    """`in March 2020`, `in the week to 21 March 2020` or `on 21 March 2020`."""
    is_one_day = series.frequency == "daily" and is_day(parse_any_period(period)[0])
    return f"{'on' if is_one_day else 'in'} {the_period(series, period, short=short)}"


def period_over(period: str, headline: Headline) -> str:
    """A short `period_of`, and the months covered if the figure follows a gap: `Nov 2025, over 2 months`."""
    return ", ".join(filter(None, (period_of(headline.series, period, short=True), headline.gap)))


def across_gaps(headlines: Mapping[str, Headline]) -> str:
    """For a chart of these periods: a sentence, after a space, on any that are changes over more than their own."""
    periods = [period for period, headline in headlines.items() if headline.across and headline.is_step]
    if len(periods) == 1:
        return f" {period_label(periods[0], short=True)} is a change {headlines[periods[0]].gap}."
    lengths = " or ".join(map(str, sorted({headlines[period].across for period in periods})))
    return f" {len(periods)} figures follow gaps, and are changes over {lengths} months." * bool(periods)


def as_subject(label: str) -> str:
    """A label that can open a sentence: `GDP, flash estimate` becomes `GDP (flash estimate)`."""
    return re.sub(r"^([^,()]+), ([^,()]+)$", r"\1 (\2)", label)


def in_text(label: str) -> str:
    """A label inside a sentence: `nonfarm payrolls` and `real GDP`, but `Belgian business survey` and `PMI`."""
    label = as_subject(label)
    first, *rest = re.findall(r"\w+", re.sub(r"\(.*?\)", "", label)) or [""]
    common = first.istitle() and {first.lower(), first.lower().removesuffix("s")} & set(_COMMON_WORDS.split())
    is_title = bool(rest) and rest[0].istitle()  # the Economic Sentiment Indicator
    return label.replace(first, first.lower(), 1) if common and not is_title else label


def rounded_estimate(figure: float, likely_range: float) -> float:
    """An estimated count without the digits that its range makes idle: 324,356 within 30,000 is 324,000."""
    if not (abs(figure) >= 10_000 and 100 <= likely_range < math.inf):
        return figure
    return round(figure, 1 - math.floor(math.log10(likely_range)))


def no_probability() -> str:
    """The sentence shown in place of a probability, for a model that has none."""
    return "This model has no regimes, so it gives no recession probability. Choose the switching model for one."


def capitalised(text: str) -> str:
    """The text with a capital first letter. Unlike `str.capitalize`, it leaves `GDP` alone."""
    return text[:1].upper() + text[1:]


def points(change: float) -> str:
    """A change in probability, in percentage points."""
    return number(100 * change, 1 if abs(change) < 0.0995 else 0, signed=True)


def point_change(change: float, of: str = "") -> str:
    """A change in probability with its unit: `+12 points of probability`, `under 0.1 points`."""
    return f"{'under 0.1' if abs(change) < 0.0005 else points(change)} points" + f" of {of}" * bool(of)


def day_name(day: date, *, short: bool = False) -> str:
    """`30 September 2008`, or `30 Sep 2008` if short, whatever the locale."""
    return f"{day.day} {MONTH_NAMES[day.month - 1][: 3 if short else None]} {day.year}"


def count(amount: int, noun: str) -> str:
    """`1 call` or `1,200 calls`."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listed(items: list[str]) -> str:
    """`a, b and c`, with semicolons if any item has a comma."""
    separator = "; " if any("," in item for item in items) else ", "
    return " and ".join(filter(None, (separator.join(items[:-1]), *items[-1:])))


def with_units(text: str, units: str) -> str:
    """The text with its units in brackets, if it has any."""
    return f"{text} ({units})" if units else text
