"""Reads a title as a person would, and sets it against numbers. It imports none of the product's wording."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

_PARTS = {
    "chance": r"(?:under |over )?\d+%",
    "figure": r"[+−]?\d[\d,]*(?:\.\d+)?",
    "month": r"[A-Z][a-z]+ \d{4}",
    "quarter": r"\d{4} Q\d",
    "period": r"[A-Z][a-z]+ \d{4}|\d{4} Q\d",
    "day": r"\d+ [A-Z][a-z]+ \d{4}",
    "side": "above|below",
    "name": ".+?",
    "moved": r"(?:rose|fell|was) [^;]+",
}
_UNIT = r"(?:%?(?: [a-z][a-z ]*?)?)"
_HINDSIGHT = r",? on revised figures(?: in part)?| \(what the model would have said[^)]*\)"
LITTLE = 0.02  # the most that "little changed" may hide, as a probability


def matched(pattern, text):
    """The groups of a pattern in which `{chance}`, `{month}` and so on are groups, and `{unit}` is passed over."""
    pattern = re.sub(r"\{([a-z]+)\}", lambda one: _UNIT if one[1] == "unit" else f"({_PARTS[one[1]]})", pattern)
    found = re.fullmatch(pattern, text)
    return found and found.groups()


@dataclass(frozen=True)
class Claim:
    """A text, and for each form that it may take a test of its parts. A text of no known form does not hold."""

    where: str
    text: str
    forms: dict[str, Callable]

    def holds(self, text=None):
        text = re.sub(_HINDSIGHT, "", text or self.text)
        for pattern, test in self.forms.items():
            if (parts := matched(pattern, text)) is not None:
                return bool(test(*parts))
        return False


def value_of(figure):
    return float(figure.replace("−", "-").replace(",", ""))


def is_figure(figure, value, slack=0.0):
    """Whether the value rounds to the figure. A large one's last zeros may be rounding too."""
    whole, _, decimals = figure.replace(",", "").partition(".")
    zeros = len(whole) - len(whole.rstrip("0")) if "," in figure and not decimals else 0
    return abs(value_of(figure) - value) <= 0.5001 * 10.0 ** (zeros - len(decimals)) + slack


def is_chance(chance, value):
    limits = {"under 1%": value < 0.01, "over 99%": value > 0.99}
    return limits[chance] if chance in limits else chance[0].isdigit() and is_figure(chance[:-1], 100 * value)


def is_side(side, value, level=0.5):
    return (value > level) == (side == "above")


def period(text):
    return pd.Period(text.replace(" ", ""), "Q") if " Q" in text else pd.Period(text, "M")


def has_moved(text, before, after, little=LITTLE, start=""):
    """Whether `rose from A to B` and the like are true, of chances or else of figures. `start` must stand before A."""
    kind, agrees = ("{chance}", is_chance) if little == LITTLE else ("{figure}{unit}", is_figure)
    if found := matched(f"(rose|fell) from {start}{kind} to {kind}", text):
        return agrees(found[1], before) and agrees(found[2], after) and (after > before) == (found[0] == "rose")
    if found := matched(f"was (little changed|unchanged) at {kind}" + f", from {start}{kind}" * bool(start), text):
        is_small = abs(after - before) <= (little if found[0] == "little changed" else 1e-9)
        return is_small and agrees(found[1], after) and all(agrees(one, before) for one in found[2:])
    return False


def misprints(text):
    """The text with one figure, date or word of direction made wrong, in every way."""
    pairs = ("rose/fell", "above/below", "lifts/lowers", "under/over")
    other = {a: b for pair in pairs for a, b in (pair.split("/"), pair.split("/")[::-1])}
    for found in re.finditer(rf"\b(?:{'|'.join(other)})\b(?! (?:the|“|\d+ release|\d+ months))|(?<![\d.,Q])\d+", text):
        word = found[0]
        yield text[: found.start()] + (other.get(word) or str(int(word) + 3)) + text[found.end() :]
