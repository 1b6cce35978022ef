"""Refreshing from the publishers, in the background."""

import contextlib
import uuid
from collections.abc import Callable
from typing import TYPE_CHECKING

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.background import Pending
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Form, Outcome, button
from greenshoots.dashboard.controls.widgets import notice, section
from greenshoots.dashboard.wording.formats import count
from greenshoots.data.errors import MonitorError
from greenshoots.model.runtime.progress import Progress

if TYPE_CHECKING:
    from greenshoots.data.sources import RefreshReport


def _job(
    context: PageContext, token: str, work: "Callable[[Progress], RefreshReport]", patience: float
) -> "RefreshReport":
    return context.workspace.background.result(("refresh", token), "Downloading from the publishers", work, patience)


def start(context: PageContext, _: Form) -> Outcome:
    """Begin the download, and go to the Data page, which follows it by a token in the URL."""
    from greenshoots.data.sources import refresh

    token, folder = uuid.uuid4().hex, context.folder
    with contextlib.suppress(Pending):
        _job(context, token, lambda report: refresh(folder, progress=report), 0)
    return Outcome(changes={"refreshing": token, "day": None}, page="data")


def card(context: PageContext) -> Component:
    """The Refresh button, and the report of the refresh that the URL names."""
    sourced = [series for series in context.written_definition.series if series.source]
    title = "Refresh from the publishers"
    if not sourced:
        return section(
            title, html.P("No series of this monitor names a source to download from.", className="subtitle")
        )
    hint = html.P(f"Downloads new figures and revisions for {len(sourced)} series.", className="subtitle")
    return section(title, hint, button("Refresh", "refresh"), *_report(context))


def _report(context: PageContext) -> list[Component]:
    def forgotten(_: Progress) -> "RefreshReport":  # a link must never start a download
        raise MonitorError("The report of that refresh is no longer kept.")

    if not (token := context.view.get("refreshing")):
        return []
    try:
        report = _job(context, token, forgotten, 0.7)
    except MonitorError as error:
        return [notice(str(error), kind="problem")]
    definition = context.written_definition
    see = html.A("See the monitor", href=context.view.on_page("").link())
    return [
        notice(f"Added {count(report.added, 'figure')}. ", see),
        *(notice(f"{definition[one.id].name} was not updated. {one.error}", kind="problem") for one in report.failed),
        *(notice(text, kind="warning") for text in report.notices),
    ]
