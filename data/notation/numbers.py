"""One value, with either decimal mark, thousands separators or a flag, and the many ways to say "missing"."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from .cells import Cell

LARGEST = 1e100

_MISSING = re.compile(
    r"|[.…‥·・•\uff0e ]{1,12}|[-–\u2010-\u2015−\uff0d\u30fc]{1,6}|[_*/]{1,4}|[x×\uff58]|:( ?[a-z@|]{1,4})?"
    r"|\(?(n[./]?[ad]\.?)\)?|nan|<na>|null|none|missing|n[./] ?[cepvrs]\.?|s[./]d\.?|k\. ?a\.|н[./]д\.?"
    r"|not available|\.[a-z]|\([a-z:.*-]{1,3}\)|\[[a-z]{1,3}\]"
    r"|#(n/?[adv]( .*)?|error|div/0!|(value|num|ref|wert|zahl|bezug|valeur|valore?|¡valor)!|name\?)|\$\$er:.*",
    re.IGNORECASE,
)
# These are also codes, such as F for female, so they count only among numbers.
_WITHHELD = re.compile(r"[cfswz]|n[cepr]|nat|nv|sd", re.IGNORECASE)
_PLAIN = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_DRESSED = re.compile(
    r"(?P<lead>[pr] )?(?P<open>\()?(?P<sign>[-+−–▲△])?[$€£]? ?(?P<digits>[.,]?\d(?:[\d.,'’ ]{0,60}\d)?\.?)"
    r"(?P<power>[eE][-+]?\d{1,3})? ?[%€]?(?(open)\))"
    r"(?P<flag> [bcdefimnprsuvz]{1,3}| ?[eprEPR]\)?| ?\([a-zA-Z]{1,2}\)| ?\[[a-zA-Z]{1,2}\]| ?\*{1,3}"
    r"| \d\)| ?[¹²³⁴⁵†]\)?)?",
    re.ASCII,
)
_WITH_MARK = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([,'’ ]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([.'’ ]\d{3})+)(,\d+)?"),
}
_FULL_WIDTH = re.compile("[\uff01-\uff5e]")


class Number(NamedTuple):
    """A number as written, whose value may depend on the decimal mark."""

    values: dict[str, float]  # under each mark with which its digits make a number
    flagged: bool


def is_missing(cell: Cell) -> bool:
    """Whether the cell is empty or a mark for no figure, such as `..`, `NA` or `#N/A`."""
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def is_withheld(cell: Cell) -> bool:
    """Whether the cell is a letter or two that stand for no figure in a column of numbers, such as `F` or `np`."""
    return isinstance(cell, str) and bool(_WITHHELD.fullmatch(cell))


def is_plain(written: str) -> bool:
    """Whether the text is only digits, with at most a minus and a decimal point."""
    return bool(_PLAIN.fullmatch(written))


def is_number(cell: Cell) -> bool:
    """Whether the cell reads as a number with either decimal mark."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    return bool(cell and (_PLAIN.fullmatch(cell) or parse_number(cell)))


def parse_number(written: str) -> Number | None:
    """The number in a text; otherwise None."""
    narrow = _FULL_WIDTH.sub(lambda letter: unicodedata.normalize("NFKC", letter[0]), written)
    match = _DRESSED.fullmatch(" ".join(narrow.split()))
    if not match:
        return None
    sign = -1 if match["open"] or match["sign"] not in (None, "+") else 1
    values = {
        mark: sign * float(re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".") + (match["power"] or ""))
        for mark, pattern in _WITH_MARK.items()
        if pattern.fullmatch(match["digits"])
    }
    return Number(values, bool(match["flag"] or match["lead"])) if values else None


def evident_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark of the first number that can be read only one way."""
    for written in texts:
        if ("." in written or "," in written) and (number := parse_number(written)) and len(number.values) == 1:
            return next(iter(number.values))
    return None
