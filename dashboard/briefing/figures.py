"""A monitor's briefing in numbers: the first page's key figures and chart, and the table of coming releases."""

import numpy as np
import pandas as pd

from greenshoots.dashboard.charts.common import ONE_HALF, midpoints, recent, recession_shades, source_line
from greenshoots.dashboard.charts.now import factor_chart, gdp_chart, probability_chart
from greenshoots.dashboard.charts.palette import RED
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.questions.status import nowcast_in
from greenshoots.dashboard.wording import narrative, outlook
from greenshoots.dashboard.wording.formats import capitalised, percent, period_label, period_of
from greenshoots.dashboard.wording.releases import due_day, next_releases
from greenshoots.model.charts.chart import Axis, Chart, Line, Mark, NoChart, Points

from .document import KeyFigure, Table

_MOST_FIGURES, _RELEASES_LISTED = 4, 15
_WORTH_A_PEAK = 0.2  # above both ends of the year


def key_figures(context: PageContext) -> tuple[KeyFigure, ...]:
    """The chance of recession, the outlook and the nowcast, as far as the model gives them."""
    day, definition, shown = context.day, context.definition, []
    if context.tells_of_recession:
        latest = f"In {period_label(day.latest_month)}, the last month with data: {percent(day.latest_probability)}."
        name = f"{capitalised(context.family.measure.name)} in {period_label(day.month)}"
        sure = f"Plausible models give {ends}." if (ends := outlook.range_of(day)) else latest
        deep = f" The recession looks {kind}." if day.probability >= 0.5 and (kind := outlook.depth_of(day)) else ""
        shown.append(KeyFigure(name, percent(day.probability), sure + deep))
    if outlook.tells_of_recession_ahead(context):
        shown.append(KeyFigure(*outlook.key_figure(context)))
    for quarter in day.gdp.index[day.gdp["kind"] != "published"]:
        wanted = quarter == day.month.asfreq("Q") or not context.tells_of_recession
        if wanted and (nowcast := nowcast_in(day.gdp, quarter)):
            label, mean, detail = narrative.target_key_figure(definition, nowcast)
            shown.append(KeyFigure(f"{day.gdp['kind'][quarter].capitalize()}: {label}", mean, detail))
    return tuple(shown[:_MOST_FIGURES])


def first_chart(context: PageContext) -> Chart | None:
    """The URL's `span` of years and the year ahead; for a model with no outlook, the best it can draw."""
    if outlook.tells_of_recession_ahead(context):
        return _years_and_outlook(context)
    for draw in (probability_chart, gdp_chart, factor_chart)[not context.tells_of_recession :]:
        try:
            return draw(context)
        except NoChart:
            continue
    return None


def _over_a_year(chances: "pd.Series[float]") -> str:
    """The start is named as hindsight, since it is not the headline of a year ago."""
    first, last = chances.iloc[[0, -1]]
    moved = narrative.chance_movement(first, last, f"a smoothed {percent(first)}")
    peak = f"; it peaked at {percent(chances.max())} in {period_label(str(chances.idxmax()))}"
    is_peak = bool(chances.max() > max(first, last) + _WORTH_A_PEAK)
    return f"Since {period_label(chances.index[0])} the chance {moved}{peak * is_peak}"


def _years_and_outlook(context: PageContext) -> Chart:
    day = context.day
    smoothed = recent(context, day.history)["smoothed"]
    past = pd.concat([smoothed[smoothed.index < day.month], pd.Series([day.probability], pd.PeriodIndex([day.month]))])
    ahead = pd.concat([past.iloc[-1:], day.outlook["probability"]])
    x, x_ahead = midpoints(past.index), midpoints(ahead.index)
    marks: list[Mark] = [
        Line("So far", x, past.to_numpy(), RED),
        Line("Outlook", x_ahead, ahead.to_numpy(), RED, dashed=True),
        *recession_shades(context, x[0], x[-1]),
        ONE_HALF,
        Points("Now", x[-1:], np.array([day.probability]), RED, labels=(percent(day.probability),), keyed=False),
    ]
    return Chart(
        _over_a_year(past[past.index >= day.month - 12]),
        "Probability of recession in each month. Past months are smoothed, with all data to date.",
        source_line(context),
        Axis(kind="date", limits=(x[0], x_ahead[-1])),
        Axis(kind="percent", limits=(-0.03, 1.12 if day.probability > 0.85 else 1.03)),  # room for the label
        tuple(marks),
        pd.concat({"smoothed": past, "outlook": ahead.iloc[1:]}, axis=1).rename_axis("month"),
    )


def coming_releases(context: PageContext, most: int | None = _RELEASES_LISTED) -> Table:
    """The next releases in the order they are due, with what the model expects of each."""
    upcoming, releases = context.day.upcoming, next_releases(context)
    rows = [
        (
            due_day(context, str(name), row["due"]),
            context.definition[str(name)].name,
            period_of(context.definition[str(name)], row["period"], short=True),
            *(("",) * 4 if name in context.withheld else releases[str(name)].cells),
        )
        for name, row in upcoming[~upcoming["stopped"]].iloc[:most].iterrows()
    ]
    columns = ("Likely due", "Indicator", "For", "Last", "Expected", "Likely range (90%)", "Unit")
    used = len(columns) - (not any(row[-1] for row in rows))
    return Table(
        "The next releases, and what the model expects", columns[:used], tuple(r[:used] for r in rows), (3, 4, 5)
    )
