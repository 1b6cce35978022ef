"""Real time: what the model would have said on each day, and how it held up."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import past_cycles
from greenshoots.dashboard.charts.episodes import EPISODE, ZOOMS, chosen_episode, dragged_box, episodes
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import Changes, choices, link, notice, picker, section, table, tabs, toolbar
from greenshoots.dashboard.wording.formats import count, day_name, no_probability, percent, period_label
from greenshoots.dashboard.wording.hindsight import REPLAYED, qualified, said
from greenshoots.dashboard.wording.narrative import lead_over_committee, phase_rules
from greenshoots.data.chronology.turning_points import UNJUDGED
from greenshoots.model.evaluation.calls import judge_calls

from . import on_record
from .page import Page
from .player import player

_AFRESH: Changes = dict.fromkeys(("rows_from", "rows_to", "months_from", "months_to", "turn", "frame"))
_AXES = {"horizon": "By horizon", "month": "By month"}


def layout(context: PageContext) -> list[Component]:
    """The heatmap of vintages with its player, the real-time probability, and each call with its verdict."""
    title = html.H1(f"What the model {said(context.day.basis)}")
    if not context.family.gives_probability:
        return [title, notice(no_probability())]
    if not (context.view.get("zoom") or context.view.get("rows_from")):
        context = context.with_view(context.view.changed({"zoom": EPISODE}))
    view = context.view
    # Links from before there were episodes give a span or a box and no axes, and they mean the view by month.
    axes = view.choice("axes", ("horizon" if view.get("zoom") == EPISODE else "month", *_AXES))
    other: Changes = dict.fromkeys(("months_from", "months_to"))
    overlaid = past_cycles.subjects(context)
    hint = "Hover for a day’s releases, click to go to that day, or drag to zoom in."
    return [
        title,
        html.P(REPLAYED, className="subtitle"),
        _periods(context, axes),
        chart_card(
            context,
            "horizon-heatmap" if axes == "horizon" else "heatmap",
            tabs(view, "Axes", ((text, other | {"axes": name}, name == axes) for name, text in _AXES.items())),
            html.P(hint, className="subtitle"),
        ),
        player(context),
        chart_card(context, "real-time", *on_record.switch(context)),
        *on_record.card(context),
        chart_card(
            context,
            "past-cycles",
            picker("Compare", "overlaid", overlaid, view.choice("overlaid", tuple(overlaid))),
            choices(view, "Cycles are aligned", "align", past_cycles.ALIGNMENTS),
        ),
        _calls(context),
    ]


def _periods(context: PageContext, axes: str) -> Component:
    """The episodes, latest first, and the spans that end on the as-of day."""
    view, afresh = context.view, _AFRESH | {"axes": axes}
    zoom = None if dragged_box(context) else view.choice("zoom", ("35", EPISODE, *ZOOMS))
    chosen = chosen_episode(context) if zoom == EPISODE else None
    turns = [
        (one.name, afresh | {"zoom": EPISODE, "turn": str(one.day)}, one == chosen) for one in episodes(context)[::-1]
    ]
    spans = [(text, afresh | {"zoom": span}, span == zoom) for span, text in ZOOMS.items()]
    return toolbar(tabs(view, "Episode shown", turns), tabs(view, "Period shown", spans))


def _calls(context: PageContext) -> Component:
    basis, calls = context.day.basis, judge_calls(context.real_time.calls, context.chronology)
    rules = html.P(phase_rules(context.definition.signals, context.family.measure), className="subtitle")
    if calls.empty:
        return section(qualified("No call by this day", basis), rules)
    rows = [
        (
            link(context.view, day_name(call["day"], short=True), {"day": str(call["day"])}),
            html.Span(call["phase"].capitalize(), className=f"badge small {call['phase'].replace(' ', '-')}"),
            percent(call["probability"]),
            call["verdict"].capitalize(),
            _turn(call),
            lead_over_committee(call),
        )
        for call in reversed(calls.to_dict("records"))
    ]
    verdicts = calls["verdict"].tolist()
    made = f"{count(len(calls), 'call')} that it would have made"
    title = (
        f"{qualified(made, basis)}: {count(verdicts.count('false alarm'), 'false alarm')}, "
        f"{verdicts.count('reversed')} reversed"
    )
    if unjudged := sum(verdict in UNJUDGED for verdict in verdicts):
        title += f", {unjudged} not judged"
    columns = (
        "Day",
        "Call",
        context.family.measure.term.capitalize(),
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


PAGE = Page("real-time", "Real time", layout)
