"""The board in words, alike on the page, in the briefing and on the command line."""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.dashboard.questions.board import left_out as left_out
from greenshoots.data.calendar.periods import month_of, period_name
from greenshoots.data.monitor.vintages import Basis
from greenshoots.data.store.creating import slug_of
from greenshoots.model.families import family_named
from greenshoots.model.real_time.phases import DOWNTURNS
from greenshoots.model.runtime.measure import CHANCE, Measure
from greenshoots.model.world.board import CURRENT_MONTHS, Board, Row

from . import narrative
from .formats import BASIS, capitalised, day_name, listed, percent, period_label, points
from .hindsight import REPLAYED, is_revised, said

METHOD = (
    "The weakness index is the mean of the economies’ chances of recession, weighted by their approximate shares of "
    "world GDP at purchasing-power parity in 2023: the share of their output that is expected to be in recession. "
    "Monitors of one economy split its weight, and the euro area keeps what its members here leave. A monitor drops "
    f"out {CURRENT_MONTHS} months after its last figures, and while the health check has a serious finding on it. The "
    "change holds the month and the weights fixed, so the economies’ news adds up to it."
)
_NAMED = 3  # economies in a sentence


class Cells(NamedTuple):
    """One monitor's line of the table. What is not known yet is empty."""

    phase: str
    chance: str
    change: str
    weight: str
    nowcast: str
    cause: str
    next_release: str
    age: str


def columns(board: Board) -> Cells:
    """The table's headings."""
    quarter, chance = period_label(pd.Period(board.as_of, "Q")), measure(board).noun.capitalize()
    return Cells(
        "Phase", chance, "Change, pts", "Weight", f"Nowcast, {quarter}", "Main cause", "Next release", "Data age"
    )


def measure(board: Board) -> Measure:
    """What the probabilities are called."""
    return family_named(board.rows[0].entry.recipe.model).measure if board.rows else CHANCE


def meaning(board: Board) -> str:
    """What the index is."""
    if measure(board) == CHANCE:
        return "share of these economies’ output expected to be in recession"
    return f"weighted mean of these economies’ {measure(board).name}"


def movement(board: Board) -> str:
    """How the index for the board's month moved since its earlier day."""
    own = pd.Period(board.as_of, "M")
    return narrative.month_movement("The index for", board.since, own, board.before, board.weakness)


def economies(amount: int) -> str:
    """`1 economy` or `12 economies`."""
    return f"{amount} {'economy' if amount == 1 else 'economies'}"


def month(board: Board) -> str:
    """The month that the probabilities are for."""
    return period_label(period_name(month_of(board.as_of)))


def labels(board: Board) -> list[str]:
    """A short, distinct name for each row: its name up to any comma and, where two are alike, its folder's too."""
    names = [row.name.partition(",")[0].strip() or row.name for row in board.rows]
    uses, seen, found = Counter(names), Counter[str](), []
    for name, row in zip(names, board.rows, strict=True):
        usual = row.identity.economy.id if row.identity and row.identity.economy else slug_of(name, "-")
        own = uses[name] > 1 and row.entry.key != usual
        label = f"{name} ({row.entry.key.removeprefix(f'{usual}-')})" if own else name
        seen[label] += 1
        found.append(label if seen[label] == 1 else f"{label} #{seen[label]}")
    return found


def basis(board: Board) -> Basis:
    """What the index rests on."""
    found = {row.summary.basis for row, weight in zip(board.rows, board.weights, strict=True) if row.summary and weight}
    return "simulated" if "simulated" in found else found.pop() if len(found) == 1 else "mixed"


def source(board: Board) -> str:
    """The line under a chart: the day, the data's basis and the model."""
    recipe = board.rows[0].entry.recipe
    model = family_named(recipe.model).title + ", plain" * (recipe.robust is False)
    simulated = [name for name, row in zip(labels(board), board.rows, strict=True) if _is_simulated(row)]
    marked = f" SIMULATED: {_some(simulated)}." if simulated and basis(board) != "simulated" else ""
    if missing := [
        name for name, row in zip(labels(board), board.rows, strict=True) if row.pending and not row.summary
    ]:
        marked += f" Without {_some(missing)}, still being worked out."
    elif board.pending:
        marked += " Some phases and causes are still being worked out."
    return (
        f"As of {day_name(board.as_of)}. {capitalised(BASIS[basis(board)])}.{marked} "
        f"Source: each monitor’s publishers; Greenshoots ({model})."
    )


def timing(board: Board) -> str:
    """How much hindsight the past months have."""
    return f"What the model {said(basis(board))}, at each month’s end" if board.real_time else "Smoothed"


def _is_simulated(row: Row) -> bool:
    return row.identity is not None and row.identity.definition.simulated


def _some(names: list[str]) -> str:
    more = len(names) - _NAMED
    return listed(names if more <= 1 else [*names[:_NAMED], f"{more} others"])


def headline(board: Board) -> str:
    """The index in a sentence."""
    if math.isnan(board.weakness) and board.held_out.any():
        return f"There is no index for {month(board)} until the doubts about its economies’ data are looked at."
    if math.isnan(board.weakness):
        return f"No economy has a {measure(board).name} for {month(board)}."
    later = [row.identity is not None and board.as_of < row.identity.last_release for row in board.rows]
    is_rerun = is_revised(basis(board)) and board.weights[later].sum() > 0.5
    index = f"The weakness index for {month(board)} is {percent(board.weakness)}"
    index += f" (what the model {said(basis(board))})" * bool(is_rerun)
    return f"{index}. {capitalised(spread(board, list(compress(board.rows, board.counted[:, -1]))))}."


def spread(board: Board, rows: Sequence[Row]) -> str:
    """How many have a chance of recession above one half. Where two stand for one economy, they are just monitors."""
    known = [row.identity.economy for row in rows if row.identity and row.identity.economy]
    among = economies(len(rows)) if len(set(known)) == len(known) else f"{len(rows)} monitors"
    if likely := sum(row.probability > 0.5 for row in rows):
        return f"{measure(board).over_half} in {likely} of {among}"
    return measure(board).under_half + f" in all {among}" * (len(rows) > 1)


def called(board: Board) -> list[str]:
    """The economies of the index whose phase is a recession or a double dip, the largest contribution first."""
    names, order = labels(board), np.argsort(-board.contributions, kind="stable")
    phases = [row.detail.phase if row.detail else None for row in board.rows]
    return [names[k] for k in order if board.counted[k, -1] and phases[k] in DOWNTURNS]


def key_figures(board: Board) -> list[tuple[str, str, str]]:
    """The index, its change and the recessions called: each a label, a value and a line of detail."""
    names, impacts, downturns = labels(board), board.impacts, called(board)
    largest, mover = int(board.contributions.argmax()), int(np.abs(impacts).argmax())
    moved = abs(impacts[mover]) >= narrative.NEGLIGIBLE
    most = f"{names[mover]} moved the index most: {points(impacts[mover])} points."
    known = not board.pending
    return [
        (
            f"Weakness index, {month(board)}",
            percent(board.weakness),
            f"The {meaning(board)}. {names[largest]} adds most.",
        ),
        (
            narrative.change_label(board.since, pd.Period(board.as_of, "M")),
            f"{points(board.weakness - board.before)} points",
            most + narrative.the_rest(impacts.sum(), [impacts[mover]]) if moved else "No economy moved the index much.",
        ),
        (
            "Recessions called",
            f"{len(downturns)}" if known else "…",
            f"{_some(downturns)}." if downturns else "No phase in the index is a recession." * known,
        ),
    ]


def caveats(board: Board) -> list[str]:
    """Sentences on what the index leaves out or assumes."""
    missing = {name: board.held_out[k] for k, name in enumerate(labels(board)) if left_out(board, k)}
    groups = {
        "Not in the index": [name for name, held in missing.items() if not held],
        "Held out of the index until doubts about the data are looked at": list(compress(missing, missing.values())),
    }
    gaps = [f"{why}: {_some(names)}." for why, names in groups.items() if names and board.weights.any()]
    return gaps + assumptions(board) + [REPLAYED] * board.real_time


def assumptions(board: Board) -> list[str]:
    """Sentences on what stands in for recent figures or for weights."""
    names, inside, found = labels(board), board.counted[:, -1], []
    if inside.any() and not (inside & board.current[:, -1]).any():
        found.append(
            f"Every monitor’s figures end over {CURRENT_MONTHS} months before this day, so these are forecasts."
        )
    weighed = {names[k]: row.identity.weight for k, row in enumerate(board.rows) if row.identity and inside[k]}
    if len(weighed) > 1 and (unknown := [name for name, weight in weighed.items() if weight is None]):
        rule = "all count alike" if len(unknown) == len(weighed) else "the others’ median stands in"
        found.append(f"No weight is known for {_some(unknown)}, so {rule}. Set weight in monitor.toml.")
    return found


def cells(board: Board, position: int) -> Cells:
    """One monitor's line of the table."""
    row = board.rows[position]
    line = Cells._make([""] * len(Cells._fields))
    if row.identity is None or row.summary is None:
        return line
    definition, detail, weight = row.identity.definition, row.detail, board.weights[position]
    line = line._replace(age=_age((board.as_of - row.summary.last_release).days))
    if not math.isnan(row.probability):
        share = ("under 0.1%" if 0 < weight < 0.0005 else f"{weight:.1%}") if board.counted[position, -1] else "none"
        line = line._replace(chance=percent(row.probability), change=points(row.change), weight=share)
    if detail is None:
        return line
    if not math.isnan(detail.nowcast):
        span = {" on the quarter": " q/q", " at an annual rate": " annualised"}.get(narrative.target_span(definition))
        figure = narrative.target_figure(definition, detail.nowcast)
        line = line._replace(nowcast=figure + (span or narrative.target_span(definition)))
    if (cause := detail.cause) and abs(cause["impact"]) >= narrative.NEGLIGIBLE:
        line = line._replace(cause=narrative.cause_name(definition, cause["kind"], cause["series"], cause["period"]))
    if detail.next_release:
        series, due = detail.next_release[0], date.fromisoformat(detail.next_release[1])
        when = "overdue" if due < board.as_of else day_name(due, short=True).rpartition(" ")[0]
        line = line._replace(next_release=f"{definition[series].name}, {when}")
    return line._replace(phase=(detail.phase or "").capitalize() + ", provisional" * detail.provisional)


def _age(days: int) -> str:
    amount, unit = (days, "day") if days < 61 else (days // 30, "month") if days < 730 else (days // 365, "year")
    return f"{amount} {unit}{'s' * (amount != 1)}"
