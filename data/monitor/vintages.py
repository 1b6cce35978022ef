"""Every figure ever published, and the view of them from any day."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.calendar.periods import is_day, months_holding
from greenshoots.data.support.arrays import Days, Flags, Ints

from .definition import Series
from .mends import by_month, transformed
from .panel import Panel
from .readings import Readings
from .rows import Row, Rows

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

    def __init__(
        self, series: Sequence[Series], rows: Iterable[Row], misdated: Sequence[Row] = (), holidays: str | None = None
    ) -> None:
        self._holidays = holidays
        self._series = sorted(series, key=lambda one: one.id)
        self.ids = tuple(one.id for one in self._series)
        parts, self.set_aside = _sifted(series, Rows.of(rows))
        table = np.concatenate([part.numbered_by(self.ids) for part in parts])
        self._table = table[np.lexsort((table["period"], table["column"], table["day"]))]
        self._day: Days = self._table["day"].astype("datetime64[D]")
        self._column, self._period, self._value = (self._table[k].copy() for k in ("column", "period", "value"))
        days: list[date] = np.unique(self._day).tolist()
        self.misdated, wrong = tuple(misdated), {row.vintage for row in misdated}
        self.days = [day for day in days if day not in wrong] or days

        by_cell = np.lexsort((self._period, self._column))
        same_cell = (np.diff(self._period[by_cell]) == 0) & (np.diff(self._column[by_cell]) == 0)
        self._replaced_by = np.full(len(table), len(table))
        self._replaced_by[by_cell[:-1][same_cell]] = by_cell[1:][same_cell]
        self._is_first = np.ones(len(table), dtype=bool)
        self._is_first[by_cell[1:][same_cell]] = False
        firsts = by_cell[self._is_first[by_cell]]
        self._firsts_by_column = np.split(firsts, np.searchsorted(self._column[firsts], range(1, len(self.ids))))
        ends = np.searchsorted(self._column[by_cell], range(len(self.ids) + 1))
        with_days = np.unique(self._column[is_day(self._period)]).tolist()
        self._intramonthly = {self.ids[column]: by_cell[ends[column] : ends[column + 1]] for column in with_days}
        self._whole = np.flatnonzero(~is_day(self._period))

    def _count(self, day: date) -> int:
        return int(np.searchsorted(self._day, np.datetime64(day), side="right"))

    def _standing(self, rows: Ints, count: int) -> Ints:
        """Those of these rows that have a value, and are the last for their period among the first `count`."""
        stands = (rows < count) & (self._replaced_by[rows] >= count) & ~np.isnan(self._value[rows])
        return np.asarray(rows[stands])

    def readings(self, series_id: str, day: date) -> Readings | None:
        """A series' weeks or days as they stood at the end of `day`; None if it had none."""
        if series_id not in self._intramonthly:
            return None
        rows, series = (
            self._standing(self._intramonthly[series_id], self._count(day)),
            self._series[self.ids.index(series_id)],
        )
        return Readings.of(series, self._period[rows], self._value[rows], self._holidays)

    def _tabulate(self, day: date, gather: Callable[[Readings], Panel]) -> Panel:
        """The months and quarters as published, and each series that has weeks or days as `gather` makes it."""
        count = self._count(day)
        rows = self._standing(self._whole[: np.searchsorted(self._whole, count)], count)
        readings = {name: own for name in self._intramonthly if (own := self.readings(name, day))}
        months, parts = self._period[rows], [gather(own) for own in readings.values()]
        extents = [(part.start, part.stop) for part in parts if part.stop > part.start]
        extents += [(int(months.min()), int(months.max()) + 1)] if rows.size else []
        start, stop = (min(extents)[0], max(end for _, end in extents)) if extents else (0, 0)
        values = np.full((stop - start, len(self.ids)), np.nan)
        values[months - start, self._column[rows]] = self._value[rows]
        for part in parts:
            values[:, self.ids.index(part.ids[0])] = part.between(start, stop).values[:, 0]
        return Panel(
            self.ids, start, values, {cell: one for part in parts for cell, one in part.spans.items()}, readings
        )

    def published(self, day: date) -> Panel:
        """The figures as they stood at the end of `day`. Weeks and days are gathered into whole months."""
        return self._tabulate(day, _whole_months)

    def as_of(self, day: date) -> Panel:
        """The figures as they stood at the end of `day`, mended and transformed."""
        panel = self._tabulate(day, by_month)
        spans = dict(panel.spans)
        for column, series in enumerate(self._series):
            if series.id not in panel.readings:
                panel.values[:, column], own = transformed(panel.values[:, column], panel.start, series)
                spans |= {(series.id, month): span for month, span in own.items()}
        return Panel(panel.ids, panel.start, panel.values, spans)

    def first_publications(self, series_id: str, day: date) -> tuple[Ints, Days]:
        """The periods of a series published by `day`, and the day each first appeared."""
        rows = np.sort(self._firsts_by_column[self.ids.index(series_id)])
        rows = rows[rows < self._count(day)]
        return self._period[rows], self._day[rows]

    def days_spanning(self, ids: Sequence[str], months: int, start: int | None) -> list[date]:
        """The release days by which these series' periods had come to lie so many months apart, from `start` on."""
        within = months_holding(self._period)
        rows = np.flatnonzero(self._of(ids, date.max) & (start is None or within >= start))
        apart = np.maximum.accumulate(within[rows]) - np.minimum.accumulate(within[rows])
        first = self._day[rows[apart >= months][:1]].tolist()
        return [day for day in self.days if first and day >= first[0]]

    def revision_days(self, series_id: str, day: date) -> list[date]:
        """The days by `day` on which a series changed or withdrew a figure that it had published before."""
        revised = ~self._is_first[: self._count(day)] & self._of([series_id], day)
        days: list[date] = np.unique(self._day[np.flatnonzero(revised)]).tolist()
        return days

    def first_days(self, series_id: str, day: date) -> dict[int, date]:
        """For each month or quarter that was whole by `day`, the day on which it first was."""
        periods, days = self.first_publications(series_id, day)
        finished = np.where(is_day(periods), months_holding(periods + 1) - 1, periods)
        firsts: dict[int, date] = {}
        for month, first in zip(finished.tolist(), days.tolist(), strict=True):
            firsts.setdefault(month, first)
        return firsts

    def first_releases(self, series_id: str, day: date) -> dict[int, tuple[date, Panel]]:
        """The same with the transformed figures of that day."""
        firsts = self.first_days(series_id, day)
        panels = {first: self.as_of(first).select((series_id,)).finished() for first in set(firsts.values())}
        return {month: (first, panels[first]) for month, first in firsts.items()}

    def first_readings(self, series_id: str, day: date) -> list[tuple[int, date, float]]:
        """Each week or day that was the newest when it came out by `day`, with its day of release and first figure."""
        rows = np.sort(self._firsts_by_column[self.ids.index(series_id)])
        rows = rows[(rows < self._count(day)) & is_day(self._period[rows])]
        rows = rows[np.append(np.diff(self._day[rows]).astype(int) > 0, True)[: rows.size]]
        return list(zip(self._period[rows].tolist(), self._day[rows].tolist(), self._value[rows].tolist(), strict=True))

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

    @property
    def rows(self) -> Rows:
        """Every row in use, in order of publication."""
        return Rows(self.ids, self._table)

    def rows_of(self, series_id: str) -> NDArray[np.void]:
        """A series' rows in order of publication, as a table of `ROW_TYPE`."""
        return np.compress(self._column == self.ids.index(series_id), self._table)

    def fingerprint(self, day: date) -> str:
        """A hash that changes exactly when a row published by `day` does."""
        return hashlib.sha256(self._table[: self._count(day)].tobytes()).hexdigest()


def _whole_months(readings: Readings) -> Panel:
    start, values, share = readings.months
    return Panel((readings.series.id,), start, values[: len(values) - (share < 1), None])


def _sifted(series: Sequence[Series], rows: Rows) -> tuple[list[Rows], list[Row]]:
    """The rows in use, in parts, and the others. A missing-value code that follows a figure withdraws it."""
    choosy = {one.id: one for one in series if one.missing or one.leave_out}
    if not choosy:
        return [rows], []
    to_sift = rows.are_of(choosy)
    used, others, filled = [], [], set()
    for row in sorted(rows.where(to_sift), key=lambda row: row.vintage):
        if choosy[row.series].uses(row.period, row.value):
            used.append(row)
            filled.add(row[:2])
        else:
            others.append(row)
            if row[:2] in filled:
                used.append(row._replace(value=np.nan))
    return [rows.where(~to_sift), Rows.of(used)], others
