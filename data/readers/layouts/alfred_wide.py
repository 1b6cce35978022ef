"""A column for each vintage, headed PAYEMS_20210205 as ALFRED does it, or just by the day."""

import re

from greenshoots.data.readers.parsing.dates import read_vintages
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.parsing.stamps import Span, Stamp, Unordered, parse
from greenshoots.data.readers.tables.findings import Findings, observe
from greenshoots.data.readers.tables.table import Table

_HEADING = re.compile(r"(.+)_(\d{8})")


def read(table: Table, options: ReadOptions, notices: list[str]) -> Findings | None:
    if table.header is None or not table.numeric:
        return None
    columns = table.numeric
    headings = [table.headings[column] for column in columns]
    matches = [match for heading in headings if (match := _HEADING.fullmatch(heading))]
    days = [stamp.day.isoformat() for match in matches if isinstance(stamp := parse(match[2]), Stamp)]
    if len(days) == len(columns):
        layout, ids = "ALFRED wide", [match[1] for match in matches]
    elif all(map(_is_day, headings)):
        layout, ids = "vintages across the columns", [table.grid.sheet or table.grid.stem]
        days = read_vintages(table.grid, [(table.header, column) for column in columns], options)
        notices.append(f"The days in the header were read as vintages of one series, called '{ids[0]}'.")
    else:
        return None
    return Findings(layout, table, observe(table, columns, ids, days, options, notices), snapshots=True)


def _is_day(heading: str) -> bool:
    found = parse(heading)
    return isinstance(found, Unordered) or (isinstance(found, Stamp) and found.span == Span.DAY)
