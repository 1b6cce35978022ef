"""The monitors a server offers, and the work its users share."""

import contextlib
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Self

from greenshoots.data.monitor.dataset import Dataset, NoDataError, read_dataset
from greenshoots.data.monitor.digest import folder_digest
from greenshoots.data.store import in_use
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import is_draft, known_monitors, locate
from greenshoots.data.support.progress import Progress, listener
from greenshoots.model import Day, Monitor, Replay, Scenario
from greenshoots.model.real_time.cluster import Remote
from greenshoots.model.runtime.cache import Memo
from greenshoots.model.world.entry import Entry, Recipe

from .background import Background, Limits
from .job import Result
from .workers import ProcessWorker, ThreadWorker

_USUAL_LIMITS = Limits()


class Workspace:
    """The monitors on offer, those in `monitors` first, with one process's memory of results and the queue.

    The queue's workers are threads or, for a server, `processes`. With `remote`, a board's fits go to a cluster.
    """

    def __init__(
        self,
        monitors: Sequence[str] = (),
        *,
        processes: bool = False,
        limits: Limits = _USUAL_LIMITS,
        remote: Remote | None = None,
    ) -> None:
        self.named: dict[str, Path] = {}
        in_a_process = partial(ProcessWorker, partial(Workspace._of_a_worker, self.named))
        self.background = Background(in_a_process if processes else partial(ThreadWorker, self), limits)
        self._remote = remote
        self.days: Memo[Day] = Memo(24)  # up to 10 MB each, so the larger memos refer to them weakly
        self.scenarios: Memo[Scenario] = Memo(48)
        self.replays: Memo[Replay] = Memo(8)
        self.variants: Memo[Any] = Memo(4)
        self._results: Memo[Any] = Memo(1024)
        self._datasets: Memo[Dataset] = Memo(16)
        self._monitors: Memo[Monitor] = Memo(16)
        self._entries: Memo[Entry] = Memo(128)
        for monitor in monitors:
            folder = locate(monitor).resolve()
            name = folder.name
            while self.named.setdefault(name, folder) != folder:
                name += "+"
        self._require_one_that_opens()

    @classmethod
    def _of_a_worker(cls, named: dict[str, Path], queue: Background) -> Self:
        workspace = cls()
        workspace.named, workspace.background = named, queue
        workspace.days, workspace.scenarios = Memo(6), Memo(8)  # only the server needs one for each user on a slider
        return workspace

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
        named = {name: in_use(folder) for name, folder in self.named.items() if folder.exists()}  # unless deleted
        return named | {name: folder for name, folder in known_monitors(drafts=True).items() if name not in named}

    @property
    def without_drafts(self) -> dict[str, Path]:
        """The economies that World shows, and that may be watched."""
        return {name: folder for name, folder in self.folders.items() if not is_draft(folder)}

    @property
    def first(self) -> str:
        """The economy of a link that names none."""
        return next((name for name, folder in self.named.items() if folder.exists()), "") or next(iter(self.folders))

    def folder(self, economy: str) -> Path:
        """Where an economy's monitor is kept. A name that is not on offer raises `MonitorError`."""
        # Listing the folders takes dozens of system calls, and on a busy server each one waits for the interpreter.
        named = self.named.get(economy)
        folders = {economy: in_use(named)} if named and named.exists() else self.folders
        if economy not in folders:
            raise MonitorError(f"There is no economy '{economy}' on this server. Pick one from the list above.")
        return folders[economy]

    def titles(self) -> dict[str, str]:
        """Each economy's name for readers; that of its folder if its definition cannot be read."""

        def title(folder: Path) -> str:
            try:
                return self.entry(folder.name, folder, Recipe()).definition.name
            except MonitorError:
                return folder.name

        return {name: title(folder) + " (draft)" * is_draft(folder) for name, folder in self.folders.items()}

    def is_trial(self, economy: str) -> bool:
        """One whose definition cannot be read is not, so that its fault is reported."""
        try:
            return self.entry(economy, self.folder(economy), Recipe()).definition.trial
        except MonitorError:
            return False

    def dataset(self, economy: str) -> Dataset:
        """An economy's definition and vintages, read again whenever its files change."""
        folder = self.folder(economy)
        return self._datasets.get(folder_digest(folder), lambda: read_dataset(folder))

    def version(self, economy: str) -> str:
        """A token that changes whenever the monitor's files do; empty for an unknown economy."""
        try:
            return folder_digest(self.folder(economy))
        except MonitorError:
            return ""

    def entry(self, key: str, folder: Path, recipe: Recipe) -> Entry:
        """A monitor's place on a board, made anew whenever its files change."""
        return self._entries.get((key, folder_digest(folder), recipe), lambda: Entry(key, folder, recipe, self._remote))

    def kept(self, key: Hashable, label: str, work: Callable[[Progress], Result]) -> Result:
        """The result of some work, done here unless it is remembered. Whoever waits for the job sees its `label`."""

        def compute() -> Result:
            if label:
                self.background.name_step(label)
            return work(listener())

        result: Result = self._results.get(key, compute)
        return result

    def monitor(self, dataset: Dataset, model: str, refit: str | None, robust: bool) -> Monitor:
        """The one monitor for these data and settings, so that users share its fits."""
        return self._monitors.get((dataset, model, refit, robust), lambda: Monitor(dataset, model, refit, robust))
