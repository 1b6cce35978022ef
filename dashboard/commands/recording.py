"""The record of what was said: adding a refresh to it, listing it, and rebuilding a line of it."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from greenshoots.data.support.errors import MonitorError

from .options import Json, MonitorName
from .printing import note, print_csv, print_json
from .waiting import status_line


def record(monitor: MonitorName, json: Json = False) -> None:
    """What each export, refresh, alert and edition said at the time, as CSV."""
    from greenshoots.dashboard.questions.record import record as ask
    from greenshoots.data.store.record import record_file
    from greenshoots.data.support.folders import locate

    answer = ask(locate(monitor))
    if answer.damaged:
        note(f"Warning: {answer.damaged} of the lines in {record_file()} could not be read.")
    if json:
        print_json(answer.fields())
    else:
        print_csv(answer.table)


def reproduce(
    wanted: Annotated[str, Argument(metavar="ID", help="As a briefing or the record gives it.")],
    out: Annotated[Path | None, Option(metavar="FILE", help="Also write the briefing again.")] = None,
    json: Json = False,
) -> None:
    """Rebuild what was said from the data and settings as they were, and say whether it matches."""
    from greenshoots.dashboard.briefing.export.documents import check_kind, write_briefing
    from greenshoots.dashboard.briefing.house import house_for
    from greenshoots.dashboard.briefing.issuing import Issued, content_hash, rebuilt
    from greenshoots.dashboard.context.on_record import as_it_was, version
    from greenshoots.dashboard.context.view import View
    from greenshoots.dashboard.questions.reproduce import Reproduction
    from greenshoots.dashboard.questions.status import status
    from greenshoots.data.store.record import statement_with

    from .reports import print_reproduction

    if out:
        check_kind(out.suffix.lower().removeprefix("."))
    statement, is_same = statement_with(wanted), None
    with as_it_was(statement) as context:
        briefing = rebuilt(context, statement) if out or statement.briefing else None
        if briefing and statement.briefing:
            is_same = content_hash(briefing) == statement.briefing["hash"]
        answer = Reproduction(statement, status(context.monitor, statement.as_of), version(), is_same)
        if briefing and out:
            # One that differs must not pass for the original.
            own = replace(briefing, record="") if answer.differing or not is_same else briefing
            write_briefing(Issued(own, None, ()), out, house_for(View("")))
            note(f"Wrote {out}")
    if answer.version != statement.version:
        note(f"Warning: The software has changed, from {statement.version} to {answer.version}.")
    if json:
        print_json(answer.fields())
    else:
        print_reproduction(answer)


def record_refresh(folder: Path, who: str = "") -> None:
    """Put the default model's latest view of a refreshed monitor on record. One too short for a model has none."""
    from greenshoots.dashboard.context.on_record import put_on_record
    from greenshoots.dashboard.context.selection import Selection
    from greenshoots.dashboard.context.view import View
    from greenshoots.dashboard.context.workspace import Workspace

    task = status_line().task
    status_line().begin("Computing, for the record")
    try:
        selection = Selection(Workspace([str(folder)]), View(""))
        _ = selection.version, selection.day
    except MonitorError as error:
        note(f"Note: {who}There are no figures to put on record. {error}")
    else:
        if warning := put_on_record(selection, "refresh"):
            note(f"Warning: {who}{warning}")
    status_line().begin(task)
