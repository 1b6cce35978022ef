"""Routes that hand out a chart or the briefing as a file."""

from collections.abc import Callable

from flask import Flask, Response, request
from werkzeug.utils import secure_filename

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.briefing.export.documents import KINDS, render
from greenshoots.dashboard.briefing.export.numbers import chart_csv
from greenshoots.dashboard.briefing.house import house_for
from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.charts.chart import NoChart
from greenshoots.dashboard.context.background import Pending, patiently
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.data.errors import MonitorError

_TYPES = {"png": "image/png", "svg": "image/svg+xml", "pdf": "application/pdf", "csv": "text/csv"}
_WAIT_SECONDS = 20


def add_download_routes(server: Flask, workspace: Workspace) -> None:
    """Add /chart/NAME.EXTENSION and /briefing.EXTENSION, which take the same query as a page."""

    def send(name: str, extension: str, kind: str, make: Callable[[PageContext], bytes]) -> Response:
        context = PageContext(workspace, View("", tuple(request.args.items())))
        try:
            content = patiently(lambda: make(context), _WAIT_SECONDS)
        except (MonitorError, NoChart) as error:
            return _refusal(str(error), 400)
        except Pending as pending:
            return _refusal(f"{pending.label}. Try again in a moment.", 503)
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


def _refusal(message: str, status: int) -> Response:
    return Response(f"{message}\n", status, mimetype="text/plain")
