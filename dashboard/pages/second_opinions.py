"""The other models, beside the one in use: does the signal survive a change of method?"""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import models as charts
from greenshoots.dashboard.charts.common import SPANS
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import (
    choices,
    link,
    notice,
    section,
    series_name,
    table,
)
from greenshoots.dashboard.wording.formats import number, percent, period_label
from greenshoots.dashboard.wording.hindsight import said
from greenshoots.dashboard.wording.narrative import target_figure, target_span
from greenshoots.data.calendar.periods import months_in
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import Progress
from greenshoots.model import Day
from greenshoots.model.evaluation.probabilities import scores
from greenshoots.model.evaluation.track_record import HEADLINE
from greenshoots.model.families import FAMILIES, ONE_SERIES_MODEL

ENTRIES = ("opinions", "slow", "alone", "records")


def are_shown(view: View) -> bool:
    """Whether the URL asks for them, or for anything that only they offer."""
    return view.page == "models" and any(map(view.get, ENTRIES))


def sections(context: PageContext) -> list[Component]:
    """The models side by side, today and over their records."""
    view = context.view
    which = choices(view, "Models shown", "slow", {"off": "Quick models", "on": "All models (takes a minute)"})
    return [
        html.H1("Second opinions"),
        chart_card(context, "models", choices(view, "Period shown", "span", SPANS), which),
        _today(context),
        chart_card(context, "tendency"),
        _single_indicators(context),
        _side_by_side(context),
    ]


def _fit_to_history(context: PageContext, day: Day) -> list[str]:
    history = day.history
    found = scores(history["filtered"].to_numpy(), months_in(history.index), context.chronology)
    return [number(found[name], 3) for name in ("qps", "qps_turning_points", "auc")]


_FIT_COLUMNS = ("QPS in sample", "At turning points", "Area under ROC")


def _today(context: PageContext) -> Component:
    quarter, rows, remarks = str(context.day.month.asfreq("Q")), [], []
    for name, day in charts.opinions(context).items():
        family = FAMILIES[name]
        if isinstance(day, str):
            remarks.append(notice(f"{family.title}: ", day, kind="warning"))
            continue
        gdp = target_figure(context.definition, day.gdp["mean"][quarter]) if quarter in day.gdp.index else "gives none"
        probability = percent(day.probability) if family.gives_probability else "gives none"
        rows.append(
            (
                link(context.view, context.title_of(family, day), {"model": name}),
                probability,
                gdp,
                *_fit_to_history(context, day),
            )
        )
        remarks += [html.P(f"{family.title}: {family.caution}", className="subtitle")] if family.caution else []
    columns = (
        "Model",
        f"Recession in {period_label(context.day.month, short=True)}",
        f"GDP in {period_label(quarter)}{target_span(context.definition) if context.definition.target else ''}",
        *_FIT_COLUMNS,
    )
    remarks.append(html.P(context.chronology.coverage, className="subtitle"))
    return section("What each says today", table("Models today", columns, rows, range(1, 6)), *remarks)


def _single_indicators(context: PageContext) -> Component:
    title = "What each indicator says alone"
    if context.view.get("alone") != "on":
        return section(
            title, html.P(link(context.view, "Fit the switching model to each series by itself", {"alone": "on"}))
        )
    wanted = [series for series in context.definition.series if series.coincident and series.estimate_of is None]

    def fit_each(report: Progress) -> list[tuple[object, ...]]:
        rows: list[tuple[object, ...]] = []
        for series in wanted:
            report(len(rows), len(wanted))
            try:
                day = context.day_for(context.day.as_of, f"{ONE_SERIES_MODEL}:series={series.id}")
                rows.append((series.id, percent(day.probability), *_fit_to_history(context, day)))
            except MonitorError:
                rows.append((series.id, "too short", "", "", ""))
        return rows

    rows = [
        (link(context.view, series_name(context, str(name)), {"model": f"{ONE_SERIES_MODEL}:series={name}"}), *figures)
        for name, *figures in context.results.kept("alone", "Fitting each series", fit_each)
    ]
    return section(title, table(title, ("Indicator", "Recession this month", *_FIT_COLUMNS), rows, range(1, 5)))


def _side_by_side(context: PageContext) -> Component:
    basis, view = context.day.basis, context.view
    title = f"What each model {said(basis)}"
    if view.get("records") != "on":
        return section(
            title,
            html.P(link(view, "Replay each of these models over every release day (takes minutes)", {"records": "on"})),
        )
    rows = []
    for name, day in charts.opinions(context).items():
        if isinstance(day, str) or not FAMILIES[name].gives_probability:
            continue
        monitor = context.monitor if name == context.family.name else context.monitor_for(name)
        record = context.results.kept(
            ("record", name, view.get("day")),
            f"Replaying the {FAMILIES[name].title.lower()}",
            lambda report, monitor=monitor: monitor.score(as_of=view.day("day"), gdp=False, progress=report),  # type: ignore[misc]
        )
        own, lead = record.probabilities.loc[HEADLINE], pd.to_numeric(record.calls["days_ahead"]).median()
        figures = (number(float(own[column]), 3) for column in ("qps", "qps_turning_points", "auc"))
        rows.append((FAMILIES[name].title, *figures, record.false_alarms, number(lead, 0)))
    columns = ("Model", "QPS", *_FIT_COLUMNS[1:], "False alarms", "Median days ahead of the committee")
    return section(title, table(title, columns, rows, range(1, 6)))
