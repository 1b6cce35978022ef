"""ALFRED's two downloads: a row for each real-time period, or a column for each vintage."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd

from greenshoots.data.notation.dates import CellDate, parse
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.periods import read_vintages
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.tables.contents import TableContents, by_row, observe
from greenshoots.data.readers.tables.table import Table

_HEADING = re.compile(r"(.+)_(\d{8})")


def read_long(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """Rows that give each value with the first and the last day on which it held; None for any other table."""
    start, end = (
        table.find({"realtime_start", "realtime_start_date"}),
        table.find({"realtime_end", "realtime_end_date"}),
    )
    columns = [column for column in table.numeric if column not in (start, end) and table.headings[column]]
    if start is None or end is None or len(columns) != 1:
        return None
    named = table.find(vocabulary.SERIES)
    if any(column not in (start, end, named) for column in table.textual):
        return None
    ids = [table.headings[columns[0]]] if named is None else table.texts(named)
    if named is None and table.heading_keys[columns[0]] == "value":
        ids = [table.grid.stem]
        notices.append(f"The file does not name its series, so it is called '{ids[0]}'.")
    starts, ends = (
        read_vintages(table.grid, [(row, column) for row in table.rows], options, notices) for column in (start, end)
    )
    observations = observe(table, columns, by_row(ids), by_row(starts), options, notices)

    # A value that ends with none to follow was withdrawn, unless the download itself ends there.
    horizon = max(ends) if all(ends) else ""
    after = [
        (date.fromisoformat(day) + timedelta(days=1)).isoformat() if day and day != horizon else "" for day in ends
    ]
    ended = observations.assign(vintage=after, value=np.nan).loc[np.array(after) != ""]
    both = pd.concat([observations, ended], ignore_index=True)
    followed = both.duplicated(["series", "day", "vintage"]) & (both.index >= len(observations))
    return TableContents("ALFRED long", table, both.loc[~followed])


def read_wide(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """Columns headed like PAYEMS_20210205; None for any other table."""
    matches = [match for column in table.numeric if (match := _HEADING.fullmatch(table.headings[column]))]
    days = [cell_date.day.isoformat() for match in matches if isinstance(cell_date := parse(match[2]), CellDate)]
    if not days or len(days) < len(table.numeric):
        return None
    observations = observe(table, table.numeric, [match[1] for match in matches], days, options, notices)
    return TableContents("ALFRED wide", table, observations, snapshots=True)
