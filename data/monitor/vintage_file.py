"""vintages.csv: one row whenever a value is first published or changes."""

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from greenshoots.data.calendar.periods import MONTHS_IN, first_day, last_day, parse_day, parse_period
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
    table = read_table(read_text(path), path, columns)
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
    month, step, begins, ends = np.array(list(map(_period, table.periods.texts)), np.int64).reshape(-1, 4).T
    delay = np.array([_NONE if one.delay_days is None else one.delay_days for one in series], np.int64)
    rows = np.empty(len(used), ROW_TYPE)
    rows["column"], rows["month"], rows["value"] = column, month[periods], table.numbers[used]
    rows["dated"] = np.array(list(map(bool, table.vintages.texts)), bool)[vintages]
    stated = np.array(list(map(_day, table.vintages.texts)), np.int64)[vintages]
    rows["day"] = np.where(rows["dated"], stated, ends[periods] + delay[column])
    in_logs = np.array([one.published_transform in TAKES_LOGS for one in series], bool)
    suspect = (step[periods] != np.array([one.step for one in series])[column]) | (rows["day"] < _NONE // 2)
    suspect |= np.isinf(rows["value"]) | (in_logs[column] & (rows["value"] <= 0))
    return Rows(tuple(one.id for one in series), rows), suspect, rows["day"] < begins[periods]


def _period(text: str) -> tuple[int, int, int, int]:
    """Its last month, its length in months, and its first and last day; zeros if it is no period."""
    with suppress(MonitorError):
        month, frequency = parse_period(text)
        step = MONTHS_IN[frequency]
        return month, step, day_number(first_day(month - step + 1)), day_number(last_day(month))
    return 0, 0, 0, 0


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
    for column in np.intersect1d(table["column"][~table["dated"]], table["column"][proving]):
        own = table["column"] == column
        true, undated = table[own & proving], np.flatnonzero(own & ~table["dated"])
        true = true[np.argsort(true["month"])]
        known_by = np.append(np.minimum.accumulate(true["day"][::-1])[::-1], -_NONE)
        latest = known_by[np.searchsorted(true["month"], table["month"][undated])]
        moved[undated] = table["day"][undated] > latest
        table["day"][undated] = np.minimum(table["day"][undated], latest)
    return rows.where(np.argsort(~moved, kind="stable")) if moved.any() else rows


def _first_by_series(table: VintageTable, positions: Ints) -> dict[str, int]:
    """Each series among the rows at these positions, with the first of them."""
    firsts = np.sort(positions[np.unique(table.series.codes[positions], return_index=True)[1]])
    return {table.series.cell(k): k for k in firsts[::-1].tolist()}


def parse_row(series: Series, period: str, vintage: str, value: str) -> Row:
    """Check a typed figure against its series. An empty vintage is worked out from `delay_days`."""
    month, day = _timing(series, period, vintage)
    return Row(series.id, month, day, _figure(series, period, month, value, ""), bool(vintage))


def _timing(series: Series, period: str, vintage: str) -> tuple[int, date]:
    month, frequency = parse_period(period)
    if frequency != series.frequency:
        raise MonitorError(
            f"{period} is a {frequency} period, but the series is {series.frequency}. "
            f'Correct the period, or set frequency = "{frequency}".'
        )
    if vintage:
        return month, parse_day(vintage)
    if series.delay_days is None:
        raise MonitorError("the vintage is empty. Fill it in, or set the series' delay_days in monitor.toml.")
    return month, last_day(month) + timedelta(days=series.delay_days)


def _figure(series: Series, period: str, month: int, value: str, if_none: str = _TO_WITHDRAW) -> float:
    if math.isinf(number := number_in(value)):
        raise MonitorError(f"'{value}' is not a number. Write it like -1234.5{if_none}.")
    if number <= 0 and series.lacks_log(month, number):
        raise MonitorError(
            f'transform "{series.transform}" takes a log, but {period} is {value}. '
            f'Correct the value, set missing = [{value}], or use "difference" or "none".'
        )
    return number
