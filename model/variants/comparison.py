"""Two monitors side by side on their common days."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day, month_index, quarter_of
from greenshoots.data.chronology.choosing import chronology
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.vintages import BASIS, Basis
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import stage
from greenshoots.model.evaluation.calls import judge_calls
from greenshoots.model.evaluation.delays import delays
from greenshoots.model.real_time.day import Day
from greenshoots.model.real_time.refits import Refits
from greenshoots.model.real_time.replay import Replayer
from greenshoots.model.real_time.target import quarterly_values
from greenshoots.model.runtime.display import Result

from .judging import Scores, happenings, judge, months_between
from .readings import readings

SIDES = ("a", "b")
_SAME_TARGET = 0.9  # correlation


@dataclass(frozen=True, eq=False)
class Comparison(Scores, Result):
    """Monitor b beside monitor a, judged by a's turning points and target. Get one from `Monitor.compare`.

    It has the fields of `Scores`, with the verdicts in `probability`, `outlook` and `gdp`, and these.

    Attributes
    ----------
    names, basis : tuple of str
        Each monitor's name, and what its figures rest on, as in `Day.basis`.
    path : DataFrame
        By month: the probability that `a` and `b` gave at its end.
    days : tuple of Day
        Each monitor's view on the last common day.
    calls, delays : DataFrame
        As in `TrackRecord`, with the `side` that each row is of.
    warnings : tuple of str
        What makes the comparison less than fair.
    """

    names: tuple[str, str]
    basis: tuple[Basis, Basis]
    path: pd.DataFrame
    days: tuple[Day, Day]
    calls: pd.DataFrame
    delays: pd.DataFrame
    warnings: tuple[str, ...]


def common_months(sides: Sequence[Refits], start: date | None, end: date | None) -> range:
    """Those at whose ends all have figures, from the first at which each reads the series that it then has."""
    begun, ended = max(one.days[0] for one in sides), min(one.days[-1] for one in sides)
    if start and end and end < start <= ended:
        raise MonitorError(f"The first day to judge, {start}, is after the last, {end}. Give an earlier first day.")
    months = months_between(max(begun, start or begun), min(ended, end or ended))
    # One long series can start a monitor years before its others. Those then count only from its next refit.
    for one in sides:
        while months and (refit := one.refit_day(last_day(months[0]))) < begun:
            if set(one.sample_on(begun).panel.ids) <= set(one.fit_on(refit).sample.panel.ids):
                break
            months = months[1:]
    if not months:
        spans = " and ".join(f"from {one.days[0]} to {one.days[-1]}" for one in sides)
        raise MonitorError(f"There is no month end to judge. The release days run {spans}. Choose days that all have.")
    return months


def truth_for(dataset: Dataset, months: range, as_of: date | None) -> tuple[Chronology, pd.DataFrame]:
    """The turning points and the `happenings`, as known on a day or else with full hindsight."""
    today = as_of or dataset.vintages.days[-1]
    dates = chronology(dataset, today, hindsight=as_of is None)
    return dates, happenings(dataset, dates, months, today)


def hindsight_warnings(a: Dataset, b: Dataset, day: date) -> list[str]:
    """On series that the two do not have on the same footing."""
    first, second = ({name: one.basis(day, [name]) for name in one.vintages.ids} for one in (a, b))
    said = []
    for own, bases, other, others in ((a, first, b, second), (b, second, a, first)):
        revised = [name for name, basis in bases.items() if basis in ("pseudo real time", "mixed")]
        revised = [
            own.definition[name].name for name in revised if others.get(name, "true vintages") == "true vintages"
        ]
        if revised and "true vintages" in others.values():
            names = ", ".join(revised[:4]) + f" and {len(revised) - 4} more" * (len(revised) > 4)
            said.append(
                f"{own.definition.name} has hindsight, which may flatter it: it reads revised figures of {names}, "
                f"while {other.definition.name} has true vintages."
            )
    if a.definition.simulated != b.definition.simulated:
        said.append(f"One of the two rests on {BASIS['simulated']}.")
    return said


def _other_truths(a: Dataset, b: Dataset, dates: Chronology, months: range, day: date) -> list[str]:
    judged, said = f"Both are judged by {{}} of {a.definition.name}, and {b.definition.name} has {{}}.", []
    own, theirs = np.array(months), chronology(b, day, hindsight=True)
    if (dates.in_recession(own) != theirs.in_recession(own))[dates.covers(own) & theirs.covers(own)].any():
        said.append(judged.format("the recession dates", "others"))
    if a.definition.target and b.definition.target:
        quarters = sorted(set(map(quarter_of, months)))
        figures = [
            quarterly_values(x.vintages.as_of(day), x.definition[x.definition.target or ""], quarters) for x in (a, b)
        ]
        first, second = pd.DataFrame(np.transpose(figures)).dropna().to_numpy().T
        if np.sum((first - second) ** 2) > 2 * (1 - _SAME_TARGET) * np.sum(
            (first - first.sum() / max(len(first), 1)) ** 2
        ):
            said.append(judged.format("the target", "another, or has it in other units"))
    return said


def compare(
    a: Replayer,
    b: Replayer,
    window: tuple[date | None, date | None],
    as_of: date | None,
    tried: int,
    jobs: int | None,
    stand_ins: Sequence[pd.DataFrame | None] = (None, None),
) -> Comparison:
    """A side's `stand_ins` are readings to score in place of its own, and only their months are then judged."""
    if tried < 1:
        raise MonitorError(f"The number of variants tried is {tried}. Give 1 or more.")
    if jobs is not None and jobs < 1:
        raise MonitorError(f"jobs is {jobs}. Give 1 or more, or leave it out to use every core.")
    end = min(filter(None, (window[1], as_of, a.refits.days[-1], b.refits.days[-1])))
    months, (first, second) = common_months((a.refits, b.refits), window[0], end), (a.refits.dataset, b.refits.dataset)
    for held in (one.index for one in stand_ins if one is not None):
        months = range(max(months.start, held[0]), min(months.stop, held[-1] + 1))
        if not months:
            span = f"from {last_day(held[0])} to {last_day(held[-1])}"
            raise MonitorError(f"The proposal was scored only {span}. Choose days among those, or propose again.")
    dates, truth = truth_for(first, months, as_of)
    tables, calls, turns = [], [], []
    for k, (side, one, stand_in) in enumerate(zip(SIDES, (a, b), stand_ins, strict=True)):
        opening = one.refits.vintage_of(last_day(months[0]))
        with stage(k / 2, k / 2 + 0.35):
            replay = one.replay(opening, one.refits.vintage_of(end), jobs, None)
        with stage(k / 2 + 0.35, k / 2 + 0.5):
            tables.append(readings(one.refits, months, jobs) if stand_in is None else stand_in)
        calls.append(judge_calls(replay.calls, dates).assign(side=side))
        turns.append(delays(replay.table["phase"], replay.calls, dates).assign(side=side))
    days = Day(a.refits, a, end), Day(b.refits, b, end)
    path = pd.DataFrame({side: one["probability"].reindex(months) for side, one in zip(SIDES, tables, strict=True)})
    undated = [] if dates.covers(np.array(months)).any() else [dates.coverage]
    return Comparison(
        **vars(judge(truth, tables[0], tables[1], tried)),
        names=(first.definition.name, second.definition.name),
        basis=(days[0].basis, days[1].basis),
        path=path.set_axis(month_index(np.array(months))),
        days=days,
        calls=_stacked(calls),
        delays=_stacked(turns),
        warnings=(*undated, *hindsight_warnings(first, second, end), *_other_truths(first, second, dates, months, end)),
        origin=days[0].origin,
    )


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame([row for table in tables for row in table.to_dict("records")], columns=tables[0].columns)
