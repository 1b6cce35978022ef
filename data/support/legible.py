"""Users' labels and texts, made safe to show inside our English sentences. What is stored stays as it was given."""

import dataclasses
import re
from collections.abc import Callable
from typing import Any, TypeVar, cast

_Content = TypeVar("_Content")

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
# What XML cannot hold, and the codes that turn the direction of all the text after them.
_DROPPED = re.compile(r"[\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")
LEFT_TO_RIGHT = "\N{LEFT-TO-RIGHT MARK}"  # unlike Unicode's isolates, Office knows it
_LETTER = r"[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
# Right-to-left words, joined by punctuation or by a bare number. Both together, as in "A (5%), B", are the sentence's.
_PHRASE = re.compile(rf"{_LETTER}(?:{_LETTER}|(?:(?:(?!{_LETTER})\W)+|[ 0-9-]+){_LETTER})*\)?")


def printable(text: str) -> str:
    """The text on one line, with spaces for control characters and without what no document can hold."""
    return _DROPPED.sub("", _CONTROLS.sub(" ", text))


def has_right_to_left(text: str) -> bool:
    """Whether it has a letter of a script such as Arabic or Hebrew."""
    return bool(re.search(_LETTER, text))


def _fenced(phrase: re.Match[str]) -> str:
    words = phrase[0] if "(" in phrase[0] else phrase[0].removesuffix(")")
    return f"{LEFT_TO_RIGHT}{words}{LEFT_TO_RIGHT}{phrase[0].removeprefix(words)}"


def legible(text: str) -> str:
    """The `printable` text, with invisible marks that keep a right-to-left label from turning what stands around it."""
    if text.isascii() and text.isprintable():
        return text
    text = printable(text)
    if not has_right_to_left(text):
        return text
    text = text.replace(LEFT_TO_RIGHT, "")
    is_english = re.search("[A-Za-z]", text)
    return _PHRASE.sub(_fenced, text) if is_english else f"{LEFT_TO_RIGHT}{text}{LEFT_TO_RIGHT}"


def with_texts(content: _Content, change: Callable[[str], str]) -> _Content:
    """A copy of a dataclass, such as a chart, with a change to every text. Arrays and tables are left alone."""
    copy: Any = content
    if isinstance(content, str):
        copy = change(content)
    elif isinstance(content, tuple):
        copy = tuple(with_texts(part, change) for part in content)
    elif isinstance(content, dict):
        copy = dict(with_texts(tuple(content.items()), change))
    elif dataclasses.is_dataclass(content):
        copy = dataclasses.replace(copy, **with_texts(vars(content), change))
    return cast(_Content, copy)


def shortened(name: str, most: int = 60) -> str:
    """A name for a key or an axis. It loses its middle, since its end often gives the period or the unit."""
    return name if len(name) <= most else legible(f"{name[: most * 2 // 3].rstrip()}…{name[1 - most // 3 :].lstrip()}")
