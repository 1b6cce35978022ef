"""Charts of what moved the view."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording import outlook
from greenshoots.dashboard.wording.formats import as_subject, day_name, number, percent, period_label, points
from greenshoots.dashboard.wording.hindsight import timing
from greenshoots.dashboard.wording.narrative import (
    NEGLIGIBLE,
    NOTICEABLE_CHANCE,
    cause_name,
    earlier_headline,
    news_finding,
    target_figure,
    target_movement,
    usual_since,
)
from greenshoots.data.calendar.periods import last_day, month_index, month_of
from greenshoots.data.monitor.headline import target_headline
from greenshoots.data.support.progress import Progress
from greenshoots.model import News
from greenshoots.model.charts.chart import Axis, Bars, Chart, Mark, NoChart, Points, Rule

from .common import (
    Effect,
    at_least,
    largest_effects,
    midpoints,
    require_probability,
    require_target,
    source_line,
    stacked_bars,
)
from .outlook import require_outlook
from .palette import GREY, RED, indicator_colour

_MOST_BARS = 14
_MONTHS_STACKED = 12
# The least that an axis spans, so that a move which does not matter looks small.
_LEAST_CHANCE, _LEAST_GROWTH = 0.1, 0.25  # in probability, and in points on the quarter


def since(context: PageContext) -> date:
    """The day that news is counted from: the URL's, unless the as-of day has been moved back before it."""
    chosen = context.view.day("since")
    return max(chosen, context.monitor.days[0]) if chosen and chosen <= context.day.as_of else usual_since(context)


def _steps(context: PageContext, news: News, effect: str, slope: float = 1.0) -> pd.DataFrame:
    """A bar per contribution, times `slope`; over a long stretch, per series. The smallest are merged."""
    table = news.contributions.fillna({"series": "", "period": ""})
    if len(table) > _MOST_BARS:
        table = table.groupby(["kind", "series"], sort=False, as_index=False)[[effect]].sum().assign(period="")
    rows = zip(table["kind"], table["series"], table["period"], strict=True)
    steps = pd.DataFrame(
        {
            "step": [cause_name(context.definition, *row) for row in rows],
            "change": slope * table[effect],
            "colour": [indicator_colour(context.definition, name) if name else GREY for name in table["series"]],
        }
    )
    small = (
        steps["change"].abs().where(table["kind"] != "re-estimation", np.inf).rank(ascending=False, method="first")
        > _MOST_BARS
    )
    small |= steps["change"].abs() < (0.005 if effect == "gdp_impact" else NEGLIGIBLE)  # its label would be zero
    if small.sum() > 1:
        name = f"All {len(table)} changes" if small.all() else "All others"
        others = pd.DataFrame([{"step": name, "change": steps["change"][small].sum(), "colour": GREY}])
        steps = pd.concat([steps[~small], others])
    return steps


def _waterfall(
    news: News, steps: pd.DataFrame, before: float, level: Callable[[float], str], change: Callable[[float], str]
) -> tuple[tuple[Mark, ...], Axis, tuple[float, float], pd.DataFrame]:
    """The marks, the axis of steps, the range of levels, and the numbers."""
    changes = steps["change"].to_numpy(dtype=float)
    levels = before + np.concatenate([[0.0], changes.cumsum()])
    names = [
        f"{day_name(news.since)}: {level(levels[0])}",
        *steps["step"],
        f"{day_name(news.until)}: {level(levels[-1])}",
    ]
    marks: list[Mark] = [
        Bars(
            name,
            np.array([k + 1]),
            changes[k : k + 1],
            colour,
            levels[k : k + 1],
            (change(changes[k]),),
            horizontal=True,
            keyed=False,
        )
        for k, (name, colour) in enumerate(zip(steps["step"], steps["colour"], strict=True))
    ]
    ends = levels[[0, -1]]
    marks.append(Points("Level", ends, np.array([0, len(names) - 1]), GREY, "diamond", keyed=False))
    rows = Axis(limits=(len(names) - 0.5, -0.5), ticks=tuple(enumerate(names)))
    margin = 0.3 * float(np.ptp(levels))
    numbers = pd.DataFrame(
        {"change": [np.nan, *changes, np.nan], "level": [*levels, levels[-1]]}, pd.Index(names, name="step")
    )
    return tuple(marks), rows, (float(levels.min() - margin), float(levels.max() + margin)), numbers


def _chance_waterfall(context: PageContext, news: News, effect: str, before: float, title: str, what: str) -> Chart:
    marks, rows, limits, numbers = _waterfall(news, _steps(context, news, effect), before, percent, points)
    low, high = at_least(_LEAST_CHANCE, *limits)
    inwards = max(-0.01 - low, 0) - max(high - 1.01, 0) if high - low < 1.01 * _LEAST_CHANCE else 0
    return Chart(
        title,
        f"{context.family.measure.label} {what} {period_label(news.month)}, as seen on each day, and each step in "
        f"percentage points. {timing(context.day.basis)}.",
        source_line(context),
        Axis(kind="percent", limits=(max(low + inwards, -0.045), min(high + inwards, 1.045))),
        rows,
        marks,
        numbers.assign(month=str(news.month)),
        90 + 34 * len(numbers),
    )


def probability_waterfall(context: PageContext) -> Chart:
    """The change in the probability of recession, with a step for each release, revision and refit."""
    require_probability(context)
    news = context.results.news_since(since(context))
    chart = _chance_waterfall(context, news, "impact", news.before, news_finding(context.family.measure, news), "in")
    return replace(chart, subtitle=chart.subtitle + earlier_headline(context, news))


def outlook_waterfall(context: PageContext) -> Chart:
    """The same for the chance of a recession at some time in the next twelve months."""
    require_outlook(context)
    news = context.results.news_since(since(context))
    what = "at some time in the twelve months after"
    return _chance_waterfall(context, news, "outlook_impact", news.outlook_before, outlook.moved(news), what)


def gdp_waterfall(context: PageContext) -> Chart:
    """The change in this quarter's nowcast, with a step for each release, revision and refit."""
    name, definition = require_target(context), context.definition
    news = context.results.news_since(since(context))
    if np.isnan(news.gdp_before):
        raise NoChart(f"The model had no nowcast of {name} on {day_name(news.since)}. Choose a later start.")

    form = target_headline(definition)
    slope = form.slope(news.gdp_before, news.gdp_after)
    marks, rows, limits, numbers = _waterfall(
        news,
        _steps(context, news, "gdp_impact", slope),
        form.rescaled(news.gdp_before),
        lambda stated: target_figure(definition, form.unscaled(stated), 2),
        lambda step: number(step, signed=True),
    )
    return Chart(
        f"The nowcast for {period_label(news.quarter)} {target_movement(definition, news.gdp_before, news.gdp_after)}",
        f"{as_subject(name)} in {period_label(news.quarter)}, and each step"
        f"{' in percentage points' * form.unit.startswith('%')}. {timing(context.day.basis)}.",
        source_line(context),
        Axis(form.unit, limits=at_least(slope * _LEAST_GROWTH, *limits)),
        rows,
        marks,
        numbers.assign(quarter=str(news.quarter)),
        90 + 34 * len(numbers),
    )


def _impacts_by_month(context: PageContext, report: Progress) -> pd.DataFrame:
    as_of, first = context.day.as_of, context.monitor.days[0]
    months = range(max(month_of(as_of) + 1 - _MONTHS_STACKED, month_of(first)), month_of(as_of) + 1)
    rows: list[pd.Series] = []
    for month in months:
        report(len(rows), len(months))
        news = context.monitor.as_of(min(last_day(month), as_of)).news(max(last_day(month - 1), first))
        rows.append(news.contributions.fillna({"series": ""}).groupby("series")["impact"].sum())
    table = pd.DataFrame(rows).set_axis(month_index(months)).fillna(0.0)
    return table[[name for name in (*(series.id for series in context.definition.series), "") if name in table]]


def impacts_chart(context: PageContext) -> Chart:
    """What each series did to the probability in each of the last twelve months, as stacked bars."""
    require_probability(context)
    impacts = 100 * context.results.kept(
        "impacts", "Adding up a year of releases", lambda r: _impacts_by_month(context, r)
    )
    if impacts.empty:
        raise NoChart("Nothing the model reads was published in the year to this day. Choose another day.")
    x = midpoints(impacts.index)
    names = [context.definition[name].name if name else "Re-estimation" for name in impacts.columns]
    colours = [indicator_colour(context.definition, name) if name else GREY for name in impacts.columns]
    effects = [Effect(*one) for one in zip(names, colours, impacts.to_numpy().T, strict=True)]
    series = len(effects) - ("" in impacts)
    bars = stacked_bars(x, [*largest_effects(effects[:series]), *effects[series:]], width=21)
    net = Points("Net change", x, impacts.sum(axis=1).to_numpy(), RED, "diamond")
    reach = impacts.clip(upper=0).sum(axis=1).min(), impacts.clip(lower=0).sum(axis=1).max()
    measure = context.family.measure
    calm = impacts.abs().to_numpy().max() < 100 * NOTICEABLE_CHANCE
    return Chart(
        f"No indicator has moved the {measure.term} much over the last year"
        if calm
        else f"{as_subject(names[int(impacts.abs().sum().argmax())])} moved the {measure.term} most over the last year",
        f"What each month’s releases and revisions did to that month’s {measure.label.lower()}. "
        f"{timing(context.day.basis)}.",
        source_line(context),
        Axis(kind="date"),
        Axis("Percentage points", limits=at_least(100 * _LEAST_CHANCE, 1.05 * reach[0], 1.05 * reach[1])),
        (*bars, net, Rule("y", 0.0)),
        impacts.set_axis(names, axis=1),
    )
