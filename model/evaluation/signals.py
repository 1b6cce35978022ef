"""Signals that are either on or off, judged alike: the model's warning and call, the familiar rules, and others'."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import month_of, months_holding, period_name
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listener
from greenshoots.model.real_time.replay import Replay
from greenshoots.model.real_time.rules import RULES, series_for
from greenshoots.model.runtime.cache import SavedArrays, cached, content_key

from .calls import EARLY_MONTHS, LATE_MONTHS, dated_end
from .delays import Spell, called_spells, months_to_signal, spells_of, warning_spells

COLUMNS = ["recessions", "missed", "mean_months", "false_alarms", "months", "false_alarm_months"]
_CURVE_LEAD, _CURVE_LASTS = 24, 12  # months: it is meant to warn long before, and is over when the recession comes


def _days_with_news(dataset: Dataset, ids: list[str], start: date, end: date) -> list[date]:
    """Of weeks and days, only those on each side of a month's end."""
    days = {start}
    for name in ids:
        periods, first = dataset.vintages.first_publications(name, end)
        changes = np.diff(months_holding(periods)) != 0
        days |= {*first[(np.append(changes, True) | np.append(True, changes))[: len(first)]].tolist()}
        days |= {*dataset.vintages.revision_days(name, end)}
    return sorted(day for day in days if day >= start)


def rule_signals(dataset: Dataset, start: date, end: date) -> "dict[str, pd.Series[bool]]":
    """For each rule that the monitor can give: whether it was on, by each day on which that could change."""
    vintages, definition, found = dataset.vintages, dataset.definition, {}
    for name in RULES:
        days = _days_with_news(dataset, ids, start, end) if (ids := series_for(definition, name)) else []

        def follow(name: str = name, days: list[date] = days) -> SavedArrays:
            states: list[float] = []
            for day in days:
                listener()(len(states), len(days))
                reading = RULES[name](definition, vintages, day)
                states.append(np.nan if reading is None else reading.signal)
            return {"on": np.array(states, float)}

        key = content_key(name, [definition[one].model_dump() for one in ids], vintages.fingerprint(end), days)
        states = pd.Series(cached("replays", key, follow)["on"], pd.DatetimeIndex(days)).dropna() if days else None
        if states is not None and len(states):
            found[name] = states.astype(bool).reindex(states.index.union([pd.Timestamp(end)]), method="ffill")
    return found


def outside_signal(name: str, on: "pd.Series[bool]", start: date, end: date) -> "pd.Series[bool]":
    """By day, from `start` to `end`. A month's figure is taken to be known on the first day of the next."""
    if on.dtype != bool or on.index.has_duplicates or not isinstance(on.index, pd.PeriodIndex | pd.DatetimeIndex):
        raise MonitorError(f"'{name}' must be True or False, once for each month or day. Compare it with a threshold.")
    days = (on.index + 1).start_time if isinstance(on.index, pd.PeriodIndex) else on.index
    return on.set_axis(days).sort_index().loc[pd.Timestamp(start) : pd.Timestamp(end)]


def _false_alarms(spells: list[Spell], days: list[date], chronology: Chronology, lead: int) -> list[str]:
    """The months in which they began. A signal that comes back within half a year is the same alarm."""
    alarms, last_end = [], -np.inf
    for spell in spells:
        began, ended = month_of(max(spell.began, days[0])), month_of(min(spell.ended, days[-1]))
        is_true = any(
            began <= dated_end(one, chronology) + LATE_MONTHS
            and (ended > one.peak.month or (spell.ended == date.max and one.peak.month - lead <= began))
            for one in chronology.recessions
        )
        if not (is_true or chronology.why_unjudged(began, began + lead)):
            alarms += [period_name(began)] * (began - last_end > LATE_MONTHS)
            last_end = ended
    return alarms


def _lasting(on: "pd.Series[bool]") -> "pd.Series[bool]":
    """On while it has been so within a year."""
    stood = (on | on.shift(fill_value=False)).astype(float)
    return stood.rolling(f"{round(30.44 * _CURVE_LASTS)}D").max().astype(bool)


def score_signals(replay: Replay, others: "Mapping[str, pd.Series[bool]]", chronology: Chronology) -> pd.DataFrame:
    """A row for each signal. See `TrackRecord.signals`."""
    phases, signals = replay.table["phase"], {}
    if phases.notna().all():
        signals["warning"] = warning_spells(phases), phases.index, EARLY_MONTHS
        signals["call"] = called_spells(phases, replay.calls), phases.index, EARLY_MONTHS
    for name, on in others.items():
        if len(on):
            is_curve = name == "yield-curve"
            signals[name] = (
                spells_of(_lasting(on) if is_curve else on),
                on.index,
                _CURVE_LEAD if is_curve else EARLY_MONTHS,
            )
    rows = []
    for spells, index, lead in signals.values():
        days = [day.date() for day in index]
        months, alarms = months_to_signal(spells, days, chronology, lead), _false_alarms(spells, days, chronology, lead)
        given = [one for one in months.values() if one is not None]
        mean = sum(given) / len(given) if given else np.nan
        rows.append((len(months), len(months) - len(given), mean, len(alarms), months, alarms))
    return pd.DataFrame(rows, pd.Index(list(signals), name="signal"), COLUMNS)
