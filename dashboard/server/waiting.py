"""What a browser sees of the queue: progress, its place in line, and Cancel."""

from contextlib import ExitStack, suppress
from typing import Any

from dash import html
from dash.development.base_component import Component
from flask import Flask, Response, g, jsonify, request

from greenshoots.dashboard.context.background import Background, asking_as
from greenshoots.dashboard.context.job import Pending
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.waiting import how_far, progress_line
from greenshoots.dashboard.controls.widgets import attributes, link
from greenshoots.data.support.errors import MonitorError

VISITOR_HEADER = "Greenshoots-Visitor"  # assets/connection.js makes one up for each tab


def add_queue_routes(server: Flask, background: Background) -> None:
    """Tell the queue who is asking, and add /progress/TOKEN, /under-way, /cancel/TOKEN and /queue."""

    @server.before_request
    def enter() -> None:
        g.queue_state = stack = ExitStack()
        stack.enter_context(asking_as(request.headers.get(VISITOR_HEADER, "")[:40]))

    @server.teardown_request
    def leave(_: BaseException | None) -> None:
        g.pop("queue_state", ExitStack()).close()

    @server.errorhandler(Pending)
    def not_yet(pending: Pending) -> tuple[Response, int]:
        return jsonify(pending=True, progress=progress_line(pending), token=pending.token), 202

    @server.get("/progress/<token>")
    def progress(token: str) -> dict[str, bool]:
        with suppress(MonitorError, RuntimeError):  # the page will say what went wrong
            background.outcome(token)
        return {"pending": False}

    @server.get("/under-way")
    def under_way() -> dict[str, str]:
        pending = background.own_change()
        return {"progress": progress_line(pending) if pending else ""}

    @server.post("/cancel/<token>")
    def cancel(token: str) -> dict[str, bool]:
        return {"stopped": background.cancel(token)}

    server.add_url_rule("/queue", "queue", background.load)


def waiting_page(pending: Pending) -> list[Component]:
    """What stands in for a page that cannot be drawn yet. assets/navigation.js asks again when it sees it."""
    started = pending.total > 0 and not pending.place
    amounts: dict[str, Any] = {"value": str(pending.done), "max": pending.total} if started else {}
    detail = how_far(pending) or "Getting ready. The very first start also compiles the model."
    parts = [
        html.H1(pending.label),
        html.Progress(**amounts, **attributes(aria_label=pending.label)),
        html.P(f"{detail} Results are kept, so next time is quick.", className="subtitle"),
        *([link(View(""), "Cancel", {}, "choice", data_cancel=pending.token)] if pending.token else []),
    ]
    return [html.Div(parts, className="waiting")]
