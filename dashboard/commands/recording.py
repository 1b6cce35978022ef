"""The record of what was said: adding a refresh to it, and listing it."""

from pathlib import Path

from greenshoots.data.support.errors import MonitorError

from .options import Json, MonitorName
from .printing import note, print_csv, print_json
from .waiting import status_line


def record(monitor: MonitorName, json: Json = False) -> None:
    """What each export and refresh said at the time, as CSV."""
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
        _ = selection.day
    except MonitorError as error:
        note(f"Note: {who}There are no figures to put on record. {error}")
    else:
        if warning := put_on_record(selection, "refresh"):
            note(f"Warning: {who}{warning}")
    status_line().begin(task)
