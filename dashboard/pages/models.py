"""Models: can the signal be trusted, and does it survive a change of method?"""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.widgets import Changes, link, notice, tabs, toolbar
from greenshoots.dashboard.wording.hindsight import REPLAYED

from . import estimates, second_opinions, signals, track_record, variants
from .page import Page


def layout(context: PageContext) -> list[Component]:
    """The track record and the estimates of the model in use, the second opinions, or the variants."""
    if variants.are_shown(context.view):
        return [_switch(context.view, "variants"), *variants.layout(context)]
    if second_opinions.are_shown(context.view):
        return [_switch(context.view, "opinions"), *second_opinions.sections(context)]
    return [
        _switch(context.view, ""),
        html.H1(f"{context.family.title}: how far it can be trusted", id="track-record"),
        html.P(REPLAYED, className="subtitle"),
        *_own_record(context),
        *estimates.sections(context),
    ]


def _switch(view: View, shown: str) -> Component:
    closed: Changes = dict.fromkeys((*second_opinions.ENTRIES, *variants.ENTRIES))
    parts = {"": "Track record", "opinions": "Second opinions", "variants": "Variants"}
    options = [(text, closed | ({entry: "on"} if entry else {}), entry == shown) for entry, text in parts.items()]
    return toolbar(tabs(view, "Part of the page", options))


def _own_record(context: PageContext) -> list[Component]:
    if context.family.slow and context.view.get("record") != "on":
        return [
            notice(
                "Its track record needs a fit for every year, which takes minutes. ",
                link(context.view, "Work it out", {"record": "on"}),
            )
        ]
    return track_record.sections(context)


PAGE = Page("models", "Models", layout, actions=signals.ACTIONS | variants.ACTIONS)
