"""What the watcher remembers of one monitor from run to run, and the messages that are still to go out."""

import hashlib
from datetime import date, datetime
from pathlib import Path

import numpy as np
from pydantic import BaseModel, ValidationError

from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import COSMETIC_KEYS
from greenshoots.data.store.disk import explaining_failure, replace_file
from greenshoots.data.store.record import monitor_key
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import saved_folder
from greenshoots.model.runtime.cache import fingerprint

from .events import Seen

_FILE = "memory.json"


class Past(BaseModel):
    """The figures and settings that were known at a look. If they are no longer so, someone has corrected them."""

    edges: dict[str, tuple[int, int]]  # by series: its last period, and its last day of publication
    digest: str

    @classmethod
    def of(cls, dataset: Dataset, version: str, edges: dict[str, tuple[int, int]] | None = None) -> "Past":
        """Up to these `edges`; by default, everything. What lies beyond a series' edge is news."""
        settings = dataset.definition.model_dump_json(
            include={"start": True, "target": True, "model": True, "signals": True, "series": True},
            exclude={"series": {"__all__": set(COSMETIC_KEYS)}},
            exclude_defaults=True,
        )
        digest = hashlib.sha256((version + settings).encode())
        found = {}
        for name in dataset.vintages.ids:
            if len(rows := dataset.vintages.rows_of(name)) and (edges is None or name in edges):
                period, day = found[name] = edges[name] if edges else (rows["period"].max(), rows["day"].max())
                digest.update(rows[np.flatnonzero((rows["period"] <= period) & (rows["day"] <= day))].tobytes())
        return cls(
            edges={name: (int(period), int(day)) for name, (period, day) in found.items()}, digest=digest.hexdigest()
        )


class Letter(BaseModel):
    """A message that some channel has not had yet."""

    id: str
    title: str
    body: str
    had_by: list[str] = []  # see `Channel.mark`


class Memory(BaseModel):
    """It is written whole, so an event is noted in the same step as its letter."""

    seen: Seen | None = None
    past: Past | None = None
    refreshed: datetime | None = None
    failures: int = 0  # refreshes running
    stale_since: date | None = None  # the last release, if its age has been told or noted
    held: list[str] = []  # the inbox's files whose holding has been told
    outbox: list[Letter] = []

    @classmethod
    def read(cls, place: Path) -> "Memory":
        """An empty one, before the first run."""
        try:
            return cls.model_validate_json((place / _FILE).read_bytes()) if (place / _FILE).exists() else cls()
        except ValidationError:
            raise MonitorError(place / _FILE, " is damaged. Delete it, and the next run takes note afresh.") from None

    def write(self, place: Path) -> None:
        """Call it under the place's lock."""
        with explaining_failure(place):
            replace_file(place / _FILE, self.model_dump_json(indent=1).encode())


def place_for(folder: Path) -> Path:
    """The watcher's own folder for a monitor. It is outside the monitor, which may be one that is only read."""
    place = saved_folder().parent / "watch" / f"{folder.resolve().name}-{fingerprint(monitor_key(folder))[:8]}"
    with explaining_failure(place.parent):
        place.mkdir(parents=True, exist_ok=True)
    return place
