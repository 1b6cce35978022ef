"""Drawing a page: a worker does it, and meanwhile the server shows how far that is."""

import contextlib
import json
import logging
import threading
from typing import Any, NamedTuple

from dash import html, no_update
from dash.development.base_component import Component
from flask import Response, after_this_request
from plotly.io.json import to_json_plotly

from greenshoots.dashboard.context.background import PATIENCE_SECONDS
from greenshoots.dashboard.context.job import Pending
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.actions import button, text_box
from greenshoots.dashboard.controls.waiting import still_to_come
from greenshoots.dashboard.controls.widgets import attributes, notice, toolbar
from greenshoots.dashboard.pages import PAGES, empty, frame
from greenshoots.data.monitor.dataset import NoDataError
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.legible import legible
from greenshoots.model.charts.chart import NoChart

from .access import Access
from .editing import READ_ONLY
from .waiting import waiting_page

_LABEL = "Drawing the page"
# How long the old page stays before a progress bar takes its place. When only a part is to come, it is still of use.
_FIRST_SECONDS, _REDRAW_SECONDS = 2.0, 20.0
_UNEXPECTED = "Something went wrong while drawing this page. The server’s log has the details; your data are untouched."
_log = logging.getLogger(__name__)


class _Reader(NamedTuple):
    may_edit: bool = True
    may_unlock: bool = False


def drawn(workspace: Workspace, access: Access, address: dict[str, Any]) -> tuple[Any, Any, Any]:
    """The tabs, the controls and the content for what assets/navigation.js asks, or `only` one of the last two."""
    context, only = PageContext(workspace, View.parse(address["page"], address["search"])), address.get("only")
    task = context.task(_LABEL, _draw, _Reader(access.may_edit(), bool(access.secret)), only)
    patience = _REDRAW_SECONDS if only else PATIENCE_SECONDS if address.get("again") else _FIRST_SECONDS
    try:
        controls, content = workspace.background.result(task, patience, keep=False)
        _get_ready(context)
    except Pending as pending:
        if address.get("again"):  # leave the controls alone: they may be in use
            return no_update, no_update, waiting_page(pending)
        return frame.navigation(context), frame.controls(context, episodes=False), waiting_page(pending)
    except MonitorError as error:  # its worker has died
        return frame.navigation(context), frame.controls(context, episodes=False), _cannot_be_shown(context, str(error))
    if only == "controls":
        return no_update, controls, no_update
    return (no_update, no_update, content) if only == "content" else (frame.navigation(context), controls, content)


def _get_ready(context: PageContext) -> None:
    if (page := PAGES.get(context.view.page)) and (meanwhile := page.meanwhile):

        @after_this_request
        def afterwards(response: Response) -> Response:
            response.call_on_close(lambda: meanwhile(context))
            return response


def warm_up(workspace: Workspace) -> None:
    """Start a worker on the first page while the browser is still loading its scripts."""
    with contextlib.suppress(MonitorError):  # the page will say what is wrong
        task = PageContext(workspace, View("")).task(_LABEL, _draw, _Reader(), None)
        workspace.background.result(task, threading.TIMEOUT_MAX, keep=False)


# The rest runs in a worker.


def _draw(workspace: Workspace, view: View, reader: _Reader, only: str | None) -> Any:
    """The controls and the content, as plain lists and dictionaries, which are quick to pass on."""
    context = PageContext(workspace, view)
    content = None if only == "controls" else _content(context, reader)
    controls, page = frame.controls(context), PAGES.get(view.page)
    controls += still_to_come(context.real_time.missed if page and page.needs_model else None, "controls")
    return json.loads(to_json_plotly([controls, content]), object_hook=_with_legible_text)


def _with_legible_text(element: dict[str, Any]) -> dict[str, Any]:
    """What a box holds is saved again, and code is pasted, so both stay as they are."""
    if element.get("namespace") == "dash_html_components" and element["type"] != "Code":
        children = element["props"].get("children")
        if isinstance(children, list):
            element["props"]["children"] = [legible(one) if isinstance(one, str) else one for one in children]
        elif isinstance(children, str):
            element["props"]["children"] = legible(children)
    return element


def _content(context: PageContext, reader: _Reader) -> list[Component]:
    """The page, or why there is none."""
    try:
        if context.view.page not in PAGES:
            raise MonitorError("There is no such page.")
        page = PAGES[context.view.page]
        if not page.needs_model:
            return page.layout(context) if page.controls or reader.may_edit else _locked(reader)
        context.prepare()
        content = [*frame.notices(context), *page.layout(context), frame.source(context)]
        return [*content, *still_to_come(context.real_time.missed, "page")]
    except NoDataError:
        return empty.layout(context)
    except (InterruptedError, Pending):  # it may wait for another job, such as a refresh
        raise
    except (MonitorError, NoChart) as error:
        return _cannot_be_shown(context, str(error))
    except Exception:
        _log.exception("Drawing %s failed", context.view.link())
        return _cannot_be_shown(context, _UNEXPECTED)


def _cannot_be_shown(context: PageContext, message: str) -> list[Component]:
    _log.warning("Could not draw %.300r: %.300r", context.view.link(), message)
    again = View("", (("economy", context.economy),) if context.economy in context.workspace.folders else ())
    return [
        html.H1("This view cannot be shown"),
        notice(message, kind="problem"),
        html.A("Start again from the latest release", href=again.link(), **attributes(data_afresh="true")),
    ]


def _locked(reader: _Reader) -> list[Component]:
    unlock = toolbar(text_box("Secret", "secret", type="password"), button("Switch editing on", "unlock"))
    elsewhere = html.P("Its data are changed on the server, with the import and refresh commands.")
    return [html.H1(READ_ONLY), unlock if reader.may_unlock else elsewhere]
