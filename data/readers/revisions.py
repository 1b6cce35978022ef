"""From observations to a log with a row only where a value is first published, changes or is withdrawn."""

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.notation.parts import Span

from .parsing.grid import listed
from .tables.contents import TableContents

COLUMNS = ["series", "period", "vintage", "value"]

_KEY = ["series", "month", "vintage"]


def change_log(frame: pd.DataFrame, found: TableContents, notices: list[str]) -> pd.DataFrame:
    """Rows of series, period, vintage and value, with daily figures averaged and repeated values dropped."""
    frame = frame.loc[frame["value"].notna() | ((frame["vintage"] != "") & (not found.snapshots))]
    frame = _one_value_each(frame.assign(day=frame["day"].where(frame["step"] == Span.DAY, 0)), found, notices)
    frame = _averaged(frame, found.snapshots)
    if found.snapshots:
        frame = _with_withdrawals(frame, notices)
    frame = frame.sort_values(_KEY, ignore_index=True)
    before = frame.shift()
    same_period = (frame["series"] == before["series"]) & (frame["month"] == before["month"])
    previous = before["value"].where(same_period)
    # The day a value was published is news even if an undated row already gave the value.
    repeated = (frame["value"] == previous) & (before["vintage"] != "")
    frame = frame.loc[~repeated & (frame["value"].notna() | previous.notna())]
    periods = list(zip(frame["month"].tolist(), frame["step"].tolist(), strict=True))
    names = {period: _name(*period) for period in set(periods)}
    return frame.assign(period=[names[period] for period in periods])[COLUMNS]


def _name(month: int, step: int) -> str:
    name = period_name(month, "quarterly" if step == Span.QUARTER else "monthly")
    return name[:4] if step == Span.YEAR else name


def _one_value_each(frame: pd.DataFrame, found: TableContents, notices: list[str]) -> pd.DataFrame:
    key = [*_KEY, "day"]
    if not frame.duplicated(key).any():
        return frame
    distinct = frame.drop_duplicates([*key, "value"])
    clashes = distinct.loc[distinct.duplicated(key)]
    undated = clashes.loc[clashes["vintage"] == ""] if found.literal else clashes
    if len(undated):
        clash = undated.iloc[0]
        raise found.table.grid.fault(
            int(clash["row"]),
            found.table.period,
            f"gives '{clash['series']}' a second value for {_name(int(clash['month']), int(clash['step']))}. "
            "Delete one, or add a column that names the series or the vintage.",
        )
    if len(clashes):
        notices.append(f"Of two values on one day, the last is used: {listed(list(clashes['series'].unique()))}.")
    return frame.drop_duplicates(key, keep="last")


def _averaged(frame: pd.DataFrame, snapshots: bool) -> pd.DataFrame:
    daily = frame["step"] == Span.DAY
    if not daily.any():
        return frame
    days = frame.loc[daily]
    if snapshots or (days["vintage"] == "").all():
        means = days.groupby([*_KEY, "step"], as_index=False)[["value"]].mean()
    else:
        # A log gives each day once, so a month's average on a vintage needs the days published before it.
        rows = []
        for (series, month), group in days.sort_values("vintage").groupby(["series", "month"]):
            latest, averages = {}, {}
            for day, vintage, value in zip(group["day"], group["vintage"], group["value"], strict=True):
                latest[day] = value
                values = [value for value in latest.values() if not np.isnan(value)]
                averages[vintage] = sum(values) / len(values) if values else np.nan
            rows += [(series, month, vintage, 0, value) for vintage, value in averages.items()]
        means = pd.DataFrame(rows, columns=[*_KEY, "step", "value"])
    return pd.concat([frame.loc[~daily], means], ignore_index=True)


def _with_withdrawals(frame: pd.DataFrame, notices: list[str]) -> pd.DataFrame:
    """An empty row wherever a vintage lacks a period that the one before it had."""
    vintages = frame.loc[frame["vintage"] != "", ["series", "vintage"]].drop_duplicates().sort_values("vintage")
    vintages["following"] = vintages.groupby("series")["vintage"].shift(-1)
    carried = frame.merge(vintages.dropna()).drop(columns="vintage").rename(columns={"following": "vintage"})
    if carried.empty:
        return frame
    both = pd.concat([frame, carried.assign(value=np.nan)], ignore_index=True).drop_duplicates(_KEY)
    if 2 * (len(both) - len(frame)) > len(carried):
        notices.append("The vintages seem to list only new and revised values, so gaps were not read as withdrawals.")
        return frame
    return both
