"""From the figures that a user supposes to those that the model reads."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import takewhile
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import is_day, last_day, month_holding, parse_stretch, period_name
from greenshoots.data.monitor.conversion import Conversion
from greenshoots.data.monitor.next_releases import run_from
from greenshoots.data.monitor.panel import Figure, change_of, months_of, spanning
from greenshoots.data.support.errors import MonitorError

from .baseline import Baseline, Cell, Cells

# By `ID` for a series' next release, `ID@PERIOD`, or `ID@FIRST..LAST` for one change over several periods.
# A list runs on through the periods that follow; None skips one.
Figures = Mapping[str, float | Sequence[float | None]]

FURTHEST_MONTHS = 36
_ABSURD = 1e6  # times the largest figure that the series has had
_COLUMNS = ["series", "period", "kind", "due", "value", "published", "unit", "months"]


class Supposed(NamedTuple):
    """One figure, in its series' headline form or after its transform, and the months it covers if its key says."""

    value: float
    as_published: bool = False
    months: int = 0


def _named(baseline: Baseline, key: str) -> tuple[Cell, int]:
    """The series and period of `payrolls` or `payrolls@2008-06`, and the months of `payrolls@2008-06..2008-07`."""
    name, _, period = (key, "", "") if key in baseline.panel.ids or "@" not in key else key.rpartition("@")
    series, coming = baseline.definition[name], baseline.next_period(name)
    if name == key:
        return (name, coming), 0
    first, month, frequency = parse_stretch(period)
    readings, example = baseline.published.readings.get(name), f"{name}@{period_name(coming, series.frequency)}"
    own = "monthly" if series.intramonthly else series.frequency
    if frequency != own and not (readings and is_day(month)):
        raise MonitorError(
            f"'{name}' is {series.frequency if readings else own}, but {period} is not. Write it like {example}."
        )
    if readings and is_day(month) and (month - coming) % series.stride and math.isnan(readings.value(month)):
        raise MonitorError(
            "The weeks of ",
            series,
            f" end on a {last_day(coming):%A}, and {period} is not one. Write it like {example}.",
        )
    if ".." in period and (is_day(month) or not series.is_change):
        raise MonitorError(
            baseline.definition[name], f" is not read as the change between two levels. Give one period, not {period}."
        )
    return (name, month), (month - first + series.step) * (".." in period)


def keyed(baseline: Baseline, cells: Cells) -> dict[Cell, str]:
    """For each figure, the shortest key under which it would be read back as it is."""
    keys = {}
    for name, months in _by_series(cells).items():
        series, coming = baseline.definition[name], baseline.next_period(name)
        for month in months:
            covered, period = months_of(cells[name, month], series.step), period_name(month, series.frequency)
            if series.is_change and covered != baseline.conversions[name].months(month, months):
                keys[name, month] = f"{name}@{period_name(month + series.step - covered, series.frequency)}..{period}"
            else:
                keys[name, month] = name if month == coming else f"{name}@{period}"
    return keys


def read_figures(baseline: Baseline, values: Figures, published: Figures) -> dict[Cell, Supposed]:
    """Both kinds of figure by series and period. Raises `MonitorError` for any that makes no sense."""
    found: dict[Cell, Supposed] = {}
    for figures, as_published in ((values, False), (published, True)):
        for (name, month), value, months in _each(baseline, figures):
            periods, period = baseline.periods(name), period_name(month, baseline.definition[name].frequency)
            if (name, month) in found:
                raise MonitorError(
                    baseline.definition[name], f" is given twice for {period}. Give one value for each period."
                )
            furthest = max(baseline.month + FURTHEST_MONTHS, month_holding(baseline.next_period(name)))
            if not periods.start <= month_holding(month) <= furthest:
                first = period_name(periods.start, baseline.definition[name].frequency)
                raise MonitorError(
                    baseline.definition[name],
                    f" cannot be set for {period}. Choose a period from {first} to {FURTHEST_MONTHS} months after "
                    f"{period_name(baseline.month)}.",
                )
            found[name, month] = Supposed(value, as_published, months)
    return found


def _each(baseline: Baseline, figures: Figures) -> Iterator[tuple[Cell, float, int]]:
    for key, given in figures.items():
        (name, month), months = _named(baseline, key)
        is_run = isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim == 1)
        run: Iterable[object] = given if is_run else [given]  # type: ignore[assignment]
        for period, value in zip(run_from(baseline.definition[name], baseline.published, month), run, strict=False):
            if value is None and is_run:
                continue
            if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
                raise MonitorError(f"{value!r} is not a possible figure for '{name}'. Give a number.")
            yield (name, period), float(value), months * (period == month)


def modelled(baseline: Baseline, figures: Mapping[Cell, Supposed]) -> dict[Cell, Figure]:
    """The figures after their transforms.

    A revision leaves later periods as they were in the form in which it is given. So a revised level also changes
    the next period's difference, which is then among the results. So is what remains of a gap that is filled.
    """
    cells = {}
    for name, own in _by_series(figures).items():
        largest = _ABSURD * np.nanmax(np.abs(baseline.paces.column(name)))
        days, months = ({one: figures[name, one] for one in own if is_day(one) == kind} for kind in (True, False))
        if days and months and month_holding(max(days)) >= min(months):
            raise MonitorError(
                baseline.definition[name],
                f" is given both for {period_name(min(months))} and for {period_name(max(days))}. "
                "Give whole months only after its weeks or days.",
            )
        path = _modelled_days(baseline, name, days) | (_modelled_path(baseline, name, months) if months else {})
        for month, figure in path.items():
            if not abs(change_of(figure)) <= largest:
                given = figures.get((name, month), Supposed(change_of(figure))).value
                raise MonitorError(
                    f"{given:g} is not a possible figure for ", baseline.definition[name], ". Check its units."
                )
            cells[name, month] = figure
    return cells


def _by_series(cells: Iterable[Cell]) -> dict[str, list[int]]:
    months = defaultdict(list)
    for name, month in cells:
        months[name].append(month)
    return {name: sorted(own) for name, own in months.items()}


def _modelled_days(baseline: Baseline, name: str, own: dict[int, Supposed]) -> dict[int, Figure]:
    """Other weeks or days keep their published figures, and so need no entry."""
    conversion, path = baseline.conversions[name], dict[int, Figure]()
    for period, (value, as_published, _) in own.items():
        with np.errstate(over="ignore"):
            level = value if as_published else conversion.stated(period, value, path)
        change = conversion.modelled(period, level, path)  # also for its checks
        path[period] = change if as_published else value
    return path


def _modelled_path(baseline: Baseline, name: str, own: dict[int, Supposed]) -> dict[int, Figure]:
    conversion, periods, path = baseline.conversions[name], baseline.periods(name), dict[int, Figure]()
    headline, series = conversion.headline, conversion.headline.series
    # A change hardly depends on the level that it starts from, so it can follow periods that are yet to come.
    gaps = _gaps(baseline, name, own) if headline.form == "change" else {}
    history = conversion.history() if min(own) < periods.stop and not headline.rescales else None
    holds_headlines = False
    for month in range(min(own), max(*own, periods[-1]) + 1, periods.step):
        if month in own:
            value, holds_headlines, _ = own[month]
            months = _covered(baseline, (name, month), own)
            if holds_headlines:
                path[month] = conversion.modelled(month, value, gaps | path, months)
            else:
                path[month] = spanning(value, months, series.step) if series.is_change else value
        elif not math.isnan(baseline.published.value(name, month)):
            before = baseline.panel.figure(name, month)
            held = history.value(name, month) if history and holds_headlines else math.nan
            after = _following(conversion, month, before, held, path)
            if type(after) is not type(before) or not np.allclose(after, before, 0, 1e-11, equal_nan=True):
                path[month] = after
    return path


def _covered(baseline: Baseline, cell: Cell, own: Mapping[int, Supposed]) -> int:
    """The months that a supposed figure covers. A level that skips periods is set against the last one there is."""
    (name, month), figure = cell, own[cell[1]]
    conversion, series = baseline.conversions[name], baseline.definition[name]
    most = conversion.months(month, own, skipping=True)
    if figure.months > most or (0 < figure.months < most and baseline.is_published(cell)):
        first, last = (period_name(one, series.frequency) for one in (month + series.step - most, month))
        raise MonitorError(
            "The change in ", baseline.definition[name], f" runs from its figure before. Write {name}@{first}..{last}."
        )
    is_level = figure.as_published and not conversion.headline.is_step
    return figure.months or (most if is_level else conversion.months(month, own))


def _following(conversion: Conversion, month: int, before: Figure, held: float, path: Mapping[int, Figure]) -> Figure:
    """A published period's figure after supposed earlier ones. `held` is the headline that it keeps, if any."""
    series, months = conversion.headline.series, conversion.months(month, path)
    filled = range(month - conversion.months(month) + series.step, month - months + 1)
    if math.isnan(change_of(before)):
        is_given_a_base = series.published_transform == "annual_growth" and month - 12 in path
        return conversion.reread(month, path) if is_given_a_base else before
    if not (math.isnan(held) or (filled and conversion.headline.is_step)):
        return conversion.modelled(month, held, path, months)
    if not series.is_change:
        return before
    return spanning(change_of(before) - sum(change_of(path.get(one, 0.0)) for one in filled), months, series.step)


def _gaps(baseline: Baseline, name: str, months: Iterable[int]) -> dict[int, Figure]:
    """No change in each coming period that these months skip."""
    series, given = baseline.definition[name], set(months)
    if series.transform == "none" or name in baseline.published.readings:
        return {}
    skipped = (month for month in takewhile(max(given).__gt__, baseline.coming(name)) if month not in given)
    return {month: baseline.figure((name, month), 0.0) for month in skipped}


def stated(baseline: Baseline, cell: Cell, figures: Iterable[Figure], others: Cells) -> list[float]:
    """Transformed figures for one period in headline form, given the other supposed figures."""
    name, month = cell
    path = {other: figure for (series, other), figure in others.items() if series == name and other < month}
    path |= _gaps(baseline, name, [*path, month])
    with np.errstate(all="ignore"):
        return [baseline.conversions[name].stated(month, figure, path) for figure in figures]


def figure_table(baseline: Baseline, cells: Cells, given: Mapping[Cell, Supposed]) -> Callable[[], pd.DataFrame]:
    """For a `Deferred` field: a row for each figure that was given, series by series."""
    rows = []
    for name, months in _by_series(given).items():
        own, headline = {cell: cells[cell] for cell in cells if cell[0] == name}, baseline.conversions[name].headline
        supposed = {month: given[name, month] for month in months}
        for month, figure in supposed.items():
            cell, period = (name, month), period_name(month, headline.series.frequency)
            shown = figure.value if figure.as_published else stated(baseline, cell, [cells[cell]], own)[0]
            before = (
                baseline.published.readings[name].value(month) if is_day(month) else baseline.published.value(*cell)
            )
            kind = "release" if math.isnan(before) else "revision"
            covered = _covered(baseline, cell, supposed)
            unit = headline.over(covered).unit
            rows.append((name, period, kind, baseline.due(cell), change_of(cells[cell]), shown, unit, covered))
    return partial(pd.DataFrame, rows, columns=_COLUMNS)
