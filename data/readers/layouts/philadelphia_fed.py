"""The Philadelphia Fed's real-time data set: a column for each vintage, headed ROUTPUT65Q4 or IPT62M11."""

import re

from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.tables.contents import TableContents, observe
from greenshoots.data.readers.tables.table import Table

_HEADING = re.compile(r"([A-Za-z]\w*?)(\d\d)(?:Q([1-4])|M(0?[1-9]|1[0-2]))", re.ASCII)
_FIRST_VINTAGE_YEAR = 1960


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """One series, each vintage dated the 15th of its middle month; None if the headings are not of this form."""
    matches = [match for column in table.numeric if (match := _HEADING.fullmatch(table.headings[column]))]
    if len(matches) < max(len(table.numeric), 2) or len({match[1] for match in matches}) > 1:
        return None
    vintages = []
    for match in matches:
        year = _FIRST_VINTAGE_YEAR + (int(match[2]) - _FIRST_VINTAGE_YEAR) % 100
        month = 3 * int(match[3]) - 1 if match[3] else int(match[4])
        vintages.append(f"{year}-{month:02d}-15")
    notices.append("The file names each vintage by its quarter or month; it is dated the 15th of the middle month.")
    observations = observe(table, table.numeric, matches[0][1], vintages, options, notices)
    return TableContents("Philadelphia Fed real-time", table, observations, snapshots=True)
