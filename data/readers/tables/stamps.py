"""The day of release that a publisher writes above or below a table. It is a vintage only if the user asks."""

import re
from dataclasses import replace
from itertools import pairwise

from greenshoots.data.notation.cells import text
from greenshoots.data.notation.dates import is_day
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import SAMPLE, TOP_ROWS, Grid
from greenshoots.data.readers.parsing.periods import read_vintages
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.parsing.vocabulary import heading_key
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, aside, option

from .contents import TableContents

_INLINE = re.compile(r"(.{3,40}?)[:\uff1a] ?(\d.{5,30}?)(?: / .*)?")


def with_stamps(found: TableContents, sheet: Grid, options: ReadOptions, notices: list[str]) -> TableContents:
    """The contents, with the undated figures dated by their stamp if `options` ask for that."""
    frame, above = found.observations, found.table.above
    if (frame["vintage"] != "").all():
        return found
    grid = found.table.grid
    row = next((row for row in reversed(above.dated) if _announces_release(above.label(row))), None)
    stamped = [] if row is None else [column for column in above.columns if is_day(grid.rows[row][column])]
    if not options.stamp_as_vintage:
        if row is not None and stamped:
            unused = f"The day of release, '{text(grid.rows[row][stamped[0]])}', was not taken as the figures' vintage."
            notices.append(Message(f"{unused} To take it, give ", option("stamp_as_vintage"), "."))
        return found
    if row is not None and len(stamped) > 1:
        days = read_vintages(grid, [(row, column) for column in stamped], options, notices)
        vintages = frame["column"].map(dict(zip(stamped, days, strict=True))).fillna("")
    else:
        vintages = frame["vintage"].map({"": _sheet_stamp(sheet, options, notices)})
    return replace(found, observations=frame.assign(vintage=frame["vintage"].where(frame["vintage"] != "", vintages)))


def _announces_release(label: str) -> bool:
    key = heading_key(label)
    return bool(vocabulary.UPDATED.search(key)) and not re.search("next|nachst|prochain|proxim", key)


def _sheet_stamp(sheet: Grid, options: ReadOptions, notices: list[str]) -> str:
    """The day after a label such as `Last updated`, in the next cell or in the same one."""
    count = len(sheet.rows)
    for row in [*range(min(count, TOP_ROWS)), *range(max(count - TOP_ROWS, TOP_ROWS), count)]:
        cells = [(column, text(cell)) for column, cell in enumerate(sheet.rows[row][:SAMPLE]) if cell != ""]
        for (column, cell), (beside, following) in pairwise([*cells, (0, "")]):
            if is_day(following) and _announces_release(cell):
                return read_vintages(sheet, [(row, beside)], options, notices)[0]
            if (match := _INLINE.fullmatch(cell)) and is_day(match[2]) and _announces_release(match[1]):
                alone = replace(sheet, rows=[[match[2]]], lines=[sheet.lines[row]], first_column=column)
                return read_vintages(alone, [(0, 0)], options, notices)[0]
    raise MonitorError(
        f"{sheet.name} has no day of release above or below its table. Leave out ",
        option("stamp_as_vintage"),
        aside("; import takes the day as --vintage"),
        ".",
    )
