"""Briefing: can I put it on a slide?"""

from functools import partial

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.briefing.contents import Section, compose
from greenshoots.dashboard.briefing.export.documents import KINDS
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import attributes, toolbar

from .page import Page


def _section(section: Section) -> Component:
    return html.Section([html.H2(section.heading), *map(html.P, section.paragraphs)], className="prose")


def layout(context: PageContext) -> list[Component]:
    """The briefing as it would be exported, with a link to download each kind of file."""
    briefing = compose(context)
    search = context.view.search()
    downloads = [
        html.A(
            kind.label,
            href=f"./briefing.{extension}{search}",
            download="",
            className="choice download",
            **attributes(aria_label=f"Download as {kind.label}"),
        )
        for extension, kind in KINDS.items()
    ]
    hint = (
        "Add or remove any chart with the link beneath it, on any page. "
        "Sliders moved on What if come along as a scenario."
    )
    cards = []
    for key, view in briefing.views.items():
        name, _, item = key.partition(".")
        cards.append(
            chart_card(context.with_view(view), name, item=item, build=partial(briefing.charts.__getitem__, key))
        )
    return [
        html.P(f"{briefing.title}. {briefing.caveat}", className="subtitle lead"),
        html.H1(briefing.headline),
        toolbar(html.Div(downloads, className="choices"), html.P(hint, className="subtitle")),
        html.Div(list(map(_section, briefing.summary)), className="columns"),
        html.Div(cards, className="columns"),
        _section(briefing.method),
    ]


PAGE = Page("briefing", "Briefing", layout)
