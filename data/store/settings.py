"""Changing a monitor's settings in monitor.toml, keeping the user's comments, and taking a change back."""

import os
import tempfile
from collections.abc import MutableMapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel

from greenshoots.data.dataset import read_dataset
from greenshoots.data.definition import Definition, read_definition
from greenshoots.data.errors import MonitorError
from greenshoots.data.folders import DEFINITION_FILE
from greenshoots.data.health import Edit, edited
from greenshoots.data.text import read_text

from . import journal
from .disk import locked, replace_file
from .ledger import check_opens, vintage_path
from .places import editable, in_use


def change_settings(folder: Path, edits: Sequence[Edit], description: str) -> bool:
    """Make the edits as one change that `undo_settings` can take back. False if they change nothing."""
    before = read_definition(in_use(folder) / DEFINITION_FILE)
    if (after := edited(before, edits)) == before:
        return False
    _check_still_opens(in_use(folder), after)  # before a bundled monitor is copied for nothing
    folder = editable(folder)
    path = folder / DEFINITION_FILE
    with locked(folder):
        if not os.access(path, os.W_OK):
            raise MonitorError(f"{path} is read-only. Make it writable, or change a copy of the monitor.")
        if (latest := read_definition(path)) != before:  # another writer came first
            before, after = latest, edited(latest, edits)
            _check_still_opens(folder, after)
        document = tomlkit.parse(read_text(path))
        _write_keys(document, before, after, ["target"])
        for table, old, new in zip(document["series"], before.series, after.series, strict=True):
            _write_keys(table, old, new, list(type(new).model_fields))
        content = tomlkit.dumps(document).encode()
        journal.record(path, content, description, for_good=False)
        replace_file(path, content)
    return True


def _write_keys(table: MutableMapping[str, Any], old: BaseModel, new: BaseModel, keys: Sequence[str]) -> None:
    stated = new.model_dump(exclude_defaults=True)
    for key in keys:
        if getattr(old, key) != getattr(new, key):
            if key in stated:
                table[key] = stated[key]
            else:
                del table[key]


def _check_still_opens(folder: Path, definition: Definition) -> None:
    """A monitor that is empty or broken already may be changed freely: that is how it gets repaired."""
    try:
        check_opens(definition.model_dump(exclude_none=True), journal.content_of(vintage_path(folder)))
    except MonitorError as refusal:
        try:
            read_dataset(folder)
        except MonitorError:
            return
        raise refusal from None


def last_settings_change(folder: Path) -> str | None:
    """The description of the change that `undo_settings` would take back."""
    try:
        entry = journal.latest(in_use(folder) / DEFINITION_FILE)
        return entry.description if entry else None
    except (MonitorError, OSError):
        return None


def undo_settings(folder: Path) -> str:
    """Take back the last change of settings and return its description. Call it again for the one before."""
    path = in_use(folder) / DEFINITION_FILE
    _undoable(path)  # before the lock, which would write into a monitor that was only ever read
    with locked(path.parent):
        entry = _undoable(path)
        description, previous = entry.description, entry.previous
        with tempfile.TemporaryDirectory() as name:
            (trial := Path(name) / DEFINITION_FILE).write_bytes(previous)
            _check_still_opens(path.parent, read_definition(trial))  # a later import may need the mend
        replace_file(path, previous)
        entry.path.unlink()
    return description


def _undoable(path: Path) -> journal.Entry:
    if entry := journal.latest(path):
        return entry
    if journal.edited_since(path):
        raise MonitorError(
            f"{path} has been edited or given a series since, and undoing would lose that. "
            "Take the mend back on the Data page, or with mend --reset ID."
        )
    raise MonitorError(f"There is no change of settings to undo in {path.parent}.")
