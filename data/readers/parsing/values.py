"""A block of values, for which one decimal mark holds."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from greenshoots.data.notation.cells import Cell
from greenshoots.data.notation.numbers import (
    LARGEST,
    evident_mark,
    is_missing,
    is_number,
    is_plain,
    is_withheld,
    parse_number,
)
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, Piece, either, option
from greenshoots.data.support.progress import counted

from .grid import Grid, Place, listed

_BLOCK_CELLS = 100_000
_MOST_FAULTS = 10  # that get a notice each
_MARKS_TO_A_SLIP = 10  # numbers with the decimal mark, for each with the other
_NOT_A_NUMBER = "is not a number. Correct it, or leave the cell empty."


class UnreadableError(MonitorError):
    """Every series of a table has a cell that is no number. The file's other tables can still be read."""


def read_values(
    grid: Grid,
    rows: Sequence[int],
    columns: Sequence[int],
    decimal: str | None,
    notices: list[str],
    usual: ArrayLike = np.nan,
    spare: ArrayLike = "",
) -> Floats:
    """The numbers in these cells. Rows by columns, NaN where missing.

    `usual`, broadcast to that shape, is what a monitor last had of each series, and may tell 1.234 from 1,234.
    `spare`, likewise, names the series that may be left out if one of their cells is no number; "" is one that may not.
    """
    cells = [grid.rows[row][column] for row in rows for column in columns]

    def fault(cell: Cell, *complaint: Piece) -> Exception:
        row, column = divmod(cells.index(cell), len(columns))
        return grid.fault(rows[row], columns[column], *complaint)

    distinct = dict.fromkeys(cells)
    texts = [cell for cell in distinct if isinstance(cell, str)]
    mark = decimal or evident_mark(texts)
    if mark is None:
        # Where commas part the cells, a point is a decimal point.
        marked = (cell for cell in texts if "," in cell or ("." in cell and grid.separator != ","))
        if doubtful := next((cell for cell in marked if parse_number(cell)), None):
            mark = _nearer_mark(cells, np.broadcast_to(usual, (len(rows), len(columns))).ravel())
            if mark is None:
                raise fault(
                    doubtful, "may have a decimal mark or a thousands separator. Give ", either("decimal", ".", ",")
                )
            notices.append(f"The decimal mark in '{doubtful}' was taken to be '{mark}', as fits the monitor's figures.")
        mark = mark or "."
    values: dict[Cell, float] = {}
    flagged, withheld, misfits = None, [], []
    for cell in counted(distinct, _BLOCK_CELLS):
        if isinstance(cell, float) or (isinstance(cell, str) and mark == "." and is_plain(cell)):
            value = float(cell)
        elif is_missing(cell):
            value = math.nan
        elif is_withheld(cell):
            value = math.nan
            withheld.append(str(cell))
        elif not (isinstance(cell, str) and (number := parse_number(cell))):
            value = math.inf  # until its series is known
        elif mark not in number.values:
            misfits.append(cell)
            values[cell] = math.inf
            continue
        else:
            value = number.values[mark]
            flagged = flagged or (cell if number.flagged else None)
        if abs(value) >= LARGEST and is_number(cell):
            raise fault(cell, "is too large to be an observation. Correct it, or leave the cell empty.")
        values[cell] = value
    misfit = (
        f"does not fit the decimal mark '{mark}' taken for this file. Correct it, or give ",
        option("decimal"),
        ".",
    )
    if misfits and _MARKS_TO_A_SLIP * len(misfits) > sum(evident_mark([cell]) == mark for cell in texts):
        raise fault(misfits[0], *misfit)  # the mark itself is in doubt
    if flagged:
        notices.append(f"Flags after values, as in '{flagged}', were dropped and the values kept.")
    if withheld:
        notices.append(f"Letters in place of values were taken as missing: {listed(withheld)}.")
    block = np.fromiter(map(values.__getitem__, cells), np.float64).reshape(len(rows), len(columns))
    if np.isinf(block).any():
        names = np.broadcast_to(np.asarray(spare, object), block.shape)
        _leave_out_faulty(grid, rows, columns, block, names, misfit, notices)
    return block


def _leave_out_faulty(
    grid: Grid,
    rows: Sequence[int],
    columns: Sequence[int],
    block: Floats,
    names: NDArray[np.object_],
    misfit: Sequence[Piece],
    notices: list[str],
) -> None:
    """Empty each series that has a cell which is no number, so that it does not block the others."""
    places: dict[str, Place] = {}
    for row, column in np.argwhere(np.isinf(block)).tolist():
        places.setdefault(names[row, column], (rows[row], columns[column]))

    def fault(row: int, column: int) -> MonitorError:
        return grid.fault(row, column, *(misfit if is_number(grid.rows[row][column]) else [_NOT_A_NUMBER]))

    faults = {name: fault(*place) for name, place in list(places.items())[:_MOST_FAULTS]}
    if "" in places:
        raise fault(*places[""])
    block[np.fromiter((name in places for name in names.flat), bool).reshape(block.shape)] = np.nan
    if np.isnan(block).all():
        raise UnreadableError(next(iter(faults.values())))
    notices += [Message(f"Left out: '{name}'. ", fault) for name, fault in faults.items()]
    if others := list(places)[_MOST_FAULTS:]:
        notices.append(f"Also left out for a cell that is not a number: {listed(others)}.")


def _nearer_mark(cells: list[Cell], usual: Floats) -> str | None:
    """The one decimal mark under which most doubtful numbers are within a factor of five of what is usual."""
    numbers = [(parse_number(str(cell)), size) for cell, size in zip(cells, usual, strict=True) if size == size]
    doubtful = [(number.values, size) for number, size in numbers if number and len(set(number.values.values())) > 1]
    for mark in ".,":
        if 2 * sum(0.2 < abs(values[mark] / size) < 5 for values, size in doubtful) > len(doubtful):
            return mark
    return None
