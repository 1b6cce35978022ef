"""What the World page's headline and titles claim about their numbers."""

import re

import pandas as pd

from greenshoots.dashboard.charts import world
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.wording.world import headline as world_headline

from .charts import start_of
from .claims import Claim, has_moved, is_chance, is_figure, period


def world_claims(board):
    """The World page's headline and charts."""
    view, month = View.parse("", "span=all"), pd.Period(board.as_of, "M")
    charts = {name: draw(board, view) for name, draw in world.CHARTS.items()}
    index, parts, news, cells = (chart.numbers for chart in charts.values())
    history, now, latest = index["weakness"], parts["contribution"].sum(), cells.iloc[-1].dropna()
    # A month is comparable if economies with nine tenths of today's weight are in it, and in all since.
    covered = (index[parts.index] > 0) @ parts["weight"] >= 0.9
    alike = history[covered[::-1].cummin()[::-1]]

    def peaks(chance, peak, when, first):
        is_highest = (
            is_chance(peak, alike.max()) and period(when) == alike.idxmax() if peak else now >= alike.max() - 1e-9
        )
        return (
            is_chance(chance, now) and is_highest and (period(first) if first else history.index[0]) == alike.index[0]
        )

    def counts(chances):
        def agrees(likely, among):
            return int(likely or 0) == (chances > 0.5).sum() and int(among or 1) == len(chances)

        return agrees

    likely = "is more likely than not"
    spread = rf"(?i:recession {likely} in (\d+) of|expansion {likely}(?: in all)?)(?: (\d+) \w+)?"
    forms = {
        "weakness": {
            "Weakness stands at {chance}, (?:the highest|against a peak of {chance} in {month}(?:, counting)?)"
            "(?: from {month} on| of these years)?": peaks
        },
        "contributions": {
            "{name} makes up {figure} of the {figure} points": lambda name, part, whole: (
                name == parts["contribution"].idxmax()
                and is_figure(part, 100 * parts["contribution"].max())
                and is_figure(whole, 100 * now)
            )
        },
        "weakness-news": {
            "The index for {month} {moved}(?:; {name} moved it most)?": lambda own, moved, name: (
                period(own) == month
                and has_moved(moved, now - news["impact"].sum(), now, start=start_of(board.since, month))
                and name in (None, news["impact"].abs().idxmax())
            )
        },
        "economies": {
            f"{{month}}: {spread}": lambda own, *rest: period(own) == month and counts(latest)(*rest),
            "{month}: recession is more likely than not in (.+)": lambda own, names: (
                period(own) == month and set(re.split(", | and ", names)) == set(latest.index[latest > 0.5])
            ),
        },
    }
    yield from (Claim(name, chart.title, forms[name]) for name, chart in charts.items())
    counted = pd.Series([row.probability for row in board.rows])[board.counted[:, -1]]
    yield Claim(
        "world",
        world_headline(board),
        {
            rf"The weakness index for {{month}} is {{chance}}\. {spread}\.": lambda own, chance, *rest: (
                period(own) == month and is_chance(chance, now) and counts(counted)(*rest)
            )
        },
    )
