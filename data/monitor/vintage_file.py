"""vintages.csv: one row whenever a value is first published or changes."""

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from greenshoots.data.calendar.periods import (
    DAYS_IN,
    MONTHS_IN,
    is_day,
    last_day,
    opening_day,
    parse_any_period,
    parse_day,
)
from greenshoots.data.notation.numbers import LARGEST
from greenshoots.data.support.arrays import Flags, Ints
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, at_line, labelled
from greenshoots.data.support.text import read_text

from .definition import Definition, Series
from .rows import ROW_TYPE, Row, Rows, day_number
from .transforms import TAKES_LOGS
from .vintage_table import COLUMNS, VintageTable, number_in, read_table

__all__ = ["COLUMNS", "LARGEST", "Row", "parse_row", "read_rows"]

_TO_WITHDRAW = ", or leave it empty to withdraw the figure"
_NONE = -(2**40)  # in place of a day or a delay; so far off that a sum with it is still no day


def read_rows(path: Path, definition: Definition) -> tuple[Rows, list[str]]:
    """The rows of the defined series, and notices about anything doubtful. Of two for one day, the later stands."""
    columns = {series.id: column for column, series in enumerate(definition.series)}
    table = read_table(read_text(path), path, definition.series)
    column = np.array([columns.get(name, -1) for name in table.series.texts], np.int64)[table.series.codes]
    used = np.flatnonzero(column >= 0)
    rows, suspect, early = _rows(table, used, column[used], definition.series)
    for k in used[suspect].tolist():  # the checks of a single figure decide, and say what is wrong
        series, period = definition.series[column[k]], table.periods.cell(k)
        try:
            _figure(series, period, _timing(series, period, table.vintages.cell(k))[0], table.values[k])
        except MonitorError as error:
            raise MonitorError(at_line(path, table.lines[k]), ", series ", series, ": ", error) from None
    doubts = (
        (np.flatnonzero(column < 0), "is not in monitor.toml, so its rows are not used."),
        (used[early], "for {} is dated before that period began."),
    )
    found = [(k, name, doubt) for positions, doubt in doubts for name, k in _first_by_series(table, positions).items()]
    labels = {series.id: series.name for series in definition.series}
    return _no_later_than_known(rows, early), [
        Message(
            at_line(Path(path.name), table.lines[k]),
            ": ",
            labelled(name, labels.get(name, name)),
            " " + doubt.format(table.periods.cell(k)),
        )
        for k, name, doubt in sorted(found, key=lambda one: one[0])
    ]


def _rows(table: VintageTable, used: Ints, column: Ints, series: Sequence[Series]) -> tuple[Rows, Flags, Flags]:
    """The `used` rows; which of them may be at fault; and which are dated before their period began."""
    periods, vintages = table.periods.codes[used], table.vintages.codes[used]
    period, kind, begins, ends = np.array(list(map(_period, table.periods.texts)), np.int64).reshape(-1, 4).T
    delay = np.array([_NONE if one.delay_days is None else one.delay_days for one in series], np.int64)
    rows = np.empty(len(used), ROW_TYPE)
    rows["column"], rows["period"], rows["value"] = column, period[periods], table.numbers[used]
    rows["dated"] = np.array(list(map(bool, table.vintages.texts)), bool)[vintages]
    stated = np.array(list(map(_day, table.vintages.texts)), np.int64)[vintages]
    rows["day"] = np.where(rows["dated"], stated, ends[periods] + delay[column])
    longer = np.array([DAYS_IN.get(one.frequency, 1) - 1 for one in series], np.int64)  # than a day
    in_logs = np.array([one.published_transform in TAKES_LOGS for one in series], bool)
    allowed = np.array([[one.has_periods(each) for each in MONTHS_IN] + [False] for one in series], bool)
    suspect = ~allowed[column, kind[periods]] | (rows["day"] < _NONE // 2)
    suspect |= np.isinf(rows["value"]) | (in_logs[column] & (rows["value"] <= 0))
    return Rows(tuple(one.id for one in series), rows), suspect, rows["day"] < begins[periods] - longer[column]


def _period(text: str) -> tuple[int, int, int, int]:
    """Its number, its frequency's position in `MONTHS_IN` (-1 if it is no period), and its first and last day."""
    with suppress(MonitorError):
        period, frequency = parse_any_period(text)
        begins, ends = day_number(opening_day(period, frequency)), day_number(last_day(period))
        return period, list(MONTHS_IN).index(frequency), begins, ends
    return 0, -1, 0, 0


def _day(text: str) -> int:
    with suppress(MonitorError):
        return day_number(parse_day(text))
    return _NONE


def _no_later_than_known(rows: Rows, early: Flags) -> Rows:
    """Bring each undated row forward to the first true vintage of its period or a later one, and put it first.

    So no delay, however long, lets a figure overwrite its own revision. An `early` row is a slip, and proves nothing.
    """
    table, moved = rows.table, np.zeros(len(rows), bool)
    proving = table["dated"] & ~early
    kinds = 2 * table["column"] + is_day(table["period"])  # a monthly history is apart from the weeks that follow it
    for kind in np.intersect1d(kinds[~table["dated"]], kinds[proving]):
        own = kinds == kind
        true, undated = table[own & proving], np.flatnonzero(own & ~table["dated"])
        true = true[np.argsort(true["period"])]
        known_by = np.append(np.minimum.accumulate(true["day"][::-1])[::-1], -_NONE)
        latest = known_by[np.searchsorted(true["period"], table["period"][undated])]
        moved[undated] = table["day"][undated] > latest
        table["day"][undated] = np.minimum(table["day"][undated], latest)
    return rows.where(np.argsort(~moved, kind="stable")) if moved.any() else rows


def _first_by_series(table: VintageTable, positions: Ints) -> dict[str, int]:
    """Each series among the rows at these positions, with the first of them."""
    firsts = np.sort(positions[np.unique(table.series.codes[positions], return_index=True)[1]])
    return {table.series.cell(k): k for k in firsts[::-1].tolist()}


def parse_row(series: Series, period: str, vintage: str, value: str) -> Row:
    """Check a typed figure against its series. An empty vintage is worked out from `delay_days`."""
    number, day = _timing(series, period, vintage)
    return Row(series.id, number, day, _figure(series, period, number, value, ""), bool(vintage))


def _timing(series: Series, period: str, vintage: str) -> tuple[int, date]:
    number, frequency = parse_any_period(period)
    if not series.has_periods(frequency):
        kind, setting = ("day", '"weekly" or "daily"') if is_day(number) else (f"{frequency} period", f'"{frequency}"')
        form = ", as the day that ends it (2020-03-21)" * series.intramonthly
        raise MonitorError(
            f"{period} is a {kind}, but the series is {series.frequency}. "
            f"Correct the period{form}, or set frequency = {setting}."
        )
    if vintage:
        return number, parse_day(vintage)
    if series.delay_days is None:
        raise MonitorError("the vintage is empty. Fill it in, or set the series' delay_days in monitor.toml.")
    return number, last_day(number) + timedelta(days=series.delay_days)


def _figure(series: Series, period: str, ordinal: int, value: str, if_none: str = _TO_WITHDRAW) -> float:
    if math.isinf(number := number_in(value)):
        raise MonitorError(f"'{value}' is not a number. Write it like -1234.5{if_none}.")
    if number <= 0 and series.lacks_log(ordinal, number):
        raise MonitorError(
            f'transform "{series.transform}" takes a log, but {period} is {value}. '
            f'Correct the value, set missing = [{value}], or use "difference" or "none".'
        )
    return number
