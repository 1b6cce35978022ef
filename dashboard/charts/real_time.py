"""Charts of the real-time record."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import count, day_name, percent, period_label
from greenshoots.dashboard.wording.hindsight import is_revised, qualified, said, view_of
from greenshoots.data.chronology.turning_points import Turn
from greenshoots.data.periods import add_months, month_of, months_in, period_name
from greenshoots.model.interface.family import OUTLOOK_MONTHS

from .chart import Axis, Chart, Heatmap, Line, Mark, NoChart, Points, Symbol
from .common import (
    ONE_HALF,
    PROBABILITY_AXIS,
    column,
    days_of,
    midpoints,
    month_start,
    recession_shades,
    require_probability,
    source_line,
)
from .palette import AMBER, BLUE, GREY, PHASE_COLOURS, RED

ZOOMS = {"35": "35 years", "all": "All", "10": "10 years", "2": "2 years", "0.5": "6 months"}
_MOST_ROWS = 700  # more than there are pixels
_MONTHS_BEFORE = 12
_HEIGHT = 480


def window(context: PageContext) -> tuple[date, date]:
    """The vintage days on show: a dragged box, or a span ending on the as-of day."""
    first, last = context.real_time.table.index[0].date(), context.day.as_of
    start, end = context.view.day("rows_from"), context.view.day("rows_to")
    if start and end and start <= min(end, last) and end >= first:
        return max(start, first), min(end, last)
    zoom = context.view.choice("zoom", tuple(ZOOMS))
    return first if zoom == "all" else max(add_months(last, -round(12 * float(zoom))), first), last


def _rows(context: PageContext) -> pd.DataFrame:
    """The record in the window, from the release in force when it opens."""
    start, end = window(context)
    vintages = context.real_time.table.index
    opening = vintages[vintages <= pd.Timestamp(start)][-1]
    return context.real_time.table.loc[opening : pd.Timestamp(end)]


def heatmap_chart(context: PageContext) -> Chart:
    """The probability of recession in each month (across), as seen on each release day (up)."""
    require_probability(context)
    start, end = window(context)
    first_month, last_month = month_of(start) - _MONTHS_BEFORE, month_of(end) + OUTLOOK_MONTHS
    if (left := context.view.day("months_from")) and (right := context.view.day("months_to")):
        first_month, last_month = month_of(left), min(month_of(right), last_month)
    paths = context.real_time.whole_replay.paths.loc[_rows(context).index]
    months = months_in(paths.columns)
    paths = paths.loc[:, (months >= first_month) & (months <= last_month)]
    if paths.empty:
        raise NoChart("There are no months in this part of the heatmap. Choose a span above to zoom out.")
    every = -(-len(paths) // _MOST_ROWS)
    drawn = paths.iloc[(len(paths) - 1) % every :: every]
    months = months_in(paths.columns)
    x = np.array([month_start(month) for month in range(months[0], months[-1] + 2)])
    top = np.datetime64(end + timedelta(days=max((end - start).days // 100, 1)))
    y = np.append(days_of(drawn.index), top)
    bottom = max(np.datetime64(start), y[0])
    diagonal = np.array([max(x[0], bottom), min(x[-1], top)])
    thinned = f" One release day in {every} is drawn; zoom in for all." if every > 1 else ""
    basis, days = context.day.basis, count(len(paths), "release day")
    return Chart(
        f"What the model {said(basis)}, over {days}"
        if is_revised(basis)
        else f"How the view of each month changed over {days}",
        "Each row is one release day’s probability of recession, month by month: smoothed left of the diagonal, "
        f"forecast right of it. Blue is below 50%, red above.{thinned}",
        source_line(context),
        Axis("Month", "date", (x[0], x[-1])),
        Axis("Release day", "date", (bottom, top)),
        (
            Heatmap("Probability of recession", x, y, drawn.to_numpy()),
            *([Line("The day’s own month", diagonal, diagonal, GREY, thin=True)] if diagonal[0] < diagonal[1] else []),
            *_turning_points(context, x[0], x[-1], bottom, top),
        ),
        paths.astype(float).round(5),
        _HEIGHT,
    )


def _turning_points(
    context: PageContext, left: np.datetime64, right: np.datetime64, bottom: np.datetime64, top: np.datetime64
) -> list[Points]:
    """Turning points along the month axis, and their announcements along the day axis."""
    name, recessions = context.chronology.name, context.chronology.recessions
    peaks, troughs = [r.peak for r in recessions], [r.trough for r in recessions if r.trough]
    marks, announcements = [], []
    kinds: list[tuple[str, list[Turn], str, Symbol]] = [("Peak", peaks, RED, "up"), ("Trough", troughs, BLUE, "down")]
    for kind, turns, colour, symbol in kinds:
        notes = {turn: f"{kind} of {period_label(period_name(turn.month))}" for turn in turns}
        shown = [turn for turn in turns if left <= month_start(turn.month + 1) <= right]
        x = np.array([month_start(turn.month + 1) for turn in shown])
        if shown:
            texts = tuple(notes[turn] for turn in shown)
            marks.append(Points(f"{kind} ({name})", x, np.full(len(x), bottom), colour, symbol, notes=texts))
        announcements += [
            (np.datetime64(turn.announced), f"{notes[turn]} announced on {day_name(turn.announced)}")
            for turn in turns
            if turn.announced and bottom <= np.datetime64(turn.announced) <= top
        ]
    if announcements:
        days, texts = zip(*announcements, strict=True)
        marks.append(Points("Announced", np.full(len(days), left), np.array(days), AMBER, "diamond", notes=texts))
    return marks


def real_time_chart(context: PageContext) -> Chart:
    """What the model said on each release day and the calls it made, against today's smoothed path."""
    require_probability(context)
    start, end = window(context)
    rows = _rows(context)
    smoothed = context.day.history["smoothed"]
    shown = smoothed[(months_in(smoothed.index) >= month_of(start) - 1) & (months_in(smoothed.index) <= month_of(end))]
    first, last = np.datetime64(min(start, end - timedelta(days=7))), np.datetime64(end)
    basis, views = context.day.basis, column(rows, "latest_probability")
    marks: list[Mark] = [
        Line(
            said(basis).capitalize(),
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
    calls = [call for call in context.real_time.calls if call.status != "reversed" and start <= call.day <= end]
    for phase, colour in PHASE_COLOURS.items():
        if chosen := [call for call in calls if call.phase == phase]:
            days = np.array([np.datetime64(call.day) for call in chosen])
            notes = tuple(qualified(f"{phase.capitalize()} call of {day_name(call.day)}", basis) for call in chosen)
            marks.append(
                Points(
                    f"{phase.capitalize()} call",
                    days,
                    np.array([c.probability for c in chosen]),
                    colour,
                    "up" if phase == "green shoots" else "down",
                    notes=notes,
                )
            )
    if not calls:
        title = qualified(f"No call in this period; the probability peaked at {percent(views.max())}", basis)
    elif is_revised(basis):
        title = f"The last call: the model {said(basis)}, “{calls[-1].phase}” on {day_name(calls[-1].day)}"
    else:
        title = f"The last call was {calls[-1].phase}, on {day_name(calls[-1].day)}"
    numbers = rows.drop(columns="provisional").assign(smoothed_today=smoothed.reindex(rows["latest_month"]).to_numpy())
    return Chart(
        title,
        f"Probability of recession. {view_of(basis)}: for the latest month with data, on each release day. "
        "Smoothed: each month as it looks with hindsight.",
        source_line(context),
        Axis(kind="date", limits=(first, last)),
        PROBABILITY_AXIS,
        tuple(marks),
        numbers,
        _HEIGHT,
    )
