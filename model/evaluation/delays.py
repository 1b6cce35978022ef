"""How late each dated turn was signalled."""

import math
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import month_of, period_name
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.model.real_time.phases import DOWNTURNS, Call

from .calls import EARLY_MONTHS, EARLY_SHOOTS_MONTHS, LATE_MONTHS, dated_end

CALLED, NOT_YET_CALLED = "called", "not yet called"
COLUMNS = ["kind", "month", "verdict", "warned", "months_to_warning", "called", "months_to_call"]


class Spell(NamedTuple):
    """A signal that stood without a break. `date.min` is before the record began, and `date.max` after its end."""

    began: date
    ended: date


def _spells(standing: bool, switches: list[date]) -> list[Spell]:
    """From whether the signal stood at first, and the days on which it came on or went off."""
    edges = [*[date.min] * standing, *switches, date.max]
    return [Spell(*pair) for pair in zip(edges[::2], edges[1::2], strict=False)]


def spells_of(on: "pd.Series[bool]") -> list[Spell]:
    """Those of a signal that is given by day."""
    return _spells(False, [day.date() for day in on.index[on != on.shift(fill_value=False)]])


def warning_spells(phases: "pd.Series[str]") -> list[Spell]:
    """A call is a warning too, even one that was reversed."""
    return spells_of(phases.isin(("warning", *DOWNTURNS)))


def called_spells(phases: "pd.Series[str]", calls: tuple[Call, ...]) -> list[Spell]:
    """From each call to its green shoots. Those that were not reversed alternate."""
    kept = [call for call in calls if call.status != "reversed"]
    standing = kept[0].phase not in DOWNTURNS if kept else phases.iloc[-1] in DOWNTURNS
    return _spells(standing, [call.day for call in kept])


class _Signals:
    """A replay's signals, to be matched with each recession."""

    def __init__(
        self, days: list[date], warnings: list[Spell], downturns: list[Spell], chronology: Chronology, lead: int
    ) -> None:
        self._days, self._lead = days, lead
        self._first, self._last = month_of(days[0]), month_of(days[-1])
        self._warnings, self._downturns = warnings, downturns
        self._chronology = chronology

    def rows(self) -> Iterator[dict[str, object]]:
        """The turns of each recession that has a month in the record."""
        recessions, earliest = self._chronology.recessions, -math.inf
        for k, recession in enumerate(recessions):
            peak, ended = recession.peak.month, recession.trough is not None
            end = dated_end(recession, self._chronology)
            following = recessions[k + 1].peak.month if k + 1 < len(recessions) else math.inf
            # The months in which a signal is this recession's. Between two close ones, it goes to the later.
            earliest = max(earliest, peak - self._lead)
            latest = max(end, min(end + LATE_MONTHS, following - EARLY_MONTHS - 1))
            if recession.overlaps(self._first, self._last):
                called = self._standing(self._downturns, peak, latest)
                unmet = "missed" if ended and latest < self._last else NOT_YET_CALLED
                if peak < self._first or not self._is_dated(peak + 1):
                    unmet, row = "before the record", {}
                else:
                    row = self._peak(peak, called, earliest, latest)
                yield {"kind": "peak", "month": period_name(peak), "verdict": unmet} | row
                if ended and end <= self._last and self._is_dated(end):
                    row = self._trough(end, called, following) if called else {}
                    yield {"kind": "trough", "month": period_name(end), "verdict": unmet} | row
            earliest = latest + 1

    def _is_dated(self, month: int) -> bool:
        return bool(self._chronology.covers(np.array([month]))[0])

    @staticmethod
    def _standing(spells: list[Spell], peak: int, latest: float) -> list[Spell]:
        """One that had lapsed by the end of the peak's month told of nothing."""
        return [spell for spell in spells if month_of(spell.ended) > peak and month_of(spell.began) <= latest]

    def _peak(self, peak: int, called: list[Spell], earliest: float, latest: float) -> dict[str, object]:
        if called and month_of(called[0].began) < earliest:
            return {"verdict": "already called"}
        row: dict[str, object] = {}
        if called:
            row |= {"verdict": CALLED, "called": called[0].began, "months_to_call": month_of(called[0].began) - peak}
        if warned := self._standing(self._warnings, peak, latest):
            # A warning that stands for years earns no more than the earliest call would.
            began = min(spell.began for spell in (warned[0], *called))
            day = next((day for day in self._days if day >= began and month_of(day) >= earliest), began)
            row |= {"warned": day, "months_to_warning": month_of(day) - peak}
        return row

    def _trough(self, trough: int, called: list[Spell], following: float) -> dict[str, object]:
        """Green shoots that a further call took back before the trough were not the recovery's."""
        shoots = [called[0], *(spell for spell in called if month_of(spell.began) <= trough)][-1].ended
        if min(month_of(shoots), self._last) > following:
            return {"verdict": "no green shoots"}
        if shoots == date.max:
            return {"verdict": NOT_YET_CALLED}
        months = month_of(shoots) - trough
        verdict = "too early" if months < -EARLY_SHOOTS_MONTHS else CALLED
        return {"verdict": verdict, "called": shoots, "months_to_call": months}


def delays(phases: "pd.Series[str]", calls: tuple[Call, ...], chronology: Chronology) -> pd.DataFrame:
    """A row per dated turn, from a replay's phase by release day and its calls. A trough's call is green shoots."""
    if phases.isna().any():
        return pd.DataFrame([], columns=COLUMNS)
    days = [day.date() for day in phases.index]
    signals = _Signals(days, warning_spells(phases), called_spells(phases, calls), chronology, EARLY_MONTHS)
    return pd.DataFrame(list(signals.rows()), columns=COLUMNS)


def months_to_signal(spells: list[Spell], days: list[date], chronology: Chronology, lead: int) -> dict[str, int | None]:
    """By peak, for any signal, judged as a warning is and from `lead` months before. None is a miss."""
    peaks = [row for row in _Signals(days, spells, [], chronology, lead).rows() if row["kind"] == "peak"]
    judged = [row for row in peaks if row["verdict"] == "missed" or "warned" in row]
    return {str(row["month"]): cast(int | None, row.get("months_to_warning")) for row in judged}


def mean_delays(turns: pd.DataFrame) -> dict[str, float]:
    """Months to the `warning`, the `call` and `green_shoots`, over the rows of `delays` that were called."""
    peaks, troughs = (turns[(turns["verdict"] == CALLED) & (turns["kind"] == kind)] for kind in ("peak", "trough"))
    months = {
        "warning": peaks["months_to_warning"],
        "call": peaks["months_to_call"],
        "green_shoots": troughs["months_to_call"],
    }
    return {name: float(column.astype(float).mean()) for name, column in months.items()}
