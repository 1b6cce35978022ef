"""What `what-if` prints. Its wording is slow to import, so it is kept from the other reports."""

import math
from typing import Any

import pandas as pd

from greenshoots.dashboard.questions.footing import Footing
from greenshoots.dashboard.questions.serialising import records
from greenshoots.dashboard.questions.what_if import Consequences
from greenshoots.dashboard.wording import scenarios
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.headline import headline_of
from greenshoots.model import Scenario

from .printing import print_heading, print_table
from .reports import print_gdp


def print_what_if(answer: Consequences) -> None:
    """What a scenario would do and how likely it is, then its figures; without any, the releases that matter most."""
    definition, scenario, ranking = answer.footing.definition, answer.scenario, answer.ranking
    measure = answer.footing.measure
    print_heading(answer.footing)
    print(*scenarios.effects(definition, measure, scenario, answer.unchanged, answer.month), sep="\n")
    if answer.phases is not None:
        if answer.within_reach:
            print(f"These figures take {scenarios.reached(measure, answer.phases)}.")
        print(scenarios.phase_change(answer.phases, answer.phase))
    if not math.isnan(chance := answer.likelihood.chance):
        print(f"{scenarios.verdict(chance)}: {scenarios.odds(chance).lower()}.")
    print_table(_figure_rows(definition, scenario) if ranking is None else _ranking_rows(answer.footing, ranking))
    print_gdp(definition, scenario.gdp)


def _figure_rows(definition: Definition, scenario: Scenario) -> list[dict[str, Any]]:
    return [
        {name: row[name] for name in ("series", "period", "kind", "due")}
        | {"period": f"{row['period']} {form.gap}".strip(), "supposed": form.phrase(row["published"])}
        | {"as --set": row["value"]}
        for row in records(scenario.figures)
        for form in [headline_of(definition, row["series"]).over(row["months"])]
    ]


def _ranking_rows(footing: Footing, ranking: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {name: row[name] for name in ("series", "period", "due")}
        | {"could put": scenarios.reach(footing.definition, footing.measure, row)}
        for row in records(ranking)
    ]
