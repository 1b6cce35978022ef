"""Every release day's view of every month: by calendar month, or by horizon."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import capitalised, count, day_name, percent, period_label
from greenshoots.dashboard.wording.hindsight import qualified, said
from greenshoots.dashboard.wording.release_days import release_notes
from greenshoots.data.calendar.periods import month_of, months_in, period_name
from greenshoots.data.chronology.turning_points import Turn
from greenshoots.data.monitor.vintages import Basis
from greenshoots.data.support.arrays import Days
from greenshoots.model import Call
from greenshoots.model.charts.chart import Axis, Chart, Heatmap, Line, Mark, NoChart, Points, Symbol
from greenshoots.model.interface.family import OUTLOOK_MONTHS
from greenshoots.model.real_time.phases import DOWNTURNS

from .common import (
    days_of,
    month_start,
    require_probability,
    source_line,
)
from .episodes import EPISODE, by_horizon, record_between, window
from .palette import AMBER, BLUE, GREY, RED
from .real_time import call_marks, calls_between

_MOST_DAYS = 700  # more than there are pixels
_MONTHS_BEFORE = 12
_HORIZONS = range(-_MONTHS_BEFORE, OUTLOOK_MONTHS + 1)
_COLOURS = "Blue is below 50%, red above."


def _thinned(table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The rows to draw, always with the last, and a remark if that is not all of them."""
    every = -(-len(table) // _MOST_DAYS)
    remark = f" One release day in {every} is drawn; zoom in for all." if every > 1 else ""
    return table.iloc[(len(table) - 1) % every :: every], remark


def _day_edges(days: pd.Index, start: date, end: date) -> tuple[Days, np.datetime64, np.datetime64]:
    """Each day's view holds until the next; the last gets room to be seen. Also the limits of their axis."""
    last = np.datetime64(end + timedelta(days=max((end - start).days // 100, 1)))
    edges = np.append(days_of(days), last)
    return edges, max(np.datetime64(start), edges[0]), last


def _notes(context: PageContext, days: pd.Index) -> tuple[str, ...]:
    return tuple(release_notes(context, days_of(days).tolist()))


def _overview(basis: Basis, days: int) -> str:
    return f"What the model {said(basis)}, over {count(days, 'release day')}"


def _turns(context: PageContext) -> list[tuple[str, list[Turn], str, Symbol]]:
    recessions = context.chronology.recessions
    peaks, troughs = [one.peak for one in recessions], [one.trough for one in recessions if one.trough]
    return [("Peak", peaks, RED, "up"), ("Trough", troughs, BLUE, "down")]


def _turn_name(kind: str, turn: Turn) -> str:
    return f"{kind} of {period_label(period_name(turn.month))}"


def _announcements(context: PageContext, first: np.datetime64, last: np.datetime64) -> tuple[Days, tuple[str, ...]]:
    """The days on which the committee announced a turn, and a note for each."""
    found = {
        f"{_turn_name(kind, turn)} announced on {day_name(turn.announced)}": turn.announced
        for kind, turns, _, _ in _turns(context)
        for turn in turns
        if turn.announced and first <= np.datetime64(turn.announced) <= last
    }
    return np.array(list(found.values()), "datetime64[D]"), tuple(found)


def heatmap_chart(context: PageContext) -> Chart:
    """The probability of recession in each month (across), as seen on each release day (up)."""
    require_probability(context)
    measure = context.family.measure
    start, end = window(context)
    first_month, last_month = month_of(start) - _MONTHS_BEFORE, month_of(end) + OUTLOOK_MONTHS
    if (left := context.view.day("months_from")) and (right := context.view.day("months_to")):
        first_month, last_month = month_of(left), min(month_of(right), last_month)
    paths = context.real_time.whole_replay.paths.loc[record_between(context, start, end).index]
    months = months_in(paths.columns)
    paths = paths.loc[:, (months >= first_month) & (months <= last_month)]
    if paths.empty:
        raise NoChart("There are no months in this part of the heatmap. Choose a span above to zoom out.")
    (drawn, thinned), months = _thinned(paths), months_in(paths.columns)
    x = np.array([month_start(month) for month in range(months[0], months[-1] + 2)])
    y, bottom, top = _day_edges(drawn.index, start, end)
    marks: list[Mark] = [Heatmap(measure.label, x, y, drawn.to_numpy(), notes=_notes(context, drawn.index))]
    diagonal = np.array([max(x[0], bottom), min(x[-1], top)])
    if diagonal[0] < diagonal[1]:
        marks.append(Line("The day’s own month", diagonal, diagonal, GREY, thin=True))
    for kind, turns, colour, symbol in _turns(context):
        if shown := [turn for turn in turns if x[0] <= month_start(turn.month + 1) <= x[-1]]:
            at, notes = np.array([month_start(turn.month + 1) for turn in shown]), [_turn_name(kind, t) for t in shown]
            name = f"{kind} ({context.chronology.name})"
            marks.append(Points(name, at, np.full(len(at), bottom), colour, symbol, notes=tuple(notes)))
    days, announced = _announcements(context, bottom, top)
    if announced:
        marks.append(Points("Announced", np.full(len(days), x[0]), days, AMBER, "diamond", notes=announced))
    return Chart(
        _overview(context.day.basis, len(paths)),
        f"Each row is one release day’s {measure.label.lower()}, month by month: smoothed left of the diagonal, "
        f"the outlook right of it. {_COLOURS}{thinned}",
        source_line(context),
        Axis("Month", "date", (x[0], x[-1])),
        Axis("Release day", "date", (bottom, top)),
        tuple(marks),
        paths.astype(float).round(5),
        480,
    )


def _turn_lines(context: PageContext, first: np.datetime64, last: np.datetime64) -> list[Line]:
    """The end of each peak or trough month, which slips down a row as each month passes."""
    lines = []
    for kind, turns, _, _ in _turns(context):
        x, y = [], []
        for turn in turns:
            months = range(turn.month + 1 - _HORIZONS[-1], turn.month + 2 - _HORIZONS[0])
            if month_start(months[0]) < last and first < month_start(months[-1]):
                x += [min(max(month_start(month), first), last) for month in (*months, months[-1])]
                y += [*(turn.month - month + 0.5 for month in months), np.nan]
        if x:
            name = f"{kind} ({context.chronology.name})"
            lines.append(Line(name, np.array(x), np.array(y), AMBER, dashed=kind == "Trough", steps=True))
    return lines


def _turn_of_view(own_month: "pd.Series[float]", calls: list[Call], context: PageContext) -> str:
    """A title on when the chance for the day's own month crossed one half, and on any call that it does not show."""
    high, subject = own_month > 0.5, f"the {context.family.measure.noun} for each day’s own month"
    for call in calls:
        # A call follows the last month with data, which can be on the other side of one half.
        if not (high == (call.phase in DOWNTURNS)).any():
            month = context.real_time.table["latest_month"][str(call.day)]
            return (
                f"{call.phase.capitalize()} would have been called on {day_name(call.day)}, at "
                f"{percent(call.probability)} for {period_label(month)}, though {subject} {_crossings(high)}"
            )
    return f"{capitalised(subject)} {_crossings(high)}"


def _crossings(high: "pd.Series[bool]") -> str:
    if high.all() or not high.any():
        return f"stayed {'above' if high.all() else 'below'} one half"
    first, last = high.index[high][[0, -1]]
    rise = [f"first passed one half on {day_name(first)}"] * (not high.iloc[0])
    fall = [f"was last above {'it' if rise else 'one half'} on {day_name(last)}"] * (not high.iloc[-1])
    dip = f"was last below one half on {day_name(high.index[~high][-1])}"
    return " and ".join(rise + fall) or dip


def horizon_heatmap_chart(context: PageContext) -> Chart:
    """The probability for the months behind and ahead (up) of each release day (across). By default, in an episode."""
    require_probability(context)
    measure = context.family.measure
    start, end = window(context, EPISODE)
    table = by_horizon(context, record_between(context, start, end).index, _HORIZONS)
    drawn, thinned = _thinned(table)
    x, left, right = _day_edges(drawn.index, start, end)
    y = np.arange(_HORIZONS.start, _HORIZONS.stop + 1) - 0.5
    basis, calls = context.day.basis, calls_between(context, start, end)
    marks: list[Mark] = [
        Heatmap(measure.label, x, y, drawn.to_numpy().T, notes=_notes(context, drawn.index)),
        Line("The day’s own month", np.array([left, right]), np.zeros(2), GREY, thin=True),
        *_turn_lines(context, left, right),
        *call_marks(calls, basis, 0.0),
    ]
    days, announced = _announcements(context, left, right)
    if announced:
        marks.append(Points("Announced", days, np.full(len(days), y[0]), AMBER, "diamond", notes=announced))
    return Chart(
        qualified(_turn_of_view(table[0], calls, context), basis) if len(calls) <= 2 else _overview(basis, len(table)),
        f"Each column is one release day’s {measure.label.lower()}: smoothed for the months behind it, "
        f"the outlook for those ahead. {_COLOURS}{thinned}",
        source_line(context),
        Axis(kind="date", limits=(left, right)),
        Axis("Months behind and ahead", limits=(y[0], y[-1])),
        tuple(marks),
        table.astype(float).round(5),
        380,
    )
