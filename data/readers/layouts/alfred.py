"""ALFRED's two downloads: a row for each real-time period, or a column for each vintage."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd

from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.date_formats import CellDate, Span, Unordered, parse
from greenshoots.data.readers.parsing.dates import read_vintages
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
        read_vintages(table.grid, [(row, column) for row in table.rows], options) for column in (start, end)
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
    """Columns headed PAYEMS_20210205, or just by the vintage's day; None for any other table."""
    if table.header is None or not table.numeric:
        return None
    columns = table.numeric
    headings = [table.headings[column] for column in columns]
    matches = [match for heading in headings if (match := _HEADING.fullmatch(heading))]
    days = [cell_date.day.isoformat() for match in matches if isinstance(cell_date := parse(match[2]), CellDate)]
    if len(days) == len(columns):
        layout, ids = "ALFRED wide", [match[1] for match in matches]
    elif all(map(_is_day, headings)):
        layout, ids = "vintages across the columns", [table.grid.sheet or table.grid.stem]
        days = read_vintages(table.grid, [(table.header, column) for column in columns], options)
        notices.append(f"The days in the header were read as vintages of one series, called '{ids[0]}'.")
    else:
        return None
    return TableContents(layout, table, observe(table, columns, ids, days, options, notices), snapshots=True)


def _is_day(heading: str) -> bool:
    found = parse(heading)
    return isinstance(found, Unordered) or (isinstance(found, CellDate) and found.span == Span.DAY)
