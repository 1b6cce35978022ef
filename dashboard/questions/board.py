"""How do all the economies stand on one day?"""

import math
from dataclasses import dataclass
from datetime import date

from greenshoots.data.calendar.periods import period_label, period_name
from greenshoots.data.support.folders import BUNDLED, saved_folder
from greenshoots.data.support.messages import Message, aside
from greenshoots.model.world.board import Board, Row

from .footing import footing_of
from .serialising import Fields, picked
from .status import Status, fields_without_status, status_of


@dataclass(frozen=True, eq=False)
class Standings:
    """A `board`, with the whole status of each of its rows; None for one that has failed."""

    board: Board
    statuses: tuple[Status | None, ...]

    def fields(self) -> Fields:
        """All of it, for JSON."""
        board = self.board
        economies = [
            {
                "name": row.name,
                "monitor": row.entry.key,
                "weight": board.weights[k],
                "contribution": board.contributions[k],
                "impact": board.impacts[k],
                "before": row.summary and row.summary.before,
                "left_out": left_out(board, k) or None,
                **(status.fields() if status else fields_without_status(board.as_of, row.probability)),
                "error": row.error or None,
            }
            for k, (row, status) in enumerate(zip(board.rows, self.statuses, strict=True))
        ]
        days = {"as_of": board.as_of, "month": f"{board.as_of:%Y-%m}", "since": board.since}
        return days | picked(board, "weakness", "before") | {"economies": economies}


def standings(board: Board) -> Standings:
    """Add each monitor's status to a finished board. That opens every monitor, which the board alone avoids."""

    def status(row: Row) -> Status | None:
        if row.error or row.identity is None:
            return None
        day = row.entry.day(board.as_of)
        return status_of(day, footing_of(day, row.identity.definition, row.identity.last_release))

    return Standings(board, tuple(map(status, board.rows)))


def held_out(monitor: str, past_day: date | None = None) -> str:
    """That a monitor waits for a look at its findings, and how to let it in. It quotes no figure, as sites show it."""
    return Message(
        "It stays out of the World index until the health check’s serious findings are mended or let stand. ",
        aside(
            f"See check {monitor} --as-of {past_day} or its Data page on that day, or give board --count-doubted."
            if past_day  # which `mend` cannot look at
            else f"See check {monitor}. If the figures are right, mend {monitor} --accept ID lets it in.",
            "Its Data page has a button for each.",
        ),
    )


def left_out(board: Board, position: int) -> str:
    """Why a monitor is not in the index; empty if it is, or may yet be."""
    row = board.rows[position]
    if row.summary is None or board.counted[position, -1]:
        return "" if row.summary else row.error
    if row.is_trial:
        return "It is a trial."
    if row.measured_instead:
        return f"It follows {row.measured_instead}, and not activity."
    if math.isnan(row.probability):
        return "This model gives no probability."
    if board.held_out[position] and row.identity:
        is_past = board.as_of < row.identity.last_release
        name = row.entry.key if row.entry.folder.parent in (saved_folder(), BUNDLED) else "FOLDER"
        return row.identity.misread or held_out(name, board.as_of if is_past else None)
    if board.current[position, -1]:
        return "It is simulated."
    return f"Its figures end in {period_label(period_name(row.summary.latest_month))}."
