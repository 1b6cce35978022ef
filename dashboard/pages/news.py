"""News: what changed, and why?"""

from datetime import timedelta

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts import news as charts
from greenshoots.dashboard.charts.common import UNFOLDED
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.controls.cards import chart_card
from greenshoots.dashboard.controls.widgets import (
    choices,
    day_picker,
    notice,
    section,
    series_name,
    table,
    tabs,
    toolbar,
)
from greenshoots.dashboard.questions.footing import footing
from greenshoots.dashboard.questions.news import Changes
from greenshoots.dashboard.wording.formats import day_name, number, period_over, points
from greenshoots.dashboard.wording.hindsight import qualified
from greenshoots.dashboard.wording.narrative import eve_of_last_release, target_units
from greenshoots.dashboard.wording.outlook import gives_outlook
from greenshoots.dashboard.wording.reasons import block_title
from greenshoots.dashboard.wording.releases import due_day
from greenshoots.data.calendar.periods import add_months
from greenshoots.data.monitor.headline import headline_of

from . import nowcast_path
from .page import Page

_MOST_ROWS = 150


def layout(context: PageContext) -> list[Component]:
    """The changes since a chosen day: as waterfalls, release by release, through a quarter and over a year."""
    context = context.with_view(context.view.changed({"by": context.view.choice("by", tuple(UNFOLDED))}))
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
            choices(context.view, "Causes", "by", UNFOLDED),
        ),
        html.Div(
            [
                chart_card(context, "news"),
                chart_card(context, "gdp-news"),
                *([chart_card(context, "outlook-news")] if gives_outlook(context) else []),
            ],
            className="columns waterfalls",
        ),
        _releases(context, Changes(footing(context.monitor, context.day), news)),
        *nowcast_path.sections(context),
        chart_card(context, "impacts"),
    ]


def _releases(context: PageContext, changes: Changes) -> Component:
    contributions = changes.news.contributions
    if contributions.empty:
        return notice("Nothing the model reads was published between these days. Choose an earlier day above.")
    hint = (
        "The surprise is the figure less what the model expected the day before. "
        "Releases of one day share their joint effect. The block that mattered most comes first."
    )
    if len(contributions) > _MOST_ROWS:
        hint += f" These are the {_MOST_ROWS} largest of {len(contributions):,}."
        sizes = contributions["impact"].fillna(contributions["gdp_impact"]).abs()
        contributions = contributions.loc[sizes.nlargest(_MOST_ROWS).index.sort_values()]
    definition = context.definition
    contributions = _in_order(contributions, "impact" if context.family.gives_probability else "gdp_impact")
    effects: dict[str, pd.Series] = {}
    if context.family.gives_probability:
        effects[f"{context.family.measure.term.capitalize()}, points"] = contributions["impact"].map(points)
    if gives_outlook(context):
        effects["Within a year, points"] = contributions["outlook_impact"].map(points)
    if (steps := changes.nowcast_steps) is not None:
        name = "Nowcast, points" if target_units(definition).startswith("%") else "Nowcast"
        effects[name] = steps.loc[contributions.index].map(lambda step: number(step, signed=True))
        hint += f" The nowcast is in {target_units(definition)}." * (name != "Nowcast")
    rows = [
        (*_cells(context, row), *rest)
        for (_, row), *rest in zip(contributions.iterrows(), *effects.values(), strict=True)
    ]
    columns = ("Published", "Indicator", "For", "Actual", "Expected", "Surprise", "Units", "Block", *effects)
    return section(
        "Release by release", html.P(hint, className="subtitle"), table("Releases", columns, rows, (3, 4, 5, 8, 9, 10))
    )


def _in_order(contributions: pd.DataFrame, effect: str) -> pd.DataFrame:
    """By block and within each by size, largest first."""
    block, own = contributions["block"].fillna(""), contributions[effect]
    sizes = pd.DataFrame({"whole": -own.groupby(block).transform("sum").abs(), "block": block, "own": -own.abs()})
    return contributions.loc[sizes.sort_values(list(sizes.columns)).index]


def _cells(context: PageContext, row: pd.Series) -> tuple[object, ...]:
    if row["kind"] == "re-estimation":
        return "", "Re-estimation", *[""] * 6
    if row["kind"] == "revision":
        return "", series_name(context, row["series"]), "revised", *[""] * 4, block_title(row["block"])
    form = headline_of(context.definition, row["series"]).over(int(row["months"]))
    both = row["headline_actual"], row["headline_expected"]
    decimals = max(form.decimals(one, both) for one in both)
    actual, expected = (round(one, decimals) for one in both)  # so that the row subtracts as printed
    return (
        due_day(context, row["series"], row["day"]),
        series_name(context, row["series"]),
        period_over(row["period"], form),
        form.number(actual, decimals=decimals),
        form.number(expected, decimals=decimals),
        number(actual - expected, decimals, signed=True),
        form.unit,
        block_title(row["block"]),
    )


PAGE = Page("news", "News", layout, actions=nowcast_path.ACTIONS)
