"""A view resolved against the workspace: all that a page or a chart needs."""

from collections.abc import Callable, Hashable
from datetime import date
from pathlib import Path
from typing import TypeVar

import pandas as pd

from greenshoots.data.chronology.turning_points import Chronology, chronology
from greenshoots.data.dataset import Dataset
from greenshoots.data.definition import Definition, read_definition
from greenshoots.data.folders import DEFINITION_FILE
from greenshoots.model import Call, Day, Monitor, News, Replay, Response
from greenshoots.model.families import MAIN_MODEL, family_named
from greenshoots.model.interface.family import Family
from greenshoots.model.real_time.phases import Phase
from greenshoots.model.runtime.lazy import lazy
from greenshoots.model.runtime.progress import Progress

from .background import PATIENCE_SECONDS, Pending
from .view import View
from .workspace import Workspace

_SLOW_YEARS = 4

Result = TypeVar("Result")


class Scene:
    def __init__(self, workspace: Workspace, view: View) -> None:
        self.workspace, self.view = workspace, view
        self.economy = view.get("economy") or next(iter(workspace.folders))

    @property
    def folder(self) -> Path:
        return self.workspace.folder(self.economy)

    @lazy
    def written_definition(self) -> Definition:
        """Also for a monitor whose data are missing or malformed."""
        return read_definition(self.folder / DEFINITION_FILE)

    @lazy
    def dataset(self) -> Dataset:
        return self.workspace.dataset(self.economy)

    @property
    def definition(self) -> Definition:
        return self.dataset.definition

    @property
    def family(self) -> Family:
        return family_named(self.view.get("model", MAIN_MODEL))

    @property
    def robust(self) -> bool:
        return {"robust": True, "plain": False}.get(self.view.get("method"), self.definition.model.robust)

    def monitor_for(self, model: str) -> Monitor:
        return self.workspace.monitor(self.dataset, model, self.view.get("refit") or None, self.robust)

    @lazy
    def monitor(self) -> Monitor:
        return self.monitor_for(self.view.get("model", MAIN_MODEL))

    def day_for(self, as_of: date | None, model: str | None = None) -> Day:
        monitor = self.monitor if model is None else self.monitor_for(model)
        return self.workspace.days.get((monitor, as_of), lambda: monitor.as_of(as_of))

    @lazy
    def day(self) -> Day:
        return self.day_for(self.view.day("day"))

    @lazy
    def whole_replay(self) -> Replay:
        """Including days after the as-of day: for navigation only. Raises `Pending` until it is ready."""
        return self.replay_within(PATIENCE_SECONDS)

    def replay_within(self, seconds: float) -> Replay:
        """A slow model's covers only the last few years to the as-of day."""
        year = self.day.as_of.year
        window = (date(year - _SLOW_YEARS, 1, 1), date(year, 12, 31)) if self.family.slow else (None, None)

        def replay(report: Progress) -> Replay:
            if window[0] is not None and window[0] > self.monitor.days[-1]:
                return self.monitor.replay(self.monitor.days[-1], progress=report)
            return self.monitor.replay(*window, progress=report)

        label = f"Replaying the release days for {self.monitor.name}"
        return self.workspace.background.result(("replay", self.monitor, window), label, replay, seconds)

    def prepare(self) -> None:
        """Raises `Pending` until a page can be drawn without a long wait."""
        if self.family.slow:
            self.in_background("fit", f"Estimating the {self.family.title.lower()}", lambda _: self.day.warnings)
        else:
            _ = self.whole_replay

    @lazy
    def phase(self) -> Phase | None:
        """None also while a slow model's replay is still running."""
        try:
            self.replay_within(0.05)
        except Pending:
            return None
        return self.day.phase

    @lazy
    def scenario(self) -> dict[str, float]:
        """The URL's, less sliders left over from a model that reads other series."""
        expected = self.day.upcoming.index
        return {name: value for name, value in self.view.scenario.items() if name in expected}

    def title_of(self, family: Family, day: Day) -> str:
        """With the series, for a model that reads just one."""
        reads = day.upcoming.index.tolist() if family.reads_one_series else []
        return family.title + (f" on {self.definition[reads[0]].name}" if len(reads) == 1 else "")

    @lazy
    def record(self) -> pd.DataFrame:
        """The real-time record up to the as-of day."""
        table = self.whole_replay.table
        return table[table.index <= pd.Timestamp(self.day.as_of)]

    @lazy
    def calls(self) -> tuple[Call, ...]:
        """The calls as they stood on the as-of day."""
        as_of, signals = self.day.as_of, self.definition.signals
        return tuple(call.seen_on(as_of, signals) for call in self.whole_replay.calls if call.day <= as_of)

    @lazy
    def chronology(self) -> Chronology:
        return chronology(self.dataset, self.day.as_of)

    def in_background(self, key: Hashable, label: str, work: Callable[[Progress], Result]) -> Result:
        """Work that depends on this monitor and day, and on `key`."""
        return self.workspace.background.result((self.monitor, self.day.as_of, key), label, work)

    def news_since(self, since: date) -> News:
        return self.in_background(("news", since), "Walking through the releases", lambda _: self.day.news(since))

    def response(
        self, day: Day, series: str, given: dict[str, float] | None = None, grid: list[float] | None = None
    ) -> Response:
        key = (day, series, tuple((given or {}).items()), tuple(grid or ()))
        return self.workspace.responses.get(key, lambda: day.response(series, grid, given=given))
