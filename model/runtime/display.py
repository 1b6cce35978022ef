"""How a result shows itself in a notebook. `model/notebook/` registers a summary and a chart for each kind."""

from dataclasses import dataclass, field
from functools import singledispatch
from typing import TYPE_CHECKING, NamedTuple

from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.vintages import Basis
from greenshoots.model.charts.chart import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

from .measure import CHANCE, Measure


class Origin(NamedTuple):
    """The monitor that a result is about, for its labels and units, what its figures rest on, and their name."""

    definition: Definition
    basis: Basis
    measure: Measure = CHANCE

    def __deepcopy__(self, _: object) -> "Origin":
        return self  # it is frozen, and copies of results are made while sliders move


@singledispatch
def summarise(result: object) -> str:
    """The result as HTML."""
    raise NotImplementedError(type(result))


@singledispatch
def usual_chart(result: object) -> Chart:
    """The description of the chart that `plot` draws."""
    raise NotImplementedError(type(result))


class Displayed:
    """Gives a result a summary in notebooks, and `plot`."""

    def _repr_html_(self) -> str:
        return summarise(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw its usual chart on matplotlib's `ax`, or in a new figure, and return the axes."""
        from greenshoots.model.charts.drawing import draw_in_notebook  # matplotlib is slow to import

        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(figsize=(8, 3.6), layout="constrained")[1]
        draw_in_notebook(ax, usual_chart(self))
        return ax


@dataclass(frozen=True, eq=False)
class Result(Displayed):
    """A result that remembers its `origin`."""

    origin: Origin | None = field(default=None, kw_only=True, repr=False)
