"""Now: are we in a recession?"""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import now as charts
from greenshoots.dashboard.charts.common import SPANS
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import (
    choices,
    notice,
    outside_series_picker,
    section,
    series_name,
    statistic,
    table,
)
from greenshoots.dashboard.questions.status import nowcast_in
from greenshoots.dashboard.wording import narrative, outlook
from greenshoots.dashboard.wording.factor import extreme_figures
from greenshoots.dashboard.wording.formats import (
    capitalised,
    day_name,
    number,
    percent,
    period_label,
    period_of,
)
from greenshoots.dashboard.wording.hindsight import REPLAYED
from greenshoots.dashboard.wording.releases import next_releases
from greenshoots.dashboard.wording.trust import HEADING, trust
from greenshoots.data.monitor.headline import headline_of

from .page import Page


def layout(context: PageContext) -> list[Component]:
    """The headline and its figures, charts of the probability, the factor and GDP, and the next releases."""
    view = context.view
    cycles = [
        chart_card(context, "cycles", item=item) for item in ("indexes", "probabilities") if context.day.companions.size
    ]
    return [
        html.Div([*_badge(context), html.H1(narrative.headline(context))], className="lead"),
        html.Div(_statistics(context), className="statistics"),
        *_depth(context),
        *_trust(context),
        chart_card(
            context,
            "probability",
            choices(view, "Period shown", "span", SPANS),
        ),
        *_year_ahead(context),
        html.Div(
            [
                chart_card(
                    context,
                    "factor",
                    choices(view, "Form of the factor", "form", charts.FORMS),
                    *outside_series_picker(
                        context, "overlay", "Overlay", {one.id: one.name for one in context.definition.series}
                    ),
                ),
                chart_card(context, "gdp"),
            ],
            className="columns",
        ),
        html.Div(cycles, className="columns"),
        _next_releases(context),
        _method(context),
    ]


def _badge(context: PageContext) -> list[Component]:
    if not context.family.gives_probability or context.family.caution:
        return []
    if (phase := context.real_time.phase) is None:
        return [notice("The phase needs this model’s view in earlier years, which is still being worked out.")]
    text = phase.capitalize() + (", provisional" if context.day.provisional else "")
    return [html.Span(text, id="phase", className=f"badge {phase.replace(' ', '-')}")]


def _statistics(context: PageContext) -> list[Component]:
    day, definition, shown = context.day, context.definition, []
    if context.family.gives_probability:
        news = context.results.news_since(narrative.usual_since(context))
        latest = f"In {period_label(day.latest_month)}, the last month with data: {percent(day.latest_probability)}."
        latest = "From the first figures for the month." if day.latest_month == day.month else latest
        latest = narrative.month_so_far(context) + latest
        why = html.A("See the news", href=context.view.on_page("news").link())
        label, change, start = narrative.change_key_figure(context, news)
        start = f"{start} " * narrative.is_forecast(news.since, news.month)
        shown += [
            statistic(
                f"{capitalised(context.family.measure.name)} in {period_label(day.month)}",
                html.Span(percent(day.probability), id="probability-now"),
                [html.Span(outlook.sureness(day), id="probability-range"), " ", latest],
            ),
            statistic(label, change, [start, narrative.largest_cause(definition, news), " ", why]),
        ]
    if outlook.gives_outlook(context):
        shown.append(_outlook_statistic(context))
    if nowcast := nowcast_in(day.gdp, day.month):
        label, mean, detail = narrative.target_key_figure(definition, nowcast)
        path = html.A("See its path", href=context.view.on_page("news").link() + "#gdp-path")
        shown.append(statistic(label, mean, [detail, " ", path]))
    return shown


def _outlook_statistic(context: PageContext) -> Component:
    name, chance, detail = outlook.key_figure(context)
    more = html.A("See the outlook", href="#outlook")
    return statistic(name, html.Span(chance, id="outlook-now"), [detail, " ", more])


def _depth(context: PageContext) -> list[Component]:
    said = outlook.depth(context.definition, context.day)
    return [html.P([html.Strong("How deep. "), said], id="depth", className="subtitle")] if said else []


def _year_ahead(context: PageContext) -> list[Component]:
    if not outlook.gives_outlook(context):
        return []
    record = outlook.outlook_record(context)
    causes = html.A("See what moved it", href=context.view.on_page("news").link() + "#outlook-news")
    remark = html.P([record, " ", outlook.drivers(context), " ", causes], id="outlook-skill", className="subtitle")
    return [chart_card(context, "outlook", remark)]


def _trust(context: PageContext) -> list[Component]:
    found = trust(context)
    details = html.A("See the track record", href=context.view.on_page("models").link() + "#track-record")
    record = [html.P([html.Strong(f"{HEADING}. "), f"{found.record} {REPLAYED} ", details], className="subtitle")]
    parts = [*(record if found.record else []), *(notice(warning, kind="warning") for warning in found.warnings)]
    return [html.Div(parts, id="trust")] if parts else []


def _next_releases(context: PageContext) -> Component:
    upcoming, releases = context.day.upcoming, next_releases(context)
    rows = [
        (
            "stopped"
            if row["stopped"]
            else day_name(row["due"], short=True) + ", overdue" * (row["due"] < context.day.as_of),
            html.A(series_name(context, str(name)), href=context.view.on_page("what-if").link({"focus": str(name)})),
            period_of(context.definition[str(name)], row["period"], short=True),
            *releases[str(name)].cells,
        )
        for name, row in upcoming.sort_values("stopped", kind="stable").iterrows()
    ]
    columns = ("Due about", "Indicator", "For", "Last", "Expected", "Likely range (90%)", "Units")
    hint = html.P(
        "Days follow each series’ calendar, or else its recent delay. "
        "Choose an indicator to see what its release could do.",
        className="subtitle",
    )
    return section("Next releases", hint, table("Next releases", columns, rows, (3, 4, 5)))


def _method(context: PageContext) -> Component:
    outliers = context.day.outliers.iloc[::-1]
    parts: list[Component] = [
        html.P(
            f"{narrative.phase_rules(context.definition.signals, context.family.measure)} "
            f"Parameters were estimated on the data of {day_name(context.day.refit_day)}.",
            className="subtitle",
        )
    ]
    if len(outliers):
        rows = [
            (
                period_label(row["period"], short=True),
                series_name(context, row["series"]),
                headline_of(context.definition, row["series"]).over(row["months"]).phrase(row["headline"]),
                number(row["deviations"], 1, signed=True),
            )
            for _, row in outliers.iterrows()
        ]
        parts.append(
            html.Details(
                [
                    html.Summary(extreme_figures(context)),
                    table("Outliers", ("Period", "Indicator", "Value", "Deviations from trend"), rows, (2, 3)),
                ]
            )
        )
    return section("How to read this", *parts)


PAGE = Page("", "Now", layout)
