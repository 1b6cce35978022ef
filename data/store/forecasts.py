"""Other people's forecasts of the target, kept beside a monitor. No model reads them.

A forecast is a vintage of a figure that is not out yet, so the file has the columns of vintages.csv, with the
forecaster as the series.
"""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from greenshoots.data.calendar.periods import is_in_future, parse_day
from greenshoots.data.monitor.headline import Headline
from greenshoots.data.readers import ReadOptions, read_file
from greenshoots.data.support.errors import MonitorError

from .disk import locked, replace_file
from .places import editable

FORECASTS_FILE = "forecasts.csv"
FORECASTS_FORM = (
    "Give the day of each forecast in a column headed 'published', its quarter (such as 2024Q3) under 'quarter', "
    "and the figures under each forecaster's name."
)
_KEY = ["series", "period", "vintage"]
_MOST_FORECASTERS = 6  # more lines than this cannot be told apart


def read_forecasts(source: Path | bytes, name: str) -> pd.DataFrame:
    """Rows of series, period, vintage and value, from any layout that gives each figure a day and a quarter."""
    try:
        rows = read_file(source, name, ReadOptions(every_series=True)).rows.dropna(subset="value")
    except MonitorError as error:
        raise MonitorError(error, f" {FORECASTS_FORM}") from None
    if rows.empty or (rows["vintage"] == "").any():
        raise MonitorError(f"{name} does not say on which day each forecast was made. {FORECASTS_FORM}")
    if others := [period for period in rows["period"] if "Q" not in period]:
        raise MonitorError(f"{name} has a figure for {others[0]}, which is not a quarter. {FORECASTS_FORM}")
    return rows.assign(series=rows["series"].replace("value", Path(name).stem))


def kept_forecasts(folder: Path) -> pd.DataFrame:
    """The monitor's outside forecasts, in the units of its target; no rows if it has none."""
    path = folder / FORECASTS_FILE
    return read_forecasts(path, FORECASTS_FILE) if path.exists() else pd.DataFrame(columns=[*_KEY, "value"])


def modelled_rates(rows: pd.DataFrame, target: Headline, *, annual: bool) -> pd.DataFrame:
    """Forecasts as the model measures the target, from its own unit by quarter or from percent at an annual rate."""
    if (lowest := rows["value"].min()) <= -100 and target.unit.startswith("%"):
        raise MonitorError(f"{lowest:g} cannot be growth in percent. Check the file's units.")
    quarterly = 100 * ((1 + rows["value"] / 100) ** 0.25 - 1) if annual else rows["value"]
    return rows.assign(value=quarterly.map(replace(target, form="percent").unscaled).round(6))


def keep_forecasts(folder: Path, rows: pd.DataFrame) -> None:
    """Add these forecasts. One by the same forecaster, for the same quarter and day, is replaced."""
    if len(rows) and is_in_future(latest := parse_day(rows["vintage"].max())):
        raise MonitorError(f"A forecast is dated {latest}, which is in the future. Give the day it was made.")
    folder = editable(folder)
    with locked(folder):
        joined = pd.concat([kept_forecasts(folder), rows]).drop_duplicates(_KEY, keep="last")
        if (forecasters := joined["series"].nunique()) > _MOST_FORECASTERS:
            raise MonitorError(
                f"That would make {forecasters} forecasters, and the chart holds {_MOST_FORECASTERS}. "
                "Remove some, or upload fewer columns."
            )
        _write(folder, joined)


def remove_forecasts(folder: Path, forecaster: str) -> None:
    """Forget all that one forecaster said."""
    if forecaster in set(kept_forecasts(folder)["series"]):
        with locked(folder):
            rows = kept_forecasts(folder)
            _write(folder, rows[rows["series"] != forecaster])


def _write(folder: Path, rows: pd.DataFrame) -> None:
    if rows.empty:
        (folder / FORECASTS_FILE).unlink()
    else:
        replace_file(folder / FORECASTS_FILE, rows.sort_values(_KEY).to_csv(index=False, lineterminator="\n").encode())
