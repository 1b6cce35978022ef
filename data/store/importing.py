"""Writing an import or new series."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import pandas as pd

from greenshoots.data.monitor.definition import Series, checked_definition, read_definition
from greenshoots.data.monitor.vintage_file import read_rows
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.progress import stage
from greenshoots.data.support.text import read_text

from . import journal
from .disk import locked
from .matching import listed
from .places import editable, in_use
from .planning import Plan, plan_for, plan_import
from .settings import rewritten
from .stored_rows import StoredRows, check_opens, read_stored_rows, vintage_path


class OutdatedPreviewError(MonitorError):
    """An import would no longer do what its preview showed."""


def _as_previewed(plan: Plan, digest: str | None) -> Plan:
    if digest is not None and plan.digest != digest:
        raise OutdatedPreviewError(
            "Nothing was saved, because the figures have changed since the preview. Check the new one."
        )
    return plan


def apply_import(
    folder: Path,
    rows: pd.DataFrame,
    *,
    vintage: date | None = None,
    rename: Mapping[str, str] | None = None,
    frequency: str | None = None,
    description: str = "",
    words: str = "",
    previewed: str | None = None,
) -> Plan:
    """Add the rows, planning again under the lock if another writer has come first.

    Any series that `frequency` makes weekly or daily changes with its figures, as one step of the history.
    The history lists it by its `words`, or else its `description`.
    With the digest of a `previewed` plan, any other plan raises `OutdatedPreviewError`.
    """
    planned_on = _contents(in_use(folder))
    with stage(0, 0.7):
        plan = _as_previewed(plan_import(folder, rows, vintage=vintage, rename=rename, frequency=frequency), previewed)
    if plan.empty:
        return plan
    folder = editable(folder)
    with locked(folder):
        with stage(0.7, 0.7):  # quick, unless another writer has come first
            stored = read_stored_rows(folder)
            if _contents(folder) != planned_on:
                plan = _as_previewed(plan_for(stored, folder, rows, vintage, rename or {}, frequency), previewed)
        if plan.empty:
            return plan
        writes = []
        if plan.definition:
            settings = rewritten(read_text(folder / DEFINITION_FILE), stored.definition, plan.definition)
            writes.append(journal.Write(folder / DEFINITION_FILE, settings))
            stored = replace(stored, definition=plan.definition)
        with stage(0.7, 0.75):
            content = stored.with_changes(plan.added, plan.replaced)
        with stage(0.75, 1):
            check_opens(stored.table_while_filling, content)
        # Nothing reports from here on, so a cancelled import has written nothing.
        description = description or f"Import of {datetime.now():%Y-%m-%d %H:%M}"
        journal.commit([*writes, journal.Write(stored.path, content, bool(plan.replaced))], description, words)
    return plan


def _contents(folder: Path) -> list[bytes]:
    return [journal.content_of(path) for path in (folder / DEFINITION_FILE, vintage_path(folder))]


def add_series(folder: Path, series: Mapping[str, Series], rows: pd.DataFrame) -> None:
    """Give a monitor more series, by their ids in `rows`, and their figures: all as one change, or nothing."""
    planned_on = _contents(in_use(folder))
    settings, figures = _with_series(in_use(folder), series, rows)
    folder = editable(folder)
    with locked(folder):
        if _contents(folder) != planned_on:
            settings, figures = _with_series(folder, series, rows)
        writes = [journal.Write(folder / DEFINITION_FILE, settings), journal.Write(vintage_path(folder), figures)]
        journal.commit(writes, f"added the series {listed([one.name for one in series.values()])}")


def _with_series(folder: Path, series: Mapping[str, Series], rows: pd.DataFrame) -> tuple[bytes, bytes]:
    """What the two files would hold."""
    before, path = read_definition(folder / DEFINITION_FILE), vintage_path(folder)
    for one in series.values():
        if one.id in (old.id for old in before.series):
            raise MonitorError("The monitor already has a series ", one, ". Import into it on the Data page.")
    table = before.model_dump(exclude_none=True)
    # Optional, so that the monitor opens if a kill comes between the two files.
    table["series"] += [one.model_dump(exclude_none=True) | {"optional": True} for one in series.values()]
    after = checked_definition(table, "Nothing was added")
    stored = StoredRows(after, path, read_rows(path, after)[0]) if path.exists() else StoredRows(after, path)
    ids = {file_id: one.id for file_id, one in series.items()}
    plan = plan_for(stored, folder, rows[rows["series"].isin(ids)], None, ids)
    for one in series.values():
        if one.id not in {row.series for row in plan.added} and not stored.rows[one.id]:
            raise MonitorError("Nothing was added, as ", one, " has no figure for a period that has begun. Check it.")
    figures = stored.with_changes(plan.added, plan.replaced)
    check_opens(stored.table_while_filling, figures)
    return rewritten(read_text(folder / DEFINITION_FILE), before, after), figures
