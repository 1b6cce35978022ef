"""The probability's range, the depth of a recession and the outlook, as lines of `status` and `news`."""

import math
from typing import TYPE_CHECKING

from .printing import print_facts, print_table

if TYPE_CHECKING:
    from greenshoots.model import Day, News


def print_range_and_depth(day: "Day") -> None:
    """A line for each, if the model gives them."""
    from greenshoots.dashboard.wording.formats import percent
    from greenshoots.dashboard.wording.outlook import depth_of, range_of

    facts = {
        f"Plausible models, for {day.month}": range_of(day),
        "If a recession, it looks": depth_of(day),
        "Chance of each kind": ", ".join(f"{kind} {percent(one)}" for kind, one in day.depth["probability"].items()),
    }
    print_facts((label, value) for label, value in facts.items() if value)


def print_outlook(day: "Day", monitor: str, model: str) -> None:
    """The next twelve months, if the model gives chances. Their record needs a replay, so `score` has it."""
    from greenshoots.dashboard.wording.formats import percent
    from greenshoots.model.families import MAIN_MODEL, family_named

    if math.isnan(day.probability) or family_named(model).caution:
        return
    names = {"probability": "recession in it", "within": "at some time by then"}
    table = day.outlook.dropna(axis=1).map(percent).rename(columns=names)
    print_table(table.reset_index().to_dict("records"))
    option = f" --model {model}" * (model != MAIN_MODEL)
    print(f"\n`greenshoots score {monitor}{option}` says how far ahead this outlook has had skill.")


def print_outlook_change(news: "News") -> None:
    """The line to which the contributions' `outlook impact` adds up, if the model gives it."""
    from greenshoots.dashboard.wording.formats import percent
    from greenshoots.model.interface.family import OUTLOOK_MONTHS

    if not math.isnan(news.outlook_after):
        print(
            f"Outlook, a recession by {news.month + OUTLOOK_MONTHS}: {percent(news.outlook_before)} on {news.since}, "
            f"{percent(news.outlook_after)} on {news.until}"
        )
