"""Charts of scenarios through the coming months."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.assumptions import Assumptions, named
from greenshoots.dashboard.context.experiment import Experiment
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.questions.what_if import turning_day
from greenshoots.dashboard.wording.formats import across_gaps, capitalised, day_name, in_period, percent, period_label
from greenshoots.dashboard.wording.hindsight import figures_as, figures_name
from greenshoots.data.calendar.periods import (
    first_day,
    is_day,
    last_day,
    parse_any_period,
    period_name,
)
from greenshoots.data.monitor.definition import Series
from greenshoots.data.support.arrays import Days, Floats
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.charts.chart import Axis, Chart, Line, Mark, Points, Rule, Shade

from .common import (
    ONE_HALF,
    PROBABILITY_AXIS,
    column,
    days_of,
    midpoints,
    month_start,
    require_probability,
    source_line,
)
from .palette import AMBER, BLUE, GREEN, GREY, RED, SLATE, indicator_colour
from .what_if import HEIGHT

AS_IT_STANDS, UNNAMED = "As it stands", "Your scenario"
SCENARIO_COLOURS = (RED, BLUE, GREEN, AMBER, "#9b5fc0", "#a6761d", SLATE)
_MONTHS_BACK, _READINGS_BACK = 18, 26
_SMOOTHED = "by month: smoothed with the supposed figures, then the outlook."


def positions(periods: list[str]) -> Days:
    """Where the figures of these periods are drawn: in the middle of their last month, or on their last day."""
    numbers = (parse_any_period(period)[0] for period in periods)
    return np.array(
        [last_day(one) if is_day(one) else first_day(one).replace(day=15) for one in numbers], "datetime64[D]"
    )


def history_of(experiment: Experiment) -> dict[str, float]:
    """The recent headline figures of the series in focus, by period."""
    series, stop = experiment.series, parse_any_period(experiment.upcoming["period"][experiment.series.id])[0]
    if is_day(stop):
        readings = experiment.context.day.readings(series.id).iloc[-_READINGS_BACK:]
        return dict(zip(map(str, days_of(readings.index)), readings, strict=True))
    history = experiment.conversion(series.id).history()
    figures = {month: history.value(series.id, month) for month in range(stop - _MONTHS_BACK, stop, series.step)}
    return {period_name(month, series.frequency): one for month, one in figures.items() if not np.isnan(one)}


def _time_shown(series: Series, x: Days, coming: pd.Index) -> tuple[np.datetime64, np.datetime64, np.datetime64]:
    """Where a path's chart begins, where the unpublished periods do, and where it ends."""
    first, last = (parse_any_period(coming[k])[0] for k in (0, -1))
    if is_day(first):
        margin = np.timedelta64(series.stride // 2, "D")
        return x[0], np.datetime64(last_day(first)) - margin, x[-1] + margin
    return month_start(first - _MONTHS_BACK), month_start(first - series.step + 1), month_start(last + 1)


def _room_to_draw(usual: list[float], supposed: Floats) -> tuple[float, float]:
    """Limits that stay put under the pointer, unless a typed figure lies beyond them."""
    low, high = min(usual), max(usual)
    low, high = low - 0.1 * (high - low), high + 0.1 * (high - low)
    if supposed.size and not low <= supposed.min() <= supposed.max() <= high:
        margin = 0.1 * (high - low)
        return float(min(low, supposed.min() - margin)), float(max(high, supposed.max() + margin))
    return low, high


def figures_chart(experiment: Experiment) -> Chart:
    """The series in focus: as published, as the model expects it, and as supposed. A path is drawn on it."""
    context, series = experiment.context, experiment.series
    release, history, own = experiment.release(series.id), history_of(experiment), experiment.figures(series.id)
    table = pd.DataFrame({"published": history, "expected": experiment.coming, "scenario": own}, dtype=float)
    table = table.iloc[np.argsort(positions(table.index.tolist()), kind="stable")].rename_axis("period")
    x, supposed = positions(table.index.tolist()), column(table, "scenario")
    is_supposed = ~np.isnan(supposed)
    near = is_supposed | np.append(is_supposed[1:], False) | np.insert(is_supposed[:-1], 0, False)
    joined = np.where(near, table["scenario"].fillna(table["published"]), np.nan)
    start, unpublished, end = _time_shown(series, x, experiment.coming.index)
    # A level can drift over a year much further than one release can move it.
    reach = (release.high90 - release.low90) * (1.25 if release.headline.signed else 2.5)
    usual = [*history.values(), *experiment.coming, release.expected - reach, release.expected + reach]
    last, conversion = max(own, default=""), experiment.conversion(series.id)
    basis = context.dataset.basis(context.day.as_of, [series.id])
    forms = {period: conversion.headline_in(parse_any_period(period)[0]) for period in table.index}
    return Chart(
        f"{series.name} at {release.text(own[last])} {in_period(series, last)}"
        if own
        else f"{series.name}: no path yet",
        f"{capitalised(figures_as(basis))}, then as the model expects or the scenario supposes." + across_gaps(forms),
        source_line(context),
        Axis(kind="date", limits=(start, end)),
        Axis(conversion.headline.unit, limits=_room_to_draw(usual, supposed[is_supposed])),
        (
            Line("Scenario", x, joined, RED),
            Line(figures_name(basis), x, column(table, "published"), indicator_colour(context.definition, series.id)),
            Line("Expected", x, column(table, "expected"), GREY, dashed=True),
            Points("Scenario", x, supposed, RED, keyed=False),
            Shade("Not yet published", ((unpublished, end),), opacity=0.1),
        ),
        table,
        HEIGHT,
    )


def _furthest_apart(difference: "pd.Series[float]", start: pd.Period) -> pd.Period:
    """The month from `start` on in which a difference is largest."""
    ahead = difference[difference.index >= start].abs()
    return pd.Period(str(ahead.idxmax()), "M")


def asked_month(experiment: Experiment) -> pd.Period | None:
    """The URL's `month`, in which a scenario is meant to give a signal; None unless its path runs through it."""
    if not (chosen := experiment.context.view.get("month")):
        return None
    return next((month for month in experiment.scenario.path.index if str(month) == chosen), None)


def path_chart(experiment: Experiment) -> Chart:
    """The probability by month with and without the scenario, and the day on which the phase would change."""
    context, path = experiment.context, experiment.scenario.path
    require_probability(context)
    x = midpoints(path.index)
    month = asked_month(experiment) or _furthest_apart(path["probability"] - path["baseline"], context.day.month)
    row = path.index.get_indexer(pd.Index([month]))
    chances, baseline = column(path, "probability"), column(path, "baseline")
    after, before = percent(chances[row[0]]), percent(baseline[row[0]])
    marks: list[Mark] = [
        Line("Scenario", x, chances, RED),
        Line(AS_IT_STANDS, x, baseline, GREY, dashed=True),
        Points("Scenario", x[row], chances[row], RED, keyed=False),
        ONE_HALF,
    ]
    if experiment.phases is not None and (turn := turning_day(experiment.phases, context.day.phase)):
        at, name = np.datetime64(turn["day"]), f"{capitalised(turn['phase'])}, {day_name(turn['day'], short=True)}"
        marks.append(Rule("x", at, name, anchor="left" if at < x[len(x) * 2 // 3] else "right"))
    title = f"The {context.family.measure.name} in {period_label(month)} "
    return Chart(
        title + (f"is {before}" if after == before else f"would be {after}, against {before}"),
        f"{context.family.measure.label} {_SMOOTHED}",
        source_line(context),
        Axis(kind="date", limits=(x[0], x[-1])),
        Axis(kind="percent", limits=(-0.03, 1.12)),  # with room for the phase's name
        tuple(marks),
        path,
        HEIGHT,
    )


def rivals(context: PageContext) -> dict[str, Assumptions]:
    """The URL's named scenarios, and the one being tried unless it is among them."""
    upcoming = context.day.upcoming
    kept = {name: Assumptions.read(one, context.definition, upcoming) for name, one in named(context.view).items()}
    is_new = context.scenario and not any(map(context.scenario.is_like, kept.values()))
    return kept | ({UNNAMED: context.scenario} if is_new and UNNAMED not in kept else {})


def scenario_colour(position: int) -> str:
    """Of one of the `rivals`."""
    return SCENARIO_COLOURS[position % len(SCENARIO_COLOURS)]


def comparison_chart(context: PageContext) -> Chart:
    """The probability by month under each named scenario."""
    require_probability(context)
    paths, marks, left_out = {}, [], []
    for position, (name, one) in enumerate(rivals(context).items()):
        try:
            paths[name] = path = context.results.scenario(one).path["probability"]
            marks.append(Line(name, midpoints(path.index), path.to_numpy(), scenario_colour(position)))
        except MonitorError:  # it was named on another day
            left_out.append(f" “{name}” cannot be run on this day.")
    baseline = context.results.scenario(Assumptions()).path["probability"]
    x, title = (
        midpoints(baseline.index),
        "No scenario can be run on this day" if left_out else "No scenario has been named yet",
    )
    if paths:
        table = pd.DataFrame(paths if len(paths) > 1 else {"": baseline} | paths)
        month = _furthest_apart(table.max(axis=1) - table.min(axis=1), context.day.month)
        chances = table.loc[str(month)].sort_values()  # type: ignore[call-overload]
        ends = [
            f"{percent(chances.iloc[k])} " + (f"under “{n}”" if (n := chances.index[k]) else "as it stands")
            for k in (0, -1)
        ]
        title = f"In {period_label(month)} the {context.family.measure.name} runs from {ends[0]} to {ends[1]}"
    return Chart(
        title,
        f"{context.family.measure.label} {_SMOOTHED}{''.join(left_out)}",
        source_line(context),
        Axis(kind="date"),
        PROBABILITY_AXIS,
        (*marks, Line(AS_IT_STANDS, x, baseline.to_numpy(), GREY, dashed=True), ONE_HALF),
        pd.DataFrame({AS_IT_STANDS.lower(): baseline} | paths),
    )


CHARTS: dict[str, Callable[[Experiment], Chart]] = {"scenario-figures": figures_chart, "scenario-path": path_chart}
