"""Sentences written from the numbers."""

from collections.abc import Callable, Hashable, Mapping
from datetime import date, timedelta
from typing import Any

import pandas as pd

from greenshoots.dashboard.context.scene import Scene
from greenshoots.data.definition import Definition, Signals
from greenshoots.model import Day, News
from greenshoots.model.real_time.phases import DOWNTURNS, Phase

from .formats import count, day_name, figure, number, percent, period_words, points

_STATES = {
    "expansion": "the economy is expanding",
    "warning": "a recession is more likely than not",
    "recession": "the economy is in recession",
    "green shoots": "there are green shoots",
    "double dip": "the economy is in a double dip",
}
NEGLIGIBLE = 0.0005  # a change in probability that rounds to nothing


def _state(phase: Phase, day: Day) -> str:
    """The phase is about the last month with data, and lags on purpose: this month's number can differ."""
    if phase in DOWNTURNS and day.probability < 0.5:
        return f"the {phase} has not yet been called over"
    if phase == "warning" and day.probability < 0.5:
        return f"a recession was more likely than not in {period_words(day.latest_month)}"
    return _STATES[phase]


def headline(scene: Scene) -> str:
    day = scene.day
    if scene.family.caution:  # not a chance, so neither it nor a phase built on it makes the headline
        return (
            f"{scene.definition.name}: the tendency to recession in {period_words(day.month)} is "
            f"{percent(day.probability)}."
        )
    if scene.family.gives_probability:
        state = "" if scene.phase is None else f"{_state(scene.phase, day)}. "
        chance = f"chance of recession in {period_words(day.month)} is {percent(day.probability)}."
        return f"{scene.definition.name}: {state}{'The' if state else 'the'} {chance}"
    return f"{scene.definition.name}: {nowcast(scene) or 'the model follows the common factor'}."


def nowcast(scene: Scene) -> str:
    gdp = scene.day.gdp
    quarter = scene.day.month.asfreq("Q")
    if scene.definition.target is None or quarter not in gdp.index:
        return ""
    name = scene.definition[scene.definition.target].name
    return f"{name} is put at {target_figure(scene.definition, gdp['mean'][str(quarter)])} in {period_words(quarter)}"


def target_units(definition: Definition) -> str:
    """A target with no transform and no unit is taken to be a growth rate already."""
    target = definition[definition.target or ""]
    if target.unit or target.role == "soft" or target.transform in ("difference", "annual_growth"):
        return target.units.replace("month", "quarter")
    return "% on the quarter"


def target_figure(definition: Definition, value: float, decimals: int = 1) -> str:
    return number(value, decimals, signed=True) + ("%" if target_units(definition).startswith("%") else "")


def usual_since(scene: Scene) -> date:
    """A week ago; or, after a week without news, the eve of the last release."""
    return max(min(scene.day.as_of - timedelta(days=7), eve_of_last_release(scene)), scene.monitor.days[0])


def eve_of_last_release(scene: Scene) -> date:
    """Of a series that the model reads."""
    read = [series.id for series in scene.definition.series if series.role in scene.family.roles]
    return (scene.dataset.vintages.last_release(read, scene.day.as_of) or scene.day.as_of) - timedelta(days=1)


def cause_name(definition: Definition, kind: str, series: str, period: str | None = None) -> str:
    if kind == "re-estimation":
        return "Re-estimation"
    name = definition[series].name
    if kind == "revision":
        return f"{name}, revised"
    return f"{name}, {period_words(period, short=True)}" if period else name


def largest_cause(definition: Definition, news: News) -> str:
    impacts = news.contributions["impact"].abs()
    if not len(impacts):
        return f"Nothing the model reads has been published since {day_name(news.since)}."
    if not impacts.max() >= NEGLIGIBLE:
        return "No release moved it noticeably."
    row = news.contributions.iloc[int(impacts.argmax())]
    return f"Largest cause, {points(row['impact'])} points: {cause(definition, row)}."


def cause(definition: Definition, row: pd.Series) -> str:
    """One contribution to the news."""
    name = cause_name(definition, row["kind"], row["series"], row["period"])
    if row["kind"] != "release":
        return name
    both = row["actual"], row["expected"]
    return f"{name}, at {figure(row['actual'], both)} against {figure(row['expected'], both)} expected"


def movement(before: float, after: float, words: Callable[[float], str]) -> str:
    if words(before) == words(after):
        return f"stayed at {words(after)}"
    return f"{'rose' if after > before else 'fell'} from {words(before)} to {words(after)}"


def lead_over_committee(call: Mapping[Hashable, Any]) -> str:
    if pd.isna(call["announced"]):
        return ""
    days = int(call["days_ahead"])
    return (
        f"{count(abs(days), 'day')} {'ahead of' if days >= 0 else 'behind'} {day_name(call['announced'], short=True)}"
    )


def phase_rules(signals: Signals) -> str:
    return (
        f"Phases follow the real-time probability for the latest month with data: a warning above 50%, "
        f"a recession from {signals.high:.0%}, green shoots when it falls back to {signals.low:.0%}, and a double dip "
        f"if it reaches {signals.high:.0%} again within {signals.double_dip_months} months. "
        f"A call is provisional for {signals.hold_days} days."
    )
