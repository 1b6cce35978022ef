"""What a layout finds in one table, before frequencies and revisions are worked out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from greenshoots.data.calendar.periods import DAYS_IN
from greenshoots.data.notation.dates import CellDate
from greenshoots.data.notation.parts import Style
from greenshoots.data.readers.parsing import limits
from greenshoots.data.readers.parsing.periods import read_periods
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.parsing.values import read_values
from greenshoots.data.support.progress import listener, stage

from .table import Table


@dataclass(frozen=True)
class TableContents:
    """The observations that a layout reads from a table, and how their vintages are to be understood."""

    layout: str
    table: Table
    observations: pd.DataFrame  # as `observe` gives them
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
    periods: Sequence[Sequence[CellDate]] | None = None,
) -> pd.DataFrame:
    """A row for each cell of these columns.

    `series`, `vintages` and `periods` are broadcast to rows by columns. The periods are by default each row's own.
    """
    grid, names = table.grid, np.asarray(series, dtype=object)
    distinct = set(names.ravel())
    limits.check(grid.name, len(distinct), limits.SERIES, "series")  # before the slow part
    known = {name: one for name in distinct if options.known and (one := options.known_as(name, grid))}
    if periods is None:
        cells = {(row, table.period): grid.rows[row][table.period] for row in table.rows}
        frequencies = {one.frequency for one in known.values()}
        usual = min(frequencies & DAYS_IN.keys(), default=min(frequencies) if len(frequencies) == 1 else None)
        listener()(1, 10)
        periods = [[one] for one in read_periods(grid, cells, options, notices, usual)]
    shape = len(table.rows), len(columns)
    last = {name: one.last_value for name, one in known.items() if one.last_value}
    sizes = np.vectorize(lambda name: last.get(name, np.nan), otypes=[float])(names) if last else np.nan
    # An update must not pass without a series that its monitor is waiting for.
    needed = distinct if options.every_series else known
    spare = np.vectorize(lambda name: "" if name in needed else name, otypes=[object])(names) if needed else names
    listener()(3, 10)
    with stage(0.3, 0.9):
        values = read_values(grid, table.rows, columns, options.decimal, notices, sizes, spare)
    dates = np.array([[(one.span, one.day.toordinal(), one.style.value) for one in row] for row in periods])
    fields = {
        "series": names,
        "span": dates[..., 0],
        "day": dates[..., 1],
        "numbered": dates[..., 2] == Style.NUMBER.value,
        "iso_week": dates[..., 2] == Style.WEEK.value,
        "vintage": np.asarray(vintages, dtype=object),
        "value": values,
        "row": np.array(table.rows, dtype=np.int32)[:, np.newaxis],
        "column": np.array(columns, dtype=np.int32),
    }
    return pd.DataFrame({name: np.broadcast_to(field, shape).ravel() for name, field in fields.items()})


def by_row(names: Sequence[str]) -> ArrayLike:
    """The names as a column, so that `observe` gives one to each row of the table."""
    return np.asarray(names, dtype=object)[:, np.newaxis]
