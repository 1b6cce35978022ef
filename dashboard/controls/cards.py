"""A chart on a page: its finding, key, downloads, and its place in the briefing."""

from collections.abc import Callable
from urllib.parse import urlencode

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.briefing.plan import plan_for
from greenshoots.dashboard.charts.catalogue import CHARTS, OF_A_DRAFT, OF_A_SCENARIO
from greenshoots.dashboard.charts.screen import CONFIG, figure
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import CHART_PREFIX, View
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.charts.chart import Band, Chart, Line, NoChart, Points, Shade

from .widgets import attributes, notice, swatch, toolbar

DOWNLOADS = ("png", "svg", "pdf", "csv")


def chart_heading(name: str, chart: Chart) -> list[Component]:
    """The chart's title, subtitle and key, with ids that begin with `name`."""
    entries = []
    for mark in chart.key:
        shape = (
            ("dashed" if mark.dashed else "line")
            if isinstance(mark, Line)
            else mark.symbol
            if isinstance(mark, Points)
            else "block"
        )
        opacity = 1.6 * mark.opacity if isinstance(mark, Band | Shade) else 1.0
        entries.append(html.Li([swatch(mark.colour, shape, opacity), mark.name]))
    subtitle = html.P(chart.subtitle, id=f"{name}-subtitle", className="subtitle")
    return [html.H2(chart.title, id=f"{name}-title"), subtitle, html.Ul(entries, className="key")]


def _kept_options(context: PageContext, key: str) -> dict[str, str] | None:
    """Those with which the briefing holds this chart; None if it does not."""
    try:
        return plan_for(context.folder, context.view).charts.get(key)
    except MonitorError:  # the Briefing page says what is wrong with its plan
        return None


def _links(view: View, name: str, key: str, kept_with: dict[str, str] | None, in_briefing: bool) -> list[Component]:
    """assets/navigation.js adds the page's options as they are at the click, since sliders move the URL on."""
    links: list[Component] = [
        html.A(
            kind.upper(),
            href=f"./chart/{name}.{kind}{view.search()}",
            download="",
            className="download",
            **attributes(aria_label=f"Download as {kind.upper()}"),
        )
        for kind in DOWNLOADS
    ]
    if name == OF_A_DRAFT:
        return links
    entry, options = CHART_PREFIX + key, view.changed({"item": None}).own

    def keep(label: str, kept: bool) -> Component:
        target = view.link({entry: "off" if kept else urlencode(options) or "on"})
        data = attributes(data_chart=entry, data_kept=str(kept).lower(), data_scenario=scenario, data_by=by)
        return html.A(label, href=target, className="keep", **data)

    by = view.get("by")  # which the News page has, even where its address does not
    scenario = "" if name not in OF_A_SCENARIO else "named" if name == "scenarios" else "tried"
    if kept_with is None:
        return [*links, keep("Add to briefing", kept=False)]
    differs = (bool(scenario) or options != kept_with) and not in_briefing  # a slider may yet change a scenario
    return [*links, *[keep("Use this view in briefing", kept=False)] * differs, keep("Remove from briefing", kept=True)]


def chart_card(
    context: PageContext,
    name: str,
    *controls: Component,
    build: Callable[[], Chart] | None = None,
    item: str = "",
    small: bool = False,
    in_briefing: bool = False,
) -> Component:
    """The catalogue's chart of this name, or why there is none.

    `item` tells apart several charts of one name. The source is stated once, at the foot of the page.
    """
    view = context.view.changed({"item": item})
    class_name = "card " + "small" * small
    bar = [toolbar(*controls)] if controls else []
    try:
        chart = CHARTS[name](context.with_view(view) if item else context) if build is None else build()
    except (NoChart, MonitorError) as reason:
        return html.Section([notice(reason), *bar], className=class_name)
    key, own_id = (f"{name}.{item}", f"{name}-{item.encode().hex()}") if item else (name, name)
    graph = dcc.Graph(id=f"{own_id}-graph", figure=figure(chart), config=CONFIG, style={"height": chart.height})
    return html.Section(
        [
            html.Div(chart_heading(own_id, chart), className="chart-heading"),
            html.Div(graph, role="img", **attributes(aria_label=f"{chart.title}. {chart.subtitle}")),
            html.Div(
                [
                    *bar,
                    html.Div(_links(view, name, key, _kept_options(context, key), in_briefing), className="downloads"),
                ],
                className="chart-foot",
            ),
        ],
        id=own_id,
        className=class_name,
    )
