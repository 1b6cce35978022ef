"""Ready-made paths for every series: more of the same, back to normal, or a replay of the past."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Literal, NamedTuple

import numpy as np

from greenshoots.data.calendar.periods import parse_period, period_name
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.interface.family import OUTLOOK_MONTHS

from .baseline import Baseline, Cell

_NORMAL_MONTHS = 120


class ReadyPath(NamedTuple):
    """`months` is how many to repeat, the month by which all is normal, or the month from which to replay."""

    kind: Literal["repeat", "normal", "replay"]
    months: int


def parse_path(text: str) -> ReadyPath:
    """`repeat:3`, `normal:2009-06`, `replay:2008-09`, or `replay:2008` from its January."""
    kind, _, detail = text.partition(":")
    if kind == "repeat" and detail in map(str, range(1, OUTLOOK_MONTHS + 1)):
        return ReadyPath("repeat", int(detail))
    if kind == "normal" and detail:
        return ReadyPath("normal", parse_period(detail)[0])
    if kind == "replay" and detail:
        return ReadyPath("replay", parse_period(detail + "-01" * bool(re.fullmatch(r"\d{4}", detail)))[0])
    raise MonitorError(
        f"'{text}' is not a path. Write repeat:3 (1 to {OUTLOOK_MONTHS} more months like the last), "
        "normal:2009-06 (back to normal by then) or replay:2008-09 (the year from then, over again)."
    )


def ready_path(baseline: Baseline, text: str, ids: Iterable[str]) -> dict[Cell, float]:
    """These series' coming figures on the path, after their transforms. Only published history is drawn on."""
    kind, months = parse_path(text)
    if kind == "normal" and not baseline.month <= months <= baseline.month + OUTLOOK_MONTHS:
        first, last = period_name(baseline.month), period_name(baseline.month + OUTLOOK_MONTHS)
        raise MonitorError(
            f"The path cannot be back to normal by {period_name(months)}. Choose from {first} to {last}."
        )
    earliest, latest = baseline.fit.sample.panel.start, baseline.latest_month({}) - 2
    if kind == "replay" and not earliest <= months <= latest:
        raise MonitorError(
            f"On {baseline.day} there is no year from {period_name(months)} to replay. "
            f"Choose a month from {period_name(earliest)} to {period_name(latest)}."
        )
    draw = {"repeat": _repeated, "normal": _back_to_normal, "replay": _replayed}[kind]
    return {cell: value for name in ids for cell, value in _released(baseline, name, draw(baseline, name, months))}


def _released(baseline: Baseline, name: str, path: dict[int, float]) -> Iterator[tuple[Cell, float]]:
    """A path by period as the series will publish it: a figure after skipped periods has their changes too."""
    step = baseline.definition[name].step
    for month in takewhile(max(path, default=-math.inf).__ge__, baseline.coming_months(name)):
        covered = range(month, month - baseline.months((name, month)), -step)
        if not math.isnan(total := sum(path.get(one, math.nan) for one in covered)):
            yield (name, month), total


def _history(baseline: Baseline, name: str) -> Floats:
    column = baseline.paces.column(name)[: baseline.periods(name).stop - baseline.paces.start]
    return column[~np.isnan(column)]


def _repeated(baseline: Baseline, name: str, months: int) -> dict[int, float]:
    past = baseline.periods(name)
    return dict.fromkeys(range(past.stop, past[-1] + months + 1, past.step), float(_history(baseline, name)[-1]))


def _back_to_normal(baseline: Baseline, name: str, by: int) -> dict[int, float]:
    """In a straight line from the last figure to the median of the last ten years."""
    past, history = baseline.periods(name), _history(baseline, name)
    ends = [past[-1], by], [history[-1], np.median(history[-_NORMAL_MONTHS // past.step :])]
    return {month: float(np.interp(month, *ends)) for month in range(past.stop, by + 1, past.step)}


def _replayed(baseline: Baseline, name: str, start: int) -> dict[int, float]:
    """The as-of month takes the part of `start`; a quarter takes that of the nearest quarter."""
    past = baseline.periods(name)
    back = past.step * round((baseline.month - start) / past.step)
    months = range(past.stop, baseline.month + OUTLOOK_MONTHS, past.step)
    return {month: baseline.paces.value(name, month - back) for month in months}
