"""The economies that Greenshoots can set up by itself: which there are, how much each weighs, and adding one."""

from .entries import WEIGHT_MEASURE, Economy, economies, economy_of, find, search, weight_of

__all__ = ["WEIGHT_MEASURE", "Economy", "economies", "economy_of", "find", "search", "weight_of"]
