"""Bringing every series that names a source up to date, as one import."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import pandas as pd
import requests

from greenshoots.data.definition import Series
from greenshoots.data.errors import MonitorError, suggest
from greenshoots.data.periods import last_day, parse_period, period_name
from greenshoots.data.store import apply_import, in_use
from greenshoots.data.store.ledger import Ledger, read_ledger
from greenshoots.data.store.merging import StandingFigures
from greenshoots.data.store.planning import plan_for
from greenshoots.data.vintage_file import COLUMNS

from . import alfred, ecb, eurostat, nbb
from .client import Client
from .figures import Figure, Wanted, standing
from .secret import redact

_PUBLISHERS: dict[str, Callable[[Client, Wanted], list[Figure]]] = {
    "alfred": alfred.download,
    "fred": alfred.download,
    "eurostat": eurostat.download,
    "ecb": ecb.download,
    "nbb": nbb.download,
}
_STOPPED_AFTER_DAYS = 120  # overdue


@dataclass(frozen=True)
class SeriesReport:
    """How a refresh went for one series: the number of rows added, or why it failed."""

    id: str
    source: str
    added: int = 0
    error: str | None = None


@dataclass(frozen=True)
class RefreshReport:
    """What a refresh did, for each series that names a source."""

    folder: Path  # where the monitor now is: a bundled one moves to the user's copy with its first change
    series: tuple[SeriesReport, ...]
    notices: tuple[str, ...]

    @property
    def added(self) -> int:
        """The number of rows added over all series."""
        return sum(series.added for series in self.series)

    @property
    def failed(self) -> tuple[SeriesReport, ...]:
        """The reports of the series that could not be updated."""
        return tuple(series for series in self.series if series.error)


def refresh(folder: Path, *, progress: Callable[[int, int], None] | None = None) -> RefreshReport:
    """Download every series that names a source, and write the new figures as one import.

    A source that fails is reported and the others are still written. `progress(done, total)` counts series.
    """
    ledger = read_ledger(in_use(folder))
    sources = {series.id: series.source for series in ledger.definition.series if series.source}
    if not sources:
        raise MonitorError(
            f"No series of {ledger.definition.name} names a source. "
            'Add one to monitor.toml, such as source = "alfred:INDPRO", or import a file.'
        )
    tables, errors, notices = [], {}, []
    with requests.Session() as session:
        client = Client(session)
        for done, (name, source) in enumerate(sources.items(), start=1):
            try:
                figures = _download(client, source, ledger, ledger.definition[name])
                table = pd.DataFrame([(name, *figure) for figure in figures], columns=list(COLUMNS))
                plan_for(ledger, folder, table, None, {})  # alone, so that a refusal spares the others
            except MonitorError as error:
                errors[name] = redact(str(error))
            else:
                tables.append(table)
                notices += _stopped(ledger.definition[name], figures)
            if progress:
                progress(done, len(sources))
    added: list[str] = []
    if tables:
        plan = apply_import(folder, pd.concat(tables), description=f"Refresh of {datetime.now():%Y-%m-%d %H:%M}")
        added = [row.series for row in plan.added]
        notices += plan.notices
    reports = (SeriesReport(name, source, added.count(name), errors.get(name)) for name, source in sources.items())
    return RefreshReport(in_use(folder), tuple(reports), tuple(notices))


def _download(client: Client, source: str, ledger: Ledger, series: Series) -> list[Figure]:
    publisher, _, code = source.partition(":")
    if publisher not in _PUBLISHERS:
        raise MonitorError(f"There is no publisher '{publisher[:40]}'. {suggest(publisher, _PUBLISHERS)}")
    rows = ledger.rows[series.id]
    figures = _PUBLISHERS[publisher](client, Wanted(code, max((row.vintage for row in rows), default=None)))
    if not standing(figures):
        raise MonitorError("The publisher has no figures for this source. Check it in monitor.toml.")
    reach, frequency = parse_period(max(figure.period for figure in figures))
    held = max(StandingFigures(rows).on(date.today()), default=reach)
    if frequency == series.frequency and reach < held:
        raise MonitorError(
            f"The reply ends at {period_name(reach, frequency)}, before the monitor's {period_name(held, frequency)}, "
            "so it is cut off or the series has stopped. Try again later, or check the source."
        )
    return figures


def _stopped(series: Series, figures: list[Figure]) -> list[str]:
    last = max(standing(figures))
    overdue = (date.today() - last_day(parse_period(last)[0] + series.step)).days - (series.delay_days or 0)
    if overdue <= _STOPPED_AFTER_DAYS:
        return []
    return [f"'{series.id}' has stopped at {last}. Its code, area or base year may have changed: check its source."]
