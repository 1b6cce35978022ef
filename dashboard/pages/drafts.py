"""A part of Variants: a draft beside its original, and adopting or discarding it."""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.common import SPANS
from greenshoots.dashboard.context import variants
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.actions import Action, Form, Outcome, button, list_box, text_box
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import (
    Changes,
    choices,
    link,
    notice,
    section,
    table,
    toolbar,
    upload_button,
)
from greenshoots.dashboard.wording import variants as words
from greenshoots.dashboard.wording.formats import capitalised
from greenshoots.data.store import drafts
from greenshoots.data.store.managing import delete_monitor
from greenshoots.data.store.origins import original_of_draft
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import title_of

_NAMES = ("As it is", "The draft")
CLOSED: Changes = dict.fromkeys(("draft", "candidates_file", "propose", "worth"))


def layout(context: PageContext) -> list[Component]:
    """The verdict first, then what lies behind it."""
    view = context.view
    back = link(view, "All variants", CLOSED | {"variants": "on"}, "choice")
    try:
        draft = drafts.Draft(variants.draft_folder(context, view.get("draft")))
    except MonitorError as error:
        return [html.H1("Variants"), notice(error, kind="warning"), toolbar(back)]
    name, discard = title_of(draft.folder), button("Discard the draft", "discard-draft")
    try:
        if not draft.changes:
            return [
                html.H1(f"{name} is the same as the monitor so far"),
                _changing(context, draft),
                toolbar(back, discard),
            ]
        draft, answer = variants.compared(context)
    except MonitorError as error:
        return [html.H1(name), notice(error, kind="problem"), toolbar(_its_data(draft), back, discard)]
    found = answer.comparison
    scored = (_NAMES[0], "The procedure") if answer.of_the_procedure else _NAMES
    hindsight = f" {words.CALLS_WITH_HINDSIGHT}" * answer.of_the_procedure
    adopting = "It becomes one change of the monitor, which Undo on the Data page takes back."
    return [
        html.H1(words.finding(found, f"“{name}”")),
        html.P(f"{capitalised(draft.changes)}. {words.basis_of(found.names, found.basis)}", className="subtitle"),
        *(notice(text, kind="warning") for text in found.warnings),
        section(
            "Scores",
            table("Scores", *words.score_table(found, scored, context.definition), range(2, 6)),
            html.P(words.footing(found) + f" {words.OUT_OF_SAMPLE}" * answer.of_the_procedure, className="subtitle"),
        ),
        chart_card(context, "variant", choices(view, "Period shown", "span", SPANS)),
        section(
            "The latest reading", table("Latest reading", *words.today_table(found, context.definition, _NAMES), (1, 2))
        ),
        section(
            "Which episodes make the difference", table("Episodes", *words.episode_table(found, scored), range(1, 5))
        ),
        section(
            "Calls",
            html.P(f"When each turn was called, and how long after it.{hindsight}", className="subtitle"),
            table("Calls", *words.call_table(found, _NAMES)),
        ),
        _changing(context, draft),
        section(
            "Adopt it",
            html.P(adopting, className="subtitle"),
            toolbar(
                text_box("Reason, for the history", "adopt_reason", scope=draft.folder.name),
                button("Adopt the draft", f"adopt-draft:{draft.token}", primary=True),
            ),
        ),
        toolbar(back, discard),
    ]


def _its_data(draft: drafts.Draft) -> Component:
    address = View("data", (("economy", draft.folder.name),)).link()
    return html.A("Change its settings", href=address, className="choice")


def _changing(context: PageContext, draft: drafts.Draft) -> Component:
    kept = {one.id: one.name for one in draft.own_definition.series if not one.dropped and one.id != draft.after.target}
    leaving = (
        [list_box("Series", "draft_series", kept, next(iter(kept)), searchable=True, scope=draft.settings_digest)]
        if kept
        else []
    )
    return section(
        "Change the draft",
        toolbar(*leaving, *[button("Leave it out", "leave-out")] * len(leaving)),
        toolbar(upload_button("candidates", "Add series from a file…"), _its_data(draft)),
    )


def notices(context: PageContext) -> list[Component]:
    """For any page of a draft itself: that it is one, and the way to its comparison."""
    try:
        original = original_of_draft(context.folder)
    except MonitorError:
        return []
    said = f"This is a draft of {title_of(original)}. It is not in World, the alerts or the record. "
    for economy, folder in context.workspace.without_drafts.items():
        if folder.samefile(original):
            address = View("models", (("economy", economy), ("draft", context.folder.name))).link()
            return [notice(said, html.A("Compare the two", href=address))]
    return [notice(said)]


def _make(context: PageContext, form: Form) -> Outcome:
    with drafts.making_draft(context.folder, form["draft_name"]) as made:
        return Outcome(changes=CLOSED | {"draft": made.name})


def _leave_out(context: PageContext, form: Form) -> Outcome:
    drafts.leave_out(variants.draft_folder(context, context.view.get("draft")), [form["draft_series"]])
    return Outcome("Left it out of the draft.")


def _adopt(context: PageContext, form: Form) -> Outcome:
    folder = variants.draft_folder(context, context.view.get("draft"))
    name = title_of(folder)
    drafts.adopt(folder, form["adopt_reason"], form["item"])
    return Outcome(f"Adopted {name}.", CLOSED | {"variants": None, "day": None}, page="data")


def _discard(context: PageContext, _: Form) -> Outcome:
    deleted = delete_monitor(variants.draft_folder(context, context.view.get("draft")))
    return Outcome(f"Discarded {title_of(deleted.folder)}. The Data page can restore it.", CLOSED | {"variants": "on"})


ACTIONS: dict[str, Action] = {
    "make-draft": _make,
    "leave-out": _leave_out,
    "adopt-draft": _adopt,
    "discard-draft": _discard,
}
