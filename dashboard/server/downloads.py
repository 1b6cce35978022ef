"""Routes that hand out a chart or the briefing as a file."""

import threading
import time
from collections.abc import Callable
from contextlib import ExitStack

from flask import Flask, Response, abort, request
from werkzeug.utils import secure_filename

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.briefing.export.documents import KINDS, render
from greenshoots.dashboard.briefing.export.numbers import chart_csv
from greenshoots.dashboard.briefing.house import house_for
from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.charts.chart import NoChart
from greenshoots.dashboard.context.background import Pending
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.data.errors import MonitorError

from .waiting import progress_line

_TYPES = {"png": "image/png", "svg": "image/svg+xml", "pdf": "application/pdf", "csv": "text/csv"}
_WAIT_SECONDS, _RETRY_SECONDS = 20, 2
_MOST_HELD = 16  # requests


def add_download_routes(server: Flask, workspace: Workspace) -> None:
    """Add /chart/NAME.EXTENSION and /briefing.EXTENSION, which take the same query as a page and wait in the queue."""

    held = threading.BoundedSemaphore(_MOST_HELD)

    def send(name: str, extension: str, kind: str, make: Callable[[PageContext], bytes]) -> Response:
        context = PageContext(workspace, View("", tuple(request.args.items())))
        key = (request.path, context.view, workspace.version(context.economy))

        def ask() -> bytes:
            label = f"Preparing the {extension.upper()} file"
            return workspace.background.result(key, label, lambda _: make(context), keep=False)

        try:
            content = ask() if "respond-async" in request.headers.get("Prefer", "") else _holding(ask, held)
        except (MonitorError, NoChart) as error:
            return _refusal(str(error), 400)
        parts = (context.economy, name, context.view.get("item"), f"{context.day.as_of}.{extension}")
        disposition = f"attachment; filename={secure_filename('-'.join(filter(None, parts)))}"
        return Response(content, mimetype=kind, headers={"Content-Disposition": disposition})

    @server.get("/chart/<name>.<extension>")
    def download_chart(name: str, extension: str) -> Response:
        from greenshoots.dashboard.briefing.export.image import chart_image  # matplotlib is slow to import

        if name not in CHARTS or extension not in _TYPES:
            return _refusal(f"Choose a chart from {', '.join(CHARTS)}, and a type from {', '.join(_TYPES)}.", 404)
        write = chart_csv if extension == "csv" else lambda chart: chart_image(chart, extension)
        return send(name, extension, _TYPES[extension], lambda context: write(CHARTS[name](context)))

    @server.get("/briefing.<extension>")
    def download_briefing(extension: str) -> Response:
        if extension not in KINDS:
            return _refusal(f"Choose a type from {', '.join(KINDS)}.", 404)
        return send(
            "briefing",
            extension,
            KINDS[extension].media_type,
            lambda context: render(compose(context), extension, house_for(context.view)),
        )


def _holding(ask: Callable[[], bytes], places: threading.BoundedSemaphore) -> bytes:
    """For a client that does not poll, as our pages do: keep its request open for a while, if it stays."""
    deadline = time.monotonic() + _WAIT_SECONDS
    has_left = request.environ.get("waitress.client_disconnected", lambda: False)
    with ExitStack() as stack:
        if has_place := places.acquire(blocking=False):
            stack.callback(places.release)
        while True:
            try:
                return ask()
            except Pending as pending:
                if not has_place or has_left() or time.monotonic() > deadline:
                    refusal = _refusal(f"{progress_line(pending)} Try again in a moment.", 503)
                    refusal.retry_after = _RETRY_SECONDS
                    abort(refusal)
                time.sleep(0.05)


def _refusal(message: str, status: int) -> Response:
    return Response(f"{message}\n", status, mimetype="text/plain")
