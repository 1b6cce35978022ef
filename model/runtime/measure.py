"""What a model's figure between 0 and 1 is called. Every caption takes its name from here."""

from typing import NamedTuple


class Measure(NamedTuple):
    """The words for one kind of figure."""

    noun: str  # in a finding, once it is clear of what
    name: str  # in a finding
    term: str  # for an axis or a column
    label: str  # opens a subtitle
    over_half: str  # a clause for a figure above 50%
    under_half: str


CHANCE = Measure(
    "chance",
    "chance of recession",
    "probability",
    "Probability of recession",
    "recession is more likely than not",
    "expansion is more likely than not",
)
TENDENCY = Measure(
    "tendency",
    "tendency to recession",
    "tendency",
    "Tendency to recession",
    "the tendency is above one half",
    "the tendency is below one half",
)
