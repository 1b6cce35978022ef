"""Taking back a change of a monitor's figures or settings, and making it again."""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.messages import Message, aside

from . import journal
from .disk import locked, replace_file
from .journal import Direction, Entry
from .places import in_use
from .settings import check_still_opens
from .stored_rows import HEADER, check_opens, read_stored_rows, vintage_path

Part = Literal["figures", "settings"]

_NOUN: dict[Part, str] = {"figures": "import", "settings": "change of settings"}
_OPPOSITE: dict[Direction, Direction] = {"undo": "redo", "redo": "undo"}
_EDITED: dict[Part, str] = {
    "figures": "was changed by hand since the last import, and undoing would lose that change. "
    "Remove the imported rows by hand too.",
    "settings": Message(
        "has been edited or given a series since, and undoing would lose that. Take the mend back on the Data page",
        aside(", or with mend --reset ID"),
        ".",
    ),
}


class OvertakenError(MonitorError):
    """The change that was named is no longer the one to undo or redo."""


@dataclass(frozen=True)
class Change:
    """One step of a monitor's history: its description, and the token that names it alone."""

    description: str
    token: str


def next_change(folder: Path, part: Part, direction: Direction) -> Change | None:
    """The change that `step` would undo or redo. A damaged archive raises `MonitorError`."""
    try:
        found = journal.fitting(_file(folder, part), direction)
        return Change(_described(found[0]), found[0].token) if found else None
    except OSError:
        return None


def step(folder: Path, part: Part, direction: Direction, change: str | None = None) -> str:
    """Undo the last change, or redo the last that was undone, and return its description.

    With a `change`, by its token or its description, it does that one or raises `OvertakenError`. So nobody takes
    back what a colleague did a moment ago.
    """
    path = _file(folder, part)
    if not journal.has_history(path):  # the lock would write into a monitor that was only ever read
        raise _nothing(path, part, direction)
    with locked(path.parent):
        entry = _chosen(path, part, direction, change)
        description, content = _described(entry), entry.previous(journal.content_of(path)) or HEADER.encode()
        if path.exists() and not os.access(path, os.W_OK):
            raise MonitorError(path, " is read-only. Make it writable first.")
        if part == "settings":
            _check_settings(path.parent, content)  # a later import may need the mend
        elif direction == "redo":
            _check_figures(path.parent, content)  # and these figures a mend that has since been undone
        journal.record(path, content, description, for_good=entry.for_good, direction=_OPPOSITE[direction])
        replace_file(path, content)
        entry.discard()
    return description


def _described(entry: Entry) -> str:
    """The `mend` command describes its change by its options, and the journal keeps only that text."""
    is_options = entry.description.startswith("--")
    return Message(aside(entry.description, "a mend made at the command line")) if is_options else entry.description


def last_import(folder: Path) -> str | None:
    """The description of the import that `undo_import` would take back."""
    try:
        change = next_change(folder, "figures", "undo")
    except MonitorError:
        return None
    return change.description if change else None


def undo_import(folder: Path) -> str:
    """Take back the last import, whichever it is, and return its description."""
    return step(folder, "figures", "undo")


def _file(folder: Path, part: Part) -> Path:
    return vintage_path(in_use(folder)) if part == "figures" else in_use(folder) / DEFINITION_FILE


def _chosen(path: Path, part: Part, direction: Direction, change: str | None) -> Entry:
    found = journal.fitting(path, direction)
    # Several changes may have been undone from one state, and each can be redone. Only the last can be undone.
    for entry in found if direction == "redo" else found[:1]:
        if change is None or change == entry.token or change == entry.description:
            return entry
    if change is None:
        raise _nothing(path, part, direction)
    if not found:
        raise OvertakenError(f"Nothing was {direction}ne. ", _nothing(path, part, direction))
    raise OvertakenError(
        f"Nothing was {direction}ne: the last {_NOUN[part]}{' to be undone' * (direction == 'redo')} is now “",
        _described(found[0]),
        "”, and not the one you chose. It may be a colleague’s. Look at it first.",
    )


def _nothing(path: Path, part: Part, direction: Direction) -> MonitorError:
    if direction == "undo" and journal.edited_since(path):
        return MonitorError(path, " ", _EDITED[part])
    if direction == "redo" and journal.entries(path, "redo"):
        return MonitorError(
            f"There is no {_NOUN[part]} to redo: ",
            path,
            " has changed since the last undo. Make the change again, or first undo what came later.",
        )
    return MonitorError(f"There is no {_NOUN[part]} to {direction} in ", path.parent, ".")


def _check_settings(folder: Path, content: bytes) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        (trial := Path(name) / DEFINITION_FILE).write_bytes(content)
        check_still_opens(folder, read_definition(trial))


def _check_figures(folder: Path, content: bytes) -> None:
    check_opens(read_stored_rows(folder).table_while_filling, content)
