"""The command that writes a briefing."""

import math
from pathlib import Path
from typing import Annotated

from typer import Option

from .options import DEFAULT_MODEL, AsOf, Model, MonitorName, Plain, RefitPolicy, Settings, parse_settings
from .printing import note_caveats


def export(
    monitor: MonitorName,
    out: Annotated[Path, Option(metavar="FILE", help="Ends in .pdf, .pptx, .xlsx or .html.")],
    charts: Annotated[
        list[str] | None,
        Option("--chart", metavar="NAME", help="A chart to include, in place of the usual five. Repeat for several."),
    ] = None,
    since: Annotated[
        str | None, Option(metavar="DAY", help="Explain the change from this day. Default: a week before.")
    ] = None,
    settings: Settings = None,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
) -> None:
    """Write a briefing: a summary, charts, sources and method."""
    from greenshoots.dashboard.briefing.contents import compose
    from greenshoots.dashboard.briefing.export.documents import check_kind, render
    from greenshoots.dashboard.context.background import patiently
    from greenshoots.dashboard.context.page_context import PageContext
    from greenshoots.dashboard.context.view import CHART_PREFIX, SCENARIO_PREFIX, USUAL_CHARTS, View
    from greenshoots.dashboard.context.workspace import Workspace
    from greenshoots.data.store.disk import explaining_failure, replace_file

    extension = out.suffix.lower().removeprefix(".")
    check_kind(extension)
    query = {"day": as_of, "model": model, "refit": refit, "method": "plain" if plain else None, "since": since}
    query |= {SCENARIO_PREFIX + name: repr(value) for name, value in parse_settings(settings).items()}
    if charts:
        query |= {CHART_PREFIX + name: "off" for name in USUAL_CHARTS} | {CHART_PREFIX + name: "on" for name in charts}
    context = PageContext(
        Workspace([monitor]), View("", tuple((name, value) for name, value in query.items() if value))
    )
    # A page would pass over a wrong day or series; a command must refuse it.
    context.day.what_if(context.view.scenario)
    if since:
        context.day.news(since)
    try:
        content = render(patiently(lambda: compose(context), math.inf), extension)
    finally:
        context.workspace.background.stop()
    note_caveats(context.day)
    with explaining_failure(out.parent):
        replace_file(out, content)
    print(f"Wrote {out}")
