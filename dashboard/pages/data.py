"""Data: mend the series, add a file, type in a release, refresh from the publishers, undo, or manage the monitor."""

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Form, Outcome
from greenshoots.dashboard.controls.widgets import (
    link,
    section,
)
from greenshoots.data.support.folders import is_draft

from . import (
    alerts,
    builder,
    drafts,
    empty,
    health,
    importing,
    managing,
    refreshing,
    series_editor,
    typed_release,
    undoing,
    uploaded_file,
)
from .page import Page


def layout(context: PageContext) -> list[Component]:
    """The ways to change the monitor's data; after an upload, how the file was read and what it would change."""
    view = context.view
    if view.get("data_file"):
        return uploaded_file.layout(context)
    if view.get(alerts.OPEN):
        return alerts.layout(context)
    if deleted := managing.after_deleting(context):
        return deleted
    drop = dcc.Upload(
        html.Div([html.P("Drop a publisher’s download or your own sheet here"), html.Button("Choose a file…")]),
        id={"uploads": "data"},
        className="drop",
    )
    is_live = not is_draft(context.folder)
    hint = (
        "CSV, Excel, PC-Axis, Stata or Parquet. You see how it was read before anything changes, "
        "and can build a new monitor from it."
    )
    return [
        html.H1(f"Data for {context.workspace.titles()[context.economy]}"),
        *drafts.notices(context),
        *undoing.offers(context),
        *health.cards(context),
        section("Add a file", html.P(hint, className="subtitle"), drop),
        html.Div([typed_release.card(context), refreshing.card(context)], className="columns"),
        series_editor.card(context),
        *[section("Alerts", html.P(link(view, "Choose what is worth a message", {alerts.OPEN: "on"})))] * is_live,
        managing.card(context),
    ]


def _import(context: PageContext, form: Form) -> Outcome:
    if context.view.get("data_file"):
        return importing.confirm(context, uploaded_file.incoming(context), form)
    return typed_release.confirm(context, form)


PAGE = Page(
    "data",
    "Data",
    layout,
    needs_model=False,
    actions={
        "type": typed_release.submit,
        "import": _import,
        **undoing.ACTIONS,
        **managing.ACTIONS,
        **alerts.ACTIONS,
        "sheet": lambda _, form: Outcome(changes={"sheet": form["sheet"] or None}),
        "create": lambda context, form: builder.create(context.view, uploaded_file.read(context), form),
        "mend": health.mend,
        "mend-all": health.mend_all,
        "save-series": series_editor.save,
        "new-series": lambda context, form: series_editor.add(
            context, uploaded_file.read(context), form, importing.cleared(context.view)
        ),
        "refresh": refreshing.start,
        "merge-bundled": refreshing.merge,
        "simulate": empty.simulate,
    },
)
