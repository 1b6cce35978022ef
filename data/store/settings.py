"""Changing a monitor's settings in monitor.toml, keeping the user's comments."""

import os
from collections.abc import MutableMapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel

from greenshoots.data.health import Edit, edited
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import Definition, read_definition
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.text import read_text

from . import journal
from .disk import locked, replace_file
from .places import editable, in_use
from .stored_rows import check_opens, vintage_path


def change_settings(folder: Path, edits: Sequence[Edit], description: str) -> bool:
    """Make the edits as one change that can be undone. False if they change nothing."""
    before = read_definition(in_use(folder) / DEFINITION_FILE)
    if (after := edited(before, edits)) == before:
        return False
    check_still_opens(in_use(folder), after)  # before a bundled monitor is copied for nothing
    folder = editable(folder)
    path = folder / DEFINITION_FILE
    with locked(folder):
        if not os.access(path, os.W_OK):
            raise MonitorError(path, " is read-only. Make it writable, or change a copy of the monitor.")
        if (latest := read_definition(path)) != before:  # another writer came first
            before, after = latest, edited(latest, edits)
            check_still_opens(folder, after)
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


def check_still_opens(folder: Path, definition: Definition) -> None:
    """Refuse settings that break the monitor. One that is broken already may be changed: so it gets repaired."""
    try:
        check_opens(definition.model_dump(exclude_none=True), journal.content_of(vintage_path(folder)))
    except MonitorError as refusal:
        try:
            read_dataset(folder)
        except MonitorError:
            return
        raise refusal from None
