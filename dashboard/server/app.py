"""The Dash application: one callback draws whatever the URL describes."""

import mimetypes
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from dash import ALL, ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from flask import request

from greenshoots.dashboard.charts.screen import CONFIG
from greenshoots.dashboard.context.job import Pending
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.widgets import attributes
from greenshoots.dashboard.pages import PAGES

from .access import Access
from .api import add_api_routes
from .downloads import add_download_routes
from .drawing import drawn
from .editing import add_editing
from .log import log_requests
from .reading import add_reading_route
from .waiting import add_queue_routes, waiting_page
from .world import add_world_routes

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="{icon}">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""

# Windows' registry may say otherwise, and a browser that is told not to sniff then refuses the file.
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
    ".json": "application/json",
}
_LOCAL = Access()


def create_app(workspace: Workspace, access: Access = _LOCAL, prefix: str = "") -> Dash:
    """The dashboard with all its pages and routes. `prefix` is the path it is served under, such as `/cycle`."""
    for extension, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, extension)
    # Inline, because browsers fetch a linked icon again whenever a slider changes the URL.
    icon = "data:image/svg+xml," + quote(files("greenshoots.assets").joinpath("icon.svg").read_text())
    app = Dash(
        __name__,
        title="Greenshoots",
        update_title="",
        index_string=_INDEX.replace("{icon}", icon),
        assets_folder=str(files("greenshoots.assets")),
        suppress_callback_exceptions=True,
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{prefix}/",
    )
    app.layout = _shell()
    app.server.add_url_rule("/healthz", "healthz", lambda: ("ok\n", {"Content-Type": "text/plain"}))
    add_api_routes(app.server, workspace)
    add_download_routes(app.server, workspace, access)
    add_world_routes(app.server, workspace)
    add_reading_route(app.server)

    @app.server.get("/version")  # type: ignore[untyped-decorator]
    def version() -> str:
        return workspace.version(PageContext(workspace, View("", tuple(request.args.items()))).economy)

    add_queue_routes(app.server, workspace.background)
    access.guard(app.server)
    log_requests(app.server)
    add_editing(app, workspace, access)
    _add_navigation(app)
    for page in PAGES.values():
        if page.register is not None:
            page.register(app, workspace)

    @app.callback(
        Output("pages", "children"),
        Output("controls", "children"),
        Output("page", "children"),
        Input("address", "data"),
        prevent_initial_call=True,
    )
    def draw(address: dict[str, Any]) -> tuple[Any, ...]:
        return drawn(workspace, access, address)

    return app


def _shell() -> Component:
    return html.Div(
        [
            html.A("Skip to the content", href="#page", className="skip"),
            html.Header(
                [
                    html.Div(
                        [
                            html.A(
                                [html.Img(src="./assets/icon.svg", alt=""), "Greenshoots"], href="./", className="brand"
                            ),
                            html.Nav(id="pages", **attributes(aria_label="Pages")),
                            html.Button(
                                id="theme",
                                title="Light or dark",
                                **attributes(aria_label="Switch between light and dark"),
                            ),
                        ],
                        className="masthead",
                    ),
                    html.Div(id="controls", className="toolbar"),
                ]
            ),
            html.Main(waiting_page(Pending("Opening the monitor", 0, 0)), id="page", tabIndex=-1),
            html.Div(dcc.Graph(config=CONFIG), hidden=True),  # has plotly fetched while the server works
            html.Div([html.Div(id="flash"), html.Div(id="left-behind")], id="messages", role="status"),
            html.Div(id="downloads-under-way", role="status"),
            html.P("Sending the file…", id="uploading", className="under-way", role="status", hidden=True),
            html.P(id="acting", className="under-way", role="status", hidden=True),
            dcc.Store(id="address"),
            dcc.Store(id="redirect"),
        ]
    )


def _add_navigation(app: Dash) -> None:
    """Controls only change the URL; assets/navigation.js does that in the browser."""
    for function, source in (
        ("start", Input("theme", "id")),
        ("pick", Input({"picks": ALL, "shown": ALL}, "value")),
        ("pick", Input({"dates": ALL, "shown": ALL}, "date")),
        ("redirect", Input("redirect", "data")),
        ("drawn", Input("page", "children")),
    ):
        app.clientside_callback(
            ClientsideFunction("greenshoots", function), source, prevent_initial_call=function != "start"
        )
