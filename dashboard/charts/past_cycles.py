"""This cycle laid over the earlier ones, from their peaks or from their green shoots."""

from itertools import cycle, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.factor import factor_unit
from greenshoots.dashboard.wording.formats import as_subject, count, period_label
from greenshoots.dashboard.wording.hindsight import figures_as
from greenshoots.data.calendar.periods import last_day, month_of, months_in
from greenshoots.model import Call
from greenshoots.model.charts.chart import Axis, Chart, Line, Mark, NoChart, Points, Rule
from greenshoots.model.real_time.phases import PhaseTracker

from .common import PROBABILITY_AXIS, cut_off, require_probability, source_line
from .palette import PAST_CYCLE_COLOURS, PHASE_COLOURS, RED

ALIGNMENTS = {"peak": "From the peak", "shoots": "From green shoots"}
_FACTOR, _PROBABILITY = ":factor", ":probability"  # apart from the series' ids
_MONTHS = range(-12, 37)
_MOST_CYCLES = 9
_FEWEST_MONTHS = 3  # after the turn, before cycles can be called alike


class _Turn(NamedTuple):
    month: int
    dip: int | None = None  # the month of the double dip that followed


def subjects(context: PageContext) -> dict[str, str]:
    """What can be laid over its past, by its name in the URL."""
    own = {_FACTOR: "Common factor", _PROBABILITY: context.family.measure.label}
    return own | {series.id: series.name for series in context.definition.series}


def _calls(context: PageContext) -> list[Call]:
    """The replay's; before it begins, those that the filtered history would give."""
    record, tracker = context.real_time, PhaseTracker(context.definition.signals)
    history = context.day.history["filtered"]
    for month, probability in zip(months_in(history.index).tolist(), history, strict=True):
        if (known := last_day(month + 1)) < record.table.index[0].date():
            tracker.observe(known, probability)
    return [call for call in (*tracker.calls, *record.calls) if call.status != "reversed"]


def _green_shoots(context: PageContext) -> list[_Turn]:
    return [
        _Turn(month_of(call.day), month_of(after.day) if after and after.phase == "double dip" else None)
        for call, after in pairwise([*_calls(context), None])
        if call and call.phase == "green shoots"
    ]


def _peaks(context: PageContext) -> tuple[list[_Turn], bool]:
    """The dated ones, then the model's own if it sees a recession that is not yet dated; and whether it does."""
    smoothed = context.day.history["smoothed"]
    dated = [(one.peak.month, one.trough.month if one.trough else None) for one in context.chronology.recessions]
    months = months_in(smoothed.index)
    own = int(months[(smoothed <= 0.5).to_numpy()].max(initial=months[0]))
    is_new = bool(smoothed.iloc[-1] > 0.5) and all(trough is not None and trough <= own for _, trough in dated)
    dated += [(own, None)] * is_new
    within = context.definition.signals.double_dip_months
    following = [peak for peak, _ in dated[1:]]
    turns = [
        _Turn(peak, after if after is not None and trough is not None and after - trough < within else None)
        for (peak, trough), after in zip(dated, [*following, None], strict=False)
    ]
    return turns, is_new


def _values(context: PageContext, subject: str) -> "tuple[pd.Series[float], bool, Axis, str]":
    """By month; whether they are changes to be summed; their axis; and how they stand."""
    day = context.day
    if subject == _PROBABILITY:
        return day.history["smoothed"], False, PROBABILITY_AXIS, "smoothed"
    if subject == _FACTOR:
        return day.factor("quarterly")["mean"], False, Axis(factor_unit(context)), "in quarterly form, smoothed"
    series, stands = context.definition[subject], figures_as(context.dataset.basis(day.as_of, [subject]))
    if not series.is_change:
        return day.headlines[subject].interpolate(limit=2, limit_area="inside"), False, Axis(day.units[subject]), stands
    panel = context.dataset.vintages.as_of(day.as_of)
    changes = pd.Series(panel.spread(subject, series.step) / series.step, day.data.index)
    unit = "Change since the turn" + ", 100 × log" * (series.transform == "growth")
    return changes.bfill(limit=series.step - 1) if series.step > 1 else changes, True, Axis(unit), stands


def _aligned(values: "pd.Series[float]", turn: int, *, summed: bool) -> "pd.Series[float]":
    own = values.set_axis(months_in(values.index) - turn).reindex(_MONTHS)
    if not summed:
        return own
    before = -own.loc[:0][::-1].cumsum(skipna=False).shift(fill_value=0.0)[::-1]
    return pd.Series(np.append(before, own.loc[1:].cumsum(skipna=False)), own.index)


def _finding(table: pd.DataFrame, since: str) -> str:
    own = table.iloc[:, -1].loc[0:].dropna()
    gaps = table.iloc[:, :-1].loc[own.index].sub(own, axis=0).pow(2).mean(skipna=False).dropna()
    if len(own) <= _FEWEST_MONTHS or gaps.empty:
        return f"It is too soon to say which cycle is like the one from {table.columns[-1]}"
    months = count(int(own.index[-1]), "month")
    return f"Over {months} from {since} of {table.columns[-1]}, the closest cycle is that from {gaps.idxmin()}"


def past_cycles_chart(context: PageContext) -> Chart:
    """The factor, the probability or an indicator around each turn, with the latest in bold."""
    require_probability(context)
    subject = context.view.choice("overlaid", tuple(subjects(context)))
    if from_peak := context.view.choice("align", tuple(ALIGNMENTS)) == "peak":
        turns, is_new = _peaks(context)
        dates = f"Peaks: {context.chronology.name or 'none dated'}{'; the last is the model’s' * is_new}"
    else:
        turns, dates = _green_shoots(context), "Green shoots as the model would have called them"
    values, summed, y, stands = _values(context, subject)
    names = {period_label(pd.Period(ordinal=turn.month, freq="M"), short=True): turn for turn in turns}
    paths = {name: _aligned(values, turn.month, summed=summed) for name, turn in names.items()}
    shown = [name for name, path in paths.items() if path.count() > 1][-_MOST_CYCLES:]
    if len(shown) < 2 or shown[-1] != list(names)[-1]:
        raise NoChart("These figures do not cover the latest such turn and an earlier one. Choose others.")
    table, x = pd.DataFrame({name: paths[name] for name in shown}).rename_axis("months"), np.array(_MONTHS, float)
    marks: list[Mark] = [Line(shown[-1], x, table[shown[-1]].to_numpy(), RED)]
    dips = []
    for name, colour in zip(reversed(shown[:-1]), cycle(PAST_CYCLE_COLOURS)):
        month, dip = names[name]
        label = name + ", then a double dip" * (dip is not None)
        marks.append(Line(label, x, table[name].to_numpy(), colour, dashed=dip is not None, thin=True))
        dips += [(dip - month, table[name][dip - month])] if dip is not None and dip - month in _MONTHS else []
    if dips := [one for one in dips if not np.isnan(one[1])]:
        months, heights = np.array(dips).T
        marks.append(Points("Double dip", months, heights, PHASE_COLOURS["double dip"], "down"))
    extremes = pd.concat([table.min(), table.max()])
    others = extremes.drop(extremes.abs().idxmax())
    limits, remark = cut_off(extremes, others) if summed or subject == _FACTOR else (None, "")
    turn = "the peak" if from_peak else "green shoots"
    return Chart(
        _finding(table, "the peak" if from_peak else "the green shoots"),
        f"{as_subject(subjects(context)[subject])}, {stands}. {dates}.{remark}",
        source_line(context),
        Axis(f"Months from {turn}", limits=(x[0], x[-1])),
        Axis(y.title, y.kind, limits or y.limits),
        (*marks, Rule("x", 0.0)),
        table,
        380,
    )
