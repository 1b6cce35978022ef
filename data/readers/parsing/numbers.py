"""Values, with either decimal mark, thousands separators, flags and the many ways to say "missing"."""

import math
import re
from collections.abc import Sequence

import numpy as np

from greenshoots.data.arrays import Floats

from .grid import Cell, Grid

LARGEST = 1e100

_MISSING = re.compile(
    r"|\.{1,4}|…|[-–\u2014]{1,3}|x|:( ?[a-z@|]{1,4})?|\(?(n[./]?[ad]\.?)\)?|nan|<na>|null|none|missing"
    r"|#(n/?[adv]( n/a)?|div/0!|value!|num!|ref!)",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_DRESSED = re.compile(
    r"(?P<open>\()?(?P<sign>[-+−–])?[$€£]? ?(?P<digits>[.,]?\d(?:[\d.,'’ ]{0,60}\d)?\.?)(?P<power>[eE][-+]?\d{1,3})?"
    r" ?[%€]?(?(open)\))(?P<flag> [bcdefimnprsuvz]{1,3}|[epr]| ?\([a-zA-Z]{1,2}\)| ?\*{1,3})?",
    re.ASCII,
)
_WITH_MARK = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([,'’ ]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([.'’ ]\d{3})+)(,\d+)?"),
}


def is_missing(cell: Cell) -> bool:
    """Whether the cell is empty or a mark for no figure, such as `..`, `NA` or `#N/A`."""
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def is_number(cell: Cell) -> bool:
    """Whether the cell reads as a number with either decimal mark."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    return bool(_PLAIN.fullmatch(cell) or ((match := _undress(cell)) and _marks(match)))


def read_values(
    grid: Grid, rows: Sequence[int], columns: Sequence[int], decimal: str | None, notices: list[str]
) -> Floats:
    """The numbers in these cells. Rows by columns, NaN where missing. One decimal mark holds for them all."""
    cells = [grid.rows[row][column] for row in rows for column in columns]

    def fault(cell: Cell, complaint: str) -> Exception:
        row, column = divmod(cells.index(cell), len(columns))
        return grid.fault(rows[row], columns[column], complaint)

    distinct = dict.fromkeys(cells)
    texts = [cell for cell in distinct if isinstance(cell, str)]
    mark = decimal or _evident_mark(texts)
    if mark is None:
        doubtful = [cell for cell in texts if (match := _undress(cell)) and re.search("[.,]", match["digits"])]
        # Where commas part the cells, a point is a decimal point.
        doubtful = [cell for cell in doubtful if is_number(cell) and ("," in cell or grid.separator != ",")]
        if doubtful:
            raise fault(
                doubtful[0], "may have a decimal mark or a thousands separator. Give --decimal . or --decimal ,"
            )
        mark = "."
    values: dict[Cell, float] = {}
    flagged = None
    for cell in distinct:
        if isinstance(cell, float) or (isinstance(cell, str) and mark == "." and _PLAIN.fullmatch(cell)):
            value = float(cell)
        elif is_missing(cell):
            value = math.nan
        elif not (isinstance(cell, str) and (match := _undress(cell)) and _marks(match)):
            raise fault(cell, "is not a number. Correct it, or leave the cell empty.")
        elif mark not in _marks(match):
            raise fault(
                cell, f"does not fit the decimal mark '{mark}' taken for this file. Correct it, or give --decimal."
            )
        else:
            value = _value(match, mark)
            flagged = flagged or (cell if match["flag"] else None)
        if abs(value) >= LARGEST:
            raise fault(cell, "is too large to be an observation. Correct it, or leave the cell empty.")
        values[cell] = value
    if flagged:
        notices.append(f"Flags after values, as in '{flagged}', were dropped and the values kept.")
    return np.array([values[cell] for cell in cells], dtype=np.float64).reshape(len(rows), len(columns))


def _undress(cell: str) -> re.Match[str] | None:
    return _DRESSED.fullmatch(" ".join(cell.split()))


def _marks(match: re.Match[str]) -> list[str]:
    """The decimal marks with which the digits make a number."""
    return [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(match["digits"])]


def _evident_mark(texts: Sequence[str]) -> str | None:
    """That of the first number that can be read only one way."""
    for cell in texts:
        if ("." in cell or "," in cell) and (match := _undress(cell)) and len(marks := _marks(match)) == 1:
            return marks[0]
    return None


def _value(match: re.Match[str], mark: str) -> float:
    digits = re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".")
    size = float(digits + (match["power"] or ""))
    return -size if match["open"] or match["sign"] not in (None, "+") else size
