"""Indicators: what the model reads."""

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import indicators as charts
from greenshoots.dashboard.charts.common import SPANS, source_line
from greenshoots.dashboard.context.scene import Scene
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import choices, picker, section, series_name, table, toolbar
from greenshoots.dashboard.wording.formats import figure, period_words

from . import worth
from .page import Page

_PER_SHEET = 18
_EDGE_MONTHS = 9


def layout(scene: Scene) -> list[Component]:
    view, series = scene.view, scene.definition.series
    sheets = {str(k): f"{k + 1}–{min(k + _PER_SHEET, len(series))}" for k in range(0, len(series), _PER_SHEET)}
    first = int(view.choice("from", tuple(sheets)))
    multiples = [
        chart_card(scene, "indicator", item=one.id, class_name="small") for one in series[first : first + _PER_SHEET]
    ]
    paging = [choices(view, "Indicators shown", "from", sheets)] if len(sheets) > 1 else []
    shading = f" Recessions ({scene.chronology.name}) are shaded." if scene.chronology.recessions else ""
    revised = picker("Revisions of", "revised", {one.id: one.name for one in series}, charts.revised_series(scene).id)
    return [
        html.H1("The indicators"),
        _ragged_edge(scene),
        html.Div(
            [
                toolbar(choices(view, "Period shown", "span", SPANS), *paging),
                html.Div(multiples, className="multiples"),
            ],
            className="sheet",
        ),
        html.P(source_line(scene) + shading, className="source"),
        chart_card(scene, "revisions", revised),
        *worth.sections(scene),
    ]


def _ragged_edge(scene: Scene) -> Component:
    data, upcoming = scene.day.data, scene.day.upcoming
    months = pd.period_range(end=max(min(scene.day.month, data.index[-1] + 2), data.index[-1]), periods=_EDGE_MONTHS)
    rows = []
    for series in scene.definition.series:
        values = data[series.id].reindex(months)
        cells: list[object] = ["" if np.isnan(value) else figure(value, values) for value in values]
        if (
            series.id in upcoming.index
            and (due := pd.Period(upcoming["period"][series.id]).asfreq("M", "end")) in months
        ):
            cells[months.tolist().index(due)] = html.Span(
                f"({figure(upcoming['expected'][series.id], values)})", className="expected"
            )
        use = "" if series.role in scene.family.roles else "not in this model"
        rows.append((series_name(scene, series.id), *cells, ", ".join(filter(None, (series.units, use)))))
    columns = ("Indicator", *(period_words(month, short=True) for month in months), "Units")
    hint = (
        "What had been published by this day; a quarter stands under its last month. In brackets, "
        "what the model expects next."
    )
    return section(
        "The ragged edge",
        html.P(hint, className="subtitle"),
        table("Latest figures", columns, rows, range(1, _EDGE_MONTHS + 1)),
    )


PAGE = Page("indicators", "Indicators", layout, actions={"add-series": worth.add})
