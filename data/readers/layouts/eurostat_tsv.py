"""Eurostat's TSV: a row for each key such as M,SCA,EA, periods across, and in vintage tables a revdate in the key."""

from dataclasses import replace

from greenshoots.data.notation.cells import text
from greenshoots.data.notation.dates import CellDate, parse
from greenshoots.data.notation.parts import Span
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.tables.contents import TableContents, observe
from greenshoots.data.readers.tables.table import Table


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """The series by key, with `revdate` as their vintage; None if the corner cell is not Eurostat's."""
    corner, backslash, across = table.headings[table.period].partition("\\")
    if not (table.grid.turned and backslash and across.lower().startswith("time") and table.header == 0):
        return None
    if table.rows[0] != 1:  # the key has been split into columns
        return None
    dimensions = corner.split(",")
    columns = sorted(table.numeric + table.textual)
    ids, vintages = [], []
    for column in columns:
        parts = text(table.grid.rows[0][column]).split(",")
        if len(parts) != len(dimensions) or not all(parts):
            raise table.grid.fault(0, column, f"is not a key of the form {corner}. Download the file again.")
        key = dict(zip(dimensions, parts, strict=True))
        cell_date = parse(key.pop("revdate", ""))
        if "revdate" in dimensions and not (isinstance(cell_date, CellDate) and cell_date.span == Span.DAY):
            raise table.grid.fault(0, column, "has no day for its revdate. Download the file again.")
        vintages.append(cell_date.day.isoformat() if isinstance(cell_date, CellDate) else "")
        ids.append(".".join(key.values()) or table.grid.stem)
    observations = observe(table, columns, ids, vintages, replace(options, decimal=options.decimal or "."), notices)
    return TableContents(
        "Eurostat vintage TSV" if any(vintages) else "Eurostat TSV", table, observations, snapshots=True
    )
