"""Data: mend the series, add a file, type in a release, refresh from the publishers, or undo."""

import calendar
import math
import re
from datetime import date

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.uploads import reading_of, uploaded
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.actions import Form, Outcome, button, text_box
from greenshoots.dashboard.controls.widgets import (
    Changes,
    choices,
    day_picker,
    link,
    notice,
    picker,
    section,
    table,
    toolbar,
)
from greenshoots.dashboard.wording.formats import count, day_name
from greenshoots.data import store
from greenshoots.data.calendar.periods import parse_day, parse_period, period_name
from greenshoots.data.monitor.headline import headline_of
from greenshoots.data.monitor.next_releases import coming_periods
from greenshoots.data.monitor.vintage_file import COLUMNS, parse_row
from greenshoots.data.readers import Reading, ReadOptions
from greenshoots.data.store.matching import known_series
from greenshoots.data.support.errors import MonitorError

from . import builder, empty, health, refreshing, series_editor, undoing
from .page import Page

_MOST_CHANGES = 12
_OPTIONS = {
    "date_order": ("Dates", {"dmy": "Day first", "mdy": "Month first"}),
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
    "frequency": ("Frequency", {"monthly": "Monthly", "quarterly": "Quarterly"}),
    "fiscal_start": ("Fiscal year starts in", {str(month): calendar.month_name[month] for month in range(1, 13)}),
    "fiscal_name": ("FY2012 is the year that", {"start": "Starts in 2012", "end": "Ends in 2012"}),
    "stamp": ("Day of release in the file", {"vintage": "Dates the figures"}),
    "encoding": (
        "Encoding",
        {
            "utf-8": "UTF-8",
            "cp1252": "Western",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1254": "Turkish",
            "cp932": "Japanese",
            "gb18030": "Simplified Chinese",
            "big5": "Traditional Chinese",
            "cp949": "Korean",
            "mac-roman": "Old Macintosh",
        },
    ),
}
_TYPED = ("typed_series", "typed_period", "typed_value")


def _cleared(view: View) -> Changes:
    """Forget the file or the typed release, with every choice made about it."""
    kept = dict(view.on_page("data").query)
    return {name: None for name, _ in view.query if name not in kept}


def _renames(view: View) -> dict[str, str]:
    return {source: name.removeprefix("from.") for name, source in view.query if name.startswith("from.")}


def _reading(context: PageContext) -> Reading:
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
        known=() if view.get("mode") == "build" else known_series(context.folder, _renames(view)),
    )
    return reading_of(view.get("data_file"), options)


def layout(context: PageContext) -> list[Component]:
    """The ways to change the monitor's data; after an upload, how the file was read and what it would change."""
    view = context.view
    if view.get("data_file"):
        return _file_page(context)
    drop = dcc.Upload(
        html.Div([html.P("Drop a publisher’s download or your own sheet here"), html.Button("Choose a file…")]),
        id={"uploads": "data"},
        className="drop",
    )
    hint = (
        "CSV, Excel, PC-Axis, Stata or Parquet. You see how it was read before anything changes, "
        "and can build a new monitor from it."
    )
    undo = [section("Undo", *offers)] if (offers := undoing.offers(context, "figures")) else []
    return [
        html.H1(f"Data for {context.workspace.titles()[context.economy]}"),
        *health.cards(context),
        section("Add a file", html.P(hint, className="subtitle"), drop),
        html.Div([_typing(context), html.Div([refreshing.card(context), *undo])], className="columns"),
        series_editor.card(context),
    ]


def _in_page_words(text: str) -> str:
    """A reader's message, with each option of the command line named as its control on this page."""
    for name, (label, options) in (_OPTIONS | {"sheet": ("Sheet", {})}).items():
        flag = "--stamp-as-vintage" if name == "stamp" else f"--{name.replace('_', '-')}"
        for value, shown in options.items():
            text = re.sub(rf"{flag} {re.escape(value)}(?![\w-])", f"“{label}: {shown}”", text)
        text = text.replace(flag, f"“{label}”")
    return text


def _file_page(context: PageContext) -> list[Component]:
    view = context.view
    settings = [
        picker(label, name, options, view.get(name), "From the file") for name, (label, options) in _OPTIONS.items()
    ]
    settings += [text_box("Sheet", "sheet", view.get("sheet")), button("Read this sheet", "sheet")]
    cancel = link(view, "Cancel", _cleared(view), "choice")
    try:
        name, reading = uploaded(view.get("data_file"))[1], _reading(context)
    except MonitorError as error:
        return [
            html.H1("This file needs a word from you"),
            notice(_in_page_words(str(error)), kind="problem"),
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
        *(notice(_in_page_words(text)) for text in reading.notices),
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
        preview, unmatched = _preview(context), False
    except MonitorError as error:
        preview, unmatched = [notice(str(error), kind="problem")], True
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


def _incoming(context: PageContext) -> tuple[pd.DataFrame, dict[str, str], str]:
    """The rows to import, which series they belong to, and a description."""
    view = context.view
    if view.get("data_file"):
        reading = _reading(context)
        return reading.rows, reading.by_id(_renames(view)), f"import of {uploaded(view.get('data_file'))[1]}"
    name, period, value = map(view.get, _TYPED)
    series = context.written_definition[name]
    day, stated = view.day("vintage") or date.today(), view.get("typed_headline")
    if value and stated:
        raise MonitorError("Type the headline or the figure, but not both.")
    if not value and not stated:
        raise MonitorError("The figure is empty. Type it as published.")
    row = parse_row(
        series.model_copy(update={"transform": "none", "given_as": None}) if stated else series,
        period,
        str(day),
        (value or stated).replace("−", "-"),
    )
    if stated:
        conversion = headline_of(context.definition, name).on(context.dataset.vintages.published(day))
        row = row._replace(value=float(f"{conversion.figure(row.month, row.value):.10g}"))
    return (
        pd.DataFrame([(name, period, "", row.value)], columns=list(COLUMNS)),
        {},
        f"{series.name} for {period}, typed in",
    )


def _preview(context: PageContext) -> list[Component]:
    rows, rename, _ = _incoming(context)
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


def _typing(context: PageContext) -> Component:
    view, definition = context.view, context.written_definition
    series = definition[view.choice("typed_series", tuple(one.id for one in definition.series))]
    period, unit, hint = _prompts(context, series.id)
    controls = toolbar(
        picker("Indicator", "typed_series", {one.id: one.name for one in definition.series}, series.id),
        text_box("Period", "typed_period", view.get("typed_period", period)),
        *([text_box(f"Headline ({unit})", "typed_headline", view.get("typed_headline"))] if unit else []),
        text_box("Figure", "typed_value", view.get("typed_value")),
        text_box("Published on", "vintage", view.get("vintage", str(date.today()))),
        button("Preview", "type"),
    )
    preview: list[Component] = []
    if view.get("typed_period"):
        try:
            preview = _preview(context)
            preview = [*_gap_notice(context, series.id), *preview]
        except MonitorError as error:
            preview = [notice(str(error), kind="problem")]
    return section(
        "Type in one release",
        html.P(hint, className="subtitle"),
        controls,
        *preview,
    )


def _gap_notice(context: PageContext, series_id: str) -> list[Component]:
    """That the typed figure skips periods, which may be an oversight."""
    view = context.view
    try:
        published, form = (
            context.dataset.vintages.published(view.day("vintage") or date.today()),
            headline_of(context.definition, series_id),
        )
    except MonitorError:  # the monitor has no figures yet, or has dropped this series
        return []
    month = parse_period(view.get("typed_period"))[0]
    months = form.on(published).months(month, skipping=True)
    before = period_name(month - months, form.series.frequency)
    text = f"The figure before it is for {before}, so this one is a change {form.over(months).gap}."
    return [notice(text)] * (months > form.step)


def _prompts(context: PageContext, series_id: str) -> tuple[str, str, str]:
    """The next period, the headline's unit if it differs from the figure's, and a hint."""
    plainly = "Type the figure as published."
    try:
        vintages, form = context.dataset.vintages, headline_of(context.definition, series_id)
    except MonitorError:
        return "", "", plainly
    series, published = form.series, vintages.published(vintages.days[-1])
    if (month := published.last_month(series_id)) is None:
        return "", "", plainly
    conversion, coming = form.on(published), next(coming_periods(series, published))
    figure, stated = published.value(series_id, month), conversion.history().value(series_id, month)
    period, last = period_name(coming, series.frequency), period_name(month, series.frequency)
    if math.isnan(stated) or math.isclose(stated, figure) or series.splice or series.given_as == "year_to_date":
        return period, "", f"{plainly} The last was {figure:.10g}, for {last}."
    headline = form.number(stated) + conversion.last(coming)[1]
    hint = (
        f"Type the headline or the figure itself. For {last} they were {headline} and {figure:.10g}. "
        "A headline builds on the figures held here, so type any revisions first."
    )
    return period, conversion.headline_in(coming).unit, hint


def _type(context: PageContext, form: Form) -> Outcome:
    series = context.view.choice("typed_series", tuple(one.id for one in context.written_definition.series))
    if not form["typed_period"]:
        raise MonitorError("The period is empty. Write a month as 2011-09 or a quarter as 2011Q3.")
    vintage = parse_day(form["vintage"]).isoformat()
    return Outcome(
        changes={
            "typed_series": series,
            "typed_period": form["typed_period"],
            "typed_value": form["typed_value"],
            "typed_headline": form.get("typed_headline") or None,
            "vintage": vintage,
        }
    )


def _import(context: PageContext, _: Form) -> Outcome:
    rows, rename, description = _incoming(context)
    plan = store.apply_import(
        context.folder,
        rows,
        vintage=context.view.day("vintage"),
        rename=rename,
        description=f"{description} on {day_name(date.today())}",
    )
    return Outcome(
        f"Added {count(len(plan.changes), 'figure')}.{health.verdict(context)}", _cleared(context.view) | {"day": None}
    )


PAGE = Page(
    "data",
    "Data",
    layout,
    needs_model=False,
    actions={
        "type": _type,
        "import": _import,
        **undoing.ACTIONS,
        "sheet": lambda _, form: Outcome(changes={"sheet": form["sheet"] or None}),
        "create": lambda context, form: builder.create(context.view, _reading(context), form),
        "mend": health.mend,
        "mend-all": health.mend_all,
        "save-series": series_editor.save,
        "new-series": lambda context, form: series_editor.add(context, _reading(context), form, _cleared(context.view)),
        "refresh": refreshing.start,
        "merge-bundled": refreshing.merge,
        "simulate": empty.simulate,
    },
)
