"""The estimates' part of the Models page."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.models import estimates_of
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import section, series_name, table
from greenshoots.dashboard.questions.fit import DIAGNOSED
from greenshoots.dashboard.wording.formats import capitalised, listed, number
from greenshoots.model import Estimates

_SIGNIFICANT = 0.01
_MOST_NAMED = 4
_FINDINGS = {
    "normality_p": "Surprises are more often extreme than a normal distribution allows for {}.",
    "autocorrelation_p": "Surprises run in streaks for {}, so more lags might help, unless one crisis is the cause.",
    "constant_variance_p": "The size of the surprises has changed over time for {}.",
}


def sections(context: PageContext) -> list[Component]:
    """The parameters on the as-of day's data, the model's own curves, and tests of its residuals."""
    estimates = estimates_of(context)
    curves = [chart_card(context, "curve", item=title) for title in estimates.curves]
    return [_estimates(context, estimates), html.Div(curves, className="columns"), _diagnostics(context)]


def frame_table(context: PageContext, title: str, frame: pd.DataFrame) -> Component:
    """Any table of results, with series shown by their names."""
    frame = frame.reset_index(drop=isinstance(frame.index, pd.RangeIndex) and frame.index.name is None)
    ids = {series.id for series in context.definition.series}

    def cell(value: object) -> object:
        if isinstance(value, float):
            return number(value, 3 if abs(value) < 100 else 1)
        return series_name(context, value) if isinstance(value, str) and value in ids else str(value)

    numeric = [k for k, kind in enumerate(frame.dtypes) if pd.api.types.is_numeric_dtype(kind)]
    columns = [capitalised(str(name).replace("_", " ")) for name in frame.columns]
    return table(title, columns, ([cell(value) for value in row] for row in frame.itertuples(index=False)), numeric)


def _estimates(context: PageContext, estimates: Estimates) -> Component:
    facts = [
        "The estimation converged."
        if estimates.converged
        else "The estimation did not converge, so treat it with care."
    ]
    if estimates.stay is not None:
        expansion, recession = (1 / (1 - estimates.stay[regime]) for regime in ("expansion", "recession"))
        facts.append(f"An expansion is expected to last {expansion:,.0f} months and a recession {recession:,.0f}.")
    parameters = estimates.table.assign(series=estimates.table["series"].replace("", "Common factor"))
    tables = {f"All {len(parameters)} parameters": parameters} | estimates.tables
    return section(
        "Estimates on this day’s data",
        html.P(" ".join([*facts, *estimates.notes, *estimates.warnings]), className="subtitle"),
        *(html.Details([html.Summary(title), frame_table(context, title, frame)]) for title, frame in tables.items()),
    )


def _named(context: PageContext, failed: pd.Index, tested: int) -> str:
    if len(failed) <= _MOST_NAMED:
        return listed([context.definition[str(name)].name for name in failed])
    return f"all {tested} series" if len(failed) == tested else f"{len(failed)} of the {tested} series"


def _diagnostics(context: PageContext) -> Component:
    tests = context.results.kept("diagnostics", "Testing the residuals", lambda _: context.day.diagnostics)
    findings = [
        finding.format(_named(context, failed, len(tests)))
        for column, finding in _FINDINGS.items()
        if len(failed := tests.index[tests[column] < _SIGNIFICANT])
    ]
    details = html.Details(
        [html.Summary("The tests on each series’ one-step errors"), frame_table(context, "Residual tests", tests)]
    )
    said = findings or ["The one-step errors pass tests for normality, streaks and constant size at the 1% level."]
    return section("Diagnostics", *(html.P(text, className="subtitle") for text in (*said, DIAGNOSED)), details)
