"""What an import would change, worked out without writing anything."""

import hashlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import (
    DAYS_IN,
    is_day,
    is_in_future,
    last_day,
    month_holding,
    opening_day,
    parse_any_period,
    parse_day,
    parse_period,
    period_name,
    spacing_of,
)
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.vintage_file import LARGEST, Row
from greenshoots.data.readers.tables.weeks import are_days
from greenshoots.data.readers.whole_months import in_whole_months
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, option
from greenshoots.data.support.progress import listener, stage

from .converting import converted
from .matching import listed, match_series
from .merging import Merge, StandingFigures, same, without
from .places import destination, in_use
from .stored_rows import StoredRows, read_stored_rows

CHANGE_COLUMNS = ["series", "period", "vintage", "old", "value", "kind"]
MOST_FIGURES = 2_000_000  # in one import, which then takes most of a minute and 1.5 GB
_RECENT_WEEKS = 8  # that show the day on which a series' weeks end
_QUICK_FIGURES = 20_000  # so few are planned in a moment, with no progress to report


@dataclass(frozen=True, eq=False)
class Plan:
    """What an import would change, for the user to see before anything is written."""

    folder: Path  # where the import is written
    changes: pd.DataFrame  # CHANGE_COLUMNS; kind is "new", "revised" or "withdrawn"; a pseudo vintage is empty
    unchanged: int
    matched: dict[str, str]  # the monitor's id for each of the file's
    unmatched: tuple[str, ...]
    notices: tuple[str, ...]
    added: tuple[Row, ...] = field(repr=False)
    replaced: tuple[Row, ...] = field(repr=False)  # pseudo rows that give way to true vintages
    routine: tuple[str, ...] = ()  # those notices that ask nothing of the user
    averaged: dict[str, str] = field(default_factory=dict)  # "weekly" or "daily", for monthly series given such figures
    definition: Definition | None = field(default=None, repr=False)  # if it makes some series weekly or daily

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notices that the user should look into."""
        return tuple(notice for notice in self.notices if notice not in self.routine)

    @property
    def digest(self) -> str:
        """The same for two plans only if they make the same changes to the same old figures."""
        return hashlib.sha256(pd.util.hash_pandas_object(self.changes).to_numpy().tobytes()).hexdigest()[:20]

    @property
    def empty(self) -> bool:
        """Whether the import would leave the monitor as it is."""
        return not self.added and not self.replaced


def plan_import(
    folder: Path,
    rows: pd.DataFrame,
    *,
    vintage: date | None = None,
    rename: Mapping[str, str] | None = None,
    frequency: str | None = None,
) -> Plan:
    """Work out what importing `rows` would change, without writing.

    `rows` has series, period, vintage and value. Those without a vintage take `vintage`, by default today.
    Weeks or days for a monthly series become whole months, unless a weekly or daily `frequency` makes the series so.
    """
    with stage(0, 0.5):
        stored = read_stored_rows(in_use(folder))
    with stage(0.5, 1):
        return plan_for(stored, destination(folder), rows, vintage, rename or {}, frequency)


def plan_for(
    stored: StoredRows,
    folder: Path,
    rows: pd.DataFrame,
    vintage: date | None,
    rename: Mapping[str, str],
    frequency: str | None = None,
) -> Plan:
    """`plan_import` against rows that are already read; `folder` is where the import would be written."""
    if rows.empty:
        raise MonitorError("There are no figures to import. Check the file.")
    if vintage is not None and is_in_future(vintage):
        raise MonitorError(f"The vintage {vintage} is in the future. Give the day the figures were published.")
    file_ids = [str(name) for name in rows["series"].unique()]
    matched = match_series(file_ids, stored.definition, rename)
    merged, changes, notices = [], [], list[str]()
    start = parse_period(stored.definition.start)[0] if stored.definition.start else -math.inf
    positions = rows.groupby("series", sort=False).indices
    if (count := sum(len(positions[file_id]) for file_id in matched)) > MOST_FIGURES:
        raise MonitorError(
            f"There are {count:,} figures to import, and the limit is {MOST_FIGURES:,} at a time. "
            "Split the file by series, and import one part after another."
        )
    definition, averaged, remarks = stored.definition, {}, list[str]()
    for done, (file_id, series) in enumerate(matched.items()):
        if len(rows) > _QUICK_FIGURES:
            listener()(done, len(matched))
        table = rows.iloc[positions[file_id]]
        if series.frequency == "monthly" and (are_days(table["period"]) & table["value"].notna()).any():
            if asked := next((one for one in DAYS_IN if one == frequency), None):
                definition, said, misfits = converted(definition, series, stored.rows[series.id], table, asked)
                series = definition[series.id]
                notices += misfits
            else:
                gathered = in_whole_months(table, StandingFigures(stored.rows[series.id]).on())
                table, averaged[series.id] = gathered.rows, gathered.frequency
                said = Message(series, f" is monthly, so its {gathered.frequency} figures are averaged to months.")
                notices += [gathered.notice(series)] if gathered.held_back else []
            remarks.append(said)
        if table.empty:
            continue
        incoming = _parse_figures(table, series, vintage or date.today())
        incoming, doubts = _published(series, incoming, day_given=vintage is not None)
        notices += doubts
        for existing, own in _by_kind(series, stored.rows[series.id], incoming, notices):
            merge = Merge(series, existing, own, start)
            merged.append((series, merge))
            changes += list(_changes(series, existing, merge))
            notices += merge.notices
    summary, merges = _on_pseudo_rows(merged), [merge for _, merge in merged]
    return Plan(
        folder,
        pd.DataFrame(changes, columns=CHANGE_COLUMNS).astype({"old": float, "value": float}),
        sum(merge.unchanged for merge in merges),
        {file_id: series.id for file_id, series in matched.items()},
        tuple(name for name in file_ids if name not in matched),
        (*remarks, *notices, *summary),
        tuple(row for merge in merges for row in merge.added),
        tuple(row for merge in merges for row in merge.replaced),
        (*(notice for merge in merges for notice in merge.routine), *remarks, *summary),
        averaged,
        None if definition is stored.definition else definition,
    )


def _by_kind(
    series: Series, existing: list[Row], incoming: list[Row], notices: list[str]
) -> list[tuple[list[Row], list[Row]]]:
    """The stored and the incoming rows of its weeks or days, and apart from them those of any monthly history."""
    if not series.intramonthly:
        return [(existing, incoming)]
    held, new = ([row for row in rows if is_day(row.period)] for rows in (existing, incoming))
    if series.frequency == "weekly":
        notices += _check_weeks(series, {row.period for row in held}, {row.period for row in new})
    else:
        notices += _check_days(series, {row.period for row in new})
    first = min((month_holding(row.period) for row in held + new if not math.isnan(row.value)), default=math.inf)
    months = [row for row in incoming if not is_day(row.period)]
    reach = max((month_holding(row.period) for row in held + new), default=math.inf)
    if new and not held and (last := max((row.period for row in existing), default=-math.inf)) > reach:
        raise MonitorError(
            "The figures for ",
            series,
            f" end in {period_name(int(reach))}, and would take the place of its months through "
            f"{period_name(int(last))}. Give figures that reach as far.",
        )
    if any(row.period > first for row in months):
        notices.append(
            Message(
                series,
                f" has {series.frequency} figures from {period_name(int(first))} on, so the monthly ones after that "
                "are left out.",
            )
        )
    history = [row for row in existing if not is_day(row.period)], [row for row in months if row.period <= first]
    return [pair for pair in (history, (held, new)) if pair[1]]


def _check_weeks(series: Series, held: set[int], new: set[int]) -> list[str]:
    """Weeks that are dated by another day would be counted twice. A holiday may move a few."""
    every, fresh = held | new, sorted(new - held)
    overlapping = [one for one in fresh if any(one + k in every or one - k in every for k in (1, 2, 3))]
    like = f"day, like the monitor's {period_name(max(held))}." if held else "day, or make the series daily."
    if held and len(new) > 2 and spacing_of(np.array(sorted(new))) == "daily" and len(overlapping) > len(fresh) / 2:
        raise MonitorError(
            series,
            " is weekly, but the figures given for it are daily. Give one for each week, or add them as a new series.",
        )
    if len(overlapping) > len(fresh) / 2:
        raise MonitorError(
            series,
            f" is weekly, but the week to {period_name(overlapping[-1])} overlaps another. Date each week by its last "
            + like,
        )
    weekdays = {one % 7 for one in sorted(held)[-_RECENT_WEEKS:]}
    moved = [one for one in fresh if held and one > max(held) and one % 7 not in weekdays]
    if len(moved) <= len(fresh) / 2:
        return []
    cause = Message(series, f" has weeks that end on a {last_day(max(held)):%A}, but {period_name(moved[0])} is a ")
    cause = Message(cause, f"{last_day(moved[0]):%A}. ")
    if not weekdays & {(moved[0] - 1) % 7, (moved[0] + 1) % 7}:
        raise MonitorError(cause, "Date each week by its last " + like)
    return [Message(cause, "Unless a holiday has moved it, date each week by its last " + like)]


def _check_days(series: Series, new: set[int]) -> list[str]:
    """A week's figure must not pass for that of its last day."""
    gaps = np.diff(sorted(new))
    if gaps.size > 1 and spacing_of(np.array(sorted(new))) == "weekly":
        raise MonitorError(
            series,
            " is daily, but the figures given for it are a week apart. Give one for each day, or add them as a new "
            "series.",
        )
    doubt = Message(series, " is daily, and its two figures are a week apart. Check that each is for one day.")
    return [doubt] * (gaps.tolist() == [DAYS_IN["weekly"]])


def _on_pseudo_rows(merges: list[tuple[Series, Merge]]) -> list[str]:
    """One notice for all the series that fare alike."""
    notices: list[str] = []
    for day in sorted({merge.pseudo_until for _, merge in merges if merge.pseudo_until}):
        names = [series for series, merge in merges if merge.pseudo_until == day]
        has, its = ("has", "its") if len(names) == 1 else ("have", "their")
        lack, until = ("", "") if day == date.max else (f" before {day}", " until then")
        notices.append(
            Message(listed(names), f" {has} no publication days{lack}, so {its} history is pseudo real time{until}.")
        )
    if names := [series for series, merge in merges if merge.replaced]:
        count, its = sum(len(merge.replaced) for _, merge in merges), "its" if len(names) == 1 else "their"
        notices.append(Message("True vintages of ", listed(names), f" replace {count} of {its} pseudo-real-time rows."))
    return notices


def _published(series: Series, rows: list[Row], *, day_given: bool) -> tuple[list[Row], list[str]]:
    """The rows less any undated forecasts, and notices about their days."""
    notices: list[str] = []
    if is_in_future((latest := rows[-1]).vintage):
        raise MonitorError(
            series,
            f" for {period_name(latest.period, series.frequency)} is dated {latest.vintage}, which is in the future: "
            f"today is {date.today()}. Correct that vintage, or this computer's date.",
        )
    ahead = {row for row in rows if not row.dated and row.vintage < opening_day(row.period, series.frequency)}
    if forecasts := [row for row in ahead if not math.isnan(row.value)]:
        last = max(forecasts)
        cause = Message(series, f" runs to {period_name(last.period, series.frequency)}, not begun by {last.vintage}")
        if day_given:
            raise MonitorError(cause, ". Give the day the file was published with ", option("vintage"), ".")
        notices.append(Message(cause, ". Such periods are left out."))
    return [row for row in rows if row not in ahead], notices


def _changes(series: Series, existing: list[Row], merge: Merge) -> Iterator[tuple[str, str, str, float, float, str]]:
    periods = {row.period for row in merge.added}
    history = [(row, False) for row in without(existing, merge.replaced) if row.period in periods]
    history += [(row, True) for row in merge.added]
    standing: dict[int, float] = {}
    for row, is_added in sorted(history, key=lambda entry: entry[0].vintage):
        old, standing[row.period] = standing.get(row.period, math.nan), row.value
        if is_added:
            kind = "withdrawn" if math.isnan(row.value) else "new" if math.isnan(old) else "revised"
            day = row.vintage.isoformat() if row.dated else ""
            yield series.id, period_name(row.period, series.frequency), day, old, row.value, kind


def _parse_figures(table: pd.DataFrame, series: Series, day: date) -> list[Row]:
    """In order of publication. A figure without a vintage is given `day`, and is not `dated`."""
    vintages = table["vintage"].fillna("").astype(str)
    days = {text: parse_day(text) if text else day for text in vintages.unique()}
    numbers = {period: _period(str(period), series) for period in table["period"].unique()}
    rows: dict[tuple[date, int, bool], Row] = {}
    for period, vintage, value in zip(
        table["period"].tolist(), vintages.tolist(), table["value"].astype(float).tolist(), strict=True
    ):
        if abs(value) >= LARGEST:
            raise MonitorError(series, f" for {period} is {value:g}, which is too large. Correct the figure.")
        if series.lacks_log(numbers[period], value):
            raise MonitorError(
                series,
                f" is a level whose log is taken, but the figure for {period} is {value:g}. Give levels, not growth "
                "rates, or change the series' transform. If it stands for no figure, say so first with ",
                option("missing", f"{series.id}={value:g}", of="mend"),
                ".",
            )
        row = Row(series.id, numbers[period], days[vintage], value, bool(vintage))
        if not same(rows.setdefault((row.vintage, row.period, row.dated), row).value, value):
            raise MonitorError(
                series,
                f" has two different figures for {period} on one day. Import one file at a time, each with its own ",
                option("vintage"),
                ".",
            )
    return [rows[key] for key in sorted(rows)]


def _period(period: str, series: Series) -> int:
    number, frequency = parse_any_period(period)
    if not series.has_periods(frequency):
        kind = "weekly or daily" if is_day(number) else frequency
        raise MonitorError(
            series,
            f" is {series.frequency}, but the figures given for it are {kind} ({period}). Check that it is the "
            "same series, or say how to read its dates with ",
            option("frequency"),
            ".",
        )
    return number
