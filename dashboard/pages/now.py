"""Now: are we in a recession?"""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import now as charts
from greenshoots.dashboard.charts.common import SPANS
from greenshoots.dashboard.context.scene import Scene
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.outside import chooser
from greenshoots.dashboard.controls.widgets import choices, link, notice, section, series_name, statistic, table
from greenshoots.dashboard.wording import narrative
from greenshoots.dashboard.wording.formats import (
    capitalised,
    count,
    day_name,
    figure,
    number,
    percent,
    period_words,
    points,
)

from .page import Page


def layout(scene: Scene) -> list[Component]:
    view = scene.view
    cycles = [
        chart_card(scene, "cycles", item=item) for item in ("indexes", "probabilities") if scene.day.companions.size
    ]
    return [
        html.Div([*_badge(scene), html.H1(narrative.headline(scene))], className="lead"),
        html.Div(_statistics(scene), className="statistics"),
        chart_card(
            scene,
            "probability",
            choices(view, "Period shown", "span", SPANS),
        ),
        html.Div(
            [
                chart_card(
                    scene,
                    "factor",
                    choices(view, "Form of the factor", "form", charts.FORMS),
                    *chooser(scene, "overlay", "Overlay", {one.id: one.name for one in scene.definition.series}),
                ),
                chart_card(scene, "gdp"),
            ],
            className="columns",
        ),
        html.Div(cycles, className="columns"),
        _next_releases(scene),
        _method(scene),
    ]


def _badge(scene: Scene) -> list[Component]:
    if not scene.family.gives_probability or scene.family.caution:
        return []
    if (phase := scene.phase) is None:
        return [
            notice(
                "The phase needs this model’s view in earlier years, which is still being worked out. ",
                link(scene.view, "Look again", {}),
            )
        ]
    text = phase.capitalize() + (", provisional" if scene.day.provisional else "")
    return [html.Span(text, id="phase", className=f"badge {phase.replace(' ', '-')}")]


def _statistics(scene: Scene) -> list[Component]:
    day, definition, shown = scene.day, scene.definition, []
    if scene.family.gives_probability:
        news = scene.news_since(narrative.usual_since(scene))
        latest = f"{percent(day.latest_probability)} in {period_words(day.latest_month)}, the last month with data."
        latest = "From the first figures for the month." if day.latest_month == day.month else latest
        why = html.A("See the news", href=scene.view.on_page("news").link())
        shown += [
            statistic(
                f"Chance of recession in {period_words(day.month)}",
                html.Span(percent(day.probability), id="probability-now"),
                capitalised(latest),
            ),
            statistic(
                f"Change since {day_name(news.since)}",
                f"{points(news.after - news.before)} points",
                [narrative.largest_cause(definition, news), " ", why],
            ),
        ]
    quarter = day.month.asfreq("Q")
    if definition.target is not None and quarter in (gdp := day.gdp).index:
        mean, low, high = (
            narrative.target_figure(definition, gdp[name][str(quarter)]) for name in ("mean", "low90", "high90")
        )
        detail = f"{narrative.target_units(definition)}; nine chances in ten between {low} and {high}."
        shown.append(
            statistic(
                f"{definition[definition.target].name}, {period_words(quarter)}",
                mean,
                capitalised(detail.removeprefix("% ")),
            )
        )
    return shown


def _next_releases(scene: Scene) -> Component:
    upcoming = scene.day.upcoming
    rows = [
        (
            "stopped" if row["stopped"] else day_name(row["due"], short=True),
            html.A(series_name(scene, str(name)), href=scene.view.on_page("what-if").link({"focus": str(name)})),
            period_words(row["period"], short=True),
            figure(row["last"], likely := (row["low90"], row["high90"])),
            figure(row["expected"], likely),
            f"{figure(row['low90'], likely)} to {figure(row['high90'], likely)}",
            scene.definition[str(name)].units,
        )
        for name, row in upcoming.sort_values("stopped", kind="stable").iterrows()
    ]
    columns = ("Due about", "Indicator", "For", "Last", "Expected", "Likely range (90%)", "Units")
    hint = html.P(
        "Days follow each series’ recent delay. Choose an indicator to see what its release could do.",
        className="subtitle",
    )
    return section("Next releases", hint, table("Next releases", columns, rows, (3, 4, 5)))


def _method(scene: Scene) -> Component:
    outliers = scene.day.outliers.iloc[::-1]
    parts: list[Component] = [
        html.P(
            f"{narrative.phase_rules(scene.definition.signals)} Parameters were estimated on the data of "
            f"{day_name(scene.day.refit_day)}.",
            className="subtitle",
        )
    ]
    if len(outliers):
        rows = [
            (
                period_words(row["period"], short=True),
                series_name(scene, row["series"]),
                figure(row["value"]),
                number(row["deviations"], 1, signed=True),
            )
            for _, row in outliers.iterrows()
        ]
        summary = (
            f"{count(len(outliers), 'extreme figure')} had their weight in the probability limited; "
            "the factor and GDP see them in full"
        )
        parts.append(
            html.Details(
                [
                    html.Summary(summary),
                    table("Outliers", ("Period", "Indicator", "Value", "Deviations from trend"), rows, (2, 3)),
                ]
            )
        )
    return section("How to read this", *parts)


PAGE = Page("", "Now", layout)
