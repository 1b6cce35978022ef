"""The World page's routes: how far its board has come, and its charts, table and briefing as files."""

import math

from flask import Flask, Response, request

from greenshoots.dashboard.briefing.export.documents import KINDS, render
from greenshoots.dashboard.briefing.export.numbers import chart_csv, table_csv
from greenshoots.dashboard.briefing.house import house_for
from greenshoots.dashboard.briefing.world import compose_world, economies_numbers
from greenshoots.dashboard.charts.world import CHARTS
from greenshoots.dashboard.context.job import Pending, Task
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.context.world import world_of
from greenshoots.dashboard.pages.world import token
from greenshoots.dashboard.wording.world import source
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.world.board import Board

from .downloads import CHART_TYPES, File, made, preparing, refusal, send

_FILES = dict.fromkeys(CHARTS, CHART_TYPES) | {
    "table": {"csv": CHART_TYPES["csv"]},
    "briefing": {extension: kind.media_type for extension, kind in KINDS.items()},
}
_POLL_SECONDS = 0.3
_WAIT_SECONDS = 10  # then a file goes without the slow monitors, and says so


def add_world_routes(server: Flask, workspace: Workspace) -> None:
    """Add /world/progress and /world/NAME.EXTENSION, which take the same query as the page."""

    @server.get("/world/progress")
    def world_progress() -> Response:
        view = View("world", tuple(request.args.items()))
        try:
            world = world_of(workspace, view, _POLL_SECONDS)
        except MonitorError as error:
            return refusal(str(error), 400)
        return Response(token(world), mimetype="text/plain")

    @server.get("/world/<name>.<extension>")
    def download_world(name: str, extension: str) -> Response:
        if extension not in _FILES.get(name, ()):
            offered = "; ".join(f"{one} as {', '.join(kinds)}" for one, kinds in _FILES.items())
            return refusal(f"Choose from: {offered}.", 404)
        view = View("world", tuple(request.args.items()))

        def ask() -> File:
            world = world_of(workspace, view.checked(), _POLL_SECONDS)
            waited = max((pending.seconds for pending in world.awaited), default=math.inf)
            if world.awaited and (waited < _WAIT_SECONDS or not world.board.weights.any()):
                raise Pending("Working out the economies", *world.steps)
            task = Task(preparing(extension), _file, (view, name, extension), long=name == "briefing")
            return made(workspace, task)

        return send(ask, extension, _FILES[name][extension])


def _file(workspace: Workspace, view: View, name: str, extension: str) -> File:
    board = world_of(workspace, view).board
    return File(f"world-{name}-{board.as_of}", _content(board, view, name, extension))


def _content(board: Board, view: View, name: str, extension: str) -> bytes:
    from greenshoots.dashboard.briefing.export.image import SLIDE_INCHES, chart_image  # matplotlib is slow to import

    if name == "briefing":
        return render(compose_world(board, view), extension, house_for(view))
    if name == "table":
        return table_csv(economies_numbers(board, view), source(board))
    chart, (width, height) = CHARTS[name](board, view), SLIDE_INCHES
    if extension == "csv":
        return chart_csv(chart)
    return chart_image(chart, extension, inches=(width, max(height, 2 + 0.2 * len(chart.y.ticks))))
