"""Slow work in words, on a page that is usable meanwhile."""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.job import Pending
from greenshoots.dashboard.context.view import View

from .widgets import attributes, link, notice


def how_far(pending: Pending) -> str:
    """Its place in line or its steps, in a sentence; nothing if it has neither."""
    if pending.place:
        return f"The server is busy: this is number {pending.place} in line."
    return f"{pending.done:,} of {pending.total:,} done." if pending.total else ""


def progress_line(pending: Pending) -> str:
    """What is being done and how far it is, in a sentence or two."""
    return f"{pending.label}. {how_far(pending)}".strip()


def still_to_come(pending: Pending | None, redraws: str) -> list[Component]:
    """A line on work that a page was drawn without. assets/waiting.js then `redraws` "page" or "controls"."""
    if pending is None or not pending.token:
        return []
    data = attributes(data_token=pending.token, data_redraws=redraws)
    return [html.Span(progress_line(pending), className="unfinished", hidden=redraws != "page", **data)]


def under_way(view: View, entry: str, pending: Pending) -> Component:
    """A notice on the work that the URL follows in this `entry`, with Cancel."""
    return notice(*still_to_come(pending, "page"), " ", link(view, "Cancel", {entry: None}, data_cancel=pending.token))
