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
from greenshoots.dashboard.wording.reasons import block_title, cause_title, news_by_block
from greenshoots.data.calendar.periods import last_day, month_index, month_of
from greenshoots.data.monitor.blocks import blocks
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.headline import target_headline
from greenshoots.data.support.progress import Progress
from greenshoots.model import News
from greenshoots.model.charts.chart import Axis, Chart, NoChart, Points, Rule

from .common import (
    Effect,
    at_least,
    is_by_block,
    largest_effects,
    midpoints,
    require_probability,
    require_target,
    source_line,
    stacked_bars,
)
from .outlook import require_outlook
from .palette import GREY, RED, block_colour, indicator_colour
from .waterfall import LEAST_CHANCE, LEAST_GROWTH, waterfall

_MOST_BARS = 14
_MONTHS_STACKED = 12
_NOTHING = 1e-12  # the effect of a block that moves only the outlook


def since(context: PageContext) -> date:
    """The day that news is counted from: the URL's, unless the as-of day has been moved back before it."""
    chosen = context.view.day("since")
    return max(chosen, context.monitor.days[0]) if chosen and chosen <= context.day.as_of else usual_since(context)


def _steps(context: PageContext, news: News, effect: str, slope: float = 1.0) -> pd.DataFrame:
    """A bar per block, times `slope`."""
    if not is_by_block(context):
        return _unfolded_steps(context, news, effect, slope)
    sizes = news_by_block(news, effect)
    sizes = sizes[sizes.abs() > _NOTHING]
    colours = [block_colour(context.definition, name) for name in sizes.index]
    return pd.DataFrame({"step": list(map(cause_title, sizes.index)), "change": slope * sizes, "colour": colours})


def _unfolded_steps(context: PageContext, news: News, effect: str, slope: float) -> pd.DataFrame:
    """A bar per contribution; over a long stretch, per series. The smallest are merged."""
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


def _chance_waterfall(context: PageContext, news: News, effect: str, before: float, title: str, what: str) -> Chart:
    fall = waterfall(_days(news), _steps(context, news, effect), before, percent, points)
    return Chart(
        title,
        f"{context.family.measure.label} {what} {period_label(news.month)}, as seen on each day, and each step in "
        f"percentage points. {timing(context.day.basis)}.",
        source_line(context),
        fall.chance_axis,
        fall.rows,
        fall.marks,
        fall.numbers.assign(month=str(news.month)),
        fall.height,
    )


def _days(news: News) -> tuple[str, str]:
    return day_name(news.since), day_name(news.until)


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
    fall = waterfall(
        _days(news),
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
        Axis(form.unit, limits=at_least(slope * LEAST_GROWTH, *fall.limits)),
        fall.rows,
        fall.marks,
        fall.numbers.assign(quarter=str(news.quarter)),
        fall.height,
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
    """What each block or series did to the probability in each of the last twelve months, as stacked bars."""
    require_probability(context)
    impacts = 100 * context.results.kept(
        "impacts", "Adding up a year of releases", lambda r: _impacts_by_month(context, r)
    )
    if impacts.empty:
        raise NoChart("Nothing the model reads was published in the year to this day. Choose another day.")
    x, definition = midpoints(impacts.index), context.definition
    cause = "block" if is_by_block(context) else "indicator"
    title: Callable[[str], str]
    colour: Callable[[Definition, str], str]
    if cause == "block":
        groups = {name: list(ids) for name, ids in (blocks(definition) | {"": ("",)}).items()}
        sums = {name: impacts.filter(ids).sum(axis=1) for name, ids in groups.items() if impacts.filter(ids).size}
        impacts, title, colour = pd.DataFrame(sums), block_title, block_colour
    else:
        title, colour = (lambda name: definition[name].name), indicator_colour
    names = [title(name) if name else "Re-estimation" for name in impacts.columns]
    colours = [colour(definition, name) if name else GREY for name in impacts.columns]
    effects = [Effect(*one) for one in zip(names, colours, impacts.to_numpy().T, strict=True)]
    series = len(effects) - ("" in impacts)
    bars = stacked_bars(x, [*largest_effects(effects[:series]), *effects[series:]], width=21)
    net = Points("Net change", x, impacts.sum(axis=1).to_numpy(), RED, "diamond")
    reach = impacts.clip(upper=0).sum(axis=1).min(), impacts.clip(lower=0).sum(axis=1).max()
    measure = context.family.measure
    calm = impacts.abs().to_numpy().max() < 100 * NOTICEABLE_CHANCE
    return Chart(
        f"No {cause} has moved the {measure.term} much over the last year"
        if calm
        else f"{as_subject(names[int(impacts.abs().sum().argmax())])} moved the {measure.term} most over the last year",
        f"What each month’s releases and revisions did to that month’s {measure.label.lower()}. "
        f"{timing(context.day.basis)}.",
        source_line(context),
        Axis(kind="date"),
        Axis("Percentage points", limits=at_least(100 * LEAST_CHANCE, 1.05 * reach[0], 1.05 * reach[1])),
        (*bars, net, Rule("y", 0.0)),
        impacts.set_axis(names, axis=1),
    )
