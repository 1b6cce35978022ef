"""vintages.csv: one row whenever a value is first published or changes."""

import math
import re
from datetime import date, timedelta
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from greenshoots.data.calendar.periods import first_day, last_day, parse_day, parse_period
from greenshoots.data.notation.numbers import LARGEST
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.text import read_text

from .definition import Definition, Series
from .vintage_table import COLUMNS, read_table

__all__ = ["COLUMNS", "LARGEST", "Row", "parse_row", "read_rows"]

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_TO_WITHDRAW = ", or leave it empty to withdraw the figure"
_period = lru_cache(maxsize=8192)(parse_period)
_day = lru_cache(maxsize=8192)(parse_day)


class Row(NamedTuple):
    """One figure as published: its series, the last month of its period, its day of publication and its value."""

    series: str
    month: int
    vintage: date
    value: float  # NaN withdraws the observation
    dated: bool  # False where the vintage was worked out from delay_days


def read_rows(path: Path, definition: Definition) -> tuple[list[Row], list[str]]:
    """The rows of the defined series in file order, and notices about anything doubtful."""
    defined = {series.id: series for series in definition.series}
    table = read_table(read_text(path), path, defined)
    rows: list[Row] = []
    notices: dict[tuple[str, str], str] = {}
    seen: dict[tuple[str, int, date], float] = {}
    # Most rows share their timing with many others, so it is checked once.
    timings: dict[tuple[str, int | None, str, str], tuple[int, date, bool]] = {}
    for line, name, period, vintage, value in zip(table.lines, *table.cells, strict=True):
        if (series := defined.get(name)) is None:
            notice = f"{path.name}, line {line}: '{name}' is not in monitor.toml, so its rows are not used."
            notices.setdefault(("unknown", name), notice)
            continue
        try:
            if (timing := timings.get(key := (series.frequency, series.delay_days, period, vintage))) is None:
                month, day = _timing(series, period, vintage)
                timing = timings[key] = month, day, day < first_day(month - series.step + 1)
            month, day, early = timing
            number = _figure(series, period, month, value)
        except MonitorError as error:
            raise MonitorError(f"{path}, line {line}, series '{name}': {error}") from None
        earlier = seen.setdefault((name, month, day), number)
        if earlier is not number and repr(earlier) != repr(number):
            notice = f"{path.name}, line {line}: '{name}' has two values for {period} on one day; the last is used."
            notices.setdefault(("twice", name), notice)
        if early:
            notice = f"{path.name}, line {line}: '{name}' for {period} is dated before that period began."
            notices.setdefault(("early", name), notice)
        rows.append(Row(series.id, month, day, number, vintage != ""))
    return rows, list(notices.values())


def parse_row(series: Series, period: str, vintage: str, value: str) -> Row:
    """Check a typed figure against its series. An empty vintage is worked out from `delay_days`."""
    month, day = _timing(series, period, vintage)
    return Row(series.id, month, day, _figure(series, period, month, value, ""), bool(vintage))


def _timing(series: Series, period: str, vintage: str) -> tuple[int, date]:
    month, frequency = _period(period)
    if frequency != series.frequency:
        raise MonitorError(
            f"{period} is a {frequency} period, but the series is {series.frequency}. "
            f'Correct the period, or set frequency = "{frequency}".'
        )
    if vintage:
        return month, _day(vintage)
    if series.delay_days is None:
        raise MonitorError("the vintage is empty. Fill it in, or set the series' delay_days in monitor.toml.")
    return month, last_day(month) + timedelta(days=series.delay_days)


def _figure(series: Series, period: str, month: int, value: str, if_none: str = _TO_WITHDRAW) -> float:
    if not value:
        return math.nan
    if not (_NUMBER.fullmatch(value) and abs(number := float(value)) < LARGEST):
        raise MonitorError(f"'{value}' is not a number. Write it like -1234.5{if_none}.")
    if number <= 0 and series.lacks_log(month, number):
        raise MonitorError(
            f'transform "{series.transform}" takes a log, but {period} is {value}. '
            f'Correct the value, set missing = [{value}], or use "difference" or "none".'
        )
    return number
