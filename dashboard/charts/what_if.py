"""Charts of what the next releases could do."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import day_name, figure, percent, period_label, with_units
from greenshoots.dashboard.wording.hindsight import timing
from greenshoots.dashboard.wording.narrative import target_figure
from greenshoots.dashboard.wording.scenarios import tipping_sentence
from greenshoots.data.arrays import Floats
from greenshoots.model import Response, Scenario
from greenshoots.model.families import GDP_BENCHMARK_MODEL

from .chart import Axis, Chart, Line, Mark, NoChart, Points, Rule, Shade
from .common import ONE_HALF, PROBABILITY_AXIS, column, midpoints, require_probability, require_target, source_line
from .palette import AMBER, BLUE, GREY, RED

_HEIGHT = 250
_NEXT_FEW = 4
_OVERLAY_POINTS = 61


class Experiment:
    """The URL's scenario, and the response to the series in focus with the other sliders held."""

    def __init__(self, context: PageContext) -> None:
        self.context = context
        upcoming = context.day.upcoming
        self.upcoming = pd.concat([upcoming[~upcoming["stopped"]], upcoming[upcoming["stopped"]]])
        if upcoming.empty:
            raise NoChart("The model expects no release on this day. Choose another day.")
        self.scenario: Scenario = context.results.scenario(context.scenario)
        self.values = {name: value for name, value in self.scenario.values.items() if name in upcoming.index}
        self.series = context.definition[self._focus()]
        self.release = self.upcoming.loc[self.series.id].to_dict()
        self._others = context.scenario.apart_from(self.series.id, self.release["period"])
        self.response = context.results.response(context.day, self.series.id, self._others)

    def _focus(self) -> str:
        """The URL's choice, or a moved slider; otherwise whichever of the next few releases could matter most."""
        for name in (self.context.view.get("focus"), *self.values):
            if name in self.upcoming.index:
                return name

        def reach(name: str) -> float:
            likely = [self.upcoming["low90"][name], self.upcoming["high90"][name]]
            curve = self.context.results.response(self.context.day, name, None, likely).curve
            return float(np.ptp(column(curve, "probability" if self.context.family.gives_probability else "gdp")))

        return str(max(self.upcoming.index[:_NEXT_FEW], key=reach))

    def overlays(self, outcome: str) -> list[tuple[str, Response, str]]:
        """Other curves to set beside ours: another day's, and the linear model's GDP."""
        context, found = self.context, []
        least, most = self.release["least"], self.release["most"]
        if other := context.view.day("compare"):
            day, grid = context.day_for(other), np.linspace(least, most, _OVERLAY_POINTS).tolist()
            if self.series.id in day.upcoming.index:
                found.append(
                    (
                        f"As of {day_name(other, short=True)}",
                        context.results.response(day, self.series.id, None, grid),
                        AMBER,
                    )
                )
        linear_reads = all(context.definition[name].coincident for name in (self.series.id, *self._others.series))
        if (
            outcome == "gdp"
            and linear_reads
            and not context.family.is_gdp_benchmark
            and context.view.get("linear") != "off"
        ):
            day = context.day_for(context.day.as_of, GDP_BENCHMARK_MODEL)
            line = context.results.response(day, self.series.id, self._others, [least, most])
            found.append(("Linear model", line, GREY))
        return found

    def curve(self, outcome: str, title: str, subtitle: str, y: Axis, extras: list[Mark]) -> Chart:
        """A chart of `outcome`, "probability" or "gdp", against the next release of the series in focus."""
        context, curve = self.context, self.response.curve
        x, numbers = curve.index.to_numpy(), curve[[outcome]]
        marks: list[Mark] = [
            Line(
                f"As of {day_name(context.day.as_of, short=True)}",
                x,
                column(curve, outcome),
                BLUE,
            )
        ]
        for name, response, colour in self.overlays(outcome):
            their_x, their_y = response.curve.index.to_numpy(), column(response.curve, outcome)
            marks.append(Line(name, their_x, their_y, colour, dashed=True))
            numbers = numbers.assign(**{name: np.interp(x, their_x, their_y)})
        marks.append(Shade("Likely range (90%)", ((self.release["low90"], self.release["high90"]),), opacity=0.14))
        held = ", other sliders held" if self._others else ""
        period = period_label(str(self.release["period"]), short=True)
        x_axis = Axis(with_units(f"{self.series.name}, {period}", self.series.units))
        return Chart(
            title,
            f"{subtitle} against the next release{held}. {timing(context.day.basis)}.",
            source_line(context),
            x_axis,
            y,
            (*marks, *extras),
            numbers,
            _HEIGHT,
        )

    def marker(self, outcome: float, label: str) -> list[Mark]:
        """The scenario's point on the curve; nothing if the slider in focus has not been moved."""
        if self.series.id not in self.values:
            return []
        return [
            Points(
                "Your scenario",
                np.array([self.values[self.series.id]]),
                np.array([outcome]),
                RED,
                labels=(label,),
                keyed=False,
            )
        ]


def response_chart(experiment: Experiment) -> Chart:
    """The probability of recession against the next release in focus, with its tipping point."""
    require_probability(experiment.context)
    probability, tipping = experiment.scenario.probability, experiment.response.tipping_point
    extras = [ONE_HALF, *experiment.marker(probability, percent(probability))]
    if tipping is not None:
        on_the_left = tipping < experiment.response.curve.index[[0, -1]].to_numpy().mean()
        name = f"Tipping point {figure(tipping)}"
        extras.insert(1, Rule("x", tipping, name, anchor="left" if on_the_left else "right"))
    subtitle = f"Probability of recession in {period_label(experiment.context.day.month)}"
    return experiment.curve(
        "probability",
        tipping_sentence(experiment.context.definition, experiment.response),
        subtitle,
        PROBABILITY_AXIS,
        extras,
    )


def gdp_response_chart(experiment: Experiment) -> Chart:
    """This quarter's nowcast against the next release in focus."""
    name, definition = require_target(experiment.context), experiment.context.definition
    quarter = experiment.context.day.month.asfreq("Q")
    nowcast, curve = experiment.scenario.gdp["mean"][str(quarter)], experiment.response.curve["gdp"]
    title = (
        f"This release could put the nowcast between {target_figure(definition, curve.min())} and "
        f"{target_figure(definition, curve.max())}"
    )
    marker = experiment.marker(nowcast, target_figure(definition, nowcast, 2))
    return experiment.curve(
        "gdp", title, f"{name} in {period_label(quarter)}", Axis(definition[definition.target or ""].units), marker
    )


def _steady_limits(values: Floats) -> tuple[float, float]:
    """Round limits, so that the axis seldom moves during a drag."""
    return float(2 * np.floor(values.min() / 2 - 0.1)), float(2 * np.ceil(values.max() / 2 + 0.1))


def scenario_factor_chart(experiment: Experiment) -> Chart:
    """The common factor's recent and forecast months, with and without the scenario."""
    context = experiment.context
    table = pd.DataFrame({"now": context.day.what_if().factor, "scenario": experiment.scenario.factor})
    x, shift = midpoints(table.index), float(table["scenario"].iloc[-1] - table["now"].iloc[-1])
    change = f"{'lifts' if shift > 0 else 'lowers'} this month’s factor by {abs(shift):.2f}"
    return Chart(
        f"The scenario {change}" if abs(shift) >= 0.005 else "The common factor is as it stands",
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
        _HEIGHT,
    )


CHARTS: dict[str, Callable[[Experiment], Chart]] = {
    "response": response_chart,
    "gdp-response": gdp_response_chart,
    "scenario-factor": scenario_factor_chart,
}
