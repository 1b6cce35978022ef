"""The day on which a scenario is built."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import is_day, month_of
from greenshoots.data.monitor.conversion import Conversion
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.headline import headline_of
from greenshoots.data.monitor.mends import by_month
from greenshoots.data.monitor.next_releases import coming_months, coming_periods, expected_day
from greenshoots.data.monitor.panel import Figure, Panel, change_of, spanning
from greenshoots.data.monitor.readings import Readings
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.interface.family import Fit, Inference
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.runtime.lazy import lazy

from .next_reading import forecast_reading

Cell = tuple[str, int]  # a series' id and a period. A weekly or daily series may be given months as well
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
        """A series' months or quarters, from its first figure through its last whole one."""
        if series_id not in self._periods:
            raise MonitorError(
                f"Series '{self.definition[series_id].id}' had no figures yet on that day. Choose a later day."
            )
        return self._periods[series_id]

    def coming(self, series_id: str) -> Iterator[int]:
        """The periods that a series is expected to have from now on, without end."""
        self.periods(series_id)  # for its check
        return coming_periods(self.definition[series_id], self.published)

    def coming_months(self, series_id: str) -> Iterator[int]:
        """The same with weeks and days gathered into months."""
        self.periods(series_id)  # for its check
        return coming_months(self.definition[series_id], self.published)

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
        name, period = cell
        return period <= self.published.readings[name].last if is_day(period) else period < self.periods(name).stop

    def due(self, cell: Cell) -> date:
        """When a figure is expected. A revision comes with the series' next release, and a late one any day now."""
        if cell not in self._due:
            name, month = cell
            period = self.next_period(name) if self.is_published(cell) else month
            usual = expected_day(self.dataset, self.definition[name], period, self.day)
            self._due[cell] = max(usual, self.day)
        return self._due[cell]

    def _readings_with(self, series_id: str, cells: Cells) -> Readings:
        own = {period: change_of(one) for (name, period), one in cells.items() if name == series_id and is_day(period)}
        return self.published.readings[series_id].along(own)

    def panel_with(self, cells: Cells) -> Panel:
        """The day's figures with these added or replaced. Weeks and days are gathered anew, as if they had come out."""
        panel = self.panel
        for name in dict.fromkeys(name for name, period in cells if is_day(period)):
            panel = panel.with_series(by_month(self._readings_with(name, cells)))
        return panel.with_values({cell: figure for cell, figure in cells.items() if not is_day(cell[1])})

    def infer(self, cells: Cells) -> Inference:
        """What the fit makes of the day's figures with these added or replaced."""
        return self.fit.infer(self.panel_with(cells))

    def forecast(self, cell: Cell, given: Cells, months: int = 0) -> Mixture:
        """One figure if the `given` ones were out. By default it covers the months that it is expected to."""
        name, period = cell
        if is_day(period):
            return forecast_reading(self._readings_with(name, given), period)
        inference = self.infer(given) if given else self.inference
        return forecast_over(inference, self.definition[name], period, months or self.months(cell))

    @lazy
    def inference(self) -> Inference:
        """What the fit makes of the day's figures."""
        return self.fit.infer(self.panel)

    def latest_month(self, cells: Cells) -> int:
        """The last month with data once these figures are out, which is the month that the phase follows."""
        return self.fit.sample.months(self.panel_with(cells))[-1]

    @lazy
    def cyclicality(self) -> dict[str, float]:
        """By series: its correlation with the factor so far."""
        start, stop = self.fit.sample.panel.start, self.latest_month({}) + 1
        factor, panel, found = self.inference.factor(start, stop).mean, self.paces.between(start, stop), {}
        for name in self.fit.sample.ids:
            both = np.array([panel.column(name), factor])
            both = both[:, ~np.isnan(both).any(0)]
            found[name] = float(np.corrcoef(both)[0, 1]) if both.size and np.ptp(both, 1).all() else 0.0
        return found
