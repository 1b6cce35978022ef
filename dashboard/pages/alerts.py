"""The rules for a monitor's alerts, what they would have sent, and a test of the channels."""

import re

import pandas as pd
from dash import html
from dash.development.base_component import Component
from pydantic import ValidationError

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Action, Form, Outcome, button, list_box, text_box
from greenshoots.dashboard.controls.typed import typed_number
from greenshoots.dashboard.controls.widgets import link, notice, section, table, toolbar
from greenshoots.dashboard.watching.channels import ADDRESS_FILE, VARIABLE, channels
from greenshoots.dashboard.watching.events import Rules, follow, keep_rules, read_rules
from greenshoots.dashboard.wording.formats import capitalised, count, day_name, listed
from greenshoots.dashboard.wording.hindsight import REPLAYED, qualified
from greenshoots.data.support.errors import MonitorError

OPEN = "alerts"  # in the URL
_YEARS, _MOST_ROWS = 20, 60
_YES_OR_NO = {"yes": "Yes", "no": "No"}
_BOXES = {
    "thresholds": ("When the chance crosses, %", "between 0 and 100"),
    "move": ("When it moves by, points", "between 0 and 100"),
    "failures": ("After failed refreshes", "a whole number"),
    "stale_days": ("After days with no release", "a whole number"),
}


def layout(context: PageContext) -> list[Component]:
    """In place of the Data page."""
    rules = read_rules(context.folder)
    shown = {
        "thresholds": "; ".join(f"{100 * one:g}" for one in rules.thresholds),
        "move": f"{100 * rules.move:g}" if rules.move else "",
        "failures": str(rules.failures or ""),
        "stale_days": str(rules.stale_days or ""),
    }
    form = toolbar(
        list_box("On a new phase or call", "alert_phases", _YES_OR_NO, "yes" if rules.phases else "no"),
        *(text_box(label, f"alert_{key}", shown[key], placeholder="Never") for key, (label, _) in _BOXES.items()),
        list_box("Attach the briefing", "alert_attach", _YES_OR_NO, "yes" if rules.attach else "no"),
        button("Save the rules", "save-alerts", primary=True),
    )
    hint = "The watch command sends these, and so does a server that was started to watch."
    return [
        html.H1(f"Alerts for {context.workspace.titles()[context.economy]}"),
        toolbar(link(context.view, "Back to the data", {OPEN: None}, "choice")),
        section("Send a message", html.P(hint, className="subtitle"), form),
        _where(),
        _past(context, rules),
    ]


def _where() -> Component:
    try:
        names = [channel.name for channel in channels()]
    except MonitorError as error:
        return section("Where it goes", notice(error, kind="problem"))
    said = f"To {listed(names)}." if names else "Nowhere yet."
    hint = f"{said} Addresses hold secrets, so they are set on the server alone: in {VARIABLE}, or in {ADDRESS_FILE}."
    return section("Where it goes", html.P(hint, className="subtitle"), toolbar(button("Send a test", "test-alerts")))


def _past(context: PageContext, rules: Rules) -> Component:
    context = context.with_view(context.view.changed({"model": None, "method": None, "refit": None}))
    record = context.real_time.table
    record = record[record.index > record.index[-1] - pd.DateOffset(years=_YEARS)]
    _, events = follow(None, record, rules, context.definition.signals.hold_days)
    title = f"Since {day_name(record.index[0].date())} these rules would have sent {count(len(events), 'message')}"
    rows = [(day_name(one.day, short=True), capitalised(one.finding)) for one in events[: -_MOST_ROWS - 1 : -1]]
    hint = REPLAYED + f" These are the last {_MOST_ROWS}." * (len(events) > _MOST_ROWS)
    listing = table("Messages", ("Day", "Message"), rows)
    return section(qualified(title, context.day.basis), html.P(hint, className="subtitle"), listing)


def _save(context: PageContext, form: Form) -> Outcome:
    def numbers(key: str) -> list[float]:
        return [typed_number(one) for one in re.split(r"[;%\s]+|,\s", form[f"alert_{key}"]) if one]

    typed: dict[str, object] = {key: form[f"alert_{key}"] == "yes" for key in ("phases", "attach")}
    typed["thresholds"] = sorted({one / 100 for one in numbers("thresholds")})
    for key, scale, never in (("move", 100, None), ("failures", 1, 0), ("stale_days", 1, 0)):
        if len(given := numbers(key)) > 1:
            raise MonitorError(f"“{_BOXES[key][0]}” takes one number. Delete the others.")
        typed[key] = given[0] / scale if given else never
    try:
        keep_rules(context.folder, Rules.model_validate(typed))
    except ValidationError as error:
        label, allowed = _BOXES[str(error.errors()[0]["loc"][0])]
        raise MonitorError(f"“{label}” must be {allowed}. Correct it, or leave it empty.") from None
    return Outcome("Saved the rules.")


def _test(context: PageContext, _: Form) -> Outcome:
    if not (to := channels()):
        raise MonitorError(f"There is no address to send to. Set {VARIABLE} on the server.")
    title = f"{context.workspace.titles()[context.economy]}: a test"
    if failed := [one.name for one in to if not one.send(title, "Alerts reach you here. This is no news.")]:
        raise MonitorError(f"{listed(failed)} did not take the test. Check the address, and that the service is up.")
    return Outcome(f"Sent a test to {listed([one.name for one in to])}.")


ACTIONS: dict[str, Action] = {"save-alerts": _save, "test-alerts": _test}
