"""What the answers look like at a terminal. It is slow to import, so commands import it when they run."""

import math
from typing import TYPE_CHECKING

import pandas as pd

from greenshoots.dashboard.questions.explain import Reasons
from greenshoots.dashboard.questions.fit import Fitted
from greenshoots.dashboard.questions.news import Changes
from greenshoots.dashboard.questions.serialising import records
from greenshoots.dashboard.questions.status import Status
from greenshoots.dashboard.wording import narrative, outlook, reasons
from greenshoots.dashboard.wording.formats import capitalised, day_name, number, percent, period_label, points
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.headline import target_headline
from greenshoots.model.runtime.measure import CHANCE

from .printing import print_facts, print_heading, print_table

if TYPE_CHECKING:  # `status` must not wait for the store
    from greenshoots.dashboard.questions.reproduce import Reproduction


def print_gdp(definition: Definition, gdp: pd.DataFrame) -> None:
    """The target by quarter, under its name and unit; nothing if there is no nowcast."""
    if gdp.empty:
        return
    print(f"\n{definition[definition.target or ''].name}, {narrative.target_units(definition)}")
    figures = gdp[["mean", "low90", "high90"]].map(lambda value: narrative.target_figure(definition, value))
    for (quarter, row), kind in zip(figures.iterrows(), gdp["kind"], strict=True):
        band = f"   nine chances in ten: {row['low90']} to {row['high90']}" * (row["low90"] != row["high90"])
        print(f"{period_label(str(quarter))}  {kind:<10}{row['mean']:>7}{band}")


def print_status(day: Status) -> None:
    """The phase, the chances of recession, the target and the outlook."""
    definition = day.footing.definition
    print_heading(day.footing)
    if day.footing.has_probability:
        low, high = day.probability_range
        spread = f" (plausibly {percent(low)} to {percent(high)})" * (high - low >= narrative.NOTICEABLE_CHANCE)
        what = "Recession" if day.footing.measure == CHANCE else capitalised(day.footing.measure.name)
        facts = [
            ("Phase", day.phase + " (provisional)" * day.provisional if day.phase else narrative.no_phase(definition)),
            (f"{what} in {period_label(day.month)}", percent(day.probability) + spread),
        ]
        if day.latest_month != day.month:
            latest = f"{percent(day.latest_probability)} (the last month with data)"
            facts.append((f"{what} in {period_label(day.latest_month)}", latest))
        if not math.isnan(within := day.outlook["within"].iloc[-1]):
            facts.append(("Recession within twelve months", percent(within)))
        print_facts(facts)
    if depth := outlook.depth(definition, day):
        print(depth)
    print_gdp(definition, day.gdp)
    _print_outlook(day)


def _print_outlook(day: Status) -> None:
    """Its record needs a replay of every release day, so that is left to `score`."""
    if day.outlook.isna().any(axis=None):  # the model gives no chances
        return
    names = {"probability": "Recession in it", "within": "At some time by then"}
    table = day.outlook.map(percent).rename(index=period_label, columns=names).rename_axis("Month")
    print_table(records(table), right=tuple(names.values()))
    print("The score command says how each of these chances has done against a constant.")


def print_news(changes: Changes) -> None:
    """What moved since the earlier day, and a row for each cause."""
    definition, news = changes.footing.definition, changes.news
    print_heading(changes.footing)
    print(f"Since {day_name(news.since)}:")
    if news.contributions.empty:
        print("Nothing the model reads has been published.")
    effects = {}
    if not math.isnan(news.after):
        print(f"{narrative.news_finding(changes.footing.measure, news)}.")
        effects[f"{capitalised(changes.footing.measure.noun)}, points"] = news.contributions["impact"].map(points)
    if not math.isnan(news.outlook_after):
        print(f"{outlook.moved(news)}.")
        effects["Within a year, points"] = news.contributions["outlook_impact"].map(points)
    if (steps := changes.nowcast_steps) is not None:
        moved = narrative.target_movement(definition, news.gdp_before, news.gdp_after)
        print(f"The nowcast for {period_label(news.quarter)} {moved}.")
        effects["Nowcast, points"] = steps.map(lambda step: number(step, signed=True))
    causes = [narrative.cause(definition, row) for _, row in news.contributions.iterrows()]
    table = news.contributions[["day", "kind"]].rename(columns=str.capitalize).assign(**effects, Cause=causes)
    print_table(records(table.sort_values("Day", kind="stable")), right=tuple(effects))


def print_reasons(answer: Reasons) -> None:
    """The level in a sentence, each block's part, and the rules."""
    definition, measure, why = answer.footing.definition, answer.footing.measure, answer.explanation
    print_heading(answer.footing)
    parts = {"Factor": [number(one, signed=True) for one in (why.factor_baseline, *why.blocks["factor_impact"])]}
    if answer.footing.has_probability:
        print(f"{reasons.level_finding(measure, why)}.")
        chances = [percent(why.baseline), *map(points, why.blocks["impact"])]
        alone = ["", *("not read" if math.isnan(one) else percent(one) for one in why.blocks["alone"])]
        parts = {f"{capitalised(measure.noun)}, points": chances, "Alone": alone} | parts
    if not math.isnan(why.gdp):
        steps = why.blocks["gdp_impact"] * target_headline(definition).slope(why.gdp_baseline, why.gdp)
        start = narrative.target_figure(definition, why.gdp_baseline)
        parts["Nowcast, points"] = [start, *(number(one, signed=True) for one in steps)]
    names = pd.Index(["Neutral", *map(reasons.block_title, why.blocks.index)], name="Block")
    print_table(records(pd.DataFrame(parts, names)), right=tuple(parts))
    rows = reasons.rule_rows(definition, answer.rules)
    print_table([dict(zip(reasons.RULE_COLUMNS, row, strict=True)) for row in rows])
    if rows and answer.footing.has_probability:
        print(reasons.rules_verdict(definition, why, answer.rules))


def print_reproduction(answer: "Reproduction") -> None:
    """The verdict, then each figure as it was said and as it is now."""
    said = answer.statement
    print_heading(answer.status.footing)
    print(f"{capitalised(said.occasion)} of {said.written:%Y-%m-%d %H:%M}" + f", by {said.by}" * bool(said.by) + ".")
    print(f"Reason: {said.reason}\n" * bool(said.reason), end="")
    verdict = f"The figures do not match: {', '.join(answer.differing)}." if answer.differing else "The figures match."
    briefing = {
        True: " So do the briefing's words and charts.",
        False: " The briefing's words or charts differ.",
        None: "",
    }
    print(verdict + briefing[answer.briefing_matches and not answer.differing if said.briefing else None])

    def shown(value: object) -> str:
        return f"{value:.6f}" if isinstance(value, float) else str(value or "")

    rows = [{"Figure": name, "Said": shown(then), "Now": shown(now)} for name, (then, now) in answer.figures.items()]
    print_table(rows, right=("Said", "Now"))


def print_fit(fitted: Fitted) -> None:
    """The facts of the estimation, the parameters and the model's own tables."""
    estimates = fitted.estimates
    print_facts(
        [
            ("Data as of", fitted.footing.as_of),
            ("Converged", "yes" if estimates.converged else "no"),
            ("Log likelihood", f"{estimates.log_likelihood:.2f}"),
            ("Figures treated as outliers", len(fitted.outliers)),
        ]
    )
    print_facts((name.replace("_", " ").capitalize(), value) for name, value in estimates.extras.items())
    print(*fitted.notes, sep="\n")
    print_table(records(estimates.table))
    for title, table in fitted.tables.items():
        print(f"\n{title}", end="")
        print_table(records(table))
