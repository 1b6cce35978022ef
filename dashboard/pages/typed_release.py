"""Typing in one release on the Data page, as a figure or as its headline."""

import math
from contextlib import suppress
from datetime import date

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.actions import Form, Outcome, button, text_box
from greenshoots.dashboard.controls.typed import typed_day, typed_number, typed_period
from greenshoots.dashboard.controls.widgets import (
    Changes,
    notice,
    picker,
    section,
    toolbar,
)
from greenshoots.dashboard.wording.formats import the_period
from greenshoots.data.calendar.periods import is_day, parse_any_period, period_name
from greenshoots.data.monitor.dataset import NoDataError
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.headline import headline_of
from greenshoots.data.monitor.next_releases import coming_periods
from greenshoots.data.monitor.vintage_file import COLUMNS, parse_row
from greenshoots.data.support.errors import MonitorError

from . import importing

_PERIOD_BOXES = {"weekly": "Week ending", "daily": "Day"}


def card(context: PageContext) -> Component:
    """The form and, once it is filled in, what the figure would change."""
    view, definition = context.view, context.written_definition
    series = definition[view.choice("typed_series", tuple(one.id for one in definition.series))]
    period, unit, hint = _prompts(context, series.id)
    is_in_months = bool(period) and not is_day(parse_any_period(period)[0])  # a monthly history, so far
    period_box = "Period" if is_in_months else _PERIOD_BOXES.get(series.frequency, "Period")
    controls = toolbar(
        picker("Indicator", "typed_series", {one.id: one.name for one in definition.series}, series.id),
        text_box(period_box, "typed_period", view.get("typed_period", period)),
        *([text_box(f"Headline ({unit})", "typed_headline", view.get("typed_headline"))] if unit else []),
        text_box("Figure", "typed_value", view.get("typed_value")),
        text_box("Published on", "vintage", view.get("vintage", str(date.today()))),
        button("Preview", "type"),
    )
    preview: list[Component] = []
    if view.get("typed_period"):
        try:
            preview = importing.preview(context, incoming(context))
            preview = [*_gap_notice(context, series.id), *preview]
        except MonitorError as error:
            preview = [notice(error, kind="problem")]
    return section(
        "Type in one release",
        html.P(hint, className="subtitle"),
        controls,
        *preview,
    )


def incoming(context: PageContext) -> importing.Incoming:
    """The figure that the URL holds, to be imported."""
    view = context.view
    name, value = view.get("typed_series"), view.get("typed_value")
    series = context.written_definition[name]
    period = _period(context, series, view.get("typed_period"))
    day, stated = view.day("vintage") or date.today(), view.get("typed_headline")
    if value and stated:
        raise MonitorError("Type the headline or the figure, but not both.")
    if not value and not stated:
        raise MonitorError("The figure is empty. Type it as published.")
    row = parse_row(
        series.model_copy(update={"transform": "none", "given_as": None}) if stated else series,
        period,
        str(day),
        repr(typed_number(value or stated)),
    )
    if stated:
        conversion = headline_of(context.definition, name).on(context.dataset.vintages.published(day))
        row = row._replace(value=float(f"{conversion.figure(row.period, row.value):.10g}"))
    elif not series.given_as and (headline := headline_of(context.written_definition, name)).form == "level":
        with suppress(NoDataError):
            headline.on(context.dataset.vintages.published(day)).check(row.value)
    return importing.Incoming(
        pd.DataFrame([(name, period, "", row.value)], columns=list(COLUMNS)),
        {},
        f"{series.name} for {the_period(series, period) if series.intramonthly else period}, typed in",
    )


def _period(context: PageContext, series: Series, text: str) -> str:
    """Until its weeks or days begin, a series with a monthly history still takes months."""
    days = list(importing.held_days(context, series.id))
    return typed_period(text, series.frequency, days, or_month=series.monthly_history and not days)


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
    month = parse_any_period(_period(context, form.series, view.get("typed_period")))[0]
    if is_day(month):
        readings = published.readings.get(series_id)
        if readings is None or month <= next(readings.coming()):
            return []
        last = the_period(form.series, period_name(readings.last))
        return [notice(f"The figure before it is for {last}, so this one leaves a gap.")]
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
    if readings := published.readings.get(series_id):
        last = the_period(series, period_name(readings.last))
        return (
            period_name(next(readings.coming())),
            "",
            f"{plainly} The last was {readings.values[-1]:.10g}, for {last}.",
        )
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


def submit(context: PageContext, form: Form) -> Outcome:
    """Put the form into the URL, which draws the preview. The boxes then show how they were read."""
    return Outcome(changes=_as_read(context, form))


def confirm(context: PageContext, form: Form) -> Outcome:
    """Write the figure that was previewed, unless a box has been changed since: then preview that."""
    boxes = _as_read(context, form)
    if boxes != _as_read(context, {"vintage": str(date.today())} | dict(context.view.query)):
        return Outcome("Nothing was saved, because you changed a box. Check the new preview.", boxes, kind="warning")
    return importing.confirm(context, incoming(context), form)


def _as_read(context: PageContext, form: Form) -> Changes:
    definition = context.written_definition
    series = definition[context.view.choice("typed_series", tuple(one.id for one in definition.series))]
    if not form["typed_period"]:
        how = "its last day as 2020-03-21" if series.intramonthly else "a month as 2011-09 or a quarter as 2011Q3"
        raise MonitorError(f"The period is empty. Write {how}.")
    figures: Changes = {
        name: f"{typed_number(form[name]):.15g}" if form.get(name) else None
        for name in ("typed_value", "typed_headline")
    }
    period = _period(context, series, form["typed_period"])
    return {"typed_series": series.id, "typed_period": period, "vintage": str(typed_day(form["vintage"]))} | figures
