"""The foot of the Data page: rename, copy or delete the monitor, make it a trial, or restore a deleted one."""

from functools import partial
from pathlib import Path

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Action, Form, Outcome, button, text_box
from greenshoots.dashboard.controls.widgets import Changes, link, toolbar
from greenshoots.dashboard.wording.formats import day_name
from greenshoots.data.monitor.shipped import original_of
from greenshoots.data.store import managing
from greenshoots.data.support.folders import is_draft, title_of


def card(context: PageContext) -> Component:
    """Closed until it is wanted, since none of this is daily work."""
    definition, folder = context.written_definition, context.folder

    def own(label: str, action: str) -> Component:
        # It names its monitor, since a link that names none leads to another once this one is deleted.
        return button(label, f"{action}-monitor:{context.economy}")

    parts = [
        _form(text_box("Call this monitor", "monitor_name", definition.name), own("Rename", "rename")),
        _form(
            text_box("In headlines", "short_name", definition.short_name or "", placeholder=definition.headline_name),
            own("Shorten", "shorten"),
        ),
        _form(text_box("Call a copy", "copy_name", placeholder="e.g. Without surveys"), own("Copy", "copy")),
    ]
    if not definition.trial:
        parts.append(_explained(own("Make it a trial", "trial"), "A trial is kept out of the World index."))
    elif not is_draft(folder):
        parts.append(_explained(own("Count it", "count"), "It is a trial, and not in the World index."))
    if managing.is_saved(folder):
        after = "Your changes go, and the bundled monitor shows again. " * (original_of(folder) is not None)
        parts.append(_explained(own("Delete this monitor", "delete"), f"{after}It can be restored here."))
    for one in managing.deleted_monitors():
        said = f"{title_of(one.folder)} was deleted on {day_name(one.when)} at {one.when:%H:%M}."
        parts.append(_explained(button("Restore", f"restore-monitor:{one.token}"), said))
    return html.Details([html.Summary("Rename, copy, delete or restore a monitor"), *parts], className="card")


def _form(*controls: Component) -> Component:
    return html.Section(toolbar(*controls))  # sending one forgets only what was typed in its own section


def _explained(control: Component, text: str) -> Component:
    return toolbar(control, html.P(text, className="subtitle"))


def after_deleting(context: PageContext) -> list[Component]:
    """The page for the deletion that the URL names, if any. It has no Undo, which would be another monitor's."""
    for one in managing.deleted_monitors():
        if one.token == context.view.get("deleted"):
            onward = link(context.view, f"Go on to {title_of(context.folder)}", {"deleted": None}, "choice")
            return [
                html.H1(f"{title_of(one.folder)} is deleted"),
                html.P("It can be restored later too, from the foot of any Data page.", className="subtitle"),
                toolbar(button("Restore it", f"restore-monitor:{one.token}", primary=True), onward),
            ]
    return []


def _rename(context: PageContext, form: Form) -> Outcome:
    renamed = managing.rename_monitor(context.workspace.folder(form["item"]), form["monitor_name"])
    return Outcome(f"Renamed it {form['monitor_name']}." if renamed else "Nothing changed.")


def _shorten(context: PageContext, form: Form) -> Outcome:
    changed = managing.set_short_name(context.workspace.folder(form["item"]), form["short_name"])
    return Outcome("Changed its name in headlines." if changed else "Nothing changed.")


def _copy(context: PageContext, form: Form) -> Outcome:
    folder = managing.copy_monitor(context.workspace.folder(form["item"]), form["copy_name"])
    return _opening(folder, f"This is the copy, {title_of(folder)}. It is a trial, and not in the World index.")


def _set_trial(trial: bool, context: PageContext, form: Form) -> Outcome:
    managing.set_trial(context.workspace.folder(form["item"]), trial)
    return Outcome(f"It is now {'kept out of' if trial else 'counted in'} the World index.")


def _delete(context: PageContext, form: Form) -> Outcome:
    deleted = managing.delete_monitor(context.workspace.folder(form["item"]))
    left: Changes = {name: None for name, _ in context.view.query}
    original = form["item"] if form["item"] in context.workspace.folders else None
    return Outcome(changes=left | {"economy": original, "deleted": deleted.token})


def _restore(_: PageContext, form: Form) -> Outcome:
    folder = managing.restore_monitor(form["item"])
    return _opening(folder, f"Restored {title_of(folder)}.")


def _opening(folder: Path, message: str) -> Outcome:
    return Outcome(message, economy=folder.name, page="data")


ACTIONS: dict[str, Action] = {
    "rename-monitor": _rename,
    "shorten-monitor": _shorten,
    "copy-monitor": _copy,
    "trial-monitor": partial(_set_trial, True),
    "count-monitor": partial(_set_trial, False),
    "delete-monitor": _delete,
    "restore-monitor": _restore,
}
