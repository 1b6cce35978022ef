"""The real-time probability and its calls, against hindsight."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from greenshoots.dashboard.context.on_record import OVERLAY, said_by
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import day_name, percent
from greenshoots.dashboard.wording.hindsight import qualified, said, view_of
from greenshoots.data.calendar.periods import month_of, months_in
from greenshoots.data.monitor.vintages import Basis
from greenshoots.model import Call
from greenshoots.model.charts.chart import Axis, Chart, Line, Mark, Points

from .common import (
    ONE_HALF,
    PROBABILITY_AXIS,
    column,
    days_of,
    midpoints,
    recession_shades,
    require_probability,
    source_line,
)
from .episodes import record_between, window
from .palette import AMBER, BLUE, PHASE_COLOURS, RED


def calls_between(context: PageContext, start: date, end: date) -> list[Call]:
    """The calls of these days that had not been reversed by the as-of day."""
    return [call for call in context.real_time.calls if call.status != "reversed" and start <= call.day <= end]


def call_marks(calls: list[Call], basis: Basis, height: float | None = None) -> list[Points]:
    """A marker for each call on its day, at its probability unless a `height` is given."""
    return [
        Points(
            f"{phase.capitalize()} call",
            np.array([np.datetime64(call.day) for call in chosen]),
            np.array([call.probability if height is None else height for call in chosen]),
            colour,
            "up" if phase == "green shoots" else "down",
            notes=tuple(qualified(f"{phase.capitalize()} call of {day_name(call.day)}", basis) for call in chosen),
            leads_to_day=True,
        )
        for phase, colour in PHASE_COLOURS.items()
        if (chosen := [call for call in calls if call.phase == phase])
    ]


def _on_record(context: PageContext, start: date, end: date) -> list[Points]:
    """If the URL asks for them: the probabilities that exports and refreshes gave for these days."""
    found = said_by(context)[0] if context.view.get(OVERLAY) == "on" else []
    notes = {  # the first occasion, where a figure was given again
        (day, one.latest_probability): (
            f"{one.occasion.capitalize()} on {day_name(one.written.date())}, as of {day_name(one.as_of)}"
        )
        for one in reversed(found)
        if start <= (day := min(one.as_of, context.day.as_of)) <= end and one.latest_probability is not None
    }
    days, values = np.array([day for day, _ in notes], "datetime64[D]"), np.array([value for _, value in notes])
    return [Points("What we said", days, values, AMBER, "diamond", notes=tuple(notes.values()))] if notes else []


def real_time_chart(context: PageContext) -> Chart:
    """What the model would have said on each release day, and its calls, against today's smoothed path."""
    require_probability(context)
    start, end = window(context)
    rows = record_between(context, start, end)
    smoothed = context.day.history["smoothed"]
    shown = smoothed[(months_in(smoothed.index) >= month_of(start) - 1) & (months_in(smoothed.index) <= month_of(end))]
    first, last = np.datetime64(min(start, end - timedelta(days=7))), np.datetime64(end)
    basis, views = context.day.basis, column(rows, "latest_probability")
    measure = context.family.measure
    on_record = _on_record(context, start, end)
    marks: list[Mark] = [
        Line(
            "Replayed today" if on_record else said(basis).capitalize(),
            np.append(days_of(rows.index), last),
            np.append(views, views[-1]),
            BLUE,
            steps=True,
            thin=True,
        ),
        Line("Smoothed today", midpoints(shown.index), shown.to_numpy(), RED),
        *recession_shades(context, first, last),
        ONE_HALF,
    ]
    calls = calls_between(context, start, end)
    marks += call_marks(calls, basis) + on_record
    if not calls:
        peak = f"for the latest month with data, the {measure.term} peaked at {percent(views.max())}"
        title = qualified(f"No call stood in this period; {peak}", basis)
    else:
        title = qualified(f"The last call would have been {calls[-1].phase}, on {day_name(calls[-1].day)}", basis)
    today = smoothed.reindex(rows["latest_month"]).to_numpy()
    numbers = rows.drop(columns=["provisional", "within"]).assign(smoothed_today=today)
    return Chart(
        title,
        f"{measure.label}. {view_of(basis)}: for the latest month with data, on each release day. "
        "Smoothed: each month as it looks with hindsight.",
        source_line(context),
        Axis(kind="date", limits=(first, last)),
        replace(PROBABILITY_AXIS, title=measure.term.capitalize()),
        tuple(marks),
        numbers,
    )
