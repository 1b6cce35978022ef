"""Making and filling the monitors of the catalogue's economies."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import tomlkit

from greenshoots.data import health
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import Definition, read_definition
from greenshoots.data.sources.client import Waiting
from greenshoots.data.sources.refreshing import Progress, Refresher, RefreshReport, SeriesReport, refreshing
from greenshoots.data.store import in_use, journal
from greenshoots.data.store.disk import draft_of, locked, move_folder
from greenshoots.data.store.stored_rows import HEADER, vintage_path
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, DEFINITION_FILE, saved_folder
from greenshoots.data.support.messages import joined
from greenshoots.data.support.text import read_text

from .correcting import correct, stamp
from .definitions import definition_of
from .entries import Economy, find


def folder_of(economy: Economy) -> Path:
    """Where the economy's monitor is, or would be once added."""
    return in_use(BUNDLED / economy.id) if economy.bundled else saved_folder() / economy.id


def is_added(economy: Economy) -> bool:
    """Whether there is a monitor of this name."""
    return (folder_of(economy) / DEFINITION_FILE).exists()


def add(economy: Economy | str, *, progress: Progress | None = None, waiting: Waiting | None = None) -> RefreshReport:
    """Make the economy's monitor, named `economy.id`, and fill it. One that exists is corrected and refreshed.

    `progress(done, total)` counts series. `waiting(text)` is told of a long wait for the OECD's hourly allowance;
    without it, the series that would have to wait fail. Failed series are in the report, and another call fetches them.
    A new monitor appears only with its figures. If none come, a `MonitorError` says why.
    The report's `doubts` are the health check's.
    """
    [(_, outcome)] = add_each(
        [find(economy) if isinstance(economy, str) else economy], progress=progress, waiting=waiting
    )
    if isinstance(outcome, MonitorError):
        raise outcome
    return outcome


def add_each(
    economies: Sequence[Economy], *, progress: Progress | None = None, waiting: Waiting | None = None
) -> Iterator[tuple[Economy, RefreshReport | MonitorError]]:
    """`add` for several, which share their requests. Each is written as it is done, and one's error stops no other."""
    with refreshing(progress=progress, waiting=waiting) as refresher:
        for economy in economies:
            refresher.expect(folder_of(economy) if is_added(economy) else definition_of(economy))
        for economy in economies:
            try:
                report = refresher.refresh(folder_of(economy)) if economy.bundled else _add(economy, refresher)
            except MonitorError as error:
                yield economy, error
            else:
                yield economy, replace(report, doubts=_doubts(report.folder))


def _doubts(folder: Path) -> str:
    try:
        dataset = read_dataset(folder)
    except MonitorError:  # a bundled monitor may still be empty, and the report says why
        return ""
    return health.summary([one for one in health.check(dataset) if one.serious], dataset.definition)


class NothingCameError(MonitorError):
    """Every source of a new monitor failed."""


def _add(economy: Economy, refresher: Refresher) -> RefreshReport:
    folder, definition = folder_of(economy), definition_of(economy)
    files = {DEFINITION_FILE: _written(economy, definition), vintage_path(folder).name: HEADER.encode()}
    if not is_added(economy):
        # Filled out of sight, so that neither a failure nor an interruption leaves an empty monitor.
        with draft_of(folder, files) as draft:
            report = _filled(draft, definition, refresher)
            if not report.added:
                raise NothingCameError(f"{economy.name} was not added. ", joined(" ", report.causes))
            journal.forget(draft)  # an undo would empty it
            if move_folder(draft, folder):  # unless another command has come first
                return replace(report, folder=folder)
    if not is_added(economy) or not any(one.source for one in read_definition(folder / DEFINITION_FILE).series):
        raise MonitorError(
            folder, " is yours and names no sources, so it is left alone. Copy it under another name, and delete it."
        )
    corrected = correct(folder)
    report = _filled(folder, definition, refresher)
    return replace(report, notes=(corrected, *report.notes)) if corrected else report


def _filled(folder: Path, definition: Definition, refresher: Refresher) -> RefreshReport:
    report = refresher.refresh(folder)
    ours = {(one.id, one.source) for one in definition.series}
    lacking = [one for one in report.series if one.lacking and one.was_empty and (one.id, one.source) in ours]
    has_figures = any(one.added or not one.was_empty for one in report.series)
    return _without(lacking, report) if lacking and has_figures else report


def _written(economy: Economy, definition: Definition) -> bytes:
    note = f"# Recession dates: {economy.committee}.\n" if economy.committee else ""
    return (stamp() + note + tomlkit.dumps(definition.model_dump(exclude_defaults=True))).encode()


def _without(lacking: Sequence[SeriesReport], report: RefreshReport) -> RefreshReport:
    """Take what the publishers lack out of the definition, so that no refresh asks for it again."""
    path, missing, skipped = report.folder / DEFINITION_FILE, {one.id: one.lacking for one in lacking}, {}
    with locked(report.folder):
        document = tomlkit.parse(read_text(path))
        tables = document.setdefault("series", [])
        for position, table in reversed(list(enumerate(tables))):
            if table["id"] not in missing:
                continue
            sources = [table["source"], table.pop("latest_source", None)]
            if left := [source for source in sources if source and source not in missing[table["id"]]]:
                table["source"] = str(left[0])
            else:
                skipped[table["id"]] = f"{table.get('label', table['id'])} is skipped: its publishers have no figures."
                del tables[position]
        if document.get("target") in skipped:
            del document["target"]
        journal.commit([journal.Write(path, tomlkit.dumps(document).encode())], "skipped what the publishers lack")
    series = tuple(one for one in report.series if one.id not in skipped)
    return replace(report, series=series, notes=(*reversed(skipped.values()), *report.notes))
