"""Writing an import or one more series."""

import os
from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path

import pandas as pd
import tomlkit

from greenshoots.data.monitor.definition import Series, read_definition
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.progress import stage
from greenshoots.data.support.text import read_text

from . import journal
from .disk import locked, replace_file
from .places import editable, in_use
from .planning import Plan, plan_for, plan_import
from .stored_rows import check_opens, read_stored_rows, vintage_path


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
    description: str = "",
    previewed: str | None = None,
) -> Plan:
    """Add the rows, planning again under the lock if another writer has come first.

    With the digest of a `previewed` plan, any other plan raises `OutdatedPreviewError`.
    """
    planned_on = _contents(in_use(folder))
    with stage(0, 0.7):
        plan = _as_previewed(plan_import(folder, rows, vintage=vintage, rename=rename), previewed)
    if plan.empty:
        return plan
    folder = editable(folder)
    with locked(folder):
        with stage(0.7, 0.7):  # quick, unless another writer has come first
            stored = read_stored_rows(folder)
            if _contents(folder) != planned_on:
                plan = _as_previewed(plan_for(stored, folder, rows, vintage, rename or {}), previewed)
        if plan.empty:
            return plan
        if stored.path.exists() and not os.access(stored.path, os.W_OK):
            raise MonitorError(stored.path, " is read-only. Make it writable, or import into a copy of the monitor.")
        with stage(0.7, 0.75):
            content = stored.with_changes(plan.added, plan.replaced)
        with stage(0.75, 1):
            check_opens(stored.table_while_filling, content)
        # Nothing reports from here on, so a cancelled import has written nothing.
        description = description or f"Import of {datetime.now():%Y-%m-%d %H:%M}"
        journal.record(stored.path, content, description, for_good=bool(plan.replaced))
        replace_file(stored.path, content)
    return plan


def _contents(folder: Path) -> list[bytes]:
    return [journal.content_of(path) for path in (folder / DEFINITION_FILE, vintage_path(folder))]


def add_series(folder: Path, series: Series, rows: pd.DataFrame, file_id: str) -> None:
    """Give a monitor one more series, with the figures of `file_id` in `rows`.

    It is defined first, as optional, so that the monitor opens whenever this is interrupted.
    """
    folder = editable(folder)
    path = folder / DEFINITION_FILE
    with locked(folder):
        if series.id in (one.id for one in read_definition(path).series):
            raise MonitorError("The monitor already has a series ", series, ". Import into it on the Data page.")
        document = tomlkit.parse(read_text(path))  # keeps the user's comments and layout
        document.setdefault("series", []).append(series.model_dump(exclude_defaults=True) | {"optional": True})
        replace_file(path, tomlkit.dumps(document).encode())
    own_rows = rows[rows["series"] == file_id]
    apply_import(folder, own_rows, rename={file_id: series.id}, description=f"the figures of {series.name}")
