"""ALFRED's rows by real-time period: each value with the first and the last day on which it held."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.dates import read_vintages
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.tables.findings import Findings, by_row, observe
from greenshoots.data.readers.tables.table import Table


def read(table: Table, options: ReadOptions, notices: list[str]) -> Findings | None:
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
    if named is None and table.words[columns[0]] == "value":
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
    return Findings("ALFRED long", table, both.loc[~followed])
