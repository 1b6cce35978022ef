"""What an import would change, and making it: alike for a file and for a typed release."""

from contextlib import suppress
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.actions import Form, Outcome, button
from greenshoots.dashboard.controls.widgets import (
    Changes,
    link,
    notice,
    table,
    toolbar,
)
from greenshoots.dashboard.wording.formats import count, day_name, period_of
from greenshoots.data import store
from greenshoots.data.calendar.periods import is_day, parse_any_period
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.readers.tables.weeks import are_days
from greenshoots.data.store.guards import Yardstick
from greenshoots.data.store.importing import OutdatedPreviewError
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.errors import MonitorError

from . import health

_CHANGES_A_PAGE = 200


class Incoming(NamedTuple):
    """The rows to import, the monitor's id for each series that the user has matched, and a description."""

    rows: pd.DataFrame
    rename: dict[str, str]
    description: str
    frequency: str | None = None  # a weekly or daily one makes monthly series so


def cleared(view: View) -> Changes:
    """Forget the file or the typed release, with every choice made about it."""
    kept = dict(view.on_page("data").query)
    return {name: None for name, _ in view.query if name not in kept}


def renames(view: View) -> dict[str, str]:
    """The monitor's id for each of the file's series that the user has matched by hand."""
    return {source: name.removeprefix("from.") for name, source in view.query if name.startswith("from.")}


def held_days(context: PageContext, series_id: str) -> dict[int, float]:
    """The latest figure for each of a series' weeks or days, in order; empty if it has none."""
    with suppress(MonitorError):  # the monitor has no figures yet
        if readings := context.dataset.vintages.readings(series_id, date.max):
            return dict(zip(readings.periods.tolist(), readings.values.tolist(), strict=True))
    return {}


def preview(context: PageContext, incoming: Incoming) -> list[Component]:
    """The figures that would change, what is doubtful about them, and the button that confirms."""
    rows, rename, _, frequency = incoming
    plan = store.plan_import(
        context.folder, rows, vintage=context.view.day("vintage"), rename=rename, frequency=frequency
    )
    warnings = [notice(text, kind="info" if text in plan.routine else "warning") for text in plan.notices]
    warnings += _offer_to_keep(context, plan)
    if plan.unmatched:
        warnings.append(
            html.P(
                f"{len(plan.unmatched):,} of the file’s series are not in this monitor and are left out.",
                className="subtitle",
            )
        )
    if plan.empty and plan.averaged and not plan.unchanged:
        return [*warnings, notice("Nothing to add: the file has no whole month.")]
    if plan.empty:
        return [*warnings, notice(f"Nothing new: the monitor already has {count(plan.unchanged, 'figure')} of these.")]
    changes, definition = plan.changes, plan.definition or context.written_definition
    kinds = ", ".join(f"{amount:,} {kind}" for kind, amount in changes["kind"].value_counts().items())
    pages = [str(first) for first in range(0, len(changes), _CHANGES_A_PAGE)]
    first = int(context.view.choice("changes_from", tuple(pages)))
    listed = changes.iloc[
        np.argsort(-_surprises(context, definition, changes), kind="stable")[first : first + _CHANGES_A_PAGE]
    ]
    lines = [
        (
            series.name,
            period_of(series, row["period"]) if series.intramonthly else row["period"],
            row["vintage"] or "usual delay",
            *("" if pd.isna(row[k]) else f"{row[k]:.10g}" for k in ("old", "value")),
            row["kind"],
        )
        for series, row in ((definition[one["series"]], one) for one in listed.to_dict("records"))
    ]
    order = " The largest surprises come first." * (len(changes) > 1)
    turns = [
        link(context.view, text, {"changes_from": str(start)}, "choice")
        for text, start in (("Larger ones", first - _CHANGES_A_PAGE), ("Smaller ones", first + _CHANGES_A_PAGE))
        if str(start) in pages
    ]
    place = [html.Span(f"{first + 1:,} to {first + len(listed):,} of {len(changes):,}")] if turns else []
    columns = ("Indicator", "Period", "Published", "Was", "Becomes", "Change")
    return [
        html.P(f"Figures: {kinds}, {plan.unchanged:,} unchanged. Earlier vintages are kept.{order}", id="plan-summary"),
        *warnings,
        html.Div(table("Changes", columns, lines, (3, 4)), className="scrolling"),
        toolbar(button("Confirm", f"import:{plan.digest}", primary=True), *place, *turns),
    ]


def _offer_to_keep(context: PageContext, plan: store.Plan) -> list[Component]:
    """Where weeks or days are averaged, the way to make their series weekly or daily instead."""
    if not plan.averaged:
        return []
    frequency, names = max(plan.averaged.values()), [context.written_definition[one].name for one in plan.averaged]
    unit = " and ".join(sorted({"weeks" if one == "weekly" else "days" for one in plan.averaged.values()}))
    changes: Changes = {"frequency": frequency, "changes_from": None}
    hint = f"{names[0] if len(names) == 1 else 'Each series'} would then count within the month, and keep its history."
    return [toolbar(link(context.view, f"Keep the {unit}", changes, "choice"), html.Span(hint, className="subtitle"))]


def _surprises(context: PageContext, definition: Definition, changes: pd.DataFrame) -> Floats:
    """Each change as a multiple of its series' usual move."""
    sizes = np.zeros(len(changes))
    for rows in changes.groupby([changes["series"], are_days(changes["period"])]).indices.values():
        own = changes.iloc[rows]
        name = own["series"].iloc[0]
        periods = [parse_any_period(period)[0] for period in own["period"]]
        figures = held_days(context, name) if is_day(periods[0]) else _held_months(context, name)
        after = figures | {period: one for period, one in zip(periods, own["value"], strict=True) if not np.isnan(one)}
        yardstick = Yardstick(definition[name], figures or after)
        sizes[rows] = [yardstick.surprise(after, *one) for one in zip(periods, own["old"], own["value"], strict=True)]
    return sizes


def _held_months(context: PageContext, series_id: str) -> dict[int, float]:
    with suppress(MonitorError):  # the monitor has no figures of it yet
        published = context.dataset.vintages.published(date.max)
        return {
            month: one for month, one in enumerate(published.column(series_id), published.start) if not np.isnan(one)
        }
    return {}


def confirm(context: PageContext, incoming: Incoming, form: Form) -> Outcome:
    """Write the figures into the monitor, if that makes exactly the changes that were previewed."""
    rows, rename, description, frequency = incoming
    try:
        plan = store.apply_import(
            context.folder,
            rows,
            vintage=context.view.day("vintage"),
            rename=rename,
            frequency=frequency,
            description=f"{description} on {day_name(date.today())}",
            previewed=form["item"],
        )
    except OutdatedPreviewError as error:
        return Outcome(str(error), kind="warning")
    return Outcome(
        f"Added {count(len(plan.changes), 'figure')}.{health.verdict(context)}", cleared(context.view) | {"day": None}
    )
