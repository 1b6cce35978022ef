"""The part of the Indicators page that gives each series' information gain, and screens candidates for theirs."""

from datetime import date

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.models import estimates_of
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.uploads import reading_of
from greenshoots.dashboard.controls.actions import Form, Outcome, button
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import link, notice, section, table, toolbar, upload_button
from greenshoots.dashboard.wording.formats import count, number
from greenshoots.data import store
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.monitor.vintages import Vintages
from greenshoots.data.readers import Reading, ReadOptions
from greenshoots.data.store.importing import add_series
from greenshoots.data.store.suggesting import pseudo_rows
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.evaluation.candidates import appraise
from greenshoots.model.families import MAIN_MODEL

from .estimates import frame_table

_TITLE = "What each indicator is worth"
_MOST_SHOWN = 60


def sections(context: PageContext) -> list[Component]:
    """The table and curves of information gain in the main model, then the screening of candidates."""
    estimates = estimates_of(context, MAIN_MODEL)
    assert estimates.information_gain is not None
    hint = (
        "In the switching model. The signal-to-noise ratio sets a release’s common part against its own noise. "
        "The information gain is how much "
        "better it tells the regimes apart, given all the others; the better those are, the less any one adds."
    )
    ranked = estimates.information_gain.sort_values("information_gain", ascending=False)
    curves = [chart_card(context, "worth", item=title) for title in estimates.curves]
    return [
        section(_TITLE, html.P(hint, className="subtitle"), frame_table(context, _TITLE, ranked)),
        html.Div(curves, className="columns"),
        _screening(context),
    ]


def _file(context: PageContext) -> Reading:
    return reading_of(context.view.get("candidates_file"), ReadOptions(for_monitor=True))


def _as_of(reading: Reading, offered: list[store.Suggestion], day: date) -> Panel:
    """The file's series as they would have stood on `day`, each on its suggested calendar."""
    by_file_id = {one.file_id: one.series for one in offered}
    return Vintages(list(by_file_id.values()), pseudo_rows(reading.rows, by_file_id)).as_of(day)


def _candidates(context: PageContext) -> tuple[pd.DataFrame, dict[str, Series]]:
    own = context.dataset.vintages.as_of(context.day.as_of)
    if context.view.get("candidates_file"):
        offered = store.suggest_series(_file(context))
        panel, series = _as_of(_file(context), offered, context.day.as_of), [one.series for one in offered]
    else:
        panel, series = own, context.definition.series
    day = context.day_for(context.day.as_of, MAIN_MODEL)
    return appraise(panel, series, own, context.definition, day), {one.id: one for one in series}


def _screening(context: PageContext) -> Component:
    view, from_file = context.view, bool(context.view.get("candidates_file"))
    back = [link(view, "Back to the monitor’s own", {"candidates_file": None}, "choice")] if from_file else []
    controls = toolbar(upload_button("candidates", "Screen a file of candidates…"), *back)
    try:
        found, series = context.results.kept(
            ("screening", view.get("candidates_file")), "Screening", lambda _: _candidates(context)
        )
    except MonitorError as error:
        return section("Screening", notice(error, kind="problem"), controls)
    own = {one.id for one in context.definition.series}
    rows = []
    for name, row in found.head(_MOST_SHOWN).iterrows():
        can_add = from_file and name not in own and row["kind"] in ("leading", "coincident")
        figures = (
            number(row["lead_months"], 0, signed=True),
            number(row["correlation"]),
            number(row["signal_to_noise"]),
            number(row["information_gain"], 3),
        )
        rows.append(
            (
                series[str(name)].name,
                row["kind"].capitalize(),
                *figures,
                button("Add", f"add-series:{name}") if can_add else "",
            )
        )
    kinds = ", ".join(f"{amount} {kind}" for kind, amount in found["kind"].value_counts().items())
    hint = (
        "Each series is set against the target’s annual growth, at the lead where they correlate most. "
        "The last two figures are rough: from a "
        "regression on the factor, as if it were added to the model."
    )
    hint += f" The strongest {_MOST_SHOWN} are shown." if len(found) > _MOST_SHOWN else ""
    columns = ("Series", "Kind", "Lead, months", "Correlation", "Signal to noise", "Information gain", "Action")
    return section(
        f"Screening of {count(len(found), 'candidate')}: {kinds}",
        html.P(hint, className="subtitle"),
        controls,
        table("Screening", columns, rows, range(2, 6)),
    )


def add_candidate(context: PageContext, form: Form) -> Outcome:
    """Add the screened series `form["item"]` to the monitor, in the role that the screening found for it."""
    found, _ = _candidates(context)
    for one in store.suggest_series(_file(context)):
        if one.series.id == form["item"]:
            leads = found["kind"][one.series.id] == "leading"
            role = "leading" if leads else one.series.role if one.series.coincident else "hard"
            add_series(context.folder, {one.file_id: one.series.model_copy(update={"role": role})}, _file(context).rows)
            return Outcome(
                f"Added {one.series.name} as a {role} series" + (", which the leading model reads." if leads else ".")
            )
    raise MonitorError("That series is no longer in the file. Upload it again.")
