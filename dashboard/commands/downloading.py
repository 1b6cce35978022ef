"""Commands that download from the publishers."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from greenshoots.data.support.errors import MonitorError

from .health import note_findings
from .options import Json
from .printing import note, print_json, print_table, progress_bar
from .recording import record_refresh
from .waiting import status_line

if TYPE_CHECKING:
    from greenshoots.data.monitor.definition import Series
    from greenshoots.data.sources import RefreshReport

SOURCE_FAILED, PHASE_CHANGED = 3, 10


def add(
    economies: Annotated[
        list[str] | None, Argument(metavar="ECONOMY...", help="A name or an ISO code, such as germany or JP.")
    ] = None,
    everything: Annotated[bool, Option("--all", help="Add every economy of the catalogue.")] = False,
    listing: Annotated[bool, Option("--list", help="List the catalogue, or what matches ECONOMY.")] = False,
    as_json: Json = False,
) -> None:
    """Make the monitor of an economy of the catalogue, and fill it from the publishers.

    A monitor with a serious finding of the health check stays out of the World index until that is looked at.
    Exits 3 if a source failed. The same command then fetches what is missing.
    """
    from greenshoots.dashboard.questions.board import held_out
    from greenshoots.data import catalogue
    from greenshoots.data.catalogue.adding import NothingCameError

    if listing:
        _list(economies or [""], as_json)
        return
    if as_json:
        raise MonitorError("--json goes with --list. Add that, or leave it out.")
    if bool(economies) == everything:
        raise MonitorError("Name an economy, such as germany, or give --all. See them with add --list.")
    chosen = list(dict.fromkeys(map(catalogue.find, economies))) if economies else catalogue.economies()
    failed = False
    with progress_bar("Series") as progress:
        for economy, outcome in catalogue.add_each(chosen, progress=progress, waiting=_note_wait):
            if isinstance(outcome, MonitorError):
                if len(chosen) == 1 and not isinstance(outcome, NothingCameError):
                    raise outcome
                note(f"Error: {outcome}")
            else:
                _print_report(outcome, economy.id, alone=len(chosen) == 1)
                if outcome.doubts:
                    said = "" if len(chosen) == 1 else f"{economy.id}: {outcome.doubts} "
                    note(f"Warning: {said}{held_out(economy.id)}")
            failed |= isinstance(outcome, MonitorError) or bool(outcome.failed)
    if failed:
        note("Note: What came is kept. The same command fetches the rest, and refresh --check tries each publisher.")
        raise Exit(SOURCE_FAILED)


def _list(texts: Sequence[str], as_json: bool) -> None:
    from greenshoots.data import catalogue

    entries = []
    for economy in dict.fromkeys(one for text in texts for one in catalogue.search(text)):
        definition = catalogue.definition_of(economy)
        keys = {"id", "label", "frequency", "transform", "role", "headline", "delay_days", "source", "latest_source"}
        entries.append(
            economy.model_dump(include={"id", "name", "codes", "aliases", "region", "part_of", "weight"})
            | {"publishers": definition.credit, "added": catalogue.is_added(economy)}
            | {
                "chronology": definition.chronology,
                "series": [one.model_dump(include=keys) for one in definition.series],
            }
        )
    if as_json:
        print_json(entries)
        return
    print(f"{len(entries)} economies. Weights are {catalogue.WEIGHT_MEASURE}.")
    shown = ("id", "name", "region", "weight", "publishers")
    print_table([{key: one[key] for key in shown} | {"added": "yes" if one["added"] else ""} for one in entries])


def refresh(
    monitors: Annotated[
        list[str] | None, Argument(metavar="MONITOR...", help="Folders or names. Default: all that name sources.")
    ] = None,
    everything: Annotated[bool, Option("--all", help="Every monitor that names sources.")] = False,
    signal_change: Annotated[
        bool, Option("--signal-change", help=f"Exit with {PHASE_CHANGED} if the new figures change a phase.")
    ] = False,
    since: Annotated[str | None, Option(metavar="DAY", help="Go back to this day for true vintages.")] = None,
    check: Annotated[
        bool, Option("--check", help="Try each source with one small request, and store nothing.")
    ] = False,
    catalogue: Annotated[
        bool, Option("--catalogue", help="With --check: examine the units and recency of the catalogue's sources.")
    ] = False,
    save: Annotated[Path | None, Option(metavar="FOLDER", help="With --check: keep the replies there.")] = None,
    bundled: Annotated[
        bool, Option("--bundled", help="Download nothing: merge this version's bundled data into your copy.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Download new figures from each series' source.

    Exits 0 when done, 2 on a mistake, 3 if a source failed (the others are still updated) and, with
    --signal-change, 10 if a phase changed, whether or not a source failed.
    """
    from greenshoots.data.store import in_use
    from greenshoots.data.support.folders import known_monitors, locate

    if monitors and everything:
        raise MonitorError("--all takes every monitor. Give it or their names, but not both.")
    if check + bundled + bool(since or signal_change) > 1 or (as_json and not check):
        raise MonitorError("--check and --bundled each stand alone, and --json goes with --check. Give fewer options.")
    if (catalogue or save) and not check:
        raise MonitorError("--catalogue and --save go with --check. Add that, or leave them out.")
    if catalogue:
        _check(_of_economies(monitors or []), as_json, save, thorough=True)
        return
    if monitors:
        folders = {name: folder for folder, name in {in_use(locate(one)): one for one in monitors}.items()}
    else:
        folders = {name: folder for name, folder in known_monitors().items() if bundled or _has_sources(folder)}
    if check:
        _check(_of_monitors(folders.values()) if monitors or everything else None, as_json, save)
    elif bundled:
        _merge(folders)
    else:
        _refresh(folders, since, signal_change, alone=len(monitors or ()) == 1)


def _has_sources(folder: Path) -> bool:
    from greenshoots.data.monitor.definition import read_definition
    from greenshoots.data.support.folders import DEFINITION_FILE

    try:
        return any(series.source for series in read_definition(folder / DEFINITION_FILE).series)
    except MonitorError:
        return True  # so that its fault is reported


def _refresh(folders: dict[str, Path], since: str | None, signal_change: bool, *, alone: bool) -> None:
    from greenshoots.data.calendar.periods import parse_day
    from greenshoots.data.sources.refreshing import refreshing

    day, failed, changed = parse_day(since) if since is not None else None, False, False
    with progress_bar("Series") as progress, refreshing(since=day, progress=progress, waiting=_note_wait) as refresher:
        for folder in () if alone else folders.values():
            refresher.expect(folder)
        for name, folder in folders.items():
            before = _phase(folder) if signal_change else None
            try:
                report = refresher.refresh(folder)
            except MonitorError as error:
                if alone:
                    raise
                note(f"Error: {name} was not updated. {error}")
                failed = True
                continue
            _print_report(report, name, alone=alone)
            failed |= bool(report.failed)
            if report.added or (alone and not report.failed):  # fitting every unchanged monitor would take minutes
                record_refresh(report.folder, "" if alone else f"{name}: ")
            if before and report.added and (after := _phase(report.folder)) not in (before, None):
                print("\nThe phase" if alone else f"{name}: The phase", f"changed from {before} to {after}.")
                changed = True
    if changed or failed:
        raise Exit(PHASE_CHANGED if changed else SOURCE_FAILED)


def _print_report(report: "RefreshReport", monitor: str, *, alone: bool) -> None:
    """Among several, each line names its monitor."""
    from greenshoots.data.catalogue import outdated

    who = "" if alone else f"{monitor}: "
    print(who + (f"Added {report.added} rows to {report.folder}" if report.added else "Nothing was added."), flush=True)
    if alone:
        print_table(
            [{"series": one.id, "rows added": one.added or ("failed" if one.error else 0)} for one in report.series]
        )
    for text in report.notes:
        note(f"Note: {who}{text}")
    for text in report.notices:
        note(f"Warning: {who}{text}")
    if behind := outdated(report.folder):
        note(f"Warning: {who}{behind.notice}")
    if alone:  # among several, each monitor's page and its status say whether `check` has findings
        note_findings(report.folder, monitor)
    for cause, (first, *others) in report.causes.items():
        series = (
            ", ".join(f"'{one.id}'" for one in (first, *others)) + " were"
            if others
            else f"'{first.id}' ({first.source}) was"
        )
        note(f"Error: {who}{series} not {'fully ' * any(one.added for one in (first, *others))}updated. {cause}")


def _note_wait(text: str) -> None:
    note(f"Note: {text}")


def _phase(folder: Path) -> str | None:
    from greenshoots.model import Monitor

    try:
        return Monitor.open(folder).as_of().phase
    except MonitorError as error:  # an empty monitor must still be refreshed
        note(f"Note: There is no phase to compare. {error}")
        return None


def _merge(folders: dict[str, Path]) -> None:
    from greenshoots.data.store.catching_up import merge_bundled

    merged = {name: found for name, folder in folders.items() if (found := merge_bundled(folder))}
    for name, found in merged.items():
        print(f"Merged into your copy of {name}: {found}.")
    if not merged:
        print("Nothing was merged: no copy of a bundled monitor is behind.")


def _of_monitors(folders: Iterable[Path]) -> list["Series"]:
    from greenshoots.data.monitor.definition import read_definition
    from greenshoots.data.support.folders import DEFINITION_FILE

    series = [one for folder in folders for one in read_definition(folder / DEFINITION_FILE).series if one.source]
    if not series:
        raise MonitorError("No series names a source. Give --check without a monitor to try every publisher.")
    return series


def _of_economies(names: Sequence[str]) -> list["Series"]:
    from greenshoots.data import catalogue

    return [
        one.model_copy(update={"id": f"{economy.id} {one.id}"})
        for economy in dict.fromkeys(map(catalogue.find, names)) or catalogue.economies()
        for one in catalogue.definition_of(economy).series
    ]


def _check(series: list["Series"] | None, as_json: bool, save: Path | None, *, thorough: bool = False) -> None:
    from greenshoots.data.sources.checking import EVERY_ADAPTER, check_sources

    status_line().begin("Asking the publishers")
    checks = []
    for one in check_sources(series or EVERY_ADAPTER, thorough=thorough, save=save, waiting=_note_wait):
        checks.append(one)
        if not as_json:
            vintages = f"; {one.vintages} vintages, the last of {one.vintage}" if one.vintages > 1 else ""
            got = one.error or one.note or f"{one.period} is {one.value:.10g}{vintages}"
            verdict = "FAILED" if one.error else "DOUBT" if one.doubts else "ok"
            print(f"{verdict:<7}{one.series} ({one.source})", got, *one.doubts, sep=f"\n{'':<7}", flush=True)
    failures = sum(bool(one.error or one.doubts) for one in checks)
    if as_json:
        print_json([asdict(one) for one in checks])
    else:
        stored = f"The replies are in {save}" if save else "Nothing was stored"
        print(f"\n{len(checks) - failures} of {len(checks)} sources answered as expected. {stored}.")
    if failures:
        raise Exit(SOURCE_FAILED)
