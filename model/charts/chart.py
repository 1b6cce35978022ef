"""A chart, described once. Renderers turn it into a plotly figure, an image or a table."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from greenshoots.data.support.arrays import Floats, Numbers

NEUTRAL = "#85909c"  # of rules and shades
OWN_COLOUR = ""  # in a notebook: the next colour of the user's own style
PROBABILITY_SCALE = ((0.0, "#2166ac"), (0.25, "#86b8d8"), (0.5, "#f4f1ec"), (0.75, "#ec9374"), (1.0, "#b2182b"))

Position = float | np.datetime64
Symbol = Literal["circle", "up", "down", "diamond"]


@dataclass(frozen=True)
class Axis:
    """An axis' title and kind of value. The renderer chooses the limits and ticks unless they are given."""

    title: str = ""
    kind: Literal["number", "percent", "date"] = "number"
    limits: tuple[Position, Position] | None = None
    ticks: tuple[tuple[Position, str], ...] = ()


@dataclass(frozen=True, eq=False)
class Line:
    """A line through the points (x, y); with `steps`, each value holds until the next."""

    name: str
    x: Numbers
    y: Numbers
    colour: str
    dashed: bool = False
    steps: bool = False
    thin: bool = False
    keyed: bool = True  # listed in the key


@dataclass(frozen=True, eq=False)
class Band:
    """A translucent area between `low` and `high`, such as an interval around a forecast."""

    name: str
    x: Numbers
    low: Floats
    high: Floats
    colour: str
    opacity: float = 0.2
    keyed: bool = True


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars of `size` from `base`, at `position`; horizontal ones make a waterfall."""

    name: str
    position: Numbers
    size: Floats
    colour: str
    base: Floats | None = None
    labels: tuple[str, ...] = ()
    horizontal: bool = False
    width: float = 0.7  # in the units of `position`; days for dates
    keyed: bool = True


@dataclass(frozen=True, eq=False)
class Points:
    """Markers at (x, y), not joined."""

    name: str
    x: Numbers
    y: Numbers
    colour: str
    symbol: Symbol = "circle"
    labels: tuple[str, ...] = ()  # written beside each point
    notes: tuple[str, ...] = ()  # shown on hovering
    keyed: bool = True
    leads_to_day: bool = False  # on a page, a click goes to the day at `x`


@dataclass(frozen=True, eq=False)
class Heatmap:
    """Probabilities in cells between edges: `values` is (len(y) - 1, len(x) - 1).

    Either `x` is months and `y` release days, or `x` is release days and `y` months after each day's own. Only
    matplotlib can also draw two axes of numbers, which then give the cells' centres.
    """

    name: str
    x: Numbers
    y: Numbers
    values: Numbers
    keyed: bool = False
    notes: tuple[str, ...] = ()  # one for each release day, shown on hovering
    named_rows: bool = False  # instead, `x` is months and the rows are those that the axis' ticks name
    ends: tuple[str, str] | None = None  # what 0 and 1 stand for, if the values are no probabilities


@dataclass(frozen=True, eq=False)
class Shade:
    """Stretches of the x axis shaded from top to bottom, such as recessions."""

    name: str
    spans: tuple[tuple[Position, Position], ...]
    colour: str = NEUTRAL
    opacity: float = 0.22
    keyed: bool = True


@dataclass(frozen=True, eq=False)
class Rule:
    """A thin reference line across the whole chart."""

    axis: Literal["x", "y"]
    at: Position
    name: str = ""
    keyed: bool = False
    anchor: Literal["left", "right"] = "left"  # the end of its name that touches it


Mark = Line | Band | Bars | Points | Heatmap | Shade | Rule


@dataclass(frozen=True, eq=False)
class Chart:
    """What any renderer needs: the captions, the axes, the marks, and the numbers that a download holds."""

    title: str  # the finding
    subtitle: str  # what is plotted, in which units, and whether real-time or smoothed
    source: str  # whose data, on what basis, as of when
    x: Axis
    y: Axis
    marks: tuple[Mark, ...]
    numbers: pd.DataFrame
    height: int = 320

    @property
    def back_to_front(self) -> list[Mark]:
        """The marks in drawing order. Areas under lines under points; among lines, the first listed on top."""
        layers = (Shade, Heatmap, Band, Bars, Rule, Line, Points)
        return [mark for layer in layers for mark in reversed(self.marks) if isinstance(mark, layer)]

    @property
    def names_a_rule(self) -> bool:
        """Whether a line of text is needed above the plot, where a rule's name stands clear of the marks."""
        return any(isinstance(mark, Rule) and mark.name for mark in self.marks)

    @property
    def key(self) -> list[Line | Band | Bars | Points | Shade]:
        """The marks that the legend lists, in order."""
        return [mark for mark in self.marks if mark.keyed and not isinstance(mark, Heatmap | Rule)]


class NoChart(Exception):  # noqa: N818 - a state, not a fault
    """There is nothing to draw. The message says why, and what to do."""
