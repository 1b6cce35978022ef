"""Changing a monitor's settings in monitor.toml, keeping the user's comments."""

from collections.abc import Callable, MutableMapping, Sequence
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
from .describing import change_in_words
from .disk import locked
from .places import editable, in_use
from .stored_rows import check_opens, vintage_path


def change_settings(folder: Path, edits: Sequence[Edit], description: str) -> bool:
    """Make the edits as one change that can be undone. False if they change nothing."""
    return revise_settings(folder, lambda definition: edited(definition, edits), description)


def revise_settings(folder: Path, revised: Callable[[Definition], Definition], description: str = "") -> bool:
    """`change_settings` by a function, which is asked again if another writer comes first, and may then refuse."""
    before = read_definition(in_use(folder) / DEFINITION_FILE)
    if (after := revised(before)) == before:
        return False
    check_still_opens(in_use(folder), after)  # before a bundled monitor is copied for nothing
    folder = editable(folder)
    path = folder / DEFINITION_FILE
    with locked(folder):
        if (latest := read_definition(path)) != before:
            before, after = latest, revised(latest)
            if after == before:
                return False
            check_still_opens(folder, after)
        words = change_in_words(before, after)
        journal.commit([journal.Write(path, rewritten(read_text(path), before, after))], description or words, words)
    return True


def rewritten(text: str, before: Definition, after: Definition) -> bytes:
    """The text of `before` with the keys that `after` changes, and with any series that it adds at the end."""
    document = tomlkit.parse(text)
    _write_keys(document, before, after, [key for key in Definition.model_fields if key != "series"])
    for table, old, new in zip(document["series"], before.series, after.series, strict=False):
        _write_keys(table, old, new, list(type(new).model_fields))
    for new in after.series[len(before.series) :]:
        document.setdefault("series", []).append(new.model_dump(exclude_defaults=True))
    return tomlkit.dumps(document).encode()


def _write_keys(table: MutableMapping[str, Any], old: BaseModel, new: BaseModel, keys: Sequence[str]) -> None:
    stated = new.model_dump(exclude_defaults=True)
    for key in keys:
        if getattr(old, key) != getattr(new, key):
            if key in stated:
                table[key] = stated[key]
            else:
                table.pop(key, None)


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
