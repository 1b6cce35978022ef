"""Which days are read, and with which options."""

import pandas as pd

from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View

from .charts import SLOW, UNREAD, chart_claims
from .pages import calls_claim, now_claims, signal_claim


def day_claims(workspace, monitor, day, rng, *, slow=True, model="switching"):
    """Every claim about one day, with the pages' options drawn at random."""
    view = View.parse("", f"economy={monitor}&day={day}&model={model}")
    context = PageContext(workspace, view)
    upcoming, days = context.day.upcoming, context.monitor.days
    focus, other = rng.choice(upcoming.index.tolist(), 2)
    since = max(days[0], (pd.Timestamp(day) - pd.Timedelta(days=int(rng.integers(1, 70)))).date())
    options = {
        "since": str(since),
        "focus": focus,
        "item": "",
        "form": rng.choice(["quarterly", "monthly", "index"]),
        "zoom": rng.choice(["episode", "2", "0.5"]),
        "quarter": str(max(context.day.month.asfreq("Q") - int(rng.integers(2)), pd.Period(days[0], "Q"))),
    }
    for name, values in {
        "by": ["block", "series"],
        "of": ["probability", "factor", "gdp"],
        "align": ["peak", "shoots"],
    }.items():
        options[name] = values[since.toordinal() % len(values)]
    for name in (focus, other)[: rng.integers(3)]:
        options[f"set.{name}"] = f"{upcoming[rng.choice(['low90', 'high90'])][name]:.6g}"
    chosen = context.with_view(view.changed(options))
    names = [name for name in CHARTS if name not in {*UNREAD, "indicator", "variant"} and (slow or name not in SLOW)]
    yield from chart_claims(chosen, [*names, *["first-page"] * (model != "leading")])
    yield from chart_claims(context.with_view(view.changed({"item": focus})), ["indicator"])
    yield from now_claims(context)
    if slow:
        yield calls_claim(context)
        yield signal_claim(context.with_view(view.changed({"tab": "inverse", "months": rng.choice(["1", "2"])})))


def spread_of_days(monitor, amount, rng):
    """Half at random, and half from those on which the model leans to recession or its two numbers disagree."""
    table = monitor.replay().table.iloc[30:]
    own, latest = table["probability"], table["latest_probability"]
    pools = table.index, table.index[(own > 0.5) != (latest > 0.5)], table.index, table.index[latest > 0.3]
    pools = [pool for pool in pools if len(pool)]
    return [pools[k % len(pools)][rng.integers(len(pools[k % len(pools)]))].date() for k in range(amount)]
