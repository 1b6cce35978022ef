"""The day on which a scenario is built."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import month_of
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.headline import Conversion, headline_of
from greenshoots.data.monitor.next_releases import coming_periods, expected_day
from greenshoots.data.monitor.panel import Figure, Panel, Span, spanning
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.interface.family import Fit, Inference
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.runtime.lazy import lazy

Cell = tuple[str, int]  # a series' id, and the last month of a period
Cells = Mapping[Cell, Figure]  # figures after their transforms


def forecast_over(inference: Inference, series: Series, month: int, months: int) -> Mixture:
    """A series' figure for the months through `month`: the sum of its periods' changes."""
    return inference.forecast(series.id, range(month + series.step - months, month + 1, series.step)).total()


@dataclass(frozen=True, eq=False)
class Baseline:
    """One day's figures, as `published` and transformed in `panel`, and the fit in force."""

    dataset: Dataset
    day: date
    fit: Fit
    panel: Panel
    published: Panel
    _due: dict[Cell, date] = field(default_factory=dict)
    _next: dict[str, int] = field(default_factory=dict)

    @property
    def definition(self) -> Definition:
        """The monitor's."""
        return self.dataset.definition

    @property
    def month(self) -> int:
        """The month that holds the day."""
        return month_of(self.day)

    @lazy
    def conversions(self) -> dict[str, Conversion]:
        """By series: between its headline and what the model reads."""
        return {name: headline_of(self.definition, name).on(self.published) for name in self.panel.ids}

    @lazy
    def paces(self) -> Panel:
        """The transformed figures, with each span shared evenly among its periods."""
        columns = [self.panel.spread(name, self.definition[name].step) for name in self.panel.ids]
        return Panel(self.panel.ids, self.panel.start, np.column_stack(columns))

    @lazy
    def _periods(self) -> dict[str, range]:
        periods = {}
        for name in self.panel.ids:
            known, last = self.paces.months(name), self.published.last_month(name)
            if known.size and last is not None:  # after a break, what is published runs beyond the changes
                step = self.definition[name].step
                periods[name] = range(int(known[0]), last + step, step)
        return periods

    def periods(self, series_id: str) -> range:
        """A series' periods from its first figure through its last."""
        if series_id not in self._periods:
            raise MonitorError(
                f"Series '{self.definition[series_id].id}' had no figures yet on that day. Choose a later day."
            )
        return self._periods[series_id]

    def coming(self, series_id: str) -> Iterator[int]:
        """The periods that a series is expected to have from now on, without end."""
        self.periods(series_id)  # for its check
        return coming_periods(self.definition[series_id], self.published)

    def next_period(self, series_id: str) -> int:
        """The period of a series' next release."""
        if series_id not in self._next:
            self._next[series_id] = next(self.coming(series_id))
        return self._next[series_id]

    def months(self, cell: Cell, supposed: Iterable[int] = ()) -> int:
        """The months that the model takes a coming figure to cover, if those due before it come out."""
        series = self.definition[cell[0]]
        return self.conversions[series.id].months(cell[1], supposed) if series.is_change else series.step

    def figure(self, cell: Cell, value: float) -> Figure:
        """A coming figure with this value after its transform."""
        return spanning(value, self.months(cell), self.definition[cell[0]].step)

    def is_published(self, cell: Cell) -> bool:
        """Whether a figure for this period would be a revision, or fill a gap."""
        return cell[1] < self.periods(cell[0]).stop

    def due(self, cell: Cell) -> date:
        """When a figure is expected. A revision comes with the series' next release, and a late one any day now."""
        if cell not in self._due:
            name, month = cell
            period = self.next_period(name) if self.is_published(cell) else month
            usual = expected_day(self.dataset, self.definition[name], period, self.day)
            self._due[cell] = max(usual, self.day)
        return self._due[cell]

    def infer(self, cells: Cells) -> Inference:
        """What the fit makes of the day's figures with these added or replaced."""
        return self.fit.infer(self.panel.with_values(cells))

    @lazy
    def _months(self) -> range:
        aligned = self.fit.sample.align(self.panel)
        return range(aligned.start, aligned.stop)

    def latest_month(self, cells: Cells) -> int:
        """The last month with data once these figures are out, which is the month that the phase follows."""
        read = (month for (name, month), figure in cells.items() if self.reads(name, figure))
        return max([self._months[-1], *read])

    def reads(self, series_id: str, figure: Figure) -> bool:
        """Whether such a figure bears on the probability."""
        sample = self.fit.sample
        return sample.reads_spans_of(series_id) if isinstance(figure, Span) else series_id in sample.panel.ids

    @lazy
    def cyclicality(self) -> dict[str, float]:
        """By series: its correlation with the factor so far."""
        start, stop = self._months.start, self._months.stop
        factor, panel, found = self.infer({}).factor(start, stop).mean, self.paces.between(start, stop), {}
        for name in self.fit.sample.ids:
            both = np.array([panel.column(name), factor])
            both = both[:, ~np.isnan(both).any(0)]
            found[name] = float(np.corrcoef(both)[0, 1]) if both.size and np.ptp(both, 1).all() else 0.0
        return found
