"""Names written over several rows: headings that span columns, or each column's own words one under another."""

from itertools import pairwise

from greenshoots.data.notation.cells import text

from .table import Table

_FEW_WORDS = 3  # in a line of a heading that was broken to fit its column


def full_names(table: Table, columns: list[int], notices: list[str]) -> list[str]:
    """Each heading after those above it."""
    if table.header is None:
        return [""] * len(columns)
    rows = table.grid.rows
    top = table.header
    while top > 0 and any(rows[top - 1][column] != "" for column in columns):
        top -= 1
    bottom = table.rows[0] if table.grid.turned else table.header + 1
    skipped = {*table.above.dated, *table.above.numbering} - {table.header}
    levels = [[text(rows[row][column]) for column in columns] for row in range(top, bottom) if row not in skipped]
    if not table.grid.turned and _are_stacked(levels):
        names = [" ".join(filter(None, words)) for words in zip(*levels, strict=True)]
        notices.append(
            f"The headings were read down each column, as in '{max(names, key=len)}'. If one holds for several "
            "columns, write it over each."
        )
        return names
    current, names = [""] * len(levels), []
    for headings in zip(*levels, strict=True):
        for level, heading in enumerate(headings):
            if heading:  # it holds for the columns to its right, as a merged cell does
                current[level:] = [heading] + [""] * (len(current) - level - 1)
        names.append(" / ".join(filter(None, current)) if len(levels) > 1 else headings[0])
    return names


def _are_stacked(levels: list[list[str]]) -> bool:
    """Whether the gaps are only above shorter names. Under headings that span, the same names come round again."""
    count, stacks = len(levels[0]), list(zip(*levels, strict=True))
    if len(set(stacks)) < count or not all(levels[-1]):
        return False
    spans = []
    for depth, (level, below) in enumerate(pairwise(levels)):
        starts = [place for place, stack in enumerate(stacks) if any(stack[: depth + 1])]
        for start, stop in pairwise([*starts, count]):
            if level[start] and stop - start > 1:
                own, others = [name for name in below[start:stop] if name], {*below[:start], *below[stop:]}
                shared = [name in others for name in own]
                comes_again = any(shared[:1]) or 2 * sum(shared) >= len(own) > 0
                spans.append(len(level[start].split()) > _FEW_WORDS or (comes_again and len(set(own)) == len(own)))
    return 2 * sum(spans) < len(spans)
