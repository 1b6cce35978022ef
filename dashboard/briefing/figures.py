"""A monitor's briefing in numbers: the first page's key figures, and the table of coming releases."""

from greenshoots.dashboard.charts.news import since
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording import narrative
from greenshoots.dashboard.wording.formats import capitalised, day_name, figure, percent, period_label, points

from .document import KeyFigure, Table

_RELEASES_LISTED = 15


def key_figures(context: PageContext) -> tuple[KeyFigure, ...]:
    """The chance of recession, its change, the outlook and the nowcast, as far as the model gives them."""
    day, definition, shown = context.day, context.definition, []
    if context.family.gives_probability:
        news = context.results.news_since(since(context))
        latest = f"{percent(day.latest_probability)} in {period_label(day.latest_month)}, the last month with data."
        latest = "From the first figures for the month." if day.latest_month == day.month else latest
        shown += [
            KeyFigure(
                f"Chance of recession in {period_label(day.month)}", percent(day.probability), capitalised(latest)
            ),
            KeyFigure(
                f"Change since {day_name(news.since)}",
                f"{points(news.after - news.before)} points",
                f"It was {percent(news.before)}.",
            ),
        ]
    for quarter, row in day.gdp[day.gdp["kind"] != "published"].iterrows():
        if quarter == day.month.asfreq("Q") or not context.family.gives_probability:
            mean, low, high = (narrative.target_figure(definition, row[name]) for name in ("mean", "low90", "high90"))
            detail = f"{narrative.target_units(definition)}; nine chances in ten between {low} and {high}."
            label = f"{definition[definition.target or ''].name}, {period_label(str(quarter))}"
            shown.append(KeyFigure(label, mean, capitalised(detail.removeprefix("% "))))
    return tuple(shown[:4])


def coming_releases(context: PageContext) -> Table:
    """The next releases in the order they are due, with what the model expects of each."""
    upcoming = context.day.upcoming
    rows = tuple(
        (
            day_name(row["due"], short=True),
            context.definition[str(name)].name,
            period_label(row["period"], short=True),
            figure(row["last"], likely := (row["low90"], row["high90"])),
            figure(row["expected"], likely),
            f"{figure(row['low90'], likely)} to {figure(row['high90'], likely)}",
            context.definition[str(name)].units,
        )
        for name, row in upcoming[~upcoming["stopped"]].head(_RELEASES_LISTED).iterrows()
    )
    columns = ("Due about", "Indicator", "For", "Last", "Expected", "Likely range (90%)", "Units")
    return Table("The next releases, and what the model expects", columns, rows, (3, 4, 5))
