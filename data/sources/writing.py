"""Storing what a refresh has downloaded for one monitor, as one change that can be undone."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pandas as pd

from greenshoots.data.calendar.periods import parse_any_period, period_name
from greenshoots.data.monitor.rows import Row, Rows
from greenshoots.data.monitor.vintage_file import COLUMNS
from greenshoots.data.store import Plan, editable, in_use, journal
from greenshoots.data.store.disk import locked
from greenshoots.data.store.overdue import backdated
from greenshoots.data.store.planning import plan_for
from greenshoots.data.store.stored_rows import StoredRows, check_opens, read_stored_rows
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message

from .downloading import Download
from .linking import as_dated


def write(folder: Path, downloads: dict[str, Download]) -> Plan | None:
    """Import the figures. A series that the import refuses gets that error, and spares the others."""
    if not any(download.figures for download in downloads.values()):
        return None
    stored = read_stored_rows(in_use(folder))
    try:
        return _commit(folder, stored, downloads)
    except MonitorError:
        refused = False
        for name, download in downloads.items():
            try:
                if download.figures:
                    _plan(stored, {name: download})
            except MonitorError as error:
                downloads[name], refused = Download(error=str(error)), True
        if not refused:
            raise
    return write(folder, downloads)


def _commit(folder: Path, before: StoredRows, downloads: Mapping[str, Download]) -> Plan:
    if (plan := _plan(before, downloads)).empty:
        return plan
    with locked(folder := editable(folder)):
        stored = read_stored_rows(folder)
        if len({(one.definition.model_dump_json(), one.all_rows.table.tobytes()) for one in (before, stored)}) > 1:
            plan = _plan(stored, downloads)  # another writer has come first
        if not plan.empty:
            content = stored.with_changes(plan.added, plan.replaced)
            check_opens(stored.table_while_filling, content)
            description = f"Refresh of {datetime.now():%Y-%m-%d %H:%M}"
            journal.commit([journal.Write(stored.path, content, bool(plan.replaced))], description)
    return plan


def _plan(stored: StoredRows, downloads: Mapping[str, Download]) -> Plan:
    """That of an import, but for the figures that are long overdue and come with no day of publication."""
    table = [(name, *figure) for name, one in downloads.items() for figure in one.figures]
    kept = set[Row]().union(*(one.kept for one in downloads.values()))
    seen = replace(stored, all_rows=Rows.of(as_dated(stored.all_rows, kept))) if kept else stored
    plan = plan_for(seen, stored.path.parent, pd.DataFrame(table, columns=list(COLUMNS)), None, {})
    added, notes, gone = [], [], set(plan.replaced)
    for name in plan.matched.values():
        series, own = stored.definition[name], [row for row in plan.added if row.series == name]
        through = downloads[name].dated_through
        held = [row for row in stored.rows[name] if row not in gone]
        rows = backdated(series, held, own, parse_any_period(through)[0] if through else -math.inf)
        if moved := sorted(
            {row.period for row in rows if not row.dated} - {row.period for row in own if not row.dated}
        ):
            span = " to ".join(dict.fromkeys(period_name(one, series.frequency) for one in (moved[0], moved[-1])))
            notes.append(Message(series, f" for {span} was long overdue, so it is stored in pseudo real time."))
        added += rows
    return replace(plan, added=tuple(added), notices=(*plan.notices, *notes), routine=(*plan.routine, *notes))
