"""Pseudo-real-time rows: making them, and giving way to true vintages."""

import math
from collections.abc import Sequence
from datetime import timedelta

from greenshoots.data.definition import Series
from greenshoots.data.periods import last_day
from greenshoots.data.transforms import TAKES_LOGS
from greenshoots.data.vintage_file import Row

_HISTORY_MONTHS = 36  # a vintage this long is the series as it stood, not a few figures from it


def first_fill(series: Series, undated: Sequence[Row]) -> list[Row]:
    """History on the usual calendar, but nothing later than the day it arrived."""
    rows = []
    for row in undated:
        usual = None if series.delay_days is None else last_day(row.month) + timedelta(days=series.delay_days)
        if not math.isnan(row.value):
            rows.append(row._replace(vintage=usual) if usual and usual <= row.vintage else row._replace(dated=True))
    return rows


def holds_history(series: Series, true: Sequence[Row]) -> bool:
    return sum(row.vintage == true[0].vintage for row in true) * series.step >= _HISTORY_MONTHS


def superseded(series: Series, existing: Sequence[Row], true: Sequence[Row]) -> list[Row]:
    """The pseudo rows that would overwrite a true figure, or show a period before its true release."""
    first_seen = {row.month: row for row in reversed(true) if not math.isnan(row.value)}
    if not first_seen:
        return []
    start, end, complete = true[0].vintage, true[-1].vintage, holds_history(series, true)
    opening = max(row.month for row in true if row.vintage == start)

    def gives_way(row: Row) -> bool:
        first = first_seen.get(row.month)
        if complete and row.month > opening and row.vintage <= end:
            return True
        if first is None or row.vintage >= first.vintage:
            return first is not None
        if not first.dated or row.month < opening:
            return False
        # A few rows may be old periods' revisions: a release follows the period before, or comes about when due.
        before, after = first_seen.get(row.month - series.step), first_seen.get(row.month + series.step)
        follows = before is not None and before.vintage < first.vintage
        newest = after is None or after.vintage > first.vintage
        return (follows and newest) or (first.vintage - row.vintage).days < 28 * series.step

    return [row for row in existing if not row.dated and gives_way(row)]


def linked(series: Series, rows: Sequence[Row], old: float, new: float) -> list[Row]:
    """The rows moved to the base on which `old` reads `new`, so that their changes stay the same."""
    logs = series.transform in TAKES_LOGS
    return [
        row._replace(value=float(f"{row.value * new / old if logs else row.value + new - old:.12g}")) for row in rows
    ]
