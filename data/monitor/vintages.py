"""Every figure ever published, and the view of them from any day."""

import hashlib
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Literal

import numpy as np

from greenshoots.data.support.arrays import Days, Flags, Ints

from .definition import Series
from .mends import mended, spans_in
from .panel import Panel
from .rows import Row, Rows
from .transforms import apply_transform

Basis = Literal["true vintages", "pseudo real time", "mixed", "simulated"]
BASIS = {
    "true vintages": "true vintages",
    "pseudo real time": "pseudo real time (revised figures on a typical calendar)",
    "mixed": "a mix of true vintages and pseudo real time",
    "simulated": "SIMULATED data",
}


class Vintages:
    """Every figure of a monitor in order of publication, from which any day's panel can be rebuilt.

    Series are sorted by id, so their order in a file never matters. Rows that their series does not use are as if
    never published; they are kept in `set_aside`. The days of `misdated` rows are not among the release `days`.
    """

    def __init__(self, series: Sequence[Series], rows: Iterable[Row], misdated: Sequence[Row] = ()) -> None:
        self._series = sorted(series, key=lambda one: one.id)
        self.ids = tuple(one.id for one in self._series)
        self._reshaped = [one.reshaped for one in self._series]
        parts, self.set_aside = _sifted(series, Rows.of(rows))
        table = np.concatenate([part.numbered_by(self.ids) for part in parts])
        self._table = table[np.lexsort((table["month"], table["column"], table["day"]))]
        self._day: Days = self._table["day"].astype("datetime64[D]")
        self._column, self._month, self._value = (self._table[k].copy() for k in ("column", "month", "value"))
        days: list[date] = np.unique(self._day).tolist()
        self.misdated, wrong = tuple(misdated), {row.vintage for row in misdated}
        self.days = [day for day in days if day not in wrong] or days

        by_cell = np.lexsort((self._month, self._column))
        same_cell = (np.diff(self._month[by_cell]) == 0) & (np.diff(self._column[by_cell]) == 0)
        self._replaced_by = np.full(len(table), len(table))
        self._replaced_by[by_cell[:-1][same_cell]] = by_cell[1:][same_cell]
        self._is_first = np.ones(len(table), dtype=bool)
        self._is_first[by_cell[1:][same_cell]] = False
        firsts = by_cell[self._is_first[by_cell]]
        self._firsts_by_column = np.split(firsts, np.searchsorted(self._column[firsts], range(1, len(self.ids))))

    def _count(self, day: date) -> int:
        return int(np.searchsorted(self._day, np.datetime64(day), side="right"))

    def _standing(self, day: date) -> Ints:
        """The last row per series and period by `day`, less the withdrawals."""
        count = self._count(day)
        return np.flatnonzero((self._replaced_by[:count] >= count) & ~np.isnan(self._value[:count]))

    def _tabulate(self, rows: Ints) -> Panel:
        months = self._month[rows]
        start, stop = (int(months.min()), int(months.max()) + 1) if rows.size else (0, 0)
        values = np.full((stop - start, len(self.ids)), np.nan)
        values[months - start, self._column[rows]] = self._value[rows]
        return Panel(self.ids, start, values)

    def published(self, day: date) -> Panel:
        """The figures as they stood at the end of `day`."""
        return self._tabulate(self._standing(day))

    def as_of(self, day: date) -> Panel:
        """The figures as they stood at the end of `day`, mended and transformed."""
        panel, spans = self.published(day), {}
        for column, series in enumerate(self._series):
            for month, span in spans_in(panel.values[:, column], panel.start, series).items():
                spans[series.id, month] = span
            if self._reshaped[column]:
                panel.values[:, column] = mended(panel.values[:, column], panel.start, series)
            else:
                panel.values[:, column] = apply_transform(panel.values[:, column], series.transform, series.frequency)
        return Panel(panel.ids, panel.start, panel.values, spans)

    def first_publications(self, series_id: str, day: date) -> tuple[Ints, Days]:
        """The periods of a series published by `day`, and the day each first appeared."""
        rows = np.sort(self._firsts_by_column[self.ids.index(series_id)])
        rows = rows[rows < self._count(day)]
        return self._month[rows], self._day[rows]

    def days_spanning(self, ids: Sequence[str], months: int, start: int | None) -> list[date]:
        """The release days by which these series' periods had come to lie so many months apart, from `start` on."""
        rows = np.flatnonzero(self._of(ids, date.max) & (start is None or self._month >= start))
        apart = np.maximum.accumulate(self._month[rows]) - np.minimum.accumulate(self._month[rows])
        first = self._day[rows[apart >= months][:1]].tolist()
        return [day for day in self.days if first and day >= first[0]]

    def revision_days(self, series_id: str, day: date) -> list[date]:
        """The days by `day` on which a series changed or withdrew a figure that it had published before."""
        revised = ~self._is_first[: self._count(day)] & self._of([series_id], day)
        days: list[date] = np.unique(self._day[np.flatnonzero(revised)]).tolist()
        return days

    def first_releases(self, series_id: str, day: date) -> dict[int, tuple[date, Panel]]:
        """For each period published by `day`: the day it first appeared, and the transformed figures of that day."""
        months, days = self.first_publications(series_id, day)
        panels = {first: self.as_of(first).select((series_id,)) for first in np.unique(days).tolist()}
        return {month: (first, panels[first]) for month, first in zip(months.tolist(), days.tolist(), strict=True)}

    def last_release(self, ids: Sequence[str], day: date) -> date | None:
        """The last day by `day` on which any of these series had a row."""
        rows = np.flatnonzero(self._of(ids, day))
        return self._day[rows[-1]].item() if rows.size else None

    def _of(self, ids: Sequence[str], day: date) -> Flags:
        return np.isin(self._column[: self._count(day)], [self.ids.index(name) for name in ids])

    def revised_ids(self, day: date) -> list[str]:
        """The series with more than one row for some period by `day`."""
        count = self._count(day)
        return [self.ids[column] for column in np.unique(self._column[:count][~self._is_first[:count]])]

    def basis(self, day: date, ids: Sequence[str]) -> Basis:
        """Whether the rows of these series up to `day` carry their true publication days."""
        dated = self._table["dated"][np.flatnonzero(self._of(ids, day))]
        return "true vintages" if dated.all() else "mixed" if dated.any() else "pseudo real time"

    def fingerprint(self, day: date) -> str:
        """A hash that changes exactly when a row published by `day` does."""
        return hashlib.sha256(self._table[: self._count(day)].tobytes()).hexdigest()


def _sifted(series: Sequence[Series], rows: Rows) -> tuple[list[Rows], list[Row]]:
    """The rows in use, in parts, and the others. A missing-value code that follows a figure withdraws it."""
    choosy = {one.id: one for one in series if one.missing or one.leave_out}
    if not choosy:
        return [rows], []
    to_sift = rows.are_of(choosy)
    used, others, filled = [], [], set()
    for row in sorted(rows.where(to_sift), key=lambda row: row.vintage):
        if choosy[row.series].uses(row.month, row.value):
            used.append(row)
            filled.add(row[:2])
        else:
            others.append(row)
            if row[:2] in filled:
                used.append(row._replace(value=np.nan))
    return [rows.where(~to_sift), Rows.of(used)], others
