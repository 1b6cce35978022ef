"""A part of What if: named scenarios side by side."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.palette import GREY
from greenshoots.dashboard.charts.paths import AS_IT_STANDS, rivals, scenario_colour
from greenshoots.dashboard.context.assumptions import Assumptions, named
from greenshoots.dashboard.context.experiment import Experiment
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import NAMED_PREFIX
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.sliders import replacing
from greenshoots.dashboard.controls.widgets import link, notice, swatch, table
from greenshoots.dashboard.questions.what_if import turning_day
from greenshoots.dashboard.wording import scenarios as wording
from greenshoots.dashboard.wording.formats import capitalised, day_name, percent, period_label
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.dashboard.wording.narrative import target_figure, target_span
from greenshoots.data.support.errors import MonitorError


def layout(experiment: Experiment) -> list[Component]:
    """A column for each scenario, and the probability's path under each."""
    context = experiment.context
    scenarios = rivals(context)
    if not scenarios:
        return [
            notice("Set up a scenario under Next releases or Paths and revisions, name it, and keep it to compare.")
        ]
    heads = [html.Span([swatch(GREY, "dashed"), AS_IT_STANDS])]
    heads += [html.Span([swatch(scenario_colour(k), "line"), name]) for k, name in enumerate(scenarios)]
    columns = [_column(context, one) for one in (Assumptions(), *scenarios.values())]
    rows = [[label, *(one.get(label, "–") for one in columns)] for label in {k: 0 for one in columns for k in one}]
    rows.append(["", "", *(_links(experiment, name) for name in scenarios)])
    side_by_side = table("Scenarios side by side", ["Scenario", *heads], rows)  # type: ignore[list-item]
    hint = html.P(
        "They are held in this page’s address, so a bookmark keeps them and a link shares them.", className="subtitle"
    )
    return [html.Section([side_by_side, hint], className="card comparison"), chart_card(context, "scenarios")]


def _column(context: PageContext, assumptions: Assumptions) -> dict[str, Any]:
    try:
        scenario, day, definition = context.results.scenario(assumptions), context.day, context.definition
    except MonitorError as reason:  # it was named on another day
        return {"Figures": f"It cannot be run on this day. {page_words(reason)}"}
    supposed = wording.supposed(definition, scenario, assumptions.series, assumptions.path) if scenario.values else ""
    column = {"Figures": supposed or "Only what has been published."}
    if context.family.gives_probability:
        what = "Tendency" if context.family.caution else "Recession"
        column[f"{what} in {period_label(day.month)}"] = percent(scenario.probability)
    if not math.isnan(within := scenario.outlook["within"].iloc[-1]):
        column["Recession within a year"] = percent(within)
    for quarter, kind in day.gdp["kind"].items():
        if kind != "published" and quarter in scenario.gdp.index:
            name = f"GDP in {period_label(str(quarter))},{target_span(definition)}".rstrip(",")
            column[name] = target_figure(definition, scenario.gdp["mean"][str(quarter)], 2)
    if scenario.values and day.phase:
        turn = turning_day(context.results.phases(assumptions), day.phase)
        change = f"{turn['phase']} from {day_name(turn['day'], short=True)}" if turn else f"still {day.phase}"
        column["Phase"] = capitalised(change)
    elif context.real_time.phase:
        column["Phase"] = capitalised(context.real_time.phase)
    if scenario.values:
        chance = context.results.likelihood(assumptions).chance
        column["How likely"] = f"{wording.verdict(chance)}. " * (not math.isnan(chance)) + f"{wording.odds(chance)}."
    return column


def _links(experiment: Experiment, name: str) -> Component:
    view, kept = experiment.context.view, named(experiment.context.view)
    if name not in kept:
        return link(view, "Name it", {"tab": None})
    entries: dict[str, str | None] = dict(kept[name].query)
    assumptions = rivals(experiment.context)[name]
    is_long = assumptions.path or len(assumptions.figures) > len(assumptions.series)
    edit = replacing(experiment, "Open", entries | {"tab": "paths" if is_long else None, "focus": None}, "")
    remove = link(view, "Remove", {NAMED_PREFIX + name: None}, aria_label=f"Remove {name}")
    return html.Span([edit, remove], className="toolbar")
