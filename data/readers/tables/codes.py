"""Columns of digits that name something, such as a country or an industry, and measure nothing."""

import re

from greenshoots.data.notation.numbers import is_missing, is_number, is_withheld
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.reading import ReadOptions

from .table import Table

_LONG_ENOUGH = 8  # periods, by which a measurement would have moved
_MAY_STAND_STILL = re.compile(r"rate|target|ratio|percent|pct|zins|satz|taux|tasa|taxa|tasso|rente|faiz")


def is_fixed_code(table: Table, column: int, options: ReadOptions) -> bool:
    """Whether a column that is one number for each series is a code. A policy rate may stand still too."""
    key, heading = table.heading_keys[column], table.headings[column]
    periods = len(set(table.texts(table.period)))
    if periods < 3 or any(heading.casefold() in series.names for series in options.known):
        return False
    if vocabulary.NUMBERING.search(key):
        return True
    if _MAY_STAND_STILL.search(key) or "%" in heading:
        return False
    if vocabulary.CLASSIFYING.search(key):
        return True
    # pandas writes 276.0 in a column with gaps.
    cells = {cell.removesuffix(".0") for cell in table.texts(column) if not is_missing(cell)}
    if not all(map(str.isdecimal, cells)):
        return False
    is_key = column < table.period or any(len(cell) > 1 and cell.startswith("0") for cell in cells)
    return is_key or (periods >= _LONG_ENOUGH and cells != {"0"} and len(table.numeric) > 1)


def mixed_codes(table: Table) -> list[int]:
    """Where the periods repeat, the columns of numbers and words that tell the rounds apart: 10, 11 and `Total`."""
    periods = len(set(table.texts(table.period)))

    def is_mixed(column: int) -> bool:
        key, cells = table.heading_keys[column], set(table.texts(column))
        is_headed = key in vocabulary.CODE or vocabulary.NUMBERING.search(key) or vocabulary.CLASSIFYING.search(key)
        # In a panel, most codes have most periods; figures seldom come twice.
        is_panel = periods > 1 and periods * len(cells) <= 1.5 * len(table.rows) and column != table.numeric[-1]
        has_words = (not (is_number(cell) or is_missing(cell) or is_withheld(cell)) for cell in cells)
        return key not in vocabulary.FIGURES and bool(is_headed or is_panel) and any(has_words)

    return list(filter(is_mixed, table.numeric)) if periods < len(table.rows) and len(table.numeric) > 1 else []
