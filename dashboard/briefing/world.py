"""The briefing on all economies."""

import math

import numpy as np
import pandas as pd

from greenshoots.dashboard.charts import world as charts
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.wording import world as words
from greenshoots.dashboard.wording.formats import capitalised, day_name, listed, percent, points
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.dashboard.wording.narrative import NEGLIGIBLE, chance_movement
from greenshoots.model.families import MAIN_MODEL
from greenshoots.model.world.board import Board

from .command import command_line, folder_argument
from .document import Briefing, FirstPage, KeyFigure, Section, Table

_ROWS_A_HEATMAP = 20  # which a slide can label
_MOVERS = 3


def compose_world(board: Board, view: View) -> Briefing:
    """The board as a document. Raises `NoChart` if it has no index."""
    index, rows = charts.index_chart(board, view), charts.heatmap_rows(board, view)
    drawn = {name: charts.CHARTS[name](board, view) for name in ("contributions", "weakness-news")}
    for k, part in enumerate(np.array_split(rows, math.ceil(len(rows) / _ROWS_A_HEATMAP)) if rows else []):
        drawn[f"economies.{k}"] = charts.heatmap_chart(board, view, part.tolist())
    labels = words.labels(board)
    reasons = [f"{name}: {page_words(reason)}" for k, name in enumerate(labels) if (reason := words.left_out(board, k))]
    page = FirstPage(
        words.headline(board),
        tuple(KeyFigure(*figure) for figure in words.key_figures(board)),
        index,
        (_changed(board), _weak(board)),
        tuple(words.caveats(board)),
    )
    method = Section("Sources and method", (words.METHOD, *reasons))
    tables = _tables(board, view)
    return Briefing("World", board.as_of, words.source(board), page, (), drawn, tables, method, _command(board, view))


def _tables(board: Board, view: View) -> tuple[Table, Table]:
    """The page's table in two, for a sheet of paper is narrower."""
    labels, (*state, cause, release, age) = words.labels(board), words.columns(board)
    lines = [(labels[k], *words.cells(board, k)) for k in charts.in_order(board, view) if board.counted[k, -1]]
    figures, news = tuple(line[:-3] for line in lines), tuple((line[0], *line[-3:]) for line in lines)
    return (
        Table(f"The economies in {words.month(board)}", ("Economy", *state), figures, (2, 3, 4)),
        Table("What moved each, and what comes next", ("Economy", cause, release, age), news),
    )


def _changed(board: Board) -> Section:
    labels, lines = words.labels(board), [f"{words.movement(board)}."]
    for k in np.argsort(-np.abs(board.impacts), kind="stable")[:_MOVERS].tolist():
        if (summary := board.rows[k].summary) and abs(board.impacts[k]) >= NEGLIGIBLE:
            cause = words.cells(board, k).cause
            lines.append(
                f"{labels[k]}, {points(board.impacts[k])} points of the index: its {words.measure(board).name} "
                f"{chance_movement(summary.before, summary.probability)}." + f" Main cause: {cause}." * bool(cause)
            )
    return Section(f"What changed since {day_name(board.since)}", tuple(lines))


def _weak(board: Board) -> Section:
    labels, order = words.labels(board), np.argsort(-board.contributions, kind="stable").tolist()
    chances = {labels[k]: board.rows[k].probability for k in order if board.counted[k, -1]}
    likely = [f"{name} ({percent(chance)})" for name, chance in chances.items() if chance > 0.5]
    highest = max(chances, key=chances.__getitem__)
    said = (
        f"{capitalised(words.measure(board).over_half)} in {listed(likely)}."
        if likely
        else f"The highest {words.measure(board).name} is in {highest}, at {percent(chances[highest])}."
    )
    return Section("Where the weakness is", (said,))


def _command(board: Board, view: View) -> str:
    recipe = board.rows[0].entry.recipe
    line = ["greenshoots", "board", *(folder_argument(row.entry.folder) for row in board.rows)]
    line += ["--as-of", str(board.as_of), "--since", str(board.since)]
    line += ["--model", recipe.model] * (recipe.model != MAIN_MODEL)
    line += ["--refit", recipe.refit] if recipe.refit else []
    line += {True: ["--robust"], False: ["--plain"], None: []}[recipe.robust]
    line += ["--real-time"] * board.real_time + ["--count-doubted"] * board.count_doubted
    for name, options in (("span", charts.SPANS), ("order", charts.ORDERS)):
        chosen = view.choice(name, tuple(options))
        line += [f"--{name}", chosen] * (chosen != next(iter(options)))
    return command_line(line)


def economies_numbers(board: Board, view: View) -> pd.DataFrame:
    """The table for a spreadsheet: figures unrounded, and probabilities from 0 to 1."""
    lines = []
    for k in charts.table_rows(board, view):
        row, cells = board.rows[k], words.cells(board, k)
        lines.append(
            {"economy": row.name, "monitor": row.entry.key, "phase": cells.phase.lower()}
            | {"probability": row.probability, "change": row.change, "weight": board.weights[k]}
            | {"contribution": board.contributions[k], "impact": board.impacts[k]}
            | {"nowcast": row.detail.nowcast if row.detail else math.nan, "cause": cells.cause}
            | {"next_release": cells.next_release, "last_release": row.summary and row.summary.last_release}
            | {"basis": row.summary.basis if row.summary else "", "left_out": page_words(words.left_out(board, k))}
        )
    return pd.DataFrame(lines)
