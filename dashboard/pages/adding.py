"""The search box that adds an economy from the catalogue."""

from typing import TYPE_CHECKING

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.context.job import Pending, Task
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.actions import Form, Outcome, button
from greenshoots.dashboard.controls.waiting import under_way
from greenshoots.dashboard.controls.widgets import field, notice
from greenshoots.dashboard.questions.board import held_out
from greenshoots.data import catalogue
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listener

from .refreshing import report_of, what_came

if TYPE_CHECKING:
    from greenshoots.data.sources import RefreshReport


def search_box() -> list[Component]:
    """The catalogue, to be searched by any of an economy's names, and the button that adds the one chosen."""
    options = [
        {"label": one.name + " (update)" * catalogue.is_added(one), "value": one.id, "search": " ".join(one.names)}
        for one in sorted(catalogue.economies(), key=lambda one: one.name)
    ]
    box = dcc.Dropdown(options, id={"form": "addition"}, placeholder="Search…", clearable=False)
    return [field("Add an economy", box), button("Add", "add-economy")]


def _download(_: Workspace, economy: str) -> "RefreshReport":
    return catalogue.add(catalogue.find(economy), progress=listener())


def start(context: PageContext, form: Form) -> Outcome:
    """Begin the download. The page follows it by a token in the URL."""
    if not form.get("addition"):
        raise MonitorError("Choose an economy in the search box first.")
    economy = catalogue.find(form["addition"])
    token = context.workspace.background.start(
        Task(f"Downloading {economy.name} from its publishers", _download, (economy.id,))
    )
    return Outcome(changes={"adding": f"{economy.id}.{token}"})


def progress(context: PageContext) -> list[Component]:
    """How far the download is that the URL names, or what became of it."""
    if not (token := context.view.get("adding")):
        return []
    try:
        economy = catalogue.find(token.partition(".")[0])
        report = report_of(context.workspace, token.partition(".")[2])
    except Pending as pending:
        return [under_way(context.view, "adding", pending)]
    except MonitorError as error:
        return [notice(str(error), kind="problem")]
    problems = [
        notice(f"{economy.name}: {len(failed)} of its series did not come. ", cause, kind="problem")
        for cause, failed in report.causes.items()
    ]
    shown = what_came(report, View("", (("economy", economy.id),)), problems, economy.name)
    if report.doubts:
        check = html.A("Look at the findings", href=View("data").link({"economy": economy.id}))
        shown.append(notice(report.doubts, " ", held_out(economy.id), " ", check, kind="warning"))
    return shown
