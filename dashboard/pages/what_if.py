"""What if: what would the coming releases have to show?"""

import contextlib
import json
import math
import uuid
from collections.abc import Callable
from functools import partial
from typing import Any

from dash import Dash, dcc, html
from dash.development.base_component import Component
from flask import Response, jsonify, request
from plotly.io.json import to_json_plotly

from greenshoots.dashboard.charts import paths, what_if
from greenshoots.dashboard.charts.screen import figure as plotly_figure
from greenshoots.dashboard.context.assumptions import named
from greenshoots.dashboard.context.experiment import Experiment
from greenshoots.dashboard.context.job import Pending
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.actions import kept_through_redraws
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.paths import path_boxes, ready_paths
from greenshoots.dashboard.controls.sliders import reading, replacing, sliders
from greenshoots.dashboard.controls.widgets import attributes, choices, day_picker, field, picker, statistic, toolbar
from greenshoots.dashboard.wording import scenarios as wording
from greenshoots.dashboard.wording.formats import percent, period_label, points
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.dashboard.wording.narrative import target_figure, target_span
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.legible import legible, with_texts
from greenshoots.data.support.progress import listening
from greenshoots.model.charts.chart import Chart, NoChart

from . import comparison, inverse
from .page import Page

_TABS = {
    "next": "Next releases",
    "paths": "Paths and revisions",
    "inverse": "What would it take?",
    "compare": "Compare",
}
_CHARTS: dict[str, dict[str, Callable[[Experiment], Chart]]] = {"next": what_if.CHARTS, "paths": paths.CHARTS}


def layout(context: PageContext) -> list[Component]:
    """Sliders for the next releases, paths for the coming months, the inverse question, or named scenarios."""
    view, tab, kept = context.view, context.view.choice("tab", tuple(_TABS)), len(named(context.view))
    title, content = {
        "next": ("What could the next releases do?", _next_releases),
        "paths": ("What could the coming months do?", _paths),
        "inverse": ("What would it take?", inverse.layout),
        "compare": ("Scenarios side by side", comparison.layout),
    }[tab]
    tabs = choices(view, "Questions", "tab", _TABS | ({"compare": f"Compare ({kept})"} if kept else {}))
    experiment = Experiment(context)
    periods = attributes(data_periods=json.dumps(experiment.upcoming["period"].to_dict()))  # for assets/sliders.js
    return [html.Div([html.H1(title), tabs], className="questions", **periods), *content(experiment)]


def _card(experiment: Experiment, name: str, *controls: Component) -> Component:
    build = (what_if.CHARTS | paths.CHARTS)[name]
    return chart_card(experiment.context, name, *controls, build=partial(build, experiment))


def _next_releases(experiment: Experiment) -> list[Component]:
    view, days = experiment.context.view, experiment.context.monitor.days
    other_day = day_picker("Overlay another day", "compare", view.day("compare"), days[0], days[-1], clearable=True)
    linear = choices(view, "Linear model", "linear", {"on": "With the linear model", "off": "Without"})
    small = html.Div(
        [_card(experiment, "gdp-response", linear), _card(experiment, "scenario-factor")], className="columns"
    )
    hint = "Drag or type. Each starts at what the model expects, and counts as not released until you move it."
    controls = [html.P(hint, className="subtitle"), *sliders(experiment)]
    return _workbench(
        experiment, "By how much they matter", controls, [_card(experiment, "response", other_day), small]
    )


def _paths(experiment: Experiment) -> list[Component]:
    definition = experiment.context.definition
    names = {name: definition[name].name for name in experiment.ranking.index}
    hint = "Or draw across the shaded part of the chart, or type below. An empty box counts as not released."
    controls = [
        *ready_paths(experiment),
        html.P(hint, className="subtitle hint"),
        toolbar(picker("Series", "focus", names, experiment.series.id)),
        path_boxes(experiment),
    ]
    phase = html.P(_phase(experiment), id="scenario-phase", role="status")
    results = [_card(experiment, "scenario-figures"), _card(experiment, "scenario-path", phase)]
    return _workbench(experiment, "Start from a ready-made path", controls, results)


def _workbench(
    experiment: Experiment, title: str, controls: list[Component], results: list[Component]
) -> list[Component]:
    """The controls, beside the scenario's figures and charts."""
    outcomes = [
        statistic(name, html.Span(value, id=key), html.Span(change, id=f"{key}-change"))
        for key, (name, value, change) in _outcomes(experiment).items()
    ]
    name = dcc.Input(
        id="scenario-name",
        maxLength=40,
        placeholder="Such as Hard landing",
        autoComplete="off",
        **kept_through_redraws(),
    )
    keep = toolbar(field("Name this scenario", name), html.Button("Keep to compare", id="keep-scenario"))
    heading = html.Div([html.H2(title), replacing(experiment, "Reset all", {})], className="spread")
    unread = html.P(" ".join(experiment.scenario.warnings), id="scenario-unread", className="subtitle", role="status")
    parts = [
        html.Div(outcomes, className="statistics", role="status"),
        html.Section([keep, heading, unread, *controls], className="card sliders"),
        html.Div(results, className="results"),
    ]
    # The scripts edit it behind React's back, so a redraw must replace it.
    return [html.Div(parts, className="experiment", key=uuid.uuid4().hex)]


def _phase(experiment: Experiment) -> str:
    phases = experiment.phases
    return "" if phases is None else wording.phase_change(phases, experiment.context.day.phase)


def _outcomes(experiment: Experiment) -> dict[str, tuple[str, str, str]]:
    """The headline figures by id: name, value, and change."""
    context, scenario, now = experiment.context, experiment.scenario, experiment.unchanged
    what = "Tendency" if context.family.caution else "Recession"
    chances: dict[str, tuple[str, float, float]] = {}
    if (month := paths.asked_month(experiment)) and month != context.day.month:
        after, before = (scenario.path[name][str(month)] for name in ("probability", "baseline"))
        chances["month"] = (f"{what} in {period_label(month, short=True)}", after, before)
    chances |= {
        "probability": (
            f"{what} in {period_label(context.day.month, short=True)}",
            scenario.probability,
            now.probability,
        ),
        "outlook": ("In the next year", scenario.outlook["within"].iloc[-1], now.outlook["within"].iloc[-1]),
    }
    shown = {
        key: (
            name,
            percent(after),
            f"{points(after - before)} points from {percent(before)}" if scenario.values else "As it stands",
        )
        for key, (name, after, before) in chances.items()
        if not math.isnan(after)
    }
    definition, means = context.definition, scenario.gdp["mean"].to_dict()
    for quarter, kind, before in zip(now.gdp.index, now.gdp["kind"], now.gdp["mean"], strict=True):
        if kind != "published":
            # The oldest quarter leaves the table once a slider has published it.
            mean = means.get(quarter, scenario.values.get(definition.target or "", before))
            change = f"From {target_figure(definition, before, 2)}" if scenario.values else "As it stands"
            name = f"GDP in {period_label(quarter)}"
            shown[str(quarter)] = (
                name,
                target_figure(definition, mean, 2),
                f"{change},{target_span(definition)}".rstrip(","),
            )
    if not experiment.moving:
        chance = context.results.likelihood(context.scenario).chance if scenario.values else math.nan
        shown["likelihood"] = (
            "How likely",
            wording.verdict(chance),
            wording.odds(chance) if scenario.values else "Nothing supposed yet",
        )
    return {f"scenario-{key}": texts for key, texts in shown.items()}


def redraw(context: PageContext, *, moving: bool = False) -> dict[str, Any]:
    """What a move changes: figures and texts, by element id. The slow ones wait until it is no longer `moving`."""
    experiment, tab = Experiment(context, moving=moving), context.view.choice("tab", tuple(_CHARTS))
    texts, figures = {"scenario-unread": " ".join(experiment.scenario.warnings)}, {}
    if tab == "next":
        texts[f"reading-{experiment.series.id}"] = reading(experiment, experiment.series.id)
        texts |= {} if moving else {f"reading-{name}": reading(experiment, name) for name in experiment.upcoming.index}
    elif not moving:
        texts["scenario-phase"] = _phase(experiment)
    for key, (_, value, change) in _outcomes(experiment).items():
        texts |= {key: value, f"{key}-change": change}
    for name, build in _CHARTS[tab].items():
        with contextlib.suppress(NoChart, *[Pending] * moving):  # a later move brings a chart that is not ready
            chart = build(experiment)
            figures[f"{name}-graph"] = plotly_figure(chart)
            texts |= {f"{name}-title": chart.title, f"{name}-subtitle": chart.subtitle}
    return {"figures": figures, "texts": with_texts(texts, legible)}


def _reply(workspace: Workspace, view: View) -> str:
    return str(to_json_plotly(redraw(PageContext(workspace, view), moving=bool(view.get("moving")))))


def _refuse(_done: int, _total: int) -> None:
    raise InterruptedError


def _at_once(workspace: Workspace, view: View) -> str | None:
    """The reply to a move, from the server's own process. None if that would take work slow enough to report."""
    with contextlib.suppress(InterruptedError), listening(_refuse):
        return _reply(workspace, view)
    return None


def get_ready(context: PageContext) -> None:
    """Run the day's filter in the server's process, before the first move needs it."""
    with contextlib.suppress(InterruptedError, MonitorError):
        _ = context.dataset  # however long that takes
        with listening(_refuse):
            _ = Experiment(context, moving=True).unchanged.outlook


def register(app: Dash, workspace: Workspace) -> None:
    """Add the route /scenario.json, from which a moving control gets its figures without a redraw of the page."""

    @app.server.get("/scenario.json")  # type: ignore[untyped-decorator]
    def run_scenario() -> Response:
        view = View(PAGE.path, tuple(request.args.items()))
        try:
            reply = _at_once(workspace, view) if view.get("moving") else None
            if reply is None:
                task = PageContext(workspace, view).task("Following the scenario", _reply)
                reply = workspace.background.result(task, keep=False)
        except MonitorError as error:
            return jsonify(problem=page_words(error))
        except Pending:
            return jsonify(pending=True)
        return Response(reply, mimetype="application/json")


PAGE = Page("what-if", "What if", layout, register, meanwhile=get_ready)
