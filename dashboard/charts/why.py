"""Charts of why the view is where it is: a neutral level, and each block's part."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.factor import factor_unit
from greenshoots.dashboard.wording.formats import as_subject, number, percent, period_label, points
from greenshoots.dashboard.wording.hindsight import timing
from greenshoots.dashboard.wording.narrative import target_figure, target_span
from greenshoots.dashboard.wording.reasons import block_name, block_title, level_finding
from greenshoots.data.calendar.periods import last_day, month_index, month_of
from greenshoots.data.monitor.headline import target_headline
from greenshoots.data.support.progress import Progress
from greenshoots.model import Explanation
from greenshoots.model.charts.chart import Axis, Chart, NoChart, Points, Rule

from .common import at_least, cut_off, midpoints, require_probability, require_target, source_line, stacked_bars
from .palette import RED, block_colour
from .waterfall import LEAST_CHANCE, LEAST_GROWTH, waterfall

SUBJECTS = {"probability": "Probability", "factor": "Factor", "gdp": "Nowcast"}
_MONTHS = 12
_NEUTRAL = "Neutral is the view with no recent figures"


class _Split(NamedTuple):
    """One of an `Explanation`'s figures, in the unit in which it is shown."""

    baseline: float
    parts: "pd.Series[float]"  # by block, less those that the model does not read


def _subject(context: PageContext) -> str:
    subject = context.view.choice("of", tuple(SUBJECTS)[not context.tells_of_recession :])
    if subject == "gdp":
        require_target(context)
    return subject


def _split(context: PageContext, why: Explanation, subject: str) -> _Split:
    read = why.blocks[why.blocks["alone"].notna() | (why.blocks["factor_impact"] != 0)]
    if subject == "probability":
        return _Split(why.baseline, read["impact"])
    if subject == "factor":
        return _Split(why.factor_baseline, read["factor_impact"])
    form = target_headline(context.definition)
    return _Split(form.rescaled(why.gdp_baseline), form.slope(why.gdp_baseline, why.gdp) * read["gdp_impact"])


def why_chart(context: PageContext) -> Chart:
    """From the neutral level to this month's probability or factor, or this quarter's nowcast, block by block."""
    subject, why, definition = _subject(context), context.results.explanation, context.definition
    baseline, parts = _split(context, why, subject)
    if np.isnan(baseline):
        raise NoChart("The model has no such figure for this day. Choose another.")
    largest = str(parts.abs().idxmax())
    # Rises first, unless that would take a probability past 100% on the way.
    parts = parts.sort_values(ascending=subject == "probability" and baseline + parts.clip(lower=0).sum() > 1)
    names = [block_title(name) for name in parts.index]
    steps = pd.DataFrame({"step": names, "change": parts, "colour": [block_colour(definition, n) for n in parts.index]})
    drawn, basis = partial(waterfall, steps=steps, start=baseline), timing(context.day.basis)
    signed: Callable[[float], str] = partial(number, signed=True)
    if subject == "probability":
        require_probability(context)
        measure, fall = context.family.measure, drawn(("Neutral", "Now"), level=percent, change=points)
        title, x = level_finding(measure, why), fall.chance_axis
        what = f"{measure.label} in {period_label(why.month)}, and each block’s part in percentage points"
    else:
        most = f"{'raised' if parts[largest] > 0 else 'lowered'} most by {block_name(largest)}"
        if subject == "factor":
            fall = drawn(("Neutral", "Now"), level=signed, change=signed)
            title = f"The factor is {signed(why.factor)}, against a neutral {signed(baseline)}: {most}"
            what, x = f"The common factor in {period_label(why.month)}", Axis(factor_unit(context), limits=fall.limits)
        else:
            form, figure = target_headline(definition), partial(target_figure, definition)
            fall = drawn(("Neutral", "Now"), level=lambda stated: figure(form.unscaled(stated)), change=signed)
            title = (
                f"The nowcast is {figure(why.gdp)}{target_span(definition)}, "
                f"against a neutral {figure(why.gdp_baseline)}: {most}"
            )
            what = f"{as_subject(form.series.name)} in {period_label(why.month.asfreq('Q'))}"
            x = Axis(form.unit, limits=at_least(form.slope(0, 0) * LEAST_GROWTH, *fall.limits))
    numbers = fall.numbers.assign(month=str(why.month))
    if subject == "probability":
        numbers["alone"] = [np.nan, *why.blocks["alone"][parts.index], np.nan]
    subtitle = f"{what}. {_NEUTRAL}. {basis}."
    return Chart(title, subtitle, source_line(context), x, fall.rows, fall.marks, numbers, fall.height)


def _at_month_ends(context: PageContext, report: Progress) -> dict[int, Explanation]:
    as_of, found = context.day.as_of, dict[int, Explanation]()
    months = range(max(month_of(as_of) + 1 - _MONTHS, month_of(context.monitor.days[0])), month_of(as_of) + 1)
    for month in months:
        report(len(found), len(months))
        found[month] = context.monitor.as_of(min(last_day(month), as_of)).explain()
    return found


def history_chart(context: PageContext) -> Chart:
    """The same at each of the last twelve month ends, as stacked bars around the neutral level."""
    subject, definition = _subject(context), context.definition
    found = context.results.kept("why", "Explaining a year of months", partial(_at_month_ends, context))
    splits, scale = [_split(context, why, subject) for why in found.values()], 100 if subject == "probability" else 1
    parts = scale * pd.DataFrame([one.parts for one in splits]).set_axis(month_index(list(found))).fillna(0.0)
    x, net = midpoints(parts.index), parts.sum(axis=1)
    stacks = [(block_title(name), block_colour(definition, name), parts[name].to_numpy()) for name in parts.columns]
    reach = pd.concat([parts.clip(upper=0).sum(axis=1), parts.clip(lower=0).sum(axis=1)])
    term, unit, least = {
        "probability": (context.family.measure.term, "Percentage points", 100 * LEAST_CHANCE),
        "factor": ("factor", factor_unit(context), 1.0),
        "gdp": ("nowcast", target_headline(definition).unit, LEAST_GROWTH),
    }[subject]
    y = Axis(unit, limits=at_least(least, 1.05 * reach.min(), 1.05 * reach.max()))
    limits, remark = (None, "") if subject == "probability" else cut_off(reach, reach[reach.index == net.index[-1]])
    largest = str(parts.abs().sum().idxmax())
    return Chart(
        f"{block_title(largest)} did most to keep the {term} from neutral over the last year",
        f"Each block’s part of the {term} at each month’s end. {_NEUTRAL}. {timing(context.day.basis)}.{remark}",
        source_line(context),
        Axis(kind="date"),
        replace(y, limits=limits or y.limits),
        (*stacked_bars(x, stacks, width=21), Points("All blocks", x, net.to_numpy(), RED, "diamond"), Rule("y", 0.0)),
        parts.rename(columns=block_title).assign(Neutral=[scale * one.baseline for one in splits]),
    )
