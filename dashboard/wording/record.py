"""The record of the chances that are shown first, and of how late turns were signalled, in words."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from greenshoots.data.monitor.vintages import Basis
from greenshoots.model import TrackRecord
from greenshoots.model.evaluation.delays import CALLED
from greenshoots.model.evaluation.month_ends import A_YEAR_AHEAD, FROM_EXPANSIONS, THIS_MONTH, WITHIN, month_end_scores
from greenshoots.model.evaluation.skill import FEWEST_RECESSIONS, LEAST_SKILL

from .formats import capitalised, count, day_name, listed, number, percent, period_label
from .hindsight import qualified
from .reasons import RULE_NAMES

if TYPE_CHECKING:  # `status` uses these sentences too, and must not wait for the pages' imports
    from greenshoots.dashboard.context.page_context import PageContext

Score = Mapping[Hashable, Any]  # a row of `TrackRecord.month_ends`
Scores = Mapping[Hashable, Score]

SCORES = (
    "Each as given at month ends, against always saying the base rate, which is how often it came true. "
    "A recession that is under way is easy to foresee, so judge the chance within a year from expansions."
)
SCORE_COLUMNS = (
    "Chance of recession",
    "Verdict",
    "Error avoided",
    "QPS",
    "The constant’s",
    "Base rate",
    "Recessions",
    "Month ends",
)
DELAYS = "Months from each dated turn to its signal; a minus is before it. A trough’s call is green shoots."
DELAY_COLUMNS = ("Turn", "First warning", "Call")
SIGNALS = (
    "Months from each peak to the signal, as it stood on each release day; a minus is before the peak. A signal counts "
    "from six months before it. The yield curve looks ahead, so it counts from two years before and stands for a year."
)
_SIGNAL_NAMES = {"warning": "Our warning", "call": "Our call"} | RULE_NAMES
_MOST_PEAKS = 8
_NAMES = {
    THIS_MONTH: "In the current month (the headline)",
    WITHIN: "Within a year, from any month",
    FROM_EXPANSIONS: "Within a year, from expansions",
    A_YEAR_AHEAD: "In the twelfth month ahead",
}


def month_ends(context: PageContext) -> Scores | None:
    """The scores on the release days so far, by the dates known on the as-of day.

    None while the replay runs, on a page that does not wait for it.
    """
    replay = context.real_time
    if replay.is_left_out():
        return None
    return month_end_scores(replay.table, replay.whole_replay.paths, context.chronology).to_dict("index")


def _avoided(skill: float) -> int:
    """In percent. 9.6 must not read as the 10 that it falls short of."""
    rounded, least = round(100 * skill), round(100 * LEAST_SKILL)
    return min(rounded, least - 1) if skill < LEAST_SKILL else rounded


def error_against(skill: float) -> str:
    """What comes before the rival's name: `57% less error than`, or `the same error as`."""
    if not (avoided := _avoided(skill)):
        return "the same error as"
    return f"{abs(avoided)}% {'less' if avoided > 0 else 'more'} error than"


def verdict(score: Score) -> str:
    """`little or no skill`, `too few recessions to judge` or both; empty if there is no such doubt."""
    poor, few = score["skill"] < LEAST_SKILL, bool(score["recessions"] < FEWEST_RECESSIONS)
    if poor:
        return "little or no skill" + ", on few recessions" * few
    return "too few recessions to judge" * few


def in_brief(scores: Scores, name: str, basis: Basis) -> str:
    """A chance's base rate and skill, short enough to stand under it."""
    score = scores[name]
    if math.isnan(score["skill"]):
        return "Its record is too short to score."
    rate = f"Base rate{' in expansions' * (name == FROM_EXPANSIONS)}: {percent(score['base_rate'])}."
    gap = qualified(f"{error_against(score['skill'])} the base rate", basis)
    return f"{rate} {capitalised(': '.join(filter(None, (verdict(score), gap))))}."


def comparison(score: Score) -> str:
    """What a chance `would have had`: its error against that of always saying the base rate."""
    qps = number(score["qps"], 3)
    if not score["qps_constant"]:
        return f"a mean squared error (QPS) of {qps}"
    return (
        f"{error_against(score['skill'])} always saying {percent(score['base_rate'])} "
        f"(QPS {qps} against {number(score['qps_constant'], 3)})"
    )


def within_a_year(scores: Scores, basis: Basis) -> str:
    """The record, in expansions, of the chance of a recession within a year; empty until it can be scored."""
    score = scores[FROM_EXPANSIONS]
    if math.isnan(score["skill"]):
        return ""
    doubt = f": {found}" if (found := verdict(score)) else ""
    return (
        f"In past expansions, a recession came within a year {percent(score['base_rate'])} of the time. "
        f"The model’s chance of that would have had {qualified(comparison(score), basis)}{doubt}."
    )


def score_rows(record: TrackRecord) -> list[tuple[str, ...]]:
    """Under `SCORE_COLUMNS`, the chances that could be scored."""
    return [
        (
            _NAMES[str(name)],
            capitalised(verdict(score) or ("–" if math.isnan(score["skill"]) else "has skill")),
            "–" if math.isnan(score["skill"]) else f"{number(_avoided(score['skill']), 0)}%",
            number(score["qps"], 3),
            number(score["qps_constant"], 3),
            percent(score["base_rate"]),
            str(score["recessions"]),
            f"{score['count']:,}",
        )
        for name, score in record.month_ends.to_dict("index").items()
        if score["count"]
    ]


def delay_rows(record: TrackRecord) -> list[tuple[str, ...]]:
    """Under `DELAY_COLUMNS`, oldest first."""

    def signal(months: float, day: Any, remark: str = "") -> str:
        when = "" if pd.isna(months) else f"{number(months, 0)} ({day_name(day, short=True)})"
        return capitalised(", ".join(filter(None, (when, remark))))

    return [
        (
            f"{turn['kind'].capitalize()}, {period_label(turn['month'], short=True)}",
            signal(turn["months_to_warning"], turn["warned"]),
            signal(turn["months_to_call"], turn["called"], turn["verdict"] * (turn["verdict"] != CALLED)),
        )
        for turn in record.delays.to_dict("records")
    ]


def signal_table(record: TrackRecord) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """The columns, with one for each of the latest peaks, and a row for each signal."""
    peaks = sorted({peak for months in record.signals["months"] for peak in months})[-_MOST_PEAKS:]

    def delay(months: Mapping[str, int | None], peak: str) -> str:
        return "–" if peak not in months else "missed" if (own := months[peak]) is None else number(own, 0)

    rows = [
        (
            _SIGNAL_NAMES.get(str(name)) or capitalised(str(name)),
            *(delay(one["months"], peak) for peak in peaks),
            number(one["mean_months"], 1),
            f"{one['missed']} of {one['recessions']}",
            ", ".join(period_label(month, short=True) for month in one["false_alarm_months"]) or "none",
        )
        for name, one in record.signals.to_dict("index").items()
    ]
    return ("Signal", *(period_label(peak, short=True) for peak in peaks), "Mean", "Missed", "False alarms"), rows


def mean_delays(record: TrackRecord) -> str:
    """How many recessions were called and missed, and the mean delays of the turns that were called."""
    peaks, means = record.delays.loc[record.delays["kind"] == "peak", "verdict"].tolist(), record.mean_delays
    tally = f"Of {count(len(peaks), 'recession')}, {peaks.count(CALLED)} called and {peaks.count('missed')} missed."
    signals = {"warning": "the first warning", "call": "the call", "green_shoots": "green shoots"}
    known = [f"{number(means[name], 1)} to {text}" for name, text in signals.items() if not math.isnan(means[name])]
    return tally + f" Mean months, where called: {listed(known)}." * bool(known)
