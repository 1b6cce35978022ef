"""Bringing every series that names a source up to date, as one import for each monitor."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from itertools import chain
from pathlib import Path

from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.shipped import shipped_notice
from greenshoots.data.store import Plan, in_use
from greenshoots.data.store.stored_rows import StoredRows, read_stored_rows
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message
from greenshoots.data.support.progress import listener, listening

from .client import Client, Waiting
from .connection import new_session
from .downloading import Download, Downloader, wanted_series
from .secret import redact
from .writing import write

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class SeriesReport:
    """How a refresh went for one series: the number of rows added, and why it is not up to date, if it is not."""

    id: str
    source: str
    added: int = 0
    error: str | None = None
    lacking: tuple[str, ...] = ()  # those of its sources that the publisher does not have
    was_empty: bool = False


@dataclass(frozen=True)
class RefreshReport:
    """What a refresh did, for each series that names a source."""

    folder: Path  # where the monitor now is: a bundled one moves to the user's copy with its first change
    series: tuple[SeriesReport, ...]
    notices: tuple[str, ...]  # what the user should look into
    notes: tuple[str, ...] = ()  # what is routine
    doubts: str = ""  # after `add`: a sentence on any serious findings of the health check

    @property
    def added(self) -> int:
        """The number of rows added over all series."""
        return sum(series.added for series in self.series)

    @property
    def failed(self) -> tuple[SeriesReport, ...]:
        """The reports of the series that could not be updated."""
        return tuple(series for series in self.series if series.error)

    @property
    def causes(self) -> dict[str, list[SeriesReport]]:
        """The failed series by their error, since one cause often stops them all."""
        causes: dict[str, list[SeriesReport]] = {}
        for series in self.failed:
            causes.setdefault(series.error or "", []).append(series)
        return causes


class Refresher:
    """Refreshes monitors one after the other, sharing their requests. Get one from `refreshing`."""

    def __init__(self, downloader: Downloader, since: date | None, progress: Progress | None) -> None:
        self._downloader, self._since, self._progress = downloader, since, progress
        self._done = self._expected = 0

    def expect(self, monitor: Path | Definition) -> None:
        """Announce a monitor that will be refreshed: its folder, or the definition of one that is yet to be made."""
        with suppress(MonitorError):  # reported when its turn comes
            stored = read_stored_rows(in_use(monitor)) if isinstance(monitor, Path) else StoredRows(monitor, Path())
            for wanted in wanted_series(stored.definition, stored.rows, self._since):
                self._downloader.expect(wanted)
                self._expected += 1

    def refresh(self, folder: Path) -> RefreshReport:
        """Download every series that names a source, and write the new figures as one import.

        A source that fails is reported, and the others are still written.
        """
        stored = read_stored_rows(in_use(folder))
        wants = list(wanted_series(stored.definition, stored.rows, self._since))
        if not wants:
            raise MonitorError(
                f"No series of {stored.definition.name} names a source. ",
                shipped_notice(in_use(folder), stored.definition, stored.all_rows)
                or 'Add one to monitor.toml, such as source = "alfred:INDPRO", or import a file.',
            )
        for wanted in wants:
            self._downloader.expect(wanted)
        total, downloads = max(self._expected, self._done + len(wants)), {}
        report = listener()
        for wanted in wants:
            with listening(lambda *_: report(self._done, total)):  # a slow reply keeps the count of series
                downloads[wanted.series.id] = self._downloader.download(wanted)
            self._done += 1
            if self._progress:
                self._progress(self._done, total)
        return _report(folder, stored, downloads, write(folder, downloads))


@contextmanager
def refreshing(
    *, since: date | None = None, progress: Progress | None = None, waiting: Waiting | None = None
) -> Iterator[Refresher]:
    """A `Refresher` with a connection of its own. The arguments are those of `refresh`."""
    if since and since > date.today():
        raise MonitorError(f"{since} is in the future. Give the day from which you want true vintages.")
    with new_session() as session:
        yield Refresher(Downloader(Client(session, waiting)), since, progress)


def refresh(
    folder: Path, *, since: date | None = None, progress: Progress | None = None, waiting: Waiting | None = None
) -> RefreshReport:
    """Refresh one monitor.

    `since` asks for true vintages back to that day. `progress(done, total)` counts series. `waiting(text)` is told
    of a long wait for a publisher's hourly allowance; without it, the series that would have to wait fail.
    """
    with refreshing(since=since, progress=progress, waiting=waiting) as refresher:
        return refresher.refresh(folder)


def _report(folder: Path, before: StoredRows, downloads: dict[str, Download], plan: Plan | None) -> RefreshReport:
    added = [row.series for row in plan.added] if plan else []
    series = tuple(
        SeriesReport(
            name,
            before.definition[name].source or "",
            added.count(name),
            one.error and Message(one.error).edited(redact),
            tuple(one.lacking),
            not before.rows[name],
        )
        for name, one in downloads.items()
    )
    warnings = [text for one in downloads.values() for text in one.warnings] + list(plan.warnings if plan else ())
    notes = [text for one in downloads.values() for text in one.notes] + list(plan.routine if plan else ())
    if newer := shipped_notice(in_use(folder), before.definition, chain(before.all_rows, plan.added if plan else ())):
        notes.append(newer)
    return RefreshReport(in_use(folder), series, tuple(warnings), tuple(dict.fromkeys(notes)))
