"""From bytes to text."""

import re

from greenshoots.data.support.encodings import evident_encoding, likeliest_code_page
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, option

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(content: bytes, name: str, encoding: str | None, notices: list[str]) -> str:
    """The text in `encoding`, or else in the one that the bytes suggest. A guess adds a notice."""
    chosen = encoding or evident_encoding(content)
    if (
        not encoding
        and not str(chosen).startswith(("utf-16", "utf-32"))
        and _CONTROL.search(content[:2000].decode("latin-1").rstrip("\0"))
    ):
        raise _not_text(name)
    guessed = chosen is None
    chosen = chosen or likeliest_code_page(content)
    try:
        text = content.decode(chosen)
        text.encode()  # some codecs let through half a character, which could never be written out
    except UnicodeError as error:
        if not encoding and 0 in content[:2000] and not content.startswith((b"\xff\xfe", b"\xfe\xff")):
            raise _not_text(name) from None
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise MonitorError(
            f"{name}, line {line}: the text is not {chosen.removesuffix('-sig')}. Save it as CSV in UTF-8, "
            "or name its ",
            option("encoding"),
            ".",
        ) from None
    except (LookupError, ValueError):
        raise MonitorError(
            option("encoding"), f" '{encoding}' is not an encoding. Try utf-8, utf-16 or cp1252."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise _not_text(name)
    if guessed:
        guess = f"The text is not UTF-8 and was read as {chosen}."
        notices.append(Message(f"{guess} If names look wrong, name its ", option("encoding"), "."))
    return text


def _not_text(name: str) -> MonitorError:
    return MonitorError(f"{name} is a binary file, neither text nor a workbook. Export it as CSV or xlsx.")
