"""A table of months by series."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import month_index
from greenshoots.data.support.arrays import Floats, Ints

from .readings import Readings


class Span(NamedTuple):
    """A figure, after the transform, that is not exactly one period's.

    It is the whole change between two levels with a gap between them, or the month so far of a weekly or daily series.
    """

    change: float
    months: int  # from one level to the other: 2 for one missing month, 6 for one missing quarter
    share: float = 1.0  # of its last month that has been published
    blur: float = 0.0  # the variance of the difference that the rest of the month will make


Figure = float | Span  # one period's, or several periods' together


def spanning(change: float, months: int, step: int) -> Figure:
    """The figure for a change over so many months, in a series with periods of `step` months."""
    return Span(change, months) if months > step else change


def change_of(figure: Figure) -> float:
    """A figure's number, whatever it spans."""
    return figure.change if isinstance(figure, Span) else figure


def months_of(figure: Figure, step: int) -> int:
    """The months that a figure covers, in a series with periods of `step` months."""
    return figure.months if isinstance(figure, Span) else step


@dataclass(frozen=True, eq=False)
class Panel:
    """A table of months by series, NaN where there is no figure.

    `values[t, i]` is series `ids[i]` in month `start + t`; a quarter sits in its last month. A figure that follows
    a gap has no change on the period before. It is NaN in `values`, and is in `spans` by series and last month. So is
    an unfinished month. A panel of figures as published has the weeks and days behind its months in `readings`.
    """

    ids: tuple[str, ...]
    start: int
    values: Floats
    spans: Mapping[tuple[str, int], Span] = field(default_factory=dict)
    readings: Mapping[str, Readings] = field(default_factory=dict)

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

    def figure(self, series_id: str, month: int) -> Figure:
        """What a cell holds, in the form that `with_values` takes."""
        return self.spans.get((series_id, month)) or self.value(series_id, month)

    def spans_of(self, series_id: str) -> dict[int, Span]:
        """One series' spans, by the month in which they end."""
        return {month: span for (name, month), span in self.spans.items() if name == series_id}

    def months(self, series_id: str) -> Ints:
        """The months in which a series has a value or ends a span, in order."""
        filled = ~np.isnan(self.column(series_id))
        filled[[month - self.start for month in self.spans_of(series_id)]] = True
        return self.start + np.flatnonzero(filled)

    def spread(self, series_id: str, step: int) -> Floats:
        """A copy of one series with each span shared evenly among its periods of `step` months: a rough guide."""
        return spread(self.column(series_id), self.start, self.spans_of(series_id), step)

    def last_month(self, series_id: str | None = None) -> int | None:
        """The last month with a value or a span for one series, or for any."""
        values = self.values if series_id is None else self.column(series_id)[:, None]
        filled = np.isnan(values).tobytes().rfind(False)
        last = self.start + filled // values.shape[1] if filled >= 0 else None
        ends = [month for name, month in self.spans if series_id in (None, name)]
        return max(ends if last is None else [last, *ends], default=None)

    def select(self, ids: tuple[str, ...]) -> Self:
        """A copy with only these series, in this order."""
        values = self.values.take([self.ids.index(name) for name in ids], 1)
        chosen = set(ids) if self.spans else ()
        spans = {cell: span for cell, span in self.spans.items() if cell[0] in chosen}
        return replace(self, ids=ids, values=values, spans=spans)

    def between(self, start: int, stop: int) -> Self:
        """A copy cut or padded to exactly these months, with the spans that end in them."""
        values = np.full((max(stop - start, 0), len(self.ids)), np.nan)
        first, last = max(start, self.start), min(stop, self.stop)
        if first < last:
            values[first - start : last - start] = self.values[first - self.start : last - self.start]
        spans = {cell: span for cell, span in self.spans.items() if start <= cell[1] < stop}
        return replace(self, start=start, values=values, spans=spans)

    def with_values(self, cells: Mapping[tuple[str, int], Figure]) -> Self:
        """A copy with figures set by series and month, longer if need be. Each replaces whatever its cell held."""
        months = [month for _, month in cells]
        panel = self.between(min([self.start, *months]), max([self.stop - 1, *months]) + 1)
        spans = dict(panel.spans)
        for cell, value in cells.items():
            if isinstance(value, Span):
                spans[cell] = value
            else:
                spans.pop(cell, None)
            panel.column(cell[0])[cell[1] - panel.start] = np.nan if isinstance(value, Span) else value
        return replace(panel, spans=spans)

    def with_series(self, part: "Panel") -> Self:
        """A copy, longer if need be, with one series replaced by a panel of it alone."""
        (name,), start, stop = part.ids, min(self.start, part.start), max(self.stop, part.stop)
        panel = self.between(start, stop)
        panel.column(name)[:] = part.between(start, stop).column(name)
        return replace(
            panel, spans={cell: span for cell, span in panel.spans.items() if cell[0] != name} | {**part.spans}
        )

    def unfinished(self) -> dict[tuple[str, int], Span]:
        """The spans that are a month so far."""
        return {cell: span for cell, span in self.spans.items() if span.share < 1}

    def finished(self, share: float = 1.0) -> Self:
        """Without the months of which less than this share has been published."""
        return replace(self, spans={cell: span for cell, span in self.spans.items() if span.share >= share})

    def without_spans(self) -> Self:
        """The same values, for a reader of single periods only."""
        return replace(self, spans={}) if self.spans else self

    def frame(self) -> pd.DataFrame:
        """A copy as a data frame, indexed by month with a column for each id."""
        index = month_index(np.arange(self.start, self.stop))
        return pd.DataFrame(self.values, index=index, columns=list(self.ids), copy=True)


def spread(column: Floats, start: int, spans: Mapping[int, Span], step: int) -> Floats:
    """A copy of a column that begins in `start`, with each span shared evenly among its periods."""
    filled = column.copy()
    for month, (change, months, *_) in spans.items():
        rows = np.arange(month - start, max(month - start - months, -1), -step)
        filled[rows] = change * step / months
    return filled
