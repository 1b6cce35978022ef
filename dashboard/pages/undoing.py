"""Undo and redo on the Data page. Each button carries the change that stands beside it, and does no other."""

from functools import partial

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Action, Form, Outcome, button
from greenshoots.dashboard.controls.widgets import notice, toolbar
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.store.journal import Direction
from greenshoots.data.store.undoing import OvertakenError, Part, next_change, step
from greenshoots.data.support.errors import MonitorError

# The button, and the words before the change's description.
_OFFERS: dict[tuple[Part, Direction], tuple[str, str]] = {
    ("figures", "undo"): ("Undo it", "Last change"),
    ("figures", "redo"): ("Redo it", "Undone"),
    ("settings", "undo"): ("Undo the change", "Last change of settings"),
    ("settings", "redo"): ("Redo the change", "Undone"),
}


def offers(context: PageContext, part: Part) -> list[Component]:
    """The change that can be undone and the one that can be redone, as far as there are any."""
    shown = []
    for (its_part, direction), (label, lead) in _OFFERS.items():
        try:
            if its_part == part and (change := next_change(context.folder, part, direction)):
                said = html.P(f"{lead}: {page_words(change.description)}", className="subtitle")
                shown.append(toolbar(button(label, f"{direction}-{part}:{change.token}"), said))
        except MonitorError as error:
            shown.append(notice(error, kind="warning"))
    return shown


def _take(part: Part, direction: Direction, context: PageContext, form: Form) -> Outcome:
    try:
        description = step(context.folder, part, direction, form["item"])
    except OvertakenError as error:
        return Outcome(str(error), kind="warning")  # which also draws the page as things now stand
    return Outcome(
        f"{direction.capitalize()}ne: {page_words(description)}.", {"day": None} if part == "figures" else {}
    )


ACTIONS: dict[str, Action] = {f"{direction}-{part}": partial(_take, part, direction) for part, direction in _OFFERS}
