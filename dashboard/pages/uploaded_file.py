"""The Data page after an upload: how the file was read, and what can be done with it."""

from datetime import date

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.uploads import reading_of, uploaded
from greenshoots.dashboard.controls.actions import button, text_box
from greenshoots.dashboard.controls.widgets import (
    choices,
    day_picker,
    link,
    notice,
    picker,
    section,
    toolbar,
)
from greenshoots.dashboard.wording.formats import count
from greenshoots.dashboard.wording.messages import READING_CONTROLS
from greenshoots.data.readers import Reading, ReadOptions
from greenshoots.data.store.matching import known_series
from greenshoots.data.support.errors import MonitorError

from . import builder, importing, series_editor


def read(context: PageContext) -> Reading:
    """The uploaded file, read with the user's answers and, unless it is for a new monitor, with what this one knows."""
    view = context.view
    options = ReadOptions(
        date_order=view.get("date_order") or None,
        decimal=view.get("decimal") or None,
        encoding=view.get("encoding") or None,
        sheet=view.get("sheet") or None,
        frequency=view.get("frequency") or None,
        fiscal_start=view.get("fiscal_start") or None,
        fiscal_name=view.get("fiscal_name") or None,
        stamp_as_vintage=view.get("stamp") == "vintage",
        known=() if view.get("mode") == "build" else known_series(context.folder, importing.renames(view)),
        for_monitor=True,
    )
    return reading_of(view.get("data_file"), options)


def incoming(context: PageContext) -> importing.Incoming:
    """The file's figures, to be imported."""
    view, reading = context.view, read(context)
    description = f"import of {uploaded(view.get('data_file'))[1]}"
    return importing.Incoming(
        reading.rows, reading.by_id(importing.renames(view)), description, view.get("frequency") or None
    )


def layout(context: PageContext) -> list[Component]:
    """What the file holds, and the offer to add it or to build a monitor from it; or what is unclear about it."""
    view = context.view
    settings = [
        picker(label, name, options, view.get(name), "From the file")
        for name, (label, options) in READING_CONTROLS.items()
    ]
    settings += [text_box("Sheet", "sheet", view.get("sheet")), button("Read this sheet", "sheet")]
    cancel = link(view, "Cancel", importing.cleared(view), "choice", data_cancels="true")
    try:
        name, reading = uploaded(view.get("data_file"))[1], read(context)
    except MonitorError as error:
        return [
            html.H1("This file needs a word from you"),
            notice(error, kind="problem"),
            toolbar(*settings, cancel),
        ]
    rows = reading.rows
    vintages = rows.loc[rows["vintage"] != "", "vintage"].nunique()
    summary = f"Read as {reading.layout}: {rows['series'].nunique():,} series, {count(len(rows), 'figure')}" + (
        f", {count(vintages, 'vintage')}." if vintages else "."
    )
    modes = {"add": f"Add to {context.workspace.titles()[context.economy]}", "build": "Build a new monitor"}
    return [
        html.H1(name),
        html.P(summary, id="read-summary"),
        *map(notice, reading.notices),
        html.Details([html.Summary("Change how it is read"), toolbar(*settings)]),
        toolbar(choices(view, "What to do", "mode", modes), cancel),
        *(
            builder.sections(view, reading)
            if view.choice("mode", tuple(modes)) == "build"
            else _adding(context, reading)
        ),
    ]


def _adding(context: PageContext, reading: Reading) -> list[Component]:
    view, ids = context.view, sorted(reading.rows["series"].unique())
    labels = {
        name: name if reading.labels.get(name, name) == name else f"{name}: {reading.labels[name]}" for name in ids
    }
    matching = [
        picker(one.name, f"from.{one.id}", labels, view.get(f"from.{one.id}"), "By name")
        for one in context.written_definition.series
    ]
    undated = (reading.rows["vintage"] == "").any()
    published = (
        [
            toolbar(
                day_picker(
                    "Published on", "vintage", view.day("vintage") or date.today(), date(1900, 1, 1), date.today()
                )
            )
        ]
        if undated
        else []
    )
    try:
        preview, unmatched = importing.preview(context, incoming(context)), False
    except MonitorError as error:
        preview, unmatched = [notice(error, kind="problem")], True
    lacking = series_editor.lacking_series(context, offered := builder.suggestions(reading))
    if unmatched and len(lacking) == len(offered) > 0 and not any(name.startswith("from.") for name, _ in view.query):
        hint = html.P("If the monitor has these series under other names, say which is which.", className="subtitle")
        return [*series_editor.newcomers(context, lacking), section("Or update its own", hint, toolbar(*matching))]
    return [
        section(
            "What it would change",
            *published,
            *preview,
            html.Details([html.Summary("Say which of the file’s series is which"), toolbar(*matching)], open=unmatched),
        ),
        *series_editor.newcomers(context, lacking),
    ]
