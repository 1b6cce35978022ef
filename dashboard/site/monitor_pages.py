"""One monitor's part of the site. No figure of a series that is not for redistribution is in any of it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np
from icalendar import Calendar, Event

from greenshoots.dashboard.briefing.document import Briefing, Table
from greenshoots.dashboard.briefing.export.documents import render
from greenshoots.dashboard.briefing.export.image import chart_image
from greenshoots.dashboard.briefing.export.numbers import table_csv
from greenshoots.dashboard.briefing.figures import coming_releases
from greenshoots.dashboard.briefing.house import house_for
from greenshoots.dashboard.briefing.issuing import issue
from greenshoots.dashboard.briefing.plan import Plan, standing_plan
from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import PUBLIC, View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.questions.history import history
from greenshoots.dashboard.questions.serialising import Fields, as_csv, as_json, records
from greenshoots.dashboard.questions.status import status
from greenshoots.dashboard.wording import narrative
from greenshoots.dashboard.wording.formats import percent, period_label, period_of
from greenshoots.dashboard.wording.releases import next_releases
from greenshoots.data.store.record import Statement
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.charts.chart import Chart, NoChart

from .rendering import rendered

_MOST_SLIDERS = 8


class Part(NamedTuple):
    """A monitor's files by name, with what the World, the archive and the record need of it."""

    files: dict[str, bytes]
    briefing: Briefing
    statement: Statement | None
    withheld: tuple[str, ...]
    warnings: tuple[str, ...]


def _charts(context: PageContext, *names: str, **options: str) -> list[Chart]:
    found = []
    for name in names:
        with suppress(NoChart):
            found.append(CHARTS[name](context.with_view(context.view.changed(dict(options)))))
    return found


def _sliders(context: PageContext) -> Iterator[dict[str, object]]:
    """For the releases that matter most: the model's answer at each point of a grid, already in words."""
    day, releases = context.day, next_releases(context)
    ranking = day.ranking.query("not stopped and moves != 'outlook'")
    for name in [one for one in ranking.index if one not in context.withheld][:_MOST_SLIDERS]:
        release, series = releases[name], context.definition[name]
        with suppress(MonitorError):
            curve = context.results.response(name).curve.dropna(subset="published")
            steps = [
                (
                    release.headline.phrase(row["published"], (release.low90, release.high90)),
                    percent(row["probability"]),
                    "" if np.isnan(row["gdp"]) else narrative.target_figure(context.definition, row["gdp"]),
                )
                for row in curve.to_dict("records")
            ]
            if steps:
                start = int((curve["published"] - release.expected).abs().argmin())
                title = f"{series.name}, {period_of(series, day.upcoming['period'][name], short=True)}"
                yield {"title": title, "steps": steps, "start": start}


def _calendar(context: PageContext) -> bytes:
    """Each event keeps its id from edition to edition, so a subscriber's calendar moves it."""
    calendar, definition = Calendar(version="2.0", prodid="-//Greenshoots//Releases//EN"), context.definition
    for name, row in context.day.upcoming.query("not stopped").iterrows():
        event, series = Event(), definition[str(name)]
        event.add("uid", f"{context.economy}-{name}-{row['period']}@greenshoots")
        event.add(
            "summary", f"{definition.headline_name}: {series.name}, {period_of(series, row['period'])} (expected)"
        )
        event.add("dtstart", row["due"])
        event.add("dtend", row["due"] + timedelta(days=1))
        event.add("dtstamp", datetime.now(UTC))
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _data(context: PageContext, source: str) -> dict[str, bytes]:
    day, definition, as_of = context.day, context.definition, str(context.day.as_of)
    fields: Fields = status(context.monitor, as_of).fields() | {"warnings": context.warnings}
    if definition.target in context.withheld:
        fields["gdp"] = [row for row in fields["gdp"] if row["kind"] != "published"]
    figures = day.headlines.drop(columns=list(context.withheld)).dropna(how="all").rename_axis("month")
    about = [{"id": name, "label": definition[name].name, "unit": day.units[name]} for name in figures.columns]
    months = history(context.monitor, as_of).table
    everything = {"source": source, "series": about, "figures": records(figures), "history": records(months)}
    return {
        "status.json": as_json(fields).encode(),
        "history.csv": as_csv(months).encode(),
        "data.csv": table_csv(figures.reset_index(), source),
        "data.json": as_json(everything).encode(),
    }


def monitor_part(workspace: Workspace, economy: str, as_of: str | None, by: str, reason: str) -> Part:
    """A task of the queue. The standing briefing may draw any series, so it is used only if none is withheld."""
    context = PageContext(workspace, View("").changed({"economy": economy, "day": as_of, PUBLIC: "on"}))
    plan = Plan() if context.withheld else standing_plan(context.folder)
    issued = issue(context, plan, "edition", file="briefing.pdf", by=by, reason=reason)
    briefing, definition = issued.briefing, context.definition
    page: Callable[..., bytes] = lambda template, **values: rendered(template, briefing=briefing, **values)  # noqa: E731
    first = [chart for chart in (briefing.first_page.chart, *_charts(context, "why")) if chart]
    releases: Table = coming_releases(context, most=None)
    changes = [one for one in briefing.first_page.sections if one.chart in ("news", "gdp-news")]
    files = {
        "index.html": page("now.html", charts=first, phase=context.day.phase),
        **{f"chart-{k}.svg": chart_image(one, "svg", captions=False, inches=(6.5, 3.4)) for k, one in enumerate(first)},
        "heatmap.html": page(
            "charts.html",
            title="Real time",
            sections=(),
            charts=_charts(context, "horizon-heatmap", "real-time", zoom="10"),
        ),
        "news.html": page(
            "charts.html", title="News", sections=changes, charts=_charts(context, "news", "gdp-news", by="block")
        ),
        "what-if.html": page(
            "what-if.html",
            sliders=list(_sliders(context)),
            month=period_label(context.day.month),
            chance=percent(context.day.probability),
            span=narrative.target_span(definition) if definition.target else "",
        ),
        "calendar.html": page("calendar.html", releases=releases),
        "releases.ics": _calendar(context),
        "briefing.pdf": render(briefing, "pdf", house_for(View(""))),
        **_data(context, briefing.source),
    }
    summary = replace(briefing, charts={})  # which is quicker to pass between processes
    return Part(files, summary, issued.statement, tuple(sorted(context.withheld)), issued.warnings)
