"""What the pages' headlines claim about their tiles and tables."""

import re

import numpy as np
import pandas as pd
from dash import html

from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.pages import PAGES

from ..pages import texts
from .charts import DOWNTURNS, nouns
from .claims import Claim, is_chance, is_figure, matched, period, value_of


def _state_holds(state, badge, day):
    """Whether the words before the headline's figure fit that figure, the badge and the tile's other figure."""
    if waiting := matched("the (.+) has not yet been (?:called over|lifted)", state):
        return waiting[0] == badge and max(day.probability, day.latest_probability) <= 0.5
    words, month, chance = matched(r"(.+?)(?: in {month} \({chance}\))?", state)
    phases = {"expanding": "expansion", "more likely than not": "warning", "in recession": "recession"}
    phase = next((one for key, one in phases.items() if words.endswith(key)), " ".join(words.split()[-2:]))
    value = day.latest_probability if month else day.probability
    is_dated = not month or (period(month) == day.latest_month and is_chance(chance, value))
    return phase == badge and is_dated and (value > 0.5) == (phase in ("warning", *DOWNTURNS))


def now_claims(context):
    """The headline, and the tiles of the probability and its change."""
    lead, tiles, *_ = PAGES[""].layout(context)
    *badge, headline = texts(lead)
    day, name, badge = context.day, nouns(context)[0], "".join(badge).partition(",")[0].lower()

    def is_own(month, chance):
        return period(month) == day.month and is_chance(chance, day.probability)

    def is_change(month, since, change, rest):
        then = context.monitor.as_of(pd.Timestamp(since).date())
        path = pd.concat([pd.Series({then.month: then.probability}), then.outlook["probability"]])
        before, moved = path.get(day.month, np.nan), 100 * (day.probability - path.get(day.month, np.nan))
        if (then.month != day.month) != bool(month):
            return False
        if month:
            told = matched(
                r"The \w+ was {chance}, as a forecast\. The headline then was for {month}: {chance}\..*", rest
            )
            if not (told and period(month) == day.month and period(told[1]) == then.month):
                return False
            if not (is_chance(told[2], then.probability) and (np.isnan(before) or is_chance(told[0], before))):
                return False
        causes = [value_of(one) for one in re.findall(r": ([+−][\d.]*\d)(?: points of \w+)?\.", rest)]
        adds_up = not causes or abs(sum(causes) - value_of(change or "0")) < 1.5
        return adds_up and (np.isnan(before) or (is_figure(change, moved) if change else abs(moved) < 0.1))

    yield Claim(
        "headline",
        headline,
        {
            rf".+?: (?:(.+)\. The|the) {name} in {{month}} is {{chance}}\.": lambda state, *figure: (
                is_own(*figure) and (state is None or _state_holds(state, badge, day))
            )
        },
    )
    own, change = (texts(tile) for tile in tiles.children[:2])
    yield Claim("tile", " | ".join(own[:2]), {rf"{name.capitalize()} in {{month}} \| {{chance}}": is_own})
    yield Claim(
        "change",
        f"{change[0]} | {change[1]} | {''.join(change[2:])}",
        {r"Change(?: for {month})? since {day} \| (?:{figure}|Under 0\.1) points \| (.*)": is_change},
    )


def _table_in(card):
    """The cells of a card's table, by heading."""
    rows = [one.children for one in card._traverse() if isinstance(one, html.Tr)]
    head, *body = ([" ".join(texts(cell)) for cell in row] for row in rows) if rows else [[]]
    return pd.DataFrame(body, columns=head)


def calls_claim(context):
    """The title over the table of calls."""
    card = PAGES["real-time"].layout(context)[-1]
    verdicts = _table_in(card).get("Verdict", pd.Series()).tolist()
    counts = len(verdicts), verdicts.count("False alarm"), verdicts.count("Reversed")
    forms = {
        "No call by this day": lambda: not verdicts,
        r"(\d+) calls? that it would have made: (\d+) false alarms?, (\d+) reversed(?:, (\d+) not judged)?": (
            lambda *told: tuple(map(int, told[:3])) == counts and int(told[3] or 0) <= counts[0] - sum(counts[1:])
        ),
    }
    return Claim("calls", texts(card)[0], forms)


def signal_claim(context):
    """The answer to "What would it take?", against its table and the scenario that its link tries."""
    card = PAGES["what-if"].layout(context)[1]
    links = [one.href for one in card._traverse() if isinstance(one, html.A) and texts(one) == ["Try this scenario"]]

    def agrees(signal, due, month, chance):
        tried = context.with_view(View.parse("", links[0].partition("?")[2]))
        phases = tried.day.phases(scenario := tried.results.scenario(tried.scenario))
        value, signals = scenario.path["probability"].get(period(month), np.nan), context.definition.signals
        return (
            pd.Timestamp(due) == pd.to_datetime(_table_in(card)["Due"], format="%d %b %Y").max()
            and period(month) == phases["latest_month"].iloc[-1] == period(tried.view.get("month"))
            and is_chance(chance, value)
            and (value >= signals.high if signal == "recession" else value <= signals.low)
        )

    forms = {
        r"No plausible releases would signal .*|No such release is due .*": lambda: not links,
        r".+ would signal {name} by {day} These take the .+? in {month}, by then .+? to {chance}\..*": agrees,
    }
    return Claim("signal", " ".join(texts(card)[:2]), forms)
