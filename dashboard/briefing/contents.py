"""What a monitor's briefing says, written from the numbers."""

import math
from collections.abc import Iterable
from datetime import timedelta
from functools import partial

import pandas as pd

from greenshoots.dashboard.charts.news import since
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording import hindsight, narrative, outlook, reasons, scenarios
from greenshoots.dashboard.wording.factor import extreme_figures
from greenshoots.dashboard.wording.formats import (
    BASIS,
    as_subject,
    capitalised,
    day_name,
    listed,
    number,
    percent,
    period_label,
    points,
    the_period,
)
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.dashboard.wording.releases import due_day, next_releases
from greenshoots.data.monitor.headline import target_headline
from greenshoots.data.monitor.next_releases import is_in_snapshots

from .document import Section

_RELEASES_WATCHED = 3
_SNAPSHOTS = "This monitor dates figures at month ends, so some came out earlier."
_SOON = timedelta(weeks=5)  # every monthly series comes out once


def state(context: PageContext) -> Section:
    """The phase, and the target in each coming quarter."""
    day, definition, said = context.day, context.definition, []
    if day.phase is not None:
        held = f", provisionally: the call has not yet held for {definition.signals.hold_days} days"
        said.append(
            f"The phase is {day.phase}{held if day.provisional else ''}. In {period_label(day.latest_month)}, "
            f"the last month with data, the {context.family.measure.name} is {percent(day.latest_probability)}."
        )
    elif context.family.gives_probability:
        said.append(narrative.no_phase(definition))
    if day.phase and (sureness := outlook.sureness(day)):
        chance = f"For {period_label(day.month)} it is {percent(day.probability)}."
        said.append(f"{chance} {sureness} {outlook.depth(definition, day)}")
    ahead = day.gdp[day.gdp["kind"] != "published"]
    if len(ahead):
        figures = ahead.drop(columns="kind").map(lambda value: narrative.target_figure(definition, value))
        span = f",{span}" if (span := narrative.target_span(definition)) else ""
        quarters = [
            f"{row['mean']} in {period_label(str(quarter))} ({row['low90']} to {row['high90']})"
            for quarter, row in figures.iterrows()
        ]
        said.append(
            f"{definition[definition.target or ''].name} is put at {listed(quarters)}{span}. "
            "The ranges hold nine chances in ten."
        )
    return Section("Where things stand", tuple(said), "probability")


def why(context: PageContext) -> Section:
    """Why the probability is where it is, and what each block says alone."""
    if not context.tells_of_recession:
        return Section("Why", ())
    measure, found = context.family.measure, context.results.explanation
    neutral = f"With no recent figures the {measure.noun} would be {percent(found.baseline)}."
    low, high = context.day.probability_range
    unsure = f" Plausible models give {outlook.range_of(context.day)}." * (low < 0.5 < high)
    answer = f"{capitalised(reasons.forces(found))}.{unsure}"
    return _answer("Why", (answer, f"{neutral} {reasons.alone(measure, found)}"), "why")


def _answer(heading: str, paragraphs: Iterable[str], chart: str) -> Section:
    """Its first paragraph can stand alone."""
    return Section(heading, tuple(text.strip() for text in paragraphs if text), chart, lead=1)


def _cause(context: PageContext, row: pd.Series) -> str:
    return "" if row["series"] in context.withheld else f"{narrative.cause(context.definition, row)}."


def change(context: PageContext) -> Section:
    """How the probability moved, and the largest causes."""
    news, definition, measure = context.results.news_since(since(context)), context.definition, context.family.measure
    heading = hindsight.qualified(f"What changed since {day_name(news.since)}", context.day.basis)
    if news.contributions.empty:
        return Section(heading, ("Nothing the model reads has been published.",), "news")
    if not context.tells_of_recession:
        return Section(heading, ())
    moved = narrative.month_movement(f"The {measure.noun} for", news.since, news.month, news.before, news.after)
    finding, largest = reasons.main_causes(news, "impact", moved)
    details = (
        reasons.parts(reasons.news_by_block(news, "impact"), f"points of {measure.term}", points),
        f"{_cause(context, largest)}{narrative.earlier_headline(context, news)}".strip(),
        _SNAPSHOTS * any(is_in_snapshots(context.dataset, one, context.day.as_of) for one in definition.series),
    )
    return _answer(heading, (f"{finding}.", " ".join(filter(None, details))), "news")


def nowcast(context: PageContext) -> Section:
    """How the nowcast moved, and the largest causes."""
    news, definition = context.results.news_since(since(context)), context.definition
    form = target_headline(definition)
    heading = f"What moved the {'GDP ' * ('GDP' in form.series.name)}nowcast"
    if news.contributions.empty or math.isnan(news.gdp_before + news.gdp_after):
        return Section(heading, ())
    moved = narrative.target_movement(definition, news.gdp_before, news.gdp_after)
    finding, largest = reasons.main_causes(news, "gdp_impact", f"The {period_label(news.quarter)} nowcast {moved}")
    slope, unit = (
        form.slope(news.gdp_before, news.gdp_after),
        "points of growth" if "%" in form.unit else "the nowcast’s own unit",
    )
    parts = reasons.parts(slope * reasons.news_by_block(news, "gdp_impact"), unit, partial(number, signed=True))
    cause = _cause(context, largest)
    is_told = any(cause in text for text in change(context).paragraphs)
    return _answer(heading, (f"{finding}.", f"{parts} {cause * (not is_told)}".strip()), "gdp-news")


def rules(context: PageContext) -> Section:
    """Where the familiar rules disagree with the model, and each one's reading."""
    definition, found = context.definition, context.day.rules
    if not context.tells_of_recession:
        return Section("Familiar rules", ())
    level, shown = context.results.explanation, found[~found["series"].isin(context.withheld)]
    said = reasons.rules_verdict(definition, level, found), reasons.rule_readings(definition, level, shown)
    return _answer("Familiar rules", said, "why")


def watch(context: PageContext) -> Section:
    """The coming releases that can move the view furthest, and the figure that would tip the balance."""
    day, definition, releases = context.day, context.definition, next_releases(context)
    ranking = day.ranking[~day.ranking["stopped"] & ~day.ranking.index.isin(context.withheld)]
    soon = ranking[ranking["due"] <= day.as_of + _SOON]
    ranking = (soon if len(soon) else ranking).head(_RELEASES_WATCHED)
    chances, measure = context.tells_of_recession, context.family.measure
    calm = chances and len(ranking) and not ranking["reach"].max() >= narrative.NOTICEABLE_CHANCE
    said = [f"No single release is likely to move the {measure.noun} by much."] * bool(calm)
    subject = "it alone" if context.scenario else "it"  # a scenario's chart has a tipping point of its own
    for name, row in ranking.iterrows():
        release = releases[str(name)]
        expected = release.headline.phrase(release.expected, (release.low90, release.high90))
        due = due_day(context, str(name), row["due"]).removesuffix(f" {day.as_of.year}")
        due = due if due.startswith("by") else f"about {due}"
        period = the_period(release.headline.series, row["period"]).removesuffix(f" {day.as_of.year}")
        text = f"{as_subject(definition[str(name)].name)} for {period}, due {due}: {expected} expected."
        response = context.results.response(str(name)) if chances else None
        if response is not None and scenarios.within_reach(response.published_tipping_point, release):
            text += f" {scenarios.tipping_sentence(context, response, release, subject)}."
        elif not calm and (reach := scenarios.reach(definition, measure, row.to_dict())):
            text += f" A likely figure would leave {reach}."
        said.append(text)
    return Section("What to watch next", tuple(said), lead=0)


def year_ahead(context: PageContext) -> Section:
    """The outlook, what moved it and its record; no paragraphs if the model gives none."""
    said = outlook.paragraphs(context) if context.tells_of_recession else ()
    moved = outlook.change(context.definition, context.results.news_since(since(context))) if said else ""
    return Section(outlook.HEADING, tuple(filter(None, (*said[:1], moved, *said[1:]))), "outlook")


def what_if(context: PageContext) -> Section:
    """The view's scenario and its result; no paragraphs if it has none."""
    said = scenarios.summary(context)
    return Section("What if", (said,) if said else (), "response")


def method(context: PageContext, missing: list[str], *, in_full: bool) -> Section:
    """The model and the data, `in_full` with its series and phases; then what is `missing` from this briefing."""
    day, definition = context.day, context.definition
    used = [definition[name].name for name in day.upcoming.index]
    recipe = extreme_figures(context)
    revised = hindsight.is_revised(day.basis)
    known = "the periods that were due" if revised else "what was published"
    paragraphs = (
        f"{context.family.title}, after {context.family.paper}. "
        + (f"It reads {listed(used)}. {recipe}" if in_full else f"It reads {len(used)} series.")
        + " Expected figures are the model’s own.",
        f"Only {known} by {day_name(day.as_of)} {'are' if revised else 'is'} used; "
        f"the parameters date from {day_name(day.refit_day)}. "
        f"The data are {BASIS[day.basis]}." + (f" Sources: {definition.credit}." if definition.credit else ""),
        f"A past day’s {context.family.measure.term} is what the model {hindsight.said(day.basis)}. "
        + "Revisions bring hindsight, so this flatters it. " * revised
        + "A smoothed one looks back at a month with everything published since.",
        *[narrative.phase_rules(definition.signals, context.family.measure)] * (in_full and context.tells_of_recession),
        *map(capitalised, (*(page_words(text) for text in day.warnings if text != day.doubts), *missing)),
    )
    return Section("Sources and method", paragraphs)
