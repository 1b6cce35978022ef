"""The ways one cell can name a day, a month, a quarter or a year."""

import re
import unicodedata
from datetime import date
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from greenshoots.data.periods import FIRST_YEAR, LAST_YEAR

from .grid import Cell, text


class Span(IntEnum):
    """The length of the period that a cell names, in months; 0 for a day."""

    DAY = 0
    MONTH = 1
    QUARTER = 3
    YEAR = 12


class CellDate(NamedTuple):
    """The day, month, quarter or year that a cell names beyond doubt."""

    span: Span
    day: date  # for a longer span, the first of its last month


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


Parsed = CellDate | Unordered | Fractional

# English, German, French, Spanish, Portuguese, Italian, Dutch and Turkish, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero janeiro gennaio januari ocak",
    "february februar fevrier febrero fevereiro febbraio februari subat",
    "march marz maerz mrz mars marzo marco maart mrt mart",
    "april avril abril aprile nisan",
    "may mai mayo maio maggio mei mayis",
    "june juni juin junio junho giugno haziran",
    "july juli juillet julio julho luglio temmuz",
    "august aout agosto augustus agustos",
    "september septembre septiembre setembro settembre eylul",
    "october oktober octobre octubre outubro ottobre ekim",
    "november novembre noviembre novembro kasim",
    "december dezember decembre diciembre dezembro dicembre aralik",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}

_TIME_OR_FLAG = re.compile(r"([t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|utc|[-+]\d\d:?\d\d)?| ?\*+| ?\([a-z]\)| [epr])$")
_YEAR, _SHORT_YEAR, _GAP = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)", r"[-/.:_, ]{0,3}"
_NAME, _DAY = r"(?P<name>[a-z]{3,10})", r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"{_YEAR}[-/. ](?P<month>\d\d?)[-/. ](?P<day>\d\d?)",
        rf"{_YEAR}[.,](?P<digits>\d\d?)",
        rf"{_YEAR}(?:[-/:_ ]|{_GAP}m)(?P<month>\d\d?)",
        rf"{_YEAR}(?:(?P<month>\d\d)(?P<day>\d\d)?)?",
        rf"{_YEAR}m(?P<month>\d\d)d(?P<day>\d\d)",
        rf"m?(?P<month>\d\d?)[-/ ]{_YEAR}",
        rf"(?P<month>0[1-9]|1[0-2])\.{_YEAR}",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{_SHORT_YEAR}",
        rf"{_YEAR}{_GAP}[qtk]0?(?P<quarter>[1-4])",
        rf"(?P<year>\d\d){_GAP}q(?P<quarter>[1-4])",
        rf"{_YEAR}[-/.:_ ](?P<quarter>[1-4])q",
        rf"[qtk](?P<quarter>[1-4]){_GAP}'?{_SHORT_YEAR}",
        rf"(?P<quarter>[1-4])(?:st|nd|rd|th|\.)? ?(?:q|t|quarter|quartal){_GAP}{_SHORT_YEAR}",
        rf"{_YEAR}{_GAP}(?P<roman>i{{1,3}}|iv)",
        rf"{_YEAR}-?w(?P<week>\d\d)",
        rf"{_NAME}(?:{_GAP}| de )'?{_SHORT_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}\.?(?:{_GAP}{_DAY})?",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_SHORT_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/, ]{{1,2}}{_SHORT_YEAR}",
    )
]


def plain(words: str) -> str:
    """The text in lower case and without accents."""
    if words.isascii():
        return words.lower()
    letters = unicodedata.normalize("NFKD", re.sub("[\u2010-\u2014−]", "-", words).replace("\u0131", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).lower()


def month_number(name: str) -> int | None:
    """1 to 12 for a month's name or abbreviation in any of the known languages; otherwise None."""
    return _MONTHS.get(plain(name).rstrip("."))


def is_period(cell: Cell) -> bool:
    """Whether the cell could name a day, a month, a quarter or a year."""
    return parse(cell) is not None


def parse(cell: Cell) -> Parsed | None:
    """The date in a cell, which may still be ambiguous; None if it fits no known format."""
    written = text(cell)
    return _parse(written) if 4 <= len(written) <= 40 else None


@lru_cache(maxsize=65536)
def _parse(written: str) -> Parsed | None:
    bare = _TIME_OR_FLAG.sub("", " ".join(plain(written).split()).lstrip("'"))
    for form in _FORMS:
        if match := form.fullmatch(bare):
            try:
                return _from_parts({key: part for key, part in match.groupdict().items() if part})
            except (ValueError, KeyError):
                continue
    return None


def _from_parts(parts: dict[str, str]) -> Parsed:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if 2000 + year <= date.today().year + 10 else 1900
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError
    if "digits" in parts:
        return Fractional(year, parts["digits"])
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        date(year, min(first, second), max(first, second))  # a day in one order at least
        return Unordered(first, second, year, parts["mark"] == ".", parts["mark"] == "-" and len(parts["year"]) == 2)
    if "week" in parts:
        return CellDate(Span.DAY, date.fromisocalendar(year, int(parts["week"]), 4))
    if "quarter" in parts or "roman" in parts:
        quarter = int(parts["quarter"]) if "quarter" in parts else _ROMAN[parts["roman"]]
        return CellDate(Span.QUARTER, date(year, 3 * quarter, 1))
    if "month" not in parts and "name" not in parts:
        return CellDate(Span.YEAR, date(year, 12, 1))
    month = int(parts["month"]) if "month" in parts else _MONTHS[parts["name"]]
    return CellDate(Span.DAY if "day" in parts else Span.MONTH, date(year, month, int(parts.get("day", 1))))
