"""Each result's usual chart, in the colours of the user's own matplotlib style."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from greenshoots.data.support.arrays import Numbers
from greenshoots.model.charts.chart import NEUTRAL, OWN_COLOUR, Axis, Bars, Chart, Heatmap, Line, Mark, Points, Rule
from greenshoots.model.evaluation.track_record import TrackRecord
from greenshoots.model.interface.family import Estimates
from greenshoots.model.real_time.day import Day
from greenshoots.model.real_time.explanation import Explanation
from greenshoots.model.real_time.news import News
from greenshoots.model.real_time.nowcast_path import NowcastPath
from greenshoots.model.real_time.replay import Replay
from greenshoots.model.real_time.scenario import Scenario
from greenshoots.model.runtime.display import Origin, usual_chart
from greenshoots.model.scenarios.responses import Response, ResponseMap
from greenshoots.model.variants.comparison import Comparison

from . import labels

_MOST_BARS = 10
_LEAST_POINTS = 5  # either way, so that a move which does not matter looks small
_DATES = Axis(kind="date")
_ONE_HALF = Rule("y", 50)


def _chances(origin: Origin | None) -> Axis:
    return Axis(f"{labels.chance(origin)}, %", limits=(-3, 103))


def _chart(title: str, origin: Origin | None, x: Axis, y: Axis, marks: Sequence[Mark], numbers: pd.DataFrame) -> Chart:
    return Chart(title, "", labels.source(origin), x, y, tuple(marks), numbers)


def _positions(index: pd.Index) -> Numbers:
    return np.asarray(index.start_time if isinstance(index, pd.PeriodIndex) else index)


def _line(name: str, values: "pd.Series[float]", *, steps: bool = False, thin: bool = False) -> Line:
    """Against the index. One with no name is not in the key."""
    return Line(name, _positions(values.index), values.to_numpy(), OWN_COLOUR, steps=steps, thin=thin, keyed=bool(name))


def _bar_chart(title: str, origin: Origin | None, x: Axis, names: list[str], sizes: list[float]) -> Chart:
    rows = -np.arange(len(names), dtype=float)  # the first on top
    bars = Bars("", rows, np.array(sizes), OWN_COLOUR, horizontal=True, keyed=False)
    y = Axis(ticks=tuple(zip(rows.tolist(), names, strict=True)))
    return _chart(title, origin, x, y, [bars, Rule("x", 0)], pd.DataFrame({x.title: sizes}, names))


@usual_chart.register
def _day(day: Day) -> Chart:
    history, title = day.history, f"Each month, as seen on {day.as_of}"
    if math.isnan(day.probability):
        return _chart(
            title, day.origin, _DATES, Axis("Common factor, smoothed"), [_line("", history["factor"])], history
        )
    lines = _line("Filtered", 100 * history["filtered"], thin=True), _line("Smoothed", 100 * history["smoothed"])
    return _chart(title, day.origin, _DATES, _chances(day.origin), [*lines, _ONE_HALF], history)


@usual_chart.register
def _news(news: News) -> Chart:
    form, rows = labels.target(news.origin), news.contributions
    if math.isnan(news.after):
        sizes, x = form.slope(news.gdp_before, news.gdp_after) * rows["gdp_impact"], Axis(f"Nowcast, {form.unit}")
    else:
        sizes = 100 * rows["impact"]
        limits = None if sizes.abs().max() > _LEAST_POINTS else (-_LEAST_POINTS, _LEAST_POINTS)
        x = Axis(f"{labels.chance(news.origin)} in {news.month}, percentage points", limits=limits)
    largest = sizes.abs().fillna(0).nlargest(_MOST_BARS).index
    rest = {"All others": sizes.drop(largest).sum()} if len(rows) > _MOST_BARS else {}
    names = [*labels.causes(news.origin, rows.loc[largest]), *rest]
    return _bar_chart(
        f"News from {news.since} to {news.until}", news.origin, x, names, [*sizes[largest], *rest.values()]
    )


@usual_chart.register
def _explanation(why: Explanation) -> Chart:
    if math.isnan(why.probability):
        sizes, x = why.blocks["factor_impact"], Axis(f"Common factor in {why.month}")
    else:
        sizes, x = 100 * why.blocks["impact"], Axis(f"{labels.chance(why.origin)} in {why.month}, percentage points")
    return _bar_chart(f"Each block's part, on {why.as_of}", why.origin, x, list(sizes.index), sizes.tolist())


@usual_chart.register
def _scenario(scenario: Scenario) -> Chart:
    title, origin = "The scenario, by month", scenario.origin
    if math.isnan(scenario.probability):
        factor = scenario.factor
        return _chart(title, origin, _DATES, Axis("Common factor"), [_line("", factor)], factor.to_frame())
    path = scenario.path
    without = Line("Without it", _positions(path.index), 100 * path["baseline"].to_numpy(), NEUTRAL, dashed=True)
    lines = _line("In the scenario", 100 * path["probability"]), without
    return _chart(title, origin, _DATES, _chances(origin), [*lines, _ONE_HALF], path)


@usual_chart.register
def _response(response: Response) -> Chart:
    curve, form = response.curve.set_index("published"), labels.target(response.origin)
    marks: list[Mark]
    if curve["probability"].isna().all():
        y, marks = Axis(f"Nowcast, {form.unit}"), [_line("", form.rescaled(curve["gdp"]))]
    else:
        y, marks = _chances(response.origin), [_line("", 100 * curve["probability"]), _ONE_HALF]
    if response.published_tipping_point is not None:
        marks.append(Rule("x", response.published_tipping_point, "Tipping point"))
    x = Axis(labels.axis(response.origin, response.series))
    return _chart("What the next release could do", response.origin, x, y, marks, curve)


@usual_chart.register
def _map(chances: ResponseMap) -> Chart:
    table, origin = chances.probability, chances.origin
    across, up = str(table.columns.name), str(table.index.name)
    marks: list[Mark] = [Heatmap("", table.columns.to_numpy(), table.index.to_numpy(), table.to_numpy())]
    for k, line in enumerate(chances.contour(0.5)):
        marks.append(Line("One half", line[across].to_numpy(), line[up].to_numpy(), "black", keyed=not k))
    x, y = Axis(labels.axis(origin, across)), Axis(labels.axis(origin, up))
    return Chart("What two releases could do", labels.chance(origin), labels.source(origin), x, y, tuple(marks), table)


@usual_chart.register
def _path(path: NowcastPath) -> Chart:
    form = labels.target(path.origin)
    nowcast = form.rescaled(path.nowcast)
    marks: list[Mark] = [_line("Nowcast", nowcast, steps=True), Rule("y", 0)]
    if path.published_on is not None:
        day, outcome = np.array([path.published_on], "datetime64[D]"), np.array([form.rescaled(path.published)])
        marks.append(Points("Outcome", day, outcome, OWN_COLOUR, "diamond"))
    title = f"{form.series.name} in {path.quarter}"
    return _chart(title, path.origin, _DATES, Axis(form.unit), marks, nowcast.to_frame())


@usual_chart.register
def _replay(replay: Replay) -> Chart:
    table = replay.table
    marks: list[Mark] = [_line("The last month with data", 100 * table["latest_probability"], steps=True), _ONE_HALF]
    for phase in dict.fromkeys(call.phase for call in replay.calls):
        calls = [call for call in replay.calls if call.phase == phase]
        days = np.array([call.day for call in calls], "datetime64[D]")
        marks.append(Points(f"Call: {phase}", days, np.array([100 * call.probability for call in calls]), OWN_COLOUR))
    return _chart("On each release day", replay.origin, _DATES, _chances(replay.origin), marks, table)


@usual_chart.register
def _record(record: TrackRecord) -> Chart:
    scores = record.horizons.set_index("horizon")[["qps", "qps_constant"]]
    lines = _line("The model", scores["qps"]), _line("The best fixed guess", scores["qps_constant"])
    y = Axis("QPS (lower is better)", limits=(0, 1.05 * np.nanmax(scores.to_numpy(float), initial=0.01)))
    return _chart(f"Errors from {record.start} to {record.end}", record.origin, Axis("Months ahead"), y, lines, scores)


@usual_chart.register
def _comparison(found: Comparison) -> Chart:
    lines = [_line(name, 100 * found.path[side]) for name, side in zip(found.names, found.path.columns, strict=True)]
    return _chart("At each month’s end", found.origin, _DATES, _chances(found.origin), [*lines, _ONE_HALF], found.path)


@usual_chart.register
def _estimates(estimates: Estimates) -> Chart:
    title, x = "How far each series moves with the factor", Axis("Loading, on standardised data")
    return _bar_chart(title, estimates.origin, x, list(estimates.loadings), list(estimates.loadings.values()))
