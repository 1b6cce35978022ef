"""An outside series to compare with: a CSV of dates and values."""

import csv
import io
import math

import pandas as pd

from .errors import MonitorError
from .periods import month_index, month_of, parse_day, parse_period


def read_outside_series(text: str, name: str) -> "pd.Series[float]":
    """By month, named after its column."""
    header, *rows = [row for row in csv.reader(io.StringIO(text)) if row] or [[]]
    if len(header) != 2:
        raise MonitorError(f"{name} must have two columns, a date and a value, under a header.")
    values = {}
    for line, row in enumerate(rows, start=2):
        try:
            when, value = (cell.strip() for cell in row)
            month = month_of(parse_day(when)) if len(when) == 10 else parse_period(when)[0]
            values[month] = float(value) if value else math.nan
        except ValueError:
            raise MonitorError(f"{name}, line {line}: write a month and a number, such as 2011-09,0.35.") from None
    return pd.Series(list(values.values()), month_index(list(values)), float, header[1]).dropna().sort_index()
