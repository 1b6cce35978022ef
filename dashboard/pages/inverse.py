"""A part of What if: the releases that would give a signal, and those that matter most."""

import contextlib
import math
from functools import partial
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import reach
from greenshoots.dashboard.context.assumptions import entry_for
from greenshoots.dashboard.context.experiment import Experiment
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.sliders import replacing, short
from greenshoots.dashboard.controls.widgets import choices, notice, picker, series_name, table, toolbar
from greenshoots.dashboard.wording.formats import day_name, no_probability, number, percent, period_of
from greenshoots.dashboard.wording.releases import due_day
from greenshoots.dashboard.wording.scenarios import reached
from greenshoots.data.calendar.periods import add_months
from greenshoots.data.support.errors import MonitorError
from greenshoots.model import Likelihood, Scenario
from greenshoots.model.charts.chart import NoChart
from greenshoots.model.real_time.phases import DOWNTURNS
from greenshoots.model.real_time.what_if import Signal

_MONTHS = {"1": "Within a month", "2": "Two months", "3": "Three months"}
_CLOSE, _FAR = 1.0, 3.0  # deviations


def layout(experiment: Experiment) -> list[Component]:
    """The least surprising releases that would signal a turn, then the ranking and the map of two releases."""
    context = experiment.context
    if not context.family.gives_probability:
        return [notice(no_probability())]
    pickers = []
    with contextlib.suppress(NoChart):  # the map says why
        names = {name: context.definition[name].name for name in reach.movers(experiment)}
        across, up = reach.mapped_pair(experiment)
        pickers = [picker("Across", "across", names, across), picker("Up", "up", names, up)]
    ranking = chart_card(context, "ranking", build=partial(reach.ranking_chart, experiment))
    two = chart_card(context, "response-map", *pickers, build=partial(reach.map_chart, experiment))
    return [
        html.Section(_signal(experiment), id="signal", className="card"),
        html.Div([ranking, two], className="columns"),
    ]


def _signal(experiment: Experiment) -> list[Component]:
    context, view, day = experiment.context, experiment.context.view, experiment.context.day
    phase = context.results.kept("phase", "Finding the phase", lambda _: day.phase)
    signal: Signal = "green shoots" if phase in DOWNTURNS else "recession"
    months = int(view.choice("months", tuple(_MONTHS)))
    controls, deadline = choices(view, "Releases due", "months", _MONTHS), day_name(add_months(day.as_of, months))

    # Only series whose figures can be shown as headlines.
    ids = [name for name in reach.movers(experiment) if day.expected_path(name).iloc[: months + 2].notna().all()]

    def search(_: object) -> tuple[Scenario, Likelihood, pd.DataFrame] | None:
        found = day.what_would_signal(signal, months=months, series=ids)
        return None if found is None else (found, day.likelihood(found), day.phases(found))

    try:
        result = context.results.kept(("signal", months), f"Finding what would signal {signal}", search)
    except MonitorError as reason:
        return [notice(reason), controls]
    if result is None:
        return [html.H2(f"No plausible releases would signal {signal} by {deadline}"), controls]
    found, likelihood, phases = result
    last_due, month = phases.index[-1], phases["latest_month"].iloc[-1]
    threshold = context.definition.signals.high if signal == "recession" else context.definition.signals.low
    distance = likelihood.distance
    size = "Small surprises" if distance < _CLOSE else "Sizeable surprises" if distance < _FAR else "Only a shock"
    size = size if distance > 0.005 else "The releases that the model expects"
    is_sooner = last_due <= add_months(day.as_of, months - 1) and months > 1
    explained = (
        f"These take {reached(context.family.measure, phases)}. They are the least surprising figures that reach "
        f"{percent(threshold)} by {deadline}{': waiting for later releases would not help' * is_sooner}. "
        f"Together they lie {distance:.1f} standard deviations from what the model expects. "
        "Each surprise allows for the releases before it."
    )
    fits_sliders = all(key in experiment.upcoming.index for key in found.values)
    entries: dict[str, str | None] = {"tab": None if fits_sliders else "paths", "month": str(month)}
    for name, own in found.figures.groupby("series"):
        entries |= entry_for(str(name), dict(zip(own["period"], own["published"].map(short), strict=True)))
    columns = ("Release", "It would take", "Expected", "For", "Due", "Surprise, in deviations")
    return [
        html.H2(f"{size} would signal {signal} by {day_name(last_due)}"),
        html.P(explained, className="subtitle"),
        toolbar(controls, replacing(experiment, "Try this scenario", entries)),
        table(f"Releases that would signal {signal}", columns, _rows(experiment, found, likelihood), numeric=(5,)),
    ]


def _rows(experiment: Experiment, found: Scenario, likelihood: Likelihood) -> list[list[Any]]:
    """From the largest surprise."""
    context, rows = experiment.context, []
    for name, own in found.figures.groupby("series"):
        release, expected = experiment.release(str(name)), context.day.expected_path(str(name))
        for period, due, figure, months in own[["period", "due", "published", "months"]].to_numpy():
            surprise = likelihood.surprises[str(name) if period == release.period else f"{name}@{period}"]
            usual = expected.get(period, math.nan)  # it reaches only so many weeks ahead
            decimals = release.decimals + (release.text(figure) == release.text(usual))
            row = [
                series_name(context, str(name)),
                experiment.conversion(str(name)).headline.over(months).phrase(figure, decimals=decimals),
                release.headline.text(usual, decimals=decimals),
                *(
                    period_of(release.headline.series, period, short=True),
                    due_day(context, str(name), due),
                    number(surprise, signed=True),
                ),
            ]
            rows.append((abs(surprise), row))
    return [row for _, row in sorted(rows, key=lambda one: -one[0])]
