"""Chauvet and Piger's (2008) rule for dating turning points in real time."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import months_in, period_name
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.support.arrays import Floats
from greenshoots.model.real_time.replay import Replay

_HIGH, _LOW, _RUN = 0.8, 0.2, 3
_MATCH_MONTHS = 9

COLUMNS = ["kind", "month", "called", "official_month", "months_off", "announced", "days_ahead", "verdict"]


def next_turn(path: Floats, after: int, in_recession: bool) -> int | None:
    """The last month of the current phase, once three months running have left it beyond doubt."""
    evidence = (path <= _LOW if in_recession else path >= _HIGH)[after + 1 :]
    if len(evidence) < _RUN:
        return None
    runs = np.flatnonzero(np.convolve(evidence, np.ones(_RUN), "valid") == _RUN)
    if not runs.size:
        return None
    turn = after + int(runs[0])
    while turn > after + 1 and (path[turn] < 0.5 if in_recession else path[turn] > 0.5):
        turn -= 1
    return turn


def _dated_turns(replay: Replay) -> Iterator[tuple[str, int, date]]:
    """Each turn with the day it could first be dated. Turns already in the first vintage were not called."""
    first_month = int(months_in(replay.paths.columns)[0])
    last_turn, in_recession = -1, False
    rows = zip(replay.table.index, months_in(replay.table["latest_month"]), replay.paths.to_numpy(), strict=True)
    for row, (vintage, latest, path) in enumerate(rows):
        while (turn := next_turn(path[: latest + 1 - first_month], last_turn, in_recession)) is not None:
            if row:
                yield "trough" if in_recession else "peak", first_month + turn, vintage.date()
            last_turn, in_recession = turn, not in_recession


def chauvet_piger(replay: Replay, chronology: Chronology) -> pd.DataFrame:
    """A row per turn dated by the rule, with the official one near it if there is one."""
    rows = []
    for kind, month, called in _dated_turns(replay):
        row: dict[str, object] = {"kind": kind, "month": period_name(month), "called": called}
        row["verdict"] = chronology.why_unjudged(month - _MATCH_MONTHS, month + _MATCH_MONTHS) or "none near"
        official = filter(None, (r.peak if kind == "peak" else r.trough for r in chronology.recessions))
        nearest = min(official, key=lambda turn: abs(turn.month - month), default=None)
        if nearest is not None and abs(nearest.month - month) <= _MATCH_MONTHS:
            row |= {"official_month": period_name(nearest.month), "months_off": month - nearest.month}
            row["verdict"] = "confirmed"
            if nearest.announced is not None:
                row |= {"announced": nearest.announced, "days_ahead": (nearest.announced - called).days}
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS)
