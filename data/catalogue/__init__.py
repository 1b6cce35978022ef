"""The economies that Greenshoots can set up by itself: which there are, how much each weighs, and adding one."""

from .adding import add, add_each, folder_of, is_added
from .correcting import outdated
from .definitions import definition_of
from .entries import WEIGHT_MEASURE, Economy, economies, economy_of, find, search, weight_of

__all__ = [
    "WEIGHT_MEASURE",
    "Economy",
    "add",
    "add_each",
    "definition_of",
    "economies",
    "economy_of",
    "find",
    "folder_of",
    "is_added",
    "outdated",
    "search",
    "weight_of",
]
