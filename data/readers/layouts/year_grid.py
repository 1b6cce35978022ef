"""Years one way and months or quarters the other, often with a column of annual averages."""

import re

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import year_label
from greenshoots.data.notation.parts import Part, Span, Style, are_parts, is_summary, parse_part
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import Place, listed
from greenshoots.data.readers.parsing.periods import read_periods
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.parsing.vocabulary import heading_key
from greenshoots.data.readers.tables.contents import TableContents, observe
from greenshoots.data.readers.tables.headings import counted_from
from greenshoots.data.readers.tables.joining import wraps
from greenshoots.data.readers.tables.table import Table


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """The grid as one series, or one for each block of months and each label; None for any other table."""
    grid = table.grid
    rows = [row for row in table.above.rows if row not in table.above.numbering]
    found = next((found for row in rows if (found := _parts(table, row))), None)
    years = _years(table) if found else None
    if not found or not years:
        return None
    header, parts = found
    columns = list(parts)
    if left_out := [text(grid.rows[header][c]) or grid.column_name(c) for c in table.numeric if c not in parts]:
        notices.append(f"Left out, as they are not among the grid's months or quarters: {listed(left_out)}.")
    if all(text(grid.rows[header][column]).isdecimal() for column in columns):
        unit = "quarters" if parts[columns[0]].startswith("Q") else "months"
        notices.append(f"The numbers that cross the years were read as {unit}. If they are series, give each a name.")
    blocks = _blocks(table, header, parts)
    in_order = [text(cell) for cell in grid.rows[header][columns[0] :][:12] if parse_part(cell)]
    is_fiscal = vocabulary.names_fiscal(grid.rows[header][table.period])
    if not years[0].startswith("FY") and (is_fiscal or wraps(in_order)):
        if not is_fiscal and parts[columns[0]].startswith("Q"):
            raise grid.fault(header, columns[0], "starts a year that runs past its fourth quarter. Put Q1 first.")
        years = [f"FY{year}" for year in years]
    cells: dict[Place, Cell] = {
        (row, column): f"{year} {parts[column]}"
        for row, year in zip(table.rows, years, strict=True)
        for column in columns
    }
    dates = read_periods(grid, cells, options, notices)
    periods = [dates[start : start + len(columns)] for start in range(0, len(dates), len(columns))]
    keys = [c for c in table.textual if all(table.texts(c)) and table.heading_keys[c] not in vocabulary.ABOUT]
    labels = [" / ".join(key) for key in zip(*map(table.texts, keys), strict=True)] or [""] * len(table.rows)
    name = _own_name(table, header)
    if not name and not keys and not any(blocks):
        name = grid.stem
        notices.append(f"The file does not name its series, so it is called '{name}'.")
    series = [[" / ".join(filter(None, (label, block))) or name for block in blocks] for label in labels]
    observations = observe(table, columns, series, "", options, notices, periods)
    return TableContents("a grid of years by months or quarters", table, observations)


def _years(table: Table) -> list[str] | None:
    """Each row's year, which a spreadsheet may have made its first of January."""
    labels = [year_label(re.sub(r"-01-01$", "", cell)) or "" for cell in table.texts(table.period)]
    return labels if all(labels) else None


def _parts(table: Table, row: int) -> tuple[int, dict[int, str]] | None:
    """The row and each column's month or quarter, if that is what the row holds. Months come before quarters."""
    cells = [text(cell) for cell in table.grid.rows[row]]
    initials = [column for column, cell in enumerate(cells) if len(cell) == 1]
    if "".join(cells[column] for column in initials).upper() in ("JFMAMJJASOND", "EFMAMJJASOND"):
        for month, column in enumerate(initials, 1):
            cells[column] = f"M{month}"
    parts = {column: part for column, cell in enumerate(cells) if column != table.period and (part := parse_part(cell))}
    parts = _without_strays(parts)
    if counted_from([cells[column] for column in table.numeric]) is not None and len(table.numeric) > 13:
        return None  # more than the months and their total
    others = [column for column in table.numeric if column not in parts and not is_summary(cells[column])]
    if not are_parts(cells[column] for column in parts) or len(others) >= len(parts):
        return None
    months = {part.month for part in parts.values() if part.span == Span.MONTH}
    styles = {part.style for part in parts.values() if part.span == Span.MONTH}
    if Style.NUMBER in styles and (months != set(range(1, len(months) + 1)) or len(months) not in (4, 12)):
        return None
    spelled = {}
    for column, part in parts.items():
        if part.style == Style.NUMBER and len(months) == 4:
            spelled[column] = f"Q{part.month}"
        elif part.style in (Style.RANGE, Style.FISCAL) or (part.style == Style.ROMAN and Style.ROMAN in styles):
            spelled[column] = cells[column]
        elif part.span == Span.MONTH or not months:
            spelled[column] = f"M{part.month}" if part.span == Span.MONTH else f"Q{part.month // 3}"
    kept = {column: part for column, part in spelled.items() if column in table.numeric}
    return (row, kept) if kept else None


def _without_strays(parts: dict[int, Part]) -> dict[int, Part]:
    """Less a lone month after the twelve, such as `Dec-Dec`, which heads the change over the year."""
    months = [column for column, part in parts.items() if part.span == Span.MONTH]
    is_stray = len(months) == 13 and len({parts[column].month for column in months[:12]}) == 12
    return {column: part for column, part in parts.items() if not (is_stray and column == months[12])}


def _blocks(table: Table, header: int, parts: dict[int, str]) -> list[str]:
    """For each column, the heading over its round of months; all empty if there is only one round."""
    if len(set(parts.values())) == len(parts):
        return [""] * len(parts)
    grid = table.grid
    names: list[str] = []
    beside = [row for row in table.above.rows if abs(row - header) == 1]
    seen: set[str] = set()
    start, previous = min(parts), table.period
    for column, part in parts.items():
        if not names or part in seen:
            start, seen = column, set()
            over = [text(grid.rows[row][c]) for row in beside for c in range(start, previous, -1)]
            name = next(filter(None, over), grid.column_name(start))
        seen.add(part)
        names.append(name)
        previous = column
    return names


def _own_name(table: Table, header: int) -> str:
    """The id in a line such as `Series Id: CES0000000001` above the grid."""
    for cells in table.grid.rows[:header]:
        words = [text(cell) for cell in cells if cell != ""]
        label, *rest = words[0].split(":", 1) if len(words) == 1 else words or [""]
        if heading_key(label) in vocabulary.CODE and len(rest) == 1:
            return rest[0].strip()
    return ""
