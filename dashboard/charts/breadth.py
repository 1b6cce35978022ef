"""Charts of how widely the indicators are falling, and how many have turned up."""

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import count, period_label
from greenshoots.dashboard.wording.hindsight import figures_as
from greenshoots.data.calendar.periods import months_in
from greenshoots.data.monitor.blocks import blocks
from greenshoots.model.charts.chart import Axis, Chart, Heatmap, Line, NoChart
from greenshoots.model.real_time.momentum import breadth

from .common import midpoints, month_start, recent, recession_shades, source_line
from .palette import GREEN, RED

_MONTHS, _MOST_ROWS, _ROW_PIXELS = 36, 40, 30
_DEEPEST = 3.0  # usual changes, which get the full colour


def _moves(context: PageContext) -> pd.DataFrame:
    moves = context.results.kept("momentum", "Reading the indicators", lambda _: context.day.momentum)
    if moves.empty or not breadth(moves)["counted"].iloc[-1]:
        raise NoChart("No indicator has three recent months of figures. Choose another day.")
    return moves


def _finding(counts: pd.DataFrame) -> str:
    counted, falling, turned = counts.iloc[-1]
    return f"{period_label(counts.index[-1])}: {falling} of {count(counted, 'indicator')} falling, {turned} turned up"


def momentum_chart(context: PageContext) -> Chart:
    """A row for each indicator, by block, and a column for each of the last months."""
    moves, definition = _moves(context), context.definition
    order = [name for ids in blocks(definition).values() for name in ids if name in moves]
    table = moves[order].iloc[-_MONTHS:].rename(columns=lambda name: definition[name].name)
    shown = table
    if is_crowded := len(order) > _MOST_ROWS:
        own = {block: [name for name in ids if name in moves] for block, ids in blocks(definition).items()}
        shown = pd.DataFrame({block: moves[ids].median(axis=1) for block, ids in own.items() if ids}).iloc[-_MONTHS:]
    months, rows = months_in(table.index).tolist(), len(shown.columns)
    edges = np.array([month_start(month) for month in range(months[0], months[-1] + 2)])
    values = 0.5 - 0.5 * np.clip(shown.to_numpy().T / _DEEPEST, -1, 1)
    cells = Heatmap("Change", edges, np.arange(rows + 1) - 0.5, values, named_rows=True, ends=("Rising", "Falling"))
    return Chart(
        _finding(breadth(moves)),
        f"Each {'block’s median' if is_crowded else 'indicator’s'} change over three months, "
        f"{figures_as(context.day.basis)}: red is falling. Those that rise in recessions are turned over.",
        source_line(context),
        Axis(kind="date", limits=(edges[0], edges[-1])),
        Axis(limits=(rows - 0.5, -0.5), ticks=tuple((float(k), name) for k, name in enumerate(shown.columns))),
        (cells,),
        table,
        100 + _ROW_PIXELS * rows,
    )


def breadth_chart(context: PageContext) -> Chart:
    """The shares of the indicators that are falling and that have turned up."""
    counts = recent(context, breadth(_moves(context)).query("counted > 0"))
    x, shares = midpoints(counts.index), counts.div(counts["counted"], axis=0)
    return Chart(
        _finding(counts),
        f"Shares of the indicators, {figures_as(context.day.basis)}. Falling is over three months. One has turned up "
        "if it is rising, and was falling three months before.",
        source_line(context),
        Axis(kind="date", limits=(x[0], x[-1])),
        Axis(kind="percent", limits=(-0.03, 1.03)),
        (
            Line("Falling", x, shares["falling"].to_numpy(), RED),
            Line("Turned up", x, shares["turned_up"].to_numpy(), GREEN, thin=True),
            *recession_shades(context, x[0], x[-1]),
        ),
        counts,
    )
