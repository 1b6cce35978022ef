"""The ECB Data Portal's wide CSV, whose headings are a title and then the series' key in brackets."""

import re

from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.tables.contents import TableContents, observe
from greenshoots.data.readers.tables.table import Table

_HEADING = re.compile(r"(.*?) ?\((\w+(?:\.\w+){3,})\)")


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """The series by key, labelled with their titles; None unless every heading has a key of its own."""
    matches = [match for column in table.numeric if (match := _HEADING.fullmatch(table.headings[column][-2000:]))]
    keys = [match[2] for match in matches]
    if not keys or len(set(keys)) < len(table.numeric):
        return None
    labels = {match[2]: match[1] for match in matches if match[1]}
    return TableContents("ECB Data Portal", table, observe(table, table.numeric, keys, "", options, notices), labels)
