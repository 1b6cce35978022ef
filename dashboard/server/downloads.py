"""Routes that hand out a chart or the briefing as a file."""

import logging
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import ExitStack
from typing import TypeVar

from flask import Flask, Response, abort, request
from werkzeug.utils import secure_filename

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.briefing.export.documents import KINDS, render
from greenshoots.dashboard.briefing.export.numbers import chart_csv
from greenshoots.dashboard.briefing.house import house_for
from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.charts.chart import NoChart
from greenshoots.dashboard.context.background import Pending
from greenshoots.dashboard.context.on_record import put_on_record
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.data.support.errors import MonitorError

from .waiting import progress_line

CHART_TYPES = {"png": "image/png", "svg": "image/svg+xml", "pdf": "application/pdf", "csv": "text/csv"}
_WAIT_SECONDS, _RETRY_SECONDS = 20, 2
_HELD = threading.BoundedSemaphore(16)  # requests

Made = TypeVar("Made")


def add_download_routes(server: Flask, workspace: Workspace) -> None:
    """Add /chart/NAME.EXTENSION and /briefing.EXTENSION, which take the same query as a page and wait in the queue."""

    def send(name: str, extension: str, kind: str, make: Callable[[PageContext], bytes]) -> Response:
        context = PageContext(workspace, View("", tuple(request.args.items())))
        try:
            content = queued(workspace, (context.view, workspace.version(context.economy)), lambda: make(context))
        except (MonitorError, NoChart) as error:
            return refusal(str(error), 400)
        parts = (context.economy, name, context.view.get("item"), f"{context.day.as_of}.{extension}")
        disposition = f"attachment; filename={secure_filename('-'.join(filter(None, parts)))}"
        return Response(content, mimetype=kind, headers={"Content-Disposition": disposition})

    @server.get("/chart/<name>.<extension>")
    def download_chart(name: str, extension: str) -> Response:
        from greenshoots.dashboard.briefing.export.image import chart_image  # matplotlib is slow to import

        if name not in CHARTS or extension not in CHART_TYPES:
            return refusal(f"Choose a chart from {', '.join(CHARTS)}, and a type from {', '.join(CHART_TYPES)}.", 404)
        write = chart_csv if extension == "csv" else lambda chart: chart_image(chart, extension)
        return send(name, extension, CHART_TYPES[extension], lambda context: write(CHARTS[name](context)))

    @server.get("/briefing.<extension>")
    def download_briefing(extension: str) -> Response:
        if extension not in KINDS:
            return refusal(f"Choose a type from {', '.join(KINDS)}.", 404)
        return send(
            "briefing",
            extension,
            KINDS[extension].media_type,
            lambda context: _briefing(context, extension),
        )


def _briefing(context: PageContext, extension: str) -> bytes:
    briefing = compose(context)
    content = render(briefing, extension, house_for(context.view))
    if warning := put_on_record(context, "export", file=f"briefing.{extension}", command=briefing.command):
        logging.getLogger(__name__).warning("%s", warning)
    return content


def queued(workspace: Workspace, key: Hashable, make: Callable[[], Made]) -> Made:
    """The requested file, made in the queue. `key` is all but the path that it depends on."""
    path, label = request.path, f"Preparing the {request.path.rpartition('.')[2].upper()} file"

    def ask() -> Made:
        return workspace.background.result((path, key), label, lambda _: make(), keep=False)

    return ask() if "respond-async" in request.headers.get("Prefer", "") else _holding(ask)


def _holding(ask: Callable[[], Made]) -> Made:
    """For a client that does not poll, as our pages do: keep its request open for a while, if it stays."""
    deadline = time.monotonic() + _WAIT_SECONDS
    has_left = request.environ.get("waitress.client_disconnected", lambda: False)
    with ExitStack() as stack:
        if has_place := _HELD.acquire(blocking=False):
            stack.callback(_HELD.release)
        while True:
            try:
                return ask()
            except Pending as pending:
                if not has_place or has_left() or time.monotonic() > deadline:
                    later = refusal(f"{progress_line(pending)} Try again in a moment.", 503)
                    later.retry_after = _RETRY_SECONDS
                    abort(later)
                time.sleep(0.05)


def refusal(message: str, status: int) -> Response:
    """A reason in plain text, in place of a file."""
    return Response(f"{message}\n", status, mimetype="text/plain")
