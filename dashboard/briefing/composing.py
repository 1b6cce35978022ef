"""A monitor's briefing, put together from the numbers and the user's plan."""

from dataclasses import replace

from greenshoots.dashboard.charts.catalogue import CHARTS, OF_A_SCENARIO
from greenshoots.dashboard.charts.common import SPANS, source_line
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.questions.status import nowcast_in
from greenshoots.dashboard.wording import narrative
from greenshoots.dashboard.wording.formats import BASIS, capitalised, day_name, listed, percent, period_label
from greenshoots.dashboard.wording.hindsight import REPLAYED
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.dashboard.wording.narrative import no_phase
from greenshoots.dashboard.wording.trust import HEADING, trust
from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.model.charts.chart import Chart, NoChart
from greenshoots.model.runtime.cache import fingerprint

from . import contents
from .command import reproducing
from .document import Briefing, FirstPage, Section
from .edits import PARTS, Stamp, filled
from .figures import coming_releases, first_chart, key_figures
from .kept_scenarios import OWN_SCENARIO, view_of, with_scenarios
from .plan import Plan, plan_for

_PLAIN_TITLES = {
    "why": "From neutral to now, block by block",
    "news": "The change, step by step",
    "gdp-news": "The nowcast’s change, step by step",
}


def compose(context: PageContext) -> Briefing:
    """The briefing that the view asks for."""
    return Draft(context, plan_for(context.folder, context.view)).checked()


class Draft:
    """A briefing, with what its editor needs: the text as written from the numbers, and what became of each edit."""

    def __init__(self, context: PageContext, plan: Plan) -> None:
        _ = context.real_time.whole_replay  # the phase rests on it
        if plan.span not in SPANS:
            raise MonitorError(f"The first page cannot span '{plan.span}' years. Choose from: {', '.join(SPANS)}.")
        self._context, self.plan = context, plan
        self.views = {
            key: view_of(context.view, {"item": key.partition(".")[2]} | options)
            for key, options in plan.charts.items()
        }
        news = context.with_view(self.views.get("news", context.view))
        self.written = {
            "headline": Section(PARTS["headline"], (narrative.headline(context),)),
            "comment": Section(PARTS["comment"], ()),
            "why": contents.why(context),
            "changed": contents.change(news),
            "nowcast": contents.nowcast(news),
            "rules": contents.rules(context),
            "watch": contents.watch(context),
        }
        self.fields = _fields(context)
        self.stamps = {part: _stamp(context, section.heading) for part, section in self.written.items()}
        self.faults: dict[str, str] = {}  # why a part's edit cannot be printed
        self.set_aside: list[str] = []  # a sentence on each edit that was written for other figures
        self._printed: dict[str, str] = {}
        self._carried_over: list[str] = []
        self.briefing = self._briefing(news)

    def checked(self) -> Briefing:
        """The briefing. Raises `MonitorError` if an edit cannot be printed."""
        for fault in self.faults.values():
            raise MonitorError(fault)
        return self.briefing

    def _edited(self, part: str) -> Section:
        written, edit = self.written[part], self.plan.edits.get(part)
        if edit is None:
            return written
        standing = edit.standing(self.stamps[part])
        worded = day_name(edit.stamp.day) if edit.stamp else ""
        if standing == "set aside":
            self.set_aside.append(
                f"“{PARTS[part]}” as edited for {worded} is left out: the figures are no longer those."
            )
            return written
        try:
            paragraphs = filled(part, edit.text, self.fields | {"written": "\n".join(written.paragraphs)})
        except MonitorError as fault:
            self.faults[part] = str(fault)
            return written
        self._printed[part] = edit.text
        if standing == "carried over":
            self._carried_over.append(f"“{PARTS[part]}” was worded for {worded}")
        return replace(written, paragraphs=paragraphs, lead=None)

    def _charts(self) -> tuple[dict[str, Chart], list[str]]:
        """Those that can be drawn, and why the others cannot."""
        charts, missing = {}, []
        for key, view in self.views.items():
            name = key.partition(".")[0]
            if name not in CHARTS:
                raise MonitorError(f"There is no chart '{name}'. {suggest(name, CHARTS)}")
            try:
                charts[key] = CHARTS[name](self._context.with_view(view))
            except (NoChart, MonitorError) as reason:
                missing.append(f"The chart “{name}” is left out. {page_words(reason)}")
        return charts, missing

    def _scenarios(self, charts: dict[str, Chart]) -> tuple[list[Section], dict[str, Chart]]:
        """A section on the scenario that is being tried, and on each other one that a chart was kept with.

        Several are numbered, and so are their charts, which may otherwise have the same captions.
        """
        tried = contents.what_if(self._context)
        kept = [key for key in charts if OWN_SCENARIO in self.plan.charts[key] and key != "scenarios"]
        found = {tried.paragraphs: replace(tried, chart="") if tried.chart in kept else tried}
        drawn = {key: tried.paragraphs for key in charts if key in OF_A_SCENARIO and key != "scenarios"}
        for key in kept:
            own = replace(contents.what_if(self._context.with_view(self.views[key])), chart=key)
            drawn[key] = own.paragraphs
            if not found.setdefault(own.paragraphs, own).chart:
                found[own.paragraphs] = own
        sections = list(_filled_only(*found.values()))
        if len(sections) < 2:
            return sections, charts
        numbers = {one.paragraphs: number for number, one in enumerate(sections, start=1)}
        numbered = {
            key: replace(charts[key], subtitle=f"Scenario {numbers[said]}. {charts[key].subtitle}")
            for key, said in drawn.items()
            if said in numbers
        }
        named = [replace(one, heading=f"{one.heading}: scenario {numbers[one.paragraphs]}") for one in sections]
        return named, charts | numbered

    def _without_repeats(self, charts: dict[str, Chart], sections: tuple[Section, ...]) -> dict[str, Chart]:
        """A chart whose finding the first page has given takes a plain title."""
        told = [one.chart for one in sections if one.lead and one.chart in charts and one.chart in _PLAIN_TITLES]
        usual = [key for key in told if self.plan.charts[key].keys() <= {"by"} or key == "news"]
        return charts | {key: replace(charts[key], title=_PLAIN_TITLES[key]) for key in usual}

    def _briefing(self, news: PageContext) -> Briefing:
        context, found = self._context, trust(self._context)
        headline, *sections = map(self._edited, PARTS)
        charts, missing = self._charts()
        doubts = [f"Doubts about the data: {context.doubts}"] * bool(context.doubts)
        if context.family.gives_probability and not context.tells_of_recession:
            doubts.append(no_phase(context.definition))
        scenarios, charts = self._scenarios(charts)
        page = FirstPage(
            " ".join(headline.paragraphs or self.written["headline"].paragraphs),
            key_figures(news),
            first_chart(context.with_view(view_of(context.view, {"span": self.plan.span}))),
            _filled_only(*sections, *scenarios[:1]),
            (*doubts, *(f"Warning: {warning}" for warning in found.warnings)),
            f"{listed(self._carried_over)}; all figures are those of this briefing." * bool(self._carried_over),
        )
        annex, trusted = self.plan.annex, f"{found.record} {REPLAYED * context.tells_of_recession}".strip()
        background = (contents.state(context), contents.year_ahead(news)) if annex else ()
        tables = (coming_releases(context),) if annex else ()
        edited = [f"Edited by the author: {listed([f'“{PARTS[part]}”' for part in self._printed])}."]
        # A command has no other way to name scenarios than as this chart's options.
        compared = with_scenarios(context, {key: one for key, one in self.plan.charts.items() if key == "scenarios"})
        return Briefing(
            context.definition.headline_name,
            context.day.as_of,
            source_line(context),
            page,
            _filled_only(Section(HEADING, (trusted,)), *background, *scenarios[1:]),
            self._without_repeats(charts, page.sections),
            tuple(table for table in tables if table.rows),
            contents.method(context, [*edited * bool(self._printed), *self.set_aside, *missing], in_full=annex),
            reproducing(context, replace(self.plan, charts=self.plan.charts | compared), self._printed),
            f"As of {day_name(context.day.as_of)}. {capitalised(BASIS[context.day.basis])}.",
        )


def _filled_only(*sections: Section) -> tuple[Section, ...]:
    return tuple(section for section in sections if any(section.paragraphs))


def _fields(context: PageContext) -> dict[str, str]:
    """What `{name}` stands for in an edit, beside `{written}`."""
    day, quarter = context.day, context.day.month.asfreq("Q")
    nowcast = nowcast_in(day.gdp, quarter)
    return {
        "economy": context.definition.name,
        "day": day_name(day.as_of),
        "month": period_label(day.month),
        "chance": percent(day.probability),
        "phase": day.phase or "no phase",
        "quarter": period_label(quarter),
        "nowcast": "no nowcast" if nowcast is None else narrative.target_figure(context.definition, nowcast.mean),
    }


def _stamp(context: PageContext, heading: str) -> Stamp:
    """The heading holds the day that a change is counted from."""
    day = context.day
    figures = [f"{value:.5f}" for value in (day.probability, *day.gdp["mean"])]
    return Stamp(day.as_of, fingerprint(str(day.as_of), heading, *figures)[:10], day.phase or "")
