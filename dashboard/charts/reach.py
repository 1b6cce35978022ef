"""Charts of which coming releases matter: each alone, and two together."""

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.experiment import Experiment
from greenshoots.dashboard.wording.formats import percent, period_label, period_of, with_units
from greenshoots.dashboard.wording.hindsight import timing
from greenshoots.dashboard.wording.releases import due_day
from greenshoots.dashboard.wording.scenarios import reach
from greenshoots.data.support.arrays import Floats
from greenshoots.model import ResponseMap
from greenshoots.model.charts.chart import Axis, Band, Bars, Chart, Line, Mark, NoChart, Points, Rule
from greenshoots.model.runtime.measure import Measure

from .common import column, require_probability, source_line
from .palette import BLUE, GREY, RED, SLATE, indicator_colour

_RANKED = 8
_MAP_HEIGHT = 380


def movers(experiment: Experiment) -> list[str]:
    """The series whose next release can move the probability, from the one that can move it most."""
    return experiment.ranking.query("moves == 'probability' and not stopped").index.tolist()


def ranking_chart(experiment: Experiment) -> Chart:
    """The probability at either end of each release's likely range."""
    context, definition = experiment.context, experiment.context.definition
    require_probability(context)
    table = experiment.ranking.loc[movers(experiment)[:_RANKED]].drop(columns=["stopped", "moves"])
    if table.empty:
        raise NoChart("Every series has stopped. Choose an earlier day.")
    low, sizes = np.minimum(column(table, "if_low"), column(table, "if_high")), column(table, "reach")
    names = [
        f"{definition[name].name}, {due_day(context, name, due, year=False)}"
        for name, due in zip(table.index, table["due"], strict=True)
    ]
    bars = [
        Bars(
            names[k],
            np.array([k]),
            sizes[k : k + 1],
            indicator_colour(definition, name),
            low[k : k + 1],
            (" to ".join(dict.fromkeys(map(percent, (low[k], low[k] + sizes[k])))),),
            horizontal=True,
            keyed=False,
        )
        for k, name in enumerate(table.index)
    ]
    top, right = table.index[0], max(float((low + sizes).max()), 0.1)
    ticks = tuple((at, f"{at:.0%}") for at in np.linspace(0, 1, 5).tolist()) if right > 0.6 else ()
    could_put = reach(definition, context.family.measure, experiment.ranking.loc[top].to_dict())
    return Chart(
        f"{definition[top].name} matters most: it could put {could_put}",
        f"{context.family.measure.label} in {period_label(context.day.month)} over each release’s likely range (90%), "
        f"with the day it is due. {timing(context.day.basis)}.",
        source_line(context),
        Axis(kind="percent", limits=(0.0, 1.35 * right), ticks=ticks),
        Axis(limits=(len(table) - 0.5, -0.5), ticks=tuple(enumerate(names))),
        (*bars, Rule("x", context.day.probability, "Now")),
        table,
        76 + 38 * len(table),
    )


def mapped_pair(experiment: Experiment) -> tuple[str, str]:
    """The URL's `across` and `up`, or else the releases that matter most."""
    view, ids = experiment.context.view, movers(experiment)
    if len(ids) < 2:
        raise NoChart("A map needs two series that move the probability. Choose a model that reads more.")
    up = view.get("up") if view.get("up") in ids else ""
    across = view.get("across") if view.get("across") in ids else next(name for name in ids if name != up)
    return across, up if up not in ("", across) else next(name for name in ids if name != across)


def _likelier_than_not(found: ResponseMap, measure: Measure) -> list[Mark]:
    """In each column of the map, the stretch in which the probability is over one half."""
    x, y, excess = found.probability.columns.to_numpy(), found.probability.index.to_numpy(), found.probability - 0.5
    fine = np.linspace(y[0], y[-1], 8 * len(y))
    over = np.array([np.interp(fine, y, values) > 0 for values in excess.to_numpy().T])
    low, high = fine[over.argmax(1)], fine[-1 - over[:, ::-1].argmax(1)]
    some = over.any(1)
    return [Band(measure.over_half.capitalize(), x[some], low[some], high[some], RED, 0.16)] if some.any() else []


def _contours(found: ResponseMap, level: float, colour: str) -> list[Mark]:
    lines: list[Floats] = [line.to_numpy() for line in found.contour(level)]
    name, is_half = percent(level), level == 0.5
    return [
        Line(name, line[:, 0], line[:, 1], colour, dashed=not is_half, thin=not is_half, keyed=not k)
        for k, line in enumerate(lines)
    ]


def map_chart(experiment: Experiment) -> Chart:
    """The probability against two next releases, with lines at one half and at the signals' thresholds."""
    context, day, signals = experiment.context, experiment.context.day, experiment.context.definition.signals
    require_probability(context)
    pair, measure = mapped_pair(experiment), context.family.measure
    found = context.results.kept(("map", pair), "Mapping two releases", lambda _: day.response_map(*pair))
    across, up = map(experiment.release, pair)
    x, y = (
        Axis(
            with_units(
                f"{one.headline.series.name}, {period_of(one.headline.series, one.period, short=True)}",
                one.headline.unit,
            ),
            limits=(float(values[0]), float(values[-1])),
        )
        for one, values in ((across, found.probability.columns), (up, found.probability.index))
    )
    box = np.array([across.low90, across.high90]), np.full(2, up.low90), np.full(2, up.high90)
    marks = [
        *_contours(found, 0.5, SLATE),
        *_contours(found, signals.high, RED) * (signals.high != 0.5),
        *_contours(found, signals.low, BLUE),
        *_likelier_than_not(found, measure),
        Band("Likely ranges (90%)", *box, GREY, 0.16),
        Points("Expected", np.array([across.expected]), np.array([up.expected]), SLATE, "diamond"),
    ]
    return Chart(
        _map_finding(found, measure, (across.low90, across.high90), (up.low90, up.high90)),
        f"{measure.label} in {period_label(day.month)} after these two releases and no other. {timing(day.basis)}.",
        source_line(context),
        x,
        y,
        tuple(marks),
        pd.DataFrame({"probability": found.probability.iloc[::4, ::4].stack()}).reset_index(0),
        _MAP_HEIGHT,
    )


def _map_finding(found: ResponseMap, measure: Measure, across: tuple[float, float], up: tuple[float, float]) -> str:
    everywhere, likely = found.probability > 0.5, found.probability.loc[slice(*up), slice(*across)] > 0.5
    if likely.any(axis=None) and not likely.all(axis=None):
        return "Ordinary figures for these two could tip the balance either way"
    side = "below" if likely.any(axis=None) else "above"
    if everywhere.any(axis=None) and not everywhere.all(axis=None):
        return f"Only a surprise in these two would take the {measure.noun} {side} 50%"
    return f"These two alone cannot plausibly take the {measure.noun} {side} 50%"
