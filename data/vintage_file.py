"""vintages.csv: one row whenever a value is first published or changes."""

import math
import re
from datetime import date, timedelta
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from .definition import Definition, Series
from .errors import MonitorError
from .notation.numbers import LARGEST
from .periods import first_day, last_day, parse_day, parse_period
from .text import read_text
from .vintage_table import COLUMNS, read_table

__all__ = ["COLUMNS", "LARGEST", "Row", "parse_row", "read_rows"]

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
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
    rows: list[Row] = []
    notices: dict[tuple[str, str], str] = {}
    seen: dict[tuple[str, int, date], Row] = {}
    for _, line, (name, period, vintage, value) in read_table(read_text(path), path, defined).records:
        where = f"{path.name}, line {line}"
        if name not in defined:
            notices.setdefault(
                ("unknown", name), f"{where}: '{name}' is not in monitor.toml, so its rows are not used."
            )
            continue
        try:
            row = parse_row(defined[name], period, vintage, value)
        except MonitorError as error:
            raise MonitorError(f"{path}, line {line}, series '{name}': {error}") from None
        earlier = seen.setdefault(row[:3], row)
        if earlier is not row and repr(earlier.value) != repr(row.value):
            notices.setdefault(
                ("twice", name),
                f"{where}: '{name}' has two values for {period} on one day; the last is used.",
            )
        if row.vintage < first_day(row.month - defined[name].step + 1):
            notices.setdefault(("early", name), f"{where}: '{name}' for {period} is dated before that period began.")
        rows.append(row)
    return rows, list(notices.values())


def parse_row(series: Series, period: str, vintage: str, value: str) -> Row:
    """Check the cells of one line against their series. An empty vintage is worked out from `delay_days`."""
    month, frequency = _period(period)
    if frequency != series.frequency:
        raise MonitorError(
            f"{period} is a {frequency} period, but the series is {series.frequency}. "
            f'Correct the period, or set frequency = "{frequency}".'
        )
    if vintage:
        day = _day(vintage)
    elif series.delay_days is None:
        raise MonitorError("the vintage is empty. Fill it in, or set the series' delay_days in monitor.toml.")
    else:
        day = last_day(month) + timedelta(days=series.delay_days)
    if value and not (_NUMBER.fullmatch(value) and abs(float(value)) < LARGEST):
        raise MonitorError(
            f"'{value}' is not a number. Write it like -1234.5, or leave it empty to withdraw the figure."
        )
    number = float(value) if value else math.nan
    if series.lacks_log(month, number):
        raise MonitorError(
            f'transform "{series.transform}" takes a log, but {period} is {value}. '
            f'Correct the value, set missing = [{value}], or use "difference" or "none".'
        )
    return Row(series.id, month, day, number, bool(vintage))
