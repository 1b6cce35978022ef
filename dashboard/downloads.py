"""Routes that hand out a chart as a file."""

import time
from collections.abc import Callable
from typing import TypeVar

from flask import Flask, Response, request
from werkzeug.utils import secure_filename

from ..data.errors import MonitorError
from .background import Pending
from .charts.chart import NoChart
from .export.numbers import chart_csv
from .pages import CHARTS
from .scene import Scene
from .view import View
from .workspace import Workspace

Result = TypeVar("Result")

_TYPES = {"png": "image/png", "svg": "image/svg+xml", "pdf": "application/pdf", "csv": "text/csv"}
_WAIT_SECONDS = 20


def patiently(work: Callable[[], Result], seconds: float) -> Result:
    """Keep asking while background work is pending."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return work()
        except Pending:
            if time.monotonic() > deadline:
                raise


def add_download_routes(server: Flask, workspace: Workspace) -> None:
    @server.get("/chart/<name>.<extension>")
    def download_chart(name: str, extension: str) -> Response:
        if name not in CHARTS or extension not in _TYPES:
            return _refusal(f"Choose a chart from {', '.join(CHARTS)}, and a type from {', '.join(_TYPES)}.", 404)
        scene = Scene(workspace, View("", tuple(request.args.items())))
        try:
            chart = patiently(lambda: CHARTS[name](scene), _WAIT_SECONDS)
        except (MonitorError, NoChart) as error:
            return _refusal(str(error), 400)
        except Pending as pending:
            return _refusal(f"{pending.label}. Try again in a moment.", 503)
        if extension == "csv":
            content = chart_csv(chart)
        else:
            from .export.image import chart_image  # matplotlib is slow to import

            content = chart_image(chart, extension)
        filename = secure_filename(f"{scene.economy}-{name}-{scene.day.as_of}.{extension}")
        return Response(
            content, mimetype=_TYPES[extension], headers={"Content-Disposition": f"attachment; filename={filename}"}
        )


def _refusal(message: str, status: int) -> Response:
    return Response(f"{message}\n", status, mimetype="text/plain", headers={"X-Content-Type-Options": "nosniff"})
