"""What if: what would the next releases have to show?"""

import contextlib
import math
import uuid
from functools import partial
from typing import Any

from dash import Dash, dcc, html
from dash.development.base_component import Component
from flask import Response, request
from plotly.io.json import to_json_plotly

from greenshoots.dashboard.charts import what_if as charts
from greenshoots.dashboard.charts.chart import NoChart
from greenshoots.dashboard.charts.palette import indicator_colour
from greenshoots.dashboard.charts.screen import figure as plotly_figure
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import SET_PREFIX, View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import attributes, choices, day_picker, link, series_name, statistic
from greenshoots.dashboard.wording.formats import day_name, figure, number, percent, period_label, points, with_units
from greenshoots.dashboard.wording.narrative import target_figure
from greenshoots.data.errors import MonitorError
from greenshoots.data.periods import parse_period
from greenshoots.data.transforms import implied_level, months_back

from .page import Page

_SLIDER_STEPS = 150


def layout(context: PageContext) -> list[Component]:
    """A slider for each next release, beside the scenario's figures and response curves."""
    experiment, view = charts.Experiment(context), context.view
    cards = {
        name: partial(chart_card, context, name, build=partial(build, experiment))
        for name, build in charts.CHARTS.items()
    }
    reset = link(view, "Reset all", {f"{SET_PREFIX}{name}": None for name in context.dataset.vintages.ids}, "choice")
    sliders = [_slider(experiment, str(name)) for name in experiment.upcoming.index]
    hint = html.P(
        "Each slider starts at what the model expects. One you have not moved counts as not released yet.",
        className="subtitle",
    )
    compare = day_picker(
        "Overlay another day",
        "compare",
        view.day("compare"),
        context.monitor.days[0],
        context.monitor.days[-1],
        clearable=True,
    )
    outcomes = [
        statistic(name, html.Span(value, id=key), html.Span(change, id=f"{key}-change"))
        for key, (name, value, change) in _outcomes(experiment).items()
    ]
    return [
        html.H1("What could the next releases do?"),
        html.Div(
            [
                html.Div(outcomes, className="statistics", role="status"),
                html.Section(
                    [html.Div([html.H2("Next releases"), reset], className="spread"), hint, *sliders],
                    className="card sliders",
                ),
                html.Div(
                    [
                        cards["response"](compare),
                        html.Div(
                            [
                                cards["gdp-response"](
                                    choices(
                                        view,
                                        "Linear model",
                                        "linear",
                                        {"on": "With the linear model", "off": "Without"},
                                    )
                                ),
                                cards["scenario-factor"](),
                            ],
                            className="columns",
                        ),
                    ],
                    className="results",
                ),
            ],
            className="experiment",
            key=uuid.uuid4().hex,  # assets/sliders.js edits it behind React's back, so a redraw must replace it
        ),
    ]


def _outcomes(experiment: charts.Experiment) -> dict[str, tuple[str, str, str]]:
    """The headline figures by id: name, value, and change."""
    context, scenario, shown = experiment.context, experiment.scenario, {}
    if context.family.gives_probability:
        change = f"{points(scenario.probability - scenario.baseline)} points from {percent(scenario.baseline)}"
        name = f"Recession in {period_label(context.day.month, short=True)}"
        shown["scenario-probability"] = name, percent(scenario.probability), change
    now, after = context.day.gdp, scenario.gdp["mean"].to_dict()
    for quarter, kind, before in zip(now.index, now["kind"], now["mean"], strict=True):
        if kind != "published":
            # The oldest quarter leaves the table once a slider has published it.
            mean = after.get(quarter, scenario.values.get(context.definition.target or "", before))
            change = f"{number(mean - before, signed=True)} from {target_figure(context.definition, before, 2)}"
            name = f"GDP {kind}, {period_label(quarter)}"
            shown[f"scenario-{quarter}"] = name, target_figure(context.definition, mean, 2), change
    return {key: (*texts[:2], texts[2] if scenario.values else "As it stands") for key, texts in shown.items()}


def _reading(experiment: charts.Experiment, name: str) -> str:
    """A slider's value in words, with the level that it implies where the series is published as one."""
    if name not in experiment.values:
        return "not released"
    context, value = experiment.context, experiment.values[name]
    series = context.definition[name]
    lag = months_back(series.transform, series.frequency)
    if not lag or series.reshaped or abs(value) > 1000:
        return figure(value)
    month = parse_period(experiment.upcoming["period"][name])[0]
    base = context.dataset.vintages.published(context.day.as_of).value(name, month - lag)
    return f"{figure(value)} (level {figure(implied_level(base, value, series.transform))})"


def _slider(experiment: charts.Experiment, name: str) -> Component:
    context, release = experiment.context, experiment.upcoming.loc[name].to_dict()
    value = experiment.values.get(name, release["expected"])
    least, most = min(release["least"], value), max(release["most"], value)
    decimals = -math.floor(math.log10((most - least) / _SLIDER_STEPS))
    step = 10.0**-decimals
    least, most = round(math.floor(least / step) * step, decimals), round(math.ceil(most / step) * step, decimals)
    value = round(value, decimals)

    def at(amount: float) -> str:
        return f"{100 * (amount - least) / (most - least):.2f}%"

    due = "stopped" if release["stopped"] else f"due {day_name(release['due'], short=True)}"
    last, expected = (figure(release[which], (release["low90"], release["high90"])) for which in ("last", "expected"))
    facts = with_units(f"Last {last}, expected {expected}", context.definition[name].units)
    guides = [
        html.Span(
            className="likely",
            title="Likely range (90%)",
            style={"left": at(release["low90"]), "right": f"calc(100% - {at(release['high90'])})"},
        ),
        html.Span("last", className="last", style={"left": at(release["last"])}),
    ]
    return html.Div(
        [
            html.Div(
                [
                    link(
                        context.view,
                        series_name(context, name),
                        {"focus": name},
                        "slider-name",
                        title="Show its response curve",
                    ),
                    html.Span(_reading(experiment, name), id=f"reading-{name}", className="reading"),
                ],
                className="spread",
            ),
            html.Div(
                [
                    html.Div(guides, className="guides"),
                    dcc.Slider(
                        least,
                        most,
                        step,
                        value=value,
                        id=f"slider-{name}",
                        marks=None,
                        included=False,
                        updatemode="drag",
                        allow_direct_input=False,
                    ),
                ],
                className="track",
            ),
            html.Div(
                [
                    html.Span(f"{period_label(release['period'], short=True)}, {due}. {facts}"),
                    link(context.view, "Clear", {f"{SET_PREFIX}{name}": None}, "clear"),
                ],
                className="spread facts",
            ),
        ],
        className="slider" + " touched" * (name in experiment.values) + " focus" * (name == experiment.series.id),
        style={"--series": indicator_colour(context.definition, name)},
        role="group",
        **attributes(aria_label=context.definition[name].name, data_series=name),
    )


def redraw(context: PageContext) -> dict[str, Any]:
    """What a slider move changes: figures and texts, by element id."""
    experiment = charts.Experiment(context)
    texts = {f"reading-{name}": _reading(experiment, name) for name in experiment.values}
    for key, (_, value, change) in _outcomes(experiment).items():
        texts |= {key: value, f"{key}-change": change}
    figures = {}
    for name, build in charts.CHARTS.items():
        with contextlib.suppress(NoChart):
            chart = build(experiment)
            figures[f"{name}-graph"] = plotly_figure(chart)
            texts |= {f"{name}-title": chart.title, f"{name}-subtitle": chart.subtitle}
    return {"figures": figures, "texts": texts}


def register(app: Dash, workspace: Workspace) -> None:
    """Add the route /scenario.json, from which a moving slider gets its figures without a redraw of the page."""

    @app.server.get("/scenario.json")  # type: ignore[untyped-decorator]
    def run_scenario() -> Response:
        try:
            reply = redraw(PageContext(workspace, View(PAGE.path, tuple(request.args.items()))))
        except (MonitorError, NoChart) as error:
            reply = {"problem": str(error)}
        return Response(to_json_plotly(reply), mimetype="application/json")


PAGE = Page("what-if", "What if", layout, register)
