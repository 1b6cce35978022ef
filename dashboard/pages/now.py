"""Now: are we in a recession?"""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import now as charts
from greenshoots.dashboard.charts.common import SPANS
from greenshoots.dashboard.charts.why import SUBJECTS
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
from greenshoots.dashboard.wording import narrative, outlook, reasons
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
from greenshoots.dashboard.wording.releases import due_day, next_releases
from greenshoots.dashboard.wording.trust import HEADING, trust
from greenshoots.data.monitor.headline import headline_of

from .page import Page

_WHEN = {"now": "Now", "year": "Over a year"}
_RELEASES_SHOWN = 8


def layout(context: PageContext) -> list[Component]:
    """The headline, its figures and reasons, charts of the probability, the factor and GDP, and the releases due."""
    view = context.view
    cycles = [
        chart_card(context, "cycles", item=item) for item in ("indexes", "probabilities") if context.day.companions.size
    ]
    if narrative.no_phase(context.definition):
        lead, beside = chart_card(context, "gdp"), []
    else:
        lead = chart_card(context, "probability", choices(view, "Period shown", "span", SPANS))
        beside = [chart_card(context, "gdp")]
    return [
        html.Div([*_badge(context), html.H1(narrative.headline(context))], className="lead"),
        html.Div(_statistics(context), className="statistics"),
        *_reasons(context),
        *_trust(context),
        html.Div([lead, _why(context)], className="columns"),
        *_rules(context),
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
                *beside,
            ],
            className="columns",
        ),
        html.Div(cycles, className="columns"),
        _next_releases(context),
        _method(context),
    ]


def _badge(context: PageContext) -> list[Component]:
    if not context.tells_of_recession or context.family.caution:
        return []
    if (phase := context.real_time.phase) is None:
        return [notice("The phase needs this model’s view in earlier years, which is still being worked out.")]
    text = phase.capitalize() + (", provisional" if context.day.provisional else "")
    return [html.Span(text, id="phase", className=f"badge {phase.replace(' ', '-')}")]


def _statistics(context: PageContext) -> list[Component]:
    day, definition, shown = context.day, context.definition, []
    if context.tells_of_recession:
        news = context.results.news_since(narrative.usual_since(context))
        latest = f"In {period_label(day.latest_month)}, the last month with data: {percent(day.latest_probability)}."
        latest = "From the first figures for the month." if day.latest_month == day.month else latest
        latest = narrative.month_so_far(context) + latest
        why = html.A("See the news", href=context.view.on_page("news").link())
        label, change, start = narrative.change_key_figure(context, news)
        shown += [
            statistic(
                f"{capitalised(context.family.measure.name)} in {period_label(day.month)}",
                html.Span(percent(day.probability), id="probability-now"),
                [html.Span(outlook.sureness(day), id="probability-range"), " ", latest],
            ),
            statistic(
                label, change, [start, " ", narrative.largest_cause(definition, context.family.measure, news), " ", why]
            ),
        ]
    if outlook.tells_of_recession_ahead(context):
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


def _reasons(context: PageContext) -> list[Component]:
    """What each block says alone and where the rules disagree; in a recession, also how deep it looks."""
    if not context.tells_of_recession:
        return []
    day, measure, why = context.day, context.family.measure, context.results.explanation
    rules = reasons.rules_verdict(context.definition, why, day.rules) * bool(reasons.disagreeing(why, day.rules))
    said = {
        ("reasons", "Why"): f"{capitalised(reasons.forces(why))}. {reasons.alone(measure, why)} {rules}",
        ("depth", "How deep"): outlook.depth(context.definition, day) * (day.probability >= 0.5),
    }
    return [
        html.P([html.Strong(f"{heading}. "), text.strip()], id=name, className="subtitle")
        for (name, heading), text in said.items()
        if text
    ]


def _why(context: PageContext) -> Component:
    view, subjects = context.view, dict(list(SUBJECTS.items())[not context.tells_of_recession :])
    name = "why" if view.choice("when", tuple(_WHEN)) == "now" else "why-history"
    controls = choices(view, "Figure explained", "of", subjects), choices(view, "Time explained", "when", _WHEN)
    return chart_card(context, name, *controls)


def _rules(context: PageContext) -> list[Component]:
    rules = context.day.rules
    if rules.empty or not context.tells_of_recession:
        return []
    scores = html.A("See how each has done", href=context.view.on_page("models").link() + "#signals")
    content = table("Familiar rules", reasons.RULE_COLUMNS, reasons.rule_rows(context.definition, rules))
    on = [reasons.RULE_NAMES[name] for name in rules.index[rules["signal"]]]
    title = f"The familiar rules: {len(on) or 'none'} of {len(rules)} signalling"
    return [html.Details([html.Summary(title), content, html.P(scores)], id="rules", open=bool(on))]


def _year_ahead(context: PageContext) -> list[Component]:
    if not outlook.tells_of_recession_ahead(context):
        return []
    record = outlook.outlook_record(context)
    causes = html.A("See what moved it", href=context.view.on_page("news").link() + "#outlook-news")
    remark = html.P([record, " ", outlook.drivers(context), " ", causes], id="outlook-skill", className="subtitle")
    return [chart_card(context, "outlook", html.Details([html.Summary("Its record, and what moves it"), remark]))]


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
            else due_day(context, str(name), row["due"]) + ", overdue" * (row["due"] < context.day.as_of),
            html.A(series_name(context, str(name)), href=context.view.on_page("what-if").link({"focus": str(name)})),
            period_of(context.definition[str(name)], row["period"], short=True),
            *releases[str(name)].cells,
        )
        for name, row in upcoming.sort_values("stopped", kind="stable").iterrows()
    ]
    columns = ("Due", "Indicator", "For", "Last", "Expected", "Likely range (90%)", "Units")
    hint = html.P(
        "Days are estimates, from each series’ calendar or its recent delay. "
        "Choose an indicator to see what its release could do.",
        className="subtitle",
    )
    soonest, later = rows[:_RELEASES_SHOWN], rows[_RELEASES_SHOWN:]
    more = [html.Details([html.Summary(f"{len(later)} more"), table("Later releases", columns, later, (3, 4, 5))])]
    return section("Next releases", hint, table("Next releases", columns, soonest, (3, 4, 5)), *(more if later else []))


def _method(context: PageContext) -> Component:
    outliers = context.day.outliers.iloc[::-1]
    no_phase = narrative.no_phase(context.definition)
    phases = no_phase or narrative.phase_rules(context.definition.signals, context.family.measure)
    refit = f"Parameters were estimated on the data of {day_name(context.day.refit_day)}."
    parts: list[Component] = [html.P(f"{phases} {refit}", className="subtitle")]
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
    if context.day.probability < 0.5 and not no_phase and (depth := outlook.depth(context.definition, context.day)):
        parts.insert(1, html.P(depth, id="depth", className="subtitle"))
    return html.Details([html.Summary("How to read this"), *parts], className="card")


PAGE = Page("", "Now", layout)
