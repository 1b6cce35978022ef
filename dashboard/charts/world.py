"""The board's charts: the weakness index, each economy's part in it and in its news, and economies by month."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.wording import world as words
from greenshoots.dashboard.wording.formats import capitalised, day_name, listed, number, percent, period_label, points
from greenshoots.dashboard.wording.narrative import NEGLIGIBLE
from greenshoots.data.calendar.periods import month_index, period_name
from greenshoots.data.catalogue import economies
from greenshoots.data.support.arrays import Floats
from greenshoots.model.charts.chart import Axis, Band, Bars, Chart, Heatmap, Line, NoChart
from greenshoots.model.world.board import Board, Row

from .common import PROBABILITY_AXIS, midpoints, month_start
from .palette import BLUE, DISTINCT_COLOURS, GREY, RED

SPANS = {"25": "25 years", "10": "10 years", "3": "3 years", "all": "All"}
ORDERS = {"region": "By region", "chance": "By chance", "change": "By change", "weight": "By weight"}
_ELSEWHERE = "Other"
_MOST_BARS = 8
_LEAST_COVERAGE = 0.9  # of the day's weights
_LABEL_LETTERS = 24
_ROW_PIXELS = 19


def _regions() -> list[str]:
    return [*dict.fromkeys(economy.region for economy in economies()), _ELSEWHERE]


def _region(row: Row) -> str:
    return row.identity.economy.region if row.identity and row.identity.economy else _ELSEWHERE


def in_order(board: Board, view: View) -> list[int]:
    """The rows' positions in the order that the view asks for."""
    chosen, regions = view.choice("order", tuple(ORDERS)), _regions()

    def rank(k: int) -> tuple[bool, float, float]:
        row = board.rows[k]
        size = -(row.identity.weight or 0) if row.identity else 0
        if chosen == "region":
            return False, regions.index(_region(row)), size
        first = {"chance": row.probability, "change": abs(row.change), "weight": board.weights[k]}[chosen]
        return not board.current[k, -1], -np.nan_to_num(first), size

    return sorted(range(len(board.rows)), key=rank)


def table_rows(board: Board, view: View) -> list[int]:
    """Those of `in_order`, with the ones that are left out of the index last."""
    return sorted(in_order(board, view), key=lambda k: bool(words.left_out(board, k)))


def heatmap_rows(board: Board, view: View) -> list[int]:
    """Those of `in_order` that have a probability in the months shown."""
    return [k for k in in_order(board, view) if board.current[k, _shown(board, view)].any()]


def _shown(board: Board, view: View) -> slice:
    span = view.choice("span", tuple(SPANS))
    return slice(0 if span == "all" else -12 * int(span), None)


def _require_index(board: Board) -> None:
    if not board.weights.any():
        raise NoChart("No monitor has a chance of recession on this day. Choose another day or model.")


def _time_axis(months: range) -> Axis:
    return Axis(kind="date", limits=(month_start(months.start), month_start(months.stop)))


def _short(label: str) -> str:
    return label if len(label) <= _LABEL_LETTERS else f"{label[: _LABEL_LETTERS - 1]}…"


def index_chart(board: Board, view: View) -> Chart:
    """The index by month, over the regions' contributions."""
    _require_index(board)
    shown = _shown(board, view)
    months, history, parts = board.months[shown], board.history[shown], board.monthly_contributions[:, shown]
    index = month_index(months)
    x, below, bands = midpoints(index), np.zeros(len(months)), []
    for region, colour in zip(_regions(), (*DISTINCT_COLOURS[: len(_regions()) - 1], GREY), strict=True):
        if (part := parts[[_region(row) == region for row in board.rows]].sum(axis=0)).any():
            bands.append(Band(region, x, below, below + part, colour, 0.6))
            below = below + part
    # In its first years the index is of other economies, so they hold no peak to set it against.
    partial = np.flatnonzero(board.weights @ board.counted[:, shown] < _LEAST_COVERAGE)
    start = int(partial[-1]) + 1 if partial.size else 0
    peak, first = start + int(history[start:].argmax()), period_label(period_name(months[start]))
    highest = f"against a peak of {percent(history[peak])} in {period_label(period_name(months[peak]))}"
    years = f"from {first} on" if start else "of these years"
    fewer = f" Before {first} it covers fewer economies." * bool(start)
    numbers = pd.DataFrame(np.column_stack([history, parts.T]), index, ["weakness", *words.labels(board)])
    return Chart(
        f"Weakness stands at {percent(board.weakness)}, "
        + (f"the highest {years}" if peak == len(months) - 1 else highest + f", counting {years}" * bool(start)),
        f"{capitalised(words.meaning(board))}, and each region’s part. {words.timing(board)}.{fewer}",
        words.source(board),
        _time_axis(months),
        PROBABILITY_AXIS,
        (Line("Weakness index", x, history, GREY, thin=True), *bands),
        numbers,
        300,
    )


def _bars(
    board: Board, sizes: Floats, write: Callable[[float], str], title: str, subtitle: str, numbers: pd.DataFrame
) -> Chart:
    """The largest few by name and the rest together, so that the bars add up."""
    labels, order = words.labels(board), [k for k in np.argsort(-np.abs(sizes), kind="stable") if board.weights[k]]
    named = order if len(order) <= _MOST_BARS + 1 else order[:_MOST_BARS]
    names, values = [_short(labels[k]) for k in named], sizes[named]
    if rest := order[len(named) :]:
        names, values = [*names, f"{len(rest)} others"], np.append(values, sizes[rest].sum())
    rows, low, high = -np.arange(len(names), dtype=float), min(100 * values.min(), 0), max(100 * values.max(), 0)
    room = max(0.22 * (high - low), 0.1)  # for the labels
    bars = (
        Bars(name, rows[side], 100 * values[side], colour, None, tuple(map(write, values[side])), True, keyed=False)
        for name, colour, side in (("Adds", RED, values >= 0), ("Takes off", BLUE, values < 0))
        if side.any()
    )
    return Chart(
        title,
        subtitle,
        words.source(board),
        Axis("Percentage points", limits=(low - room * (low < 0), high + room)),
        Axis(limits=(rows[-1] - 0.6, 0.6), ticks=tuple(zip(rows.tolist(), names, strict=True))),
        tuple(bars),
        numbers.set_axis(pd.Index(labels, name="economy")).iloc[order],
        90 + 26 * len(names),
    )


def contributions_chart(board: Board, _: View) -> Chart:
    """Each economy's weight times its probability."""
    _require_index(board)
    largest, parts = int(board.contributions.argmax()), board.contributions
    chances = [row.probability for row in board.rows]
    return _bars(
        board,
        parts,
        lambda part: number(100 * part, 1),
        f"{words.labels(board)[largest]} makes up {100 * parts[largest]:.1f} of the {100 * board.weakness:.1f} points",
        f"Each economy’s weight times its {words.measure(board).name} in {words.month(board)}.",
        pd.DataFrame({"weight": board.weights, "probability": chances, "contribution": parts}),
    )


def news_chart(board: Board, _: View) -> Chart:
    """Each economy's weight times the change in its probability."""
    _require_index(board)
    mover, after = int(np.abs(board.impacts).argmax()), np.array([row.probability for row in board.rows])
    most = f"; {words.labels(board)[mover]} moved it most" if abs(board.impacts[mover]) >= NEGLIGIBLE else ""
    before = [row.summary.before if row.summary else np.nan for row in board.rows]
    return _bars(
        board,
        board.impacts,
        points,
        words.movement(board) + most,
        f"What each economy’s news since {day_name(board.since)} did to the index for {words.month(board)}.",
        pd.DataFrame({"weight": board.weights, "before": before, "after": after, "impact": board.impacts}),
    )


def heatmap_chart(board: Board, view: View, only: Sequence[int] | None = None) -> Chart:
    """A row for each economy, or for `only` those, and a column for each month."""
    order, shown, labels = list(only or heatmap_rows(board, view)), _shown(board, view), words.labels(board)
    if not order:
        raise NoChart("No monitor has figures for these years. Choose a longer period or another day.")
    months, values = board.months[shown], np.where(board.current, board.paths, np.nan)[order, shown]
    weak = [labels[k] for k, path in zip(order, values, strict=True) if path[-1] > 0.5]
    recent = [board.rows[k] for k in order if board.current[k, -1]]
    measure = words.measure(board)
    finding = f"{measure.over_half} in {listed(weak)}" if 0 < len(weak) <= 3 else words.spread(board, recent)
    finding = finding if recent else "none of these monitors has recent figures"
    edges = np.array([month_start(month) for month in range(months.start, months.stop + 1)])
    name = capitalised(measure.name)
    cells = Heatmap(name, edges, np.arange(len(order) + 1) - 0.5, values, named_rows=True)
    return Chart(
        f"{words.month(board)}: {finding}",
        f"{name} by economy and month: blue below one half, red above. {words.timing(board)}.",
        words.source(board),
        _time_axis(months),
        Axis(limits=(len(order) - 0.5, -0.5), ticks=tuple((float(y), _short(labels[k])) for y, k in enumerate(order))),
        (cells,),
        pd.DataFrame(values.T, month_index(months), [labels[k] for k in order]),
        80 + max(_ROW_PIXELS * len(order), min(36 * len(order), 240)),
    )


CHARTS: dict[str, Callable[[Board, View], Chart]] = {
    "weakness": index_chart,
    "contributions": contributions_chart,
    "weakness-news": news_chart,
    "economies": heatmap_chart,
}
