"""Sentences written from the numbers."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import date, timedelta
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from greenshoots.dashboard.questions.footing import footing
from greenshoots.dashboard.questions.status import Nowcast, nowcast_in
from greenshoots.data.calendar.periods import MONTH_NAMES
from greenshoots.data.health import measured_instead
from greenshoots.data.monitor.definition import Definition, Signals
from greenshoots.data.monitor.headline import headline_of, target_headline
from greenshoots.model import Day, News
from greenshoots.model.real_time.phases import DOWNTURNS, WARNING_DAYS, Phase
from greenshoots.model.runtime.measure import Measure

from .formats import (
    as_subject,
    capitalised,
    count,
    day_name,
    in_text,
    number,
    percent,
    period_label,
    period_of,
    point_change,
    points,
    rounded_estimate,
    the_period,
)
from .hindsight import is_rerun, said

if TYPE_CHECKING:  # `status` uses these sentences too, and must not wait for the pages' imports
    from greenshoots.dashboard.context.page_context import PageContext

_STATES = {  # of this month, and of an earlier one
    "expansion": ("the economy is expanding", "the economy was expanding"),
    "warning": ("a recession is more likely than not", "a recession was more likely than not"),
    "recession": ("the economy is in recession", "the economy was in recession"),
    "green shoots": ("there are green shoots", "there were green shoots"),
    "double dip": ("the economy is in a double dip", "the economy was in a double dip"),
}
NEGLIGIBLE = 0.0005  # a change in probability that rounds to nothing
NOTICEABLE_CHANCE = 0.015  # a smaller move is "little changed"
NOTICEABLE_GROWTH = 0.05  # in points on the quarter, or 0.2 at an annual rate


def _state(phase: Phase, day: Day) -> str:
    """The phase is about the last month with data, and lags on purpose: this month's number can differ."""
    now, then = _STATES[phase]
    is_weak = phase == "warning" or phase in DOWNTURNS
    if is_weak == (day.probability > 0.5):
        return now
    if is_weak == (day.latest_probability > 0.5):
        return f"{then} in {period_label(day.latest_month)} ({percent(day.latest_probability)})"
    return f"the {phase} has not yet been {'called over' if phase in DOWNTURNS else 'lifted'}" if is_weak else ""


def no_phase(definition: Definition) -> str:
    """Why a model with regimes names no phase for this monitor, in words; empty if it does name one."""
    what = measured_instead(definition)
    measures = f"{in_text(definition[definition.target].name)} measures" if definition.target else "the series measure"
    why = f"No phase is named, since {measures} {what} and not activity. Here a recession means only a weak spell."
    return why if what else ""


def headline(context: PageContext) -> str:
    """The economy's state in a line: its phase and chance of recession, or else what the model does give."""
    finding = _finding(context)
    return (
        f"{finding} (what the model {said(context.day.basis)})."
        if is_rerun(footing(context.monitor, context.day))
        else f"{finding}."
    )


def _finding(context: PageContext) -> str:
    day = context.day
    if context.tells_of_recession:
        phase = None if context.family.caution else context.real_time.phase  # one built on a tendency is no headline
        state = _state(phase, day) if phase else ""
        chance = f"{context.family.measure.name} in {period_label(day.month)} is {percent(day.probability)}"
        return f"{context.definition.headline_name}: {f'{state}. The' if state else 'the'} {chance}"
    return f"{context.definition.headline_name}: {in_text(nowcast(context)) or 'the model follows the common factor'}"


def nowcast(context: PageContext) -> str:
    """A clause that gives the target's figure for this quarter; empty if there is none."""
    definition, found = context.definition, nowcast_in(context.day.gdp, context.day.month)
    if definition.target is None or found is None:
        return ""
    growth = target_figure(definition, found.mean) + target_span(definition)
    return f"{as_subject(definition[definition.target].name)} is put at {growth} in {period_label(found.quarter)}"


def target_key_figure(definition: Definition, nowcast: Nowcast) -> tuple[str, str, str]:
    """A quarter of the target as a label, a figure, and a sentence with its unit and its band."""
    mean, low, high = (target_figure(definition, value) for value in (nowcast.mean, nowcast.low90, nowcast.high90))
    detail = f"{target_units(definition)}; nine chances in ten between {low} and {high}."
    label = f"{definition[definition.target or ''].name}, {period_label(nowcast.quarter)}"
    return label, mean, capitalised(detail.removeprefix("%").lstrip(",; "))


def target_units(definition: Definition) -> str:
    """The unit of `target_figure`. To plot in it, pass the model's values through `target_headline().rescaled`."""
    return target_headline(definition).unit


def target_figure(definition: Definition, value: float, decimals: int = 1) -> str:
    """One of the model's quarterly figures of the target, as its headline: `+2.9%`. Annual rates get one decimal."""
    form = target_headline(definition)
    return form.text(form.rescaled(value), decimals=1 if form.form == "annualised" else decimals)


def target_span(definition: Definition) -> str:
    """What completes a `target_figure` in a sentence: ` at an annual rate`, ` on the quarter`, or nothing."""
    return target_headline(definition).span


def usual_since(context: PageContext) -> date:
    """The default start of the news: a week ago; or, after a week without any, the eve of the last release."""
    return max(min(context.day.as_of - timedelta(days=7), eve_of_last_release(context)), context.monitor.days[0])


def eve_of_last_release(context: PageContext) -> date:
    """The day before the last release of any series that the model reads."""
    read = [series.id for series in context.definition.series if series.role in context.family.roles]
    return (context.dataset.vintages.last_release(read, context.day.as_of) or context.day.as_of) - timedelta(days=1)


def month_so_far(context: PageContext) -> str:
    """Before a space, how far weeks and days take the model into the day's own month; empty if they do not."""
    so_far = context.day.so_far.query(f"month == '{context.day.month}'")
    read = [name for name in so_far.index if context.definition[name].role in context.family.roles]
    if not (read and context.family.reads_spans and context.robust):
        return ""
    through = so_far["through"][read].max()
    return f"It counts the month so far, to {through.day} {MONTH_NAMES[through.month - 1]}. "


def cause_name(definition: Definition, kind: str, series: str, period: str | None = None) -> str:
    """A contribution to the news by name: a series and its period, a revised series, or the re-estimation."""
    if kind == "re-estimation":
        return "Re-estimation"
    name = definition[series].name
    if kind == "revision":
        return f"{name}, revised"
    return f"{name}, {period_of(definition[series], period, short=True)}" if period else name


def largest_cause(definition: Definition, measure: Measure, news: News) -> str:
    """A sentence on the contribution that moved the probability most, or that none did."""
    impacts = news.contributions["impact"].abs()
    if not len(impacts):
        return f"Nothing the model reads has been published since {day_name(news.since)}."
    if not impacts.max() >= NEGLIGIBLE:
        return "No release moved it noticeably."
    row = news.contributions.iloc[int(impacts.argmax())]
    rest = the_rest(news.after - news.before, [row["impact"]])
    return f"{cause(definition, row)}: {point_change(row['impact'], measure.term)}.{rest}"


def the_rest(change: float, named: Iterable[float]) -> str:
    """After a space, what the `named` causes leave of a change, so that they add up as printed. Empty if little."""
    printed = [float(points(one).replace("−", "-")) for one in (change, *named)]
    rest = printed[0] - sum(printed[1:])
    if abs(rest) < 100 * NOTICEABLE_CHANCE:
        return ""
    return f" All else: {number(rest, 0 if max(map(abs, (rest, *printed))) >= 10 else 1, signed=True)}."


def cause(definition: Definition, row: pd.Series) -> str:
    """One contribution to the news in words; for a release, with its headline against that expected."""
    if row["kind"] == "re-estimation":
        return "The model was re-estimated"
    name = definition[row["series"]].name
    if row["kind"] == "revision":
        return f"Revisions to {in_text(name)}"
    form = headline_of(definition, row["series"]).over(int(row["months"]))
    both = row["headline_actual"], row["headline_expected"]
    actual, expected = (form.text(one, both) for one in both)
    if form.series.intramonthly:
        expected = form.text(rounded_estimate(both[1], abs(both[1]) / 30), both)
    against = "as expected" if actual == expected else f"against {expected.partition(' ')[0]} expected"  # a word once
    counted = f", and counts as a change {form.gap}" if form.gap and not form.is_step else ""
    period = the_period(form.series, row["period"])
    return f"{as_subject(name)} for {period} came in at {actual}{form.span}, {against}{counted}"


def movement(before: float, after: float, write: Callable[[float], str], noticeable: float, start: str = "") -> str:
    """`rose from A to B`, or `was little changed at B` if they read alike or differ by less than `noticeable`.

    `start` stands for A where that needs a name of its own, and is then always given.
    """
    named = f", from {start}" * bool(start)
    if before == after:
        return f"was unchanged at {write(after)}{named}"
    if write(before) == write(after) or abs(after - before) < noticeable:
        return f"was little changed at {write(after)}{named}"
    return f"{'rose' if after > before else 'fell'} from {start or write(before)} to {write(after)}"


def chance_movement(before: float, after: float, start: str = "") -> str:
    """The `movement` of a probability."""
    next_door = abs(round(100 * after, 0) - round(100 * before, 0)) <= 1  # "from 6% to 5%" is no finding
    return movement(before, after, percent, 1.0 if next_door else NOTICEABLE_CHANCE, start)


def is_forecast(since: date, month: pd.Period) -> bool:
    """Whether `month` had not begun on that day, whose headline was therefore another number."""
    return pd.Period(since, "M") < month


def month_movement(subject: str, since: date, month: pd.Period, before: float, after: float) -> str:
    """How one month's probability moved. News holds the month fixed, so the start may be a forecast, and says so."""
    start = f"a forecast of {percent(before)}" if is_forecast(since, month) else ""
    return f"{subject} {period_label(month)} {chance_movement(before, after, start)}"


def news_finding(measure: Measure, news: News) -> str:
    """The `month_movement` of the probability."""
    return month_movement(f"The {measure.name} in", news.since, news.month, news.before, news.after)


def earlier_headline(context: PageContext, news: News) -> str:
    """After a space, the figure that was shown on the first day of the news, if it was for another month."""
    if not is_forecast(news.since, news.month):
        return ""
    then = context.day_for(news.since)
    return f" The headline then was for {period_label(then.month)}: {percent(then.probability)}."


def change_label(since: date, month: pd.Period) -> str:
    """`Change since …`, with the month that is held fixed if it is not that day's own."""
    if is_forecast(since, month):
        return f"Change for {period_label(month, short=True)} since {day_name(since, short=True)}"
    return f"Change since {day_name(since)}"


def change_key_figure(context: PageContext, news: News) -> tuple[str, str, str]:
    """The change in this month's probability as a label, a figure, and sentences on where it started."""
    forecast = is_forecast(news.since, news.month)
    return (
        change_label(news.since, news.month),
        capitalised(point_change(news.after - news.before)),
        f"The {context.family.measure.noun} was {percent(news.before)}{', as a forecast' * forecast}."
        + earlier_headline(context, news),
    )


def target_movement(definition: Definition, before: float, after: float) -> str:
    """The `movement` of the nowcast, with its unit: `fell from +1.2% to −0.4% at an annual rate`."""
    noticeable = NOTICEABLE_GROWTH if target_units(definition).startswith("%") else 0.0
    return movement(before, after, partial(target_figure, definition), noticeable) + target_span(definition)


def lead_over_committee(call: Mapping[Hashable, Any]) -> str:
    """How many days a call came ahead of or behind the committee's announcement; empty if there was none."""
    if pd.isna(call["announced"]):
        return ""
    days = int(call["days_ahead"])
    lead = f"{count(abs(days), 'day')} {'ahead of' if days >= 0 else 'behind'}"
    return f"Would have been {lead} {day_name(call['announced'], short=True)}"


def phase_rules(signals: Signals, measure: Measure) -> str:
    """The rules that turn the probability into phases, with this monitor's thresholds, as a paragraph."""
    return (
        f"Phases follow each release day’s {measure.term} for the latest month with data: a warning above 50%, "
        f"a recession from {signals.high:.0%}, green shoots when it falls back to {signals.low:.0%}, and a double dip "
        f"if it reaches {signals.high:.0%} again within {count(signals.double_dip_months, 'month')}. "
        f"A call is provisional for {count(signals.hold_days, 'day')}. A warning is lifted at {signals.low:.0%}, "
        f"or after {WARNING_DAYS} days at 50% or less."
    )
