"""From dates to periods: which series are monthly or quarterly, and which must be averaged."""

from collections import defaultdict
from datetime import date, timedelta

import numpy as np
import pandas as pd

from greenshoots.data.arrays import Ints
from greenshoots.data.errors import MonitorError
from greenshoots.data.periods import last_day, month_of

from .parsing.date_formats import Span
from .parsing.grid import listed
from .parsing.reading import ReadOptions
from .tables.contents import TableContents

_EPOCH = date(1970, 1, 1).toordinal()
_ASKED = {"monthly": Span.MONTH, "quarterly": Span.QUARTER}
_FORTNIGHT = 16


def with_frequencies(found: TableContents, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    """The observations with `step`, their series' frequency in months (0: to be averaged), and `month`, their last."""
    frame = found.observations
    spans, days = frame["span"].to_numpy(), frame["day"].to_numpy()
    months = (days - _EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    known = frame["value"].notna().to_numpy()
    if found.literal:
        known = known | (frame["vintage"] != "").to_numpy()
    table_months = np.unique(months[spans <= Span.MONTH])
    steps = np.full(len(frame), -1)
    remarks: dict[str, list[str]] = defaultdict(list)
    annual: list[str] = []
    for key, positions in frame.groupby("series", sort=False).indices.items():
        name, rows = str(key), np.asarray(positions)
        present = {max(span, Span.MONTH) for span in np.unique(spans[rows[known[rows]]])}
        if not present:
            continue
        asked = _ASKED.get(options.frequency or "")
        step = asked if asked is not None and asked in present else min(present)
        if len(present) > 1:
            remarks["Mixed frequencies, of which only one was kept (--frequency chooses)"].append(name)
        rows = rows[np.maximum(spans[rows], Span.MONTH) == step]
        valued = rows[known[rows]]
        dated = bool((spans[valued] == Span.DAY).any())
        if step == Span.MONTH:
            distinct = np.unique(days[valued])
            if dated and _is_within_months(distinct, np.unique(months[valued])):
                step = Span.DAY
                remarks["Daily or weekly values were averaged to months"].append(name)
                if gap := _unfinished_month(distinct):
                    remarks[gap].append(name)
            elif asked is not None:
                step = asked
            elif dated or not found.literal:
                if dated and len(table_months) == 1 and _may_be_a_quarter(date.fromordinal(int(distinct[0]))):
                    row = int(frame["row"].iloc[valued[0]])
                    complaint = "alone may be a month or a quarter. Give --frequency monthly or quarterly."
                    raise found.table.grid.fault(row, found.table.period, complaint)
                step = _spacing(np.unique(months[valued]), table_months)
                if step == Span.QUARTER and _step(table_months) == Span.MONTH:
                    remarks["Read as quarterly, having a value every third month"].append(name)
        if (
            step in _ASKED.values()
            and len(own := np.unique(months[valued])) > 2
            and (apart := _months_apart(own)) > step
        ):
            unit = "month" if step == Span.MONTH else "quarter"
            remarks[f"Has a value only every {apart} months, each read as covering one {unit}"].append(name)
        if step == Span.YEAR:
            if options.annual != "keep":
                remarks["Left out, being annual"].append(name)
                annual.append(name)
                continue
            remarks["Annual, whereas a monitor takes only months and quarters"].append(name)
        steps[rows] = step
    if annual and (steps < 0).all():
        raise AnnualError(
            f"{found.table.grid.name}: {listed(annual)} has one value a year, and a monitor takes only months and "
            "quarters. Download a monthly or quarterly series."
        )
    notices.extend(f"{remark}: {listed(names)}." for remark, names in remarks.items())
    length = np.maximum(steps, 1)
    return frame.assign(step=steps, month=months + length - 1 - months % length).loc[steps >= 0]


class AnnualError(MonitorError):
    """A table holds only annual series. In a workbook, the other sheets can still be read."""


def _is_within_months(days: Ints, months: Ints) -> bool:
    return len(days) > len(months) and bool(np.median(np.diff(days)) <= _FORTNIGHT)


def _months_apart(months: Ints) -> int:
    return int(np.gcd.reduce(np.diff(months))) if len(months) > 1 else 1


def _step(months: Ints) -> Span:
    common = _months_apart(months)
    return Span.YEAR if common % 12 == 0 else Span.QUARTER if common % 3 == 0 else Span.MONTH


def _spacing(months: Ints, table_months: Ints) -> Span:
    """One value, or two far apart, say too little, so they follow the table they are in."""
    return _step(months if len(months) > 2 or months[-1] - months[0] == Span.QUARTER else table_months)


def _may_be_a_quarter(day: date) -> bool:
    return day.month % 3 == 0 or (day.month % 3 == 1 and day.day == 1)


def _unfinished_month(days: Ints) -> str | None:
    last = date.fromordinal(int(days[-1]))
    following = last + timedelta(days=int(np.median(np.diff(days))))
    if not any(date.fromordinal(int(day)).weekday() > 4 for day in days[-30:]):
        while following.weekday() > 4:
            following += timedelta(days=1)
    if following > last_day(month_of(last)):
        return None
    return f"The last month is incomplete, so its average runs only to {last}"
