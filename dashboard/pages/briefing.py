"""Briefing: can I put it on a slide?"""

from functools import partial

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.briefing.composing import Draft
from greenshoots.dashboard.briefing.document import Briefing, Section
from greenshoots.dashboard.briefing.export.documents import KINDS
from greenshoots.dashboard.briefing.plan import ANNEX, ORDER, SPAN, order_entry, plan_for
from greenshoots.dashboard.charts.common import SPANS
from greenshoots.dashboard.charts.screen import CONFIG, figure
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card, chart_heading
from greenshoots.dashboard.controls.widgets import attributes, link, notice, section, statistic, table, tabs, toolbar

from . import briefing_editor
from .page import Page


def _prose(part: Section, *, code: bool = False) -> Component:
    paragraphs = [html.P(html.Code(text) if code else text) for text in part.paragraphs]
    return html.Section([html.H2(part.heading), *paragraphs], className="prose")


def _downloads(context: PageContext, annex: bool) -> Component:
    links = [
        html.A(
            kind.label,
            href=f"./briefing.{extension}{context.view.search()}",
            download="",
            className="choice download",
            **attributes(aria_label=f"Download as {kind.label}"),
        )
        for extension, kind in KINDS.items()
    ]
    hint = "Add or remove any chart with the link beneath it, on any page. A chart from What if keeps its scenario."
    names = {"off": "Short", "on": "With the annex"}
    lengths = tabs(
        context.view, "Length", ((text, {ANNEX: key}, annex == (key == "on")) for key, text in names.items())
    )
    files = html.Div(links, id="briefing-files", className="choices")
    return toolbar(files, lengths, html.P(hint, className="subtitle"))


def _first_page(context: PageContext, briefing: Briefing, span: str) -> Component:
    page, beside = briefing.first_page, []
    if chart := page.chart:
        graph = dcc.Graph(figure=figure(chart), config=CONFIG, style={"height": chart.height})
        spans = tabs(context.view, "Period shown", ((text, {SPAN: key}, key == span) for key, text in SPANS.items()))
        picture = html.Div(graph, role="img", **attributes(aria_label=f"{chart.title}. {chart.subtitle}"))
        beside.append(html.Section([*chart_heading("first", chart), picture, toolbar(spans)], className="prose"))
    return html.Div(
        [
            html.H1(page.headline),
            html.Div([statistic(one.label, one.value, one.detail) for one in page.figures], className="statistics"),
            html.Div([*beside, html.Div(list(map(_prose, page.sections)))], className="columns"),
            *(notice(warning, kind="warning") for warning in page.warnings),
            html.P(page.footnote, className="subtitle"),
        ],
        id="first-page",
    )


def _charts(context: PageContext, draft: Draft) -> list[Component]:
    """Each with links that move it. A chart that cannot be drawn today keeps its place in the order."""
    order, shown, cards = list(draft.plan.charts), list(draft.briefing.charts), []

    def move(key: str, past: str, label: str) -> Component:
        swapped = [{key: past, past: key}.get(one, one) for one in order]
        name = f"Move “{draft.briefing.charts[key].title}” {label.lower()}"
        return link(context.view, label, {ORDER: order_entry(swapped)}, "choice", aria_label=name)

    for position, key in enumerate(shown):
        name, _, item = key.partition(".")
        moves = [move(key, shown[position - 1], "Earlier")] if position else []
        moves += [move(key, past, "Later") for past in shown[position + 1 : position + 2]]
        build = partial(draft.briefing.charts.__getitem__, key)
        place = html.P(f"Chart {position + 1} of {len(shown)}", className="subtitle")
        cards.append(
            chart_card(
                context.with_view(draft.views[key]), name, place, *moves, item=item, build=build, in_briefing=True
            )
        )
    return cards


def layout(context: PageContext) -> list[Component]:
    """The briefing as it would be exported, with its downloads and its editor."""
    draft = Draft(context, plan_for(context.folder, context.view))
    briefing = draft.briefing
    return [
        html.P(briefing.title, className="subtitle lead"),
        _downloads(context, draft.plan.annex),
        *briefing_editor.layout(context, draft),
        _first_page(context, briefing, draft.plan.span),
        html.Div(list(map(_prose, briefing.background)), className="columns"),
        html.Div(_charts(context, draft), id="briefing-charts", className="columns"),
        *(section(one.heading, table(one.heading, one.columns, one.rows, one.numeric)) for one in briefing.tables),
        _prose(briefing.method),
        _prose(briefing.reproduction("pdf"), code=True),
    ]


PAGE = Page("briefing", "Briefing", layout, actions=briefing_editor.ACTIONS)
