"""A briefing: a summary written from the numbers, the chosen charts, and the method."""

import math
from dataclasses import dataclass
from datetime import date

from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.charts.chart import Chart, NoChart
from greenshoots.dashboard.charts.news import since
from greenshoots.dashboard.charts.what_if import tipping_sentence
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import CHART_PREFIX, USUAL_CHARTS, View
from greenshoots.dashboard.wording import hindsight, narrative, outlook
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
from greenshoots.dashboard.wording.trust import HEADING, trust
from greenshoots.data.errors import MonitorError, suggest

_CAUSES_NAMED, _RELEASES_WATCHED, _RELEASES_TRIED = 3, 3, 8


@dataclass(frozen=True)
class Section:
    """A heading and its paragraphs, as plain text."""

    heading: str
    paragraphs: tuple[str, ...]


@dataclass(frozen=True)
class Briefing:
    """All that a briefing says and shows, ready to be written as a page or as any kind of file."""

    economy: str
    day: date
    headline: str
    caveat: str  # what the figures rest on; it goes on every page
    summary: tuple[Section, ...]
    charts: dict[str, Chart]
    views: dict[str, View]  # from which each chart was drawn
    method: Section

    @property
    def title(self) -> str:
        """The economy and the day, for the head of each page and the file's properties."""
        return f"{self.economy}: business cycle briefing, {day_name(self.day)}"


def chosen_charts(view: View) -> dict[str, View]:
    """By `name` or `name.item`: each chart in the briefing, with the view it was added from."""
    choices = dict.fromkeys(USUAL_CHARTS, "")
    choices |= {name.removeprefix(CHART_PREFIX): value for name, value in view.query if name.startswith(CHART_PREFIX)}
    return {
        key: View("", tuple((dict(view.query) | View.parse("", options).own | {"item": key.partition(".")[2]}).items()))
        for key, options in choices.items()
        if options != "off"
    }


def compose(context: PageContext) -> Briefing:
    """Write the summary and draw the charts that the view asks for.

    Raises `Pending` while anything it needs is still being computed.
    """
    _ = context.real_time.whole_replay  # the phase rests on it
    charts, missing, views = {}, [], chosen_charts(context.view)
    for key, view in views.items():
        name = key.partition(".")[0]
        if name not in CHARTS:
            raise MonitorError(f"There is no chart '{name}'. {suggest(name, CHARTS)}")
        try:
            charts[key] = CHARTS[name](context.with_view(view))
        except (NoChart, MonitorError) as reason:
            missing.append(f"The chart “{name}” is left out. {reason}")
    summary = tuple(
        filter(
            lambda part: part.paragraphs,
            (
                _state(context),
                Section("Doubts about the data", (context.day.doubts,) if context.day.doubts else ()),
                _change(context.with_view(views.get("news", context.view))),
                _watch(context),
                Section(outlook.HEADING, outlook.paragraphs(context)),
                _scenario(context),
                _trust(context),
            ),
        )
    )
    caveat = f"Based on {BASIS[context.day.basis]}."
    return Briefing(
        context.definition.name,
        context.day.as_of,
        narrative.headline(context),
        caveat,
        summary,
        charts,
        {key: views[key] for key in charts},
        _method(context, missing),
    )


def _state(context: PageContext) -> Section:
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


def _change(context: PageContext) -> Section:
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


def _watch(context: PageContext) -> Section:
    """The next release, and the soonest others that could tip the balance."""
    upcoming, said = context.day.upcoming, list[str]()
    for name, release in upcoming[~upcoming["stopped"]].head(_RELEASES_TRIED).iterrows():
        series, response = context.definition[str(name)], context.results.response(context.day, str(name))
        expected = with_units(figure(release["expected"], (release["low90"], release["high90"])), series.units)
        text = (
            f"{series.name} for {period_label(release['period'])} is due about {day_name(release['due'])}; "
            f"the model expects {expected}."
        )
        tipping = f" {tipping_sentence('it', response)}." if context.family.gives_probability else ""
        if not said or response.tipping_point is not None or not tipping:
            said.append(text + tipping)
    return Section("What to watch next", tuple(said[:_RELEASES_WATCHED]))


def _scenario(context: PageContext) -> Section:
    values, day, definition, said = context.scenario, context.day, context.definition, []
    if values:
        scenario = day.what_if(values)
        assumed = [
            f"{definition[name].name} at {with_units(figure(value), definition[name].units)}"
            for name, value in values.items()
        ]
        said.append(f"Suppose the next releases put {listed(assumed)}.")
        if context.family.gives_probability:
            said.append(
                f"The chance of recession would be {percent(scenario.probability)}, "
                f"against {percent(scenario.baseline)} now."
            )
        if (quarter := str(day.month.asfreq("Q"))) in scenario.gdp.index:
            after, before = (
                narrative.target_figure(definition, gdp["mean"][quarter], 2) for gdp in (scenario.gdp, day.gdp)
            )
            said.append(f"The nowcast would be {after}, against {before}.")
    return Section("What if", (" ".join(said),) if said else ())


def _trust(context: PageContext) -> Section:
    found = trust(context)
    return Section(HEADING, tuple(filter(None, (*(f"Warning: {one}" for one in found.warnings), found.record))))


def _method(context: PageContext, missing: list[str]) -> Section:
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
