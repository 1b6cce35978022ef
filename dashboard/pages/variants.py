"""A part of Models: trying other series and settings without touching the monitor."""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context import variants
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.actions import button, text_box
from greenshoots.dashboard.controls.widgets import link, notice, section, table, tabs, toolbar, upload_button
from greenshoots.dashboard.wording import variants as words
from greenshoots.dashboard.wording.formats import capitalised
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.store.drafts import Draft
from greenshoots.data.store.origins import drafts_of
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import is_draft, title_of

from . import candidates, drafts

ENTRIES = ("variants", *drafts.CLOSED)
ACTIONS = drafts.ACTIONS | candidates.ACTIONS


def are_shown(view: View) -> bool:
    """Whether the URL asks for any of them."""
    return any(map(view.get, ENTRIES))


def layout(context: PageContext) -> list[Component]:
    """A file of candidates or a draft, if the URL names one; otherwise the ways to begin."""
    if is_draft(context.folder):
        return [html.H1("Variants are made of the original, and not of a draft"), _worth(context)]
    if context.view.get("candidates_file"):
        return candidates.layout(context)
    if context.view.get("draft"):
        return drafts.layout(context)
    hint = "A sheet or a database of up to a few hundred series. What you take from it goes into a draft."
    return [
        html.H1(f"Variants of {context.definition.name}"),
        section(
            "Choose from a wide file",
            html.P(hint, className="subtitle"),
            toolbar(upload_button("candidates", "Upload candidates…")),
        ),
        _drafts(context),
        _worth(context),
    ]


def _drafts(context: PageContext) -> Component:
    def changes(draft: Draft) -> str:
        try:
            return capitalised(draft.changes) or "None so far"
        except MonitorError as error:
            return page_words(error)

    rows = [
        (link(context.view, title_of(folder), {"draft": folder.name, "worth": None}), changes(Draft(folder)))
        for folder in drafts_of(context.folder)
    ]
    hint = "A draft is a copy to change freely. It stays out of World, the alerts and the record until you adopt it."
    naming = text_box("Call a new draft", "draft_name", placeholder="e.g. Without surveys")
    return section(
        "Drafts",
        html.P(hint, className="subtitle"),
        *[table("Drafts", ("Draft", "Changes"), rows)] * bool(rows),
        toolbar(naming, button("Make a draft", "make-draft")),
    )


def _worth(context: PageContext) -> Component:
    view, title = context.view, "What each series is worth in practice"
    options = {"block": "Leave out each block", "series": "Leave out each series"}
    asking = toolbar(
        tabs(view, title, ((text, {"worth": by}, view.get("worth") == by) for by, text in options.items()))
    )
    if view.get("worth") not in options:
        hint = "The whole record is run again without it, which takes a few seconds for each."
        return section(title, html.P(hint, className="subtitle"), asking)
    try:
        found = variants.worth(context, "block" if view.get("worth") == "block" else "series")
    except MonitorError as error:
        return section(title, asking, notice(error, kind="problem"))
    shown = table(title, *words.worth_table(found), range(1, 4))
    return section(title, asking, shown, html.P(words.worth_footing(found), className="subtitle"))
