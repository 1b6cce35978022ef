"""The monitor, model and day that a URL selects."""

from collections.abc import Callable, Hashable
from datetime import date
from pathlib import Path

from greenshoots.data.chronology.choosing import chronology
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.health import measured_instead
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import Definition, read_definition
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.model import Day, Monitor
from greenshoots.model.families import MAIN_MODEL, family_named
from greenshoots.model.interface.family import Family
from greenshoots.model.runtime.lazy import lazy

from .assumptions import Assumptions
from .job import Result, Task
from .view import PUBLIC, View
from .workspace import Workspace


class Selection:
    """A view resolved against the workspace.

    Nothing is read until it is asked for, so a page can still be framed around a broken monitor or a wrong link.
    """

    def __init__(self, workspace: Workspace, view: View) -> None:
        self.workspace, self.view = workspace, view
        self.economy = view.get("economy") or workspace.first

    @property
    def folder(self) -> Path:
        """Where the economy's monitor is kept."""
        return self.workspace.folder(self.economy)

    @lazy
    def version(self) -> str:
        """It changes whenever the economy's files do."""
        return self.workspace.version(self.economy)

    @property
    def choice(self) -> View:
        """The view with nothing but its economy, model and day, for a task that many pages share."""
        chosen: dict[str, str | None] = {"economy": self.economy, "model": self.model}
        return View("").changed(chosen | {name: self.view.get(name) for name in ("day", "method", "refit")})

    def task(
        self, label: str, function: Callable[..., Result], *arguments: Hashable, long: bool = False
    ) -> Task[Result]:
        """A task on this view: `function(workspace, view, *arguments)`."""
        try:
            is_slow = self.family.slow
        except MonitorError:  # the task will say what is wrong
            is_slow = False
        return Task(label, function, (self.view, *arguments), self.version, long, slow_if_it_reports=is_slow)

    @lazy
    def written_definition(self) -> Definition:
        """The monitor.toml alone, which can be read even if the data are missing or malformed."""
        return read_definition(self.folder / DEFINITION_FILE)

    @lazy
    def dataset(self) -> Dataset:
        """The economy's definition and vintages. Raises `NoDataError` if it has no figures yet."""
        return self.workspace.dataset(self.economy)

    @property
    def definition(self) -> Definition:
        """The definition that the dataset was read with."""
        return self.dataset.definition

    @property
    def model(self) -> str:
        """The model as the URL writes it, with any options: `stacked:draws=50000`."""
        return self.view.get("model", MAIN_MODEL)

    @property
    def family(self) -> Family:
        """The registry's entry for the model: its title, and what it reads and gives."""
        return family_named(self.model)

    @property
    def robust(self) -> bool:
        """Whether extreme figures have a limited weight: the URL's choice, or else the monitor's."""
        return self.definition.model.robust if self.view.robust is None else self.view.robust

    def monitor_for(self, model: str) -> Monitor:
        """The economy under any model, with the URL's method and refit policy."""
        return self.workspace.monitor(self.dataset, model, self.view.get("refit") or None, self.robust)

    @lazy
    def monitor(self) -> Monitor:
        """The economy under the URL's model."""
        return self.monitor_for(self.model)

    def day_for(self, as_of: date | None, model: str | None = None) -> Day:
        """The results on any day (None: the last vintage), under any model (None: the URL's)."""
        monitor = self.monitor if model is None else self.monitor_for(model)
        return self.workspace.days.get((monitor, as_of), lambda: monitor.as_of(as_of))

    @lazy
    def day(self) -> Day:
        """The results on the as-of day: the URL's, or else that of the last vintage."""
        return self.day_for(self.view.day("day"))

    @lazy
    def chronology(self) -> Chronology:
        """The recessions that had been dated by the as-of day."""
        return chronology(self.dataset, self.day.as_of)

    @lazy
    def scenario(self) -> Assumptions:
        """What the URL supposes of the coming figures. `results.scenario` runs it."""
        return Assumptions.read(self.view, self.definition, self.day.upcoming)

    @lazy
    def withheld(self) -> frozenset[str]:
        """For a public view: the series whose figures must stay out, with their early estimates."""
        closed = (
            one
            for one in self.definition.series
            if not (one.redistribute and self.definition.final_of(one).redistribute)
        )
        return frozenset(one.id for one in closed) if self.view.get(PUBLIC) == "on" else frozenset()

    @property
    def tells_of_recession(self) -> bool:
        """Whether the model gives a probability, and its regimes are those of activity."""
        return self.family.gives_probability and not measured_instead(self.definition)

    @property
    def doubts(self) -> str:
        """`Day.doubts`, which may quote figures, and so does not if any are `withheld`."""
        return "The health check has serious findings." if self.day.doubts and self.withheld else self.day.doubts

    @property
    def warnings(self) -> tuple[str, ...]:
        """`Day.warnings`, with those `doubts`."""
        return tuple(self.doubts if text == self.day.doubts else text for text in self.day.warnings)

    def title_of(self, family: Family, day: Day) -> str:
        """A model's title, with the name of its series if it reads just one."""
        reads = day.upcoming.index.tolist() if family.reads_one_series else []
        return family.title + (f" on {self.definition[reads[0]].name}" if len(reads) == 1 else "")
