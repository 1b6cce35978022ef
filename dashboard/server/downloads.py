"""Routes that hand out a chart or the briefing as a file."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import NamedTuple

from flask import Flask, Response, abort, request
from werkzeug.utils import secure_filename

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.briefing.export.documents import KINDS, render
from greenshoots.dashboard.briefing.export.numbers import chart_csv
from greenshoots.dashboard.briefing.house import house_for
from greenshoots.dashboard.briefing.issuing import Issued, issue
from greenshoots.dashboard.briefing.plan import plan_for
from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.context.job import Pending, Result, Task
from greenshoots.dashboard.context.on_record import enter
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.waiting import progress_line
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listener
from greenshoots.model.charts.chart import NoChart

from .access import Access

CHART_TYPES = {"png": "image/png", "svg": "image/svg+xml", "pdf": "application/pdf", "csv": "text/csv"}
_WAIT_SECONDS, _RETRY_SECONDS = 20, 2
_HELD = threading.BoundedSemaphore(16)  # requests


class File(NamedTuple):
    """A download, by its name without the extension."""

    name: str
    content: bytes


def add_download_routes(server: Flask, workspace: Workspace, access: Access) -> None:
    """Add /chart/NAME.EXTENSION and /briefing.EXTENSION, which take the same query as a page and wait in the queue."""

    def context() -> PageContext:
        return PageContext(workspace, View("", tuple(request.args.items())).checked())

    @server.get("/chart/<name>.<extension>")
    def download_chart(name: str, extension: str) -> Response:
        if name not in CHARTS or extension not in CHART_TYPES:
            return refusal(f"Choose a chart from {', '.join(CHARTS)}, and a type from {', '.join(CHART_TYPES)}.", 404)

        def ask() -> File:
            return made(workspace, context().task(preparing(extension), _chart, name, extension))

        return send(ask, extension, CHART_TYPES[extension])

    @server.get("/briefing.<extension>")
    def download_briefing(extension: str) -> Response:
        if extension not in KINDS:
            return refusal(f"Choose a type from {', '.join(KINDS)}.", 404)

        def ask() -> File:
            task = context().task(preparing(extension), _briefing, extension, access.may_edit(), long=True)
            return made(workspace, task)

        return send(ask, extension, KINDS[extension].media_type)


def _file(context: PageContext, name: str, content: bytes) -> File:
    parts = (context.economy, name, context.view.get("item"), str(context.day.as_of))
    return File("-".join(filter(None, parts)), content)


def _chart(workspace: Workspace, view: View, name: str, extension: str) -> File:
    from greenshoots.dashboard.briefing.export.image import chart_image  # matplotlib is slow to import

    chart = CHARTS[name](context := PageContext(workspace, view))
    return _file(context, name, chart_csv(chart) if extension == "csv" else chart_image(chart, extension))


def _briefing(workspace: Workspace, view: View, extension: str, by_an_editor: bool) -> File:
    """A reader's copy is not the institution's word, so it does not go on record."""
    context, report = PageContext(workspace, view), listener()
    if by_an_editor:
        issued = issue(context, plan_for(context.folder, view), "export", file=f"briefing.{extension}")
    else:
        issued = Issued(compose(context), None, ())
    workspace.background.name_step(preparing(extension))
    report(0, 0)
    content = render(issued.briefing, extension, house_for(view))
    report(0, 0)  # what nobody waited for was not said, so it must not go on record
    for warning in filter(None, (*issued.warnings, enter(issued.statement))):
        logging.getLogger(__name__).warning("%s", warning)
    return _file(context, "briefing", content)


def preparing(extension: str) -> str:
    """The label of a download's task."""
    return f"Preparing the {extension.upper()} file"


def made(workspace: Workspace, task: Task[File]) -> File:
    """A file from the queue, made afresh for each download. Raises `Pending` until it is there."""
    return workspace.background.result(task, keep=False)


def send(ask: Callable[[], File], extension: str, media_type: str) -> Response:
    """The file that `ask` gives once it no longer raises `Pending`, or why there is none."""
    try:
        file = ask() if "respond-async" in request.headers.get("Prefer", "") else holding(ask, refusal)
    except (MonitorError, NoChart) as error:
        return refusal(str(error), 400)
    disposition = f"attachment; filename={secure_filename(f'{file.name}.{extension}')}"
    return Response(file.content, mimetype=media_type, headers={"Content-Disposition": disposition})


def holding(ask: Callable[[], Result], refuse: Callable[[str, int], Response]) -> Result:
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
                    later = refuse(f"{progress_line(pending)} Try again in a moment.", 503)
                    later.retry_after = _RETRY_SECONDS
                    abort(later)
                time.sleep(0.05)


def refusal(message: str, status: int) -> Response:
    """A reason in plain text, in place of a file."""
    return Response(f"{page_words(message)}\n", status, mimetype="text/plain")
