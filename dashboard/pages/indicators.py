"""Indicators: what the model reads."""

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import indicators as charts
from greenshoots.dashboard.charts.common import SPANS
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import choices, picker, section, series_name, table, toolbar
from greenshoots.dashboard.wording.formats import period_label
from greenshoots.dashboard.wording.hindsight import figures_as
from greenshoots.dashboard.wording.releases import next_releases
from greenshoots.dashboard.wording.scenarios import day_in_year
from greenshoots.data.calendar.periods import last_day
from greenshoots.data.monitor.headline import Headline, headline_of
from greenshoots.data.monitor.readings import Readings

from . import information_gain, variants
from .page import Page

_PER_SHEET = 21
_EDGE_MONTHS = 9


def layout(context: PageContext) -> list[Component]:
    """Which are falling, the ragged edge, a small chart of each series, revisions and information gain."""
    view, series = context.view, context.definition.series
    if view.get("candidates_file"):  # in links from earlier versions
        return variants.layout(context)
    sheets = {str(k): _sheet_name(k + 1, len(series)) for k in range(0, len(series), _PER_SHEET)}
    first = int(view.choice("from", tuple(sheets)))
    multiples = [
        chart_card(context, "indicator", item=one.id, small=True) for one in series[first : first + _PER_SHEET]
    ]
    paging = [choices(view, "Indicators shown", "from", sheets)] if len(sheets) > 1 else []
    shading = (
        f"Recessions ({context.chronology.name}) are shaded grey, undated months yellow."
        if context.chronology.recessions
        else ""
    )
    revised = picker("Revisions of", "revised", {one.id: one.name for one in series}, charts.revised_series(context).id)
    return [
        html.H1("The indicators"),
        chart_card(context, "momentum"),
        _ragged_edge(context),
        html.Div(
            [
                toolbar(choices(view, "Period shown", "span", SPANS), *paging),
                html.Div(multiples, className="multiples"),
            ],
            className="sheet",
        ),
        html.P(shading, className="subtitle"),
        chart_card(context, "breadth", choices(view, "Period of the breadth", "span", SPANS)),
        chart_card(context, "revisions", revised),
        *information_gain.sections(context),
    ]


def _sheet_name(first: int, count: int) -> str:
    return str(first) if first == count else f"{first}–{min(first + _PER_SHEET - 1, count)}"


def _month_so_far(readings: Readings, form: Headline, decimals: int | None) -> Component:
    through = html.Span(f"to {day_in_year(last_day(readings.last))}", className="across")
    return html.Div([form.number(readings.months.values[-1], decimals=decimals), through])


def _ragged_edge(context: PageContext) -> Component:
    data, upcoming, releases = context.day.headlines, context.day.upcoming, next_releases(context)
    months = pd.period_range(end=max(min(context.day.month, data.index[-1] + 2), data.index[-1]), periods=_EDGE_MONTHS)
    so_far, published, rows = context.day.so_far, context.dataset.vintages.published(context.day.as_of), []
    for series in context.definition.series:
        values, form = data[series.id].reindex(months), headline_of(context.definition, series.id)
        decimals = max((form.decimals(value, values) for value in values.dropna()), default=None)
        cells: list[object] = ["" if np.isnan(value) else form.number(value, decimals=decimals) for value in values]
        own = charts.months_spanned(context, series.id)
        covered = {pd.Period(period).asfreq("M", "end"): length for period, length in own.items()}
        if series.id in so_far.index and (month := pd.Period(so_far["month"][series.id])) in months:
            cells[months.tolist().index(month)] = _month_so_far(published.readings[series.id], form, decimals)
        if (
            series.id in upcoming.index
            and series.id not in published.readings
            and (due := pd.Period(upcoming["period"][series.id]).asfreq("M", "end")) in months
        ):
            cells[months.tolist().index(due)] = html.Span(
                f"({form.number(releases[series.id].expected, decimals=decimals)})", className="expected"
            )
            covered[due] = releases[series.id].headline.across
        for k, month in enumerate(months):
            if form.is_step and (gap := form.over(covered.get(month, 0)).gap):
                cells[k] = html.Div([cells[k], html.Span(gap, className="across")])  # type: ignore[list-item]
        unread = "for the outlook only" if series.role in context.family.outlook_roles else "not in this model"
        use = "" if series.role in context.family.roles else unread
        rows.append((series_name(context, series.id), *cells, "; ".join(filter(None, (form.unit, use)))))
    columns = ("Indicator", *(period_label(month, short=True) for month in months), "Units")
    basis = context.dataset.basis(context.day.as_of, [series.id for series in context.definition.series])
    hint = (
        f"The figures that were out by this day, {figures_as(basis)}; a quarter stands under its last month. "
        "In brackets, what the model expects next. After a gap, a change is that since the figure before."
        + " Weeks and days are gathered into months."
        * bool(published.readings)
    )
    return section(
        "The ragged edge",
        html.P(hint, className="subtitle"),
        table("Latest figures", columns, rows, range(1, _EDGE_MONTHS + 1)),
    )


PAGE = Page("indicators", "Indicators", layout)
