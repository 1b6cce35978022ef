"""The monitor's history on the Data page. Each button carries the change that stands beside it, and does no other."""

from functools import partial
from typing import get_args

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Action, Form, Outcome, button
from greenshoots.dashboard.controls.widgets import notice, table, toolbar
from greenshoots.dashboard.wording.formats import capitalised, count, day_name
from greenshoots.data.store.journal import Direction
from greenshoots.data.store.undoing import OvertakenError, history, next_change, step
from greenshoots.data.support.errors import MonitorError

_LEADS: dict[Direction, str] = {"undo": "Last change", "redo": "Undone"}


def offers(context: PageContext) -> list[Component]:
    """The change that can be undone, the one that can be redone, and the earlier ones, as far as there are any."""
    shown, rows = [], []
    try:
        for direction, lead in _LEADS.items():
            if change := next_change(context.folder, None, direction):
                said = html.P(f"{lead}: {change.words}", className="subtitle")
                shown.append(toolbar(button(f"{direction.capitalize()} it", f"{direction}:{change.token}"), said))
        for one in history(context.folder):
            rows.append((capitalised(one.words), f"{day_name(one.made, short=True)}, {one.made:%H:%M}"))
    except MonitorError as error:
        shown.append(notice(error, kind="warning"))
    if len(rows) > 1:
        summary = html.Summary(f"History: {count(len(rows), 'change')}")
        shown.append(html.Details([summary, table("History", ("Change", "Made"), rows)]))
    return [html.Div(shown, id="history")] if shown else []


def _take(direction: Direction, context: PageContext, form: Form) -> Outcome:
    try:
        change = step(context.folder, None, direction, form["item"])
    except OvertakenError as error:
        return Outcome(str(error), kind="warning")  # which also draws the page as things now stand
    return Outcome(f"{direction.capitalize()}ne: {change.words}.", {"day": None} if change.has_figures else {})


ACTIONS: dict[str, Action] = {direction: partial(_take, direction) for direction in get_args(Direction)}
