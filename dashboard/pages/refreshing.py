"""Refreshing from the publishers, in the background."""

import contextlib
from dataclasses import replace
from typing import TYPE_CHECKING

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.job import Pending
from greenshoots.dashboard.context.on_record import put_on_record
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.actions import Form, Outcome, button
from greenshoots.dashboard.controls.waiting import under_way
from greenshoots.dashboard.controls.widgets import notice, section
from greenshoots.dashboard.wording.formats import capitalised, count
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.catalogue import outdated
from greenshoots.data.monitor.shipped import may_be_behind, newer_in
from greenshoots.data.store.catching_up import merge_bundled
from greenshoots.data.store.stored_rows import read_stored_rows
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listener

if TYPE_CHECKING:
    from greenshoots.data.sources import RefreshReport

_LABEL = "Downloading from the publishers"


def start(context: PageContext, _: Form) -> Outcome:
    """Begin the download, and go to the Data page, which follows it by a token in the URL."""
    latest = context.with_view(View("", (("economy", context.economy),)))
    token = context.workspace.background.start(latest.task(_LABEL, _refresh))
    return Outcome(changes={"refreshing": token, "day": None}, page="data")


def _refresh(workspace: Workspace, view: View) -> "RefreshReport":
    from greenshoots.data.sources import refresh

    report = refresh(PageContext(workspace, view).folder, progress=listener())
    if (report.added or not report.failed) and (remark := put_on_record(PageContext(workspace, view), "refresh")):
        return replace(report, notes=(*report.notes, remark))
    return report


def report_of(workspace: Workspace, token: str) -> "RefreshReport":
    """That of the download with this token. Raises `Pending` while it is under way, or its `MonitorError`."""
    from greenshoots.data.sources import RefreshReport

    if not isinstance(report := workspace.background.outcome(token), RefreshReport):
        raise MonitorError("The report of that download is no longer kept.")
    return report


def what_came(report: "RefreshReport", view: View, problems: list[Component], subject: str = "") -> list[Component]:
    """A download's result and warnings. If it brought nothing but `problems`, they stand alone."""
    said = f"added {count(report.added, 'figure')}" if report.added else "nothing new has been published"
    said = f"{subject}: {said}. " if subject else f"{capitalised(said)}. "
    result = [notice(said, html.A("See the monitor", href=view.link()))] * bool(report.added or not problems)
    return [*result, *problems, *(notice(text, kind="warning") for text in report.notices)]


def merge(context: PageContext, _: Form) -> Outcome:
    """Take this version's bundled data into the user's copy."""
    merged = merge_bundled(context.folder)
    return Outcome(f"Merged: {merged}." if merged else "There was nothing to merge.", changes={"day": None})


def card(context: PageContext) -> Component:
    """The Refresh button, the report of the refresh that the URL names, and any offer of newer bundled data."""
    sourced = [series for series in context.written_definition.series if series.source]
    title = "Refresh from the publishers"
    if not sourced:
        hint = html.P("No series of this monitor names a source to download from.", className="subtitle")
        return section(title, hint, *_offer(context))
    hint = html.P(f"Downloads new figures and revisions for {len(sourced)} series.", className="subtitle")
    return section(title, hint, button("Refresh", "refresh"), *_report(context), *_offer(context))


def _offer(context: PageContext) -> list[Component]:
    with contextlib.suppress(MonitorError):  # the page says elsewhere what is wrong with the monitor
        if behind := outdated(context.folder):
            return [notice(behind.notice, kind="warning")]
        if not may_be_behind(context.folder):
            return []
        stored = read_stored_rows(context.folder)
        if newer := newer_in(context.folder, stored.definition, stored.all_rows):
            offer = f"This version's bundled monitor has more than your copy: {newer}. A merge keeps your own changes."
            return [notice(offer), button("Merge the bundled data", "merge-bundled")]
    return []


def _report(context: PageContext) -> list[Component]:
    if not (token := context.view.get("refreshing")):
        return []
    try:
        report = report_of(context.workspace, token)
    except Pending as pending:
        return [under_way(context.view, "refreshing", pending)]
    except MonitorError as error:
        return [notice(str(error), kind="problem")]
    definition, problems = context.written_definition, []
    for cause, failed in report.causes.items():
        names = ", ".join(definition[one.id].name for one in failed)
        said = f"{names} {'were' if len(failed) > 1 else 'was'} not updated. "
        problems.append(
            notice("The refresh failed. " if failed == list(report.series) else said, cause, kind="problem")
        )
    shown = what_came(report, context.view.on_page(""), problems)
    if report.notes:
        notes = [html.P(page_words(text)) for text in report.notes]
        shown.append(html.Details([html.Summary(count(len(notes), "note")), *notes]))
    return shown
