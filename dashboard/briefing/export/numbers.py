"""The numbers behind a chart, as CSV."""

import pandas as pd

from greenshoots.model.charts.chart import Chart

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def _inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_STARTS_A_FORMULA) else cell


def flat_table(chart: Chart) -> pd.DataFrame:
    """The chart's numbers with the index as the first column, and every heading as text."""
    table = chart.numbers.reset_index(allow_duplicates=True)
    return table.set_axis([str(name) for name in table.columns], axis=1)


def chart_csv(chart: Chart) -> bytes:
    """The chart's numbers as a CSV file. The last column carries the source line, so the file says what it rests on."""
    return table_csv(flat_table(chart), chart.source)


def table_csv(table: pd.DataFrame, source: str) -> bytes:
    """Any table's columns as such a file."""
    table = table.copy()
    table.insert(len(table.columns), "source", [source] + [""] * (len(table) - 1), allow_duplicates=True)
    for position, kind in enumerate(table.dtypes):
        if pd.api.types.is_string_dtype(kind):
            table.isetitem(position, table.iloc[:, position].map(_inert).to_numpy())
    header = [str(_inert(name)) for name in table.columns]
    return table.to_csv(index=False, header=header, lineterminator="\n").encode()
