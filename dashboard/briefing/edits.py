"""The user's own wording, and the rule that keeps it from outliving the figures it was written for.

An edit remembers a fingerprint of those figures. On any others it is set aside, unless it was marked to last: then it
holds while the phase does, with its fields filled afresh, and the first page gives the day it was worded.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Literal, Self

from greenshoots.data.support.errors import MonitorError, suggest

PARTS = {
    "headline": "Headline",
    "comment": "Comment",
    "why": "Why",
    "changed": "What changed",
    "nowcast": "What moved the nowcast",
    "rules": "The familiar rules",
    "watch": "What to watch",
}
WRITTEN = "{written}"  # the field that stands for the text written from the numbers
_LONGEST_HEADLINE, _LONGEST_SECTION = 200, 700
_FIELD = re.compile(r"\{([a-z_]+)\}")

Standing = Literal["current", "carried over", "set aside"]


def longest(part: str) -> int:
    """The most characters that the first page has room for."""
    return _LONGEST_HEADLINE if part == "headline" else _LONGEST_SECTION


@dataclass(frozen=True)
class Stamp:
    """What a text was written for."""

    day: date
    figures: str  # a fingerprint
    phase: str

    def __str__(self) -> str:
        return f"{self.day},{self.figures},{self.phase}"

    @classmethod
    def parse(cls, text: str) -> Self:
        """The stamp that `str` wrote."""
        try:
            day, figures, phase = text.split(",")
            return cls(date.fromisoformat(day), figures, phase)
        except ValueError:
            raise MonitorError(f"'{text}' does not say what an edit was written for. Edit the text again.") from None


@dataclass(frozen=True)
class Edit:
    """Text in place of one of the `PARTS`. With no stamp it was given for this very briefing."""

    text: str
    stamp: Stamp | None = None
    lasting: bool = False

    @property
    def may_last(self) -> bool:
        """A typed digit may be a figure of its day, so text with one never lasts."""
        return self.lasting and not any(map(str.isdigit, self.text))

    def standing(self, now: Stamp) -> Standing:
        """Whether the text holds for a briefing with this stamp."""
        if self.stamp is None or self.stamp.figures == now.figures:
            return "current"
        later = self.stamp.day <= now.day  # a past day's briefing must not hold words written with hindsight
        return "carried over" if self.may_last and later and self.stamp.phase == now.phase else "set aside"


def check_part(part: str) -> None:
    """Refuse the name of a part that cannot be edited."""
    if part not in PARTS:
        raise MonitorError(f"A briefing has no text called '{part}'. {suggest(part, PARTS)}")


def filled(part: str, text: str, fields: Mapping[str, str]) -> tuple[str, ...]:
    """The text's paragraphs, with each `{field}` replaced. Raises `MonitorError` if it cannot be printed."""
    if control := re.search(r"[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]", text):
        raise MonitorError(f"“{PARTS[part]}” holds the unprintable character {control[0]!a}. Delete it.")
    if len(text) > longest(part):
        raise MonitorError(f"“{PARTS[part]}” has {len(text)} characters. Shorten it to {longest(part)}.")

    def value(field: re.Match[str]) -> str:
        if field[1] not in fields:
            raise MonitorError(f"“{PARTS[part]}” asks for {field[0]}, which is no field. {suggest(field[1], fields)}")
        return fields[field[1]]

    lines = (line for typed in text.splitlines() for line in _FIELD.sub(value, typed).split("\n"))
    return tuple(filter(None, (" ".join(line.split()) for line in lines)))
