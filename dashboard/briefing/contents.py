"""What a monitor's briefing says, written from the numbers."""

import math

from greenshoots.dashboard.charts.news import since
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording import hindsight, narrative, outlook, scenarios
from greenshoots.dashboard.wording.factor import extreme_figures
from greenshoots.dashboard.wording.formats import (
    BASIS,
    capitalised,
    day_name,
    figure,
    listed,
    percent,
    period_label,
    points,
    with_units,
)

from .document import Section

_CAUSES_NAMED, _RELEASES_WATCHED, _RELEASES_TRIED = 3, 3, 8


def state(context: PageContext) -> Section:
    """The phase, and the target in each coming quarter."""
    day, definition, said = context.day, context.definition, []
    if day.phase is not None:
        held = f", provisionally: the call has not yet held for {definition.signals.hold_days} days"
        said.append(
            f"The phase is {day.phase}{held if day.provisional else ''}. In {period_label(day.latest_month)}, "
            f"the last month with data, the chance of recession is {percent(day.latest_probability)}."
        )
    if sureness := outlook.sureness(day):
        chance = f"For {period_label(day.month)} it is {percent(day.probability)}."
        said.append(f"{chance} {sureness} {outlook.depth(definition, day)}")
    ahead = day.gdp[day.gdp["kind"] != "published"]
    if len(ahead):
        figures = ahead.drop(columns="kind").map(lambda value: narrative.target_figure(definition, value))
        quarters = [
            f"{row['mean']} in {period_label(str(quarter))} ({row['low90']} to {row['high90']})"
            for quarter, row in figures.iterrows()
        ]
        said.append(
            f"{definition[definition.target or ''].name} is put at {listed(quarters)}. "
            "The ranges hold nine chances in ten."
        )
    return Section("Where things stand", tuple(said))


def change(context: PageContext) -> Section:
    """How the probability and the nowcast moved, and the largest causes."""
    news, definition, said = context.results.news_since(since(context)), context.definition, []
    heading = hindsight.qualified(f"What changed since {day_name(news.since)}", context.day.basis)
    if news.contributions.empty:
        return Section(heading, ("Nothing the model reads has been published.",))
    if context.family.gives_probability:
        said.append(
            f"The chance of recession in {period_label(news.month)} "
            f"{narrative.movement(news.before, news.after, percent)}."
        )
    if not math.isnan(news.gdp_before):
        moved = narrative.movement(
            news.gdp_before, news.gdp_after, lambda value: narrative.target_figure(definition, value, 2)
        )
        said.append(f"The nowcast for {period_label(news.quarter)} {moved}.")
    sizes = news.contributions["impact"].abs()
    largest = news.contributions.loc[sizes[sizes >= narrative.NEGLIGIBLE].nlargest(_CAUSES_NAMED).index]
    causes = [f"{narrative.cause(definition, row)}: {points(row['impact'])} points." for _, row in largest.iterrows()]
    return Section(heading, tuple(filter(None, (" ".join(said), *causes, outlook.change(definition, news)))))


def watch(context: PageContext) -> Section:
    """The next release, and the soonest others that could tip the balance."""
    upcoming, said = context.day.upcoming, list[str]()
    for name, release in upcoming[~upcoming["stopped"]].head(_RELEASES_TRIED).iterrows():
        series, response = context.definition[str(name)], context.results.response(context.day, str(name))
        expected = with_units(figure(release["expected"], (release["low90"], release["high90"])), series.units)
        text = (
            f"{series.name} for {period_label(release['period'])} is due about {day_name(release['due'])}; "
            f"the model expects {expected}."
        )
        sentence = scenarios.tipping_sentence(context.definition, response, "it")
        tipping = f" {sentence}." if context.family.gives_probability else ""
        if not said or response.tipping_point is not None or not tipping:
            said.append(text + tipping)
    return Section("What to watch next", tuple(said[:_RELEASES_WATCHED]))


def what_if(context: PageContext) -> Section:
    """The view's scenario and its result; no paragraphs if it has none."""
    said = scenarios.summary(context)
    return Section("What if", (said,) if said else ())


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
        f"A past day’s probability is what the model {hindsight.said(day.basis)}. "
        + "Revisions bring hindsight, so this flatters it. " * revised
        + "A smoothed one looks back at a month with everything published since.",
        *([narrative.phase_rules(definition.signals)] if context.family.gives_probability else []),
        *map(capitalised, (*(text for text in day.warnings if text != day.doubts), *missing)),
    )
    return Section("Sources and method", paragraphs)
