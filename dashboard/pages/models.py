"""Models: can the signal be trusted, and does it survive a change of method?"""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.widgets import link, notice
from greenshoots.dashboard.wording.hindsight import REPLAYED

from . import estimates, second_opinions, signals, track_record
from .page import Page


def layout(context: PageContext) -> list[Component]:
    """The track record and the estimates of the model in use, or the second opinions."""
    if second_opinions.are_shown(context.view):
        return [second_opinions.switch(context.view), *second_opinions.sections(context)]
    return [
        second_opinions.switch(context.view),
        html.H1(f"{context.family.title}: how far it can be trusted", id="track-record"),
        html.P(REPLAYED, className="subtitle"),
        *_own_record(context),
        *estimates.sections(context),
    ]


def _own_record(context: PageContext) -> list[Component]:
    if context.family.slow and context.view.get("record") != "on":
        return [
            notice(
                "Its track record needs a fit for every year, which takes minutes. ",
                link(context.view, "Work it out", {"record": "on"}),
            )
        ]
    return track_record.sections(context)


PAGE = Page("models", "Models", layout, actions=signals.ACTIONS)
