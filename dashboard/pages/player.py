"""The Real time page's player. The frames go out with the page, and assets/player.js steps through them."""

import json
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.common import ONE_HALF, days_of, month_start
from greenshoots.dashboard.charts.episodes import EPISODE, by_horizon, record_between, window
from greenshoots.dashboard.charts.palette import GREY, RED
from greenshoots.dashboard.charts.real_time import call_marks, calls_between
from greenshoots.dashboard.charts.screen import CONFIG, figure
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.widgets import attributes, section
from greenshoots.dashboard.wording.formats import day_name, percent, period_label
from greenshoots.dashboard.wording.hindsight import qualified
from greenshoots.dashboard.wording.release_days import release_notes
from greenshoots.data.calendar.periods import month_of
from greenshoots.data.support.legible import legible
from greenshoots.model.charts.chart import Axis, Chart, Line, Points
from greenshoots.model.interface.family import OUTLOOK_MONTHS

_MOST_FRAMES = 700  # outside an episode; more would take minutes to watch
_HORIZONS = range(-24, OUTLOOK_MONTHS + 1)
_MONTHS_BEFORE = 3


def _calls(context: PageContext, start: date, end: date) -> dict[date, dict[str, str]]:
    """By day, marked as in the charts."""
    return {
        day: {"name": mark.name, "colour": mark.colour, "sign": "▲" if mark.symbol == "up" else "▼"}
        for mark in call_marks(calls_between(context, start, end), context.day.basis)
        for day in mark.x.tolist()
    }


def frames(context: PageContext, rows: pd.DataFrame) -> list[dict[str, Any]]:
    """What the player shows for each of these rows of the record. A `path` runs over `_HORIZONS`."""
    days: list[date] = days_of(rows.index).tolist()
    paths = by_horizon(context, rows.index, _HORIZONS).to_numpy(float).round(3)
    what = "Tendency to recession" if context.family.caution else "Chance of recession"
    calls = _calls(context, days[0], days[-1])
    return [
        {
            "day": str(day),
            "title": day_name(day),
            "phase": "" if context.family.caution else row["phase"] or "",
            "subject": f"{what} in {period_label(row['month'])}",
            "chance": percent(row["probability"]),
            "releases": legible(note),
            "call": calls.get(day),
            "path": np.where(np.isnan(path), None, path).tolist(),  # type: ignore[call-overload]
        }
        for day, row, note, path in zip(days, rows.to_dict("records"), release_notes(context, days), paths, strict=True)
    ]


def _stage(start: date, end: date) -> dict[str, Any]:
    """The figure whose four traces the script fills, by name."""
    empty = np.array([])
    marks = (
        Line("Smoothed", empty, empty, RED),
        Line("Outlook", empty, empty, RED, dashed=True),
        Line("The release day before", empty, empty, GREY, thin=True),
        Points("The day’s own month", empty, empty, RED),
        ONE_HALF,
    )
    limits = month_start(month_of(start) - _MONTHS_BEFORE), month_start(month_of(end) + OUTLOOK_MONTHS + 1)
    x, y = Axis(kind="date", limits=limits), Axis(kind="percent", limits=(-0.05, 1.05))
    return figure(Chart("", "", "", x, y, marks, pd.DataFrame(), 210)) | {"config": CONFIG}


def player(context: PageContext) -> Component:
    """Controls to play the release days on show, with each day's releases and its view of the months around it."""
    start, end = window(context)
    rows = record_between(context, start, end)
    title = qualified("Day by day", context.day.basis)
    if len(rows) > _MOST_FRAMES and context.view.get("zoom") != EPISODE:
        return section(title, html.P("Choose an episode or a shorter span above to play it.", className="subtitle"))
    script = {"frames": frames(context, rows), "behind": -_HORIZONS.start, "figure": _stage(start, end)}
    hint = (
        "Red is the day’s view of each month, smoothed and then dashed for its outlook. Grey is the release day before."
    )
    return section(
        title,
        html.P(hint, className="subtitle"),
        html.Div(id="player", **attributes(data_script=json.dumps(script, separators=(",", ":")))),
        class_name="player",
    )
