"""One cell of a table, and its text."""

import re
import unicodedata
from datetime import date

Cell = str | float | date

PADDING = " \t\r\n\xa0\u202f\u200b\ufeff\u3000"

_DASHES = re.compile("[\u2010-\u2015−~\u301c\uff5e]")
_FOOTNOTE_MARKS = re.compile("[\xb9\xb2\xb3\u2070-\u207f†‡]")


def text(cell: Cell) -> str:
    """The cell on one line, as a spreadsheet would show it."""
    if isinstance(cell, str):
        return cell if cell.isprintable() else " ".join(cell.split())
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else cell.isoformat()


def plain(words: str) -> str:
    """The text in lower case, without accents or raised footnote marks, and with one kind of dash and of digit."""
    if words.isascii():
        return words.lower()
    letters = unicodedata.normalize("NFKD", _DASHES.sub("-", _FOOTNOTE_MARKS.sub("", words)).replace("\u0131", "i"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", bare).lower()  # puts Korean syllables together again
