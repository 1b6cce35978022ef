"""Other people's series, to set beside the model's."""

from pathlib import Path

import pandas as pd

from greenshoots.data.calendar.periods import month_index, parse_period
from greenshoots.data.support.errors import MonitorError

from . import read_file


def outside_series(source: Path | bytes, name: str = "") -> "dict[str, pd.Series[float]]":
    """Each series in a file by month, as last published. A quarter sits in its last month."""
    latest = read_file(source, name).rows.drop_duplicates(["series", "period"], keep="last").dropna(subset="value")
    return {
        str(series): pd.Series(
            rows["value"].to_numpy(), month_index([parse_period(p)[0] for p in rows["period"]]), name=series
        )
        for series, rows in latest.groupby("series")
    }


def as_probability(series: "pd.Series[float]") -> "tuple[pd.Series[float], str]":
    """The series scaled to run from 0 to 1, and a sentence on whether it was taken as percent."""
    if not series.between(0, 100).all():
        raise MonitorError(f"'{series.name}' has figures outside 0 to 100, so it is not a probability. Choose another.")
    if series.max() > 1:
        return series / 100, f"'{series.name}' has figures above 1, so it is read as percent."
    return series, f"'{series.name}' has no figure above 1, so it is read as 0 to 1, not as percent."
