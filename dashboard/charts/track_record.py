"""Charts of how a model has done."""

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.outside import chosen_series
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.questions.score import horizons_with_skill
from greenshoots.dashboard.wording.formats import count
from greenshoots.dashboard.wording.hindsight import qualified, timing
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.dashboard.wording.outlook import where_skill_ends
from greenshoots.data.readers.outside import Threshold, as_probability
from greenshoots.data.support.errors import MonitorError
from greenshoots.model import TrackRecord
from greenshoots.model.charts.chart import Axis, Chart, Line, NoChart, Points, Rule
from greenshoots.model.evaluation.skill import LEAST_SKILL

from .common import PROBABILITY_AXIS, column, require_probability, source_line
from .palette import BLUE, GREY

_FEWEST_IN_A_BIN = 5


def rival_of(context: PageContext) -> "tuple[dict[str, pd.Series[float]], dict[str, pd.Series[bool]], str]":
    """The chosen outside series as a probability or, with a threshold, as a signal; and how it was read."""
    if (rival := chosen_series(context, "rival")) is None:
        return {}, {}, ""
    if threshold := context.view.get("threshold"):
        on, how = Threshold.parse(threshold).signal(rival)
        return {}, {str(rival.name): on}, how
    try:
        probability, how = as_probability(rival)
    except MonitorError as reason:
        return {}, {}, page_words(reason)
    return {str(rival.name): probability}, {}, how


def record_of(context: PageContext) -> TrackRecord:
    """The model's track record: with hindsight at the latest release, otherwise as it could be judged that day."""
    view, (outside, signals, _) = context.view, rival_of(context)
    return context.results.kept(
        ("score", *map(view.get, ("day", "rival_file", "threshold")), *outside, *signals),
        "Working out the track record",
        lambda report: context.monitor.score(as_of=view.day("day"), outside=outside, signals=signals, progress=report),
    )


def _judged(context: PageContext) -> TrackRecord:
    require_probability(context)
    record = record_of(context)
    if not record.calibration["count"].sum():
        raise NoChart("No month of the model’s record had been dated by this day, so there is nothing to judge yet.")
    return record


def _points(gap: float) -> str:
    return count(round(100 * gap), "point") if gap >= 0.005 else "under a point"


def calibration_chart(context: PageContext) -> Chart:
    """How often a month was a recession, against the probability that the model gave it in real time."""
    table = _judged(context).calibration.dropna()
    usable = table[table["count"] >= _FEWEST_IN_A_BIN]
    gap = (
        float(np.average((usable["said"] - usable["happened"]).abs(), weights=usable["count"]))
        if len(usable)
        else np.nan
    )
    ends, stated = np.array([0.0, 1.0]), f"The stated {context.family.measure.noun}"
    return Chart(
        "Too few days to judge calibration"
        if np.isnan(gap)
        else qualified(f"{stated} was off by {_points(gap)} on average", context.day.basis),
        "How often the month was a recession, against the probability given. Labels count release days. "
        f"{timing(context.day.basis)}.",
        source_line(context),
        Axis("Probability given", "percent", (-0.03, 1.03)),
        PROBABILITY_AXIS,
        (
            Points(
                "Share that were recessions",
                column(table, "said"),
                column(table, "happened"),
                BLUE,
                labels=tuple(f"{n:,}" for n in table["count"]),
            ),
            Line("Perfect calibration", ends, ends, GREY, dashed=True, thin=True),
        ),
        table.set_index("low"),
    )


def horizons_chart(context: PageContext) -> Chart:
    """The quadratic probability score at each horizon, against that of the best fixed guess."""
    record = _judged(context)
    table = horizons_with_skill(record).set_index("horizon")
    x = table.index.to_numpy()
    end = [] if record.reach.horizon is None else [Rule("x", record.reach.horizon, "Skill ends", anchor="right")]
    return Chart(
        where_skill_ends(record.reach, record.basis),
        "Turning-point forecast errors: the mean squared error of the probability at month ends. "
        f"Skill is an error at least {LEAST_SKILL:.0%} below the best constant’s. {timing(context.day.basis)}.",
        source_line(context),
        Axis("Months after the release day’s own"),
        Axis("QPS", limits=(0.0, 1.15 * max(table[["qps", "qps_constant"]].max().max(), 0.01))),
        (
            Line("Model", x, column(table, "qps"), BLUE),
            Line("Best constant", x, column(table, "qps_constant"), GREY, dashed=True),
            *(end if record.reach.horizon != x[-1] else []),
        ),
        table,
    )
