"""The ways one cell can name a day, a month, a quarter or a year."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from .cells import Cell, text
from .languages import month_named
from .parts import LONGEST, Part, Span, Style, bare, part_of

FIRST_YEAR, LAST_YEAR = 1800, 2199


class CellDate(NamedTuple):
    """The day, month, quarter or year that a cell names."""

    span: Span
    day: date  # for a longer span, the first of its last month
    style: Style = Style.NAMED


class Unordered(NamedTuple):
    """01/02/2011: only the rest of the file can tell the day from the month."""

    first: int
    second: int
    year: int
    dotted: bool
    year_may_lead: bool  # 11-09-30


class Fractional(NamedTuple):
    """2011.1: January, October or the first quarter, depending on its neighbours."""

    year: int
    digits: str


class Fiscal(NamedTuple):
    """2011-12 Q1 or FY2012: only the user can tell when that year starts."""

    year: int
    starts_in_year: bool  # False for FY2012, which starts in 2011 in India and in 2012 in Japan
    part: Part | None  # a quarter's month counts from the fiscal year's start; None is the whole year


Parsed = CellDate | Unordered | Fractional | Fiscal

_EXCEL_EPOCH = date(1899, 12, 30)
_YEAR, _SHORT_YEAR, _GAP = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)", r"[-/.:_, ]{0,3}"
_NAME, _DAY = r"(?P<name>[^\W\d_]{3,12})", r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_YEAR_WORD = r"(?: ?(?:[年년]|г|год|года|gada|r|roku|m(?=\.))\.?)?"
_OF = rf"(?:\.? (?:de|del|of) |{_GAP})"
_FISCAL = (
    r"(?:fy ?)?(?P<year>\d{4}|(?<=fy)\d\d|(?<=fy )\d\d) ?[-/] ?(?P<following>\d{4}|\d\d)",
    rf"(?P<fiscal>fy|fiscal|fiscal year) ?'?{_SHORT_YEAR}",
    rf"{_YEAR} ?(?P<fiscal>fy|年度)",
)
# The first that fits and makes a date counts. A `part` is whatever `part_of` knows.
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}(?P<mark>[-/.:_ ]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)\.?",
        rf"{_YEAR}[.,](?P<digits>\d\d?)",
        rf"{_YEAR}(?:{_YEAR_WORD}|jj00|\.)",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_YEAR}(?P<quarter>[1-4])",
        rf"{_YEAR}00(?P<from>\d\d)(?P<to>\d\d)",  # Japan's e-Stat
        rf"{_YEAR} ?[m年년] ?(?P<month>\d\d?) ?[d月월] ?(?P<day>\d\d?) ?[日일]?",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{_SHORT_YEAR}",
        rf"(?P<first>\d\d?)(?P<mark>[:_])(?P<second>\d\d?)(?P=mark){_YEAR}",
        rf"{_YEAR}-?w(?P<week>\d\d)",
        rf"{_YEAR}{_GAP}{_NAME}\.?{_GAP}{_DAY}",
        rf"{_DAY}{_OF}{_NAME}{_OF}{_SHORT_YEAR}{_YEAR_WORD}",
        rf"{_NAME}{_GAP}{_DAY}[-/, ]{{1,2}}{_SHORT_YEAR}",
        rf"{_YEAR}(?P<part>\d\d)(?:\.0)?",
        rf"{_YEAR}(?!\d){_YEAR_WORD}{_GAP}(?P<part>.+)",
        rf"{_YEAR} ?\((?P<part>.*[a-z].*)\)",
        rf"(?P<part>0[1-9]|1[0-2])\.{_YEAR}",
        rf"(?P<part>\d\d?)[-/: ]{_YEAR}",
        rf"(?P<part>.*[^\W\d].*?){_OF}(?<!\d)'?{_YEAR}{_YEAR_WORD}",
        rf"(?P<part>.*?[^\W\d].*?){_OF}(?<!\d)'?{_YEAR}{_YEAR_WORD}",
        rf"(?P<year>\d\d){_GAP}(?P<part>q[1-4])",
        rf"(?P<part>[qtk][1-4]|[1-4](?:st|nd|rd|th|\.)? ?(?:q|t|quarter|quartal)){_GAP}'?{_SHORT_YEAR}",
        rf"{_NAME}{_OF}'?{_SHORT_YEAR}",
        r"(?P<part>i{1,3}|iv)/(?P<year>\d\d)",
        *(rf"{year}(?:(?!\d){_GAP}(?P<part>.*[^\W\d].*))?" for year in _FISCAL),
        *(rf"(?P<part>.*?[^\W\d].*?){_OF}(?:(?<!\d)|(?=fy)){year}" for year in _FISCAL),
        rf"{_YEAR}[-:]\d\d ?\({_NAME}\)",  # the Reserve Bank of India
        rf"mo(?P<part>\d\d){_YEAR}",  # Statistics South Africa
        rf"{_YEAR}[-/. ](?P<month>\d\d?)[/. ](?P<day>\d\d?)",
    )
]
_TWO_DIGITS = re.compile(r"\d\d")
_NO_DATE = re.compile(r"-[\d.]+|(?!18|19|20|21)(?!\d\d\.\d{4}$)\d+(\.\d+)?|\d+\.\d{5,}")  # most values, quickly


def is_period(cell: Cell) -> bool:
    """Whether the cell could name a day, a month, a quarter or a year."""
    return parse(cell) is not None


def is_day(cell: Cell) -> bool:
    """Whether the cell names one day."""
    found = parse(cell)
    return isinstance(found, Unordered) or (isinstance(found, CellDate) and found.span == Span.DAY)


@lru_cache(maxsize=65536)  # a long table has the same few dates in a million cells
def parse(cell: Cell) -> Parsed | None:
    """The date in a cell, which may still be ambiguous; None if it fits no known format."""
    written = text(cell)
    return _parse(written) if 4 <= len(written) <= LONGEST and not _NO_DATE.fullmatch(written) else None


def year_label(cell: Cell) -> str | None:
    """A cell that names a year, written so that a month or a quarter can follow: `2011`, `FY2011-12` or `FY2012`."""
    found = parse(text(cell).removesuffix(".0"))
    if isinstance(found, Fiscal) and found.part is None:
        return f"FY{found.year}-{found.year + 1}" if found.starts_in_year else f"FY{found.year}"
    if isinstance(found, CellDate) and found.span == Span.YEAR:
        return str(found.day.year)
    if isinstance(found, CellDate) and may_be_fiscal_year(cell):
        return f"FY{found.day.year}-{found.day.year + 1}"
    return None


def may_be_fiscal_year(cell: Cell) -> bool:
    """Whether the cell is like 2011-12, which is a December or a year."""
    match = re.fullmatch(r"\d\d(\d\d)[-/](\d\d)", text(cell))
    return bool(match and (int(match[1]) + 1) % 100 == int(match[2]))


def serial_day(cell: Cell) -> date | None:
    """The day of an Excel date that has lost its format, from 1927 on."""
    match = re.fullmatch(r"([1-6]\d{4})(\.0+)?", text(cell), re.ASCII)
    return _EXCEL_EPOCH + timedelta(days=int(match[1])) if match else None


def decimal_year(cell: Cell) -> float | None:
    """The number in a cell such as 2011.708, which may be a date counted in years."""
    match = re.fullmatch(r"(?:18|19|20|21)\d\d(?:[.,]\d+)?", text(cell), re.ASCII)
    return float(match[0].replace(",", ".")) if match else None


def forced_order(days: Sequence[Unordered]) -> str | None:
    """The order "dmy" or "mdy" of the first day that has a part above 12."""
    return next(("dmy" if day.first > 12 else "mdy" for day in days if max(day.first, day.second) > 12), None)


def order_of_months(days: Sequence[Unordered]) -> str | None:
    """The order of days that stand for months: the part that stays at 1, or the same from year to year, is the day."""
    firsts, seconds = {day.first for day in days}, {day.second for day in days}
    several_years = len({day.year for day in days}) > 1
    for order, fixed, moving in (("dmy", firsts, seconds), ("mdy", seconds, firsts)):
        if len(fixed) == 1 and len(moving) > 1 and (fixed == {1} or several_years):
            return order
    for order, parts in (("dmy", [day.first for day in days]), ("mdy", [day.second for day in days])):
        if several_years and len(days) > 3 and {1} in (set(parts[1:]), set(parts[:-1])) and len(firsts | seconds) > 3:
            return order  # but for the day of download
    return None


def _parse(written: str) -> Parsed | None:
    words = bare(written)
    if not _TWO_DIGITS.search(words):
        return None
    for form in _FORMS:
        if match := form.fullmatch(words):
            try:
                return _from_fields({key: field for key, field in match.groupdict().items() if field})
            except ValueError:
                continue
    return None


def _from_fields(fields: dict[str, str]) -> Parsed:
    year = int(fields["year"])
    if len(fields["year"]) == 2:
        year += 2000 if 2000 + year <= date.today().year + 10 else 1900
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError
    if "digits" in fields:
        if int(fields["digits"]) > 12 and fields["digits"] not in ("25", "50", "75"):
            raise ValueError
        return Fractional(year, fields["digits"])
    if "first" in fields:
        first, second = int(fields["first"]), int(fields["second"])
        date(year, min(first, second), max(first, second))  # a day in one order at least
        return Unordered(first, second, year, fields["mark"] == ".", fields["mark"] == "-" and len(fields["year"]) == 2)
    if "week" in fields:
        return CellDate(Span.DAY, date.fromisocalendar(year, int(fields["week"]), 4), Style.WEEK)
    if "day" in fields:
        month = int(fields["month"]) if "month" in fields else _month(fields["name"])
        return CellDate(Span.DAY, date(year, month, int(fields["day"])))
    part = _part(fields)
    if "following" in fields and int(fields["following"]) not in (year + 1, (year + 1) % 100):
        raise ValueError
    if "following" in fields or "fiscal" in fields or (part and part.style == Style.FISCAL):
        return Fiscal(year, "following" in fields or fields.get("fiscal") == "年度", part)
    if part is None:
        return CellDate(Span.YEAR, date(year, 12, 1))
    return CellDate(part.span, date(year, part.month, 1), part.style)


def _month(name: str) -> int:
    if month := month_named(name):
        return month
    raise ValueError


def _part(fields: dict[str, str]) -> Part | None:
    """The month or quarter in a form's fields; None for a whole year."""
    if "name" in fields:
        return Part(Span.MONTH, _month(fields["name"]))
    if "quarter" in fields:
        words = f"q{fields['quarter']}"
    elif "from" in fields:
        words = f"m{fields['to']}" if fields["from"] == fields["to"] else f"{fields['from']}-{fields['to']}"
    else:
        words = fields.get("part", "")
    if words in ("", "m00"):
        return None
    if part := part_of(words):
        return part
    raise ValueError
