"""Real time: what was said on each day, and how it held up."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd
from dash import ClientsideFunction, Dash, Input, State, html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import real_time as charts
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import Changes, link, notice, section, table, tabs, toolbar
from greenshoots.dashboard.wording.formats import count, day_name, no_probability, percent, period_label
from greenshoots.dashboard.wording.hindsight import is_revised, qualified, said
from greenshoots.dashboard.wording.narrative import lead_over_committee, phase_rules
from greenshoots.data.chronology.turning_points import UNJUDGED
from greenshoots.model.evaluation.calls import judge_calls

from .page import Page

_BOX: Changes = dict.fromkeys(("rows_from", "rows_to", "months_from", "months_to"))


def layout(context: PageContext) -> list[Component]:
    """The heatmap of vintages, the real-time probability, and each call with its verdict."""
    title = html.H1(f"What the model {said(context.day.basis)}")
    if not context.family.gives_probability:
        return [title, notice(no_probability())]
    view = context.view
    zoom = None if view.get("rows_from") else view.choice("zoom", tuple(charts.ZOOMS))
    spans = sorted(charts.ZOOMS, key=lambda span: -float(span.replace("all", "inf")))
    return [
        title,
        toolbar(
            tabs(view, "Period shown", ((charts.ZOOMS[span], _BOX | {"zoom": span}, span == zoom) for span in spans)),
            html.P("Drag a box on the heatmap to zoom in. Click a row to go to that day.", className="subtitle"),
        ),
        html.Div(
            [
                chart_card(context, "heatmap"),
                chart_card(context, "real-time"),
            ],
            className="columns",
        ),
        _calls(context),
    ]


def _calls(context: PageContext) -> Component:
    basis, calls = context.day.basis, judge_calls(context.real_time.calls, context.chronology)
    rules = html.P(phase_rules(context.definition.signals), className="subtitle")
    if calls.empty:
        return section(qualified("No call by this day", basis), rules)
    rows = [
        (
            link(context.view, day_name(call["day"], short=True), {"day": str(call["day"])}),
            html.Span(call["phase"].capitalize(), className=f"badge small {call['phase'].replace(' ', '-')}"),
            percent(call["probability"]),
            call["verdict"].capitalize(),
            _turn(call),
            lead_over_committee(call, basis),
        )
        for call in reversed(calls.to_dict("records"))
    ]
    verdicts = calls["verdict"].tolist()
    made = count(len(calls), "call") + " that it would have made" * is_revised(basis)
    title = (
        f"{qualified(made, basis)}: {count(verdicts.count('false alarm'), 'false alarm')}, "
        f"{verdicts.count('reversed')} reversed"
    )
    if unjudged := sum(verdict in UNJUDGED for verdict in verdicts):
        title += f", {unjudged} not judged"
    columns = (
        "Day",
        "Call",
        "Probability",
        "Verdict",
        f"Turning point ({context.chronology.name or 'none'})",
        "Against the announcement",
    )
    return section(
        title, rules, table("Calls", columns, rows, (2,)), html.P(context.chronology.coverage, className="subtitle")
    )


def _turn(call: Mapping[Hashable, Any]) -> str:
    if pd.isna(call["turn"]):
        return ""
    months = int(call["months_after_turn"])
    kind = "Trough" if call["phase"] == "green shoots" else "Peak"
    return (
        f"{kind} in {period_label(call['turn'], short=True)}; "
        f"the call is {count(abs(months), 'month')} {'before' if months < 0 else 'after'}"
    )


def register(app: Dash, _: Workspace) -> None:
    """Have a click on the heatmap go to that day, and a dragged box zoom in."""
    app.clientside_callback(
        ClientsideFunction("greenshoots", "goToRow"),
        Input("heatmap-graph", "clickData"),
        State("heatmap-graph", "figure"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("greenshoots", "zoomToBox"),
        Input("heatmap-graph", "relayoutData"),
        State("heatmap-graph", "figure"),
        prevent_initial_call=True,
    )


PAGE = Page("real-time", "Real time", layout, register)
