"""Series that a monitor might be given: those of a file, or of another monitor."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

import pandas as pd

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.dataset import Dataset, assemble, read_dataset
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.rows import Rows
from greenshoots.data.support.errors import MonitorError

from .importing import add_series
from .matching import suggest_among
from .suggesting import pseudo_rows, suggest_series, unused

if TYPE_CHECKING:
    from greenshoots.data.readers import Reading

MOST_CANDIDATES = 500


@dataclass(frozen=True, eq=False)
class Candidates:
    """Definitions by their ids in `rows`, which are laid out as a file's. Their delays may be `guessed`."""

    series: dict[str, Series]
    rows: pd.DataFrame
    guessed: bool
    notices: tuple[str, ...] = ()  # on how their file was read

    @classmethod
    def in_file(cls, reading: "Reading") -> Self:
        """With the settings that `new` would suggest."""
        if (count := reading.rows["series"].nunique()) > MOST_CANDIDATES:
            raise MonitorError(f"There are {count:,} series, and the limit is {MOST_CANDIDATES}. Split the file.")
        series = {one.file_id: one.series for one in suggest_series(reading)}
        return cls(series, reading.rows, guessed=True, notices=tuple(reading.notices))

    @classmethod
    def in_monitor(cls, folder: Path) -> Self:
        """With its settings and its vintages. Early estimates stay out."""
        dataset = read_dataset(folder)
        series = {one.id: one for one in dataset.definition.series if one.estimate_of is None}
        rows = [
            (name, period_name(period, series[name].frequency), str(day) if dated else "", value)
            for name, period, day, value, dated in dataset.vintages.rows
            if name in series
        ]
        return cls(series, pd.DataFrame(rows, columns=["series", "period", "vintage", "value"]), guessed=False)

    def apart_from(self, definition: Definition) -> Self:
        """With ids that the monitor does not use."""
        own, taken, series = {one.id for one in definition.series}, {one.id for one in self.series.values()}, {}
        for file_id, one in self.series.items():
            taken.add(name := unused(one.id, own | taken) if one.id in own else one.id)
            series[file_id] = one.model_copy(update={"id": name, "label": one.name})
        return replace(self, series=series)

    def changed(self, keys: dict[str, dict[str, object]]) -> Self:
        """With other settings for some series, by id."""
        return replace(self, series={k: one.model_copy(update=keys.get(one.id, {})) for k, one in self.series.items()})

    @cached_property
    def by_id(self) -> dict[str, Series]:
        """The definitions under the ids that they would have in the monitor."""
        return {one.id: one for one in self.series.values()}

    def named(self, name: str) -> str:
        """The id of the series that a user means."""
        for file_id, one in self.series.items():
            if name.casefold() in (file_id.casefold(), one.name.casefold()):
                return one.id
        if name not in self.by_id:
            raise MonitorError(f"There is no candidate '{name}'. {suggest_among(name, list(self.series))}")
        return name

    def beside(self, dataset: Dataset) -> Dataset:
        """The monitor with all of them. Undated figures come out after their series' delays."""
        definition = dataset.definition.model_copy(
            update={"series": [*dataset.definition.series, *self.series.values()]}
        )
        return assemble(definition, Rows.joined([dataset.vintages.rows, Rows.of(pseudo_rows(self.rows, self.series))]))

    def add_to(self, folder: Path, ids: list[str]) -> None:
        """Give a monitor these, as one change."""
        add_series(folder, {file_id: one for file_id, one in self.series.items() if one.id in ids}, self.rows)
