"""Published figures: one as a `Row`, and many as `Rows`, which keeps millions of them in arrays."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.support.arrays import Flags, Ints

# Users' records hold a hash of these bytes, so the layout must never change.
ROW_TYPE = np.dtype([("day", "i8"), ("column", "i8"), ("period", "i8"), ("value", "f8"), ("dated", "?")])

_EPOCH = date(1970, 1, 1).toordinal()


class Row(NamedTuple):
    """One figure as published: its series, its period, its day of publication and its value."""

    series: str
    period: int  # see calendar/periods.py
    vintage: date
    value: float  # NaN withdraws the observation
    dated: bool  # False where the vintage was worked out from delay_days


def day_number(day: date) -> int:
    """The day counted from 1970-01-01, as numpy counts."""
    return day.toordinal() - _EPOCH


@dataclass(frozen=True, eq=False)
class Rows(Collection[Row]):
    """Rows in an array of `ROW_TYPE`, whose `column` is a position in `ids`. Only iterating makes a `Row` of each."""

    ids: tuple[str, ...]
    table: NDArray[np.void]

    @staticmethod
    def of(rows: Iterable[Row]) -> "Rows":
        """These rows, in their order."""
        if isinstance(rows, Rows):
            return rows
        columns: dict[str, int] = {}
        fields = [
            (day_number(row.vintage), columns.setdefault(row.series, len(columns)), row.period, row.value, row.dated)
            for row in rows
        ]
        return Rows(tuple(columns), np.array(fields, ROW_TYPE))

    @staticmethod
    def joined(parts: Sequence["Rows"]) -> "Rows":
        """One part's rows after another's."""
        ids = tuple(dict.fromkeys(name for part in parts for name in part.ids))
        return Rows(ids, np.concatenate([part.numbered_by(ids) for part in parts]))

    def __len__(self) -> int:
        return len(self.table)

    def __iter__(self) -> Iterator[Row]:
        columns, periods, values, dated = (self.table[name].tolist() for name in ("column", "period", "value", "dated"))
        days = self.table["day"].astype("datetime64[D]").tolist()
        return map(Row._make, zip(map(self.ids.__getitem__, columns), periods, days, values, dated, strict=True))

    def __contains__(self, row: object) -> bool:
        return any(row == one for one in self)

    def where(self, chosen: Flags | Ints) -> "Rows":
        """The rows with these flags, or at these positions."""
        return Rows(self.ids, self.table[chosen])

    def are_of(self, ids: Collection[str]) -> Flags:
        """For each row, whether it belongs to one of these series."""
        return np.isin(self.table["column"], [column for column, name in enumerate(self.ids) if name in ids])

    def series(self, *, with_a_value: bool = False) -> set[str]:
        """The series that have any row; or any that is no withdrawal."""
        columns = self.table["column"][~np.isnan(self.table["value"])] if with_a_value else self.table["column"]
        return {self.ids[column] for column in np.flatnonzero(np.bincount(columns))}

    def numbered_by(self, ids: Sequence[str]) -> NDArray[np.void]:
        """The table with `column` as a position in other `ids`, which must include every series that has a row."""
        positions, table = {name: position for position, name in enumerate(ids)}, self.table.copy()
        table["column"] = np.array([positions.get(name, -1) for name in self.ids], np.int64)[table["column"]]
        return table


class RowsBySeries(Mapping[str, list[Row]]):
    """The rows of each of `ids`, in their order. A list is made when first asked for, so other series cost nothing."""

    def __init__(self, rows: Rows, ids: Iterable[str]) -> None:
        self._rows = rows
        self._lists: dict[str, list[Row] | None] = dict.fromkeys(ids)

    def __getitem__(self, name: str) -> list[Row]:
        if (own := self._lists[name]) is None:
            own = self._lists[name] = list(self._rows.where(self._rows.are_of([name])))
        return own

    def __iter__(self) -> Iterator[str]:
        return iter(self._lists)

    def __len__(self) -> int:
        return len(self._lists)
