"""Sliders and number boxes for supposed figures. assets/sliders.js and assets/paths.js bring them to life."""

import json
import math
from typing import Any

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.palette import indicator_colour
from greenshoots.dashboard.context.assumptions import instead, of_series
from greenshoots.dashboard.context.experiment import Experiment, Release
from greenshoots.dashboard.wording.formats import capitalised, count, period_over, rounded_estimate
from greenshoots.dashboard.wording.releases import due_day
from greenshoots.dashboard.wording.scenarios import reach
from greenshoots.data.calendar.periods import parse_any_period
from greenshoots.data.support.errors import MonitorError

from .widgets import attributes, link, notice, series_name

_STEPS = 150
_LEADERS = 6
_UNFOLDED = 10  # a group of more sliders than this starts folded


def short(figure: float) -> float:
    """Without the noise that converting a figure leaves in its last digits."""
    return float(f"{figure:.8g}")


def decimals_of(release: Release) -> int:
    """Of one step of a slider or of a drawn path."""
    return -math.floor(math.log10((release.most - release.least) / _STEPS))


def number_box(label: str, period: str, value: float | None, usual: float, release: Release, **data: str) -> Component:
    """Where the script puts a plain input: Dash's own would forget a value that a slider had set."""
    decimals = max(decimals_of(release), 0)
    is_typed = value is not None and round(value, decimals + 3) == short(value)
    shown = "" if value is None else f"{round(value, decimals + 3 * is_typed) + 0:.12g}"
    usual = rounded_estimate(usual, release.high90 - release.low90)
    hint = f"{round(usual, release.decimals) + 0:.{release.decimals}f}"
    named = attributes(data_label=label, data_period=period, data_value=shown, data_hint=hint, **data)
    return html.Span(className="box", **named)


def series_state(experiment: Experiment, name: str, release: Release) -> dict[str, Any]:
    """What the script must know to write one series' figures into the URL, as attributes."""
    # A week that is set takes the place of any whole months that a path gave the series.
    kind = parse_any_period(release.period)[1]
    figures = {
        period: short(one) for period, one in experiment.figures(name).items() if parse_any_period(period)[1] == kind
    }
    return attributes(
        data_series=name,
        data_next=release.period,
        data_decimals=str(decimals_of(release)),
        data_figures=json.dumps(figures),
    )


def clear_link(experiment: Experiment, name: str, label: str, class_name: str) -> Component:
    """Takes one series' figures out of the scenario."""
    view = experiment.context.view
    return link(view, label, dict.fromkeys(of_series(view, name)), class_name, data_clears=name)


def replacing(
    experiment: Experiment, label: str, entries: dict[str, str | None], class_name: str = "choice"
) -> Component:
    """A link to another scenario, in place of whatever the controls have made of this one."""
    view = experiment.context.view
    return link(view, label, instead(view, entries), class_name, data_replaces="true")


def reading(experiment: Experiment, name: str) -> str:
    """What is supposed of a series, in words."""
    figure, others = experiment.supposed(name), len(experiment.figures(name))
    if figure is None:
        return count(others, "other figure") if others else "not released"
    return experiment.release(name).text(figure, finer=1) + f", {others - 1} more" * (others > 1)


def _slider(experiment: Experiment, name: str) -> Component:
    try:
        context, release, supposed = experiment.context, experiment.release(name), experiment.supposed(name)
    except MonitorError as reason:
        return notice(reason)
    value, decimals = release.expected if supposed is None else supposed, decimals_of(release)
    step, label = 10.0**-decimals, context.definition[name].name
    low, high = experiment.conversion(name).limits
    least = round(
        np.maximum(np.floor(min(release.least, value, release.like_last) / step), np.ceil(low / step)) * step, decimals
    )
    most = round(
        np.minimum(np.ceil(max(release.most, value, release.like_last) / step), np.floor(high / step)) * step, decimals
    )

    def at(amount: float) -> str:
        return f"{100 * (amount - least) / (most - least):.2f}%"

    likely = {"left": at(release.low90), "right": f"calc(100% - {at(release.high90)})"}
    guides = [
        html.Span(className="likely", title="Likely range (90%)", style=likely),
        html.Span("last", className="last", style={"left": at(release.like_last)}),
    ]
    options: dict[str, Any] = {"marks": None, "included": False, "updatemode": "drag", "allow_direct_input": False}
    thumb = dcc.Slider(least, most, step, value=round(value, decimals), id=f"slider-{name}", **options)
    unit = release.headline.unit
    box = number_box(f"{label} ({unit})", release.period, supposed, release.expected, release)
    due = "stopped" if release.stopped else f"due {due_day(context, name, release.due, year=False)}"
    last = release.headline.number(release.last, decimals=release.decimals) + release.last_span
    facts = f"{period_over(release.period, release.headline)}, {due}. Last {last}"
    could = reach(context.definition, context.family.measure, experiment.ranking.loc[name].to_dict())
    title = link(context.view, series_name(context, name), {"focus": name}, "slider-name", title="Show its curve")
    return html.Div(
        [
            html.Div(
                [title, html.Span(reading(experiment, name), id=f"reading-{name}", className="reading")],
                className="spread",
            ),
            html.Div(
                [html.Div([html.Div(guides, className="guides"), thumb], className="track"), box], className="setting"
            ),
            html.Div([html.Span(facts), html.Span(unit, className="unit")], className="spread facts"),
            html.Div(
                [
                    html.Span(capitalised(could and f"likely to leave {could}.")),
                    clear_link(experiment, name, "Clear", "clear"),
                ],
                className="spread facts",
            ),
        ],
        className="slider" + " touched" * bool(experiment.figures(name)) + " focus" * (name == experiment.series.id),
        style={"--series": indicator_colour(context.definition, name)},
        role="group",
        **attributes(aria_label=label),
        **series_state(experiment, name, release),
    )


def sliders(experiment: Experiment) -> list[Component]:
    """A slider for each next release, in the order of the ranking and grouped by what they move."""
    ranking = experiment.ranking
    live = ranking[~ranking["stopped"]]
    moving, ahead = (live.index[(live["moves"] == "outlook") == side].tolist() for side in (False, True))
    groups = {
        "Those that matter less": moving[_LEADERS:],
        "Those that move only the year’s outlook": ahead,
        "Series that have stopped": ranking.index[ranking["stopped"]].tolist(),
    }
    in_use = {experiment.series.id, *experiment.context.scenario.series}
    return [_slider(experiment, name) for name in moving[:_LEADERS]] + [
        html.Details(
            [html.Summary(f"{title} ({len(ids)})"), *(_slider(experiment, name) for name in ids)],
            open=len(ids) <= _UNFOLDED or not in_use.isdisjoint(ids),
        )
        for title, ids in groups.items()
        if ids
    ]
