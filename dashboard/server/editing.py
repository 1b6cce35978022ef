"""The callbacks through which a browser changes anything: uploads and buttons."""

import threading
import uuid
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, set_props

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.uploads import keep_upload
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.actions import Form, Outcome
from greenshoots.dashboard.controls.widgets import notice
from greenshoots.dashboard.pages import ACTIONS
from greenshoots.data.support.errors import MonitorError

from .access import Access

READ_ONLY = "This server is read-only."


def _require_editor(access: Access) -> None:
    if not access.may_edit():
        raise MonitorError(READ_ONLY + (" Enter its secret on the Data page." if access.secret else ""))


def _announce(outcome: Outcome) -> None:
    set_props("flash", {"children": notice(outcome.message, kind=outcome.kind) if outcome.message else None})
    if outcome.kind != "problem":
        set_props(
            "redirect",
            {
                "data": {
                    "changes": outcome.changes,
                    "economy": outcome.economy,
                    "page": outcome.page,
                    "at": uuid.uuid4().hex,
                }
            },
        )


def _act(workspace: Workspace, view: View, action: str, form: tuple[tuple[str, str], ...]) -> Outcome:
    return ACTIONS[action](PageContext(workspace, view), dict(form))


def _outcome(context: PageContext, action: str, form: Form) -> Outcome:
    """Run an action in the queue. Meanwhile assets/waiting.js shows how far it is."""
    queue = context.workspace.background
    token = queue.start(context.task("Making the change", _act, action, tuple(form.items())))
    outcome: Outcome = queue.outcome(token, threading.TIMEOUT_MAX)
    return outcome


def add_editing(app: Dash, workspace: Workspace, access: Access) -> None:
    """Add the callbacks that store uploads and run the pages' actions, for those who may edit."""

    @app.callback(
        Input({"uploads": ALL}, "contents"),
        State({"uploads": ALL}, "filename"),
        prevent_initial_call=True,
        running=[(Output("uploading", "hidden"), False, True)],
    )
    def take_upload(contents: list[str | None], filenames: list[str]) -> None:
        for source, content, filename in zip(ctx.inputs_list[0], contents, filenames, strict=True):
            if content is not None:
                name = source["id"]["uploads"]
                try:
                    _require_editor(access)
                    _announce(Outcome(changes={f"{name}_file": keep_upload(content, filename), name: None}))
                except MonitorError as error:
                    _announce(Outcome(str(error), kind="problem"))

    @app.callback(
        Input({"action": ALL}, "n_clicks"),
        State({"form": ALL}, "value"),
        State("address", "data"),
        running=[(Output("acting", "hidden"), False, True)],
        prevent_initial_call=True,
    )
    def act(_clicks: list[int | None], values: list[Any], address: dict[str, str]) -> None:
        if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:  # buttons were drawn, not pressed
            return None
        form = {
            box["id"]["form"]: str(value or "").strip() for box, value in zip(ctx.states_list[0], values, strict=True)
        }
        action, _, form["item"] = ctx.triggered_id["action"].partition(":")
        try:
            if action == "unlock":
                access.unlock(form["secret"])
                return _announce(Outcome("You can now edit."))
            _require_editor(access)
            _announce(_outcome(PageContext(workspace, View.parse(address["page"], address["search"])), action, form))
        except MonitorError as error:
            _announce(Outcome(str(error), kind="problem"))
