"""The search box that adds an economy from the catalogue."""

from typing import TYPE_CHECKING

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.context.job import Pending, Task
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.actions import Form, Outcome, button
from greenshoots.dashboard.controls.widgets import field, notice
from greenshoots.dashboard.wording.formats import count
from greenshoots.data import catalogue
from greenshoots.data.support.errors import MonitorError

from .refreshing import report_of

if TYPE_CHECKING:
    from greenshoots.data.sources import RefreshReport

_LABEL = "Downloading from the publishers"


def search_box() -> list[Component]:
    """The catalogue, to be searched by any of an economy's names, and the button that adds the one chosen."""
    options = [
        {"label": one.name + " (update)" * catalogue.is_added(one), "value": one.id, "search": " ".join(one.names)}
        for one in sorted(catalogue.economies(), key=lambda one: one.name)
    ]
    box = dcc.Dropdown(options, id={"form": "addition"}, placeholder="Search…", clearable=False)
    return [field("Add an economy", box), button("Add", "add-economy")]


def _download(_: Workspace, economy: str) -> "RefreshReport":
    return catalogue.add(catalogue.find(economy))


def start(context: PageContext, form: Form) -> Outcome:
    """Begin the download. The page follows it by a token in the URL."""
    if not form.get("addition"):
        raise MonitorError("Choose an economy in the search box first.")
    economy = catalogue.find(form["addition"])
    token = context.workspace.background.start(Task(_LABEL, _download, (economy.id,)))
    return Outcome(changes={"adding": f"{economy.id}.{token}"})


def progress(context: PageContext) -> tuple[list[Component], bool]:
    """What became of the download that the URL names, and whether it is still under way."""
    if not (token := context.view.get("adding")):
        return [], False
    try:
        economy = catalogue.find(token.partition(".")[0])
        report = report_of(context.workspace, token.partition(".")[2])
    except Pending:
        return [notice(f"Downloading {economy.name} from its publishers…")], True
    except MonitorError as error:
        return [notice(str(error), kind="problem")], False
    see = html.A("Open it", href=View("", (("economy", economy.id),)).link())
    shown = [notice(f"{economy.name}: added {count(report.added, 'figure')}. ", see)]
    for cause, failed in report.causes.items():
        shown.append(notice(f"{len(failed)} of its series did not come. ", cause, kind="problem"))
    return [*shown, *(notice(text, kind="warning") for text in report.notices)], False
