"""The monitors a server offers, and the work its users share."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from greenshoots.data.monitor.dataset import Dataset, NoDataError, read_dataset
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.monitor.digest import folder_digest
from greenshoots.data.store import in_use
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE, known_monitors, locate
from greenshoots.model import Day, Monitor, Response, Scenario
from greenshoots.model.runtime.cache import Memo
from greenshoots.model.world.entry import Entry
from greenshoots.model.world.gathering import Gathering

from .background import Background


class Workspace:
    """One server's monitors, caches and background work. Those named in `monitors` are listed first."""

    def __init__(self, monitors: Sequence[str] = ()) -> None:
        self.background = Background()
        self.days: Memo[Day] = Memo(56)  # up to 10 MB each, so the larger memos refer to them weakly
        self.responses: Memo[Response] = Memo(256)
        self.scenarios: Memo[Scenario] = Memo(128)
        self.releases: Memo[Any] = Memo(1024)  # by day and series: what stays the same while a control moves
        self.entries: Memo[Entry] = Memo(128)
        self.gatherings: Memo[Gathering] = Memo(16)
        self._datasets: Memo[Dataset] = Memo(16)
        self._monitors: Memo[Monitor] = Memo(16)
        self._titles: Memo[str] = Memo(256)
        self.named: dict[str, Path] = {}
        for monitor in monitors:
            folder = locate(monitor).resolve()
            name = folder.name
            while self.named.setdefault(name, folder) != folder:
                name += "+"
        self._require_one_that_opens()

    def _require_one_that_opens(self) -> None:
        """An empty monitor has a page, and so has a malformed one among others. If all are malformed, raise."""
        faults = []
        for name in self.named:
            try:
                with contextlib.suppress(NoDataError):
                    Monitor(self.dataset(name)).as_of()
                return
            except MonitorError as fault:
                faults.append(fault)
        if faults:
            raise faults[0]

    @property
    def folders(self) -> dict[str, Path]:
        """Every economy on offer. Only these names, never paths, are taken from a browser."""
        named = {name: in_use(folder) for name, folder in self.named.items()}
        return named | {name: folder for name, folder in known_monitors().items() if name not in named}

    def folder(self, economy: str) -> Path:
        """Where an economy's monitor is kept. A name that is not on offer raises `MonitorError`."""
        # Listing the folders takes dozens of system calls, and on a busy server each one waits for the interpreter.
        folders = {economy: in_use(self.named[economy])} if economy in self.named else self.folders
        if economy not in folders:
            raise MonitorError(f"There is no economy '{economy}' on this server. Pick one from the list above.")
        return folders[economy]

    def titles(self) -> dict[str, str]:
        """Each economy's name for readers; that of its folder if its definition cannot be read."""

        def title(folder: Path) -> str:
            try:
                return self._titles.get(folder_digest(folder), lambda: read_definition(folder / DEFINITION_FILE).name)
            except MonitorError:
                return folder.name

        return {name: title(folder) for name, folder in self.folders.items()}

    def dataset(self, economy: str) -> Dataset:
        """An economy's definition and vintages, read again whenever its files change."""
        folder = self.folder(economy)
        return self._datasets.get(folder_digest(folder), lambda: read_dataset(folder))

    def version(self, economy: str) -> str:
        """A token that changes whenever the monitor's files do; empty for an unknown economy."""
        return folder_digest(self.folders[economy]) if economy in self.folders else ""

    def monitor(self, dataset: Dataset, model: str, refit: str | None, robust: bool) -> Monitor:
        """The one monitor for these data and settings, so that users share its fits."""
        return self._monitors.get((dataset, model, refit, robust), lambda: Monitor(dataset, model, refit, robust))
