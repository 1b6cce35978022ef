"""What a layout finds in one table, before frequencies and revisions are worked out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from greenshoots.data.readers.parsing.dates import read_periods
from greenshoots.data.readers.parsing.numbers import read_values
from greenshoots.data.readers.parsing.reading import ReadOptions

from .table import Table


@dataclass(frozen=True)
class TableContents:
    """The observations that a layout reads from a table, and how their vintages are to be understood."""

    layout: str
    table: Table
    observations: pd.DataFrame  # series, span, day, vintage, value, row
    labels: dict[str, str] = field(default_factory=dict)
    transforms: dict[str, str] = field(default_factory=dict)
    snapshots: bool = False  # each vintage lists all it knows, so what it lacks is withdrawn
    literal: bool = False  # a month stays a month, and of two values on one day the last holds


def observe(
    table: Table,
    columns: Sequence[int],
    series: ArrayLike,
    vintages: ArrayLike,
    options: ReadOptions,
    notices: list[str],
) -> pd.DataFrame:
    """A row for each cell of these columns. `series` and `vintages` are broadcast to rows by columns."""
    cell_dates = read_periods(table.grid, table.rows, table.period, options)
    values = read_values(table.grid, table.rows, columns, options.decimal, notices)
    return pd.DataFrame(
        {
            "series": np.broadcast_to(np.asarray(series, dtype=object), values.shape).ravel(),
            "span": np.repeat([int(cell_date.span) for cell_date in cell_dates], len(columns)),
            "day": np.repeat([cell_date.day.toordinal() for cell_date in cell_dates], len(columns)),
            "vintage": np.broadcast_to(np.asarray(vintages, dtype=object), values.shape).ravel(),
            "value": values.ravel(),
            "row": np.repeat(table.rows, len(columns)),
        }
    )


def by_row(names: Sequence[str]) -> ArrayLike:
    """The names as a column, so that `observe` gives one to each row of the table."""
    return np.asarray(names, dtype=object)[:, np.newaxis]
