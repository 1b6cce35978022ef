"""A monitor's chronology: a committee's, the user's own, or one dated from the target series."""

import math
import tomllib
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from greenshoots.data.calendar.periods import MONTHS_IN, month_of, parse_period
from greenshoots.data.monitor.dataset import Dataset

from . import bbq
from .turning_points import MONTHS_TO_DATE, Chronology, Recession, Turn

_COMMITTEES_FILE = Path(__file__).with_name("committees.toml")
_EXTEND = "To extend the dates, set dated_through in monitor.toml and add any later recession to chronology."
_CONFIRM = "The list is taken to be complete for that time; if not, set dated_from and dated_through in monitor.toml."


@dataclass(frozen=True)
class _Record:
    """All the dates that someone has written down, complete from the month `first` through `last`."""

    name: str
    recessions: tuple[Recession, ...]
    first: int
    last: int
    since: date = date.min  # nothing was dated before this day


def chronology(dataset: Dataset, day: date, *, hindsight: bool = False) -> Chronology:
    """The recessions known on `day`; with `hindsight`, those dated later too."""
    definition = dataset.definition
    if definition.chronology is None:
        return _dated_from_target(dataset, day)
    record = _record_of(dataset)
    recessions, last = (record.recessions, record.last) if hindsight else _known_on(record, day)
    if definition.committee is None and None in (definition.dated_from, definition.dated_through):
        advice = "" if definition.simulated else _CONFIRM
    else:
        advice = _EXTEND if last == record.last < month_of(day) else ""
    span = range(record.first, last + 1)
    recessions = tuple(recession for recession in recessions if recession.overlaps(record.first, record.last))
    return Chronology(record.name, recessions, (span,) if span else (), advice)


def _record_of(dataset: Dataset) -> _Record:
    """The committee's dates, if any, with the monitor's own in place of those that they overlap."""
    definition = dataset.definition
    own = tuple(_recession(dict(zip(("peak", "trough"), pair, strict=False))) for pair in definition.own_recessions)
    if definition.committee is None:
        today = dataset.vintages.days[-1]
        undated = 0 if definition.simulated else MONTHS_TO_DATE  # a simulation knows its own regimes
        base = _Record("the monitor's dates", (), dataset.vintages.published(today).start, month_of(today) - undated)
    else:
        base = _committees()[definition.committee]
    kept = [
        theirs
        for theirs in base.recessions
        if not any(theirs.overlaps(one.peak.month + 1, one.trough.month if one.trough else math.inf) for one in own)
    ]
    first, last = base.first, max([base.last, *map(_known_to_last_until, own)])
    if definition.dated_from is not None:
        month, frequency = parse_period(definition.dated_from)
        first = month + 1 - MONTHS_IN[frequency]
    if definition.dated_through is not None:
        last = parse_period(definition.dated_through)[0]
    name = f"{base.name} and the monitor's dates" if own and definition.committee else base.name
    return _Record(name, tuple(sorted([*kept, *own], key=lambda one: one.peak.month)), first, last, base.since)


def _known_on(record: _Record, day: date) -> tuple[tuple[Recession, ...], int]:
    """The recessions that had been dated by `day`, and the last month that was settled then."""
    if day < record.since:
        return (), record.first - 1
    known = tuple(
        Recession(one.peak, one.trough if one.trough and one.trough.known_on(day) else None)
        for one in record.recessions
        if one.peak.known_on(day)
    )
    last = max([month_of(day) - MONTHS_TO_DATE, *map(_known_to_last_until, known)])
    if known and known[-1].trough is None and known[-1].peak.announced:
        last = _known_to_last_until(known[-1])  # a committee may take years over the trough
    return known, min(last, record.last)


def _known_to_last_until(recession: Recession) -> int:
    """Its trough; without one, the month in which it was announced, or else its first."""
    if recession.trough:
        return recession.trough.month
    return month_of(recession.peak.announced) if recession.peak.announced else recession.peak.month + 1


@cache
def _committees() -> dict[str, _Record]:
    return {
        key: _Record(
            table["name"],
            tuple(map(_recession, table["recessions"])),
            parse_period(table["first"])[0],
            parse_period(table["last"])[0],
            table["since"],
        )
        for key, table in tomllib.loads(_COMMITTEES_FILE.read_text(encoding="utf-8")).items()
    }


def _recession(entry: dict[str, Any]) -> Recession:
    def turn(kind: str) -> Turn:
        return Turn(parse_period(entry[kind])[0], entry.get(f"{kind}_announced"))

    return Recession(turn("peak"), turn("trough") if "trough" in entry else None)


def _dated_from_target(dataset: Dataset, day: date) -> Chronology:
    target = dataset.definition.target
    series = None if target is None else dataset.definition[target]
    # These transforms leave no level, or one that may fall in a boom.
    if series is None or series.transform in ("annual_growth", "difference"):
        return Chronology("", (), ())
    panel = dataset.vintages.as_of(day)
    column = panel.spread(series.id, series.step)
    months = panel.start + np.flatnonzero(~np.isnan(column))
    values = column[months - panel.start]
    level = values if series.role == "soft" else np.cumsum(values)
    recessions = tuple(
        Recession(Turn(int(months[peak])), None if trough is None else Turn(int(months[trough])))
        for peak, trough in bbq.turning_points(level, series.frequency)
    )
    # The latest figures may yet be revised, so they date only the recessions that they already show.
    settled = max([month_of(day) - MONTHS_TO_DATE, *map(_known_to_last_until, recessions)])
    dated = months[bbq.reach(level, series.frequency)]
    runs = np.split(dated, np.flatnonzero(np.diff(dated) > series.step) + 1)
    spans = (range(int(run[0]) + 1 - series.step, min(int(run[-1]), settled) + 1) for run in runs if run.size)
    return Chronology(f"the BBQ rule on {series.name}", recessions, tuple(filter(None, spans)))
