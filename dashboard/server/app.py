"""The Dash application: one callback draws whatever the URL describes."""

import contextlib
import logging
import math
import mimetypes
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from dash import ALL, ClientsideFunction, Dash, Input, Output, dcc, html, no_update
from dash.development.base_component import Component
from flask import request

from greenshoots.dashboard.charts.chart import NoChart
from greenshoots.dashboard.charts.screen import CONFIG
from greenshoots.dashboard.context.background import Pending, patiently
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.actions import button, text_box
from greenshoots.dashboard.controls.widgets import attributes, notice, toolbar
from greenshoots.dashboard.pages import PAGES, empty, frame
from greenshoots.data.monitor.dataset import NoDataError
from greenshoots.data.support.errors import MonitorError

from .access import Access
from .downloads import add_download_routes
from .editing import READ_ONLY, add_editing
from .log import log_requests
from .waiting import add_queue_routes, still_to_come, waiting_page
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
_log = logging.getLogger(__name__)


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
    add_download_routes(app.server, workspace)
    add_world_routes(app.server, workspace)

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
        context = PageContext(workspace, View.parse(address["page"], address["search"]))
        if address.get("only") == "controls":
            return no_update, _controls(context), no_update
        content, waiting = _content(context, access)
        # Leave the controls alone: they may be in use.
        if address.get("only") == "content" or (waiting and address.get("again")):
            return no_update, no_update, content
        return frame.navigation(context), _controls(context, waiting=waiting), content

    return app


def warm_up(workspace: Workspace) -> None:
    """Start on the first page while the browser is still loading its scripts."""
    with contextlib.suppress(MonitorError):  # the page will say what is wrong
        patiently(lambda: PageContext(workspace, View("")).prepare(early=True), math.inf)
        _content(PageContext(workspace, View("")), _LOCAL)


def _controls(context: PageContext, *, waiting: bool = False) -> list[Component]:
    if waiting:  # the episodes need the replay, which would slow what the page is waiting for
        return frame.controls(context, episodes=False)
    shown, page = frame.controls(context), PAGES.get(context.view.page)
    return [*shown, *still_to_come(context.real_time.missed if page and page.needs_model else None, "controls")]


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
            html.Div(id="flash", role="status"),
            html.Div(id="downloads-under-way", role="status"),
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


def _content(context: PageContext, access: Access) -> tuple[list[Component], bool]:
    """The page, or why there is none; and whether to ask again."""
    try:
        if context.view.page not in PAGES:
            raise MonitorError("There is no such page.")
        page = PAGES[context.view.page]
        if not page.needs_model:
            return page.layout(context) if page.controls or access.may_edit() else _locked(access), False
        context.prepare(early=True)
        content = [*frame.notices(context), *page.layout(context), frame.source(context)]
        return [*content, *still_to_come(context.real_time.missed, "page")], False
    except NoDataError:
        return empty.layout(context), False
    except Pending as pending:
        return waiting_page(pending), True
    except (MonitorError, NoChart) as error:
        message = str(error)
        _log.warning("Could not draw %.300r: %.300r", context.view.link(), message)
    except Exception:
        _log.exception("Drawing %s failed", context.view.link())
        message = (
            "Something went wrong while drawing this page. The server’s log has the details; your data are untouched."
        )
    again = View("", (("economy", context.economy),) if context.economy in context.workspace.folders else ())
    return [
        html.H1("This view cannot be shown"),
        notice(message, kind="problem"),
        html.A("Start again from the latest release", href=again.link()),
    ], False


def _locked(access: Access) -> list[Component]:
    unlock = toolbar(text_box("Secret", "secret", type="password"), button("Switch editing on", "unlock"))
    fix = (
        unlock if access.secret else html.P("Its data are changed on the server, with the import and refresh commands.")
    )
    return [html.H1(READ_ONLY), fix]
