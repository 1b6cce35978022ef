"""From CSV, TSV and the like to a grid."""

import csv
import re

from greenshoots.data.notation.cells import PADDING, Cell
from greenshoots.data.notation.dates import is_period
from greenshoots.data.notation.numbers import is_missing, is_number
from greenshoots.data.readers.parsing import limits
from greenshoots.data.readers.parsing.grid import Grid
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.text import lines_of

_SEPARATORS = "\t;|,"  # in a tie the first wins, since a comma may be a decimal mark
_DECLARED = re.compile(r'"?sep=(.)"?[,;]*[\r\n]')


def text_grid(content: str, name: str) -> Grid:
    """Split text into cells, at the separator that it declares or that fits it best."""
    if content.lstrip().startswith("<"):
        raise MonitorError(f"{name} is a web page or XML, not a table. Download the data as CSV or xlsx.")
    limits.check(name, max(content.count("\n"), content.count("\r")), limits.ROWS, "rows")
    declared = _DECLARED.match(content)
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(content)
    if separator == " ":
        content = re.sub(r"(?m)(?<! ) +(?=\r?$)", "", content)
    limits.check(name, content.count(separator), limits.CELLS, "cells")
    try:
        rows, lines = _split(content, name, separator, strict=True)
    except MonitorError:
        # A stray quotation mark in a title is harmless, unless it swallows the lines after it.
        rows, lines = _split(content, name, separator, strict=False)
    if separator == " ":
        _rejoin_titles(rows)
    lengths = [len(row) for row in rows]
    width = max(lengths, default=0)
    limits.check(name, width * len(rows), limits.CELLS, "cells")
    for row in rows:
        row.extend([""] * (width - len(row)))
    return Grid(name, rows, lines, separator=separator, lengths=lengths)


def _split(content: str, name: str, separator: str, strict: bool) -> tuple[list[list[Cell]], list[int]]:
    reader = csv.reader(lines_of(content), delimiter=separator, skipinitialspace=True, strict=strict)
    rows: list[list[Cell]] = []
    lines: list[int] = []
    line = 1
    try:
        for record in reader:
            if not strict and reader.line_num > line:
                raise csv.Error
            cells: list[Cell] = [cell.strip(PADDING) for cell in record]
            if any(cells):
                rows.append(cells)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise MonitorError(f"{name}, line {line}: a cell never ends. Check its quotation marks.") from None
    return rows, lines


def _rejoin_titles(rows: list[list[Cell]]) -> None:
    """Where spaces part the cells, a line such as `Series ID: IP`, or a few words by a wide table, is one title."""
    dated = {line for line, row in enumerate(rows) if is_period(row[0]) and any(map(is_number, row[1:]))}
    width, header = max((len(rows[line]) for line in dated), default=0), min(dated, default=0) - 1
    for line, row in enumerate(rows):
        if line in dated or line == header:
            continue
        is_fact = any(str(cell).endswith(":") and not is_missing(cell) for cell in row[:3])
        if is_fact or (2 * len(row) < width and not any(is_number(cell) or is_period(cell) for cell in row)):
            row[:] = [" ".join(map(str, row))]


def _separator(content: str) -> str:
    """The one that cuts out the most values and periods."""
    sample = [line[:2000] for line in content[:500_000].splitlines()[:150]]

    def score(separator: str) -> int:
        records = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in sample if line)
        cells = (cell.strip(PADDING) for record in records if len(record) > 1 for cell in record[:30])
        return sum(is_number(cell) or is_missing(cell) or is_period(cell) for cell in cells if cell)

    best = max(_SEPARATORS, key=score)
    return best if score(best) or any(mark in content for mark in "\t;") or not score(" ") else " "
