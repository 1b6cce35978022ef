"""The Briefing page's editor: the user's text, the house style, and keeping both.

assets/briefing.js writes what is typed into the URL, so editing needs no right to change the server.
"""

from dataclasses import replace

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.briefing import house as style
from greenshoots.dashboard.briefing.command import command_line, folder_argument, model_arguments
from greenshoots.dashboard.briefing.composing import Draft
from greenshoots.dashboard.briefing.edits import PARTS, WRITTEN, longest
from greenshoots.dashboard.briefing.kept_scenarios import with_scenarios
from greenshoots.dashboard.briefing.plan import (
    LASTING,
    STAMP,
    STANDING_FILE,
    TEXT,
    forget_plan,
    keep_plan,
    plan_for,
)
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import BRIEFING_PREFIX, CHART_PREFIX, View
from greenshoots.dashboard.controls.actions import Action, Form, Outcome, button
from greenshoots.dashboard.controls.widgets import (
    Changes,
    attributes,
    field,
    link,
    notice,
    tabs,
    toolbar,
    upload_button,
)
from greenshoots.dashboard.wording.formats import day_name
from greenshoots.data.support.errors import MonitorError

_OPEN = "editing"  # the URL's entry for the panel that stays open through a redraw
_HOUSE_ENTRIES = (style.INSTITUTION, style.COLOURS, style.TEMPLATE, style.LOGO)
_TERMS = {"off": "For these figures", "on": "Until the phase changes"}


def _part(context: PageContext, draft: Draft, part: str) -> Component:
    edit, now, view = draft.plan.edits.get(part), draft.stamps[part], context.view
    written = "\n".join(draft.written[part].paragraphs)
    box = dcc.Textarea(edit.text if edit else written, maxLength=longest(part), rows=2 if part == "headline" else 5)
    lasts = edit.lasting if edit else view.get(LASTING + part) == "on"
    lasting = tabs(
        view,
        f"How long “{PARTS[part]}” holds",
        ((text, {LASTING + part: value}, lasts == (value == "on")) for value, text in _TERMS.items()),
    )
    remarks: list[Component] = []
    if edit:
        remarks.append(link(view, "Use the written text", {TEXT + part: WRITTEN, STAMP + part: None}, "choice"))
    if edit and edit.stamp and edit.standing(now) == "set aside":
        renewed: Changes = {TEXT + part: edit.text, STAMP + part: str(now)}
        remarks.append(link(view, "It still holds", renewed, "choice"))
        remarks.append(notice(f"Left out: you wrote this for {day_name(edit.stamp.day)}.", kind="warning"))
    elif edit and edit.lasting and not edit.may_last:
        remarks.append(notice("This holds a digit, so it will not outlast these figures. Use fields for them."))
    return html.Div(
        [field(PARTS[part], box), toolbar(lasting, *remarks)],
        className="briefing-part",
        **attributes(data_part=part, data_stamp=str(now)),
    )


def _text_panel(context: PageContext, draft: Draft) -> list[Component]:
    fields = ", ".join(f"{{{name}}} for {value}" for name, value in draft.fields.items())
    hint = (
        "Your text holds for these figures, or until the phase changes; after that the written text returns. "
        f"To keep it fresh, type {fields}, and {WRITTEN} for the written text."
    )
    parts = [part for part in PARTS if draft.written[part].paragraphs or part in ("comment", *draft.plan.edits)]
    keep = [button("Keep as my standing briefing", "keep_briefing", primary=True)]
    if (context.folder / STANDING_FILE).exists():
        keep.append(button("Forget the standing briefing", "forget_briefing"))
    return [
        html.P(hint, className="subtitle"),
        html.Div([_part(context, draft, part) for part in parts], className="columns"),
        toolbar(link(context.view, "Show my changes", {}, "choice"), *keep),
    ]


def _house_panel(context: PageContext) -> tuple[list[Component], list[Component]]:
    """Its controls, and a notice of any fault. Each setting is read alone, so one fault hides no other's control."""
    view, faults = context.view, []

    def alone(entry: str) -> style.House | None:
        others: Changes = {name: "off" for name in _HOUSE_ENTRIES if name != entry}
        try:
            return style.house_for(view.changed(others | {f"{name}_file": None for name in others}))
        except MonitorError as fault:
            faults.append(str(fault))
            return None

    def box(label: str, entry: str, example: str) -> Component:
        house = alone(entry)
        value = house.institution + ", ".join(house.colours) if house else view.get(entry)
        return html.Div(field(label, dcc.Input(value, placeholder=example)), **attributes(data_entry=entry))

    def file(noun: str, entry: str) -> list[Component]:
        house = alone(entry)
        if house and not (house.template or house.logo):
            return [upload_button(entry, f"Upload a {noun}…")]
        remove = link(view, f"Remove the {noun}", {entry: "off", f"{entry}_file": None}, "choice")
        return [upload_button(entry, f"Replace the {noun}…"), remove]

    controls = toolbar(
        box("Institution", style.INSTITUTION, ""),
        box("Colours", style.COLOURS, "#003366, #c8102e"),
        *file("PowerPoint template", style.TEMPLATE),
        *file("logo", style.LOGO),
        button("Keep as my house style", "keep_house", primary=True),
    )
    hint = "It applies to the files you download. With no colours of your own, the template’s are used."
    notices = [notice(fault, kind="problem") for fault in dict.fromkeys(faults)]
    return [html.P(hint, className="subtitle"), controls], notices


def layout(context: PageContext, draft: Draft) -> list[Component]:
    """Notices of text that is left out, and the two panels."""

    def panel(name: str, title: str, content: list[Component], needed: bool) -> Component:
        opened = needed or context.view.get(_OPEN) == name
        return html.Details([html.Summary(title), *content], open=opened, **attributes(data_panel=name))

    house, house_faults = _house_panel(context)
    panels = [
        panel("text", "Edit the text, and keep it", _text_panel(context, draft), bool(draft.faults)),
        panel("house", "Template, logo and colours", house, bool(house_faults)),
    ]
    return [
        *(notice(fault, kind="problem") for fault in draft.faults.values()),
        *house_faults,
        *(notice(remark, kind="warning") for remark in draft.set_aside),
        html.Div([*panels, html.Div(dcc.Input("", id={"form": "search"}), hidden=True)], id="briefing-editor"),
    ]


def _as_typed(context: PageContext, form: Form) -> PageContext:
    """The context with whatever has been typed since the page was drawn."""
    return context.with_view(View.parse(context.view.page, form["search"])) if form.get("search") else context


def _plan_entries(view: View) -> Changes:
    """The changes that take the plan's entries out of the URL."""
    names = (name for name, _ in view.query if name.startswith((BRIEFING_PREFIX, CHART_PREFIX)))
    return {name: None for name in names if not name.startswith(_HOUSE_ENTRIES)}


def _keep_briefing(context: PageContext, form: Form) -> Outcome:
    context = _as_typed(context, form)
    draft = Draft(context, plan_for(context.folder, context.view))
    draft.checked()
    keep_plan(context.folder, replace(draft.plan, charts=with_scenarios(context, draft.plan.charts)), draft.stamps)
    words = [
        "greenshoots",
        "export",
        folder_argument(context.folder),
        *model_arguments(context),
        "--out",
        "briefing.pdf",
    ]
    dated = {CHART_PREFIX + key for key, options in draft.plan.charts.items() if "since" in options}
    changes = dict.fromkeys(_plan_entries(context.view).keys() - dated)
    return Outcome(f"Kept. From now on this writes it: {command_line(words)}", dict(changes))


def _forget_briefing(context: PageContext, form: Form) -> Outcome:
    forget_plan(context.folder)
    return Outcome("The usual briefing is back.", _plan_entries(_as_typed(context, form).view))


def _keep_house(context: PageContext, form: Form) -> Outcome:
    style.keep_house(style.house_for(_as_typed(context, form).view))
    changes: Changes = {entry + ending: None for entry in _HOUSE_ENTRIES for ending in ("", "_file")}
    return Outcome("Kept. Every briefing is now in this style.", changes)


ACTIONS: dict[str, Action] = {
    "keep_briefing": _keep_briefing,
    "forget_briefing": _forget_briefing,
    "keep_house": _keep_house,
}
