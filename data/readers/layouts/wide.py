"""A column for each series: FRED's graphs, the Commission's and ifo's workbooks, and most people's own sheets."""

from collections import Counter

from greenshoots.data.notation.cells import text
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import Grid, NoTableError, listed
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.parsing.vocabulary import heading_key
from greenshoots.data.readers.tables.codes import is_fixed_code
from greenshoots.data.readers.tables.contents import TableContents, observe
from greenshoots.data.readers.tables.stacked import full_names, spanning_names
from greenshoots.data.readers.tables.table import Table


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents:
    """Each column of numbers as a series named by its heading. It accepts any table, so it is tried last."""
    # Nameless numbers left of the periods only count the rows.
    columns = [column for column in table.numeric if column > table.period or table.headings[column]]
    if codes := [c for c in columns if _is_constant(table, c) and is_fixed_code(table, c, options)]:
        notices.append(
            f"Left out, as they hold codes rather than figures: {listed([table.headings[c] for c in codes])}."
        )
        columns = [column for column in columns if column not in codes]
    if not columns:
        raise NoTableError(f"{table.grid.name} has periods but no series beside them. Check that it holds the figures.")
    names = _names(table, columns, options, notices)
    groups = _groups(table)
    worded = [
        column
        for column in table.textual
        if table.heading_keys[column] not in vocabulary.PERIOD | vocabulary.REMARK and column not in groups
    ]
    if worded:
        left_out = [table.headings[column] or table.grid.column_name(column) for column in worded]
        notices.append(f"Left out, as they hold words rather than numbers: {listed(left_out)}.")
    used = {table.period, *table.numeric, *table.textual, *table.restating}
    empty = [heading for column, heading in enumerate(table.headings) if heading and column not in used]
    if empty and not table.grid.turned:  # with dates across, these are the notes under the table
        notices.append(f"Left out, as they have no values: {listed(empty)}.")
    layout = "dates across the columns" if table.grid.turned else "wide table"
    if groups:
        keys = [" / ".join(key) for key in zip(*map(table.texts, groups), strict=True)]
        series = [[f"{name} / {key}" for name in names] for key in keys]
        return TableContents(layout, table, observe(table, columns, series, "", options, notices))
    observations = observe(table, columns, names, "", options, notices)
    return TableContents(layout, table, observations, _labels(table, columns, names))


def _is_constant(table: Table, column: int) -> bool:
    """Whether it has one number, on most rows."""
    cells = (cell for row in table.rows if (cell := table.grid.rows[row][column]) != "")
    first = next(cells)
    return all(cell == first for cell in cells) and 2 * table.texts(column).count("") < len(table.rows)


def _groups(table: Table) -> list[int]:
    """With dates across that come round again, the rows of headings that say what each round measures."""
    groups: list[int] = []
    keys: list[tuple[str, ...]] = [(period,) for period in table.texts(table.period)]
    for column in sorted(table.textual, key=lambda other: abs(other - table.period)) if table.grid.turned else ():
        texts = table.texts(column)
        longer = [(*key, cell) for key, cell in zip(keys, texts, strict=True)]
        if all(texts) and len(set(longer)) > len(set(keys)):
            groups, keys = [*groups, column], longer
    return sorted(groups)


def _names(table: Table, columns: list[int], options: ReadOptions, notices: list[str]) -> list[str]:
    grid = table.grid
    names = [table.headings[column] for column in columns]
    if grid.turned and table.heading_keys[table.period] not in vocabulary.SERIES:
        # With dates across, names start at the left, and what follows describes them.
        leftmost = [text(grid.rows[0][column]) for column in columns] if table.rows[0] else names
        is_line = heading_key(grid.rows[0][table.period]) in ("line", "row", "lfd_nr") and leftmost[0].isdigit()
        numbers_lines = (is_line or (0 in table.above.numbering and 0 not in table.above.rows)) and all(names)
        if all(leftmost) and len(set(leftmost)) == len(leftmost) and not numbers_lines:
            names = leftmost
    if table.header in table.above.dated and len(columns) == 1:
        names = [""]
    if len(set(names)) == len(names):
        return _told_apart(names, grid, columns, notices)
    remarks: list[str] = []
    names = _told_apart(full_names(table, columns, remarks), grid, columns, remarks)
    # Headings were once always taken to span, and a monitor made then knows its series by those names.
    former = _told_apart(spanning_names(table, columns), grid, columns, [])
    by_new, by_former = ({options.known_as(name, grid) for name in own} - {None} for own in (names, former))
    if by_former > by_new:
        return former
    notices += remarks
    return names


def _told_apart(names: list[str], grid: Grid, columns: list[int], notices: list[str]) -> list[str]:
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


def _labels(table: Table, columns: list[int], names: list[str]) -> dict[str, str]:
    if (row := table.above.title) is None:
        return {}
    labels = zip(names, (text(table.grid.rows[row][column]) for column in columns), strict=True)
    return {name: label for name, label in labels if label and label != name}
