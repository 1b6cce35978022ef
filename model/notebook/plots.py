"""Each result's usual chart, on matplotlib axes and in the user's own style."""

import math
import textwrap
from typing import TYPE_CHECKING

import pandas as pd

from greenshoots.model.evaluation.track_record import TrackRecord
from greenshoots.model.interface.family import Estimates
from greenshoots.model.real_time.day import Day
from greenshoots.model.real_time.news import News
from greenshoots.model.real_time.nowcast_path import NowcastPath
from greenshoots.model.real_time.replay import Replay
from greenshoots.model.real_time.scenario import Scenario
from greenshoots.model.runtime.display import Origin, draw
from greenshoots.model.scenarios.responses import Response, ResponseMap

from . import labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 10
_LEAST_POINTS = 5  # either way, so that a move which does not matter looks small


def _plain(text: str) -> str:
    return text.replace("$", r"\$")  # matplotlib would read a label's dollars as mathematics


def _caption(axes: "Axes", title: str, origin: Origin | None) -> None:
    axes.set_title(_plain(title), loc="left", pad=18, fontweight="bold")
    axes.annotate(
        _plain(labels.source(origin)), (0, 1), (0, 5), "axes fraction", "offset points", fontsize="small", color="grey"
    )
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False, ncols=3, loc="upper left", bbox_to_anchor=(0, -0.18 if axes.get_xlabel() else -0.08))


def _chance_axis(axes: "Axes") -> None:
    axes.set(ylim=(-3, 103), ylabel="Chance of recession, %")
    axes.axhline(50, color="grey", linewidth=0.5)


def _date_axis(axes: "Axes") -> None:
    from matplotlib import dates

    locator = dates.AutoDateLocator(maxticks=9)
    axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))


def _starts(periods: pd.Index) -> pd.DatetimeIndex:
    return pd.PeriodIndex(periods).start_time


def _bars(axes: "Axes", names: list[str], sizes: list[float], unit: str) -> None:
    axes.barh(range(len(names)), sizes, tick_label=[_plain(textwrap.fill(name, 36)) for name in names] or None)
    axes.axvline(0, color="grey", linewidth=0.5)
    axes.invert_yaxis()
    axes.set_xlabel(_plain(unit))


@draw.register(Day)
def _day(day: Day, axes: "Axes") -> None:
    history = day.history
    if math.isnan(day.probability):
        axes.plot(_starts(history.index), history["factor"])
        axes.set_ylabel("Common factor, smoothed")
    else:
        for name, width in (("filtered", 0.7), ("smoothed", 1.5)):
            axes.plot(_starts(history.index), 100 * history[name], label=name.capitalize(), linewidth=width)
        _chance_axis(axes)
    _caption(axes, f"Each month, as seen on {day.as_of}", day.origin)


@draw.register(News)
def _news(news: News, axes: "Axes") -> None:
    form, rows = labels.target(news.origin), news.contributions
    if math.isnan(news.after):
        sizes, unit = form.slope(news.gdp_before, news.gdp_after) * rows["gdp_impact"], f"Nowcast, {form.unit}"
    else:
        sizes, unit = 100 * rows["impact"], f"Chance of recession in {news.month}, percentage points"
    largest = sizes.abs().fillna(0).nlargest(_MOST_BARS).index
    rest = {"All others": sizes.drop(largest).sum()} if len(rows) > _MOST_BARS else {}
    _bars(axes, [*labels.causes(news.origin, rows.loc[largest]), *rest], [*sizes[largest], *rest.values()], unit)
    if not math.isnan(news.after) and not sizes.abs().max() > _LEAST_POINTS:
        axes.set_xlim(-_LEAST_POINTS, _LEAST_POINTS)
    _caption(axes, f"News from {news.since} to {news.until}", news.origin)


@draw.register(Scenario)
def _scenario(scenario: Scenario, axes: "Axes") -> None:
    if math.isnan(scenario.probability):
        axes.plot(_starts(scenario.factor.index), scenario.factor)
        axes.set_ylabel("Common factor")
    else:
        months = _starts(scenario.path.index)
        axes.plot(months, 100 * scenario.path["probability"], label="In the scenario")
        axes.plot(months, 100 * scenario.path["baseline"], "--", color="grey", label="Without it")
        _chance_axis(axes)
    _date_axis(axes)
    _caption(axes, "The scenario, by month", scenario.origin)


@draw.register(Response)
def _response(response: Response, axes: "Axes") -> None:
    curve, form = response.curve, labels.target(response.origin)
    if curve["probability"].isna().all():
        axes.plot(curve["published"], form.rescaled(curve["gdp"]))
        axes.set_ylabel(_plain(f"Nowcast, {form.unit}"))
    else:
        axes.plot(curve["published"], 100 * curve["probability"])
        _chance_axis(axes)
    if response.published_tipping_point is not None:
        axes.axvline(response.published_tipping_point, color="grey", linestyle="--", label="Tipping point")
    axes.set_xlabel(_plain(labels.axis(response.origin, response.series)))
    _caption(axes, "What the next release could do", response.origin)


@draw.register(ResponseMap)
def _map(chances: ResponseMap, axes: "Axes") -> None:
    table = chances.probability
    mesh = axes.pcolormesh(table.columns, table.index, 100 * table, cmap="RdBu_r", vmin=0, vmax=100)
    axes.figure.colorbar(mesh, ax=axes, label="Chance of recession, %")
    across, up = str(table.columns.name), str(table.index.name)
    for k, line in enumerate(chances.contour(0.5)):
        axes.plot(line[across], line[up], color="black", label=None if k else "One half")
    axes.set(xlabel=_plain(labels.axis(chances.origin, across)), ylabel=_plain(labels.axis(chances.origin, up)))
    _caption(axes, "What two releases could do", chances.origin)


@draw.register(NowcastPath)
def _path(path: NowcastPath, axes: "Axes") -> None:
    form = labels.target(path.origin)
    axes.step(path.nowcast.index, form.rescaled(path.nowcast), where="post", label="Nowcast")
    if path.published_on is not None:
        axes.plot(pd.DatetimeIndex([path.published_on]), [form.rescaled(path.published)], "D", label="Outcome")
    axes.axhline(0, color="grey", linewidth=0.5)
    axes.set_ylabel(_plain(form.unit))
    _date_axis(axes)
    _caption(axes, f"{form.series.name} in {path.quarter}", path.origin)


@draw.register(Replay)
def _replay(replay: Replay, axes: "Axes") -> None:
    table = replay.table
    axes.step(table.index, 100 * table["latest_probability"], where="post", label="The last month with data")
    for phase in dict.fromkeys(call.phase for call in replay.calls):
        calls = [call for call in replay.calls if call.phase == phase]
        days, chances = pd.DatetimeIndex([call.day for call in calls]), [100 * call.probability for call in calls]
        axes.plot(days, chances, "o", label=f"Call: {phase}")
    _chance_axis(axes)
    _date_axis(axes)
    _caption(axes, "On each release day", replay.origin)


@draw.register(TrackRecord)
def _record(record: TrackRecord, axes: "Axes") -> None:
    for column, name in (("qps", "The model"), ("qps_constant", "The best fixed guess")):
        axes.plot(record.horizons["horizon"], record.horizons[column], label=name)
    axes.set(xlabel="Months ahead", ylabel="QPS (lower is better)", ylim=(0, None))
    _caption(axes, f"Errors from {record.start} to {record.end}", record.origin)


@draw.register(Estimates)
def _estimates(estimates: Estimates, axes: "Axes") -> None:
    _bars(axes, list(estimates.loadings), list(estimates.loadings.values()), "Loading, on standardised data")
    _caption(axes, "How far each series moves with the factor", estimates.origin)
