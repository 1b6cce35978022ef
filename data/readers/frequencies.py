"""From dates to periods: which series are monthly or quarterly, which stay weeks or days, and which are averaged."""

from collections import defaultdict
from datetime import date

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day, month_of
from greenshoots.data.notation.cells import text
from greenshoots.data.notation.parts import Span
from greenshoots.data.support.arrays import Ints
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, option

from .parsing import vocabulary
from .parsing.grid import MONTH_OR_QUARTER, listed
from .parsing.reading import ReadOptions
from .tables.contents import TableContents
from .tables.live_rows import may_have_live_rows, without_stale_row
from .tables.table import Table
from .tables.weeks import FORTNIGHT, following_day, kept_days

_EPOCH = date(1970, 1, 1).toordinal()
_NUMBERED = Message("Periods numbered 1 to 4 were read as quarters (", option("frequency", "monthly"), " reads months)")
_MIXED = Message("Mixed frequencies, of which only one was kept (", option("frequency"), " chooses)")
_FINEST = "Has longer periods among its weeks or days, which were left out"
_ASKED = {"monthly": Span.MONTH, "quarterly": Span.QUARTER}


def with_frequencies(found: TableContents, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    """The observations with `step`, their series' frequency in months (0: to be averaged), and `month`, their last.

    A week or a day that is kept has its own period in `month`, and a `step` of 1.
    """
    frame, grid = found.observations, found.table.grid
    spans, days = frame["span"].to_numpy().copy(), frame["day"].to_numpy()
    months = (days - _EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    known, numbered = frame["value"].notna().to_numpy(), frame["numbered"].to_numpy()
    if found.literal:
        known = known | (frame["vintage"] != "").to_numpy()
    table_months = np.unique(months[spans <= Span.MONTH])
    asked = _ASKED.get(options.frequency or "")
    may_be_live = not found.literal and may_have_live_rows(days, months)
    last_month = months.max(initial=0)
    steps = np.full(len(frame), -1)
    remarks: dict[str, list[str]] = defaultdict(list)
    annual: list[str] = []
    for key, positions in frame.groupby("series", sort=False).indices.items():
        name, rows = str(key), np.asarray(positions)
        in_monitor = options.known_as(name, grid)
        usual = _ASKED.get(in_monitor.frequency, Span.MONTH) if in_monitor else None
        said: list[str] = []
        kept = kept_days(found, name, rows, known, options, said)
        by_day, history = rows[spans[rows] == Span.DAY], rows[spans[rows] == Span.MONTH]
        if not (kept and found.literal):  # months beside weeks are their history, unless they only sum them up
            history = history[months[history] < months[by_day].min(initial=last_month)]
        if kept:
            months[kept.rows], steps[kept.rows], steps[history] = kept.periods, Span.MONTH, Span.MONTH
            said += [_FINEST] * bool(known[rows[steps[rows] < 0]].any())
        for remark in said:
            remarks[remark].append(name)
        if kept:
            continue
        if found.literal and history.size and _is_within_months(np.unique(days[by_day]), np.unique(months[by_day])):
            steps[history], rows = Span.MONTH, by_day
        if may_be_live:
            rows, remark = without_stale_row(frame, rows, months)
            if remark:
                remarks[remark].append(name)
        counted = rows[numbered[rows]]
        all_numbered = counted.size == (spans[rows] <= Span.MONTH).sum()  # beside `Jul 2011`, 2011-04 is April
        if not found.literal and all_numbered and _are_quarters(months[counted], found.table, asked, usual):
            months[counted] += 2 * (months[counted] % 12 + 1)
            spans[counted] = Span.QUARTER
            remarks[_NUMBERED].append(name)
        present = {max(span, Span.MONTH) for span in np.unique(spans[rows[known[rows]]])}
        if not present:
            continue
        step = next(span for span in (asked, usual, min(present)) if span is not None and span in present)
        if len(present) > 1:
            remarks[_MIXED].append(name)
        rows = rows[np.maximum(spans[rows], Span.MONTH) == step]
        valued = rows[known[rows]]
        dated = bool((spans[valued] == Span.DAY).any())
        if step == Span.MONTH:
            distinct, own = np.unique(days[valued]), np.unique(months[valued])
            unsure = counted.size > 0 and (own % 12 <= 3).all() and _mark(found.table) != "-"  # 2011/03: Q1, or Q3?
            if dated and _is_within_months(distinct, own):
                step = Span.DAY
                remarks["Daily or weekly values were averaged to months"].append(name)
                if gap := _unfinished_month(distinct):
                    remarks[gap].append(name)
            elif asked is not None:
                step = asked
            elif usual is not None and _leaves_open(own, usual) and not (unsure and usual == Span.QUARTER):
                step = usual
            elif dated or not found.literal:
                if dated and len(table_months) == 1 and _may_be_a_quarter(date.fromordinal(int(distinct[0]))):
                    raise grid.fault(int(frame["row"].iloc[valued[0]]), found.table.period, "alone ", MONTH_OR_QUARTER)
                step = _spacing(own, table_months)
                if step == Span.QUARTER and _step(table_months) == Span.MONTH:
                    remarks["Read as quarterly, having a value every third month"].append(name)
            if step == Span.MONTH and asked is None and _turns_after_april(np.unique(months[rows])):
                remarks["Has only January to April of each year; if these are quarters, write 2011Q3"].append(name)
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
    # Twelve annual series, perhaps with a total, may be months in a language that we do not know.
    may_be_months = bool((spans == Span.YEAR).all()) and frame["series"].nunique() in (12, 13)
    advice = "If these are the months of one series, head them Jan to Dec."
    if annual and (steps < 0).all():
        raise AnnualError(
            f"{grid.name}: {listed(annual)} has one value a year, and a monitor takes only months and "
            f"quarters. {advice if may_be_months else 'Download a monthly or quarterly series.'}"
        )
    notices.extend(Message(remark, f": {listed(names)}.") for remark, names in remarks.items())
    if may_be_months:
        notices.append(advice)
    length = np.maximum(steps, 1)
    return frame.assign(step=steps, month=months + length - 1 - months % length).loc[steps >= 0]


def _are_quarters(months: Ints, table: Table, asked: Span | None, usual: Span | None) -> bool:
    """Whether a series' periods such as 2011:03, which were parsed as these months, count quarters."""
    months = np.unique(months)
    if not months.size or (months % 12 > 3).any() or asked == Span.MONTH:
        return False
    heading = table.heading_keys[table.period]
    mark = _mark(table)
    if asked == Span.QUARTER or heading in vocabulary.QUARTER or (usual == Span.QUARTER and mark != "-"):
        # As months, a 2 or two numbers running could not each start or end a quarter.
        return mark == ":" or bool(
            (months % 12 == 1).any() or (np.diff(months) == 1).any() or _turns_after_april(months)
        )
    return (
        heading not in vocabulary.MONTH and _turns_after_april(months) and (mark == ":" or _months_apart(months) == 1)
    )


def _mark(table: Table) -> str:
    """What follows the year in the table's periods. 2011-03 is a month by standard, and 2011:03 often a quarter."""
    return text(table.grid.rows[table.rows[0]][table.period])[4:5]


def _turns_after_april(months: Ints) -> bool:
    """Whether no month is later than April, and an April is followed by the next January."""
    return bool((months % 12 <= 3).all() and ((months[:-1] % 12 == 3) & (np.diff(months) == 9)).any())


def _leaves_open(months: Ints, usual: Span) -> bool:
    """Whether a series has too few figures to contradict the frequency that its monitor knows."""
    if len(months) > 2:
        return False
    return usual == Span.MONTH or (len(months) == 1 and months[0] % 3 != 1) or _months_apart(months) % 3 == 0


class AnnualError(MonitorError):
    """A table holds only annual series. In a workbook, the other sheets can still be read."""


def _is_within_months(days: Ints, months: Ints) -> bool:
    return len(days) > len(months) and bool(np.median(np.diff(days)) <= FORTNIGHT)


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
    if following_day(days, int(np.median(np.diff(days)))) > last_day(month_of(last)).toordinal():
        return None
    return f"The last month is incomplete, so its average runs only to {last}"
