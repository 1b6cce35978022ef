"""Figures that are changes already, or indexes of them, where they could pass for a level or a survey."""

from typing import Literal

import numpy as np

from greenshoots.data.monitor.transforms import Form
from greenshoots.data.support.arrays import Floats, Ints

from .evidence import FEWEST, is_seasonal, known, persistence, spread, trends

Likeness = Literal["none", "slight", "some", "balance", "diffusion"]

_FEWEST_YEARS, _LONG_YEARS = 4, 7
_ROUNDING = 0.03  # by which the average of a base year may miss 100
_WIDE = 7  # points: most surveys' balances swing more, and most rates of growth less


def goes_both_ways(values: Floats) -> bool:
    """Whether the figures are often above zero and often below it, and not by a slip or two."""
    figures = known(values)
    return figures.size >= FEWEST and min((figures < 0).sum(), (figures > 0).sum()) > max(2, figures.size / 20)


def are_changes(values: Floats, per_year: int) -> bool:
    """Whether the figures change sign too readily for a level. A real interest rate keeps its sign for years."""
    return goes_both_ways(values) and persistence(values) < (0.7 if per_year == 12 else 0.5)


def noisy_annual_signs(values: Floats, per_year: int) -> Literal["none", "some", "clear"]:
    """How plainly the figures are on the year, even if noise leaves neighbours unlike: each is undone a year later."""
    changes = np.diff(values)
    if (pairs := known(changes[per_year:] + changes[:-per_year]).size) < 2 * FEWEST:
        return "none"
    year_on, undone = persistence(values, per_year), -persistence(changes, per_year)
    if undone < max(0.25, 2.2 / np.sqrt(pairs)) or year_on > min(0.2, persistence(values) - 0.2):
        return "none"
    return "clear" if undone > max(0.3, 4 / np.sqrt(pairs)) and year_on < 0.1 else "some"


def index_form(values: Floats, months: Ints, per_year: int) -> tuple[Form, bool] | None:
    """For figures near 100: what they take as 100, if that is no fixed base; and whether that is beyond doubt.

    However noisy, a level stays where it has got to. An index on the year before undoes each move a year later, and
    one on the period before averages nearly 100 in every year.
    """
    figures = known(values)
    if figures.size < _FEWEST_YEARS * per_year or trends(values):
        return None
    if (signs := noisy_annual_signs(values, per_year)) != "none":
        return "annual_index", signs == "clear"
    near, year_on = persistence(values), persistence(values, per_year)
    _, year, counts = np.unique(months[~np.isnan(values)] // 12, return_inverse=True, return_counts=True)
    off = np.abs(np.bincount(year, figures) / counts - 100)
    growth = per_year * float(np.median(off))  # in a usual year, were they on the period before
    zigzags, is_calm = near < -0.1 and growth < 8 + per_year, spread(values) < 2.5 and near < 0.7 and growth < 8
    if zigzags or is_calm or (growth < 4 and per_year == 12):
        return "period_index", bool(near < -3.5 / np.sqrt(figures.size) and not is_seasonal(np.diff(values), per_year))
    # A rate that is measured apart from its level need not undo its moves. It still forgets, and has no base year.
    forgets = near < 0.8 and year_on < 0.25 and abs(persistence(values, 2 * per_year)) < 0.25
    if not forgets or off.size < _LONG_YEARS:
        return None
    if 101.5 < (middle := np.median(figures)) < 115 and off.min() > _ROUNDING:
        return "annual_index", False
    return ("period_index", False) if 99.5 < middle < 101.5 and near < 0.15 else None


def survey_likeness(values: Floats, per_year: int) -> Likeness:
    """A diffusion index swings slowly about 50, and a balance of answers about zero.

    So does a slow rate of growth, but less widely and mostly above zero. The more it is like that, the less is the
    likeness: `some`, and then `slight`.
    """
    figures = known(values)
    if figures.size < 3 * FEWEST or trends(values) or persistence(values) < 0.5:
        return "none"
    if is_seasonal(np.diff(values), per_year):
        return "none"
    low, middle, high = np.quantile(figures, [0.03, 0.5, 0.97])
    if 25 < low < 49 < middle < 57 and high < 70:
        return "diffusion" if np.median(np.abs(np.diff(figures))) > 0.4 and persistence(values, 2) > 0.5 else "none"
    if not (-100 <= low < 0 and high <= 100 and (width := spread(values)) > 4):
        return "none"
    if middle / width < (0.45 if width > _WIDE else -0.15):
        return "balance"
    return "slight" if width <= _WIDE and middle / width > 0.25 else "some"
