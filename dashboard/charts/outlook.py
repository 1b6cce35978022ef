"""The chart of the year ahead."""

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording import outlook as wording
from greenshoots.dashboard.wording.formats import capitalised, percent
from greenshoots.dashboard.wording.hindsight import timing
from greenshoots.model.charts.chart import Axis, Band, Chart, Line, Mark, NoChart, Points, Shade
from greenshoots.model.evaluation.skill import Reach
from greenshoots.model.interface.family import OUTLOOK_MONTHS

from .common import ONE_HALF, column, midpoints, month_start, require_probability, source_line
from .palette import AMBER, BLUE, RED

_MONTHS_BACK = 6
_LABEL_HEIGHT = 0.15  # a label needs this much of the axis
_RANGE_HALF_WIDTH = np.timedelta64(5, "D")
_AXIS = Axis(kind="percent", limits=(-0.03, 1.1))  # with room for a label above a certainty


def require_outlook(context: PageContext) -> None:
    """Raise `NoChart` unless the model gives chances for the coming months."""
    require_probability(context)
    if not wording.gives_outlook(context):
        raise NoChart("This model ranks months and gives no chances, so it has no outlook. Choose the switching model.")


def _beyond_skill(reach: Reach | None, month: int) -> list[Shade]:
    if reach is None or reach.horizon == OUTLOOK_MONTHS:
        return []
    span = month_start(month + 1 + (reach.horizon or 0)), month_start(month + 1 + OUTLOOK_MONTHS)
    return [Shade("Beyond the skill it has shown", (span,), AMBER, 0.08)]


def outlook_chart(context: PageContext) -> Chart:
    """The chance of recession in each of the next twelve months and by then, with the last few months before them."""
    require_outlook(context)
    day, month = context.day, context.day.month
    smoothed = day.history["smoothed"]
    past = smoothed[(smoothed.index >= month - _MONTHS_BACK) & (smoothed.index < month)]
    low, high = day.probability_range
    own = pd.DataFrame({"probability": day.probability, "low": low, "high": high}, pd.PeriodIndex([month]))
    table = pd.concat([past.to_frame("probability"), own, day.outlook]).rename_axis("month").dropna(axis=1, how="all")
    x, chances, now = midpoints(table.index), column(table, "probability"), len(past)
    marks: list[Mark] = [Line("In that month", x, chances, RED)]
    labelled = now + np.array([0, 3, 6, OUTLOOK_MONTHS])
    if "within" in table:
        within = column(table, "within")
        marks.append(Line("At some time by then", x[now + 1 :], within[now + 1 :], BLUE, dashed=True))
        labelled = labelled[: -1 if within[-1] - chances[-1] < _LABEL_HEIGHT else None]
        marks.append(Points("By then", x[-1:], within[-1:], BLUE, labels=(percent(within[-1]),), keyed=False))
    if "low" in table:
        around = x[now] + _RANGE_HALF_WIDTH * np.array([-1, 1])
        marks.append(Band("Range of plausible models", around, np.full(2, low), np.full(2, high), RED, 0.25))
    labels = tuple(map(percent, chances[labelled]))
    marks.append(Points("In that month", x[labelled], chances[labelled], RED, labels=labels, keyed=False))
    limits = month_start(table.index[0].ordinal), month_start(month.ordinal + 1 + OUTLOOK_MONTHS)
    return Chart(
        capitalised(wording.finding(day)),
        f"Probability of recession: smoothed for past months, then the outlook. {timing(day.basis)}.",
        source_line(context),
        Axis(kind="date", limits=limits),
        _AXIS,
        (*marks, *_beyond_skill(wording.reach_of(context), month.ordinal), ONE_HALF),
        table,
    )
