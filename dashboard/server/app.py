"""The Dash application: one callback draws whatever the URL describes."""

import logging
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from dash import ALL, ClientsideFunction, Dash, Input, Output, dcc, html, no_update
from dash.development.base_component import Component
from flask import request

from greenshoots.dashboard.charts.chart import NoChart
from greenshoots.dashboard.charts.screen import CONFIG
from greenshoots.dashboard.context.background import Pending
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.actions import button, text_box
from greenshoots.dashboard.controls.widgets import attributes, link, notice, toolbar
from greenshoots.dashboard.pages import PAGES, empty, frame
from greenshoots.data.dataset import NoDataError
from greenshoots.data.errors import MonitorError

from .access import Access
from .downloads import add_download_routes
from .editing import READ_ONLY, add_editing

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="{icon}">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""

_LOCAL = Access()
_log = logging.getLogger(__name__)


def create_app(workspace: Workspace, access: Access = _LOCAL, prefix: str = "") -> Dash:
    """The dashboard with all its pages and routes. `prefix` is the path it is served under, such as `/cycle`."""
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

    @app.server.get("/version")  # type: ignore[untyped-decorator]
    def version() -> str:
        return workspace.version(PageContext(workspace, View("", tuple(request.args.items()))).economy)

    @app.server.post("/cancel/<token>")  # type: ignore[untyped-decorator]
    def cancel(token: str) -> str:
        if access.may_edit():  # on a shared server others may be waiting for it too
            workspace.background.cancel(token)
        return ""

    access.guard(app.server)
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
        content, waiting = _content(context, access)
        if waiting and address.get("again"):  # leave the controls alone: they may be in use
            return no_update, no_update, content
        return frame.navigation(context), frame.controls(context), content

    return app


def warm_up(workspace: Workspace) -> None:
    """Start on the first page while the browser is still loading its scripts."""
    _content(PageContext(workspace, View("")), _LOCAL)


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
            html.Main(_progress(Pending("Opening the monitor", 0, 0)), id="page", tabIndex=-1),
            html.Div(dcc.Graph(config=CONFIG), hidden=True),  # has plotly fetched while the server works
            html.Div(id="flash", role="status"),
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
            return page.layout(context) if access.may_edit() else _locked(access), False
        context.prepare()
        return [*frame.notices(context), *page.layout(context), frame.source(context)], False
    except NoDataError:
        return empty.layout(context), False
    except Pending as pending:
        return _progress(pending), True
    except (MonitorError, NoChart) as error:
        message = str(error)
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


def _progress(pending: Pending) -> list[Component]:
    started = pending.total > 0
    amounts: dict[str, Any] = {"value": str(pending.done), "max": pending.total} if started else {}
    bar = html.Progress(**amounts, **attributes(aria_label=pending.label))
    detail = (
        f"{pending.done:,} of {pending.total:,} done."
        if started
        else "Getting ready. The very first start also compiles the model."
    )
    return [
        html.Div(
            [
                html.H1(pending.label),
                bar,
                html.P(f"{detail} Results are kept, so next time is quick.", className="subtitle"),
                *([link(View(""), "Cancel", {}, "choice", data_cancel=pending.token)] if pending.token else []),
            ],
            className="waiting",
        )
    ]
