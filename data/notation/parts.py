"""A month or a quarter without its year: `Mar`, `3月`, `2. Quartal`, `Apr-Jun`, `IV`."""

import re
from collections.abc import Iterable
from enum import Enum, IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from .cells import Cell, plain, text
from .languages import (
    CHINESE,
    ERAS,
    MONTHS,
    ORDINAL_ENDINGS,
    ORDINALS,
    QUARTER_WORDS,
    ROMAN,
    SUMMARY_WORDS,
    month_named,
)
from .times import TIME

LONGEST = 48  # characters in a date


class Span(IntEnum):
    """The length of the period that a cell names, in months; 0 for a day."""

    DAY = 0
    MONTH = 1
    QUARTER = 3
    YEAR = 12


class Style(Enum):
    """How a month or a quarter is written. All but the first leave its neighbours a say in what it means."""

    NAMED = auto()
    NUMBER = auto()  # 03: March, or the third quarter
    ROMAN = auto()  # III: the third quarter, or March
    RANGE = auto()  # Jan-Mar: a quarter, or a moving three months
    WEEK = auto()  # 2020-W12: a week, for which its Thursday stands
    FISCAL = auto()  # Q1 (Apr-Jun): the calendar's quarter, in a year that is not the calendar's


class Part(NamedTuple):
    """A month or a quarter of any year."""

    span: Span
    month: int  # its last, from 1 to 12
    style: Style = Style.NAMED


_STATUS = r"(?:prov|prel|rev|est|stim|vorl|voorl|flash|final|adv|avance|definit|forecast)[^\W\d]*\.?"
_REMARK = rf"[a-z]{{1,2}}|[epr]\d|\d|\*+|{_STATUS}|(?:first|second|third|1st|2nd|3rd)\w*\.?"
_FLAG = rf"[a-gprsu](?: ?\d)?|pr|rp|{_STATUS}"
_TRAILING = re.compile(
    rf"(?:{TIME}| ?\*+| ?\((?:{_REMARK})\)| ?\[[^]]*\]| [epr]|(?<=\d)[pr]| ?(?<![a-z(])[epr]\)| [a-e\d][)/]"
    # Straight after a year, P1 may be its first period and S1 its first half.
    rf"|(?<!^\d{{4}})(?:(?:,? | ?- ?)(?:{_FLAG})|(?<=\d)(?:[ef]|[pr]\d))"
    r"|(?<=^\d{4})\d\)| ?/[epr]\d?| ?[pr]/| ?[#^]|(?<=月)[分末]| ?\(?[速確]報値?\)?)$"
)
_LEADING = re.compile(r"^(?:'|[pr] (?=\d)|luna |anul (?=\d{4}))")
_ERA = re.compile(rf"({'|'.join(ERAS)}) ?(\d{{1,3}}|元) ?(?=年)|^(1\d\d) ?(?=年)")
_CHINESE_NUMBER = re.compile("十[一二]|[一二三四五六七八九十](?!半期)")
_ACCENTED_QUARTER = re.compile(r"(?<![^\W\d])[ÁáÇç](?=[1-4]\b)|(?<=\b[1-4])[Çç]\b")  # Icelandic and Turkish
_WHICH = rf"0?[1-4]|i{{1,3}}|iv|{'|'.join(ORDINALS)}"
_QUARTERS = [
    re.compile(form)
    for form in (
        rf"(?:{QUARTER_WORDS})[-. ]{{0,2}}({_WHICH})",
        rf"第? ?({_WHICH})[.'\u0384]? ?(?:{ORDINAL_ENDINGS})?[-. ]{{0,2}}(?:{QUARTER_WORDS})",
        r"([1-4])/4 ?(?:분기)?",
        r"(i{1,3}|iv)期",
    )
]
_NUMBERED_MONTH = re.compile(r"(?:mm?|month|monat|thang) ?(\d\d?)|(\d\d?) ?(?:月份?|월)")
_END = r"(\d\d?|[^\W\d_]{3,10})\.? ?月?"
_RANGE = re.compile(rf"{_END}(?: ?[-/] ?[a-z]{{3}})? ?(?:-|/(?=\D)| to | bis ) ?{_END}[期월]?")
_TWICE = re.compile(r"(\w+)\.? ?[-/ (] ?(\w+)\)?")  # in two languages, or by number and by name
_QUARTER_AND_RANGE = re.compile(r"(q[1-4]) ?\((.+)\)")
_QUARTER_BY_MONTH = re.compile(r"(\w+) (?:quarter|qtr)|quarter end(?:ed|ing) (\w+)")
_QUARTER_RUN = re.compile(
    rf"(?:{QUARTER_WORDS}) ?[1-3] ?- ?(?:{QUARTER_WORDS})? ?[2-4]"
    rf"|(?:第? ?[1-3]\.? ?- ?|前)[2-4]\.? ?(?:{QUARTER_WORDS})\.?"
)
_THREE_MONTHS = re.compile(r"(?:3|three) months (?:to|end(?:ed|ing)) (\w+)")
_DECIMAL = re.compile(r"-?\d+\.\d+", re.ASCII)  # most values, quickly
_SUMMARY = re.compile(rf"(?<![^\W\d_])(?:{SUMMARY_WORDS})(?![^\W_])")


def bare(written: str) -> str:
    """A date's text made plain, less any time of day, flag or footnote, and with an era's year converted."""
    words = _LEADING.sub("", " ".join(plain(_ACCENTED_QUARTER.sub("Q", written)).replace("’", "'").split()))
    for _ in range(2):
        words = _TRAILING.sub("", words)
    if words.isascii():
        return words
    words = _CHINESE_NUMBER.sub(lambda numeral: str(CHINESE[numeral[0]]), words)
    return _ERA.sub(lambda era: str(ERAS[era[1] or "民國"] + int((era[2] or era[3]).replace("元", "1"))), words)


def parse_part(cell: Cell) -> Part | None:
    """The month or quarter that a cell names without a year; otherwise None."""
    written = text(cell).removesuffix(".0")  # as pandas writes a column of whole numbers with gaps
    if not 0 < len(written) <= LONGEST or (written[-1].isdigit() and "." in written and written[:2].isdigit()):
        return None
    return None if _DECIMAL.fullmatch(written) else _written_part(written)


@lru_cache(maxsize=8192)
def _written_part(written: str) -> Part | None:
    return part_of(bare(written))


def part_of(words: str) -> Part | None:
    """`parse_part` for text that is already bare."""
    words = words.strip(". ")
    if month := month_named(words):
        return Part(Span.MONTH, month)
    if words in ROMAN:
        number = ROMAN[words]
        return Part(Span.QUARTER, 3 * number, Style.ROMAN) if number <= 4 else Part(Span.MONTH, number, Style.ROMAN)
    if len(words) <= 2 and words.isdecimal():
        return Part(Span.MONTH, int(words), Style.NUMBER) if 1 <= int(words) <= 12 else None
    if match := _NUMBERED_MONTH.fullmatch(words):
        month = int(match[1] or match[2])
        return Part(Span.MONTH, month) if 1 <= month <= 12 else None
    for form in _QUARTERS:
        if match := form.fullmatch(words):
            return Part(Span.QUARTER, 3 * (ROMAN.get(match[1]) or ORDINALS.get(match[1]) or int(match[1])))
    if match := _QUARTER_AND_RANGE.fullmatch(words):
        quarter, months = part_of(match[1]), part_of(match[2])
        if quarter and months and months.span == Span.QUARTER:
            return quarter if quarter.month == months.month else months._replace(style=Style.FISCAL)
    if (match := _QUARTER_BY_MONTH.fullmatch(words)) and MONTHS.get(match[1] or match[2], 1) % 3 == 0:
        return Part(Span.QUARTER, MONTHS[match[1] or match[2]], Style.RANGE)
    if (match := _THREE_MONTHS.fullmatch(words)) and (month := MONTHS.get(match[1], 0)):
        return Part(Span.MONTH if month % 3 else Span.QUARTER, month, Style.RANGE)
    if (match := _TWICE.fullmatch(words)) and (month := MONTHS.get(match[1]) or MONTHS.get(match[2], 0)):
        sayings = [int(name) if name.isdecimal() else MONTHS.get(name) for name in match.groups()]
        # `1 Jan` may be a day, and `Feb-02` has a year.
        if sayings == [month, month] and (set(match.groups()) <= MONTHS.keys() or re.search(r"[.(]|- |^0", words)):
            return Part(Span.MONTH, month)
    if (ends := _range(words)) and (ends[1] - ends[0]) % 12 == 2:
        return Part(Span.MONTH if ends[1] % 3 else Span.QUARTER, ends[1], Style.RANGE)
    return None


def _range(words: str) -> tuple[int, int] | None:
    match = _RANGE.fullmatch(words)
    if not match:
        return None
    first, last = (int(end) if end.isdecimal() else MONTHS.get(end, 0) for end in match.groups())
    return (first, last) if min(first, last) >= 1 and max(first, last) <= 12 else None


def is_summary(cell: Cell) -> bool:
    """Whether the cell heads a figure for several periods: `Annual`, `2011 H1`, `2011 Q1-Q3`, `2011年1-2月`."""
    written = text(cell)
    if not 0 < len(written) <= LONGEST or isinstance(cell, float):
        return False
    words = re.sub(r"(?<!\d)\d{4}(?!\d) ?[年년]?", " ", bare(written), count=1).strip("-/.:, ")
    if _SUMMARY.search(words) or _QUARTER_RUN.fullmatch(words):
        return True
    ends = _range(words)
    # Two numbers alone may as well be a mistyped day.
    return bool(ends and (ends[1] - ends[0]) % 12 != 2 and re.search(r"[^\W\d]", words))


def are_parts(cells: Iterable[Cell]) -> bool:
    """Whether these cells, of which each names a month or a quarter, can be trusted to: M1, M2 and M3 are money."""
    distinct = {text(cell).lower() for cell in cells}
    return len(distinct) > 1 and not distinct <= {"m1", "m2", "m3", "m4"}
