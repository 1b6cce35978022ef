"""News: what changed, and why?"""

from datetime import timedelta

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import news as charts
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import day_picker, notice, section, series_name, table, tabs, toolbar
from greenshoots.dashboard.wording.formats import day_name, figure, number, period_label, points
from greenshoots.dashboard.wording.hindsight import qualified
from greenshoots.dashboard.wording.narrative import eve_of_last_release
from greenshoots.data.periods import add_months
from greenshoots.model import News

from . import nowcast_path
from .page import Page

_MOST_ROWS = 150


def layout(context: PageContext) -> list[Component]:
    """The changes since a chosen day: as waterfalls, release by release, through a quarter and over a year."""
    as_of, since, days = context.day.as_of, charts.since(context), context.monitor.days
    news = context.results.news_since(since)
    presets = {
        "Last release": eve_of_last_release(context),
        "Week": as_of - timedelta(days=7),
        "Month": add_months(as_of, -1),
        "Quarter": add_months(as_of, -3),
        "Year": add_months(as_of, -12),
    }
    return [
        html.H1(qualified(f"What changed between {day_name(since)} and {day_name(as_of)}", context.day.basis)),
        toolbar(
            day_picker("Since", "since", since, days[0], as_of),
            tabs(context.view, "Since", ((name, {"since": str(day)}, day == since) for name, day in presets.items())),
        ),
        html.Div(
            [
                chart_card(context, "news"),
                chart_card(context, "gdp-news"),
            ],
            className="columns",
        ),
        _releases(context, news),
        *nowcast_path.sections(context),
        chart_card(context, "impacts"),
    ]


def _releases(context: PageContext, news: News) -> Component:
    contributions = news.contributions
    if contributions.empty:
        return notice("Nothing the model reads was published between these days. Choose an earlier day above.")
    hint = (
        "The surprise is the figure less what the model expected the day before. "
        "Releases of one day share their joint effect."
    )
    if len(contributions) > _MOST_ROWS:
        hint += f" These are the {_MOST_ROWS} largest of {len(contributions):,}."
        sizes = contributions["impact"].fillna(contributions["gdp_impact"]).abs()
        contributions = contributions.loc[sizes.nlargest(_MOST_ROWS).index.sort_values()]
    rows = [
        (
            day_name(row["day"], short=True) if row["kind"] == "release" else "",
            "Re-estimation" if row["kind"] == "re-estimation" else series_name(context, row["series"]),
            period_label(row["period"], short=True)
            if row["kind"] == "release"
            else "revised" * (row["kind"] == "revision"),
            figure(row["actual"], both := (row["actual"], row["expected"])),
            figure(row["expected"], both),
            figure(row["surprise"], both, signed=True),
            context.definition[row["series"]].units if row["kind"] == "release" else "",
            points(row["impact"]),
            number(row["gdp_impact"], signed=True),
        )
        for _, row in contributions.iterrows()
    ]
    columns = (
        "Published",
        "Indicator",
        "For",
        "Actual",
        "Expected",
        "Surprise",
        "Units",
        "Probability, points",
        "GDP nowcast",
    )
    return section(
        "Release by release", html.P(hint, className="subtitle"), table("Releases", columns, rows, (3, 4, 5, 7, 8))
    )


PAGE = Page("news", "News", layout, actions=nowcast_path.ACTIONS)
