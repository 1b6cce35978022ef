"""Real-time calls set against a chronology."""

from collections.abc import Sequence

import pandas as pd

from greenshoots.data.calendar.periods import month_of, period_name
from greenshoots.data.chronology.turning_points import NOT_YET_DATED, Chronology, Recession, Turn
from greenshoots.model.real_time.phases import DOWNTURNS, Call

EARLY_MONTHS = 6  # a downturn called this long before the peak still counts
LATE_MONTHS = 6  # and one called this long after the trough, since data lag
EARLY_SHOOTS_MONTHS = 3

COLUMNS = ["phase", "day", "probability", "verdict", "turn", "months_after_turn", "announced", "days_ahead"]


def judge_calls(calls: Sequence[Call], chronology: Chronology) -> pd.DataFrame:
    """A row per call. `days_ahead` is the lead over the committee's announcement."""
    rows, called = [], set[Turn | None]()
    for call in calls:
        verdict, turn = _verdict(call, chronology, called)
        called.add(turn)
        row = {"phase": call.phase, "day": call.day, "probability": call.probability, "verdict": verdict}
        if turn is not None:
            row |= {"turn": period_name(turn.month), "months_after_turn": month_of(call.day) - turn.month}
        if turn is not None and turn.announced is not None:
            row |= {"announced": turn.announced, "days_ahead": (turn.announced - call.day).days}
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS)


def dated_end(recession: Recession, chronology: Chronology) -> int:
    """Its trough; while it lasts, the last month that is dated."""
    if recession.trough:
        return recession.trough.month
    return max([recession.peak.month, *(span[-1] for span in chronology.spans)])


def _verdict(call: Call, chronology: Chronology, called: set[Turn | None]) -> tuple[str, Turn | None]:
    if call.status != "held":
        return call.status, None
    month = month_of(call.day)
    begun = [recession for recession in chronology.recessions if recession.peak.month - EARLY_MONTHS <= month]
    if call.phase in DOWNTURNS:
        if begun:
            peak, known_end = begun[-1].peak, dated_end(begun[-1], chronology)
            if month <= known_end + (0 if peak in called else LATE_MONTHS):  # only the first call of it may be late
                return "confirmed", peak
        return chronology.why_unjudged(month - LATE_MONTHS, month + EARLY_MONTHS) or "false alarm", None
    begun = [recession for recession in begun if recession.peak.month < month]
    trough = begun[-1].trough if begun else None
    if begun and trough is None:
        return NOT_YET_DATED, None
    if trough is not None and month < trough.month - EARLY_SHOOTS_MONTHS:
        return "too early", None
    if trough is not None and month <= trough.month + 2 * LATE_MONTHS:
        return "confirmed", trough
    return chronology.why_unjudged(month - 2 * LATE_MONTHS, month + EARLY_MONTHS) or "ends a false alarm", None
