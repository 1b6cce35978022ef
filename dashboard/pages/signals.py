"""The part of the Models page that sets the model's signals beside the familiar rules and outside series."""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.outside import chosen_series
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Action, Form, Outcome, button, text_box
from greenshoots.dashboard.controls.widgets import notice, outside_series_picker, section, table, toolbar
from greenshoots.dashboard.wording import record as words
from greenshoots.dashboard.wording.hindsight import qualified
from greenshoots.data.readers.outside import Threshold
from greenshoots.model import TrackRecord


def card(context: PageContext, record: TrackRecord, how_read: str) -> Component:
    """Each signal's delays, misses and false alarms, over the controls that add an outside series."""
    columns, rows = words.signal_table(record)
    controls = outside_series_picker(context, "rival", "Series", {})
    if chosen_series(context, "rival") is not None:
        box = text_box("It signals", "threshold", context.view.get("threshold"), placeholder="e.g. from 0.5, below 0")
        controls += [box, button("Score it", "set-threshold")]
    content = section(
        qualified("Beside the familiar rules", record.basis),
        html.P(words.SIGNALS, className="subtitle"),
        table("Signals", columns, rows, range(1, len(columns) - 1)),
        toolbar(html.Span("Score someone else’s probability or indicator:", className="subtitle"), *controls),
        *([notice(how_read)] if how_read else []),
    )
    return html.Div(content, id="signals")


def _set_threshold(_: PageContext, form: Form) -> Outcome:
    return Outcome(changes={"threshold": str(Threshold.parse(form["threshold"])) if form["threshold"] else None})


ACTIONS: dict[str, Action] = {"set-threshold": _set_threshold}
