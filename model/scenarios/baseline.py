"""The day on which a scenario is built."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from greenshoots.data.calendar import expected_day
from greenshoots.data.dataset import Dataset
from greenshoots.data.definition import Definition
from greenshoots.data.errors import MonitorError
from greenshoots.data.headline import Conversion, headline_of
from greenshoots.data.panel import Panel
from greenshoots.data.periods import month_of
from greenshoots.model.interface.family import Fit, Inference
from greenshoots.model.runtime.lazy import lazy

Cell = tuple[str, int]  # a series' id, and the last month of a period
Cells = Mapping[Cell, float]  # figures after their transforms


@dataclass(frozen=True, eq=False)
class Baseline:
    """One day's figures, as `published` and transformed in `panel`, and the fit in force."""

    dataset: Dataset
    day: date
    fit: Fit
    panel: Panel
    published: Panel
    _due: dict[Cell, date] = field(default_factory=dict)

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
    def _spans(self) -> dict[str, range]:
        spans = {}
        for name in self.panel.ids:
            known, last = np.flatnonzero(~np.isnan(self.panel.column(name))), self.published.last_month(name)
            if known.size and last is not None:  # after a break, what is published runs beyond the changes
                step = self.definition[name].step
                spans[name] = range(self.panel.start + int(known[0]), last + step, step)
        return spans

    def span(self, series_id: str) -> range:
        """A series' published periods. It stops at the next unpublished one."""
        if series_id not in self._spans:
            raise MonitorError(
                f"Series '{self.definition[series_id].id}' had no figures yet on that day. Choose a later day."
            )
        return self._spans[series_id]

    def is_published(self, cell: Cell) -> bool:
        """Whether a figure for this period would be a revision."""
        return cell[1] < self.span(cell[0]).stop

    def due(self, cell: Cell) -> date:
        """When a figure is expected. A revision comes with the series' next release, and a late one any day now."""
        if cell not in self._due:
            name, month = cell
            usual = expected_day(self.dataset, self.definition[name], max(month, self.span(name).stop), self.day)
            self._due[cell] = max(usual, self.day)
        return self._due[cell]

    def infer(self, cells: Cells) -> Inference:
        """What the fit makes of the day's figures with these added or replaced."""
        return self.fit.infer(self.panel.with_values(dict(cells)))

    @lazy
    def _months(self) -> range:
        aligned = self.fit.sample.align(self.panel)
        return range(aligned.start, aligned.stop)

    def latest_month(self, cells: Cells) -> int:
        """The last month with data once these figures are out, which is the month that the phase follows."""
        return max([self._months[-1], *(month for name, month in cells if name in self.fit.sample.panel.ids)])

    @lazy
    def cyclicality(self) -> dict[str, float]:
        """By series: its correlation with the factor so far."""
        start, stop = self._months.start, self._months.stop
        factor, panel, found = self.infer({}).factor(start, stop).mean, self.panel.between(start, stop), {}
        for name in self.fit.sample.ids:
            both = np.array([panel.column(name), factor])
            both = both[:, ~np.isnan(both).any(0)]
            found[name] = float(np.corrcoef(both)[0, 1]) if both.size and np.ptp(both, 1).all() else 0.0
        return found
