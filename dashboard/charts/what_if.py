"""Charts of what the next releases could do."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.experiment import Experiment
from greenshoots.dashboard.wording.formats import (
    day_name,
    percent,
    period_label,
    period_of,
    rounded_estimate,
    with_units,
)
from greenshoots.dashboard.wording.hindsight import timing
from greenshoots.dashboard.wording.narrative import target_figure, target_units
from greenshoots.dashboard.wording.scenarios import tipping_sentence
from greenshoots.data.monitor.headline import target_headline
from greenshoots.data.support.arrays import Floats
from greenshoots.model import Response
from greenshoots.model.charts.chart import Axis, Chart, Line, Mark, Points, Rule, Shade
from greenshoots.model.families import GDP_BENCHMARK_MODEL

from .common import ONE_HALF, PROBABILITY_AXIS, column, midpoints, require_probability, require_target, source_line
from .palette import AMBER, BLUE, GREY, RED

HEIGHT = 250
_OVERLAY_POINTS, _LINEAR_POINTS = 61, 5


def _moves_only_the_outlook(experiment: Experiment) -> bool:
    return experiment.series.role not in experiment.context.family.roles


def _overlays(experiment: Experiment, outcome: str) -> list[tuple[str, Response, str]]:
    """Other curves to set beside ours: another day's, and the linear model's GDP."""
    context, name, found = experiment.context, experiment.series.id, []
    ends = experiment.upcoming["least"][name], experiment.upcoming["most"][name]
    if (other := context.view.day("compare")) and name in context.day_for(other).upcoming.index:
        grid = tuple(np.linspace(*ends, _OVERLAY_POINTS).tolist())
        response = context.results.response(name, None, grid, as_of=other, moving=experiment.moving)
        found.append((f"As of {day_name(other, short=True)}", response, AMBER))
    is_wanted = outcome == "gdp" and not context.family.is_gdp_benchmark and context.view.get("linear") != "off"
    if is_wanted and experiment.series.coincident:
        rest = experiment.rest.only([series.id for series in context.definition.series if series.coincident])
        grid = tuple(np.linspace(*ends, _LINEAR_POINTS).tolist())
        response = context.results.response(name, rest, grid, model=GDP_BENCHMARK_MODEL, moving=experiment.moving)
        found.append(("Linear model", response, GREY))
    return found


def _curve(experiment: Experiment, outcome: str, title: str, subtitle: str, y: Axis, extras: list[Mark]) -> Chart:
    """A chart of one of a response's outcomes against the headline of the release in focus."""
    context, release = experiment.context, experiment.release(experiment.series.id)

    def points(response: Response) -> tuple[Floats, Floats]:
        values = column(response.curve, outcome)
        stated = target_headline(context.definition).rescaled(values) if outcome == "gdp" else values
        return column(response.curve, "published"), stated

    x, ours = points(experiment.response)
    numbers = {"published": x, outcome: ours}
    marks: list[Mark] = [Line(f"As of {day_name(context.day.as_of, short=True)}", x, ours, BLUE)]
    for name, response, colour in _overlays(experiment, outcome):
        marks.append(Line(name, *points(response), colour, dashed=True))
        numbers[name] = np.interp(x, *points(response), left=np.nan, right=np.nan)
    marks.append(Shade("Likely range (90%)", ((release.low90, release.high90),), opacity=0.14))
    held = ", the rest of the scenario held" if experiment.rest else ""
    return Chart(
        title,
        f"{subtitle} against the next release{held}. {timing(context.day.basis)}.",
        source_line(context),
        Axis(
            with_units(
                f"{experiment.series.name}, {period_of(experiment.series, release.period, short=True)}",
                release.headline.unit,
            )
        ),
        y,
        (*marks, *extras),
        pd.DataFrame(numbers, experiment.response.curve.index),
        HEIGHT,
    )


def _marker(experiment: Experiment, outcome: float, label: str) -> list[Mark]:
    """The scenario's point on the curve; nothing if the slider in focus has not been moved."""
    if (figure := experiment.supposed(experiment.series.id)) is None:
        return []
    return [Points("Your scenario", np.array([figure]), np.array([outcome]), RED, labels=(label,), keyed=False)]


def _could_put(what: str, low: str, high: str) -> str:
    return (
        f"This release leaves {what} at {low}"
        if low == high
        else f"This release could put {what} between {low} and {high}"
    )


def response_chart(experiment: Experiment) -> Chart:
    """The probability against the next release in focus, with its tipping point; or the outlook, if it moves that."""
    context, response = experiment.context, experiment.response
    require_probability(context)
    if _moves_only_the_outlook(experiment):
        within, curve = experiment.scenario.outlook["within"].iloc[-1], response.curve["outlook"]
        title = _could_put("the year’s outlook", percent(curve.min()), percent(curve.max()))
        marker = _marker(experiment, within, percent(within))
        axis = Axis(kind="percent", limits=(0.0, min(float(np.ceil(10 * curve.max() + 0.5)) / 10, 1.03)))
        return _curve(experiment, "outlook", title, "Chance of recession within twelve months", axis, marker)
    probability, tipping = experiment.scenario.probability, response.published_tipping_point
    extras = [ONE_HALF, *_marker(experiment, probability, percent(probability))]
    release = experiment.release(response.series)
    if tipping is not None:
        on_the_left = tipping < response.curve["published"].iloc[[0, -1]].mean()
        name = f"Tipping point {release.headline.text(rounded_estimate(tipping, release.high90 - release.low90))}"
        extras.insert(1, Rule("x", tipping, name, anchor="left" if on_the_left else "right"))
    title = tipping_sentence(context, response, release, held=bool(experiment.rest))
    subtitle = f"{context.family.measure.label} in {period_label(context.day.month)}"
    return _curve(experiment, "probability", title, subtitle, PROBABILITY_AXIS, extras)


def gdp_response_chart(experiment: Experiment) -> Chart:
    """This quarter's nowcast against the next release in focus."""
    name, definition = require_target(experiment.context), experiment.context.definition
    quarter = experiment.context.day.month.asfreq("Q")
    nowcast, curve = experiment.scenario.gdp["mean"][str(quarter)], experiment.response.curve["gdp"]
    title = _could_put("the nowcast", target_figure(definition, curve.min()), target_figure(definition, curve.max()))
    marker = _marker(experiment, target_headline(definition).rescaled(nowcast), target_figure(definition, nowcast, 2))
    return _curve(
        experiment, "gdp", title, f"{name} in {period_label(quarter)}", Axis(target_units(definition)), marker
    )


def _steady_limits(values: Floats) -> tuple[float, float]:
    """Round limits, so that the axis seldom moves during a drag."""
    return float(2 * np.floor(values.min() / 2 - 0.1)), float(2 * np.ceil(values.max() / 2 + 0.1))


def scenario_factor_chart(experiment: Experiment) -> Chart:
    """The common factor's recent and forecast months, with and without the scenario."""
    context = experiment.context
    table = pd.DataFrame({"now": experiment.unchanged.factor, "scenario": experiment.scenario.factor})
    x, shift = midpoints(table.index), float(table["scenario"].iloc[-1] - table["now"].iloc[-1])
    level = float(table["scenario"].iloc[-1])
    title = f"The scenario {'lifts' if shift > 0 else 'lowers'} this month’s factor by {abs(shift):.2f}"
    standing = "close to" if abs(level) < 0.25 else "above" if level > 0 else "below"
    return Chart(
        title if abs(shift) >= 0.005 else f"Growth is {standing} its trend this month",
        "The monthly common factor; 0 is trend growth. Smoothed, then forecast.",
        source_line(context),
        Axis(kind="date"),
        Axis("Standard deviations", limits=_steady_limits(table.to_numpy())),
        (
            Line("Scenario", x, column(table, "scenario"), RED),
            Line("Now", x, column(table, "now"), GREY, dashed=True),
            Rule("y", 0.0),
        ),
        table,
        HEIGHT,
    )


CHARTS: dict[str, Callable[[Experiment], Chart]] = {
    "response": response_chart,
    "gdp-response": gdp_response_chart,
    "scenario-factor": scenario_factor_chart,
}
