"""What an import would change, and making it: alike for a file and for a typed release."""

from datetime import date
from typing import NamedTuple

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.actions import Outcome, button
from greenshoots.dashboard.controls.widgets import (
    Changes,
    notice,
    table,
    toolbar,
)
from greenshoots.dashboard.wording.formats import count, day_name
from greenshoots.data import store

from . import health

_MOST_CHANGES = 12


class Incoming(NamedTuple):
    """The rows to import, the monitor's id for each series that the user has matched, and a description."""

    rows: pd.DataFrame
    rename: dict[str, str]
    description: str


def cleared(view: View) -> Changes:
    """Forget the file or the typed release, with every choice made about it."""
    kept = dict(view.on_page("data").query)
    return {name: None for name, _ in view.query if name not in kept}


def renames(view: View) -> dict[str, str]:
    """The monitor's id for each of the file's series that the user has matched by hand."""
    return {source: name.removeprefix("from.") for name, source in view.query if name.startswith("from.")}


def preview(context: PageContext, incoming: Incoming) -> list[Component]:
    """The figures that would change, what is doubtful about them, and the button that confirms."""
    rows, rename, _ = incoming
    plan = store.plan_import(context.folder, rows, vintage=context.view.day("vintage"), rename=rename)
    warnings = [notice(text, kind="info" if text in plan.routine else "warning") for text in plan.notices]
    if plan.unmatched:
        warnings.append(
            html.P(
                f"{len(plan.unmatched):,} of the file’s series are not in this monitor and are left out.",
                className="subtitle",
            )
        )
    if plan.empty:
        return [*warnings, notice(f"Nothing new: the monitor already has {count(plan.unchanged, 'figure')} of these.")]
    changes, definition = plan.changes, context.written_definition
    kinds = ", ".join(f"{amount:,} {kind}" for kind, amount in changes["kind"].value_counts().items())
    newest = changes.sort_values(["kind", "period"], ascending=[True, False]).head(_MOST_CHANGES)
    lines = [
        (
            definition[row["series"]].name,
            row["period"],
            row["vintage"] or "usual delay",
            *("" if pd.isna(row[k]) else f"{row[k]:.10g}" for k in ("old", "value")),
            row["kind"],
        )
        for row in newest.to_dict("records")
    ]
    shown = f" The newest {len(newest)} are shown." if len(changes) > len(newest) else ""
    return [
        html.P(f"Figures: {kinds}, {plan.unchanged:,} unchanged. Earlier vintages are kept.{shown}", id="plan-summary"),
        *warnings,
        table("Changes", ("Indicator", "Period", "Published", "Was", "Becomes", "Change"), lines, (3, 4)),
        toolbar(button("Confirm", "import", primary=True)),
    ]


def confirm(context: PageContext, incoming: Incoming) -> Outcome:
    """Write the figures into the monitor."""
    rows, rename, description = incoming
    plan = store.apply_import(
        context.folder,
        rows,
        vintage=context.view.day("vintage"),
        rename=rename,
        description=f"{description} on {day_name(date.today())}",
    )
    return Outcome(
        f"Added {count(len(plan.changes), 'figure')}.{health.verdict(context)}", cleared(context.view) | {"day": None}
    )
