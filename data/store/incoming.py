"""One series of a file, checked and turned into rows."""

import math
from datetime import date

import pandas as pd

from greenshoots.data.definition import Series
from greenshoots.data.errors import MonitorError
from greenshoots.data.periods import parse_day, parse_period
from greenshoots.data.transforms import TAKES_LOGS
from greenshoots.data.vintage_file import LARGEST, Row


def parse_figures(table: pd.DataFrame, series: Series, day: date) -> list[Row]:
    """In order of publication. A figure without a vintage is given `day`, and is not `dated`."""
    vintages = table["vintage"].fillna("").astype(str)
    days = {text: parse_day(text) if text else day for text in vintages.unique()}
    months = {period: _month(str(period), series) for period in table["period"].unique()}
    rows: dict[tuple[date, int, bool], Row] = {}
    for period, vintage, value in zip(
        table["period"].tolist(), vintages.tolist(), table["value"].astype(float).tolist(), strict=True
    ):
        if abs(value) >= LARGEST:
            raise MonitorError(f"'{series.id}' for {period} is {value:g}, which is too large. Correct the figure.")
        if value <= 0 and series.transform in TAKES_LOGS:
            raise MonitorError(
                f"'{series.id}' is a level whose log is taken, but the figure for {period} is {value:g}. "
                "Give levels, not growth rates, or change the series' transform."
            )
        row = Row(series.id, months[period], days[vintage], value, bool(vintage))
        if not same(rows.setdefault((row.vintage, row.month, row.dated), row).value, value):
            raise MonitorError(
                f"'{series.id}' has two different figures for {period} on one day. "
                "Import one file at a time, each with its own --vintage."
            )
    return [rows[key] for key in sorted(rows)]


def same(first: float, second: float) -> bool:
    """Equal but for the last digits, which spreadsheets and averaging disturb."""
    return math.isclose(first, second, rel_tol=1e-12) or (math.isnan(first) and math.isnan(second))


def _month(period: str, series: Series) -> int:
    month, frequency = parse_period(period)
    if frequency != series.frequency:
        raise MonitorError(
            f"'{series.id}' is {series.frequency}, but the figures given for it are {frequency} ({period}). "
            "Check that it is the same series, or say how to read its dates with --frequency."
        )
    return month
