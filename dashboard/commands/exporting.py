"""The command that writes a briefing."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from greenshoots.data.support.errors import MonitorError

from .options import (
    DEFAULT_MODEL,
    AsOf,
    By,
    Model,
    MonitorName,
    Plain,
    Published,
    ReadyPath,
    Reason,
    RefitPolicy,
    Settings,
)
from .printing import note, note_caveats

if TYPE_CHECKING:
    from greenshoots.dashboard.briefing.house import House
    from greenshoots.dashboard.briefing.plan import Plan


def export(
    monitor: MonitorName,
    out: Annotated[Path, Option(metavar="FILE", help="Ends in .pdf, .pptx, .docx, .xlsx or .html.")],
    charts: Annotated[
        list[str] | None,
        Option(
            "--chart",
            metavar="NAME",
            help="A chart to include, such as gdp or probability?span=10. Repeat for several, in order.",
        ),
    ] = None,
    since: Annotated[
        str | None, Option(metavar="DAY", help="Explain the change from this day. Default: a week before.")
    ] = None,
    span: Annotated[str | None, Option(metavar="YEARS", help="Of the first page's chart: 3, 10, 25 or all.")] = None,
    texts: Annotated[
        list[str] | None,
        Option(
            "--text", metavar="PART=TEXT", help="Your own headline, comment, why, changed, nowcast, rules or watch."
        ),
    ] = None,
    no_standing: Annotated[bool, Option("--no-standing", help="Ignore the monitor's standing briefing.")] = False,
    template: Annotated[Path | None, Option(metavar="FILE", help="A .pptx or .potx to build the slides on.")] = None,
    logo: Annotated[Path | None, Option(metavar="FILE", help="A picture for the head of each page.")] = None,
    colours: Annotated[str | None, Option(metavar="HEX", help="One or two, such as 003366,c8102e.")] = None,
    institution: Annotated[str | None, Option(metavar="NAME", help="A name for each page.")] = None,
    settings: Settings = None,
    published: Published = None,
    path: ReadyPath = None,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    robust: Annotated[bool, Option("--robust", help="The robust recipe, on a monitor that switches it off.")] = False,
    annex: Annotated[
        bool | None, Option("--annex/--no-annex", help="Add the background, more charts and the coming releases.")
    ] = None,
    by: By = "",
    reason: Reason = "",
) -> None:
    """Write a briefing: a first page that stands alone, and a second with its charts and sources."""
    from greenshoots.dashboard.briefing.export.documents import check_kind, write_briefing
    from greenshoots.dashboard.briefing.issuing import issue
    from greenshoots.dashboard.context.assumptions import entries
    from greenshoots.dashboard.context.page_context import PageContext
    from greenshoots.dashboard.context.view import View
    from greenshoots.dashboard.context.workspace import Workspace
    from greenshoots.dashboard.questions.footing import footing
    from greenshoots.dashboard.questions.settings import parse_settings

    extension = out.suffix.lower().removeprefix(".")
    check_kind(extension)
    if plain and robust:
        raise MonitorError("--plain and --robust contradict each other. Give one of them.")
    house = _house(template, logo, colours, institution)
    method = "plain" if plain else "robust" if robust else None
    query = {"day": as_of, "model": model, "refit": refit, "method": method, "since": since}
    values, headlines = parse_settings(settings), parse_settings(published, "published")
    query |= entries(values, headlines, path)
    context = PageContext(
        Workspace([monitor]), View("", tuple((name, value) for name, value in query.items() if value))
    )
    _ = context.version  # before the data are read, so that a change meanwhile shows
    # A page would pass over a wrong day or series; a command must refuse it.
    context.day.what_if(values, published=headlines, path=path)
    if since:
        context.day.news(since)
    plan = _plan(None if no_standing else context.folder, charts or [], span, texts or [], annex)
    issued = issue(context, plan, "export", file=out.name, by=by, reason=reason)
    warnings = write_briefing(issued, out, house)
    note_caveats(footing(context.monitor, context.day))
    for warning in warnings:
        note(f"Warning: {warning}")
    print(f"Wrote {out}")


def _plan(folder: Path | None, charts: list[str], span: str | None, texts: list[str], annex: bool | None) -> "Plan":
    """The folder's standing briefing, or the usual one, under the command's options."""
    from greenshoots.dashboard.briefing.command import NO_CHARTS, unescaped
    from greenshoots.dashboard.briefing.edits import Edit, check_part
    from greenshoots.dashboard.briefing.plan import Plan, parse_charts, standing_plan

    plan = Plan() if folder is None else standing_plan(folder)
    plan, edits = plan.with_annex(plan.annex if annex is None else annex), dict(plan.edits)
    for given in texts:
        part, equals, text = given.partition("=")
        if not equals:
            raise MonitorError(f'--text {given} is not PART=TEXT. Write it like --text "comment=For the board."')
        check_part(part)
        edits[part] = Edit(unescaped(text))
    chosen = parse_charts([choice for choice in charts if choice != NO_CHARTS]) if charts else plan.charts
    return replace(plan, charts=chosen, span=span or plan.span, edits=edits)


def _house(template: Path | None, logo: Path | None, colours: str | None, institution: str | None) -> "House":
    """The kept house style under the command's options."""
    from greenshoots.dashboard.briefing.house import LOGO, TEMPLATE, file_content, house_for
    from greenshoots.dashboard.context.view import View

    house = house_for(View("", tuple((entry, "off") for entry, file in ((TEMPLATE, template), (LOGO, logo)) if file)))
    if template:
        house = house.with_template(file_content(template), str(template))
    if logo:
        house = house.with_logo(file_content(logo), str(logo))
    house = house if colours is None else house.with_colours(colours)
    return house if institution is None else house.with_institution(institution)
