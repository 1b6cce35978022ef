"""A column for each series: FRED's graphs, the Commission's and ifo's workbooks, and most people's own sheets."""

from collections import Counter

from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import listed, text
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.parsing.vocabulary import heading_key
from greenshoots.data.readers.tables.contents import TableContents, observe
from greenshoots.data.readers.tables.table import Table


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents:
    """Each column of numbers as a series named by its heading. It accepts any table, so it is tried last."""
    # Nameless numbers left of the periods only count the rows, and a year beside the date is no series.
    columns = [
        column
        for column in table.numeric
        if (column > table.period or table.headings[column])
        and (table.heading_keys[column] not in vocabulary.YEAR | vocabulary.MONTH | vocabulary.QUARTER)
    ]
    names = _names(table, columns, notices)
    worded = [
        column for column in table.textual if table.heading_keys[column] not in vocabulary.PERIOD | vocabulary.REMARK
    ]
    if worded:
        left_out = [table.headings[column] or table.grid.column_name(column) for column in worded]
        notices.append(f"Left out, as they hold words rather than numbers: {listed(left_out)}.")
    used = {table.period, *table.numeric, *table.textual}
    empty = [heading for column, heading in enumerate(table.headings) if heading and column not in used]
    if empty and not table.grid.turned:  # with dates across, these are the notes under the table
        notices.append(f"Left out, as they have no values: {listed(empty)}.")
    layout = "dates across the columns" if table.grid.turned else "wide table"
    return TableContents(
        layout, table, observe(table, columns, names, "", options, notices), _labels(table, columns, names)
    )


def _names(table: Table, columns: list[int], notices: list[str]) -> list[str]:
    grid = table.grid
    names = [table.headings[column] for column in columns]
    if grid.turned and table.heading_keys[table.period] not in vocabulary.SERIES:
        # With dates across, names start at the left, and what follows describes them.
        leftmost = [text(grid.rows[0][column]) for column in columns] if table.rows[0] else names
        names = leftmost if all(leftmost) and len(set(leftmost)) == len(leftmost) else names
    if len(set(names)) < len(names):
        names = _with_groups(table, columns)
    if names == [""]:
        names = [grid.stem]
        notices.append(f"The file does not name its series, so it is called '{grid.stem}'.")
    counts = Counter(names)
    unclear = [position for position, name in enumerate(names) if not name or counts[name] > 1]
    for position in unclear:
        place = grid.column_name(columns[position])
        names[position] = f"{names[position]} ({place})" if names[position] else place
    if unclear:
        notices.append(f"Series without a name of their own are named by place: {listed([names[p] for p in unclear])}.")
    return names


def _with_groups(table: Table, columns: list[int]) -> list[str]:
    """Each heading after those above it, which hold for the columns to their right as merged cells do."""
    if table.header is None:
        return [""] * len(columns)
    rows = table.grid.rows
    top = table.header
    while top > 0 and any(rows[top - 1][column] != "" for column in columns):
        top -= 1
    bottom = table.rows[0] if table.grid.turned else table.header + 1
    current = [""] * (bottom - top)
    names = []
    for column in columns:
        for level, row in enumerate(range(top, bottom)):
            if heading := text(rows[row][column]):
                current[level:] = [heading] + [""] * (len(current) - level - 1)
        names.append(" / ".join(filter(None, current)) if table.headings[column] or bottom - top > 1 else "")
    return names


def _labels(table: Table, columns: list[int], names: list[str]) -> dict[str, str]:
    for cells in table.grid.rows[: table.rows[0]]:
        if heading_key(cells[table.period]) in vocabulary.LABEL:
            labels = zip(names, (text(cells[column]) for column in columns), strict=True)
            return {name: label for name, label in labels if label and label != name}
    return {}
