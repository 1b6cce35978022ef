"""Merging what a later version ships into the user's copy of a bundled monitor."""

from collections.abc import Mapping, MutableMapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import tomlkit

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.definition import Series, checked_definition
from greenshoots.data.monitor.shipped import ORIGIN_FILE, Newer, newer_in, origin_record, original_of
from greenshoots.data.monitor.vintage_file import COLUMNS, Row
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.text import read_text

from . import journal
from .disk import locked, replace_file
from .merging import StandingFigures, without
from .overdue import backdated
from .places import in_use
from .planning import plan_for
from .stored_rows import StoredRows, check_opens, read_stored_rows

_DESCRIPTION = "Merge of the bundled monitor"


def merge_bundled(folder: Path) -> str | None:
    """Take in the bundled monitor's newer series, settings and figures, and say what they were; None if none.

    The user's own figures and settings stay, and both changes can be undone.
    """
    folder = in_use(folder)
    if (original := original_of(folder)) is None:
        return None
    with locked(folder):
        stored = read_stored_rows(folder)
        if newer := newer_in(folder, stored.definition, stored.all_rows):
            _merge(folder, stored, newer)
        replace_file(folder / ORIGIN_FILE, origin_record(original))
    return str(newer) if newer else None


def _merge(folder: Path, stored: StoredRows, newer: Newer) -> None:
    path = folder / DEFINITION_FILE
    document = tomlkit.parse(read_text(path))  # keeps the user's comments and layout
    _set(document, newer.keys)
    tables = document.setdefault("series", [])
    for table in tables:
        _set(table, newer.series_keys.get(table["id"], {}))
    for series in newer.series:  # optional, so that the monitor opens if this is interrupted or undone
        tables.append(series.model_dump(exclude_defaults=True) | {"optional": True})
    where = "Nothing was merged, as the bundled settings do not fit yours"
    definition = checked_definition({"format": 1, "name": folder.name} | document.unwrap(), where)
    stored = StoredRows(definition, stored.path, stored.all_rows)
    added: list[Row] = []
    replaced: list[Row] = []
    for name, shipped in newer.rows.items():
        more, gone = _rows(stored, definition[name], shipped)
        added += more
        replaced += gone
    content = stored.with_changes(added, replaced)
    if added or stored.all_rows:
        check_opens(definition.model_dump(exclude_none=True), content)
    if newer.keys or newer.series_keys or newer.series:
        settings = journal.Write(path, tomlkit.dumps(document).encode())
        journal.commit([settings], _DESCRIPTION, "merge of the bundled monitor’s settings")
    if added:
        figures = journal.Write(stored.path, content, bool(replaced))
        journal.commit([figures], _DESCRIPTION, "merge of the bundled monitor’s figures")


def _set(table: MutableMapping[str, Any], keys: Mapping[str, Any]) -> None:
    for key, value in keys.items():
        if value is None:
            del table[key]
        else:
            table[key] = value


def _rows(stored: StoredRows, series: Series, shipped: Sequence[Row]) -> tuple[Sequence[Row], Sequence[Row]]:
    """The rows to add and to take out. Beside vintages of her own, recent shipped figures are today's release."""
    held = stored.rows[series.id]
    dated = {repr(row) for row in held if row.dated}  # as text, since a withdrawal never equals itself
    if dated <= set(map(repr, shipped)):
        return [row for row in shipped if repr(row) not in dated], [row for row in held if not row.dated]
    latest = StandingFigures(shipped).on(date.today())
    table = [(series.id, period_name(month, series.frequency), "", value) for month, value in latest.items()]
    try:
        plan = plan_for(stored, stored.path.parent, pd.DataFrame(table, columns=list(COLUMNS)), None, {})
    except MonitorError as error:
        raise MonitorError("Nothing was merged, as the bundled figures do not fit yours. ", error) from None
    return backdated(series, without(held, plan.replaced), plan.added), plan.replaced
