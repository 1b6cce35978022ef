"""The Data page's health check: each finding with buttons for its fixes, and the mends in force."""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Form, Outcome, button
from greenshoots.dashboard.controls.widgets import notice, section, toolbar
from greenshoots.dashboard.questions.check import Checkup, check
from greenshoots.dashboard.wording.formats import count, day_name
from greenshoots.data import health, store
from greenshoots.data.health import Finding, Mend
from greenshoots.data.monitor.dataset import NoDataError
from greenshoots.data.store.stored_rows import read_stored_rows
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.runtime.cache import fingerprint

_TITLE = "Health check"


def _checkup(context: PageContext) -> Checkup:
    return check(context.dataset, context.view.day("day"))


def _offers(finding: Finding) -> dict[str, Mend]:
    """Its mends by a token. A button carries only that, so a page that is out of date cannot change anything else."""
    accept = [] if finding.mended else [Mend("Let it stand", (finding.accepting,))]
    return {fingerprint(finding.series, finding.key, one)[:16]: one for one in (*finding.mends, *accept)}


def cards(context: PageContext) -> list[Component]:
    """The findings as of the day shown. An empty monitor has none; a broken one says why it does not open."""
    try:
        checkup = _checkup(context)
    except NoDataError:
        return []
    except MonitorError as error:
        return [section(_TITLE, notice(error, kind="problem"))]
    doubts, mended, day = checkup.doubts, checkup.mended, context.view.day("day")
    scope = f"{len(context.definition.series)} series, as published by {day_name(checkup.day)}."
    parts: list[Component] = [
        html.P(f"{scope} A fix changes how the monitor reads them, never the figures.", className="subtitle")
    ]
    parts += map(_finding, doubts)
    if not day and sum(bool(one.mends) and one.kind != "stopped" for one in doubts) > 1:
        parts.append(toolbar(button("Take all suggested fixes", "mend-all", primary=True)))
    if mended:
        parts.append(html.Details([html.Summary(f"{count(len(mended), 'mend')} in force"), *map(_finding, mended)]))
    title = f"{_TITLE}: {count(len(doubts), 'finding') if doubts else 'nothing is in doubt'}"
    return [section(title, *parts, class_name="health")]


def _finding(finding: Finding) -> Component:
    buttons = [button(one.label, f"mend:{token}") for token, one in _offers(finding).items()]
    minor = "" if finding.serious or finding.mended else " It hardly bears on this day’s result."
    text = html.P([html.Strong(f"{finding.fact}."), f" {finding.reason}{minor}"])
    return html.Div([text, toolbar(*buttons)], className=f"finding notice {'warning' if finding.serious else 'info'}")


def verdict(context: PageContext) -> str:
    """A sentence to follow a change of the data, if the monitor as it now is has serious findings."""
    try:
        serious = sum(one.serious for one in health.check(context.workspace.dataset(context.economy)))
    except MonitorError:
        return ""
    return f" The health check has {count(serious, 'serious finding')}." if serious else ""


def mend(context: PageContext, form: Form) -> Outcome:
    """Make the mend whose token is `form["item"]`."""
    for finding in _checkup(context).findings:
        if chosen := _offers(finding).get(form["item"]):
            description = f"{chosen.label} ({finding.fact})"
            store.change_settings(context.folder, chosen.edits, description)
            return Outcome(f"Done: {description}.")
    raise MonitorError("The monitor has changed since this page was drawn. Reload it.")


def mend_all(context: PageContext, _: Form) -> Outcome:
    """Take the suggested fix of every finding, as one change."""
    stored = read_stored_rows(context.folder)
    edits = health.suggested_edits(stored.definition, stored.all_rows, stored.rows)
    description = f"the suggested fixes for {len({edit.series for edit in edits})} series"
    changed = store.change_settings(context.folder, edits, description)
    return Outcome(f"Took {description}." if changed else "There was nothing to mend.")
