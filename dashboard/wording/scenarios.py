"""Scenarios in words."""

import math
from datetime import date
from typing import Any

import pandas as pd

from greenshoots.dashboard.context.experiment import Release
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.questions.status import nowcast_in
from greenshoots.dashboard.questions.what_if import turning_day
from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.headline import headline_of, target_headline
from greenshoots.model import Response, Scenario
from greenshoots.model.runtime.measure import Measure
from greenshoots.model.scenarios.paths import parse_path

from .formats import capitalised, day_name, in_period, in_text, listed, percent, period_label, rounded_estimate
from .releases import NextRelease

_NUMBERS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"]
_VERDICTS = ((0.2, "Ordinary"), (0.05, "Plausible"), (0.01, "Unusual"), (0.001, "Rare"), (0.0, "Extreme"))
_KINDS = {"revision": "revisions", "release": "the next releases"}
_SERIES_NAMED, _FIGURES_NAMED = 4, 3


def day_in_year(day: date) -> str:
    """`6 Jun`, kept on one line."""
    return "\N{NO-BREAK SPACE}".join(day_name(day, short=True).split()[:2])


def path_name(path: str) -> str:
    """`three more months like the last`, `back to normal by June 2009` or `a replay of the year from …`."""
    kind, months = parse_path(path)
    if kind == "repeat":
        return f"{_NUMBERS[months - 1]} more month{'s' * (months > 1)} like the last"
    month = period_label(period_name(months))
    if kind == "normal":
        return f"back to normal by {month}"
    return f"a replay of {month[-4:] if months % 12 == 0 else f'the year from {month}'}"


def _own_figures(definition: Definition, name: str, rows: list[dict[Any, Any]]) -> str:
    headline, last = headline_of(definition, name), rows[-1]
    forms = [headline.over(row["months"]) for row in rows]
    says_all = len({form.unit for form in forms}) > 1
    texts = [
        (form.phrase if says_all or row is last else form.text)(row["published"])
        for form, row in zip(forms, rows, strict=True)
    ]
    series, revised = definition[name], [" (revised)" * (row["kind"] == "revision") for row in rows]
    periods = [in_period(series, row["period"]) + note for row, note in zip(rows, revised, strict=True)]
    if len(rows) > _FIGURES_NAMED:
        return f"{in_text(series.name)} on a path from {texts[0]} {periods[0]} to {texts[-1]} {periods[-1]}"
    figures = " and ".join(filter(None, (", ".join(texts[:-1]), texts[-1])))
    later = [period.partition(" ")[2] for period in periods[1:]]
    return f"{in_text(series.name)} at {figures} {listed([periods[0], *later])}"


def supposed(definition: Definition, scenario: Scenario, ids: list[str], path: str = "") -> str:
    """What a scenario supposes, as a sentence. `ids` are the series that do not just follow `path`."""
    rows = scenario.figures[scenario.figures["series"].isin(ids)].to_dict("records")
    ids = [name for name in ids if any(row["series"] == name for row in rows)]
    told = ids if len(ids) <= _SERIES_NAMED + 1 else ids[:_SERIES_NAMED]
    own = [_own_figures(definition, name, [row for row in rows if row["series"] == name]) for name in told]
    put = listed(own) + (f", with figures for {len(ids) - len(told)} more series" if told != ids else "")
    if not path:
        kinds = {row["kind"] for row in rows}
        return f"Suppose {' and '.join(words for kind, words in _KINDS.items() if kind in kinds)} put {put}."
    course = path_name(path).replace("back to normal", "a return to normal")
    return f"Suppose {course}" + (f", but with {put}." if own else ", in every series.")


def reach(definition: Definition, measure: Measure, ranked: dict[Any, Any]) -> str:
    """What a release could do, from its row of `Day.ranking`: `the probability at 33% to 78%`."""
    ends, headline = sorted((ranked["if_low"], ranked["if_high"])), target_headline(definition)
    texts = [headline.text(headline.rescaled(end)) if ranked["moves"] == "gdp" else percent(end) for end in ends]
    moved = {"probability": measure.term, "outlook": "year’s outlook", "gdp": "nowcast"}[ranked["moves"]]
    return "" if math.isnan(ranked["reach"]) else f"the {moved} at {' to '.join(dict.fromkeys(texts))}"


def within_reach(figure: float | None, release: Release | NextRelease) -> bool:
    """Whether a headline figure lies within twice the release's likely range."""
    return figure is not None and 2 * release.low90 <= figure + release.expected <= 2 * release.high90


def tipping_sentence(
    context: PageContext, response: Response, release: Release | NextRelease, subject: str = "", *, held: bool = False
) -> str:
    """Which headline figure would take the probability across 50%, or that none within reach would.

    `subject` stands for the release, such as `it`. By default it is named. If the rest of a scenario is `held`, the
    figure is not that of the release alone, and the sentence says so.
    """
    return capitalised("with the rest of the scenario, " * held + _tipping(context, response, release, subject))


def _tipping(context: PageContext, response: Response, release: Release | NextRelease, subject: str) -> str:
    probabilities, name = response.curve["probability"], in_text(context.definition[response.series].name)
    tipping, measure = response.published_tipping_point, context.family.measure
    if tipping is None:
        far_side = "below" if probabilities.iloc[0] > 0.5 else "above"
        return f"no tipping point: no plausible figure for {subject or name} takes the {measure.noun} {far_side} 50%"
    falls = probabilities.iloc[0] > probabilities.iloc[-1]
    if not within_reach(tipping, release):
        far_side = "above" if falls == (tipping < release.expected) else "below"
        return f"only an extreme figure for {subject or name} would take the {measure.noun} {far_side} 50%"
    side = "below" if falls else "above"
    figure = release.headline.phrase(rounded_estimate(tipping, release.high90 - release.low90))
    condition = f"if {subject} comes in" if subject else f"with {name}"
    return f"{measure.over_half} {condition} {side} {figure}"


def verdict(chance: float) -> str:
    """One word for `Likelihood.chance`."""
    return next((word for least, word in _VERDICTS if chance >= least), "–")


def odds(chance: float) -> str:
    """`1 in 12 outcomes is as surprising`, without false precision."""
    if math.isnan(chance):
        return "The model does not judge revisions"
    if chance > 0.6:
        return "Most outcomes are more surprising"
    among = (
        "Under 1 in 1,000" if chance < 0.001 else f"1 in {float(f'{1 / chance:.{2 if chance > 0.05 else 1}g}'):,.0f}"
    )
    return f"{among} outcomes is as surprising"


def phase_change(phases: pd.DataFrame, now: str | None) -> str:
    """The day on which the phase would change, as a sentence; empty if the monitor names no phases."""
    if now is None:
        return ""
    turn, last = turning_day(phases, now), phases.iloc[-1]
    if turn is None:
        held = "be back at" if phases["changes"].any() else "still be"
        return f"The phase would {held} {now} on {day_name(phases.index[-1])}, when the last figure is due."
    later = f", and end as {last['phase']}" * (last["phase"] != turn["phase"])
    return f"The phase would turn from {now} to {turn['phase']} about {day_name(turn['day'])}{later}."


def reached(measure: Measure, phases: pd.DataFrame) -> str:
    """Where a scenario's last figures leave the number that the phase follows: `the chance of … in … to 80%`."""
    month, chance = phases[["latest_month", "latest_probability"]].iloc[-1]
    return f"the {measure.name} in {period_label(month)}, by then the last month with data, to {percent(chance)}"


def effects(
    definition: Definition, measure: Measure, scenario: Scenario, unchanged: Scenario, month: pd.Period
) -> list[str]:
    """What a scenario does to the probability, the outlook and the nowcast: a sentence for each that it moves."""

    def against(after: str, before: str) -> str:
        if not scenario.values:
            return f"is {after}"
        return f"would be {after}, " + ("as it is now" if after == before else f"against {before} now")

    said = list(scenario.warnings)
    if not math.isnan(scenario.probability):
        change = against(percent(scenario.probability), percent(scenario.baseline))
        said.append(f"The {measure.name} in {period_label(month)} {change}.")
    after, before = (percent(one.outlook["within"].iloc[-1]) for one in (scenario, unchanged))
    if after != before:
        said.append(f"The chance of one within the next year {against(after, before)}.")
    if (new := nowcast_in(scenario.gdp, month)) and (old := nowcast_in(unchanged.gdp, month)):
        headline = target_headline(definition)
        means = [headline.rescaled(one.mean) for one in (new, old)]
        if headline.text(means[0]) != headline.text(means[1]):
            change = against(headline.phrase(means[0]), headline.text(means[1]))
            said.append(f"The nowcast for {period_label(new.quarter)} {change}.")
    return said


def summary(context: PageContext) -> str:
    """The URL's scenario and what would follow from it, as a paragraph; empty if there is none."""
    assumptions, day = context.scenario, context.day
    scenario = context.results.scenario(assumptions)
    if not scenario.values:
        return ""
    said = [supposed(context.definition, scenario, assumptions.series, assumptions.path)]
    said += effects(context.definition, context.family.measure, scenario, day.what_if(), day.month)
    if context.family.gives_probability and turning_day(phases := context.results.phases(assumptions), day.phase):
        said.append(phase_change(phases, day.phase))
    if not math.isnan(chance := context.results.likelihood(assumptions).chance):
        said.append(f"The model finds this {verdict(chance).lower()}: {odds(chance).lower()}.")
    return " ".join(said)
