"""What surrounds every page: the tabs, the economy and day controls, and notices."""

from datetime import date, timedelta

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.common import source_line
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.widgets import attributes, day_picker, link, notice, picker
from greenshoots.dashboard.wording.formats import BASIS, capitalised, day_name
from greenshoots.dashboard.wording.narrative import no_phase
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.families import FAMILIES, MAIN_MODEL

from . import PAGES, drafts, second_opinions

_OLD_AFTER = timedelta(days=45)


def navigation(context: PageContext) -> list[Component]:
    """A tab for each page, which carries the economy, the day and the model along."""
    return [
        html.A(
            page.title,
            href=context.view.on_page(path).link(),
            **attributes(aria_current="page" if path == context.view.page else "false"),
        )
        for path, page in PAGES.items()
    ]


def controls(context: PageContext, *, episodes: bool = True) -> list[Component]:
    """The pickers of economy, day, episode, model and method. A broken monitor still lets one pick another."""
    if (page := PAGES.get(context.view.page)) and page.controls:
        return page.controls(context)
    version = html.Span(
        id="version", hidden=True, **attributes(data_version=context.version, data_economy=context.economy)
    )
    shown = [picker("Economy", "economy", context.workspace.titles(), context.economy), version]
    try:
        days = context.monitor.days
        as_of = context.view.day("day") or days[-1]
    except MonitorError:
        return shown
    earlier, later = [day for day in days if day < as_of], [day for day in days if day > as_of]

    def step(label: str, name: str, day: date | None) -> Component:
        if day is None:
            return html.Span(
                label, className="choice disabled", role="link", **attributes(aria_disabled="true", aria_label=name)
            )
        return link(
            context.view, label, {"day": None if day == days[-1] else str(day)}, "choice", aria_label=name, title=name
        )

    steps = [
        step("←", "Previous release", earlier[-1] if earlier else None),
        step("→", "Next release", later[0] if later else None),
        step("Latest", "Latest release", days[-1] if as_of != days[-1] else None),
    ]
    return [
        *shown,
        day_picker("As of", "day", as_of, days[0], max(days[-1], date.today())),
        html.Div(steps, className="choices"),
        picker("Episode", "episode", _episodes(context) if episodes else {}, "", "Jump to…"),
        *_choice_of_model(context),
    ]


def _choice_of_model(context: PageContext) -> list[Component]:
    """Out of the daily path: it shows among the second opinions, and wherever one of them is in use."""
    if not (second_opinions.are_shown(context.view) or context.model != MAIN_MODEL or context.view.get("method")):
        return []
    methods = {"robust": "Robust", "plain": "The paper’s"}
    return [
        picker("Model", "model", _models(context), context.model),
        picker("Method", "method", methods, "robust" if context.robust else "plain"),
    ]


def _models(context: PageContext) -> dict[str, str]:
    """Each model, then its variants with one option changed, and whatever the URL asks for."""
    offered = {name: family.title for name, family in FAMILIES.items()}
    finals = {one.id: one.name for one in context.definition.series if one.coincident and one.estimate_of is None}
    for option, allowed in context.family.options.items():
        values = finals if allowed is None else {v: v for v in allowed} if isinstance(allowed, tuple) else {}
        offered |= {
            f"{context.family.name}:{option}={value}": f"{context.family.title}, {option}: {text}"
            for value, text in values.items()
        }
    chosen = context.model
    return offered | {chosen: offered.get(chosen, chosen)}


def _episodes(context: PageContext) -> dict[str, str]:
    try:
        replay = None if context.family.slow else context.real_time.if_ready()
    except MonitorError:
        return {}
    return {
        str(call.day): f"{call.phase.capitalize()}, {call.day:%b %Y}"
        for call in reversed(replay.calls if replay else ())
        if call.status != "reversed"
    }


def source(context: PageContext) -> Component:
    """Whose data the page shows, on what basis and as of when."""
    return html.P(source_line(context), className="source")


def notices(context: PageContext) -> list[Component]:
    """What to know before reading any page: the fit's warnings, and whether the data are simulated or old."""
    day, last = context.day, context.monitor.days[-1]
    mend = [" ", html.A("See the fixes", href=context.view.on_page("data").link())]
    shown = drafts.notices(context)
    shown += [notice(text, *(mend if text == day.doubts else []), kind="warning") for text in day.warnings]
    if context.family.gives_probability and not context.tells_of_recession:
        shown.append(notice(no_phase(context.definition)))
    if day.basis == "simulated":
        shown.append(
            notice(
                f"{capitalised(BASIS['simulated'])}: drawn from a model, these figures describe no real economy.",
                kind="warning",
            )
        )
    elif day.as_of >= last and date.today() - last > _OLD_AFTER:
        shown.append(
            notice(
                f"These data are old: the last release in this monitor is from {day_name(last)}. ",
                html.A("Update them", href=context.view.on_page("data").link()),
            )
        )
    return shown
