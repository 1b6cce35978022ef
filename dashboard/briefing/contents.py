"""What a monitor's briefing says, written from the numbers."""

import math
from datetime import timedelta

from greenshoots.dashboard.charts.news import since
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording import hindsight, narrative, outlook, scenarios
from greenshoots.dashboard.wording.factor import extreme_figures
from greenshoots.dashboard.wording.formats import (
    BASIS,
    as_subject,
    capitalised,
    day_name,
    listed,
    percent,
    period_label,
    point_change,
    the_period,
)
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.dashboard.wording.releases import next_releases

from .document import Section

_CAUSES_NAMED, _RELEASES_WATCHED = 3, 3
_WORTH_NAMING = 0.01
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
    if sureness := outlook.sureness(day):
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


def change(context: PageContext) -> Section:
    """How the probability and the nowcast moved, and the largest causes."""
    news, definition, said = context.results.news_since(since(context)), context.definition, []
    heading = hindsight.qualified(f"What changed since {day_name(news.since)}", context.day.basis)
    if news.contributions.empty:
        return Section(heading, ("Nothing the model reads has been published.",), "news")
    if context.family.gives_probability:
        said.append(f"{narrative.news_finding(context.family.measure, news)}.")
    if not math.isnan(news.gdp_before):
        moved = narrative.target_movement(definition, news.gdp_before, news.gdp_after)
        said.append(f"The nowcast for {period_label(news.quarter)} {moved}.")
    sizes = news.contributions["impact"].abs()
    # Beside the largest, only those that mattered.
    named = sizes[(sizes >= _WORTH_NAMING) | (sizes == sizes.max())]
    largest = news.contributions.loc[named.nlargest(_CAUSES_NAMED).index]
    causes = [f"{narrative.cause(definition, row)}: {point_change(row['impact'])}." for _, row in largest.iterrows()]
    if causes:
        causes[-1] += narrative.the_rest(news.after - news.before, largest["impact"])
    return Section(heading, tuple(filter(None, (" ".join(said), *causes))), "news")


def watch(context: PageContext) -> Section:
    """The coming releases that can move the view furthest, and the figure that would tip the balance."""
    day, definition, releases = context.day, context.definition, next_releases(context)
    ranking = day.ranking[~day.ranking["stopped"]]
    soon = ranking[ranking["due"] <= day.as_of + _SOON]
    ranking = (soon if len(soon) else ranking).head(_RELEASES_WATCHED)
    chances, measure = context.family.gives_probability, context.family.measure
    calm = chances and len(ranking) and not ranking["reach"].max() >= narrative.NOTICEABLE_CHANCE
    said = [f"No single release is likely to move the {measure.noun} by much."] * bool(calm)
    subject = "it alone" if context.scenario else "it"  # a scenario's chart has a tipping point of its own
    for name, row in ranking.iterrows():
        release = releases[str(name)]
        expected = release.headline.phrase(release.expected, (release.low90, release.high90))
        due = day_name(row["due"]).removesuffix(f" {day.as_of.year}")
        period = the_period(release.headline.series, row["period"]).removesuffix(f" {day.as_of.year}")
        text = f"{as_subject(definition[str(name)].name)} for {period}, due about {due}: {expected} expected."
        response = context.results.response(str(name)) if chances else None
        if response is not None and scenarios.within_reach(response.published_tipping_point, release):
            text += f" {scenarios.tipping_sentence(context, response, release, subject)}."
        elif not calm and (reach := scenarios.reach(definition, measure, row.to_dict())):
            text += f" A likely figure would leave {reach}."
        said.append(text)
    return Section("What to watch next", tuple(said))


def year_ahead(context: PageContext) -> Section:
    """The outlook, what moved it and its record; no paragraphs if the model gives none."""
    said = outlook.paragraphs(context)
    moved = outlook.change(context.definition, context.results.news_since(since(context))) if said else ""
    return Section(outlook.HEADING, tuple(filter(None, (*said[:1], moved, *said[1:]))), "outlook")


def what_if(context: PageContext) -> Section:
    """The view's scenario and its result; no paragraphs if it has none."""
    said = scenarios.summary(context)
    return Section("What if", (said,) if said else (), "response")


def method(context: PageContext, missing: list[str]) -> Section:
    """The model, the data and the rules, then what is `missing` from this briefing."""
    day, definition = context.day, context.definition
    used = [definition[name].name for name in day.upcoming.index]
    recipe = extreme_figures(context)
    revised = hindsight.is_revised(day.basis)
    known = "the periods that were due" if revised else "what was published"
    paragraphs = (
        f"{context.family.title}, after {context.family.paper}. It reads {listed(used)}. {recipe}",
        f"Only {known} by {day_name(day.as_of)} {'are' if revised else 'is'} used; "
        f"the parameters date from {day_name(day.refit_day)}. "
        f"The data are {BASIS[day.basis]}." + (f" Sources: {definition.credit}." if definition.credit else ""),
        f"A past day’s {context.family.measure.term} is what the model {hindsight.said(day.basis)}. "
        + "Revisions bring hindsight, so this flatters it. " * revised
        + "A smoothed one looks back at a month with everything published since.",
        *([narrative.phase_rules(definition.signals, context.family.measure)] * context.family.gives_probability),
        *map(capitalised, (*(page_words(text) for text in day.warnings if text != day.doubts), *missing)),
    )
    return Section("Sources and method", paragraphs)
