"""From bytes to text."""

import codecs
import re

from greenshoots.data.errors import MonitorError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "mac_roman", "cp850", "cp932", "gb18030", "cp949", "big5"]
_TURKISH_LETTERS = re.compile(rb"[\xd0\xdd\xde\xf0\xfd\xfe]")
# What other code pages look like when read as Western: long runs of accents, or signs inside a word.
_NOT_WESTERN = re.compile(rb"[\xc0-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z][\x80-\x8b\x8e\x9f\xa1-\xac\xb3\xb9-\xbf][a-z]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(content: bytes, name: str, encoding: str | None, notices: list[str]) -> str:
    """The text in `encoding`, or else in the one that the bytes suggest. A guess adds a notice."""
    chosen = encoding or _evident(content)
    guessed = chosen is None
    chosen = chosen or _code_page(content)
    try:
        text = content.decode(chosen)
        text.encode()  # some codecs let through half a character, which could never be written out
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise MonitorError(
            f"{name}, line {line}: the text is not {chosen}. Save it as CSV in UTF-8, or name its --encoding."
        ) from None
    except (LookupError, ValueError):
        raise MonitorError(f"--encoding '{encoding}' is not an encoding. Try utf-8, utf-16 or cp1252.") from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise MonitorError(f"{name} is neither text nor a workbook. Save it as CSV or xlsx.")
    if guessed:
        notices.append(f"The text is not UTF-8 and was read as {chosen}. If names look wrong, name its --encoding.")
    return text


def _evident(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    if start.count(0) * 4 > len(start):
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        # Mostly valid accents mean UTF-8 with a damaged byte, which is better named than read as a code page.
        lenient = content.decode(errors="replace")
        damaged = lenient.count("\ufffd")
        accents = len(lenient) - len(lenient.encode("ascii", errors="ignore")) - damaged
        return "utf-8" if accents > 2 * damaged else None
    return "utf-8"


def _code_page(content: bytes) -> str:
    """The likeliest one. Digits are the same in all, so a wrong choice can only garble a name."""
    words = b"\n".join(line for line in content[:1_000_000].splitlines() if not line.isascii())[:20_000]
    if not _NOT_WESTERN.search(words):
        return "cp1254" if _TURKISH_LETTERS.search(words) else "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
