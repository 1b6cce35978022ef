"""What `status` and `news` print, in headline units. It is slow to import, so commands import it when they run."""

import math
from typing import Any

import pandas as pd

from greenshoots.dashboard.wording import narrative, outlook
from greenshoots.dashboard.wording.formats import day_name, number, percent, period_label, points
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.headline import headline_of, target_headline
from greenshoots.model import Day, News

from .printing import print_facts, print_table, records

STATUS_FIELDS = (
    "as_of",
    "month",
    "probability",
    "probability_range",
    "latest_month",
    "latest_probability",
    "phase",
    "provisional",
    "basis",
    "refit_day",
)
_OF_RELEASES = ("period", "actual", "expected", "surprise", "headline_actual", "headline_expected", "months")


def gdp_records(definition: Definition, gdp: pd.DataFrame) -> list[dict[str, Any]]:
    """For JSON: the rows of `Day.gdp`, with the mean and the 90% band also in the headline's `unit`."""
    form = target_headline(definition)
    stated = {f"headline_{name}": form.rescaled(gdp[name]) for name in ("mean", "low90", "high90")}
    return records(gdp.assign(**stated, unit=form.unit))


def status_fields(definition: Definition, day: Day) -> dict[str, Any]:
    """For JSON: all that `status` says of a day."""
    tables = {name: records(getattr(day, name)) for name in ("outlook", "depth")}
    tables["gdp"] = gdp_records(definition, day.gdp)
    return {name: getattr(day, name) for name in STATUS_FIELDS} | tables | {"warnings": day.warnings}


def print_gdp(definition: Definition, gdp: pd.DataFrame) -> None:
    """The target by quarter, under its name and unit; nothing if there is no nowcast."""
    if gdp.empty:
        return
    print(f"\n{definition[definition.target or ''].name}, {narrative.target_units(definition)}")
    figures = gdp[["mean", "low90", "high90"]].map(lambda value: narrative.target_figure(definition, value))
    for (quarter, row), kind in zip(figures.iterrows(), gdp["kind"], strict=True):
        band = f"   nine chances in ten: {row['low90']} to {row['high90']}" * (row["low90"] != row["high90"])
        print(f"{period_label(str(quarter))}  {kind:<10}{row['mean']:>7}{band}")


def print_status(definition: Definition, day: Day) -> None:
    """The phase, the chances of recession, the target and the outlook."""
    if day.phase is not None:
        low, high = day.probability_range
        spread = f" (plausibly {percent(low)} to {percent(high)})" * (high - low >= narrative.NOTICEABLE_CHANCE)
        facts = [
            ("Phase", day.phase + " (provisional)" * day.provisional),
            (f"Recession in {period_label(day.month)}", percent(day.probability) + spread),
        ]
        if day.latest_month != day.month:
            latest = f"{percent(day.latest_probability)} (the last month with data)"
            facts.append((f"Recession in {period_label(day.latest_month)}", latest))
        if not math.isnan(within := day.outlook["within"].iloc[-1]):
            facts.append(("Recession within twelve months", percent(within)))
        print_facts(facts)
    if depth := outlook.depth(definition, day):
        print(depth)
    print_gdp(definition, day.gdp)
    _print_outlook(day)


def _print_outlook(day: Day) -> None:
    """Its record needs a replay of every release day, so that is left to `score`."""
    if day.outlook.isna().any(axis=None):  # the model gives no chances
        return
    names = {"probability": "Recession in it", "within": "At some time by then"}
    table = day.outlook.map(percent).rename(index=period_label, columns=names).rename_axis("Month")
    print_table(records(table), right=tuple(names.values()))
    print("The score command says how each of these chances has done against a constant.")


def news_fields(definition: Definition, news: News) -> dict[str, Any]:
    """For JSON: the contributions, and the nowcast in the headline's unit."""
    form = target_headline(definition)
    return {
        "gdp_headline_before": form.rescaled(news.gdp_before),
        "gdp_headline_after": form.rescaled(news.gdp_after),
        "gdp_unit": form.unit if definition.target else None,
        "contributions": [
            row
            | {
                "months": (months := int(row["months"])),
                "unit": headline_of(definition, row["series"]).over(months).unit,
            }
            if row["kind"] == "release"
            else {key: value for key, value in row.items() if key not in _OF_RELEASES}
            for row in records(news.contributions)
        ],
    }


def print_news(definition: Definition, news: News) -> None:
    """What moved since the earlier day, and a row for each cause."""
    print(f"Since {day_name(news.since)}:")
    if news.contributions.empty:
        print("Nothing the model reads has been published.")
    effects = {}
    if not math.isnan(news.after):
        moved = narrative.chance_movement(news.before, news.after)
        print(f"The chance of recession in {period_label(news.month)} {moved}.")
        effects["Chance, points"] = news.contributions["impact"].map(points)
    if not math.isnan(news.outlook_after):
        print(outlook.moved(news))
        effects["Within a year, points"] = news.contributions["outlook_impact"].map(points)
    if not math.isnan(news.gdp_before + news.gdp_after):
        moved = narrative.target_movement(definition, news.gdp_before, news.gdp_after)
        print(f"The nowcast for {period_label(news.quarter)} {moved}.")
        steps = news.contributions["gdp_impact"] * target_headline(definition).slope(news.gdp_before, news.gdp_after)
        effects["Nowcast, points"] = steps.map(lambda step: number(step, signed=True))
    causes = [narrative.cause(definition, row) for _, row in news.contributions.iterrows()]
    table = news.contributions[["day", "kind"]].rename(columns=str.capitalize).assign(**effects, Cause=causes)
    print_table(records(table.sort_values("Day", kind="stable")), right=tuple(effects))
