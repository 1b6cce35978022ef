"""Real time's account of what was exported or refreshed, beside what a replay says now."""

import math

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.on_record import OVERLAY, changed_since, said_by
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.widgets import choices, link, notice, section, table
from greenshoots.dashboard.wording.formats import capitalised, count, day_name, percent, period_label

_MOST_ROWS = 12
_COLUMNS = ("As of", "We said", "Replay now", "Changed since", "For the month", "Phase we gave", "Occasion")


def switch(context: PageContext) -> list[Component]:
    """The choice to overlay the record, if there is one."""
    options = {"off": "Replay alone", "on": "With what we said"}
    return [choices(context.view, "What we said", OVERLAY, options)] if said_by(context)[0] else []


def card(context: PageContext) -> list[Component]:
    """While it is overlaid: the latest statements, and why the replay may differ from each."""
    said, damaged = said_by(context) if context.view.get(OVERLAY) == "on" else ([], 0)
    if not (said or damaged):
        return []
    replay = context.real_time.table["latest_probability"]
    rows = []
    for one in said[: -_MOST_ROWS - 1 : -1]:
        until = replay[replay.index <= pd.Timestamp(one.as_of)]
        occasion = f"{one.occasion.capitalize()} on {day_name(one.written.date(), short=True)}"
        rows.append(
            (
                link(context.view, day_name(one.as_of, short=True), {"day": str(one.as_of)}),
                percent(math.nan if one.latest_probability is None else one.latest_probability),
                percent(until.iloc[-1] if len(until) else math.nan),
                capitalised(", ".join(changed_since(context, one)) or "nothing"),
                period_label(one.latest_month, short=True),
                (one.phase or "").capitalize(),
                f"{occasion}: {one.file}" if one.file else occasion,
            )
        )
    hint = "The probability of recession in the latest month with data, as each export and refresh gave it."
    hint += f" These are the last {_MOST_ROWS}; the record command lists all." * (len(said) > _MOST_ROWS)
    lost = [notice(f"{count(damaged, 'line')} of the record could not be read.", kind="warning")] * bool(damaged)
    title = f"What we said: {count(len(said), 'statement')} on record"
    return [section(title, html.P(hint, className="subtitle"), *lost, table("What we said", _COLUMNS, rows, (1, 2)))]
