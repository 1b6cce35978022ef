"""SDMX-CSV, as Eurostat, the ECB, the OECD and central banks serve it. A series' id is its key."""

import numpy as np

from greenshoots.data.readers.parsing.periods import read_vintages
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.parsing.vocabulary import heading_key
from greenshoots.data.readers.tables.contents import TableContents, by_row, observe
from greenshoots.data.readers.tables.table import Table

_NOT_DIMENSIONS = {"structure", "structure_id", "structure_name", "dataflow", "last_update", "action", "revdate", "key"}


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """The series by key, with any vintages and deletions; None without TIME_PERIOD and OBS_VALUE columns."""
    # With labels, a heading is "geo: Country" and a cell "BE: Belgium".
    codes = [heading_key(heading.partition(":")[0]) for heading in table.headings]
    if codes[table.period] != "time_period" or "obs_value" not in codes:
        return None
    paired = "structure_name" in codes  # each column of codes is followed by one of labels
    start = codes.index("structure_name") + 1 if paired else 0
    start += paired and codes[start : start + 1] == ["action"]
    dimensions = [c for c in range(start, table.period, 2 if paired else 1) if codes[c] not in _NOT_DIMENSIONS]
    flows = [c for c, code in enumerate(codes) if code in ("dataflow", "structure_id") and len(set(table.texts(c))) > 1]
    keys = [codes.index("key")] if "key" in codes else dimensions

    def codes_in(column: int) -> list[str]:
        labelled = ":" in table.headings[column]
        return [cell.partition(":")[0] for cell in table.texts(column)] if labelled else table.texts(column)

    ids = [".".join(key) for key in zip(*map(codes_in, flows + keys), strict=True)] or [table.grid.stem] * len(
        table.rows
    )
    if not all(ids):
        raise table.grid.fault(table.rows[ids.index("")], keys[0], "should name the series. Download the file again.")
    described = [c + 1 for c in dimensions] if paired else [codes.index("title")] if "title" in codes else []
    labels = {
        name: label
        for name, row in dict(zip(ids, table.rows, strict=True)).items()
        if (label := ", ".join(filter(None, (str(table.grid.rows[row][column]) for column in described))))
    }
    deleted = [False] * len(ids)
    if "action" in codes:
        deleted = [action.lower() in ("d", "delete") for action in table.texts(codes.index("action"))]
    days = [""]
    if dated := next((code for code in ("revdate", "valid_from") if code in codes), None):
        published = codes.index(dated)
        withdrawn = codes.index("valid_to") if "valid_to" in codes else published
        places = [(row, withdrawn if gone else published) for row, gone in zip(table.rows, deleted, strict=True)]
        days = read_vintages(table.grid, places, options, notices)
    observations = observe(table, [codes.index("obs_value")], by_row(ids), by_row(days), options, notices)
    observations["value"] = observations["value"].mask(np.array(deleted))
    # A value deleted and replaced on one day is replaced.
    observations = observations.sort_values("value", key=lambda values: values.notna(), kind="stable")
    return TableContents(
        "SDMX-CSV", table, observations, labels, snapshots=dated == "revdate", literal=dated == "valid_from"
    )
