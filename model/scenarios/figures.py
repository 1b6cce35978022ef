"""From the figures that a user supposes to those that the model reads."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.errors import MonitorError
from greenshoots.data.frames import Column, frame, text_column
from greenshoots.data.periods import parse_period, period_name

from .baseline import Baseline, Cell, Cells

# By `ID` for a series' next period, or `ID@PERIOD`. A list runs on through the periods that follow; None skips one.
Figures = Mapping[str, float | Sequence[float | None]]

FURTHEST_MONTHS = 36
_ABSURD = 1e6  # times the largest figure that the series has had
_COLUMNS = ["series", "period", "kind", "due", "value", "published", "unit"]


class Supposed(NamedTuple):
    """One figure, in its series' headline form or after its transform."""

    value: float
    as_published: bool = False


def cell_named(baseline: Baseline, key: str) -> Cell:
    """The series and period of `payrolls` or `payrolls@2008-06`."""
    name, _, period = (key, "", "") if key in baseline.panel.ids or "@" not in key else key.rpartition("@")
    series, span = baseline.definition[name], baseline.span(name)
    if name == key:
        return name, span.stop
    month, frequency = parse_period(period)
    if frequency != series.frequency:
        example = period_name(span.stop, series.frequency)
        raise MonitorError(f"'{name}' is {series.frequency}, but {period} is not. Write it like {name}@{example}.")
    return name, month


def name_of(baseline: Baseline, cell: Cell) -> str:
    """The inverse of `cell_named`."""
    name, month = cell
    is_next = month == baseline.span(name).stop
    return name if is_next else f"{name}@{period_name(month, baseline.definition[name].frequency)}"


def read_figures(baseline: Baseline, values: Figures, published: Figures) -> dict[Cell, Supposed]:
    """Both kinds of figure by series and period. Raises `MonitorError` for any that makes no sense."""
    found: dict[Cell, Supposed] = {}
    for figures, as_published in ((values, False), (published, True)):
        for (name, month), value in _each(baseline, figures):
            span, period = baseline.span(name), period_name(month, baseline.definition[name].frequency)
            if (name, month) in found:
                raise MonitorError(f"'{name}' is given twice for {period}. Give one value for each period.")
            if not span.start <= month <= max(baseline.month + FURTHEST_MONTHS, span.stop):
                first = period_name(span.start, baseline.definition[name].frequency)
                raise MonitorError(
                    f"'{name}' cannot be set for {period}. Choose a period from {first} "
                    f"to {FURTHEST_MONTHS} months after {period_name(baseline.month)}."
                )
            found[name, month] = Supposed(value, as_published)
    return found


def _each(baseline: Baseline, figures: Figures) -> Iterator[tuple[Cell, float]]:
    for key, given in figures.items():
        name, month = cell_named(baseline, key)
        is_run = isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim == 1)
        run: Iterable[object] = given if is_run else [given]  # type: ignore[assignment]
        for k, value in enumerate(run):
            if value is None and is_run:
                continue
            if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
                raise MonitorError(f"{value!r} is not a possible figure for '{name}'. Give a number.")
            yield (name, month + k * baseline.definition[name].step), float(value)


def modelled(baseline: Baseline, figures: Mapping[Cell, Supposed]) -> dict[Cell, float]:
    """The figures after their transforms.

    A revision leaves later periods as they were in the form in which it is given. So a revised level also changes
    the next period's difference, which is then among the results.
    """
    cells = {}
    for name, own in _by_series(figures).items():
        largest = _ABSURD * np.nanmax(np.abs(baseline.panel.column(name)))
        path = _modelled_path(baseline, name, {month: figures[name, month] for month in own})
        for month, value in path.items():
            if not abs(value) <= largest:
                given = figures.get((name, month), Supposed(value)).value
                raise MonitorError(f"{given:g} is not a possible figure for '{name}'. Check its units.")
            cells[name, month] = value
    return cells


def _by_series(cells: Iterable[Cell]) -> dict[str, list[int]]:
    months = defaultdict(list)
    for name, month in cells:
        months[name].append(month)
    return {name: sorted(own) for name, own in months.items()}


def _modelled_path(baseline: Baseline, name: str, own: dict[int, Supposed]) -> dict[int, float]:
    if not any(figure.as_published for figure in own.values()):
        return {month: figure.value for month, figure in own.items()}
    conversion, span, path = baseline.conversions[name], baseline.span(name), dict[int, float]()
    # A change hardly depends on the level that it starts from, so it can follow a gap. A level cannot.
    gaps = _gaps(baseline, name, own) if conversion.headline.form == "change" else {}
    history = conversion.history() if min(own) < span.stop and not conversion.headline.rescales else None
    holds_headlines = False
    for month in range(min(own), max(*own, span[-1]) + 1, span.step):
        if month in own:
            value, holds_headlines = own[month]
            path[month] = conversion.modelled(month, value, gaps | path) if holds_headlines else value
        elif history and holds_headlines and not math.isnan(before := baseline.panel.value(name, month)):
            stated = history.value(name, month)
            after = before if math.isnan(stated) else conversion.modelled(month, stated, path)
            if not math.isclose(after, before, abs_tol=1e-11):
                path[month] = after
    return path


def _gaps(baseline: Baseline, name: str, months: Iterable[int]) -> dict[int, float]:
    """No change in each unpublished period that these months skip."""
    span, given = baseline.span(name), set(months)
    return {month: 0.0 for month in range(span.stop, max(given), span.step) if month not in given}


def stated(baseline: Baseline, cell: Cell, values: Iterable[float], others: Cells) -> list[float]:
    """Transformed values for one period in headline form, given the other supposed figures."""
    name, month = cell
    path = {other: value for (series, other), value in others.items() if series == name and other < month}
    path |= _gaps(baseline, name, [*path, month])
    with np.errstate(all="ignore"):
        return [baseline.conversions[name].stated(month, value, path) for value in values]


def figure_table(baseline: Baseline, cells: Cells, given: Mapping[Cell, Supposed]) -> pd.DataFrame:
    """A row for each figure that was given, series by series."""
    rows = []
    for name, months in _by_series(given).items():
        own, headline = {cell: cells[cell] for cell in cells if cell[0] == name}, baseline.conversions[name].headline
        for cell in ((name, month) for month in months):
            figure, period = given[cell], period_name(cell[1], headline.series.frequency)
            shown = figure.value if figure.as_published else stated(baseline, cell, [figure.value], own)[0]
            kind = "revision" if baseline.is_published(cell) else "release"
            rows.append((name, period, kind, baseline.due(cell), cells[cell], shown, headline.unit))
    if not rows:
        return pd.DataFrame(columns=_COLUMNS)
    names, periods, kinds, days, values, headlines, units = zip(*rows, strict=True)
    columns: list[Column] = [text_column(*one) for one in (names, periods, kinds)]
    columns += [np.array(days, object), np.array(values, float), np.array(headlines, float), text_column(*units)]
    return frame(pd.RangeIndex(len(rows)), dict(zip(_COLUMNS, columns, strict=True)))
