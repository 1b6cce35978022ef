"""A table of months by series."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from .arrays import Floats
from .periods import month_index


@dataclass(frozen=True, eq=False)
class Panel:
    """A table of months by series, NaN where there is no figure.

    `values[t, i]` is series `ids[i]` in month `start + t`; a quarter sits in its last month.
    """

    ids: tuple[str, ...]
    start: int
    values: Floats

    @property
    def stop(self) -> int:
        """The month after the last row."""
        return self.start + len(self.values)

    def column(self, series_id: str) -> Floats:
        """One series over all the months, as a view into `values`."""
        return self.values[:, self.ids.index(series_id)]

    def value(self, series_id: str, month: int) -> float:
        """One figure; NaN if it is missing or the month lies outside the panel."""
        inside = self.start <= month < self.stop
        return float(self.column(series_id)[month - self.start]) if inside else np.nan

    def last_month(self, series_id: str | None = None) -> int | None:
        """The last month with a figure for one series, or for any."""
        values = self.values if series_id is None else self.column(series_id)[:, None]
        filled = np.isnan(values).tobytes().rfind(False)
        return self.start + filled // values.shape[1] if filled >= 0 else None

    def select(self, ids: tuple[str, ...]) -> Self:
        """A copy with only these series, in this order."""
        return replace(self, ids=ids, values=self.values.take([self.ids.index(name) for name in ids], 1))

    def between(self, start: int, stop: int) -> Self:
        """A copy cut or padded to exactly these months."""
        values = np.full((max(stop - start, 0), len(self.ids)), np.nan)
        first, last = max(start, self.start), min(stop, self.stop)
        if first < last:
            values[first - start : last - start] = self.values[first - self.start : last - self.start]
        return replace(self, start=start, values=values)

    def with_values(self, cells: dict[tuple[str, int], float]) -> Self:
        """A copy with figures set by series and month, longer if need be."""
        months = [month for _, month in cells]
        panel = self.between(min([self.start, *months]), max([self.stop - 1, *months]) + 1)
        for (series_id, month), value in cells.items():
            panel.column(series_id)[month - panel.start] = value
        return panel

    def frame(self) -> pd.DataFrame:
        """A copy as a data frame, indexed by month with a column for each id."""
        index = month_index(np.arange(self.start, self.stop))
        return pd.DataFrame(self.values, index=index, columns=list(self.ids), copy=True)
